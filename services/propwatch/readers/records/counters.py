"""Rates from counters of revolutions, energy, fuel and hours."""

import numpy as np

from propwatch.readers.cells.numbers import median_size
from propwatch.readers.records.table import Table
from propwatch.readers.results import Kind
from propwatch_models.engine.plausibility import MOST_POWER, MOST_SPEED
from propwatch_models.observations.counters import counter_rates
from propwatch_models.readings import CHANNELS, COUNTERS
from propwatch_models.units import HOUR_S, Floats, Ints

_CLOCK_CHANGE_H = 3
_ROWS_TO_JUDGE_A_STEP = 6
_LARGEST_COUNT = 1e15


def hours_run(table: Table, hours: Floats, time_s: Ints) -> Floats:
    """Each report's hours, where the file gives the reading of a running-hours meter."""
    if not median_size(hours) > CHANNELS["hours"].high:
        return hours
    gains, gaps_h = _gains(table, hours, time_s)
    if not _is_rising(gains) or not median_size(gains / np.maximum(gaps_h, 1)) < 1.1:
        return hours
    table.choice.explain("hours", "a counter")
    return np.where((gains >= 0) & (gaps_h <= 24 + _CLOCK_CHANGE_H), gains, np.nan)


def to_keep(table: Table, quantities: dict[str, Floats], time_s: Ints) -> dict[str, Floats]:
    """The counters that are passed on as they stand, for the signal layer to take their rates."""
    return {
        name: np.where(np.abs(counts) < _LARGEST_COUNT, counts, np.nan)
        for name, counts in quantities.items()
        if table.is_part and name in COUNTERS
        if _is_counter(table, name, counts, *_gains(table, counts, time_s), "telemetry")
    }


def rate_from(
    table: Table, quantity: str, counts: Floats, time_s: Ints, hours: Floats, kind: Kind
) -> Floats:
    """The mean rate since the row before. It is not known at the start, a reset or a gap."""
    rate, factor = COUNTERS[quantity]
    gains, gaps_h = _gains(table, counts, time_s)
    if kind == "noon":
        period_h = np.where(np.isnan(hours), np.where(gaps_h >= 1, gaps_h, np.nan), hours)
        in_step = gaps_h <= np.fmax(hours, 24) + _CLOCK_CHANGE_H  # else a report is missing
    else:
        period_h, in_step = gaps_h, gaps_h <= 10 * median_size(gaps_h)
    if not _is_counter(table, quantity, counts, gains, period_h, kind):
        table.choice.explain(quantity, f"the amount in each period, giving {rate}")
        period_h = np.where(np.isnan(hours), np.where(in_step, period_h, np.nan), period_h)
        return factor * _over(counts, period_h)
    table.choice.explain(quantity, f"a counter, giving {rate}")
    label = table.choice.label(quantity)
    table.rows.remark(gains < 0, f"{label} was reset, so {rate} is not known there")
    rates = factor * _over(np.where((gains >= 0) & in_step, gains, np.nan), period_h)
    rows = _good_rows(table, counts, time_s)
    if kind == "telemetry" and (table.is_part or len(rows) >= _ROWS_TO_JUDGE_A_STEP):
        rates[rows], is_coarse = counter_rates(quantity, time_s[rows], counts[rows])
        if is_coarse and len(rows) >= _ROWS_TO_JUDGE_A_STEP:
            table.note(
                f"{label} moves too few steps from row to row, so {rate} is a mean over several "
                "rows, and is not known where it changes quickly"
            )
    return rates


def _is_counter(
    table: Table, quantity: str, counts: Floats, gains: Floats, period_h: Floats, kind: Kind
) -> bool:
    """By the heading, or else by the figures. The column may hold each period's amount instead."""
    terms = table.choice.columns[quantity][0].meaning.terms
    if quantity == "fuel_counter_t" or terms & {"counter", "meter"}:
        return True
    if "period" in terms:
        return False
    rate, factor = COUNTERS[quantity]
    least, most = _plausible_range(table, rate)
    if kind == "telemetry" and not (gains < 0).any():  # a few rows may not show it rising
        step_h = np.nan_to_num(median_size(period_h), nan=1)
        if factor * median_size(counts) > most * step_h:
            return True
    as_amounts, as_gains = (factor * _over(values, period_h) for values in (counts, gains))
    return _behaves_as_counter(as_amounts, as_gains, least, most)


def _behaves_as_counter(as_amounts: Floats, as_gains: Floats, least: float, most: float) -> bool:
    """Which reading of a column gives the likelier rates. Amounts too can rise for days on end."""
    amounts, gains = as_amounts[as_amounts > 0], as_gains[as_gains > 0]
    if not len(amounts) or len(gains) <= (as_gains < 0).sum():
        return False
    if (amounts > most).mean() >= 0.25 and np.median(gains) < most:
        return True
    is_steadier = gains.std() / gains.mean() <= amounts.std() / amounts.mean()
    return bool(_is_rising(as_gains) and np.median(gains) > least and is_steadier)


def _plausible_range(table: Table, rate: str) -> tuple[float, float]:
    """The range of a ship under way."""
    if table.profile is None:
        return (15, 1000) if rate == "rpm" else (400, 80_000)
    engine = table.profile.engine
    if rate == "rpm":
        return 0.25 * engine.rated_shaft_rpm, MOST_SPEED * engine.rated_shaft_rpm
    return 0.08 * engine.mcr_kw, MOST_POWER * engine.mcr_kw


def _over(amount: Floats, period_h: Floats) -> Floats:
    """Amount per hour. A zero amount gives zero even over no hours, as in port."""
    rate = amount / np.where(period_h > 0, period_h, np.nan)
    return np.where(amount == 0, 0, rate)


def _good_rows(table: Table, counts: Floats, time_s: Ints) -> Ints:
    """Those with a reading, in order of time. Of rows with one time, the last counts."""
    good = np.flatnonzero(np.isfinite(counts) & ~table.rows.refused)
    good = good[np.argsort(time_s[good], kind="stable")]
    return good[np.diff(time_s[good], append=np.inf) > 0]


def _gains(table: Table, counts: Floats, time_s: Ints) -> tuple[Floats, Floats]:
    """How far the count and the time have moved since the last good reading."""
    good = _good_rows(table, counts, time_s)
    gains, gaps_h = np.full((2, len(counts)), np.nan)
    gains[good[1:]] = np.diff(counts[good])
    gaps_h[good[1:]] = np.diff(time_s[good]) / HOUR_S
    return gains, gaps_h


def _is_rising(gains: Floats) -> bool:
    return bool((gains > 0).sum() >= max(1, 3 * (gains < 0).sum()))
