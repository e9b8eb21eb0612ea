"""A table's time columns as local times, before any time zone is applied."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import polars as pl

from propwatch.readers.cells import dates
from propwatch.readers.cells.numbers import to_floats
from propwatch.readers.formats.sheet import text_of
from propwatch_models.profile.files import DateOrder
from propwatch_models.units import DAY_S, Floats, Ints, Mask

_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ])\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[-+]\d\d:?\d\d)?", re.ASCII)
_CLOCK_IN_TEXT = (
    r"(?i)(?:\b|T)[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?(?:\s*[ap]\.?\s?m\b\.?)?"
    r"(?:\s*(?:Z|UTC|GMT)?\s*[-+][0-9]{1,2}(?::?[0-9]{2})?\b)?"
)
_FRACTION = r"(:[0-9]{2}:[0-9]{2})[.,][0-9]+"
_YEAR_1900_S = -2_208_988_800


@dataclass(frozen=True)
class Timestamps:
    """Times before any zone is applied. `local_s` is NaN where there is none to be read."""

    local_s: Floats
    date_only: Mask
    zones: dict[str, Mask] = field(default_factory=dict)
    """The rows that name a zone or an offset, by its text."""
    order: DateOrder | None = None
    unswapped: bool = False
    """Whether days and months that a spreadsheet had exchanged were put back."""

    def take(self, rows: Mask) -> Self:
        return replace(
            self,
            local_s=self.local_s[rows],
            date_only=self.date_only[rows],
            zones={zone: mask[rows] for zone, mask in self.zones.items()},
        )


def read_timestamps(columns: Sequence[pl.Series], order: DateOrder | None, name: str) -> Timestamps:
    """From one column; or a date and a time of day; or year, month, day and perhaps a time."""
    if len(columns) > 2:
        parts = pl.DataFrame({str(i): text_of(cells) for i, cells in enumerate(columns)})
        date = parts.select(pl.concat_str(pl.nth(0, 1, 2), separator="-")).to_series()
        clock = (
            [parts.select(pl.concat_str(parts.columns[3:], separator=":")).to_series()]
            if (len(columns) > 3)
            else []
        )
        columns = [date, *clock]
    if len(columns) == 1:
        return _from_one(columns[0], order, name)
    if _holds_dates(columns[1]):
        return _from_one(columns[1], order, name)
    return _with_clock(_from_one(columns[0], order, name), columns[1])


def distinct(text: pl.Series) -> tuple[list[str], Ints]:
    """A column's different texts, and which of them each row has. An empty cell has ''."""
    text = text.fill_null("")
    values = text.unique(maintain_order=True)
    return values.to_list(), text.cast(pl.Enum(values)).to_physical().to_numpy().astype(np.int64)


def _holds_dates(cells: pl.Series) -> bool:
    sample = text_of(cells.drop_nulls().head(20))
    dated = sample.str.contains(r"[0-9]{1,4}[-/. ]\w+[-/. ][0-9]{2}|^[0-9]{9}|^[0-9]{5}\.")
    return 2 * (dated & ~sample.str.contains("^(1899|1900|1970)-")).sum() > len(sample)


def _from_one(cells: pl.Series, order: DateOrder | None, name: str) -> Timestamps:
    if isinstance(cells.dtype, pl.Datetime):
        return _from_moments(cells, pl.first(), is_utc=cells.dtype.time_zone is not None)
    if cells.dtype == pl.Float64:
        return _from_numbers(cells.to_numpy())
    stamps = _from_iso(cells)
    if stamps is None:
        return _from_text(text_of(cells), order, name)
    others = ~(stamps.local_s > _YEAR_1900_S)  # polars reads 21-03-05 as the year 21
    if not others.any():
        return stamps
    if 100 * others.sum() > len(cells):
        return _from_text(text_of(cells), order, name)
    return _overlay(stamps, _from_text(text_of(cells.filter(others)), order, name), others)


def _from_iso(cells: pl.Series) -> Timestamps | None:
    """The quick way, for a column that starts in one of the forms of ISO 8601."""
    match = _ISO.fullmatch(cells[0] or "") if len(cells) else None
    if match is None:
        return None
    between, seconds, fraction, zone = match.groups()
    form = f"%Y-%m-%d{between}%H:%M" + (":%S" if seconds else "") + ("%.f" if fraction else "")
    form += "" if zone is None else "Z" if zone == "Z" else "%z"
    moment = pl.first().str.to_datetime(form, time_unit="ms", strict=False, cache=False)
    return _from_moments(cells, moment, is_utc=zone is not None)


def _from_moments(cells: pl.Series, moment: pl.Expr, is_utc: bool) -> Timestamps:
    seconds = cells.to_frame().lazy().select(moment.dt.epoch("s").cast(pl.Float64))
    # Streaming spares a long column its copies between the steps.
    found = seconds.collect(engine="streaming" if len(cells) > 100_000 else "in-memory")
    local_s = found.to_series().to_numpy()
    zones = {"UTC": np.ones(len(local_s), np.bool_)} if is_utc else {}
    return Timestamps(local_s, np.zeros(len(local_s), np.bool_), zones)


def _from_numbers(numbers: Floats) -> Timestamps:
    seconds, is_date, is_utc = dates.times_from_numbers(numbers)
    return Timestamps(seconds, is_date, {"UTC": is_utc} if is_utc.any() else {})


