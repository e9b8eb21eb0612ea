"""A file of conditions to predict for. Unlike a ship's records, it keeps every row, in order."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from propwatch.errors import PropwatchError
from propwatch.readers import limits
from propwatch.readers.cells.dates import order_in_heading
from propwatch.readers.cells.timestamps import read_timestamps
from propwatch.readers.diagnostics import RowLog, listed
from propwatch.readers.exported import refuse_exported
from propwatch.readers.formats.sheet import ColumnRequest, Sheet, text_of
from propwatch.readers.formats.sniff import open_sheets
from propwatch.readers.headings.choice import choose
from propwatch.readers.headings.glossary import Glossary
from propwatch.readers.headings.layout import find_layout
from propwatch.readers.records import derive
from propwatch.readers.records.quantities import read_quantities
from propwatch.readers.records.table import Table
from propwatch_models.engine.plausibility import Impossible, out_of_range
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import EARLIEST_TIME_S, LATEST_TIME_S, Readings
from propwatch_models.units import Floats, Ints

_SETTINGS = {"rpm", "stw_kn", "sog_kn", "distance_nm", "water_distance_nm"}
_CONDITIONS = ("time", "year", "month", "hours", "draught", "wind", "rel_wind", "wave", "heading")
"""How the names of the other quantities that are used begin."""


@dataclass(frozen=True)
class ConditionsRead:
    headings: tuple[str, ...]
    cells: tuple[pl.Series, ...]
    """The file's own text, a column for each heading."""
    readings: Readings
    problems: Mapping[int, list[str]]
    """By row: what could not be read, and so is left out of `readings`."""
    notes: tuple[str, ...]


def read_conditions(path: Path, profile: VesselProfile, today_s: int) -> ConditionsRead:
    """From the first sheet that gives a speed or an rpm. A row with no time is for `today_s`."""
    notes: list[str] = []
    glossary, name = Glossary(profile), str(path)
    sheets = open_sheets(path, name, limits.FILE_BYTES, profile.files, notes, [])
    refuse_exported(sheets, name)
    opened = next(filter(None, (_open(sheet, glossary, profile) for sheet in sheets)), None)
    if opened is None:
        start = next((row for sheet in sheets for row in sheet.top if any(row)), [])
        raise PropwatchError(
            f"{name}: there is no speed or rpm column. Give it headings such as time, stw_kn, "
            f"draught_m and wind_bft. It starts with {listed(start, 8) or 'nothing'}."
        )
    headings, table = opened
    problems: dict[int, list[str]] = defaultdict(list)
    with np.errstate(all="ignore"):
        readings = _read_rows(table, _times_s(table, today_s, problems), problems)
    cells = tuple(text_of(table.body.cells[index]) for index in range(len(headings)))
    return ConditionsRead(headings, cells, readings, dict(problems), (*notes, *table.rows.notes))


def _open(
    sheet: Sheet, glossary: Glossary, profile: VesselProfile
) -> tuple[tuple[str, ...], Table] | None:
    layout = find_layout(sheet.top, glossary.quantity_of)
    columns = [
        column
        for column in glossary.candidates(layout.headings if layout else ())
        if column.meaning.quantity.startswith((*_SETTINGS, *_CONDITIONS))
    ]
    if layout is None or _SETTINGS.isdisjoint(column.meaning.quantity for column in columns):
        return None
    width, used = len(layout.headings), [column.index for column in columns]
    body = sheet.body(ColumnRequest(layout.first_row, width, used, remarks=range(width)))
    filled = np.any([text_of(cells).is_not_null() for cells in body.cells.values()], axis=0)
    if not filled.any():
        raise PropwatchError(f"{sheet.name}: there are no rows below the headings")
    body = body.take(np.cumsum(filled[::-1])[::-1] > 0)  # blank lines at the end are not rows
    rows = RowLog(sheet.name, body.lines, sheet.counted_in)
    return layout.headings, Table(rows, body, choose(columns, body, glossary, sheet.name), profile)


def _times_s(table: Table, today_s: int, problems: dict[int, list[str]]) -> Ints:
    columns = table.choice.columns.get("time")
    if not columns:
        return np.full(len(table.rows), today_s)
    order = order_in_heading(columns[0].heading) or table.settings.date_order
    stamps = read_timestamps([table.body.cells[c.index] for c in columns], order, table.rows.name)
    # An hour hardly moves a prediction, so zones are ignored.
    known = (stamps.local_s > EARLIEST_TIME_S) & (stamps.local_s < LATEST_TIME_S)
    for row in np.flatnonzero(~known).tolist():
        if (cell := table.cell("time", row)) != "''":
            problems[row].append(f"{cell} is not a date, so that of the newest data was used.")
    return np.where(known, stamps.local_s, today_s).astype(np.int64)


def _read_rows(table: Table, time_s: Ints, problems: dict[int, list[str]]) -> Readings:
    derive.drop_unusable_columns(table, "noon")
    quantities = read_quantities(table, "noon")
    for reason, damaged in table.body.damaged.items():
        quantities = {name: np.where(damaged, np.nan, x) for name, x in quantities.items()}
        for row in np.flatnonzero(damaged).tolist():
            problems[row].append(f"{reason[0].upper()}{reason[1:]}.")

    def without(fault: Impossible, values: Floats, origin: str) -> Floats:
        label = table.choice.label(origin)
        for row in np.flatnonzero(fault.rows).tolist():
            problems[row].append(f"{label} {table.cell(origin, row)} {fault.reason}; not used.")
        return np.where(fault.rows, np.nan, values)

    for name, values in quantities.items():
        quantities[name] = without(
            Impossible(np.isinf(values), name, "is not a number"), values, name
        )
    readings, origins = derive.derive(table, quantities, time_s, "noon")
    columns = dict(readings.columns)
    for fault in out_of_range(readings):
        name = fault.column
        columns[name] = without(fault, columns[name], origins.get(name, name))
    return Readings(time_s, columns)
