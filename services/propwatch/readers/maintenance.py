"""The maintenance list, as people write it."""

import datetime
import re
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress
from pathlib import Path
from typing import Self

import numpy as np
import polars as pl
from pydantic import ValidationError

from propwatch.errors import PropwatchError
from propwatch.readers import limits
from propwatch.readers.cells.dates import order_in_heading
from propwatch.readers.cells.jobs import UnclearJobError, read_job
from propwatch.readers.cells.numbers import read_numbers
from propwatch.readers.cells.timestamps import read_timestamps
from propwatch.readers.diagnostics import RowLog, listed, quoted
from propwatch.readers.exported import load_exported, read_exported_jobs, refuse_exported
from propwatch.readers.formats.sheet import Body, ColumnRequest, Sheet, text_of
from propwatch.readers.formats.sniff import open_sheets
from propwatch.readers.headings.glossary import Glossary
from propwatch.readers.headings.layout import best_row
from propwatch.readers.headings.vocabulary import parse_heading
from propwatch.readers.headings.words import spellings, translate, words_of
from propwatch.readers.records.timeline import unreadable_time
from propwatch.readers.results import CountedIn, MaintenanceRead
from propwatch.readers.ships.register import Register, names_nothing, plain_name
from propwatch_models.maintenance import Maintenance, MaintenanceKind
from propwatch_models.profile import VesselProfile
from propwatch_models.profile.files import DateOrder, FileSettings
from propwatch_models.units import DAY_S, Mask

_HEADINGS = spellings(
    {
        "": "of, de, del, the, utc, dd, mm, yy, yyyy, aaaa, done, realizado, carried out",
        "date": "date, dated, day, time, timestamp, when, fecha",
        "end": "end, ended, to, out, completed, completion, finish, finished, undocking, "
        "fin, salida",
        "kind": "kind, type, event, job, work, activity, action, maintenance, operation, task, "
        "tipo, evento, trabajo, actividad, mantenimiento",
        "note": "note, notes, remark, remarks, comment, comments, description, details, nota, "
        "notas, observaciones, comentarios, descripcion",
        "gain": "planned gain pct, planned gain, planned rpm gain pct, planned rpm gain",
    }
)
_OF_WORK = re.compile(
    r"(?i)dock|clean|polish|maint|job|work|hull|propell|inspect|calibr|repair|histor"
    r"|varad|limpi|pulid|manten|trabaj"
)
_LONGEST_NOTE = 2000


def read_maintenance(
    source: Path | bytes,
    *,
    name: str,
    profile: VesselProfile | None = None,
    vessel: str | None = None,
) -> MaintenanceRead:
    """Read a list of dates and jobs, in any format that `read_table` takes.

    If it names several ships, the jobs that are read are those of `vessel`, the ship's id, or of
    what her profile calls her.
    """
    if exported := load_exported(source, name, limits.MAINTENANCE_BYTES):
        return read_exported_jobs(exported, name)
    notes: list[str] = []
    sheets = open_job_sheets(source, name, profile, notes)
    return read_jobs(_own(sheets, name, Register({vessel or "": profile}), notes), profile, notes)


@dataclass(frozen=True)
class JobSheet:
    """The rows of a sheet that are jobs."""

    name: str
    counted_in: CountedIn
    headings: Sequence[str]
    columns: Mapping[str, int]
    body: Body
    ships: pl.Series
    """What each row calls its ship: its cell in a column for that, or else the sheet's title."""
    date_order: DateOrder | None
    """As far as all ships' dates show it."""

    def row_log(self) -> RowLog:
        return RowLog(self.name, self.body.lines, self.counted_in)

    def take(self, rows: Mask) -> Self:
        if rows.all():
            return self
        return replace(self, body=self.body.take(rows), ships=self.ships.filter(rows))


