"""Which of a table's columns give each quantity."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from propwatch.errors import PropwatchError
from propwatch.readers.diagnostics import listed, printable, quoted
from propwatch.readers.formats.sheet import Body, text_of
from propwatch.readers.headings import ovd
from propwatch.readers.headings.shafts import split_shaft
from propwatch.readers.headings.units import HORSEPOWER, UNITS, Unit
from propwatch.readers.headings.vocabulary import (
    FUEL_AMOUNTS,
    FUEL_GRADES,
    Meaning,
    parse_heading,
    unit_in,
)
from propwatch.readers.headings.words import words_of
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import OF_SHAFT, SHAFTS

COLUMN_KEYS = ("time", "utc_offset", "quality", *UNITS)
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
_NEVER_GUESSED = ("rpm", "power_kw", "torque_knm", "fuel_me_t", "fuel_me_t_per_day", "hours")


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    meaning: Meaning

    @property
    def is_mapped(self) -> bool:
        """Whether the profile names it."""
        return self.meaning.rank == _MAPPED


@dataclass
class ColumnChoice:
    """The columns for each quantity, to be summed or joined, and how each heading was taken."""

    columns: dict[str, list[Column]] = field(default_factory=dict)
    remarks: dict[int, list[str]] = field(default_factory=lambda: defaultdict(list))
    filled: set[str] = field(default_factory=set)
    """The quantities for which some column holds a figure other than zero."""
    units: dict[str, Unit] = field(default_factory=dict)
    assumed_units: set[str] = field(default_factory=set)
    """The quantities whose unit neither the file nor the profile gives."""

    def explain(self, quantity: str, remark: str) -> None:
        for column in self.columns[quantity]:
            self.remarks[column.index].append(remark)

    def drop(self, quantity: str, why: str) -> None:
        for column in self.columns.pop(quantity, ()):
            self.remarks[column.index] = [why]

    def label(self, quantity: str) -> str:
        """A quantity as the file calls it."""
        headings = [printable(column.heading) for column in self.columns.get(quantity, ())]
        return " + ".join(headings if len(headings) < 3 else [headings[0], "…"]) or quantity


class Glossary:
    """The vocabulary, together with what one ship's profile says of its own headings."""

    def __init__(self, profile: VesselProfile | None) -> None:
        columns = profile.columns if profile else {}
        self.mapped: Mapping[str, Sequence[str]] = {
            quantity: [named] if isinstance(named, str) else named
            for quantity, named in columns.items()
        }
        self._quantities = {
            _key(heading): quantity for quantity, named in self.mapped.items() for heading in named
        }
        self.two_shafts = bool(profile and profile.propeller.screws == len(SHAFTS))
        lists_shafts = self.two_shafts and any(
            len(self.mapped.get(quantity, ())) == len(SHAFTS) for quantity in ("rpm", "revolutions")
        )
        self._shafts = {
            _key(heading): shaft
            for quantity, named in self.mapped.items()
            if lists_shafts and quantity in _OF_A_SHAFT and len(named) == len(SHAFTS)
            for shaft, heading in zip(SHAFTS, named, strict=True)
        }
        self._ignored = {_key(heading) for heading in profile.files.ignore} if profile else set()

    def quantity_of(self, heading: str) -> str | None:
        meaning = self._of_shaft(heading) or parse_heading(heading) or ovd.parse_heading(heading)
        return self._quantities.get(_key(heading)) or (meaning.quantity if meaning else None)

    def candidates(self, headings: Sequence[str]) -> list[Column]:
        is_ovd = ovd.is_log_abstract(headings)
        found = []
        for index, heading in enumerate(headings):
            meaning = (
                ovd.parse_heading(heading)
                if is_ovd
                else self._of_shaft(heading) or parse_heading(heading)
            )
            if quantity := self._quantities.get(_key(heading)):
                if meaning is None or meaning.quantity != quantity:
                    meaning = Meaning(quantity, unit_in(heading, quantity))
                terms = meaning.terms - {"average", "snapshot"}
                meaning = replace(meaning, rank=_MAPPED, terms=terms, assumed="")
                meaning = replace(meaning, shaft=self._shafts.get(_key(heading)))
            meaning = meaning or self._as_quality(heading)
            if meaning and not self.ignores(heading):
                found.append(Column(index, heading, meaning))
        return found

    def ignores(self, heading: str) -> bool:
        return _key(heading) in self._ignored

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
        shaft = self._shafts.get(_key(match[1]))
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


def _key(heading: str) -> str:
    return "".join(words_of(without_tag_unit(heading))) or heading.strip()


