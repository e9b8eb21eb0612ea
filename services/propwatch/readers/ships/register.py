"""Ships by what files call them: their id, name, IMO number, MMSI or call sign."""

import re
from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import polars as pl

from propwatch.readers import limits
from propwatch.readers.cells.dates import MONTHS
from propwatch.readers.cells.timestamps import distinct
from propwatch.readers.headings.words import Words, words_of
from propwatch_models.profile import VesselProfile
from propwatch_models.units import Ints

NO_SHIP = -1
ID_KINDS = ("imo", "mmsi", "call_sign", "name")
"""The surest first."""

_PREFIX = re.compile(r"(?i)\b(?:m[./]? ?[vts]|s[./]?s|lng/?c|lpg/?c|imo|mmsi)\b\.?|\bimo(?=\d)")
_BETWEEN_PARTS = re.compile(r"[|()\[\],:;/\"]|\s[-–]\s")
_AROUND_A_NAME = frozenset(
    words_of(
        "noon report reports daily log abstract data vessel ship name of for from the at sea port "
        "voy voyage v deck engine performance position re fw fwd no "
        "parte partes diario mediodia buque de del"
    )
) | {word for (word,) in MONTHS}
_OF_ANY_SHEET = frozenset(words_of("sheet hoja q laden ballast old new later events"))
_YEARS = frozenset(map(str, range(2010, 2100)))
_MOST_WORDS, _LONGEST_NAME = 60, 8


def plain_name(text: str) -> str:
    """'M/V Test-Alpha' and 'TEST ALPHA' are one name."""
    return "".join(_words(text))


def names_nothing(title: str) -> bool:
    """Such as 'Sheet2' or 'Noon reports, March'."""
    return all(
        word.isdigit() or word in _AROUND_A_NAME or word in _OF_ANY_SHEET for word in _words(title)
    )


def _words(text: str) -> Words:
    return words_of(_PREFIX.sub(" ", text[:300]).upper())


class Register:
    def __init__(self, ships: Mapping[str, VesselProfile | None]) -> None:
        """Ships are numbered in this order."""
        self.ids, self.profiles = list(ships), list(ships.values())
        self._numbers: dict[str, set[int]] = defaultdict(set)
        for number, (vessel, ship) in enumerate(ships.items()):
            names = (
                (ship.name, ship.imo, ship.mmsi, ship.call_sign, *ship.other_names) if ship else ()
            )
            for name in filter(None, map(plain_name, filter(None, (vessel, *names)))):
                self._numbers[name].add(number)

    def find(self, text: str) -> int:
        """The one ship that a cell or a title names. 'Aurora Star' does not name 'Aurora'."""
        if found := self._numbers.get(plain_name(text)):
            return min(found) if len(found) == 1 else NO_SHIP
        for part in _BETWEEN_PARTS.split(_PREFIX.sub(" | ", text[:1000]))[:_MOST_WORDS]:
            if found := self._named_in(_words(part)[:_MOST_WORDS]):
                return min(found) if len(found) == 1 else NO_SHIP
        return NO_SHIP

    def _named_in(self, words: Words) -> set[int]:
        def is_around(at: int) -> bool:
            if not 0 <= at < len(words) or words[at] in _AROUND_A_NAME:
                return True
            return words[at].isdigit() and (
                words[at] in _YEARS or (len(words[at]) < 4 and 0 < at < len(words) - 1)
            )

        for length in range(min(_LONGEST_NAME, len(words)), 0, -1):
            for at in range(len(words) - length + 1):
                name = "".join(words[at : at + length])
                is_slight = len(name) < 3 or (name.isdigit() and len(name) < 7)
                if (
                    name in self._numbers
                    and not is_slight
                    and is_around(at - 1)
                    and is_around(at + length)
                ):
                    return self._numbers[name]
        return set()

    def find_each(self, cells: pl.Series) -> Ints:
        texts, of_row = distinct(cells)
        return np.array(list(map(self.find, texts)), np.int64)[of_row]

    def owners(self, ids: Mapping[str, pl.Series], name: str) -> Ints:
        """By each row's surest id that is known. A name does not overrule another IMO number."""
        owner = np.array(NO_SHIP)
        for cells in ids.values():
            limits.check(name, cells.n_unique(), limits.SHIPS, "ships")
            owner = np.where(owner == NO_SHIP, self.find_each(cells), owner)
        if "imo" in ids:
            known = pl.Series(
                [ship and ship.imo for ship in (*self.profiles, None)], dtype=pl.String
            )
            differs = ids["imo"].str.extract(r"^\D*([0-9]{7})\D*$") != known.gather(
                owner % len(known)
            )
            owner[differs.fill_null(False).to_numpy()] = NO_SHIP
        return owner
