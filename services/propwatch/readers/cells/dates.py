"""Dates and times of day, from text or from the numbers that stand for them."""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl

from propwatch.errors import PropwatchError
from propwatch.readers.diagnostics import quoted
from propwatch.readers.headings.words import spellings, words_of
from propwatch_models.profile.files import DateOrder
from propwatch_models.units import DAY_S, Floats, Ints, Mask

MONTHS = spellings(
    {
        "1": "jan, january, ene, enero",
        "2": "feb, february, febrero",
        "3": "mar, march, marzo",
        "4": "apr, april, abr, abril",
        "5": "may, mayo",
        "6": "jun, june, junio",
        "7": "jul, july, julio",
        "8": "aug, august, ago, agosto",
        "9": "sep, sept, september, set, septiembre, setiembre",
        "10": "oct, october, octubre",
        "11": "nov, november, noviembre",
        "12": "dec, december, dic, diciembre",
    }
)
_PADDING = re.compile(
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|lun(?:es)?|martes|mi[eé](?:rcoles)?|jue(?:ves)?"
    r"|vie(?:rnes)?|s[aá]b(?:ado)?|dom(?:ingo)?)\b|(?<=\d)(?:st|nd|rd|th)\b|\b(?:of|del?|at)\b",
    re.IGNORECASE,
)
_GAP = r"[-/.,\s'年月]"
_DATE = re.compile(
    rf"{_GAP}*(?:(\d{{4}})(\d\d)(\d\d)(?=[T_ ]|$)"
    rf"|(\d{{1,4}}|[a-z]{{3,10}})(?:{_GAP}+|(?<=\d)(?=[a-z])|(?<=[a-z]))"
    rf"(\d\d?|[a-z]{{3,10}})(?:{_GAP}+|(?<=[a-z]))(\d{{4}}|\d\d?)(?!\d))[T_日.,\s]*(.*)",
    re.IGNORECASE | re.ASCII,
)
_CLOCK = re.compile(
    r"T?(?:(\d\d?)(?:[:.h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?)?|(\d\d)(\d\d)(\d\d)?)(?![\d:.])"
    r"\s*(?:([ap])\.? ?m\b\.?|hrs?\b|h\b)?\s*(.*)",
    re.IGNORECASE | re.ASCII,
)
_UNIX_DAY_ZERO = datetime.date(1970, 1, 1).toordinal()
_EXCEL_1970 = 25_569
_DATES_TO_OVERRULE_PROFILE = 3
"""Different dates that must show an order before it overrules the profile."""


class DateOrderError(PropwatchError):
    """The dates could be read in more than one order."""


class TimeOfDay(NamedTuple):
    seconds: float
    """NaN if unreadable."""
    zone: str = ""


class _Fields(NamedTuple):
    numbers: tuple[int, int, int]
    order: DateOrder | None
    """None where the text does not show it."""
    rest: str


@dataclass(frozen=True)
class Dates:
    days: Floats
    """Since 1970; NaN if unreadable."""
    rests: Sequence[str]
    """What follows each date in its text."""
    order: DateOrder | None
    """As decided for dates that do not show their own."""
    swapped: Floats
    """For a date with the year first, the day if its month and day were exchanged."""


def read_dates(texts: Sequence[str], known_order: DateOrder | None, name: str) -> Dates:
    """Read a column's different dates in one order, or raise DateOrderError."""
    fields = [_split(text) for text in texts]
    ambiguous_dates = {
        found.numbers: text
        for text, found in zip(texts, fields, strict=True)
        if found and found.order is None
    }
    order = _decide_order(ambiguous_dates, known_order, name) if ambiguous_dates else None
    days = [_day(f.numbers, f.order or order or "day_first") if f else np.nan for f in fields]
    swapped = [_swapped_day(f, order) if ambiguous_dates and f else np.nan for f in fields]
    return Dates(
        np.array(days, np.float64),
        [f.rest if f else "" for f in fields],
        order,
        np.array(swapped, np.float64),
    )


def _swapped_day(fields: _Fields, order: DateOrder | None) -> float:
    """The date with day and month exchanged, where a spreadsheet could have done that."""
    first, second, third = fields.numbers
    if fields.order == "year_first":
        return _day((first, third, second), "year_first")
    if fields.order is None and order in ("day_first", "month_first"):
        return _day((second, first, third), order)
    return np.nan


def _split(text: str) -> _Fields | None:
    text = text[:80] if text.isascii() else unicodedata.normalize("NFKC", text[:80])
    match = _DATE.fullmatch(_PADDING.sub(" ", text) if text.lower().islower() else text)
    if match is None:
        return None
    first, second, third = match.group(1, 2, 3) if match[1] else match.group(4, 5, 6)
    order: DateOrder | None = None
    if first.isalpha():
        first, order = MONTHS.get(words_of(first), "0"), "month_first"
    elif len(first) > 2:
        order = "year_first"
    if second.isalpha():
        second, order = MONTHS.get(words_of(second), "0"), order or "day_first"
    if order != "year_first" and len(third) == 1:
        return None
    return _Fields((int(first), int(second), int(third)), order, match[7].strip())


def _day(numbers: tuple[int, int, int], order: DateOrder) -> float:
    if order == "year_first":
        year, month, day = numbers
    elif order == "day_first":
        day, month, year = numbers
    else:
        month, day, year = numbers
    if year < 100:
        year += 2000 if year < 70 else 1900
    try:
        return datetime.date(year, month, day).toordinal() - _UNIX_DAY_ZERO
    except ValueError:
        return np.nan


