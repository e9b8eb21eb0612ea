"""The steps from one sheet to readings, in order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from propwatch.errors import PropwatchError
from propwatch.readers.cells.dates import order_in_heading
from propwatch.readers.cells.numbers import to_floats
from propwatch.readers.cells.timestamps import Timestamps, read_timestamps
from propwatch.readers.diagnostics import RowLog, listed, printable, quoted
from propwatch.readers.formats.sheet import ColumnRequest, Sheet
from propwatch.readers.headings.choice import Glossary, choose, of_shaft
from propwatch.readers.headings.layout import Layout, find_layout
from propwatch.readers.headings.shafts import split_shaft
from propwatch.readers.headings.units import UNITS
from propwatch.readers.headings.vocabulary import terms_of
from propwatch.readers.headings.words import words_of
from propwatch.readers.records import counters, derive, flags, non_data_rows, ships, timeline
from propwatch.readers.records.checks import Checks
from propwatch.readers.records.quantities import median_size, read_quantities
from propwatch.readers.records.table import Table
from propwatch.readers.results import ColumnRead, Kind
from propwatch_models.observations.shafts import shaft_profile
from propwatch_models.profile import VesselProfile
from propwatch_models.profile.files import DateOrder
from propwatch_models.readings import COUNTERS, OF_SHAFT, Readings
from propwatch_models.units import Ints

_TWO_SHAFTS = "for a ship with two shafts, set [propeller] screws = 2"
_STEADY = {"rpm", "power_kw", "torque_knm", "fuel_me_t_per_day", "stw_kn", "sog_kn"}
_STEADY |= {"draught_m", "draught_fore_m", "draught_aft_m", *COUNTERS}


class NoTableError(PropwatchError):
    """The sheet lacks the columns that make a table of readings."""


class NoRpmError(NoTableError):
    """The sheet has times but no rpm, so it can only add to another."""


@dataclass(frozen=True)
class SheetRead:
    """Every data row of a sheet, in its own order. `rows.refused` marks those to leave out."""

    kind: Kind
    readings: Readings
    rows: RowLog
    columns: tuple[ColumnRead, ...]
    date_order: DateOrder | None


def read_sheet(
    sheet: Sheet,
    kind: Kind | None,
    profile: VesselProfile | None,
    date_order: DateOrder | None,
    as_part: bool = False,
    *,
    needs_rpm: bool = True,
) -> SheetRead:
    glossary = Glossary(profile)
    layout, table, labels = _open(sheet, glossary, profile, needs_rpm, kind)
    time_columns = table.choice.columns["time"]
    order = order_in_heading(time_columns[0].heading) or date_order
    stamps = read_timestamps([table.body.cells[c.index] for c in time_columns], order, sheet.name)
    table, stamps = _without_non_data_rows(table, stamps, layout, glossary)
    _refuse_damaged(table, len(layout.headings))
    _check_times(table, stamps)
    kind = timeline.decide_kind(table, stamps, kind)
    table = replace(table, is_part=as_part and kind == "telemetry")
    ships.check_named_ships(table, stamps.local_s)
    ships.check_unnamed_ships(table, stamps.local_s, labels)
    time_s = timeline.utc_times(table, stamps, kind)

    figures = dict(_figures(table, time_s, kind).columns)
    _note_assumptions(table, layout, glossary)
    columns = _describe(table, layout.headings)
    candidates = glossary.candidates(layout.headings)
    for shaft in sorted({column.meaning.shaft or 0 for column in candidates} - {0}):
        choice = choose(of_shaft(candidates, shaft), table.body, glossary, sheet.name)
        own = replace(table, choice=choice, profile=profile and shaft_profile(profile))
        names, given = OF_SHAFT[shaft], _figures(own, time_s, kind).columns
        figures |= {names[name]: column for name, column in given.items() if name in names}
        labels_of = [choice.label(q) for q in choice.columns if q not in ("hours", "quality")]
        table.note(f"shaft {shaft} is the one with {listed(labels_of)}")
        columns = tuple(
            replace(read, how=f"of shaft {shaft}; {read.how}".strip("; "))
            if read.column and not before.column
            else before
            for before, read in zip(columns, _describe(own, layout.headings), strict=True)
        )
    return SheetRead(kind, Readings(time_s, figures), table.rows, columns, stamps.order)


def _figures(table: Table, time_s: Ints, kind: Kind) -> Readings:
    derive.drop_unusable_columns(table, kind)
    quantities = read_quantities(table, kind)
    flags.apply_flags(table, quantities)
    checks = Checks(table, kind)
    checks.unreadable(quantities)
    derive.apply_heading_formats(table, quantities)
    derive.zeros_as_blanks(table, quantities, kind)
    if "hours" in quantities:
        quantities["hours"] = counters.hours_run(table, quantities["hours"], time_s)
    kept = counters.to_keep(table, quantities, time_s)
    readings, origins = derive.derive(table, quantities, time_s, kind)
    if kept:  # their rates can show a wrong unit, but only the signal layer judges each row
        of_rates = Checks(table, kind, sets_aside=False)
        of_rates.for_this_ship(of_rates.impossible(readings, origins), origins)
        given = {name: values for name, values in quantities.items() if name not in kept}
        readings, origins = derive.derive(table, given, time_s, kind)
    readings = checks.impossible(readings, origins)
    checks.for_this_ship(readings, origins)
    return Readings(time_s, {**derive.signed_angles(readings).columns, **kept})


def _open(
    sheet: Sheet,
    glossary: Glossary,
    profile: VesselProfile | None,
    needs_rpm: bool,
    kind: Kind | None,
) -> tuple[Layout, Table, dict[int, str]]:
    """Also gives the headings of the columns that may hold a ship's id under another name."""
    layout = find_layout(sheet.top, glossary.quantity_of)
    if layout is None:
        start = next((row for row in sheet.top if any(row)), [])
        raise NoTableError(
            f"{sheet.name}: no headings were recognised; it starts with {listed(start, 6)}. "
            "A table needs a row of headings with at least a date or time and rpm. If it has them "
            "in other words, name them under [columns] in the profile."
        )
    candidates = glossary.candidates(layout.headings)
    quantities = {column.meaning.quantity for column in candidates}
    if "time" not in quantities:
        raise NoTableError(_missing_column_message(sheet.name, "time", layout, glossary))
    used, first_rows = [column.index for column in candidates], sheet.top[layout.first_row :]
    unknown = [
        index
        for index, heading in enumerate(layout.headings)
        if heading and index not in used and not glossary.ignores(heading)
    ]
    if needs_rpm and quantities.isdisjoint({"rpm", "revolutions"}):
        stands_alone = kind == "telemetry" and not quantities.isdisjoint(UNITS)
        if not stands_alone or any(_may_be_rpm(first_rows, index, profile) for index in unknown):
            raise NoRpmError(_missing_column_message(sheet.name, "rpm", layout, glossary))
    labels = {index: layout.headings[index] for index in ships.label_columns(first_rows, unknown)}
    numeric = [column.index for column in candidates if column.meaning.quantity in UNITS]
    body = sheet.body(ColumnRequest(layout.first_row, len(layout.headings), used, numeric, labels))
    choice = choose(of_shaft(candidates, None), body, glossary, sheet.name)
    rows = RowLog(sheet.name, body.lines, sheet.counted_in)
    return layout, Table(rows, body, choice, profile, frozenset(numeric)), labels


