"""The files that were handed in, one at a time, out of folders and zips.

Nothing is unpacked to the disk, so an entry's name can lead nowhere. The sizes that a zip declares
are not believed: the limits count the bytes that really come out.
"""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from ...files.limits import MEGABYTE


class ZipLimits(NamedTuple):
    """The most that a zip may hold."""

    files: int
    megabytes: int


FILE_MEGABYTES = 20
# A zip on the disk may be the whole class's. A zip within it is a student's, and may hold no other.
ZIP_LIMITS = (ZipLimits(files=10_000, megabytes=4_000), ZipLimits(files=200, megabytes=100))

TOO_LARGE = "too large"
ENCRYPTED = "encrypted"
DAMAGED = "damaged"

ENCRYPTED_FLAG = 0x1
UTF8_FLAG = 0x800
# Python unpacks the other methods, bzip2 and LZMA, without any bound on the memory that they take.
BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
# RuntimeError includes NotImplementedError, which zipfile raises for a feature that it lacks.
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError)


class File(NamedTuple):
    """A file that was handed in. If it has a `fault`, it has no content, and `reason` says why.

    `paths` has its path in the folder, or else that of its zip, and then its path in each zip.
    """

    paths: tuple[str, ...]
    content: bytes = b""
    fault: str = ""
    reason: str = ""


def _is_hidden(path: str) -> bool:
    """Tell what an operating system or Jupyter has left, such as an old checkpoint."""
    parts = [part for part in PurePosixPath(path).parts if part != ".."]
    return any(part.startswith((".", "__MACOSX")) for part in parts)


def _is_zip(path: str, start: bytes) -> bool:
    """Go by the name as well as the content, since a Word file is a zip too."""
    suffix = PurePosixPath(path).suffix.lower()
    return suffix == ".zip" or (suffix in ("", ".ipynb") and start.startswith(b"PK\x03\x04"))


def _path_of(entry: zipfile.ZipInfo) -> str:
    path = entry.filename
    if not entry.flag_bits & UTF8_FLAG:
        # Many programs write UTF-8 and do not say so, and zipfile then takes it for code page 437.
        with suppress(UnicodeError):
            path = path.encode("cp437").decode()
    return path.replace("\\", "/")


def _read(paths: tuple[str, ...], stream: IO[bytes]) -> File:
    limit = FILE_MEGABYTES * MEGABYTE
    content = stream.read(limit + 1)
    if len(content) > limit:
        return File(paths, fault=TOO_LARGE, reason=f"It has more than {FILE_MEGABYTES} MB.")
    return File(paths, content)


def _unpack(paths: tuple[str, ...], archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> File:
    if entry.flag_bits & ENCRYPTED_FLAG:
        return File(paths, fault=ENCRYPTED, reason="It needs a password.")
    if entry.compress_type not in BOUNDED_METHODS:
        reason = "It is packed by an unusual method. Unpack it yourself."
        return File(paths, fault="not unpacked", reason=reason)
    try:
        with archive.open(entry) as stream:
            return _read(paths, stream)
    except ZIP_ERRORS:
        return File(paths, fault=DAMAGED, reason="It cannot be unpacked.")


def _files_in_zip(paths: tuple[str, ...], stream: IO[bytes]) -> Iterator[File]:
    """Yield a zip's files. A fault of the zip as a whole is yielded under the zip's own path."""
    if len(paths) > len(ZIP_LIMITS):
        reason = f"It is a zip within {len(ZIP_LIMITS)} others. Unpack it yourself."
        yield File(paths, fault="not unpacked", reason=reason)
        return
    limits = ZIP_LIMITS[len(paths) - 1]
    try:
        archive = zipfile.ZipFile(stream)
    except ZIP_ERRORS:
        yield File(paths, fault=DAMAGED, reason="It cannot be opened as a zip.")
        return

    entries = [
        entry
        for entry in archive.infolist()
        if not _path_of(entry).endswith("/") and not _is_hidden(_path_of(entry))
    ]
    if not entries:
        yield File(paths, fault="no notebook", reason="The zip is empty.")
    if len(entries) > limits.files:
        yield File(paths, fault=TOO_LARGE, reason=f"It holds more than {limits.files:,} files.")
        return
    unpacked_bytes = 0
    for entry in entries:
        file = _unpack((*paths, _path_of(entry)), archive, entry)
        if file.fault in (TOO_LARGE, DAMAGED):  # which may have shown only at the last byte
            unpacked_bytes += min(entry.file_size, FILE_MEGABYTES * MEGABYTE)
        unpacked_bytes += len(file.content)
        if unpacked_bytes > limits.megabytes * MEGABYTE:
            reason = f"It unpacks to more than {limits.megabytes:,} MB."
            yield File(paths, fault=TOO_LARGE, reason=reason)
            return
        if not file.fault and _is_zip(file.paths[-1], file.content):
            yield from _files_in_zip(file.paths, io.BytesIO(file.content))
        else:
            yield file


def _files_at(path: Path, name: str) -> Iterator[File]:
    # A file's name may hold bytes that are no text, and could not be written to the gradebook.
    paths = (name.encode(errors="replace").decode(),)
    try:
        with path.open("rb") as stream:
            if _is_zip(name, stream.peek(4)):
                yield from _files_in_zip(paths, stream)
            else:
                yield _read(paths, stream)
    except OSError as error:
        yield File(paths, fault=DAMAGED, reason=f"It cannot be opened: {error.strerror}.")


def files_in(source: Path) -> Iterator[File]:
    """Yield each file of a folder or a zip, and of the zips in it. Only one is held at a time."""
    if source.is_file():
        yield from _files_at(source, source.name)
        return
    for path in sorted(source.rglob("*")):
        name = path.relative_to(source).as_posix()
        if path.is_file() and not _is_hidden(name):
            yield from _files_at(path, name)
