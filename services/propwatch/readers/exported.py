"""The tables that `propwatch export` writes, and their reading.

They hold what was stored, which has been converted and judged once already. So they are read as
they stand, with no guess, no check and none of the profile's settings. The first heading marks
such a file, wherever it is put.
"""

import csv
import io
import re
import zlib
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Literal, get_args

import numpy as np
import polars as pl
from pydantic import ValidationError

from propwatch.errors import PropwatchError
from propwatch.readers.diagnostics import IN_THE_FUTURE, RowLog, printable, quoted
from propwatch.readers.formats.sheet import Sheet
from propwatch.readers.results import ColumnRead, Kind, MaintenanceRead, TableRead
from propwatch.readers.sources import GZIP_MAGIC, load, to_utf8
from propwatch_models.maintenance import Maintenance
from propwatch_models.readings import CHANNELS, COLUMNS, COUNTER_COLUMNS, Readings

Holds = Literal["noon", "telemetry", "maintenance"]

INCOMPLETE = "This export is incomplete."
"""The first line of the note that lies in an export until it is whole."""

_FIRST_HEADINGS: dict[Holds, str] = {
    holds: f"{'date' if holds == 'maintenance' else 'time'} (propwatch {holds} export)"
    for holds in get_args(Holds)
}
_MARK = re.compile(r"\(propwatch (noon|telemetry|maintenance) export\)")
_TIME = "%Y-%m-%dT%H:%M:%SZ"
_IN_ORDER = tuple(dict.fromkeys([*CHANNELS, *COLUMNS]))
_JOB_FIELDS = ("date", "kind", "note", "planned_gain_pct")
_AS_IT_WAS = (
    "An exported file is read only in the form in which it was written: CSV with commas, decimal "
    "points and times such as 2025-03-17T12:00:00Z. Put corrections in a file of your own."
)

# Where a spreadsheet divides cells at semicolons, a cell can start after any of them.
_FORMULA_START = re.compile(r"""(^|;)(?= *[-=+@'"])""")
_ESCAPE = re.compile(r"\\(?:[\\nrt]|x[0-9a-f]{2}|u[0-9a-f]{4}|U000[0-9a-f]{5}|U0010[0-9a-f]{4})")


def readings_csv(kind: Kind, readings: Readings) -> bytes:
    """Each figure has the fewest digits that give back what is stored."""
    columns = {_FIRST_HEADINGS[kind]: pl.Series(readings.time_s * 1000).cast(pl.Datetime("ms"))}
    for name in filter(readings.has, _IN_ORDER):
        is_single = kind == "telemetry" and name not in COUNTER_COLUMNS
        columns[name] = pl.Series(
            readings[name].astype("f4" if is_single else "f8"), nan_to_null=True
        )
    out = io.BytesIO()
    pl.DataFrame(columns).write_csv(out, datetime_format=_TIME)
    return out.getvalue()


def jobs_csv(jobs: Sequence[Maintenance]) -> bytes:
    rows = ([getattr(job, field) for field in _JOB_FIELDS] for job in jobs)
    return text_csv([_FIRST_HEADINGS["maintenance"], *_JOB_FIELDS[1:]], rows)


