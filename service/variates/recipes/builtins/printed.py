"""Functions that print, or that write numbers as `print` would."""

import math
import re

from variates.errors import quoted
from variates.recipes.builtins.strings import held
from variates.recipes.faults import Skipped, Unsupported
from variates.recipes.interpreter.functions import Dots, builtin
from variates.recipes.interpreter.output import forgiven
from variates.recipes.machine import current
from variates.recipes.printing.cells import MOST_CELLS, cells_of, not_finite, number_cells, widest
from variates.recipes.printing.layouts import Style, lines_of, mark
from variates.recipes.values.coercion import text, texts, whole_texts
from variates.recipes.values.vectors import (
    ABSENT,
    DOUBLE,
    INTEGER,
    LOGICAL,
    TEXT,
    Value,
    attribute,
    count,
    data,
    flag,
    is_list,
    kind_of,
    length,
    like,
    list_of,
    names_of,
    number,
    numbers,
    rank,
)

_WIDEST = 1000
_RANGES = {"digits": (1, 15), "scipen": (-400, 400), "width": (10, 10_000)}
# The others that R has, or that packages add, change no value and nothing that we print.
_THAT_MATTER = ("OutDec", "stringsAsFactors", "contrasts", "na.action", "max.print", "matprod", "ts.eps")


def show(value: Value, style: Style | None = None) -> None:
    if (machine := current()).is_printing:
        machine.write(
            "".join(f"{line}\n" for line in lines_of(value, style or Style(machine.options.digits)))
        )


def _digits(digits: Value) -> int:
    if not 1 <= (wanted := current().options.digits if digits is None else count(digits)) <= 15:
        raise Unsupported("It takes 1 to 15 digits.")
    return wanted


@builtin("print", lazy=True)
def print_(x: Value, digits: Value = None, quote: Value = True, dots: Dots = Dots()) -> Value:  # noqa: B008
    value, digits, quote, *others = map(forgiven, (x, digits, quote, *dots.values))
    try:
        if others:
            raise Unsupported("print with these options")
        show(value, Style(_digits(digits), flag(quote)))
    except Unsupported as error:
        show(Skipped(error.message, None))
    current().is_visible = False
    return value


def _words(value: Value) -> list[str]:
    """As `cat` writes them: each number by itself."""
    if type(value) is Skipped or callable(value):
        return lines_of(value, Style(7))
    if is_list(value):
        return [mark("a list")]
    if (array := data(value)).size > MOST_CELLS:
        return [mark("It is too long.")]
    if array.dtype.char == "d":
        return [number_cells([x], current().options.digits)[0] for x in array.tolist()]
    return ["NA" if word is None else word for word in texts(array).tolist()]


@builtin(lazy=True)
def cat(dots: Dots, file: Value = "", sep: Value = " ", fill: Value = False, append: Value = False) -> None:
    *values, file, sep, fill = map(forgiven, (*dots.values, file, sep, fill))
    current().is_visible = False
    if not current().is_printing or type(file) is not str or file:
        return
    if type(sep) is not str or type(fill) is not bool:
        return show(Skipped("cat with these options", None))
    # An empty vector leaves its separator, and so does a NULL that comes first.
    words = [
        word for i, value in enumerate(values) if value is not None or not i for word in _words(value) or [""]
    ]
    current().check_objects(len(words) * len(sep) / 10)
    line = sep.join(words)
    if fill and len(line) > current().options.width:
        return show(Skipped("cat with 'fill' over several lines", None))
    current().write(line + ("\n" if fill or "\n" in sep else ""))


@builtin("writeLines", lazy=True)
def write_lines(text: Value, con: Value = ABSENT, sep: Value = "\n") -> None:
    lines, con, sep = map(forgiven, (text, con, sep))
    current().is_visible = False
    if con is ABSENT and current().is_printing and type(sep) is str:
        for line in _words(lines):
            current().write(line + sep)