def open_job_sheets(
    source: Path | bytes, name: str, profile: VesselProfile | None, notes: list[str]
) -> list[JobSheet]:
    settings = profile.files if profile else FileSettings()
    sheets = open_sheets(source, name, limits.MAINTENANCE_BYTES, settings, notes)
    refuse_exported(sheets, name)
    found = []
    for sheet in sheets:
        heading_row = best_row(sheet.top, _role, ("date", "end"))
        if heading_row is not None and (columns := _columns(sheet.top[heading_row])):
            found.append(_job_sheet(sheet, heading_row, columns, Glossary(profile)))
        elif len(sheets) > 1:
            notes.append(f"left out: {sheet.name} has no columns of date and kind")
    if sheets and not found:
        start = next((row for row in sheets[0].top if any(row)), [])
        raise PropwatchError(
            f"{name}: a maintenance list needs the headings date and kind, "
            f"but this starts with {listed(start, 6)}"
        )
    return found


def read_jobs(
    sheets: Sequence[JobSheet], profile: VesselProfile | None, notes: Sequence[str]
) -> MaintenanceRead:
    jobs: dict[tuple[datetime.date, MaintenanceKind], Maintenance] = {}
    logs = [sheet.row_log() for sheet in sheets]
    for sheet, rows in zip(sheets, logs, strict=True):
        found = _read_sheet(sheet, rows, profile.files.date_order if profile else None)
        jobs |= {(job.date, job.kind): job for job in found}
    rejected = [row for rows in logs for row in sorted(rows.rejected, key=lambda row: row.line)]
    return MaintenanceRead(
        jobs=tuple(jobs[key] for key in sorted(jobs)),
        rows_read=sum(map(len, logs)),
        rows_rejected=sum(int(rows.refused.sum()) for rows in logs),
        rejected=tuple(rejected[: limits.REJECTED_ROWS_LISTED]),
        notes=tuple(notes),
    )


def _role(heading: str) -> str | None:
    if (meaning := parse_heading(heading)) and meaning.quantity == "vessel":
        return "vessel"
    terms = set(translate(words_of(heading), _HEADINGS))
    if terms and terms <= {"date", "end", "kind"} and terms != {"kind"}:
        return "end" if "end" in terms else "date"
    if terms == {"kind", "note"}:
        return "note"
    return terms.pop() if terms in ({"kind"}, {"note"}, {"gain"}) else None


def _columns(headings: Sequence[str]) -> dict[str, int] | None:
    """A job counts from its end, and a description will do for its kind."""
    columns = {
        role: index
        for index, heading in reversed([*enumerate(headings)])
        if (role := _role(heading))
    }
    if "end" in columns:
        columns["date"] = columns.pop("end")
    if "kind" not in columns and "note" in columns:
        columns["kind"] = columns["note"]
    return columns if "date" in columns and "kind" in columns else None


def _job_sheet(
    sheet: Sheet, heading_row: int, columns: dict[str, int], glossary: Glossary
) -> JobSheet:
    headings = sheet.top[heading_row]
    if "vessel" in columns and glossary.ignores(headings[columns["vessel"]]):
        del columns["vessel"]
    used = (columns["date"], columns["kind"])
    body = sheet.body(
        ColumnRequest(heading_row + 1, len(headings), used, (), columns.values(), used[:1])
    )
    dates, kinds = (text_of(body.cells[index]).fill_null("") for index in used)
    is_job = np.array(list(map(_is_job, dates, kinds)), np.bool_)
    for damaged in body.damaged.values():
        is_job |= damaged & (dates == "").to_numpy()
    ships = pl.repeat(sheet.title, len(dates), dtype=pl.String, eager=True)
    if "vessel" in columns:
        ships = text_of(body.cells[columns["vessel"]]).forward_fill().fill_null("")
    order = None
    with suppress(PropwatchError):  # the profile may settle it
        order = read_timestamps([body.cells[used[0]]], None, sheet.name).order
    return JobSheet(sheet.name, sheet.counted_in, headings, columns, body, ships, order).take(
        is_job
    )


