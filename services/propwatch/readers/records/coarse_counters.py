"""Rates from a counter that moves too few steps between two rows to give one."""

import numpy as np

from propwatch_models.groups import Groups
from propwatch_models.units import Floats

_STEPS_WANTED = 100  # so that one step more or less is 1 %
_LEAST_STEPS = 50
_LONGEST_STALL_H = 5 / 60


def step_of(counts: Floats) -> float:
    """The counter's resolution, to a millionth of its unit."""
    millionths = np.round(1e6 * np.clip(counts[:5000], -1e12, 1e12)).astype(np.int64)
    gains = np.diff(millionths)
    return float(np.gcd.reduce(gains if len(set(gains.tolist())) > 1 else millionths)) / 1e6


def is_coarse(gains: Floats, step: float) -> bool:
    """Whether the counter usually gains few steps a row, or is updated less often than logged."""
    moved = np.flatnonzero(gains > 0)
    if len(moved) == 0:
        return False
    return bool(np.median(gains[moved]) < _LEAST_STEPS * step) or _rows_a_move(moved) > 1


def _rows_a_move(moved: np.ndarray) -> float:
    return float(np.median(np.diff(moved))) if len(moved) > 2 else 1


def steady_rates(gains: Floats, gaps_h: Floats, step: float) -> Floats:
    """Each row's gain an hour, over enough rows around it to be right to about 1 %.

    The rows are in order of time, and a NaN gain is a break. Where the rate changes, the rows on
    one side are used; where neither side is steady, the rate is not known.
    """
    rates = np.full(len(gains), np.nan)
    runs = Groups.of(gains == 0)
    stall_h = runs.sum(gaps_h, gains == 0)
    usual_h = _rows_a_move(np.flatnonzero(gains > 0)) * float(np.nanmedian(gaps_h))
    at_rest = np.repeat(stall_h > max(_LONGEST_STALL_H, 5 * usual_h), runs.size)
    rates[at_rest] = 0
    stretches = Groups.of(np.isnan(gains) | at_rest)
    for first, size in zip(stretches.first.tolist(), stretches.size.tolist(), strict=True):
        rows = slice(first, first + size)
        if not (np.isnan(gains[first]) or at_rest[first]):
            rates[rows] = _over_windows(gains[rows], gaps_h[rows], step)
    return rates


def _over_windows(gains: Floats, gaps_h: Floats, step: float) -> Floats:
    """A count is best known when it has just moved: to a step, or to one row's gain if less."""
    moves = np.flatnonzero(gains > 0)
    if len(moves) < 2:
        return np.full(len(gains), np.nan)
    count, time_h = np.cumsum(gains)[moves], np.cumsum(gaps_h)[moves]
    error = min(step, float(np.median(gains[moves])) / _rows_a_move(moves))
    wanted, rates = _STEPS_WANTED * error, np.full(len(moves), np.nan)
    for share_before in (0.5, 1, 0):
        start = np.clip(count - share_before * wanted, count[0], max(count[-1] - wanted, count[0]))
        first = np.minimum(count.searchsorted(start, side="right") - 1, np.arange(len(moves)) - 1)
        first = np.maximum(first, 0)
        last = np.minimum(count.searchsorted(count[first] + wanted), len(moves) - 1)
        gained, taken_h = count[last] - count[first], time_h[last] - time_h[first]
        rate = gained / np.where(gained >= _LEAST_STEPS * error, taken_h, np.nan)
        steady = np.isnan(rates)
        for share in (0.1, 0.3, 0.5, 0.7, 0.9):
            between = first + np.round(share * (last - first)).astype(np.int64)
            expected = count[first] + rate * (time_h[between] - time_h[first])
            steady &= np.abs(count[between] - expected) <= 1.5 * error
        rates[steady] = rate[steady]
    return rates[np.minimum(moves.searchsorted(np.arange(len(gains))), len(moves) - 1)]
