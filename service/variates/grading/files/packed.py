"""Opening compressed files, never to more than a request's body may hold."""

import bz2
import gzip
import io
import lzma
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from variates.errors import BodyTooLarge, Unreadable, VariatesError
from variates.runtime import work

ZIP_MAGIC = b"PK\x03\x04"
NOT_A_WORKBOOK = "The file is a zip archive, but not a sound .xlsx, .npz or .zip. Save it again, or as CSV."
_XZ_MEMORY = 1 << 27  # R's strongest setting needs about half of this


def _from_xz(content: bytes, most: int) -> bytes:
    stream = lzma.LZMADecompressor(memlimit=_XZ_MEMORY)
    unpacked = stream.decompress(content, most)
    if len(unpacked) < most and not stream.eof:
        raise EOFError
    return unpacked


_STREAMS: dict[bytes, Callable[[bytes, int], bytes]] = {
    b"\x1f\x8b": lambda content, most: gzip.GzipFile(fileobj=io.BytesIO(content)).read(most),
    b"BZh": lambda content, most: bz2.BZ2File(io.BytesIO(content)).read(most),
    b"\xfd7zXZ\x00": _from_xz,
}
COMPRESSED = tuple(_STREAMS)


@contextmanager
def damage_reported(message: str) -> Iterator[None]:
    try:
        yield
    except (VariatesError, MemoryError):
        raise
    except Exception:  # each library has kinds of its own
        raise Unreadable(message) from None


def _check_size(size: int) -> None:
    if size > (limit := work.limits().max_body_bytes):
        raise BodyTooLarge(
            f"The file unpacks to more than the limit of {limit:,} bytes. Save the draws alone.", field="body"
        )


def decompressed(content: bytes) -> bytes:
    unpack = next(unpack for start, unpack in _STREAMS.items() if content.startswith(start))
    with damage_reported("The compressed file (.rds, .RData or .gz) is damaged or cut short. Save it again."):
        unpacked = unpack(content, work.limits().max_body_bytes + 1)
    _check_size(len(unpacked))
    return unpacked


class Archive:
    """A zip file, without its folders and the hidden files that macOS adds."""

    def __init__(self, content: bytes) -> None:
        with damage_reported(NOT_A_WORKBOOK):
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        self.size = sum(member.file_size for member in self._zip.infolist())
        _check_size(self.size)
        # zipfile bounds what a member expands to for these two methods only.
        if any(
            m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in self._zip.infolist()
        ):
            raise Unreadable("The zip archive is compressed in an unusual way. Hand in the file itself.")
        self.names = [
            name
            for name in self._zip.namelist()
            if not name.endswith(("/", ".DS_Store")) and not name.startswith("__MACOSX/")
        ]

    def size_of(self, name: str) -> int:
        return self._zip.getinfo(name).file_size

    def read(self, name: str) -> bytes:
        with damage_reported(NOT_A_WORKBOOK), self._zip.open(name) as member:
            return member.read(self.size_of(name) + 1)
