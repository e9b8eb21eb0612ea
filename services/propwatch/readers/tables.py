"""Noon reports and logger files."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from propwatch.errors import PropwatchError
from propwatch.readers import limits
from propwatch.readers.cells.dates import DateOrderError
from propwatch.readers.diagnostics import IN_THE_FUTURE
from propwatch.readers.exported import load_exported, read_exported_table, refuse_exported
from propwatch.readers.formats.sheet import Sheet
from propwatch.readers.formats.sniff import open_sheets
from propwatch.readers.headings.glossary import Glossary
from propwatch.readers.records.merge import join, merge, refuse_conflicting_sheets
from propwatch.readers.records.opening import (
    NoRpmError,
    NoTableError,
    Opened,
    date_order_of,
    open_table,
)
from propwatch.readers.records.sheet_reader import SheetRead, read_sheet
from propwatch.readers.results import Kind, TableRead
from propwatch.readers.shapes.tidy import tidy
from propwatch.readers.ships.own_rows import keep_own_rows
from propwatch_models.profile import VesselProfile
from propwatch_models.profile.files import DateOrder, FileSettings
from propwatch_models.readings import COUNTERS, OF_SHAFT, Readings

_POWER_SOURCES = ("power_kw", "torque_knm", "fuel_me_t", "fuel_me_t_per_day")


@dataclass(frozen=True)
class Request:
    """As the arguments of `read_table`."""

    name: str
    kind: Kind | None
    profile: VesselProfile | None
    vessel: str | None = None
    latest_s: int | None = None
    as_part: bool = False
    date_order: DateOrder | None = None
    """As other rows of the same file show it."""


def read_table(
    source: Path | bytes,
    *,
    name: str,
    kind: Kind | None = None,
    profile: VesselProfile | None = None,
    latest_s: int | None = None,
    as_part: bool = False,
    vessel: str | None = None,
) -> TableRead:
    """Read noon reports or telemetry from a file or its content, in any supported format.

    `name` is for messages. Without `kind`, the spacing of the rows decides it. A bad row is set
    aside; a file that cannot be read, or could be misread, raises PropwatchError. Rows
    after `latest_s` are set aside as being in the future. If the file holds several ships, the
    rows that are read are those that name `vessel`, the ship's id, or what her profile calls her.

    With `as_part`, a logger's rows are read as a part of a longer log, to be sent as an event. Its
    counters are then given as they stand, since their rates depend on the rows before and after.
    A file that `propwatch export` wrote is read as it stands, its counters too.
    """
    notes: list[str] = []
    if exported := load_exported(source, name, limits.FILE_BYTES):
        return read_exported_table(exported, name, kind, latest_s)
    sheets = tidy_sheets(source, name, profile, notes)
    return read_sheets(sheets, Request(name, kind, profile, vessel, latest_s, as_part), notes)


def tidy_sheets(
    source: Path | bytes, name: str, profile: VesselProfile | None, notes: list[str]
) -> list[Sheet]:
    settings, glossary = profile.files if profile else FileSettings(), Glossary(profile)
    channels = [heading for named in glossary.mapped.values() for heading in named]
    sheets = open_sheets(source, name, limits.FILE_BYTES, settings, notes, channels)
    refuse_exported(sheets, name)
    return tidy(sheets, name, glossary, notes)


@np.errstate(all="ignore")  # a file's figures may be anything, and the checks catch them
def read_sheets(sheets: Sequence[Sheet], request: Request, notes: list[str]) -> TableRead:
    name, kind = request.name, request.kind
    tables, others = open_tables(sheets, request)
    order = date_order_of(tables) or request.date_order
    ship_name = None
    if tables:
        tables, ship_name = keep_own_rows(tables, name, request.vessel, request.profile)
    parts = []
    for opened in tables:
        parts.append(read_sheet(opened, kind, request.as_part))
        kind = parts[-1].kind if len(parts[-1].rows) > 1 or opened.is_form else kind
    refuse_conflicting_sheets(parts, name)
    if request.latest_s is not None:
        for part in parts:
            part.rows.refuse(part.readings.time_s > request.latest_s, IN_THE_FUTURE)
    readings = merge(parts)
    for sheet in others:
        beside = replace(request, kind=parts[0].kind, date_order=order)
        readings = _add_columns(readings, sheet, parts, beside, notes)
    rejected = [row for part in parts for row in sorted(part.rows.rejected, key=lambda r: r.line)]
    return TableRead(
        kind=parts[0].kind if parts else kind or "telemetry",
        readings=readings,
        rows_read=sum(len(part.rows) for part in parts),
        rows_rejected=sum(int(part.rows.refused.sum()) for part in parts),
        rejected=tuple(rejected[: limits.REJECTED_ROWS_LISTED]),
        notes=tuple(
            dict.fromkeys([*notes, *_notes_of(parts, name), *_missing_power_note(readings)])
        ),
        columns=tuple(dict.fromkeys(column for part in parts for column in part.columns)),
        ship_name=ship_name,
    )


def open_tables(
    sheets: Sequence[Sheet], request: Request, *, every_column: bool = False
) -> tuple[list[Opened], list[Sheet]]:
    """The sheets that hold times and rpm, opened, and the others.

    A sheet with only the first days of a month takes the order of its dates from the rest.
    """
    profile = request.profile
    order = (profile.files.date_order if profile else None) or request.date_order
    tables: dict[int, Opened] = {}
    undecided, lacking = [], {}
    for number, sheet in enumerate(sheets):
        try:
            tables[number] = open_table(
                sheet, request.kind, profile, order, every_column=every_column
            )
        except DateOrderError:
            undecided.append(number)
        except NoTableError as error:
            lacking[number] = error
        else:
            order = order or tables[number].stamps.order
    for number in undecided:
        tables[number] = open_table(
            sheets[number], request.kind, profile, order, every_column=every_column
        )
    if lacking and not tables:
        raise max(lacking.values(), key=lambda error: isinstance(error, NoRpmError))
    return [tables[number] for number in sorted(tables)], [sheets[number] for number in lacking]


def _add_columns(
    readings: Readings, sheet: Sheet, parts: list[SheetRead], request: Request, notes: list[str]
) -> Readings:
    """Join a sheet without rpm to the others, and to `parts`, or say why it is left out."""
    why = f"{sheet.name}: it is no table of rpm, and adds no column for the others' times"
    try:
        opened = open_table(
            sheet, request.kind, request.profile, request.date_order, needs_rpm=False
        )
        [own], _ = keep_own_rows([opened], sheet.name, request.vessel, request.profile)
        part = read_sheet(own, request.kind, request.as_part)
    except NoTableError:
        pass
    except PropwatchError as error:
        why = str(error)
    else:
        if joined := join(readings, part):
            part.rows.notes.append("its columns were joined to the other sheets' by time")
            parts.append(part)
            return joined
    notes.append(f"left out: {why}")
    return readings


def _notes_of(parts: Sequence[SheetRead], name: str) -> list[str]:
    """A note names its sheet unless it holds for all of them."""
    return [
        note
        if all(note in other.rows.notes for other in parts)
        else f"{part.rows.name.removeprefix(f'{name}, ')}: {note}"
        for part in parts
        for note in part.rows.notes
    ]


def _gives(readings: Readings, channels: Sequence[str]) -> bool:
    channels = [*channels, *(name for name, (rate, _) in COUNTERS.items() if rate in channels)]
    of_shafts = (names[channel] for names in OF_SHAFT.values() for channel in channels)
    return any(map(readings.has, (*channels, *of_shafts)))


def _missing_power_note(readings: Readings) -> list[str]:
    if len(readings) and not _gives(readings, ["rpm"]):
        return [
            "the file gives no rpm, so it counts only beside another that does; "
            "if it has a column of rpm, name it under [columns]"
        ]
    if not len(readings) or _gives(readings, _POWER_SOURCES):
        return []
    return [
        "the file gives no power, torque or main-engine fuel, so no margin can be worked out; "
        "if it has one of them, name it under [columns]"
    ]
