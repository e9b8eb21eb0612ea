"""Finds the headings among title rows, and joins them to a row of groups or units."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from propwatch.readers.headings.shafts import split_shaft
from propwatch.readers.headings.units import find_unit, is_unit
from propwatch.readers.headings.vocabulary import OTHER_THINGS, parse_heading, terms_of
from propwatch.readers.headings.words import words_of

Row = Sequence[str]

_FIGURE = re.compile(r"\s*[-+]?\d[\d\s.,:/TZ+-]*(\s*[A-Za-z%]{1,4})?\s*")
_INDEPENDENT_OF_GROUP = ("time", "wind", "rel_wind", "draught", "depth", "wave")


@dataclass(frozen=True)
class Layout:
    headings: tuple[str, ...]
    first_row: int
    """Where the data starts, as an index of the sheet's top rows."""
    heading_rows: tuple[Row, ...]


def best_row(
    top: Sequence[Row], meaning_of: Callable[[str], str | None], needed: Collection[str]
) -> int | None:
    """The first of the rows that name the most different things, if any names one.

    A summary may stand above the table, so the search goes on until a `needed` thing is named.
    """
    best, named = None, set[str | None]()
    for index, row in enumerate(top):
        if _is_data(row) and len(named) > 1 and not named.isdisjoint(needed):
            break
        found = {meaning_of(cell) for cell in row if cell} - {None}
        if _score(found, needed) > _score(named, needed):
            best, named = index, found
    return best


def _score(named: set[str | None], needed: Collection[str]) -> tuple[bool, int]:
    return len(named) > 1 and not named.isdisjoint(needed), len(named)


def find_layout(top: Sequence[Row], meaning_of: Callable[[str], str | None]) -> Layout | None:
    """The headings of a table of readings, which may take up to three rows."""
    anchor = best_row(top, meaning_of, ("rpm", "revolutions"))
    if anchor is None:
        return None
    if anchor and _is_units(top[anchor]) and "time" in map(meaning_of, top[anchor - 1]):
        anchor -= 1
    first = last = anchor
    if anchor and _is_groups(top[anchor - 1], top[anchor]):
        first -= 1
    while last - first < 2 and last + 1 < len(top) and _continues(top[last], top[last + 1]):
        last += 1
    rows = top[first : last + 1]
    width = max(map(len, rows))
    cells = [[cell.strip() for cell in row] + [""] * (width - len(row)) for row in rows]
    stacks = list(zip(*_spread_merged_cells(cells), strict=True))
    headings = tuple(_join(stack, anchor - first, meaning_of) for stack in stacks)
    return Layout(headings, last + 1, tuple(rows))


def _is_data(row: Row) -> bool:
    figures = sum(bool(_FIGURE.fullmatch(cell[:40])) for cell in row)
    return figures >= 2 and 2 * figures > sum(map(bool, row))


def _is_units(row: Row) -> bool:
    """Whether a row holds units. Such a row can match more headings than the names above it."""
    units = [is_unit(words_of(cell)) for cell in row if cell.strip()]
    return sum(units) >= max(3, len(units) - 1)


def _is_groups(row: Row, names: Row) -> bool:
    """Whether a row above the headings groups them, rather than being a title or a detail."""
    filled = [cell.strip() for cell in row if cell.strip()]
    is_detail = any(cell.endswith(":") or _FIGURE.fullmatch(cell[:40]) for cell in filled)
    return any(map(str.strip, row[1:])) and not is_detail and 2 * len(row) > len(names)


def _continues(above: Row, row: Row) -> bool:
    """Whether a row below the headings holds their units or their second line."""
    cells = [cell.strip() for cell in row if cell.strip()]
    if any(cell[0].isdigit() and not is_unit(words_of(cell)) for cell in cells):
        return False
    pairs = zip(above, row, strict=False)
    return list(row) != list(above) and any(
        is_unit(words_of(cell)) or parse_heading(f"{upper} {cell}")
        for upper, cell in pairs
        if words_of(cell)
    )


def _spread_merged_cells(rows: list[list[str]]) -> list[list[str]]:
    """A merged cell has its text in its first column only; give it to those below it."""
    for depth in range(len(rows) - 2, -1, -1):
        row, below = rows[depth], rows[depth + 1]
        for index in range(1, len(row)):
            starts_group = any(upper[index] for upper in rows[:depth])
            if not row[index] and below[index] and below[index - 1] and not starts_group:
                row[index] = row[index - 1]
    return rows


def _join(stack: Sequence[str], anchor: int, meaning_of: Callable[[str], str | None]) -> str:
    """All of a column's heading, or as much as can be understood without changing its sense."""

    def joined(cells: Sequence[str]) -> str:
        return " ".join(cell for cell in cells if words_of(cell)) or " ".join(cells).strip()

    whole, name = joined(stack), parse_heading(stack[anchor])
    if len(stack) == 1:
        return whole
    if meaning_of(whole) and (split_shaft(whole) or not (name and name.rank < 0 and anchor)):
        return whole
    below = joined(stack[1:])
    if quantity := meaning_of(below):
        is_other = OTHER_THINGS & terms_of(stack[0]) and not quantity.startswith(
            _INDEPENDENT_OF_GROUP
        )
        return whole if is_other else below
    has_own_unit = name is None or name.unit or name.quantity in ("time", "rpm")
    contradicted = OTHER_THINGS & terms_of(whole) or _has_two_units(stack, anchor)
    if meaning_of(stack[anchor]) and has_own_unit and not contradicted:
        return stack[anchor]
    return whole


def _has_two_units(stack: Sequence[str], anchor: int) -> bool:
    """Whether a unit below the name differs from the one in it."""
    name = parse_heading(stack[anchor])
    below = words_of(" ".join(stack[anchor + 1 :]))
    other = name and find_unit(name.quantity, below)
    return bool(name and name.unit and other and other != name.unit)
