"""Several ships' rows in one file are never taken as one ship's."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np

from propwatch.readers.cells.numbers import to_floats
from propwatch.readers.cells.timestamps import distinct
from propwatch.readers.diagnostics import listed, quoted
from propwatch.readers.formats.sheet import text_of
from propwatch.readers.headings.words import words_of
from propwatch.readers.records.table import Table
from propwatch_models.units import Floats

_MOST_SHIPS = 50
_MOST_LABEL_COLUMNS = 10
_FIX = "Give each ship a file of its own; if they are one ship, list the heading in [files] ignore."


def label_columns(first_rows: Sequence[Sequence[str]], unknown: Collection[int]) -> list[int]:
    """Of the columns that were not understood, those that hold a few names or whole numbers."""
    found = []
    for index in unknown:
        cells = [row[index].strip() for row in first_rows if index < len(row)]
        are_labels = all(cell and not re.fullmatch(r"-?\d*[.,]\d+", cell) for cell in cells)
        if are_labels and 0 < 3 * len(set(cells)) <= len(cells):
            found.append(index)
    return found[:_MOST_LABEL_COLUMNS]


def check_named_ships(table: Table, time_s: Floats) -> None:
    """Ships that follow one another in time are one ship, renamed."""
    if "vessel" not in table.choice.columns:
        return
    rows = table.rows
    names, of_row = distinct(text_of(table.body.cells[table.choice.columns["vessel"][0].index]))
    ships = {
        tuple(word for word in words_of(name) if word not in ("m", "v", "t", "mv", "mt")): name
        for number, name in enumerate(names[:_MOST_SHIPS])
        if name and ((of_row == number) & ~rows.refused).sum() >= max(2, len(rows) / 50)
    }
    if len(ships) > 1:
        times_s = [time_s[(of_row == names.index(n)) & ~rows.refused] for n in ships.values()]
        spans = sorted((np.fmin.reduce(of_one), np.fmax.reduce(of_one)) for of_one in times_s)
        label = table.choice.label("vessel")
        text = f"{label} names several ships, {len(ships)} in all: {listed(ships.values())}"
        if any(later[0] < earlier[1] for earlier, later in pairwise(spans)):
            raise rows.error(f"{text}. {_FIX}")
        table.note(f"{text}; they were taken as one ship, renamed")
    table.choice.drop("vessel", "")


def check_unnamed_ships(table: Table, time_s: Floats, labels: dict[int, str]) -> None:
    """A column is a ship's id, whatever its heading, if it splits the rows into rival series.

    Such series cover the same time, and each is far smoother than all of them together.
    """
    if not labels or "rpm" not in table.choice.columns:
        return
    cells = table.body.cells[table.choice.columns["rpm"][0].index]
    rpm = to_floats(text_of(cells).str.replace(",", ".")).to_numpy()
    rows = np.flatnonzero(np.isfinite(rpm) & np.isfinite(time_s))
    rows = rows[np.argsort(time_s[rows], kind="stable")][:100_000]
    for index, heading in labels.items():
        names, of_row = distinct(text_of(table.body.cells[index].gather(rows)))
        switches = np.diff(of_row) != 0
        if not 1 < len(names) <= min(_MOST_SHIPS, len(rows) / 5) or switches.mean() < 0.3:
            continue
        apart = np.argsort(of_row, kind="stable")
        within = np.abs(np.diff(rpm[rows][apart]))[np.diff(of_row[apart]) == 0].mean()
        between = np.abs(np.diff(rpm[rows]))[switches].mean()
        share_times = (np.diff(time_s[rows])[switches] == 0).mean() > 0.4
        own_times = (np.diff(time_s[rows][apart]) != 0).mean() > 0.9
        covers = np.bincount(of_row).min() >= 5
        if covers and (between > 4 * within > 0 or (share_times and own_times and between > 0)):
            raise table.rows.error(
                f"{quoted(heading)} splits the rows into {len(names)} series for the same times, "
                f"as if they were several ships: {listed(names)}. {_FIX}"
            )
