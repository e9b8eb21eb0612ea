"""The steps from an opened table to readings, in order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from propwatch.readers.cells.timestamps import Timestamps
from propwatch.readers.diagnostics import RowLog, listed, printable, quoted
from propwatch.readers.headings.choice import choose
from propwatch.readers.headings.glossary import Glossary, of_shaft
from propwatch.readers.headings.layout import Layout
from propwatch.readers.headings.vocabulary import FUEL_OF_THE_SHIP
from propwatch.readers.headings.words import words_of
from propwatch.readers.records import counters, derive, flags, fuel, non_data_rows, timeline, wind
from propwatch.readers.records.checks import Checks
from propwatch.readers.records.hours import report_hours
from propwatch.readers.records.opening import Opened
from propwatch.readers.records.quantities import read_quantities
from propwatch.readers.records.table import Table
from propwatch.readers.records.unknown import account_for_unknown_columns
from propwatch.readers.results import ColumnRead, Kind
from propwatch_models.observations.shafts import shaft_profile
from propwatch_models.readings import COUNTERS, OF_SHAFT, Readings
from propwatch_models.units import Floats, Ints

_STEADY = {"rpm", "power_kw", "torque_knm", "fuel_me_t_per_day", "stw_kn", "sog_kn"}
_STEADY |= {"draught_m", "draught_fore_m", "draught_aft_m", *COUNTERS}


@dataclass(frozen=True)
class SheetRead:
    """Every data row of a sheet, in its own order. `rows.refused` marks those to leave out."""

    kind: Kind
    readings: Readings
    rows: RowLog
    columns: tuple[ColumnRead, ...]


def read_sheet(opened: Opened, kind: Kind | None, as_part: bool) -> SheetRead:
    table, stamps, layout = opened.table, opened.stamps, opened.layout
    glossary, profile = Glossary(table.profile), table.profile
    _refuse_damaged(table, len(layout.headings))
    _check_times(table, stamps)
    kind = timeline.decide_kind(table, stamps, kind or ("noon" if opened.is_form else None))
    table = replace(table, is_part=as_part and kind == "telemetry")
    time_s = timeline.utc_times(table, stamps, kind)

    figures, other_fuel = _figures(table, time_s, kind)
    columns = _describe(table, layout.headings)
    candidates = opened.candidates
    for shaft in sorted({column.meaning.shaft or 0 for column in candidates} - {0}):
        choice = choose(of_shaft(candidates, shaft), table.body, glossary, table.rows.name)
        own = replace(table, choice=choice, profile=profile and shaft_profile(profile))
        names, given = OF_SHAFT[shaft], _figures(own, time_s, kind)[0]
        figures |= {names[name]: column for name, column in given.items() if name in names}
        labels_of = [choice.label(q) for q in choice.columns if q not in ("hours", "quality")]
        table.note(f"shaft {shaft} is the one with {listed(labels_of)}")
        columns = tuple(
            replace(read, how=f"of shaft {shaft}; {read.how}".strip("; "))
            if read.column and not before.column
            else before
            for before, read in zip(columns, _describe(own, layout.headings), strict=True)
        )
    readings = Readings(time_s, figures)
    missed = account_for_unknown_columns(replace(opened, table=table), readings, kind)
    if kind == "noon":
        figures |= fuel.of_all_consumers(table, readings, other_fuel, missed)
    _note_assumptions(table, layout, glossary)
    return SheetRead(kind, Readings(time_s, figures), table.rows, columns)


def _figures(table: Table, time_s: Ints, kind: Kind) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """The canonical columns, and apart from them the fuel that is not the main engine's alone."""
    wind.pair_with_relative(table, kind)
    wind.drop_sectors(table, kind)
    derive.drop_unusable_columns(table, kind)
    quantities = read_quantities(table, kind)
    flags.apply_flags(table, quantities)
    checks = Checks(table, kind)
    checks.unreadable(quantities)
    derive.without_shared_amounts(table, quantities, time_s)
    if "hours" in quantities:
        quantities["hours"] = report_hours(table, quantities, time_s)
    derive.scale_daily_fuel(table, quantities)
    derive.zeros_as_blanks(table, quantities, kind)
    fuel.apply_grade_column(table, quantities, time_s)
    other_fuel = {name: quantities.pop(name) for name in FUEL_OF_THE_SHIP if name in quantities}
    kept = counters.to_keep(table, quantities, time_s)
    readings, origins = derive.derive(table, quantities, time_s, kind)
    if kept:  # their rates can show a wrong unit, but only the signal layer judges each row
        of_rates = Checks(table, kind, sets_aside=False)
        of_rates.for_this_ship(of_rates.impossible(readings, origins), origins)
        given = {name: values for name, values in quantities.items() if name not in kept}
        readings, origins = derive.derive(table, given, time_s, kind)
    readings = checks.impossible(readings, origins)
    checks.for_this_ship(readings, origins)
    return {**derive.signed_angles(readings).columns, **kept}, other_fuel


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
    for heading in layout.headings:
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
