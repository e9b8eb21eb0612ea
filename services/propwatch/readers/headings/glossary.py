"""What each of a table's headings may mean, by the vocabulary and by one ship's profile."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from propwatch.readers.headings import ovd
from propwatch.readers.headings.shafts import split_shaft
from propwatch.readers.headings.units import MINUTES, UNITS, find_unit
from propwatch.readers.headings.vocabulary import Meaning, parse_heading, unit_in
from propwatch.readers.headings.words import words_of
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import OF_SHAFT, SHAFTS

COLUMN_KEYS = ("time", "utc_offset", "vessel", "quality", "fuel_grade", *UNITS)
"""What may stand under [columns]."""
_MAPPED = -2
_OF_A_SHAFT = tuple(OF_SHAFT[SHAFTS[0]])
_QUALITY = re.compile(
    r"(?i)(.*?)[\W_]*(?:quality|status|valid(?:ity)?|invalid|flag|(?<![a-z])(?:qc|q|ok|bad|error|fault)"
    r"|calidad)(?:[\W_]*(?:code|flag))?\W*"
)
_OF_WHOLE_ROW = {
    "data",
    "signal",
    "sample",
    "sensor",
    "logger",
    "opc",
    "is",
    "value",
    "values",
    "tag",
}


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    meaning: Meaning

    @property
    def is_mapped(self) -> bool:
        """Whether the profile names it."""
        return self.meaning.rank == _MAPPED


class Glossary:
    """The vocabulary, together with what one ship's profile says of its own headings."""

    def __init__(self, profile: VesselProfile | None) -> None:
        columns = profile.columns if profile else {}
        self.mapped: Mapping[str, Sequence[str]] = {
            quantity: [named] if isinstance(named, str) else named
            for quantity, named in columns.items()
        }
        self._quantities = {
            key_of(heading): quantity
            for quantity, named in self.mapped.items()
            for heading in named
        }
        self.two_shafts = bool(profile and profile.propeller.screws == len(SHAFTS))
        lists_shafts = self.two_shafts and any(
            len(self.mapped.get(quantity, ())) == len(SHAFTS) for quantity in ("rpm", "revolutions")
        )
        self._shafts = {
            key_of(heading): shaft
            for quantity, named in self.mapped.items()
            if lists_shafts and quantity in _OF_A_SHAFT and len(named) == len(SHAFTS)
            for shaft, heading in zip(SHAFTS, named, strict=True)
        }
        self._ignored = {key_of(heading) for heading in profile.files.ignore} if profile else set()

    def quantity_of(self, heading: str) -> str | None:
        meaning = self._of_shaft(heading) or parse_heading(heading) or ovd.parse_heading(heading)
        return self._quantities.get(key_of(heading)) or (meaning.quantity if meaning else None)

    def candidates(self, headings: Sequence[str]) -> list[Column]:
        is_ovd = ovd.is_log_abstract(headings)
        found: list[Column] = []
        for index, heading in enumerate(headings):
            meaning = (
                ovd.parse_heading(heading)
                if is_ovd
                else self._of_shaft(heading) or parse_heading(heading)
            )
            if quantity := self._quantities.get(key_of(heading)):
                if meaning is None or meaning.quantity != quantity:
                    meaning = Meaning(quantity, unit_in(heading, quantity))
                terms = meaning.terms - {"average", "snapshot"}
                meaning = replace(meaning, rank=_MAPPED, terms=terms, assumed="")
                meaning = replace(meaning, shaft=self._shafts.get(key_of(heading)))
            meaning = meaning or self._as_quality(heading)
            follows_hours = found and found[-1].index == index - 1
            if follows_hours and not meaning and find_unit("hours", words_of(heading)) is MINUTES:
                before = found[-1].meaning
                meaning = replace(before, unit=MINUTES) if before.quantity == "hours" else None
            if meaning and not self.ignores(heading):
                found.append(Column(index, heading, meaning))
        return found

    def names(self, heading: str) -> bool:
        """Whether the profile names it, to be read or to be ignored."""
        return key_of(heading) in self._quantities or self.ignores(heading)

    def ignores(self, heading: str) -> bool:
        return key_of(heading) in self._ignored

    def _of_shaft(self, heading: str) -> Meaning | None:
        split = split_shaft(heading) if self.two_shafts else None
        meaning = split and (parse_heading(split[1]) or self._as_quality(split[1]))
        if split and meaning and (meaning.about or meaning.quantity) in (*_OF_A_SHAFT, "quality"):
            return replace(meaning, shaft=split[0])
        return None

    def _as_quality(self, heading: str) -> Meaning | None:
        """Such as 'Quality' for the whole row, or 'Shaft power status' for one figure."""
        match = _QUALITY.fullmatch(heading[:300])
        if match is None:
            return None
        if set(words_of(match[1])) <= _OF_WHOLE_ROW:
            return Meaning("quality")
        about = self.quantity_of(match[1]) or self.quantity_of(match[1].rpartition(" (")[0])
        shaft = self._shafts.get(key_of(match[1]))
        return Meaning("quality", about=about, shaft=shaft) if about in UNITS else None


def without_tag_unit(heading: str) -> str:
    """A historian's tag is headed with its unit, as 'ME.N [in rpm]', but named without it."""
    return heading.rpartition(" [in ")[0] or heading


def of_shaft(candidates: Sequence[Column], shaft: int | None) -> list[Column]:
    """One shaft's columns, with those that it needs of the ship's; or those of no shaft."""
    needed = ("hours", "quality") if shaft else ()
    return [
        column
        for column in candidates
        if column.meaning.shaft == shaft
        or (
            column.meaning.shaft is None
            and column.meaning.quantity in needed
            and not column.meaning.about
        )
    ]


def key_of(heading: str) -> str:
    return "".join(words_of(without_tag_unit(heading))) or heading.strip()
