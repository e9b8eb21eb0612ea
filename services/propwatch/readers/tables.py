"""Noon reports and logger files."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from propwatch.errors import PropwatchError
from propwatch.readers import limits
from propwatch.readers.cells.dates import DateOrderError
from propwatch.readers.formats.sheet import Sheet
from propwatch.readers.formats.sniff import open_sheets
from propwatch.readers.formats.tags import tags_as_columns
from propwatch.readers.headings.choice import Glossary
from propwatch.readers.records.merge import join, merge, refuse_conflicting_sheets
from propwatch.readers.records.sheet_reader import NoRpmError, NoTableError, SheetRead, read_sheet
from propwatch.readers.results import Kind, TableRead
from propwatch_models.profile import VesselProfile
from propwatch_models.profile.files import FileSettings
from propwatch_models.readings import COUNTERS, OF_SHAFT, Readings

_IN_THE_FUTURE = "the time is in the future: check the date, and the ship's clock"

_POWER_SOURCES = ("power_kw", "torque_knm", "fuel_me_t", "fuel_me_t_per_day")


def read_table(
    source: Path | bytes,
    *,
    name: str,
    kind: Kind | None = None,
    profile: VesselProfile | None = None,
    latest_s: int | None = None,
    as_part: bool = False,
) -> TableRead:
    """Read noon reports or telemetry from a file or its content, in any supported format.

    `name` is for messages. Without `kind`, the spacing of the rows decides it. A bad row is set
    aside; a file that cannot be read, or could be misread, raises PropwatchError. Rows
    after `latest_s` are set aside as being in the future.

    With `as_part`, a logger's rows are read as a part of a longer log, to be sent as an event. Its
    counters are then given as they stand, since their rates depend on the rows before and after.
    """
    notes: list[str] = []
    settings = profile.files if profile else FileSettings()
    channels = [heading for named in Glossary(profile).mapped.values() for heading in named]
    sheets = open_sheets(source, name, limits.FILE_BYTES, settings, notes, channels)
    sheets = [tags_as_columns(sheet, Glossary(profile)) for sheet in sheets]
    with np.errstate(all="ignore"):  # a file's figures may be anything, and the checks catch them
        parts, others = _read_sheets(sheets, kind, profile, as_part)
        refuse_conflicting_sheets(parts, name)
        if latest_s is not None:
            for part in parts:
                part.rows.refuse(part.readings.time_s > latest_s, _IN_THE_FUTURE)
        readings = merge(parts)
        for sheet in others:
            readings = _add_columns(readings, sheet, parts, profile, notes, as_part)
    rejected = [row for part in parts for row in sorted(part.rows.rejected, key=lambda r: r.line)]
    notes += [*_notes_of(parts, name), *_missing_power_note(readings)]
    return TableRead(
        kind=parts[0].kind if parts else kind or "telemetry",
        readings=readings,
        rows_read=sum(len(part.rows) for part in parts),
        rows_rejected=sum(int(part.rows.refused.sum()) for part in parts),
        rejected=tuple(rejected[: limits.REJECTED_ROWS_LISTED]),
        notes=tuple(dict.fromkeys(notes)),
        columns=tuple(dict.fromkeys(column for part in parts for column in part.columns)),
    )


def _read_sheets(
    sheets: Sequence[Sheet], kind: Kind | None, profile: VesselProfile | None, as_part: bool
) -> tuple[list[SheetRead], list[Sheet]]:
    """The sheets that hold times and rpm, as read, and the others.

    A sheet with only the first days of a month takes the order of its dates from the rest.
    """
    order = profile.files.date_order if profile else None
    parts: dict[int, SheetRead] = {}
    undecided, lacking = [], {}
    for number, sheet in enumerate(sheets):
        try:
            parts[number] = read_sheet(sheet, kind, profile, order, as_part)
        except DateOrderError:
            undecided.append(number)
        except NoTableError as error:
            lacking[number] = error
        else:
            kind = parts[number].kind if len(parts[number].rows) > 1 else kind
            order = order or parts[number].date_order
    for number in undecided:
        parts[number] = read_sheet(sheets[number], kind, profile, order, as_part)
    if lacking and not parts:
        raise max(lacking.values(), key=lambda error: isinstance(error, NoRpmError))
    return [parts[number] for number in sorted(parts)], [sheets[number] for number in lacking]


def _add_columns(
    readings: Readings,
    sheet: Sheet,
    parts: list[SheetRead],
    profile: VesselProfile | None,
    notes: list[str],
    as_part: bool,
) -> Readings:
    """Join a sheet without rpm to the others, and to `parts`, or say why it is left out."""
    why = f"{sheet.name}: it has no rpm, and adds no column for the other sheets' times"
    try:
        part = read_sheet(
            sheet, parts[0].kind, profile, parts[0].date_order, as_part, needs_rpm=False
        )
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