def _decide_order(
    dates: dict[tuple[int, int, int], str], known: DateOrder | None, name: str
) -> DateOrder | None:
    day_first = [text for (a, b, _), text in dates.items() if b <= 12 < a <= 31]
    month_first = [text for (a, b, _), text in dates.items() if a <= 12 < b <= 31]
    firsts, _, lasts = map(set, zip(*dates, strict=True))
    short_years = max(lasts) < 100
    if short_years and known == "year_first":
        return known
    known = None if known == "year_first" else known
    fewer, more = sorted((day_first, month_first), key=len)
    example = quoted(next((text for (a, b, _), text in dates.items() if a != b), ""))
    choices = '"day_first" or "month_first"'
    if short_years and not known and len(lasts) > len(firsts) and max(lasts) <= 31:
        doubt, choices = f"the year in {example} may be first or last", f'"year_first", {choices}'
    elif len(more) >= _DATES_TO_OVERRULE_PROFILE and len(more) > 10 * len(fewer):
        return "day_first" if more is day_first else "month_first"
    elif len(fewer) >= _DATES_TO_OVERRULE_PROFILE or (fewer and not known):
        raise DateOrderError(
            f"{name}: some dates have the day first, as {quoted(day_first[0])}, and some the "
            f"month, as {quoted(month_first[0])}. Write them all one way, best as 2024-03-31."
        )
    elif known:
        return known
    elif more:
        return "day_first" if more is day_first else "month_first"
    elif all(a == b or max(a, b) > 12 or not min(a, b) for a, b, _ in dates):
        return None
    else:
        doubt = f"no day is above 12, so {example} is ambiguous: day or month may come first"
    raise DateOrderError(f"{name}: {doubt}. In the profile, set [files] date_order = {choices}.")


def order_in_heading(heading: str) -> DateOrder | None:
    """The order that a heading such as 'Date (dd/mm/yy)' declares."""
    patterns: dict[DateOrder, str] = {
        "year_first": r"yy\W?mm\W?dd",
        "day_first": r"dd\W?mm",
        "month_first": r"mm\W?dd",
    }
    return next((order for order, p in patterns.items() if re.search(p, heading.lower())), None)


def read_time_of_day(text: str) -> TimeOfDay:
    """A time of day such as 12:00, 1200 LT, 1.30 pm or 12:00:00+02:00."""
    if text.lower() in ("noon", "mediodía", "mediodia"):
        return TimeOfDay(DAY_S / 2)
    match = _CLOCK.fullmatch(text[:80].strip())
    if match is None:
        return TimeOfDay(np.nan)
    parts = match.group(1, 2, 3) if match[1] else match.group(4, 5, 6)
    hour, minute, second = (int(part or 0) for part in parts)
    if match[7] and hour <= 12:
        hour = hour % 12 + (12 if match[7].lower() == "p" else 0)
    seconds = 3600 * hour + 60 * minute + second
    if minute > 59 or second > 60 or seconds > DAY_S:
        return TimeOfDay(np.nan)
    return TimeOfDay(seconds, match[8])


def times_of_day_from_numbers(numbers: Floats) -> Floats:
    """Seconds of the day from fractions of a day, or from hhmmss, hhmm or hh.mm."""
    largest = np.max(numbers, initial=0, where=np.isfinite(numbers))
    if largest <= 1:
        return np.where(numbers >= 0, np.round(numbers * DAY_S), np.nan)
    many_long = (numbers > 2400).sum() > (numbers > 0).sum() / 2
    digits = np.round(numbers * (1 if many_long else 100 if largest > 24 else 10_000))
    hour, minute, second = digits // 10_000, digits // 100 % 100, digits % 100
    seconds = 3600 * hour + 60 * minute + second
    valid = (digits >= 0) & (minute < 60) & (second < 60) & (seconds <= DAY_S)
    return np.where(valid, seconds, np.nan)


class NumericTimes(NamedTuple):
    seconds: Floats
    is_date: Mask
    is_utc: Mask


def times_from_numbers(numbers: Floats) -> NumericTimes:
    """Excel's day numbers, yyyymmdd[hhmm[ss]], and Unix time in s, ms, µs or ns.

    From 1980 on, these ranges do not overlap.
    """
    seconds = np.full(len(numbers), np.nan)
    is_serial = (numbers >= 29_221) & (numbers < 73_051)
    seconds[is_serial] = np.round((numbers[is_serial] - _EXCEL_1970) * DAY_S)
    is_date = is_serial & (seconds % DAY_S == 0)
    is_utc = np.zeros(len(numbers), np.bool_)
    for scale in (1, 1e3, 1e6, 1e9):
        rows = (numbers >= 3.15e8 * scale) & (numbers < 4.11e9 * scale)
        seconds[rows] = np.floor(numbers[rows] / scale + 1e-6)
        is_utc |= rows
    for scale in (1, 1e4, 1e6):
        rows = (numbers >= 1.97e7 * scale) & (numbers < 2.1e7 * scale)
        if rows.any():
            digits: Ints = (numbers[rows] * (1e6 / scale)).astype(np.int64)
            text = pl.Series(digits).cast(pl.String)
            moments = text.str.to_datetime("%Y%m%d%H%M%S", strict=False, time_unit="ms")
            seconds[rows] = moments.dt.epoch("s").cast(pl.Float64).to_numpy()
            is_date |= rows & (scale == 1)
    return NumericTimes(seconds, is_date, is_utc)
