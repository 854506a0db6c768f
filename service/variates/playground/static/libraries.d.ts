// The libraries that the pages load with script tags.
declare const katex: { render(tex: string, node: Element, options?: object): void };
declare const SwaggerUIBundle: (options: object) => unknown;
