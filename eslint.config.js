import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: [".venv/", "build/", "**/katex/"] },
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, katex: "readonly", SwaggerUIBundle: "readonly" } },
    rules: { "no-unused-vars": ["error", { argsIgnorePattern: "^_", varsIgnorePattern: "^_" }] },
  },
];
