"""The steps from one sheet to readings, in order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from propwatch.errors import PropwatchError
from propwatch.readers.cells.dates import order_in_heading
from propwatch.readers.cells.timestamps import Timestamps, distinct, read_timestamps
from propwatch.readers.diagnostics import RowLog, listed, printable, quoted
from propwatch.readers.formats.sheet import ColumnRequest, Sheet, text_of
from propwatch.readers.headings.choice import Glossary, choose
from propwatch.readers.headings.layout import Layout, find_layout
from propwatch.readers.headings.units import UNITS
from propwatch.readers.headings.vocabulary import terms_of
from propwatch.readers.headings.words import words_of
from propwatch.readers.records import counters, derive, non_data_rows, timeline
from propwatch.readers.records.checks import Checks
from propwatch.readers.records.quantities import read_quantities
from propwatch.readers.records.table import Table
from propwatch.readers.results import ColumnRead, Kind
from propwatch_models.profile import VesselProfile
from propwatch_models.profile.files import DateOrder
from propwatch_models.readings import Readings
from propwatch_models.units import Ints

_STEADY = {"rpm", "power_kw", "torque_knm", "fuel_me_t_per_day", "stw_kn", "sog_kn"}
_STEADY |= {"draught_m", "draught_fore_m", "draught_aft_m", *counters.COUNTERS}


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
    *,
    needs_rpm: bool = True,
) -> SheetRead:
    glossary = Glossary(profile)
    layout, table = _open(sheet, glossary, profile, needs_rpm)
    time_columns = table.choice.columns["time"]
    order = order_in_heading(time_columns[0].heading) or date_order
    stamps = read_timestamps([table.body.cells[c.index] for c in time_columns], order, sheet.name)
    table, stamps = _without_non_data_rows(table, stamps, layout, glossary)
    _refuse_damaged(table, len(layout.headings))
    _check_times(table, stamps)
    kind = timeline.decide_kind(table, stamps, kind)
    time_s = timeline.utc_times(table, stamps, kind)
    _check_one_ship(table, time_s)

    derive.drop_unusable_columns(table, kind)
    quantities = read_quantities(table, kind)
    checks = Checks(table, kind)
    checks.unreadable(quantities)
    derive.apply_heading_formats(table, quantities)
    derive.zeros_as_blanks(table, quantities, kind)
    if "hours" in quantities:
        quantities["hours"] = counters.hours_run(table, quantities["hours"], time_s)
    readings, origins = derive.derive(table, quantities, time_s, kind)
    readings = checks.impossible(readings, origins)
    checks.for_this_ship(readings, origins)
    _note_assumptions(table, layout, glossary)
    columns = _describe(table, layout.headings)
    return SheetRead(kind, derive.signed_angles(readings), table.rows, columns, stamps.order)


def _open(
    sheet: Sheet, glossary: Glossary, profile: VesselProfile | None, needs_rpm: bool
) -> tuple[Layout, Table]:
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
    if needs_rpm and quantities.isdisjoint({"rpm", "revolutions"}):
        raise NoRpmError(_missing_column_message(sheet.name, "rpm", layout, glossary))
    used = [column.index for column in candidates]
    numeric = [column.index for column in candidates if column.meaning.quantity in UNITS]
    body = sheet.body(ColumnRequest(layout.first_row, len(layout.headings), used, numeric))
    choice = choose(candidates, body, glossary, sheet.name)
    return layout, Table(RowLog(sheet.name, body.lines, sheet.counted_in), body, choice, profile)


def _missing_column_message(name: str, key: str, layout: Layout, glossary: Glossary) -> str:
    what = "date or time" if key == "time" else key
    fix = f'If one of them is the {what}, set [columns] {key} = "that heading"'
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


def _check_one_ship(table: Table, time_s: Ints) -> None:
    if "vessel" not in table.choice.columns:
        return
    rows = table.rows
    names, of_row = distinct(text_of(table.body.cells[table.choice.columns["vessel"][0].index]))
    ships = {
        tuple(word for word in words_of(name) if word not in ("m", "v", "t", "mv", "mt")): name
        for number, name in enumerate(names[:50])
        if name and ((of_row == number) & ~rows.refused).sum() >= max(2, len(rows) / 50)
    }
    if len(ships) > 1:
        first, second = (
            time_s[(of_row == names.index(n)) & ~rows.refused] for n in [*ships.values()][:2]
        )
        text = f"{table.choice.label('vessel')} names several ships: {listed(ships.values())}"
        if max(first.min(), second.min()) < min(first.max(), second.max()):
            raise rows.error(
                f"{text}. Give each ship a file of its own; if they are one ship, list the "
                "heading in [files] ignore."
            )
        table.note(f"{text}; they were taken as one ship, renamed")
    table.choice.drop("vessel", "")


def _note_assumptions(table: Table, layout: Layout, glossary: Glossary) -> None:
    choice = table.choice
    if assumed := [quantity for quantity in choice.columns if quantity in choice.assumed_units]:
        units = ", ".join(f"{choice.label(q)} in {choice.units[q].name}" for q in assumed)
        table.note(f"units assumed, as the headings give none: {units}; set any other in [units]")
    for quantity, columns in choice.columns.items():
        named = glossary.mapped.get(quantity, ())
        if columns[0].is_mapped and len(columns) < len(named):
            table.note(f"of {listed(named)} under [columns], only {choice.label(quantity)} is here")
    if any("lng" in c.meaning.terms for columns in choice.columns.values() for c in columns):
        table.note("LNG was added to the other fuels by mass, whatever its calorific value")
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
        if words_of(heading)[:2] in (("me", "2"), ("cleaning", "event")):
            is_engine = words_of(heading)[0] == "me"
            table.note(
                "only the first engine was read; give each shaft line a vessel folder of its own"
                if is_engine
                else f"{quoted(heading)} is not read; enter cleanings in the maintenance list"
            )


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