def _may_be_rpm(rows: Sequence[Sequence[str]], index: int, profile: VesselProfile | None) -> bool:
    """Whether a column that was not understood holds figures that this shaft could give."""
    cells = pl.Series([row[index] for row in rows if index < len(row)], dtype=pl.String)
    figures = to_floats(cells.str.replace(",", ".")).to_numpy()
    if profile is None or not len(cells):
        return True
    size, engine = median_size(figures), profile.engine
    return bool((figures == 0).all()) or 0.25 * engine.rated_shaft_rpm < size < 1.3 * engine.mcr_rpm


def _missing_column_message(name: str, key: str, layout: Layout, glossary: Glossary) -> str:
    what = "date or time" if key == "time" else key
    fix = f'If one of them is the {what}, set [columns] {key} = "that heading"'
    if key == "rpm" and {s[0] for h in layout.headings if (s := split_shaft(h))} == {1, 2}:
        fix = f"{fix}; {_TWO_SHAFTS}"
    if key in glossary.mapped:
        fix = f"None is {listed(glossary.mapped[key])}: correct [columns] {key}"
    return (
        f"{name}: there is no {what} column, and nothing can be assessed without one. The "
        f"headings are {listed(filter(None, layout.headings), 40)}. {fix} in the profile."
    )


def _without_non_data_rows(
    table: Table, stamps: Timestamps, layout: Layout, glossary: Glossary
) -> tuple[Table, Timestamps]:
    untimed = np.isnan(stamps.local_s)
    if not untimed.any():
        return table, stamps
    non_data_rows.check_repeated_headings(table.body, untimed, layout, glossary, table.rows)
    used = [c.index for q, cs in table.choice.columns.items() if q != "vessel" for c in cs]
    used = [*used, *table.figures]
    kept = ~non_data_rows.find_non_data_rows(table.body, untimed, used, table.rows)
    body = table.body.take(kept)
    rows = RowLog(table.rows.name, body.lines, table.rows.counted_in)
    rows.notes = table.rows.notes
    return replace(table, rows=rows, body=body), stamps.take(kept)


