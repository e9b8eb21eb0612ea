"""A column that was not understood stops the file if it could change the answer."""

from collections.abc import Sequence

import numpy as np

from propwatch.errors import PropwatchError
from propwatch.readers.diagnostics import as_toml, listed, quoted
from propwatch.readers.formats.sheet import figures_of, text_of
from propwatch.readers.headings.shafts import split_shaft
from propwatch.readers.headings.vocabulary import (
    BESIDE_THE_POINT,
    CONSUMERS,
    FUEL_AMOUNTS,
    parse_heading,
)
from propwatch.readers.records.opening import TWO_SHAFTS, Opened
from propwatch.readers.records.resemblance import Understood, Unknown, as_zone
from propwatch.readers.records.table import Table
from propwatch.readers.records.timeline import is_unzoned
from propwatch.readers.results import Kind
from propwatch_models.readings import OF_SHAFT, Readings
from propwatch_models.units import Ints

_MOST_ROWS, _MOST_TEXTS = 5000, 200
_LEADING_NUMBER = r"^([-+]?[0-9]+(?:[.,][0-9]+)?)(?:\s*[^0-9\s:/-].{0,12})?$"
_WHAT = {
    "power_kw": "the shaft's power",
    "torque_knm": "the shaft's torque",
    "fuel_me_t": "main-engine fuel",
    "fuel_me_t_per_day": "the main engine's fuel rate",
    "hours": "the hours under way",
    "utc_offset": "each row's time zone",
}


def account_for_unknown_columns(opened: Opened, readings: Readings, kind: Kind) -> list[str]:
    """Raises PropwatchError if one matters. Gives those that may be another consumer's fuel."""
    table = opened.table
    indexes = [index for index in opened.unknown if index in table.body.cells]
    passed_over = _fuel_passed_over(opened)
    if not (indexes or passed_over):
        return []
    rows = np.flatnonzero(~table.rows.refused)
    rows = rows[:: max(1, len(rows) // _MOST_ROWS)]
    rest = Understood(table, readings.take(rows), kind)
    unknown = [_looked_at(table, index, rows) for index in indexes]
    in_point = [column for column in unknown if not column.terms & BESIDE_THE_POINT]
    if is_unzoned(table, opened.stamps):
        _refuse_any(table, {column.heading: as_zone(column) for column in in_point})
    with_figures = [column for column in in_point if np.nan_to_num(column.figures).any()]
    for column in with_figures:
        _refuse_a_second_engine(rest, column)
    for test in (rest.as_power, rest.as_fuel, rest.as_hours):
        _refuse_any(table, {column.heading: test(column) for column in with_figures})
    anyones = (_looked_at(table, index, rows) for index in passed_over)
    _refuse_any(table, {c.heading: rest.filling_the_gaps("fuel_me_t", c.figures) for c in anyones})
    return [c.heading for c in unknown if c.is_headed_as_fuel(CONSUMERS) and (c.figures > 0).any()]


def _fuel_passed_over(opened: Opened) -> list[int]:
    """Such as 'MGO cons' beside 'ME HFO', which may be any consumer's."""
    chosen = opened.table.choice.columns.get("fuel_me_t", [])
    if not chosen or chosen[0].is_mapped:
        return []
    return [
        column.index
        for column in opened.candidates
        if column.meaning.quantity == "fuel_me_t"
        and column.meaning.assumed
        and column not in chosen
    ]


def _looked_at(table: Table, index: int, rows: Ints) -> Unknown:
    cells = text_of(table.body.cells[index].gather(rows))
    without_thousands = cells.str.replace(r"^([0-9]{1,3})[, ]([0-9]{3})\b", "${1}${2}")
    figures = figures_of(without_thousands.str.extract(_LEADING_NUMBER))
    return Unknown(
        table.headings[index], figures, cells.drop_nulls().head(_MOST_TEXTS).to_list(), index
    )


def _refuse_any(table: Table, quantities: dict[str, str | None]) -> None:
    """`quantities` are what each heading may be."""
    if quantity := next(filter(None, quantities.values()), None):
        headings = [heading for heading, its in quantities.items() if its == quantity]
        named = (
            _with_its_like(table, quantity, headings) if quantity in FUEL_AMOUNTS else headings[:1]
        )
        raise table.rows.error(
            f"{listed(headings)} was not read, and may be {_WHAT[quantity]}, which would "
            "change the answer. If it is, add this line under [columns] in the profile: "
            f"{quantity} = {as_toml(named)}. If not, add this under [files]: "
            f"ignore = [{as_toml(headings).strip('[]')}]."
        )


def _with_its_like(table: Table, quantity: str, headings: Sequence[str]) -> list[str]:
    return [*(column.heading for column in table.choice.columns.get(quantity, ())), *headings]


def _refuse_a_second_engine(rest: Understood, column: Unknown) -> None:
    """Only one of two engines or shafts would be read."""
    table, split = rest.table, split_shaft(column.heading)
    shafts = [shaft for shaft, names in OF_SHAFT.items() if names["rpm"] in rest.readings.columns]
    if len(shafts) == 1 and "rpm" in column.terms:
        raise _one_of_two(table, column, "List each shaft's heading under [columns], port first")
    meaning = split and split[0] == 2 and parse_heading(split[1])
    if not meaning or meaning.quantity not in OF_SHAFT[2].keys() & table.choice.columns:
        return
    quantity, first = meaning.quantity, table.choice.columns[meaning.quantity][0]
    is_unneeded = quantity in FUEL_AMOUNTS and rest.kind == "telemetry" and rest.is_metered
    is_same = quantity == "rpm" and np.allclose(column.figures, rest.readings["rpm"], 0.02, 0, True)
    if split_shaft(first.heading) and not (first.is_mapped or is_unneeded or is_same):
        named = (
            [first.heading]
            if quantity == "rpm"
            else _with_its_like(table, quantity, [column.heading])
        )
        fix = f"For two engines on one shaft, set [columns] {quantity} = {as_toml(named)}"
        raise _one_of_two(table, column, f"{fix}; {TWO_SHAFTS}")


def _one_of_two(table: Table, column: Unknown, fix: str) -> PropwatchError:
    return table.rows.error(
        f"{quoted(column.heading)} seems to be of a second engine or shaft, and only one would be "
        f"read. {fix} in the profile."
    )
