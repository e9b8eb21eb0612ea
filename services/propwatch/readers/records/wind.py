"""Wind whose heading leaves open what it is: true or relative, degrees or sectors."""

from dataclasses import replace

import numpy as np

from propwatch.readers.diagnostics import as_toml
from propwatch.readers.formats.sheet import figures_of
from propwatch.readers.headings.glossary import Column
from propwatch.readers.records.table import Table
from propwatch.readers.results import Kind

_DIRECTIONS = ("wind_angle_deg", "rel_wind_angle_deg", "wind_direction_deg")
_RELATIVE = {
    **dict.fromkeys(("wind_speed_kn", "wind_bft"), ("rel_wind_speed_kn", "rel_wind_angle_deg")),
    **dict.fromkeys(
        ("wind_angle_deg", "wind_direction_deg"), ("rel_wind_angle_deg", "rel_wind_speed_kn")
    ),
}
"""What each would be if it were relative, and the column that would show it."""
_SECTORS, _MOST_SECTORS = 8, 16
_ROWS_TO_SHOW_SECTORS = {"noon": 5, "telemetry": 600}


def pair_with_relative(table: Table, kind: Kind) -> None:
    """A logger has one anemometer, so if its speed or its direction is relative, both are.

    A report often gives the true speed with a relative direction, so there it stays true.
    """
    chosen = table.choice.columns
    for plain, (relative, other) in _RELATIVE.items():
        if plain not in chosen or relative in chosen or not _is_open(table, chosen[plain][0]):
            continue
        column, label = chosen[plain][0], table.choice.label(plain)
        heading = as_toml([column.heading])
        if kind == "telemetry" and other in chosen:
            del chosen[plain]
            chosen[relative] = [replace(column, meaning=replace(column.meaning, quantity=relative))]
            table.note(
                f"{label} was taken as relative, like {table.choice.label(other)}; "
                f"if it is true, set [columns] {plain} = {heading}"
            )
        elif plain == "wind_speed_kn" and (kind == "telemetry" or other in chosen):
            table.note(
                f"{label} was taken as the true wind; if it is as felt on board, "
                f"set [columns] {relative} = {heading}"
            )


def _is_open(table: Table, column: Column) -> bool:
    meaning = column.meaning
    is_named = column.is_mapped or column.heading.strip().lower() == meaning.quantity
    is_set = is_named or (table.profile and meaning.quantity in table.profile.units)
    is_force = meaning.quantity == "wind_bft" and meaning.unit
    return not (is_set or is_force or meaning.terms & {"true", "force"})


def drop_sectors(table: Table, kind: Kind) -> None:
    """Directions that are all small whole numbers are sectors, and each company numbers its own."""
    for quantity in _DIRECTIONS:
        columns = table.choice.columns.get(quantity)
        if (
            not columns
            or columns[0].meaning.unit
            or (table.profile and quantity in table.profile.units)
        ):
            continue
        given = figures_of(table.body.cells[columns[0].index])
        given = given[~np.isnan(given)]
        enough = len(given) >= _ROWS_TO_SHOW_SECTORS[kind]
        most = _MOST_SECTORS if enough else _SECTORS if kind == "noon" else 0
        if 0 < given.max(initial=0) <= most and given.min() >= 0 and not (given % 1).any():
            table.note(
                f"{table.choice.label(quantity)} was left out: it looks like sectors 1 to "
                f"{max(_SECTORS, given.max()):g}, whose numbering is not given. For eight, "
                f'clockwise from 1 for the bow, set [units] {quantity} = "eighths_from_1"; '
                'if they are degrees, "deg"'
            )
            table.choice.drop(quantity, "sectors, whose numbering is not given")