def _refuse_damaged(table: Table, width: int) -> None:
    for reason, rows in table.body.damaged.items():
        table.rows.refuse(rows, reason)
    last_cells = table.body.unterminated_tail
    for quantity, columns in table.choice.columns.items():
        is_last = last_cells and any(column.index == width - 1 for column in columns)
        if is_last and non_data_rows.is_cut_off(last_cells, quantity in _STEADY):
            table.rows.refuse(
                table.rows.lines == table.rows.lines[-1],
                f"the file ends at {quoted(last_cells[-1])}, which looks cut off; "
                "if it is whole, end the line",
            )


def _check_times(table: Table, stamps: Timestamps) -> None:
    rows = table.rows
    if len(rows) >= 3 and np.isnan(stamps.local_s).all():
        raise rows.error(
            f"nothing under {table.choice.label('time')} can be read as a date, starting with "
            f"{table.cell('time', 0)}. Write dates as 2024-03-31 12:00, or name the right column "
            "or columns as time under [columns] in the profile."
        )


def _note_assumptions(table: Table, layout: Layout, glossary: Glossary) -> None:
    choice = table.choice
    if assumed := [quantity for quantity in choice.columns if quantity in choice.assumed_units]:
        units = ", ".join(f"{choice.label(q)} in {choice.units[q].name}" for q in assumed)
        table.note(f"units assumed, as the headings give none: {units}; set any other in [units]")
    for quantity, columns in choice.columns.items():
        named = glossary.mapped.get(quantity, ())
        if columns[0].is_mapped and len(columns) < len(named):
            table.note(f"of {listed(named)} under [columns], only {choice.label(quantity)} is here")
    for term, quantity in (("power", "power_kw"), ("torque", "torque_knm")):
        missed = [
            heading
            for heading in layout.headings
            if terms_of(heading) & {term, "other"} == {term} and not glossary.quantity_of(heading)
        ]
        if missed and choice.columns.keys().isdisjoint({"power_kw", "torque_knm", "energy_kwh"}):
            table.note(
                f"not understood: {listed(missed)}. If that is the shaft's {term}, "
                f"name it as {quantity} under [columns]."
            )
    for heading in layout.headings:
        if words_of(heading)[:2] == ("me", "2") and not glossary.two_shafts:
            table.note(f"only the first engine was read; {_TWO_SHAFTS}")
        if words_of(heading)[:2] == ("cleaning", "event"):
            table.note(f"{quoted(heading)} is not read; enter cleanings in the maintenance list")


def _describe(table: Table, headings: Sequence[str]) -> tuple[ColumnRead, ...]:
    quantities = {c.index: q for q, columns in table.choice.columns.items() for c in columns}
    return tuple(
        ColumnRead(
            printable(heading),
            quantities.get(index),
            "; ".join(filter(None, table.choice.remarks[index])),
        )
        for index, heading in enumerate(headings)
        if heading
    )
