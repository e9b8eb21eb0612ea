"""A reader's diagnostics: notes on a file, and the rows that it rejects."""

import json
from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from itertools import islice

import numpy as np

from propwatch.errors import PropwatchError
from propwatch.readers import limits
from propwatch.readers.results import CountedIn, RejectedRow
from propwatch_models.units import Ints, Mask

IN_THE_FUTURE = "the time is in the future: check the date, and the ship's clock"

_EXAMPLES = 3


def printable(text: str, most: int = 60) -> str:
    """A user's text, made short and safe for one line of a terminal."""
    shown = "".join(c if c.isprintable() else " " for c in text[:most]).strip()
    return shown + ("…" if len(text) > most else "")


def quoted(text: object) -> str:
    return f"'{printable(str(text))}'"


def as_toml(texts: Sequence[str]) -> str:
    """Headings as a profile would have them: one in quotes, or a list."""
    shown = [printable(text, 200) for text in texts]
    return json.dumps(shown[0] if len(shown) == 1 else shown, ensure_ascii=False)


def listed(texts: Iterable[str], most: int = 12) -> str:
    first = list(islice(texts, most + 1))
    return ", ".join(map(quoted, first[:most])) + (", …" if len(first) > most else "")


def suggestion(given: str, known: Iterable[str]) -> str:
    """The nearest known word as a question, or else all of them."""
    by_lower = {word.lower(): word for word in known}
    nearest = get_close_matches(given[:60].lower(), by_lower, n=1, cutoff=0.6)
    if nearest:
        return f"did you mean '{by_lower[nearest[0]]}'?"
    return f"use one of {', '.join(by_lower.values())}"


class RowLog:
    """The data rows of one table, and what has been found wrong with them."""

    def __init__(self, name: str, lines: Ints, counted_in: CountedIn) -> None:
        self.name = name
        self.lines = lines
        self.counted_in = counted_in
        self.refused: Mask = np.zeros(len(lines), np.bool_)
        self.rejected: list[RejectedRow] = []
        self.notes: list[str] = []

    def __len__(self) -> int:
        return len(self.lines)

    def refuse(self, rows: Mask, reason: str | Callable[[int], str]) -> None:
        """Set rows aside. A row keeps the first reason that is found."""
        if not rows.any():
            return
        room = limits.REJECTED_ROWS_LISTED - len(self.rejected)
        for row in np.flatnonzero(rows & ~self.refused)[:room].tolist():
            why = reason if isinstance(reason, str) else reason(row)
            self.rejected.append(RejectedRow(self.name, int(self.lines[row]), why, self.counted_in))
        self.refused |= rows

    def remark(self, rows: Mask, text: str, value: Callable[[int], str] | None = None) -> None:
        """One note for all these rows, which names the first few."""
        found = np.flatnonzero(rows & ~self.refused)
        if len(found):
            self.notes.append(f"{text}: {self.examples(found, value)}")

    def examples(self, found: Ints, value: Callable[[int], str] | None = None) -> str:
        places = [
            f"{self.counted_in} {self.lines[row]}" + (f" ({value(row)})" if value else "")
            for row in found[:_EXAMPLES].tolist()
        ]
        more = len(found) - _EXAMPLES
        return ", ".join(places) + (f" and {more:,} more" if more > 0 else "")

    def error(self, text: str) -> PropwatchError:
        """The refusal of the whole file."""
        return PropwatchError(f"{self.name}: {text}")
