"""Each value in a form, with its label: to its left, above it, or in a small table both."""

import re
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

from propwatch.readers.formats.sheet import Grid, as_text
from propwatch.readers.headings.units import is_unit
from propwatch.readers.headings.words import words_of
from propwatch.readers.shapes.above import Above
from propwatch.readers.shapes.labels import Labels, Place, is_figure
from propwatch.readers.shapes.lines import lines_as_cells

_LABEL_AND_VALUE = re.compile(r"[A-Za-z).] ?: *\w")
_ZONE = re.compile(r"(?i)\(?(?:UTC|GMT|LT|SMT)\)?")
_CLOCK = re.compile(r"\d\d?:?\d\d(:\d\d)?( ?[A-Za-z]{1,3})?")

_ITEM_NUMBER = re.compile(r"\d\d?\.?")

_Cells = Mapping[int, object]
"""A row's filled cells, by column."""


@dataclass(frozen=True)
class Entry:
    heading: str
    quantity: str
    """Empty if the heading is not understood."""
    value: object
    line: int
    captions: int = 0
    """How many stand above it."""
    section: str = ""


@dataclass
class _Row:
    """How far a row has been read."""

    cells: deque[tuple[int, object]]
    lead: str = ""
    label: str = ""
    column: int = 0
    values: int = 0
    """Since the label."""
    has_entries: bool = False
    texts: dict[int, str] = field(default_factory=dict)

    @property
    def waiting(self) -> str:
        """The label, if it has had no value yet."""
        return "" if self.values else self.label


class FormWalk:
    def __init__(self, labels: Labels) -> None:
        self._labels, self.above = labels, Above()

    def entries(self, grid: Grid) -> Iterator[Entry]:
        rows = list(map(self._filled, grid.rows))
        for cells, below, line in zip(rows, [*rows[1:], {}], grid.lines, strict=True):
            row, are_heads = (
                _Row(deque(_without_item_numbers(cells))),
                self._are_heads(cells, below),
            )
            yield from self._read(row, are_heads, line)
            if row.has_entries:
                self.above.note_values(row.texts)
            elif row.texts:
                self.above.note_texts(row.texts, are_heads)
            elif not cells:
                self.above.note_gap()

    def _filled(self, row: Sequence[object]) -> _Cells:
        """A cell that holds 'label: value' is cut in two."""
        cells: dict[int, object] = {}
        for column, value in enumerate(row):
            parts: Sequence[object] = [value.strip() if isinstance(value, str) else value]
            if isinstance(value, str) and _LABEL_AND_VALUE.search(value) and not is_figure(value):
                parts = [cell for line in lines_as_cells(value, self._labels) for cell in line]
            start = max(column, next(reversed(cells), -1) + 1)
            cells |= {c: part for c, part in enumerate(parts, start) if part not in ("", None)}
        return cells

    def _are_heads(self, cells: _Cells, below: _Cells) -> bool:
        """Whether a row is all labels with their values in the next, or heads a small table."""
        texts = {column: as_text(value) for column, value in cells.items()}
        if any(map(is_figure, texts.values())):
            return False
        has_no_corner = texts and below and min(below) < min(texts)
        heads = (c for c, text in texts.items() if has_no_corner or self._labels.meaning(text))
        return any(is_figure(as_text(below.get(column))) for column in heads)

    def _read(self, row: _Row, are_heads: bool, line: int) -> Iterator[Entry]:
        while row.cells:
            column, value = row.cells.popleft()
            text, head = as_text(value), self.above.heads.get(column, "")
            wants_word = row.waiting if row.label else head
            if not is_figure(text) and (are_heads or not self._is_word_for(wants_word, text)):
                self._note_label(row, column, self._labels.unnumbered(text))
                continue
            value, words = self._with_what_follows(row, value, row.label or head)
            place = self._place(row, head)
            for heading, figure in self._labels.named(place, value, words):
                self.above.previous, row.has_entries = heading, True
                quantity, captions = self._labels.meaning(heading), len(self.above.captions)
                yield Entry(heading, quantity, figure, line, captions, place.section)
            row.values += 1

    def _place(self, row: _Row, head: str) -> Place:
        above, label = self.above, row.label
        section = above.section(row.column) if label else ""
        if row.has_entries and self._labels.meaning(above.previous).startswith("wind"):
            section = "Wind"  # as in 'Wind: NE  Speed: 18 kn'
        if not (head or row.lead):
            label = self._labels.after(above.previous, label)
        column, following = row.cells[0] if row.cells else (-1, "")
        has_next = head and column in above.heads and is_figure(as_text(following))
        return Place(section, row.lead, label, head, not (row.values or has_next))

    def _is_word_for(self, label: str, text: str) -> bool:
        is_label = self._labels.meaning(text) or text.endswith(":")
        is_units = is_unit(words_of(text)) and text not in ("N", "W")
        return self._labels.takes_words(label) and not (is_label or is_units)

    def _note_label(self, row: _Row, column: int, text: str) -> None:
        row.texts[column] = text
        meaning, joined = self._labels.meaning, f"{row.label} {text}"
        follows = row.waiting and row.column + 1 == column
        if follows and is_unit(words_of(text)) and (meaning(joined) or not meaning(text)):
            row.label = joined if meaning(joined) or not meaning(row.label) else row.label
            return
        if follows and not row.lead:
            row.lead = row.label
        row.label, row.column, row.values = text, column, 0

    def _with_what_follows(self, row: _Row, value: object, label: str) -> tuple[object, str]:
        """The next cell may be a unit; or after a date, its time of day and its zone."""
        if self._labels.meaning(label) == "time":
            while row.cells and self._goes_with_a_date(*row.cells[0]):
                date = as_text(value).removesuffix(" 00:00:00")
                value = f"{date} {as_text(row.cells.popleft()[1])}"
            return value, ""
        unit, after = ([as_text(cell) for _, cell in islice(row.cells, 2)] + ["", ""])[:2]
        if is_unit(words_of(unit)) and not (is_figure(after) and self._labels.meaning(unit)):
            return value, as_text(row.cells.popleft()[1])
        return value, ""

    def _goes_with_a_date(self, column: int, value: object) -> bool:
        is_clock = _CLOCK.fullmatch(as_text(value)) and column not in self.above.heads
        return bool(is_clock or _ZONE.fullmatch(as_text(value)))


def _without_item_numbers(cells: _Cells) -> list[tuple[int, object]]:
    """In a row that starts with its item's number, so does each further item."""

    def is_number(column: int) -> bool:
        after = as_text(cells.get(column + 1))
        stands_before_a_label = column - 1 not in cells and len(after) > 3 and not is_figure(after)
        return stands_before_a_label and bool(_ITEM_NUMBER.fullmatch(as_text(cells[column])))

    is_numbered = len(cells) > 2 and is_number(min(cells))
    return [(c, value) for c, value in cells.items() if not (is_numbered and is_number(c))]
