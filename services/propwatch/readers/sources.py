"""From a file or an HTTP body to its bytes, and from bytes to UTF-8."""

import codecs
import gzip
import io
import re
import stat
import zlib
from pathlib import Path

from propwatch.errors import PropwatchError
from propwatch.readers import limits

GZIP_MAGIC = b"\x1f\x8b"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
WESTERN = "cp1252"
_CODE_PAGES = ["cp1251", "cp1253", "cp932", "gbk", "cp949", "cp950", "cp1250", WESTERN]
_SAMPLE_BYTES = 200_000
_NOT_TEXT = re.compile(rb"[\x01-\x08\x0e-\x19]")
_PADDING = re.compile(rb"(?<=[a-zA-Z ])\0++(?=[,;\t\r\n\"])")
_CYRILLIC_WORD = re.compile(rb"[\xc0-\xff][\xe0-\xff\xb8]+")
_LONE_RETURN = re.compile(rb"\r(?!\n)")


def load(source: Path | bytes, name: str, most_bytes: int, notes: list[str]) -> bytes:
    """The content, unpacked if it is gzipped."""
    data = source if isinstance(source, bytes) else _read(source, name, most_bytes)
    limits.check(name, len(data), most_bytes, "bytes")
    if not data.startswith(GZIP_MAGIC):
        return data
    limit = limits.unpacked_bytes(len(data), most_bytes)
    try:
        content, is_cut_short = gunzip(data, limit)
    except gzip.BadGzipFile:
        raise PropwatchError(f"{name}: this gzip file is damaged; pack or copy it again") from None
    limits.check(name, len(content), limit, "bytes when unpacked")
    if is_cut_short:
        notes.append("the packed file is cut short; what comes before the cut was read")
        if not content.endswith(b"\n"):
            content += b"?"  # spoils the last line, which may stop in the middle of a number
    return content


def _read(path: Path, name: str, most_bytes: int) -> bytes:
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise PropwatchError(f"{name}: this is a folder; name a file in it")
        limits.check(name, status.st_size, most_bytes, "bytes")
        with path.open("rb") as file:
            return file.read() if stat.S_ISREG(status.st_mode) else file.read(most_bytes + 1)
    except FileNotFoundError:
        raise PropwatchError(f"{name}: there is no such file") from None
    except OSError as error:
        raise PropwatchError(f"{name}: cannot be opened: {error.strerror}") from None


def gunzip(packed: bytes, limit_bytes: int) -> tuple[bytes, bool]:
    """The content, and whether it is cut short. Raises BadGzipFile if it is damaged.

    It stops at the first byte beyond the limit, so the caller must check the length.
    """
    unpacked = io.BytesIO()
    try:
        with gzip.open(io.BytesIO(packed)) as file:
            while piece := file.read1(min(limits.MB, limit_bytes + 1 - unpacked.tell())):
                unpacked.write(piece)
    except EOFError:
        return unpacked.getvalue(), True
    except zlib.error as error:
        raise gzip.BadGzipFile from error
    return unpacked.getvalue(), False


def to_utf8(data: bytes, name: str, code_page: str | None = None) -> tuple[bytes, str | None]:
    """Text as UTF-8 with no BOM and no lone carriage return, and the code page if one was guessed.

    Plain ASCII with Unix or Windows line ends, as loggers write it, is not copied.
    """
    guessed = None
    if wide := _wide_encoding(data):
        data = data.decode(wide, "replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8)
    if b"\0" in data or data.endswith(b"\x1a"):  # a power failure leaves zeros; DOS an end mark
        data = re.sub(rb"\0+", b"?", _PADDING.sub(b"", data.rstrip(b"\0\x1a")))
    if len(_NOT_TEXT.findall(data, 0, 4000)) > max(2, min(len(data), 4000) // 50):
        raise PropwatchError(
            f"{name}: this is not text, a workbook or Parquet. Save it as CSV or xlsx."
        )
    if not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            guessed = None if code_page else _guess_code_page(data)
            data = _decode(data, code_page or guessed or WESTERN).encode()
    if b"\r" in data and _LONE_RETURN.search(data):
        data = re.sub(rb"\r\r\n|\r\n?", b"\n", data)
    return data, guessed


def _decode(data: bytes, encoding: str) -> str:
    if encoding != "utf-8":
        return data.decode(encoding, "replace")
    strays = {0xDC00 + code: bytes([code]).decode(WESTERN, "replace") for code in range(128, 256)}
    return data.decode(encoding, "surrogateescape").translate(strays)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:200:2], data[1:200:2]
    if len(odd) > 3 and odd.count(0) > 0.8 * len(odd) and 0 not in even:
        return "utf-16-le"
    if len(odd) > 3 and even.count(0) > 0.8 * len(even) and 0 not in odd:
        return "utf-16-be"
    return None


def _guess_code_page(data: bytes) -> str:
    """Western text has accents here and there; other scripts have whole words of high bytes."""
    sample = data[:_SAMPLE_BYTES]
    lenient = sample.decode("utf-8", "ignore")
    strays = len(sample) - len(lenient.encode())
    if len(lenient.encode()) - len(lenient) > 3 * strays:
        return "utf-8"  # with a stray byte
    words = re.findall(rb"[\x80-\xff]{3,}|(?:[\x81-\x9f][\x40-\xfc]){2,}", sample)
    if not words:
        return WESTERN
    is_odd = any(len(word) % 2 for word in words)  # East Asian characters take two bytes each
    if all(map(_CYRILLIC_WORD.fullmatch, words)) or (is_odd and min(map(min, words)) >= 0xA8):
        return "cp1251"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else WESTERN


def without_fence(data: bytes) -> bytes:
    """Text copied with its Markdown code fence, without it. Lines keep their numbers."""
    if not data.startswith(b"```"):
        return data
    return re.sub(rb"(?m)^```\w*[ \t]*(?=\r?$)", b"", data)
