"""A ship's files as a zip archive, made and sent a piece at a time."""

import time
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from typing import IO, cast

from propwatch.errors import PropwatchError
from propwatch.export.files import FILE_NAME, File

_LARGEST_FILE_BYTES = 500_000_000


class _Pieces(list[bytes]):
    """It cannot seek, so zipfile never goes back to what has been sent."""

    def write(self, data: bytes) -> int:
        self.append(data)
        return len(data)

    def flush(self) -> None:
        pass


def zipped(folder: str, files: Iterable[File]) -> Iterator[bytes]:
    """The archive's index is sent last, so one that failed part of the way does not open."""
    pieces = _Pieces()
    with zipfile.ZipFile(cast("IO[bytes]", pieces), "w") as archive:
        for name, content in files:
            entry = zipfile.ZipInfo(f"{folder}/{name}", time.gmtime()[:6])
            entry.external_attr = 0o100644 << 16  # a plain file, which others may read
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED, compresslevel=1)
            yield b"".join(pieces)
            pieces.clear()
    yield b"".join(pieces)


def unzipped(folder: str, download: IO[bytes]) -> Iterator[File]:
    """It takes only the names that an export has."""
    try:
        with zipfile.ZipFile(download) as archive:
            for entry in archive.infolist():
                top, _, name = entry.filename.partition("/")
                is_expected = top == folder and FILE_NAME.fullmatch(name)
                if not is_expected or entry.file_size > _LARGEST_FILE_BYTES:
                    raise PropwatchError(
                        f"the download holds {entry.filename[:100]!r}, which is no file of an "
                        "export. Check the address, and use the server's version of propwatch."
                    )
                yield name, archive.read(entry)
    except (zipfile.BadZipFile, zlib.error, EOFError):
        raise PropwatchError("the download was cut short or damaged. Export again.") from None
