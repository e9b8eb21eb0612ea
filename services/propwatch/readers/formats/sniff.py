"""Tells a file's format from its content, since an HTTP body has no name and names mislead."""

import codecs
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from propwatch.errors import PropwatchError
from propwatch.readers import limits, sources
from propwatch.readers.diagnostics import quoted
from propwatch.readers.formats.delimited import Delimited
from propwatch.readers.formats.json_rows import open_json
from propwatch.readers.formats.mail import Mail, is_mail, read_mail
from propwatch.readers.formats.parquet import Parquet
from propwatch.readers.formats.sheet import Grid, Sheet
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
_TABLE_NAME = re.compile(r"(?i)\.(csv|tsv|txt|xls[xm]?|jsonl?|parquet|gz|eml)$")
_WEB_PAGE = re.compile(rb"<(!doctype html|html|head|body|table|meta|div|script)\b", re.IGNORECASE)
_JSON = re.compile(rb'\s*+(?://[^\n]*+\s*+)*+(\{\s*["}\'/]|\[\s*([\[\]{"]|\d+\s*[,\]]))')


def open_sheets(
    source: Path | bytes,
    name: str,
    most_bytes: int,
    settings: FileSettings,
    notes: list[str],
    channels: Sequence[str] = (),
    depth: int = 0,
) -> Sequence[Sheet]:
    """The tables in a file. `channels` are those to take from an ISO 19848 package."""
    data = sources.load(source, name, most_bytes, notes)
    if is_mail(data[:200_000].removeprefix(codecs.BOM_UTF8)):
        limits.check(name, depth, limits.MAIL_DEPTH, "e-mails attached to one another")
        mail = read_mail(data.removeprefix(codecs.BOM_UTF8), name)
        return list(_in_mail(mail, name, settings, notes, depth))
    if data.startswith(_WORKBOOKS):
        return open_workbook(
            data, name, most_bytes if depth else limits.WORKBOOK_BYTES, settings.sheets, notes
        )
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


def _in_mail(
    mail: Mail, name: str, settings: FileSettings, notes: list[str], depth: int
) -> Iterator[Sheet]:
    """The text, then each attachment, which so prevails where both give the same report."""
    subject = " | ".join(mail.subjects)
    for body in mail.bodies:
        if body.strip() or not mail.attachments:
            yield Delimited(
                sources.to_utf8(body.encode(errors="replace") + b"\n", name)[0], name, subject
            )
    if not (mail.bodies or mail.attachments):
        raise PropwatchError(f"{name}: this e-mail has no text and no attachment to read")
    room = limits.MAIL_BYTES // max(len(mail.attachments), 1)  # for each, when it is unpacked
    for file_name, content in mail.attachments:
        place = f"{name}, attachment {quoted(file_name)}"
        if _TABLE_NAME.search(file_name) or b"xl/workbook.xml" in content:
            for sheet in open_sheets(
                content, place, max(room, len(content)), settings, notes, (), depth + 1
            ):
                title = " | ".join(filter(None, (sheet.title, subject)))
                if isinstance(sheet, Delimited):
                    sheet.title = title
                yield replace(sheet, title=title) if isinstance(sheet, Grid) else sheet
        else:
            notes.append(f"left out: {place} is not a table or a text")
