"""A day to a column, and a row to each quantity."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from propwatch.readers import limits
from propwatch.readers.formats.sheet import Grid, Merged, as_text
from propwatch.readers.shapes.labels import Labels, is_figure

DATE = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d\d(?:\d\d)?"
    r"|\d\d?(?:st|nd|rd|th)?[-/ ]?[a-z]{3,10}[-/ ]?\d\d(?:\d\d)?|[a-z]{3,9} \d\d?,? \d{4}"
)
_DATE = re.compile(rf"(?i){DATE}|^[3-6]\d{{4}}(?:\.\d+)?$")
HAS_TIME = re.compile(rf"(?i){DATE}|^\d{{5}}|\d:\d\d")
_LABEL_COLUMNS = 4


class Corner(NamedTuple):
    """Where the first row of dates meets the column of labels."""

    row: int
    column: int


def find_corner(top: Sequence[Sequence[str]], labels: Labels) -> Corner | None:
    """None unless several dates stand side by side, with labelled figures below them."""
    for number, cells in enumerate(top):
        dated = [index for index, cell in enumerate(cells) if _DATE.search(cell[:40])]
        if len(dated) < 2 or not dated[0]:
            continue
        between = (cell for cell in cells[dated[0] : dated[-1]] if not is_figure(cell))
        below = [
            row
            for row in top[number + 1 :]
            if sum(map(is_figure, row[dated[0] : dated[1] + 1])) > 1
        ]
        counts = [
            len({labels.meaning(row[index]) for row in below} - {""})
            for index in range(min(dated[0], _LABEL_COLUMNS))
        ]
        is_period = re.search(r"(?i)period|from|eta|voyage", " ".join(cells[: dated[0]]))
        if max(counts) and not is_period and not any(map(labels.meaning, between)):
            return Corner(number, counts.index(max(counts)))
    return None


def days_as_rows(grid: Grid, corner: Corner, labels: Labels) -> Iterator[Grid]:
    """One table for each block of rows that has dates of its own, such as a month."""
    limits.check(
        grid.name, len(grid.rows) * max(map(len, grid.rows)), limits.CELLS_IN_MEMORY, "cells"
    )

    def texts(row: int, start: int, stop: int | None = None) -> list[str]:
        return list(
            map(as_text, grid.rows[row][corner.column + start : stop and corner.column + stop])
        )

    dated = [corner.row] + [
        row
        for row in range(corner.row + 1, len(grid.rows))
        if texts(row, 0, 1) == texts(corner.row, 0, 1)
        and any(_DATE.search(text[:40]) for text in texts(row, 1, _LABEL_COLUMNS))
    ]
    limits.check(grid.name, len(dated), limits.FORM_BLOCKS, "blocks of days")
    # A block takes in the ship's name or a caption that stands above its dates.
    starts = [
        next(
            (at + 1 for at in range(row - 1, before, -1) if any(map(is_figure, texts(at, 1)))), row
        )
        for before, row in pairwise(dated)
    ]
    for block, row in zip(pairwise([0, *starts, len(grid.rows)]), dated, strict=True):
        yield _turned(grid, range(*block), Corner(row, corner.column), labels)


def _turned(grid: Grid, block: range, corner: Corner, labels: Labels) -> Grid:
    columns: dict[int, list[object]] = {}
    titles, section, group, first = [grid.title], "", "", corner.column + 1
    for index in block:
        row = [*grid.rows[index], *[None] * (first - len(grid.rows[index]))]
        before, label = (
            " ".join(map(as_text, row[: first - 1])).strip(),
            as_text(row[first - 1]).strip(),
        )
        has_values = any(map(as_text, row[first:]))
        if index == corner.row:
            zone = " UTC" if re.search("UTC|GMT", f"{before} {label}") else ""
            columns[index] = [
                label if labels.meaning(label) == "time" else f"Date{zone}",
                *row[first:],
            ]
        elif index < corner.row and not (has_values and labels.meaning(label)):
            titles += map(as_text, row)
        elif not has_values:
            section, group = f"{before} {label}".strip(), ""
        else:
            if before:  # a group's name is written once, to the left of its labels
                group = before if label and not is_figure(before) else ""
            columns[index] = [labels.in_section(group or section, label or before), *row[first:]]
        limits.check(grid.name, len(columns), limits.COLUMNS, "rows in a block of days")
    place = {index: count for count, index in enumerate(columns)}
    merged = [
        Merged(
            range(cell.columns.start - corner.column, cell.columns.stop - corner.column),
            range(at, at + 1),
        )
        for cell in grid.merged
        if cell.columns.start >= first and (at := place.get(cell.rows.start)) is not None
    ]
    rows = list(zip_longest(*columns.values()))
    title = " | ".join(text.strip() for text in titles if text.strip())
    lines = range(first, first + len(rows))
    return Grid(grid.name, rows, lines, "column", {}, title, merged, grid.counts_from_1904)
