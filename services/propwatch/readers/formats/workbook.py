"""Excel workbooks, xlsx and xls."""

import io
import re
import zipfile
from collections.abc import Sequence
from dataclasses import replace

from propwatch.errors import PropwatchError
from propwatch.readers import limits
from propwatch.readers.diagnostics import listed, quoted
from propwatch.readers.formats.isolation import isolated, refusing_damage
from propwatch.readers.formats.sheet import Grid, Merged

_FILLED_CELL = re.compile(rb"""\sr=["']([A-Za-z]{1,9})(\d{1,12})["'][^<>/]*>""")
_XLSX_FROM_1904 = re.compile(rb"""date1904=["'](1|true)""")
_XLS_FROM_1904 = b"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00"
"""The Date1904 record, set, and the start of the one that follows it."""
_OUTLOOK_MESSAGE = "__substg1.0_".encode("utf-16-le")


def open_workbook(
    data: bytes, name: str, most_bytes: int, chosen: Sequence[str], notes: list[str]
) -> list[Grid]:
    """The chosen sheets if the workbook has any of them, or else all that are visible."""
    if data.startswith(b"PK"):
        with refusing_damage(name):
            from_1904 = bool(_XLSX_FROM_1904.search(_check_package(data, name, most_bytes)))
            grids, left_out = _decode(data, name, chosen)
    elif _OUTLOOK_MESSAGE in data and "Workbook".encode("utf-16-le") not in data:
        raise PropwatchError(f"{name}: this is an Outlook message. Save it as .eml or as text.")
    else:
        from_1904 = _XLS_FROM_1904 in data
        grids, left_out = isolated(name, _decode, data, name, chosen)
    if not grids:
        raise PropwatchError(f"{name}: the workbook is empty")
    if left_out:
        notes.append(f"sheets left out, as hidden or not chosen: {listed(left_out)}")
    if from_1904:
        notes.append("the workbook counts its days from 1904, which was allowed for")
    return [replace(grid, counts_from_1904=from_1904) for grid in grids]


def _decode(data: bytes, name: str, chosen: Sequence[str]) -> tuple[list[Grid], list[str]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    wanted = {title.strip().casefold() for title in chosen}
    titles = [sheet.name for sheet in sheets if sheet.name.strip().casefold() in wanted] or [
        sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible
    ]
    grids, cell_count = [], 0
    for title in titles:
        sheet = book.get_sheet_by_name(title)
        last_row, last_column = sheet.end or (0, 0)
        cell_count += (last_row + 1) * (last_column + 1)
        limits.check(name, last_column + 1, limits.COLUMNS, "columns")
        limits.check(name, cell_count, limits.CELLS_IN_MEMORY, "cells")
        if rows := sheet.to_python(skip_empty_area=False):
            place = f"{name}, sheet {quoted(title)}" if len(sheets) > 1 else name
            merged = [
                Merged(
                    range(top, min(bottom, last_row) + 1), range(left, min(right, last_column) + 1)
                )
                for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
            ]
            covered = sum(len(cell.rows) + len(cell.columns) for cell in merged)
            limits.check(name, covered, limits.CELLS_IN_MEMORY, "merged cells")
            grids.append(Grid(place, rows, range(1, len(rows) + 1), title=title, merged=merged))
    return grids, [sheet.name for sheet in sheets if sheet.name not in titles]


def _check_package(data: bytes, name: str, most_bytes: int) -> bytes:
    """Gives the workbook's own part, which holds its settings."""
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        parts = package.infolist()
        books = [part for part in parts if part.filename.lower() == "xl/workbook.xml"]
        if not books:
            raise PropwatchError(
                f"{name}: this is a zip archive or a document, not an xlsx workbook. "
                "Unpack it, or save it as xlsx or CSV."
            )
        limit = limits.unpacked_bytes(len(data), most_bytes)
        limits.check(name, sum(part.file_size for part in parts), limit, "bytes when unpacked")
        for part in parts:
            if part.filename.lower().endswith(".xml"):
                _check_extent(package, part, name)
        return package.read(books[0])


def _check_extent(package: zipfile.ZipFile, part: zipfile.ZipInfo, name: str) -> None:
    """Calamine sets memory aside for the whole rectangle, which one stray cell can make vast."""
    rows = columns = 0
    rest = b""
    with package.open(part) as file:
        while piece := file.read(4 * limits.MB):
            if cells := _FILLED_CELL.findall(rest + piece):
                letters, numbers = zip(*cells, strict=True)
                rows = max(rows, *map(int, set(numbers)))
                columns = max(columns, *map(_column_number, set(letters)))
            rest = piece[-200:]
    limits.check(name, columns, limits.COLUMNS, "columns, counting to the last cell in use")
    limits.check(name, rows * columns, limits.CELLS_IN_MEMORY, "cells, counting to the last in use")


def _column_number(letters: bytes) -> int:
    return sum((code - 64) * 26**place for place, code in enumerate(reversed(letters.upper())))