def text_csv(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """With the byte-order mark by which Excel knows UTF-8."""
    out = io.StringIO()
    cells = ([_escaped(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    csv.writer(out, lineterminator="\n").writerows([headings, *cells])
    return out.getvalue().encode("utf-8-sig")


def _escaped(text: str) -> str:
    """On one line, and never a formula. Unlike `report.text.as_cell`, it can be undone."""
    shown = (
        c if c.isprintable() and c != "\\" else c.encode("unicode_escape").decode() for c in text
    )
    return _FORMULA_START.sub(r"\1'", "".join(shown))


def _unescaped(cell: str) -> str:
    text = re.sub(r"(^|;)'", r"\1", cell)
    return _ESCAPE.sub(lambda escape: escape[0].encode().decode("unicode_escape"), text)


def load_exported(source: Path | bytes, name: str, most_bytes: int) -> bytes | None:
    """The content if it is an exported table, gzipped or not. Other files are only glanced at."""
    start = _start_of(source)
    if not _MARK.search(start.partition(b"\n")[0].decode(errors="replace")):
        return None
    notes: list[str] = []
    data = load(source, name, most_bytes, notes)
    if notes or not data.endswith(b"\n"):
        raise PropwatchError(f"{name}: it seems to be cut short. Copy or export it again.")
    return data


def refuse_exported(sheets: Sequence[Sheet], name: str) -> None:
    """Read as any other file, it would have the ship's own units and time zone applied again."""
    if any(_MARK.search(cell) for sheet in sheets for row in sheet.top for cell in row):
        raise PropwatchError(
            f"{name}: an exported file can only be given as one ship's own records, and not when "
            f"saved in another form. {_AS_IT_WAS}"
        )


def refuse_incomplete(source: Path | bytes, name: str) -> None:
    if _start_of(source).startswith(INCOMPLETE.encode()):
        raise PropwatchError(
            f"{name}: this export is incomplete, so ships or their latest data may be missing. "
            "Read that file, and delete it if this will do."
        )


def _start_of(source: Path | bytes) -> bytes:
    """Nothing for a pipe, which could not be read again, or for what the usual reader refuses."""
    with suppress(OSError, zlib.error):
        if isinstance(source, Path):
            if not source.is_file():
                return b""
            with source.open("rb") as file:
                source = file.read(1000)
        if source.startswith(GZIP_MAGIC):
            return zlib.decompressobj(wbits=31).decompress(source[:1000], 100)
        return source[:100]
    return b""


def read_exported_table(
    data: bytes, name: str, kind: Kind | None, latest_s: int | None
) -> TableRead:
    kind = kind or ("noon" if _FIRST_HEADINGS["noon"].encode() in data[:100] else "telemetry")
    first, *channels = headings = _headings(data, name, kind, COLUMNS)
    schema = {first: pl.String, **dict.fromkeys(channels, pl.Float64)}
    try:
        table = pl.read_csv(data, schema=pl.Schema(schema))
        table = table.filter(pl.any_horizontal(pl.all().is_not_null()))
        time_s = table[first].fill_null("").str.to_datetime(_TIME).dt.epoch("s").to_numpy()
    except pl.exceptions.PolarsError as error:
        problem = printable(str(error).partition("\n")[0], 200)
        raise PropwatchError(f"{name}: {problem}. {_AS_IT_WAS}") from None
    rows = RowLog(name, np.arange(len(table)) + 2, "line")
    if len(late := np.flatnonzero(np.diff(time_s) <= 0)):
        raise rows.error(f"line {late[0] + 3} is not later than the one above it. {_AS_IT_WAS}")
    if latest_s is not None:
        rows.refuse(time_s > latest_s, IN_THE_FUTURE)
    readings = Readings(time_s, {channel: table[channel].to_numpy() for channel in channels})
    return TableRead(
        kind=kind,
        readings=readings.take(~rows.refused),
        rows_read=len(rows),
        rows_rejected=int(rows.refused.sum()),
        rejected=tuple(rows.rejected),
        notes=(),
        columns=tuple(ColumnRead(h, h.split()[0], "as it was stored") for h in headings),
    )


def read_exported_jobs(data: bytes, name: str) -> MaintenanceRead:
    data, _ = to_utf8(data, name)
    fields = ["date", *_headings(data, name, "maintenance", _JOB_FIELDS[1:])[1:]]
    lines, jobs = csv.reader(io.StringIO(data.decode().partition("\n")[2])), []
    try:
        for row in filter(any, lines):
            given = dict(zip(fields, map(_unescaped, row), strict=True))
            jobs.append(Maintenance.model_validate({k: cell for k, cell in given.items() if cell}))
    except (ValueError, csv.Error) as error:
        problem = "its cells do not match the headings"
        if isinstance(error, ValidationError):
            problem = "{loc[0]}: {msg}".format_map(error.errors()[0])
        raise PropwatchError(
            f"{name}, line {lines.line_num + 1}: {problem}. {_AS_IT_WAS}"
        ) from None
    latest = {(job.date, job.kind): job for job in jobs}
    return MaintenanceRead(tuple(latest[key] for key in sorted(latest)), len(jobs), 0, (), ())


def _headings(data: bytes, name: str, holds: Holds, known: Sequence[str]) -> list[str]:
    line = data[:10_000].partition(b"\n")[0].decode("utf-8-sig", "replace")
    first, *others = headings = [heading.strip('"\r') for heading in line.split(",")]
    if first != _FIRST_HEADINGS[holds]:
        if first in _FIRST_HEADINGS.values():
            raise PropwatchError(f"{name}: it is headed {quoted(first)}, but was given as {holds}.")
        raise PropwatchError(f"{name}: its headings have been changed. {_AS_IT_WAS}")
    for heading in others:
        if heading not in known or others.count(heading) > 1:
            raise PropwatchError(f"{name}: {quoted(heading)} is unknown or repeated. {_AS_IT_WAS}")
    return headings