def choose(candidates: Sequence[Column], body: Body, glossary: Glossary, name: str) -> ColumnChoice:
    """The best column for each quantity. One that holds nothing gives way to one that does."""
    filled = [column for column in candidates if _holds_figures(body, column)]
    choice = ColumnChoice(filled={column.meaning.quantity for column in filled})
    left_out = ovd.family_left_out([column.meaning for column in filled])
    by_quantity = defaultdict(list)
    for column in candidates:
        if left_out in column.meaning.terms:
            choice.remarks[column.index].append("averages and snapshots are never paired")
        else:
            by_quantity[column.meaning.quantity].append(column)
    for quantity, options in by_quantity.items():
        if mapped := [column for column in options if column.is_mapped]:
            order = [_key(heading) for heading in glossary.mapped[quantity]]
            chosen = sorted(mapped, key=lambda column: order.index(_key(column.heading)))
            if quantity in ("rpm", "revolutions") and len(chosen) > 1:
                raise PropwatchError(
                    f"{name}: {listed(column.heading for column in chosen)} are all named as "
                    f"{quantity} under [columns], and speeds are never summed. For two shafts, "
                    "set [propeller] screws = 2; otherwise name only one."
                )
        elif quantity == "quality":
            chosen = options
        elif quantity == "time":
            chosen = _time_columns([c for c in options if c in filled] or options, by_quantity)
        else:
            chosen = _best([c for c in options if c in filled] or options[:1], body, name)
        choice.columns[quantity] = chosen
        for column in options:
            if column not in chosen:
                why = f"{quoted(chosen[0].heading)} is used instead"
                choice.remarks[column.index].append(why if column in filled else "no figures")
    for part in ("year", "month"):  # they count only as parts of the time
        choice.columns.pop(part, None)
    return choice


def _holds_figures(body: Body, column: Column) -> bool:
    cells = body.cells[column.index]
    if cells.dtype.is_numeric():
        return bool((cells != 0).any())
    if cells.dtype.is_temporal():
        return cells.null_count() < len(cells)
    figure = r"\d" if column.meaning.quantity == "time" else "[1-9]"
    return bool(cells.head(100).str.contains(figure).any() or cells.str.contains(figure).any())


def _best(options: Sequence[Column], body: Body, name: str) -> list[Column]:
    def priority(column: Column) -> tuple[int, bool, bool, bool]:
        meaning = column.meaning
        canonical = UNITS.get(meaning.quantity, [None])[0]
        is_grade = bool(meaning.terms & FUEL_GRADES)
        rank = meaning.rank // 4 if meaning.quantity in FUEL_AMOUNTS else meaning.rank
        return rank, is_grade, meaning.unit is HORSEPOWER, meaning.unit != canonical

    first = min(options, key=priority)
    quantity = first.meaning.quantity
    tied = [column for column in options if priority(column) == priority(first)]
    if quantity in FUEL_AMOUNTS:
        tied = [column for column in options if priority(column)[0] == priority(first)[0]]
        if totals := [c for c in tied if "total" in c.meaning.terms and not priority(c)[1]]:
            return totals[:1]
        grades = {column.meaning.terms & FUEL_GRADES for column in tied}
        if len(grades) == len(tied) and all(grades):
            return tied
        tied = [c for c in tied if priority(c)[1] or priority(c) == priority(first)]
    if quantity in _NEVER_GUESSED and len(tied) > 1:
        texts = [text_of(body.cells[column.index]) for column in tied]
        if not all(text.equals(texts[0]) for text in texts):
            raise PropwatchError(
                f"{name}: {listed(column.heading for column in tied)} could each be {quantity}. "
                f"Name the right one in the profile, as [columns] {quantity} = "
                f'"{printable(first.heading)}", or change the other headings.'
            )
    return [first]


def _time_columns(options: Sequence[Column], others: Mapping[str, list[Column]]) -> list[Column]:
    """One column, or a date and its time of day. UTC is preferred, and never mixed with local."""

    def zone(column: Column) -> int:
        return ("local" in column.meaning.terms) - ("utc" in column.meaning.terms)

    ordered = sorted(options, key=lambda column: (zone(column), column.meaning.rank))
    dates = [column for column in ordered if column.meaning.terms & {"date", "day"}]
    clocks = [column for column in ordered if column not in dates]
    if not dates:
        return clocks[:1]
    date = min(dates, key=lambda c: ("day" in c.meaning.terms, zone(c), -len(c.meaning.terms)))
    if "time" in date.meaning.terms:
        return [date]
    clocks = [clock for clock in clocks if zone(clock) * zone(date) >= 0]
    clock = sorted(clocks, key=lambda column: zone(column) != zone(date))[:1]
    if "day" in date.meaning.terms and "year" in others and "month" in others:
        return [others["year"][0], others["month"][0], date, *clock]
    return [date, *clock]
