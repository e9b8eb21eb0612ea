"""JSON in the shapes that programs give a table, and JSON Lines."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from propwatch.errors import PropwatchError
from propwatch.readers import limits
from propwatch.readers.diagnostics import quoted
from propwatch.readers.formats import iso19848
from propwatch.readers.formats.sheet import Grid

_ROW_KEYS = ("rows", "data", "records", "items", "values")
_NOT_A_ROW = "this is not a JSON object; it may be cut off"


def open_json(data: bytes, name: str, channels: Sequence[str], notes: list[str]) -> list[Grid]:
    """One table, or none if the document is an empty list of rows."""
    limits.check(name, len(data), limits.JSON_BYTES, "bytes of JSON")
    text = data.decode()
    try:
        document = parse_json(text, name)
    except json.JSONDecodeError as error:
        if grid := _from_lines(text, name):
            return [grid]
        raise bad_json(name, error) from None
    if isinstance(document, dict) and "Package" in document:
        return [iso19848.flatten(document["Package"], name, channels, notes)]
    grid = _from_document(document, name)
    return [grid] if grid.rows and grid.rows != [[]] else []


def parse_json(text: str, name: str) -> Any:
    try:
        return json.loads(text, parse_int=float)
    except RecursionError:
        raise limits.exceeded(name, limits.NESTING, "levels of nesting") from None


def bad_json(name: str, error: json.JSONDecodeError) -> PropwatchError:
    return PropwatchError(
        f"{name}, line {error.lineno}: this is not valid JSON at character {error.colno} "
        f"({error.msg}). Look for a comment, a comma before a closing bracket, or a cut."
    )


def _from_lines(text: str, name: str) -> Grid | None:
    """None unless the text is JSON Lines, whose lines start and end an object each."""
    lines = {n: line.strip() for n, line in enumerate(text.split("\n"), 1) if line.strip()}
    whole = sum(line.startswith("{") and line.endswith("}") for line in lines.values())
    if len(lines) < 2 or 2 * whole < len(lines) or text.lstrip().startswith("["):
        return None
    rows = []
    for line in lines.values():
        try:
            rows.append(parse_json(line, name))
        except json.JSONDecodeError:
            rows.append(None)
    headings, cells, damaged = _tabulate(rows, list(lines), name)
    return Grid(name, [headings, *cells], [0, *lines], "line", damaged) if headings else None


def _from_document(document: Any, name: str) -> Grid:
    rows = _rows_of(document, name) if isinstance(document, dict) else document
    if rows and all(isinstance(row, list) for row in rows):
        limits.check(name, max(map(len, rows)), limits.COLUMNS, "columns")
        limits.check(name, len(rows) * len(rows[0]), limits.CELLS_IN_MEMORY, "cells")
        uneven = {
            number: f"the row has {len(row)} values and the headings {len(rows[0])}"
            for number, row in enumerate(rows)
            if len(row) != len(rows[0])
        }
        return Grid(name, rows, range(len(rows)), damaged=uneven)
    headings, cells, damaged = _tabulate(rows, range(1, len(rows) + 1), name)
    if rows and not headings:
        raise PropwatchError(
            f'{name}: this JSON holds no rows. Send a list of objects, such as [{{"time": …}}].'
        )
    return Grid(name, [headings, *cells], range(len(rows) + 1), damaged=damaged)


def _rows_of(document: dict[str, Any], name: str) -> list[Any]:
    lists = {key: value for key, value in document.items() if isinstance(value, list)}
    tables = [key for key in _ROW_KEYS if key in lists] or [
        key for key, value in lists.items() if value and isinstance(value[0], dict)
    ]
    if len(tables) > 1 and tables[0] not in _ROW_KEYS:
        raise PropwatchError(f'{name}: this JSON holds several lists; put the table under "rows"')
    if tables:
        rows = lists[tables[0]]
        headed = "columns" in lists and rows and isinstance(rows[0], list)
        return [lists["columns"], *rows] if headed else rows
    if len(lists) < 2:
        return [document]
    first, *others = lists
    for key in others:
        if len(lists[key]) != len(lists[first]):
            raise PropwatchError(
                f"{name}: {quoted(key)} has {len(lists[key])} values and {quoted(first)} has "
                f"{len(lists[first])}; give every column one value a row, with null for a gap"
            )
    return [list(lists), *map(list, zip(*lists.values(), strict=True))]


def _tabulate(
    rows: list[Any], lines: Sequence[int], name: str
) -> tuple[list[str], list[list[Any]], dict[int, str]]:
    flat = [dict(_leaves(row, "", 1, name)) if isinstance(row, dict) else {} for row in rows]
    headings = list(dict.fromkeys(key for row in flat for key in row))
    limits.check(name, len(headings), limits.COLUMNS, "columns")
    limits.check(name, len(headings) * len(rows), limits.CELLS_IN_MEMORY, "cells")
    damaged = {
        line: _NOT_A_ROW for line, row in zip(lines, rows, strict=True) if not isinstance(row, dict)
    }
    return headings, [[row.get(key) for key in headings] for row in flat], damaged


def _leaves(row: dict[str, Any], path: str, depth: int, name: str) -> Iterator[tuple[str, Any]]:
    limits.check(name, depth, limits.NESTING, "levels of nesting")
    for key, value in row.items():
        if isinstance(value, dict):
            yield from _leaves(value, f"{path}{key}.", depth + 1, name)
        else:
            yield path + key, "[…]" if isinstance(value, list) else value
