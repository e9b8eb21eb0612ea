"""Tells which shape each sheet has. A table is left as it is."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, pairwise

from propwatch.errors import PropwatchError
from propwatch.readers import limits
from propwatch.readers.diagnostics import quoted
from propwatch.readers.formats.delimited import Delimited
from propwatch.readers.formats.mail import messages_in
from propwatch.readers.formats.sheet import Grid, Sheet
from propwatch.readers.headings.glossary import Glossary
from propwatch.readers.headings.layout import find_layout
from propwatch.readers.headings.units import UNITS
from propwatch.readers.shapes.forms import Form, forms_in, stacked
from propwatch.readers.shapes.labels import Labels, is_figure
from propwatch.readers.shapes.lines import lines_as_cells
from propwatch.readers.shapes.sideways import HAS_TIME, days_as_rows, find_corner
from propwatch.readers.shapes.tags import tags_as_columns

_LABELLED = re.compile(r"[^:]*\D:")
_FIRST_CELLS = 500
_FIRST_BYTES = 20_000


def tidy(sheets: Sequence[Sheet], name: str, glossary: Glossary, notes: list[str]) -> list[Sheet]:
    """Sheets that are none of the known shapes are passed on, to be refused or left out.

    A workbook has one shape: beside a table of reports, a form is a cover or a summary.
    """
    finder = _FormFinder(Labels(name, glossary), notes)
    sheets = [tags_as_columns(sheet, glossary) for sheet in sheets]
    others = {
        number: sheet
        for number, sheet in enumerate(sheets)
        if isinstance(sheet, Grid | Delimited) and not _is_table(sheet, glossary)
    }
    tables = (sheet for number, sheet in enumerate(sheets) if number not in others)
    if others and any("rpm" in _quantities(table, glossary) for table in tables):
        others = _only_texts(others)
    shaped: dict[int, Sequence[Sheet]] = {}
    for number, sheet in others.items():
        if corner := find_corner(sheet.top, finder.labels):
            grid = sheet if isinstance(sheet, Grid) else _within_limit(sheet).as_grid()
            shaped[number] = list(days_as_rows(grid, corner, finder.labels))
            notes.append("each column was read as a report")
    forms: list[Form] = []
    for number, sheet in (_only_texts(others) if shaped else others).items():
        if number not in shaped and (found := finder.forms(sheet)):
            forms += [replace(form, sheet=number + 1) for form in found]
            shaped[number] = []
    rest = (each for number, sheet in enumerate(sheets) for each in shaped.get(number, [sheet]))
    return [*stacked(forms, name), *rest]


def _only_texts(sheets: dict[int, Grid | Delimited]) -> dict[int, Grid | Delimited]:
    """An e-mail's own text may be a report whatever is attached to it."""
    return {number: sheet for number, sheet in sheets.items() if isinstance(sheet, Delimited)}


def _quantities(sheet: Sheet, glossary: Glossary) -> list[str | None]:
    layout = find_layout(sheet.top, glossary.quantity_of)
    return list(map(glossary.quantity_of, layout.headings)) if layout else []


def _is_table(sheet: Sheet, glossary: Glossary) -> bool:
    """It has a time's heading with times below; or one row, and no more labels under that."""
    layout = find_layout(sheet.top, glossary.quantity_of)
    quantities = _quantities(sheet, glossary)
    if layout is None or "time" not in quantities:
        return False
    at, below = quantities.index("time"), [row for row in sheet.top[layout.first_row :] if any(row)]
    beside = (cell for row in layout.heading_rows for cell in row[at + 1 : at + 3])
    if any(HAS_TIME.search(cell[:40]) and not glossary.quantity_of(cell) for cell in beside):
        return False
    times = [row[at][:40] if at < len(row) else "" for row in below]
    is_timed = (HAS_TIME.search(text) and not _LABELLED.match(text) for text in times)
    if (
        list(map(is_figure, times[:2])) == [True, True]
        or len(list(islice(filter(None, is_timed), 2))) > 1
    ):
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
        messages = list(messages_in(_within_limit(sheet).text.decode()))
        for count, (subject, text) in enumerate(messages, 1):
            title = " | ".join(filter(None, (subject, sheet.title)))
            if found := self._in_text(text, sheet.name, title):
                if count < len(messages):
                    self._notes.append("the messages that the newest report quotes were left out")
                return found
            if count < len(messages):
                self._refuse_a_remark_with_figures(text, sheet.name)
        return []

    def _refuse_a_remark_with_figures(self, text: str, name: str) -> None:
        """It may correct the report that it quotes."""
        rows = lines_as_cells(text, self.labels)
        for label, value in (pair for row in rows for pair in pairwise(row)):
            endings = (" ".join(label.split()[-count:]) for count in (1, 2, 3))
            if is_figure(value) and any(self.labels.meaning(end) in UNITS for end in endings):
                raise PropwatchError(
                    f"{name}: the message gives {quoted(label)} above a report that it quotes, and "
                    "may be correcting it. Save the whole report as it should stand."
                )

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