@builtin(lazy=True)
def options(dots: Dots) -> Value:
    """It gives the former values, which a later call may be given to restore them."""
    machine, pairs = current(), list(zip(dots.names, map(forgiven, dots.values), strict=True))
    if len(pairs) == 1 and is_list(listed := pairs[0][1]) and not pairs[0][0]:
        pairs = list(zip(texts(names_of(listed)), listed.data, strict=False))
    former = {name: getattr(machine.options, name) for name, _ in pairs if name in _RANGES}
    for name, value in pairs:
        is_number = type(value) in (int, float)
        if name in _RANGES and is_number and not math.isnan(wanted := number(value)):
            least, most = _RANGES[name]
            machine.options = machine.options._replace(**{name: int(min(max(wanted, least), most))})
            if name == "digits" and wanted > most:
                machine.doubt("Numbers are printed with at most 15 digits, whatever options(digits) says.")
        elif name == "stringsAsFactors" and value is False:
            continue
        elif name in (*_RANGES, *_THAT_MATTER) or (name == "warn" and not (is_number and number(value) < 2)):
            machine.doubt(f"options({name} = …) was ignored, and can change what R gives.")
    return list_of(list(former.values()), former) if former else Skipped("R's options are not kept.", None)


def _grouped(cell: str, separator: str) -> str:
    whole, rest = re.match(r"(\D*\d*)(.*)", cell).groups()  # type: ignore[union-attr]
    return re.sub(r"(?<=\d)(?=(\d{3})+$)", lambda _: separator, whole) + rest


def _plain(x: Value, width: Value) -> None:
    if (
        length(x) > MOST_CELLS
        or is_list(x)
        or attribute(x, "class") is not None
        or abs(number(width)) > _WIDEST
    ):
        raise Unsupported("It takes a plain vector or matrix, of modest size.")


@builtin("format")
def format_(
    x: Value,
    trim: Value = False,
    digits: Value = None,
    nsmall: Value = 0,
    justify: Value = "left",
    width: Value = 0,
    scientific: Value = None,
    big_mark: Value = "",
) -> Value:
    _plain(x, width)
    if count(nsmall) > 20 or len(text(big_mark)) > 9 or text(justify) not in ("left", "right"):
        raise Unsupported("It cannot take these options.")
    if rank(x) == TEXT or kind_of(x) == "factor":
        cells = ["NA" if word is None else word for word in texts(x)]
        pad, size = str.ljust if justify == "left" else str.rjust, max(widest(cells), count(width))
        return like(data(held([pad(cell, size) for cell in cells])), x)
    if rank(x) == DOUBLE:
        penalty = (
            None
            if scientific is None
            else (-100 if scientific else 310)
            if type(scientific) is bool
            else number(scientific)
        )
        cells = number_cells(data(x).tolist(), _digits(digits), count(nsmall), penalty)
    else:
        cells = cells_of(data(x), 7)
    cells = [_grouped(cell, text(big_mark)) for cell in cells] if big_mark else cells
    size = max(0 if flag(trim) else widest(cells), count(width))
    return like(data(held([cell.rjust(size) for cell in cells])), x)


@builtin("formatC")
def format_c(
    x: Value,
    width: Value = 0,
    digits: Value = None,
    format: Value = None,
    flag: Value = "",
    big_mark: Value = "",
) -> Value:
    _plain(x, width)
    kind = text(format) if format is not None else "d" if rank(x) == INTEGER else "g"
    is_known = kind in ("d", "f", "e", "g", "E", "G") and re.fullmatch(r"[-+0 ]*", text(flag))
    if not is_known or rank(x) in (LOGICAL, TEXT) or kind_of(x) == "factor" or (big_mark and width):
        raise Unsupported("It takes numbers, and the formats d, f, e and g.")
    places = ".0" if kind == "d" else ".4" if digits is None else f".{min(count(digits), 50)}"
    size = int(number(width))
    form = f"%{text(flag)}{size or ''}{places}{kind.replace('d', 'f')}"
    cells = [
        form % each if math.isfinite(each) else not_finite(each).rjust(size) for each in numbers(x).tolist()
    ]
    return like(data(held([_grouped(cell, text(big_mark)[:9]) for cell in cells] if big_mark else cells)), x)


@builtin("toString")
def to_string(x: Value) -> Value:
    if attribute(x, "class") is not None:
        raise Unsupported(f"It takes a plain vector, not {quoted(texts(attribute(x, 'class'))[0])}.")
    return held([", ".join(whole_texts(x))])
