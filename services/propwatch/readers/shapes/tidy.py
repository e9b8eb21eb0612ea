"""Tells which shape each sheet has. A table is left as it is."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from propwatch.readers import limits
from propwatch.readers.formats.delimited import Delimited
from propwatch.readers.formats.mail import messages_in
from propwatch.readers.formats.sheet import Grid, Sheet
from propwatch.readers.headings.glossary import Glossary
from propwatch.readers.headings.layout import find_layout
from propwatch.readers.shapes.forms import Form, forms_in, stacked
from propwatch.readers.shapes.labels import Labels, is_figure
from propwatch.readers.shapes.lines import lines_as_cells
from propwatch.readers.shapes.sideways import days_as_rows, find_corner
from propwatch.readers.shapes.tags import tags_as_columns

_FIRST_CELLS = 500
_FIRST_BYTES = 20_000


def tidy(sheets: Sequence[Sheet], name: str, glossary: Glossary, notes: list[str]) -> list[Sheet]:
    """Sheets that are none of the known shapes are passed on, to be refused as tables."""
    tables: list[Sheet] = []
    forms: list[Form] = []
    finder = _FormFinder(Labels(name, glossary), notes)
    for number, given in enumerate(sheets, 1):
        sheet = tags_as_columns(given, glossary)
        if not isinstance(sheet, Grid | Delimited) or _is_table(sheet, glossary):
            tables.append(sheet)
        elif corner := find_corner(sheet.top, finder.labels):
            grid = sheet if isinstance(sheet, Grid) else _within_limit(sheet).as_grid()
            tables += days_as_rows(grid, corner, finder.labels)
            notes.append("each column was read as a report")
        elif found := finder.forms(sheet):
            forms += [replace(form, sheet=number) for form in found]
        else:
            tables.append(sheet)
    return [*stacked(forms, name), *tables]


def _is_table(sheet: Sheet, glossary: Glossary) -> bool:
    """It has a time's heading with times below; or one row, and no more labels under that."""
    layout = find_layout(sheet.top, glossary.quantity_of)
    quantities = list(map(glossary.quantity_of, layout.headings)) if layout else []
    if layout is None or "time" not in quantities:
        return False
    at, below = quantities.index("time"), [row for row in sheet.top[layout.first_row :] if any(row)]
    beside = (cell for row in layout.heading_rows for cell in row[at + 1 : at + 3])
    if any(is_figure(cell) and len(cell) > 5 and not glossary.quantity_of(cell) for cell in beside):
        return False
    if [at < len(row) and is_figure(row[at]) for row in below[:2]] == [True, True]:
        return True
    further = set(map(glossary.quantity_of, _first_texts(below[1:])))
    return len({*quantities} - {None}) > 1 and further <= {None, "vessel", *quantities}


def _first_texts(rows: Sequence[Sequence[str]]) -> list[str]:
    texts = (cell.partition(":")[0] for row in rows for cell in row if cell and not is_figure(cell))
    return list(islice(texts, _FIRST_CELLS))


def _within_limit(text: Delimited) -> Delimited:
    limits.check(text.name, len(text.text), limits.FORM_BYTES, "bytes in a text that is no table")
    return text


class _FormFinder:
    """Finds the forms of one file, within the limit for a file."""

    def __init__(self, labels: Labels, notes: list[str]) -> None:
        self.labels, self._notes, self._cells = labels, notes, 0

    def forms(self, sheet: Grid | Delimited) -> list[Form]:
        if isinstance(sheet, Grid):
            return self._in(sheet) if self._has_labels(sheet.top) else []
        start = lines_as_cells(sheet.text[:_FIRST_BYTES].decode(errors="ignore"), self.labels)
        if not (self._has_labels(start) or self._has_labels(sheet.top)):
            return []
        messages = messages_in(_within_limit(sheet).text.decode())
        for subject, text in messages:
            if found := self._in_text(
                text, sheet.name, " | ".join(filter(None, (subject, sheet.title)))
            ):
                if next(messages, None):
                    self._notes.append("the messages that the newest report quotes were left out")
                return found
        return []

    def _has_labels(self, rows: Sequence[Sequence[str]]) -> bool:
        labels = map(self.labels.unnumbered, _first_texts(rows))
        return sum(bool(self.labels.meaning(label)) for label in labels) >= 2

    def _in_text(self, text: str, name: str, title: str) -> list[Form]:
        """It may be lines of 'label: value', or CSV; whichever gives more is taken."""
        self._count(text.count("\n") + len(text.split()) // 2)
        rows = lines_as_cells(text, self.labels)
        as_lines = Grid(name, rows, range(1, len(rows) + 1), "line", title=title)
        as_csv = Delimited(text.encode() + b"\n", name, title).as_grid()
        return max(
            map(self._in, (as_lines, as_csv)),
            key=lambda found: sum(len(f.quantities) for f in found),
        )

    def _in(self, grid: Grid) -> list[Form]:
        self._count(sum(value not in ("", None) for row in grid.rows for value in row))
        return forms_in(grid, self.labels)

    def _count(self, cells: int) -> None:
        self._cells += cells
        limits.check(self.labels.name, self._cells, limits.FORM_CELLS, "cells and lines in forms")