def _from_text(text: pl.Series, order: DateOrder | None, name: str) -> Timestamps:
    """A column has few different dates and times of day, so each is read once."""
    numbers = to_floats(text).to_numpy()
    is_number = ~np.isnan(numbers)
    if is_number.any():
        rest = _from_text(text.filter(~is_number), order, name)
        return _overlay(_from_numbers(numbers), rest, ~is_number)
    text = text.str.replace(_FRACTION, "${1}")
    date_texts, date_rows = distinct(text.str.replace(_CLOCK_IN_TEXT, " "))
    clock_texts, clock_rows = distinct(text.str.extract(_CLOCK_IN_TEXT, 0))
    found = dates.read_dates(date_texts, order, name)
    clocks = [
        dates.read_time_of_day(clock) if clock else dates.TimeOfDay(0) for clock in clock_texts
    ]
    has_clock = np.array([bool(clock) for clock in clock_texts], np.bool_)[clock_rows]
    # What follows a date is a time of day without a colon, or else a zone.
    rests = [
        dates.read_time_of_day(r) if r[:1].isalnum() else dates.TimeOfDay(np.nan)
        for r in found.rests
    ]
    rest_s = np.array([rest.seconds for rest in rests])[date_rows]
    rest_is_clock = ~np.isnan(rest_s)
    zones = _by_zone([clock.zone for clock in clocks], clock_rows)
    after_date = [
        text if np.isnan(rest.seconds) else rest.zone
        for text, rest in zip(found.rests, rests, strict=True)
    ]
    for zone, rows in _by_zone(after_date, date_rows).items():
        zones[zone] = zones.get(zone, False) | (rows & ~_any(zones, len(text)))
    days, unswapped = _unswap(found.days[date_rows], found.swapped[date_rows])
    local_s = days * DAY_S + np.array([clock.seconds for clock in clocks])[clock_rows]
    local_s += np.where(rest_is_clock, np.where(has_clock, np.nan, rest_s), 0)
    return Timestamps(local_s, ~has_clock & ~rest_is_clock, zones, found.order, unswapped)


def _by_zone(texts: Sequence[str], rows: Ints) -> dict[str, Mask]:
    """Rows by the zone in their text. Past any real number of zones, the rest are unknown."""
    named = [zone for zone in dict.fromkeys(texts) if zone.upper() not in ("", "LT", "HRS", "H")]
    if not named:
        return {}
    numbers = {zone: min(number, 100) for number, zone in enumerate(named)}
    of_row = np.array([numbers.get(zone, -1) for zone in texts])[rows]
    return {zone: of_row == number for number, zone in enumerate([*named[:100], "?"][: len(named)])}


def _any(zones: dict[str, Mask], length: int) -> Mask:
    return np.asarray(np.logical_or.reduce([np.zeros(length, np.bool_), *zones.values()]))


def _unswap(days: Floats, swapped: Floats) -> tuple[Floats, bool]:
    """Undo what a spreadsheet does to dates typed in the other country's order.

    It stores days 1 to 12 as months and leaves the rest as text. That is taken to have happened
    only if exchanging them back puts jumbled daily rows in far better sequence.
    """
    mended = np.where(np.isnan(swapped), days, swapped)
    steps, mended_steps = np.diff(days), np.abs(np.diff(mended))
    is_better = 2 * np.nansum(mended_steps) < np.nansum(np.abs(steps))
    was_jumbled = (steps > 0).any() and (steps < 0).any()
    is_daily = 2 * (mended_steps <= 3).sum() > len(steps)
    changed = np.unique(days[np.abs(mended - days) > 0]) if is_better else ()
    if was_jumbled and is_daily and len(changed) >= 2:
        return mended, True
    return days, False


def _overlay(stamps: Timestamps, part: Timestamps, rows: Mask) -> Timestamps:
    """`stamps`, with these rows taken from `part`."""
    local_s, date_only = stamps.local_s.copy(), stamps.date_only.copy()
    local_s[rows], date_only[rows] = part.local_s, part.date_only
    zones = {zone: mask & ~rows for zone, mask in stamps.zones.items()}
    for zone, mask in part.zones.items():
        zones.setdefault(zone, np.zeros(len(rows), np.bool_))[rows] = mask
    return replace(part, local_s=local_s, date_only=date_only, zones=zones)


def _with_clock(date: Timestamps, cells: pl.Series) -> Timestamps:
    text = text_of(cells).str.replace(r"^(1899|1900|1970)-\d\d-\d\d[T ]", "")
    texts, rows = distinct(text.str.replace(_FRACTION, "${1}"))
    numbers = to_floats(pl.Series(texts, dtype=pl.String)).to_numpy()
    clocks = [dates.read_time_of_day(text) for text in texts]
    seconds = np.where(
        np.isnan(numbers),
        [clock.seconds for clock in clocks],
        dates.times_of_day_from_numbers(numbers),
    )[rows]
    is_blank = np.array([text in ("", "-") for text in texts], np.bool_)[rows]
    local_s = np.where(is_blank, date.local_s, date.local_s // DAY_S * DAY_S + seconds)
    zones = _by_zone(
        [clock.zone if np.isnan(n) else "" for clock, n in zip(clocks, numbers, strict=True)], rows
    )
    return replace(
        date, local_s=local_s, date_only=is_blank & date.date_only, zones=zones or date.zones
    )
