"""From bytes to the lines of text that may hold draws."""

import codecs
import itertools
import re

from variates.errors import Unreadable
from variates.grading.files.cells import CUT_SHORT, CellReader
from variates.grading.files.delimited import Lines

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_FOREIGN = {
    b"MATLAB 5": "a MATLAB workspace",
    b"\xd0\xcf\x11\xe0": "an old .xls workbook",
    b"%PDF": "a PDF",
    b"{\\rtf": "rich text",
    b"\x80": "a pickle, which is never loaded",
}
_TRUNCATION = re.compile(
    r"\[ ?reached (?:getOption|'max')|(?:^|[\s,\[])(?:\.\.\.|…)(?=[\s,\]]|$)|# (?:ℹ|…|\.\.\.) .*more rows",
    re.MULTILINE,
)
# A spreadsheet's #N/A starts as a comment does, and is data.
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A|[,;\t])")
_NOT_DATA = re.compile(
    rf"^(?:>|\+ \D|```|In \[|{_COMMENT.pattern}|(?:Name: .*, )?(?:Length: \d+, )?dtype: "
    r"|\[\d+ rows x \d+ columns|(?: +<\w{3,5}>)+ *$).*",
    re.MULTILINE,
)
_CURRENCIES = "$€£¥₹"
_CURRENCY = re.compile(
    rf"(?<![\w)\]])[{_CURRENCIES}][^\S\n\t]?(?=[-−]?[\d.])|(?<=\d)[^\S\n\t]?[{_CURRENCIES}](?!\w)"
)
_FILLERS = " \t\u00a0\f,;"
_NUMPY_SCALAR = re.compile(r"(?:np|numpy)\.(?:float|u?int|str_|bool_?)\d*\(([^()\n]{1,200})\)")
_KNITR_OUTPUT = re.compile(r"^#[#>](?: |$)(.*)")
_JUPYTER_PROMPT = re.compile(r"^Out ?\[\d*\]: ?", re.MULTILINE)


def decode(content: bytes) -> str:
    for start, kind in _FOREIGN.items():
        if content.startswith(start):
            raise Unreadable(f"The file is {kind}. Save the draws as CSV, for example with write.csv.")
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and content[:200].count(0) > len(content[:200]) / 4:
        encoding = "utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        # Digits are the same in every Windows code page, so only headings could come out wrong.
        text = content.decode(encoding or "cp1252", errors="replace")
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise Unreadable("The file is of no kind that can be read. Save the draws as CSV.")
    if "\r" not in text:
        return text
    # Python's csv module on Windows doubles the \r.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def lines_of(text: str, reader: CellReader) -> Lines:
    """Without blank lines, prompts, fences, comments and pandas' footers."""

    def starts_with_a_label(line: str) -> bool:
        """A label such as >5 or #1 looks like a prompt or a comment."""
        return reader.is_value(line) or reader.is_value(re.split(r"[,;\s]", line, maxsplit=1)[0])

    _refuse_cut_prints(text, reader)
    if not reader.law.labels:
        text = text.replace(" · ", " ")  # R in Jupyter parts values by dots
        text = without_currency(text)
    if "(" in text:
        text = _NUMPY_SCALAR.sub(r"\1", text)
    if _holds(text, "Out"):
        text = _JUPYTER_PROMPT.sub("", text)
    if "#" in text and not starts_with_a_label(text[:1000].partition("\n")[0]):
        text = _with_header_shown(_knitr_output(text), reader)
    if _holds(text, ">", "#", "```", "In [", "dtype: ", "rows x "):
        text = _NOT_DATA.sub(lambda line: line[0] if starts_with_a_label(line[0]) else "", text)
    texts = text.split("\n")
    while texts and not _holds_anything(texts[-1]):
        texts.pop()
    if all(map(str.strip, texts, itertools.repeat(_FILLERS))):
        return Lines(range(1, len(texts) + 1), texts)
    kept = list(map(_holds_anything, texts))
    return Lines(list(itertools.compress(itertools.count(1), kept)), list(itertools.compress(texts, kept)))


def without_currency(text: str) -> str:
    return _CURRENCY.sub("", text) if _holds(text, *_CURRENCIES) else text


def _holds(text: str, *signs: str) -> bool:
    """One character is looked for far faster than several."""
    return any(sign[0] in text and sign in text for sign in signs)


def _holds_anything(line: str) -> bool:
    return bool(line.strip(_FILLERS))


def _knitr_output(text: str) -> str:
    """In a knitted page the output is marked by ##, and the rest is code and prose."""
    if "##" not in text and "#>" not in text:
        return text
    lines = text.split("\n")
    output = [match[1] if (match := _KNITR_OUTPUT.match(line)) else "" for line in lines]
    digits = len(re.sub(r"\D+", "", "".join(output)))
    return "\n".join(output) if 2 * digits > len(re.sub(r"\D+", "", text)) else text


def _with_header_shown(text: str, reader: CellReader) -> str:
    """savetxt writes its header as a comment. One that holds numbers, such as a seed, names no columns."""
    comments = list(itertools.takewhile(_COMMENT.match, text[:5000].split("\n")))
    if not comments or any(map(reader.is_entry, re.split(r"[\s,;=:]+", comments[-1][1:]))):
        return text
    mark = sum(len(line) + 1 for line in comments[:-1])
    return text[:mark] + text[mark + 1 :]


def _refuse_cut_prints(text: str, reader: CellReader) -> None:
    if _holds(text, "...", "…", "reached"):
        for cut in _TRUNCATION.finditer(text):
            # A title may end in dots too; a cut has numbers before it.
            if sum(map(str.isdecimal, text[max(cut.start() - 80, 0) : cut.start()])) >= 3:
                raise reader.fault(text.count("\n", 0, cut.end()) + 1, f"holds '...': the output {CUT_SHORT}")
