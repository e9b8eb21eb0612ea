"""Which of a table's columns give each quantity."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from propwatch.errors import PropwatchError
from propwatch.readers.diagnostics import listed, printable, quoted
from propwatch.readers.formats.sheet import Body, figures_of, text_of
from propwatch.readers.headings import fuel, ovd
from propwatch.readers.headings.glossary import Column, Glossary, key_of
from propwatch.readers.headings.units import HORSEPOWER, MINUTES, UNITS, Unit
from propwatch.readers.headings.vocabulary import FUEL_AMOUNTS, FUEL_OF_THE_SHIP

_NEVER_GUESSED = ("rpm", "power_kw", "torque_knm", "fuel_me_t", "fuel_me_t_per_day", "hours")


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


def choose(candidates: Sequence[Column], body: Body, glossary: Glossary, name: str) -> ColumnChoice:
    """The best column for each quantity. One that holds nothing gives way to one that does."""
    zoned = [_as_zone(column) if _holds_offsets(body, column) else column for column in candidates]
    candidates = zoned if any(column.meaning.quantity == "time" for column in zoned) else candidates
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
        with_figures = [column for column in options if column in filled]
        if any(column.is_mapped for column in options):
            chosen = _as_mapped(options, glossary.mapped[quantity], name)
        elif quantity in ("quality", "vessel"):
            chosen = options
        elif quantity in FUEL_OF_THE_SHIP:
            chosen = fuel.each_counted_once(with_figures or options[:1])
        elif quantity == "time":
            chosen = _time_columns(with_figures or options, by_quantity)
        else:
            chosen = _hours_and_minutes(options, body) or _best(
                with_figures or options[:1], body, name
            )
        choice.columns[quantity] = chosen
        for column in options:
            if all(column.index != taken.index for taken in chosen):
                why = f"{quoted(chosen[0].heading)} is used instead"
                choice.remarks[column.index].append(why if column in filled else "no figures")
    for part in ("year", "month"):  # they count only as parts of the time
        choice.columns.pop(part, None)
    return choice


def _as_mapped(options: Sequence[Column], named: Sequence[str], name: str) -> list[Column]:
    order = list(map(key_of, named))
    mapped = (column for column in options if column.is_mapped)
    chosen = sorted(mapped, key=lambda column: order.index(key_of(column.heading)))
    if (quantity := chosen[0].meaning.quantity) in ("rpm", "revolutions") and len(chosen) > 1:
        raise PropwatchError(
            f"{name}: {listed(column.heading for column in chosen)} are all named as "
            f"{quantity} under [columns], and speeds are never summed. For two shafts, "
            "set [propeller] screws = 2; otherwise name only one."
        )
    return chosen


def _holds_offsets(body: Body, column: Column) -> bool:
    """A column that is headed 'UTC' or 'Ship's time' may hold the offset, such as +8."""
    if column.meaning.quantity != "time" or column.is_mapped:
        return False
    cells = text_of(body.cells[column.index].head(100)).drop_nulls()
    return 2 * int(cells.str.contains(r"^(UTC|GMT)? ?[-+] ?[0-9]").sum()) > len(cells)


def _as_zone(column: Column) -> Column:
    is_backward = re.search(r"(?i)(UTC|GMT) ?- ?L", column.heading)
    terms = frozenset({"description"} if is_backward else ())
    return replace(column, meaning=replace(column.meaning, quantity="utc_offset", terms=terms))


def _holds_figures(body: Body, column: Column) -> bool:
    cells = body.cells[column.index]
    if cells.dtype.is_numeric():
        return bool((cells.head(100) != 0).any() or (cells != 0).any())
    if cells.dtype.is_temporal():
        return cells.null_count() < len(cells)
    figure = r"\d" if column.meaning.quantity == "time" else "[1-9]"
    return bool(cells.head(100).str.contains(figure).any() or cells.str.contains(figure).any())


def _hours_and_minutes(options: Sequence[Column], body: Body) -> list[Column]:
    """Whole hours, with the minutes in the next column."""
    for hours, minutes in pairwise(options):
        if minutes.meaning.unit is MINUTES and minutes.index == hours.index + 1:
            whole, part = (figures_of(body.cells[column.index]) for column in (hours, minutes))
            if not ((part > 60).any() or (whole % 1 > 0).any()):
                return [hours, minutes]
    return []


def _best(options: Sequence[Column], body: Body, name: str) -> list[Column]:
    def priority(column: Column) -> tuple[int, bool, bool]:
        meaning = column.meaning
        canonical = UNITS.get(meaning.quantity, [None])[0]
        rank = meaning.rank // 4 if meaning.quantity in FUEL_AMOUNTS else meaning.rank
        return rank, meaning.unit is HORSEPOWER, meaning.unit != canonical

    first = min(options, key=priority)
    quantity = first.meaning.quantity
    tied = [column for column in options if priority(column) == priority(first)]
    if quantity in FUEL_AMOUNTS:
        alike = [column for column in options if priority(column)[0] == priority(first)[0]]
        if parts := fuel.of_the_main_engine(sorted(alike, key=priority), body):
            return sorted(parts, key=lambda column: column.index)
        tied = [column for column in alike if fuel.grades_of(column) or column in tied]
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
