"""Tells a file's format from its content, since an HTTP body has no name and names mislead."""

import re
from collections.abc import Sequence
from pathlib import Path

from propwatch.errors import PropwatchError
from propwatch.readers import sources
from propwatch.readers.formats.delimited import Delimited
from propwatch.readers.formats.json_rows import open_json
from propwatch.readers.formats.parquet import Parquet
from propwatch.readers.formats.sheet import Sheet
from propwatch.readers.formats.workbook import open_workbook
from propwatch_models.profile.files import FileSettings

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_NOT_TABLES = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "a word-processor document",
    b"Rar!": "a RAR archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"\xfd7zXZ": "an xz archive",
    b"\x28\xb5\x2f\xfd": "a Zstandard archive",
    sources.GZIP_MAGIC: "packed twice",
    b"SQLite format": "a database",
}
_WEB_PAGE = re.compile(rb"<(!doctype html|html|head|body|table|meta|div|script)\b", re.IGNORECASE)
_JSON = re.compile(rb'\s*+(?://[^\n]*+\s*+)*+(\{\s*["}\'/]|\[\s*([\[\]{"]|\d+\s*[,\]]))')


def open_sheets(
    source: Path | bytes,
    name: str,
    most_bytes: int,
    settings: FileSettings,
    notes: list[str],
    channels: Sequence[str] = (),
) -> Sequence[Sheet]:
    """The tables in a file. `channels` are those to take from an ISO 19848 package."""
    data = sources.load(source, name, most_bytes, notes)
    if data.startswith(_WORKBOOKS):
        return open_workbook(data, name, settings.sheets, notes)
    if data.startswith(b"PAR1"):
        return [Parquet(data, name)]
    for start, what in _NOT_TABLES.items():
        if data.startswith(start):
            raise PropwatchError(f"{name}: this is {what}, not a table. Send it as CSV or xlsx.")
    data, code_page = sources.to_utf8(data, name, settings.encoding)
    if code_page:
        notes.append(
            f"the text is not all Unicode and was read as {code_page}; "
            "if words look wrong, set encoding under [files]"
        )
    data = sources.without_fence(data)
    if not re.search(rb"\S", data):
        raise PropwatchError(f"{name}: the file is empty; export or copy it again")
    if re.match(rb"\s*<[!?a-zA-Z][^,;\t>]*[>;,]", data) and re.search(rb"</|/>", data):
        what = "a web page (HTML)" if _WEB_PAGE.search(data, 0, 4000) else "XML"
        raise PropwatchError(
            f"{name}: this is {what}, not a table. Download the data again, "
            "or open it in a spreadsheet program and save it as CSV or xlsx."
        )
    if _JSON.match(data):
        return open_json(data, name, channels, notes)
    return [Delimited(data, name)]
