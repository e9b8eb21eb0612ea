"""What stands above a row of a form, and so bears on its values."""

from collections.abc import Collection

from propwatch.readers.headings.grades import FUEL_GRADES
from propwatch.readers.headings.units import is_unit
from propwatch.readers.headings.vocabulary import terms_of
from propwatch.readers.headings.words import words_of

_Texts = dict[int, str]
"""By column."""


class Above:
    def __init__(self) -> None:
        self.heads: _Texts = {}
        """Of a small table's columns; or labels whose values stand below them."""
        self.previous = ""
        """The heading of the last value."""
        self.captions: list[str] = []
        """All texts with no value beside them, among which may be a name or a date."""
        self._sections: _Texts = {}
        self._has_values = False

    def section(self, column: int) -> str:
        """Sections may stand side by side."""
        return self._sections.get(max((c for c in self._sections if c <= column), default=-1), "")

    def note_gap(self) -> None:
        """It ends a section, unless it comes straight after the section's title."""
        self.heads, self.previous = {}, ""
        if self._has_values:
            self._sections = {}

    def note_values(self, label_columns: Collection[int]) -> None:
        """Heads go on down a small table, whose rows have labels."""
        self.heads = {
            c: t for c, t in self.heads.items() if label_columns and c not in label_columns
        }
        self._has_values = True

    def note_texts(self, texts: _Texts, are_heads: bool) -> None:
        """A row with no value may head a small table, start a section, or be 'Cargo: coal'."""
        first, *rest = texts
        if all(c in self.heads and is_unit(words_of(text)) for c, text in texts.items()):
            self.heads |= {c: f"{self.heads[c]} {unit}" for c, unit in texts.items()}
            return
        if not rest and terms_of(texts[first]) <= FUEL_GRADES:  # none of that grade was burnt
            return
        self.captions += texts.values()
        self._has_values = False
        if rest == [first + 1] and not (are_heads or terms_of(texts[first + 1]) & FUEL_GRADES):
            self.heads, self.previous = {}, texts[first]
            return
        self.heads, self.previous = texts, ""
        titles = {c: text for c, text in texts.items() if texts.keys().isdisjoint({c - 1, c + 1})}
        if all(_is_understood(texts[column]) for column in rest):
            titles[first] = texts[first]
        if titles:
            self._sections = {c: t for c, t in self._sections.items() if c < min(titles)} | titles


def _is_understood(text: str) -> bool:
    return not any(term.startswith("?") for term in terms_of(text) - {"?t", "?mt"})
