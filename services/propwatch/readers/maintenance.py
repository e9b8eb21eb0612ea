"""The maintenance list, as people write it."""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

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
from propwatch.readers.formats.sheet import ColumnRequest, Sheet, text_of
from propwatch.readers.formats.sniff import open_sheets
from propwatch.readers.headings.glossary import Glossary
from propwatch.readers.headings.layout import best_row
from propwatch.readers.headings.vocabulary import parse_heading
from propwatch.readers.headings.words import spellings, translate, words_of
from propwatch.readers.records.timeline import unreadable_time
from propwatch.readers.results import MaintenanceRead
from propwatch.readers.ships.register import Register, plain_name
from propwatch_models.maintenance import Maintenance, MaintenanceKind
from propwatch_models.profile import VesselProfile
from propwatch_models.profile.files import FileSettings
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
    notes: list[str] = []
    settings = profile.files if profile else FileSettings()
    sheets = open_sheets(source, name, limits.MAINTENANCE_BYTES, settings, notes)
    jobs: dict[tuple[datetime.date, MaintenanceKind], Maintenance] = {}
    tables = []
    for sheet in sheets:
        heading_row = best_row(sheet.top, _role, ("date", "end"))
        if heading_row is not None and (columns := _columns(sheet.top[heading_row])):
            register = Register({vessel or "": profile})
            found, rows = _read_sheet(sheet, heading_row, columns, settings, register)
            jobs |= {(job.date, job.kind): job for job in found}
            tables.append(rows)
        elif len(sheets) > 1:
            notes.append(f"left out: {sheet.name} has no columns of date and kind")
    if sheets and not tables:
        start = next((row for row in sheets[0].top if any(row)), [])
        raise PropwatchError(
            f"{name}: a maintenance list needs the headings date and kind, "
            f"but this starts with {listed(start, 6)}"
        )
    rejected = [row for rows in tables for row in sorted(rows.rejected, key=lambda row: row.line)]
    return MaintenanceRead(
        jobs=tuple(jobs[key] for key in sorted(jobs)),
        rows_read=sum(map(len, tables)),
        rows_rejected=sum(int(rows.refused.sum()) for rows in tables),
        rejected=tuple(rejected[: limits.REJECTED_ROWS_LISTED]),
        notes=(*notes, *(note for rows in tables for note in rows.notes)),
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


def _read_sheet(
    sheet: Sheet,
    heading_row: int,
    columns: dict[str, int],
    settings: FileSettings,
    register: Register,
) -> tuple[list[Maintenance], RowLog]:
    headings = sheet.top[heading_row]
    used = (columns["date"], columns["kind"])
    body = sheet.body(
        ColumnRequest(heading_row + 1, len(headings), used, (), columns.values(), used[:1])
    )
    dates, kinds = (text_of(body.cells[columns[role]]).fill_null("") for role in ("date", "kind"))
    pairs = zip(dates, kinds, strict=True)
    is_job = np.array([_is_job(date, kind) for date, kind in pairs], np.bool_)
    for damaged in body.damaged.values():
        is_job |= damaged & (dates == "").to_numpy()
    notes: list[str] = []
    if "vessel" in columns and not Glossary(register.profiles[0]).ignores(
        headings[columns["vessel"]]
    ):
        ships = (
            text_of(body.cells[columns["vessel"]]).forward_fill().alias(headings[columns["vessel"]])
        )
        is_job &= _own_jobs(sheet.name, ships, is_job, register, notes)
    if len(is_job):
        body, dates, kinds = body.take(is_job), dates.filter(is_job), kinds.filter(is_job)
    rows = RowLog(sheet.name, body.lines, sheet.counted_in)
    rows.notes += notes
    for reason, damaged in body.damaged.items():
        rows.refuse(damaged, reason)
    order = order_in_heading(headings[columns["date"]]) or settings.date_order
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
    return jobs, rows


def _own_jobs(
    name: str, ships: pl.Series, is_job: Mask, register: Register, notes: list[str]
) -> Mask:
    names = {
        plain_name(text): text
        for text in ships.filter(is_job).drop_nulls().unique(maintain_order=True)
    }
    hers: Mask = register.owners({"name": ships}, name) == 0
    if len(names) < 2:
        return is_job
    if not hers.any():
        raise PropwatchError(
            f"{name}: by {quoted(ships.name)}, several ships are named: {listed(names.values())}. "
            "Give the profile her name, imo, mmsi, call_sign or other_names as the list has it."
        )
    if others := [text for text in names.values() if register.find(text) != 0]:
        notes.append(f"other ships' jobs were left out: {listed(others)}")
    return hers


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
