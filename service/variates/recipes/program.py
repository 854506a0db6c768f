"""A recipe's statements, from a script or from the chunks of an R Markdown file."""

from collections.abc import Iterator
from typing import NamedTuple

from variates.recipes.faults import BadSyntax, Unsupported
from variates.recipes.syntax.parser import Node, parse
from variates.scripts.documents import Document


class Part(NamedTuple):
    statements: list[Node] | None  # None for inline code that cannot be read
    condition: Node | None = None  # a chunk's `eval`, where that is worked out as it runs
    inline_at: int = 0  # the line, if it is inline code


def parts_of(document: Document) -> Iterator[Part]:
    if document.language != "r":
        raise Unsupported("This notebook is in Python. Send it with the engine 'python'.")
    for chunk in (chunk for chunk in document.chunks if not chunk.is_skipped):
        if outside := chunk.options.keys() & {"child", "code", "file"}:
            raise Unsupported(
                f"The chunk option '{min(outside)}' reads other code. Paste that in.", chunk.line - 1
            )
        if chunk.is_inline:
            try:
                yield Part(parse(chunk.text, chunk.line), inline_at=chunk.line)
            except (BadSyntax, Unsupported):
                yield Part(None, inline_at=chunk.line)
        else:
            condition = [] if chunk.condition == "TRUE" else parse(chunk.condition, chunk.line - 1)
            yield Part(parse(chunk.text, chunk.line), next(iter(condition), None))
