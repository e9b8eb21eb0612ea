"""Each value in a form, with its label: to its left, above it, or in a small table both."""

import re
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from propwatch.readers.formats.sheet import Grid, as_text
from propwatch.readers.headings.units import is_unit
from propwatch.readers.headings.words import words_of
from propwatch.readers.shapes.labels import Labels, Place, is_figure
from propwatch.readers.shapes.lines import lines_as_cells

_LABEL_AND_VALUE = re.compile(r"[A-Za-z).] ?: *\w")
_ZONE = re.compile(r"(?i)\(?(?:UTC|GMT|LT|SMT)\)?")
_CLOCK = re.compile(r"\d\d?:?\d\d(:\d\d)?( ?[A-Za-z]{1,3})?")

_Cells = Mapping[int, object]
"""A row's filled cells, by column."""


@dataclass(frozen=True)
class Entry:
    heading: str
    quantity: str
    """Empty if the heading is not understood."""
    value: object
    line: int


@dataclass
class _Row:
    """How far a row has been read."""

    cells: deque[tuple[int, object]]
    lead: str = ""
    label: str = ""
    column: int = 0
    values: int = 0
    """Since the label."""
    texts: dict[int, str] = field(default_factory=dict)

    @property
    def waiting(self) -> str:
        """The label, if it has had no value yet."""
        return "" if self.values else self.label


class FormWalk:
    """Goes down a form, keeping in mind what stands above each column."""

    def __init__(self, labels: Labels) -> None:
        self._labels = labels
        self._above: dict[int, str] = {}
        self._sections: dict[int, str] = {}
        self.captions: list[str] = []
        """The texts with no value beside them, among which may be a name or a date."""

    def entries(self, grid: Grid) -> Iterator[Entry]:
        rows, found = list(map(self._filled, grid.rows)), list[tuple[str, object]]()
        for cells, below, line in zip(rows, [*rows[1:], {}], grid.lines, strict=True):
            if not cells:  # a gap ends a section, unless it follows the section's title
                self._above, self._sections = {}, {} if found else self._sections
                continue
            row = _Row(deque(cells.items()))
            found = list(self._read(row, self._heads(cells, below)))
            yield from (Entry(h, self._labels.meaning(h), value, line) for h, value in found)
            if not found:
                self._note_titles(row.texts)
            else:
                self._above = {
                    c: t for c, t in self._above.items() if row.label and c not in row.texts
                }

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

    def _heads(self, cells: _Cells, below: _Cells) -> bool:
        """Whether a row is all labels, with their values in the next."""
        texts = {column: as_text(value) for column, value in cells.items()}
        if any(map(is_figure, texts.values())):
            return False
        known = [column for column, text in texts.items() if self._labels.meaning(text)]
        return any(is_figure(as_text(below.get(column))) for column in known)

    def _note_titles(self, texts: dict[int, str]) -> None:
        if all(c in self._above and is_unit(words_of(text)) for c, text in texts.items()):
            self._above |= {c: f"{self._above[c]} {unit}" for c, unit in texts.items()}
            return
        self._above = texts
        self._sections = {c: text for c, text in self._sections.items() if c < min(texts)} | texts
        self.captions += texts.values()

    def _read(self, row: _Row, heads_the_next: bool) -> Iterator[tuple[str, object]]:
        while row.cells:
            column, value = row.cells.popleft()
            text, above = as_text(value), self._above.get(column, "")
            wants_word = row.waiting if row.label else above
            if not is_figure(text) and (heads_the_next or not self._is_word_for(wants_word, text)):
                self._note_label(row, column, self._labels.unnumbered(text))
                continue
            value, words = self._with_what_follows(row, value, row.label or above)
            nearest = max((c for c in self._sections if c <= row.column and row.label), default=-1)
            place = Place(
                self._sections.get(nearest, ""), row.lead, row.label, above, not row.values
            )
            yield from self._labels.named(place, value, words)
            row.values += 1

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
        is_time = self._labels.meaning(label) == "time"
        while row.cells:
            column, text = row.cells[0][0], as_text(row.cells[0][1])
            if not is_time:
                has_value = len(row.cells) > 1 and is_figure(as_text(row.cells[1][1]))
                if is_unit(words_of(text)) and not (has_value and self._labels.meaning(text)):
                    return value, as_text(row.cells.popleft()[1])
            if not is_time or not (
                _ZONE.fullmatch(text) or (_CLOCK.fullmatch(text) and column not in self._above)
            ):
                break
            value = f"{as_text(value).removesuffix(' 00:00:00')} {as_text(row.cells.popleft()[1])}"
        return value, ""