def _own(sheets: list[JobSheet], name: str, register: Register, notes: list[str]) -> list[JobSheet]:
    """Sheets' titles count as ships' names only if one of them is hers."""
    is_titled = any((register.find_each(sheet.ships) == 0).any() for sheet in sheets)
    named = [
        "vessel" in sheet.columns or (is_titled and any(map(_may_be_a_ship, sheet.ships[:1])))
        for sheet in sheets
    ]
    texts = (text for sheet in compress(sheets, named) for text in sheet.ships.unique().sort())
    names = {plain_name(text): text for text in texts if text}
    limits.check(name, len(names), limits.SHIPS, "ships")
    if len(names) < 2:
        return sheets
    others = [text for text in names.values() if register.find(text) != 0]
    if len(others) == len(names):
        raise PropwatchError(
            f"{name}: several ships are named: {listed(others)}. Give the profile her name, imo, "
            "mmsi, call_sign or other_names as the list has it."
        )
    if others:
        notes.append(f"other ships' jobs were left out: {listed(others)}")
    return [
        sheet.take(register.find_each(sheet.ships) == 0) if names_ships else sheet
        for sheet, names_ships in zip(sheets, named, strict=True)
    ]


def _may_be_a_ship(title: str) -> bool:
    return not (names_nothing(title) or _OF_WORK.search(title))


def _read_sheet(sheet: JobSheet, rows: RowLog, order: DateOrder | None) -> list[Maintenance]:
    body, columns = sheet.body, sheet.columns
    dates, kinds = (text_of(body.cells[columns[role]]).fill_null("") for role in ("date", "kind"))
    for reason, damaged in body.damaged.items():
        rows.refuse(damaged, reason)
    order = order_in_heading(sheet.headings[columns["date"]]) or order or sheet.date_order
    days = read_timestamps([body.cells[columns["date"]]], order, sheet.name).local_s // DAY_S
    rows.refuse(np.isnan(days), lambda row: unreadable_time(quoted(dates[row])))
    remarks = text_of(body.cells[columns["note"]]).fill_null("") if "note" in columns else None
    gains = np.full(len(rows), np.nan)
    if "gain" in columns:
        gains = read_numbers(body.cells[columns["gain"]], "pitch_pct").values
    jobs, problems = [], {}
    for row in np.flatnonzero(~rows.refused).tolist():
        try:
            note = _tidy_note(remarks[row]) if remarks is not None else ""
            jobs += _jobs(days[row], kinds[row], note, gains[row])
        except UnclearJobError as error:
            problems[row] = str(error)
    rows.refuse(np.isin(np.arange(len(rows)), list(problems)), problems.__getitem__)
    return jobs


def _tidy_note(text: str) -> str:
    text = re.sub(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f]", "", text)
    return " ".join(unicodedata.normalize("NFC", text).split())[:_LONGEST_NOTE]


def _is_job(date: str, kind: str) -> bool:
    """Blank rows, repeated headings and footnotes are not."""
    is_total = words_of(date)[:1] in (("total",), ("totals",))
    return any(map(str.isdigit, date)) or bool(kind and not _role(kind) and not is_total)


def _jobs(day: float, text: str, note: str, gain_pct: float) -> list[Maintenance]:
    date = datetime.date(1970, 1, 1) + datetime.timedelta(days=float(np.clip(day, -1e5, 1e5)))
    gain = None if np.isnan(gain_pct) else float(gain_pct)
    try:
        return [
            Maintenance(
                date=date,
                kind=kind,
                note=note,
                planned_gain_pct=gain if kind is MaintenanceKind.PROPELLER_MODIFICATION else None,
            )
            for kind in read_job(text)
        ]
    except ValidationError as error:
        if error.errors()[0]["loc"] == ("date",):
            raise UnclearJobError("the date is not between 1950 and 2100") from None
        raise UnclearJobError("planned_gain_pct must be a number between -20 and 20") from None
