// The libraries that the pages load with script tags.
declare const katex: { __renderToDomTree(tex: string, options: object): any };
declare const SwaggerUIBundle: (options: object) => unknown;
