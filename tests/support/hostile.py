"""Small inputs that take far more time or memory than their size suggests."""

import io
import zipfile

import openpyxl

DOUBLED = "x <- list(1); for (i in 1:40) x <- list(x, x); "
ENDLESS = DOUBLED + "length(unlist(x))"
LONG_TEXT = 'x <- paste(rep("a", 1e6), collapse = ""); '


def _workbook(member, change):
    book, plain, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.active.append([1.5])
    book.active.append([2.5])
    book.save(plain)
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return changed.getvalue()


def far_row():
    def moved(sheet):
        return sheet.replace(b'r="2"', b'r="2000000000"').replace(b'r="A2"', b'r="A2000000000"')

    return _workbook("xl/worksheets/sheet1.xml", moved)


def many_styles():
    return _workbook(
        "xl/styles.xml", lambda xml: xml.replace(b"</cellXfs>", b"<xf/>" * 2_000_000 + b"</cellXfs>")
    )


def bzip2_zip(name, size):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_BZIP2) as archive, archive.open(name, "w") as member:
        for _ in range(size >> 24):
            member.write(bytes(1 << 24))
    return packed.getvalue()
