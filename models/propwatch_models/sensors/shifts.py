"""Steps and drifts in the ratio of two readings that should agree.

The ratio is averaged over ten-day bins and taken as a Gaussian process: daily scatter, errors
that last a passage, a slow wander and known influences. Every bin is tried as the start of a
drift, of a faulty step and of a harmless step, and the three are weighed by their Bayes factors.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from propwatch_models.groups import Groups
from propwatch_models.units import DAY_S, YEAR_DAYS, Floats, Ints, Mask

_BIN_DAYS = 10
_MOST_BINS = 240  # a longer history gets wider bins
_LEAST_BINS = 8
_LEAST_BINS_EACH_SIDE = 2
_PASSAGE_DAYS = 18
_WANDER_DAYS = 300
_FREE_PCT = 50.0  # a prior this wide leaves a level to the data
_MOST_SHIFTS = 5

# Odds against "nothing happened" before the data is seen, all assumed.
_FAULT_ODDS = 0.05
_HARMLESS_ODDS = 0.1
_LARGE_HARMLESS_ODDS = 0.005
_DRIFT_PCT_A_YEAR = 3.0
_STEP_PCT = 8.0
_WITNESS_LOG_ODDS = (-7.0, 5.0)
"""The witness has troubles of its own, so its say is limited."""
_FAULT_CHANCE = 0.65
_HARMLESS_CHANCE = 0.9


@dataclass(frozen=True)
class Ratio:
    """100·ln of a sensor's reading over something else that measures the same."""

    pct: Floats
    influences: Floats
    """A column for each known influence, scaled to the effect that it may well have."""
    wander_pct: float
    """How far the ratio may stray over a year with nothing wrong."""


@dataclass(frozen=True)
class Comparison:
    """The evidence on one sensor, at times in rising order."""

    time_s: Ints
    check: Ratio
    harmless_step_pct: float
    """The usual size of a lasting change in what the sensor is checked against."""
    witness: Ratio
    """A second, looser ratio. It follows a fault of the sensor, but not a harmless step."""


@dataclass(frozen=True)
class Shift:
    kind: Literal["drift", "step"]
    onset_s: int
    period: int
    """The number of calibrations before it."""
    size_pct: float
    """How much too high the sensor reads; for a drift, each year."""

    def shape(self, time_s: Ints, period: Ints) -> Floats:
        """What `size_pct` is multiplied by at each time, until the next calibration."""
        years = (time_s - self.onset_s) / (YEAR_DAYS * DAY_S)
        grown = years if self.kind == "drift" else 1.0
        return np.where((years >= 0) & (period == self.period), grown, 0.0)


@dataclass(frozen=True)
class Shifts:
    faults: tuple[Shift, ...]
    level_pct: Floats
    """The ratio before any fault, in each period between calibrations."""
    level_covariance: Floats
    unproven_pct: float
    """If there is a drift too slight to prove, the error that it has most likely reached."""
    unproven_deviation_pct: float

    def change_pct(self, period: int, later: int) -> tuple[float, float]:
        """The change of level from one period to another, and its standard deviation."""
        contrast = np.zeros(len(self.level_pct))
        contrast[later] += 1
        contrast[period] -= 1
        variance = max(float(contrast @ self.level_covariance @ contrast), 0.0)
        return float(contrast @ self.level_pct), float(np.sqrt(variance))


def find_shifts(comparison: Comparison, calibrations_s: Ints) -> Shifts | None:
    """None where there is too little to go on. A calibration may change the level freely."""
    time_s = comparison.time_s
    if len(time_s) < 4 * _LEAST_BINS:
        return None
    bin_s = max(_BIN_DAYS * DAY_S, int(time_s[-1] - time_s[0]) // _MOST_BINS)
    period = np.searchsorted(calibrations_s, time_s)
    bins = Groups.of(period - (time_s[-1] - time_s) // bin_s)
    if len(bins.size) < _LEAST_BINS:
        return None
    middle_s = (time_s[bins.first] + time_s[bins.last]) // 2
    period, onset_s = period[bins.first], time_s[bins.first]
    levels = (period[:, None] == np.arange(len(calibrations_s) + 1)).astype(float)
    check, witness = (
        _Process.of(ratio, bins, middle_s, levels)
        for ratio in (comparison.check, comparison.witness)
    )
    steps, drifts = _candidates(middle_s, onset_s, period)
    found: list[tuple[Literal["drift", "step"], int, Floats]] = []
    unexcused = check  # a step that only looks harmless must still count against a cut
    for _ in range(_MOST_SHIFTS):
        odds = _weigh(check, witness, steps, drifts, comparison.harmless_step_pct)
        drift, step, harmless = odds.sum(axis=1)
        if drift + step > _FAULT_CHANCE:
            row = int(step > drift)
            onset = int(odds[row].argmax())
            shape = (drifts, steps)[row][:, onset]
            found.append(("step" if row else "drift", onset, shape))
            witness, unexcused = witness.allowing(shape), unexcused.allowing(shape)
        elif harmless > _HARMLESS_CHANCE:
            shape = steps[:, odds[2].argmax()]
        else:
            break
        check = check.allowing(shape)
    size_pct, covariance = check.solve(np.column_stack([levels, *(shape for *_, shape in found)]))
    periods = levels.shape[1]
    faults = tuple(
        Shift(kind, int(onset_s[at]), int(period[at]), size_pct[i])
        for i, (kind, at, _) in enumerate(found, start=periods)
    )
    return Shifts(
        faults, size_pct[:periods], covariance[:periods, :periods], *_unproven(unexcused, drifts)
    )


@dataclass(frozen=True)
class _Process:
    """Binned values and the inverse of their covariance."""

    pct: Floats
    precision: Floats

    @classmethod
    def of(cls, ratio: Ratio, bins: Groups, middle_s: Ints, levels: Floats) -> "_Process":
        sound, daily_pct = _screen(ratio.pct)
        count = bins.count(sound)
        pct = np.nan_to_num(bins.mean(ratio.pct, sound))
        pct -= pct @ count / max(count.sum(), 1)
        influences = np.add.reduceat(ratio.influences * sound[:, None], bins.first)
        influences /= np.maximum(count, 1)[:, None]
        scatter = daily_pct**2 / np.maximum(count, 1e-6)
        filled = count > 0
        passage = _passage_variance(pct[filled], influences[filled], scatter[filled])
        days_apart = np.abs(middle_s[:, None] - middle_s) / DAY_S
        covariance = (
            np.diag(scatter)
            + passage * np.exp(-days_apart / _PASSAGE_DAYS)
            + ratio.wander_pct**2 * np.exp(-days_apart / _WANDER_DAYS)
            + influences @ influences.T
            + _FREE_PCT**2 * levels @ levels.T
        )
        return cls(pct, np.linalg.inv(covariance).astype(float))

    def scan(self, shapes: Floats) -> tuple[Floats, Floats]:
        """Each shape's score and information: its best size is their quotient."""
        weighted = self.precision @ shapes
        return self.pct @ weighted, np.maximum((shapes * weighted).sum(axis=0), 0)

    def allowing(self, shape: Floats) -> "_Process":
        """The same process, with a free amount of this shape in it (Sherman and Morrison)."""
        weighted = self.precision @ shape
        taken = np.outer(weighted, weighted) / (_FREE_PCT**-2 + shape @ weighted)
        return _Process(self.pct, self.precision - taken)

    def solve(self, shapes: Floats) -> tuple[Floats, Floats]:
        """The sizes of shapes that are already allowed for, and their covariance."""
        weighted = _FREE_PCT**2 * shapes.T @ self.precision
        return weighted @ self.pct, _FREE_PCT**2 * (np.eye(shapes.shape[1]) - weighted @ shapes)


def _screen(pct: Floats) -> tuple[Mask, float]:
    """The values that are not slips of the pen, and their scatter from day to day."""
    sound = np.isfinite(pct)
    given = pct[sound]
    if len(given) < _LEAST_BINS:
        return np.zeros_like(sound), _FREE_PCT
    daily_pct = max(1.048 * float(np.median(np.abs(np.diff(given)))), 0.3)
    nearby = np.median(sliding_window_view(np.pad(given, 4, mode="reflect"), 9), axis=1)
    sound[sound] = np.abs(given - nearby) < 3.5 * daily_pct
    return sound, daily_pct


def _passage_variance(pct: Floats, influences: Floats, scatter: Floats) -> float:
    """From differences a month apart, which a step or a drift hardly touches."""
    least, lag = 0.5**2, 3
    if len(pct) <= lag:
        return least
    change, causes = pct[lag:] - pct[:-lag], influences[lag:] - influences[:-lag]
    noise = scatter[lag:] + scatter[:-lag]
    weight = 1 / (noise + 2 * np.median(scatter) + 2)
    gram = causes.T @ (weight[:, None] * causes) + np.eye(causes.shape[1])
    square = (change - causes @ np.linalg.solve(gram, causes.T @ (weight * change))) ** 2
    square = np.minimum(square, 20 * np.median(square))
    variance = np.average(square - noise, weights=weight**2) / 2
    variance /= 1 - np.exp(-lag * _BIN_DAYS / _PASSAGE_DAYS)
    # A short record may be quiet by luck, so it is pulled towards an ordinary 2 %.
    return float((len(change) * max(variance, least) + 6 * 2.0**2) / (len(change) + 6))


def _candidates(middle_s: Ints, onset_s: Ints, period: Ints) -> tuple[Floats, Floats]:
    """Steps, and drifts of one a year. Column k starts with bin k and ends at a calibration."""
    same_period = period[:, None] == period
    after = same_period & (middle_s[:, None] >= onset_s)
    lasts = after.sum(axis=0) >= _LEAST_BINS_EACH_SIDE
    has_past = (same_period & ~after).sum(axis=0) >= _LEAST_BINS_EACH_SIDE
    years = (middle_s[:, None] - onset_s) / (YEAR_DAYS * DAY_S)
    return (after & lasts & has_past).astype(float), (after & lasts) * years


def _log_bayes_factor(score: Floats, information: Floats, size_pct: float) -> Floats:
    """For a shape whose size is normal about zero, against its absence."""
    widened = information + size_pct**-2
    return np.asarray(0.5 * (score**2 / widened - np.log(widened * size_pct**2)))


def _weigh(
    check: _Process, witness: _Process, steps: Floats, drifts: Floats, harmless_pct: float
) -> Floats:
    """The chance of a drift, a faulty step and a harmless step (rows) from each bin (columns)."""

    def fault(shapes: Floats, scan: tuple[Floats, Floats], usual_pct: float) -> Floats:
        size_pct = scan[0] / (scan[1] + usual_pct**-2)
        score, information = witness.scan(shapes)
        support = np.clip(score * size_pct - information * size_pct**2 / 2, *_WITNESS_LOG_ODDS)
        return np.asarray(np.log(_FAULT_ODDS) + _log_bayes_factor(*scan, usual_pct) + support)

    stepped = check.scan(steps)
    harmless = np.logaddexp(
        np.log(_HARMLESS_ODDS) + _log_bayes_factor(*stepped, harmless_pct),
        np.log(_LARGE_HARMLESS_ODDS) + _log_bayes_factor(*stepped, 4 * harmless_pct),
    )
    drifted = fault(drifts, check.scan(drifts), _DRIFT_PCT_A_YEAR)
    log_odds = np.array([drifted, fault(steps, stepped, _STEP_PCT), harmless]) - np.log(len(steps))
    top = max(log_odds.max(), 0)
    odds = np.exp(log_odds - top)
    return np.asarray(odds / (odds.sum() + np.exp(-top)))


def _unproven(check: _Process, drifts: Floats) -> tuple[float, float]:
    """The newest error and its deviation, supposing a drift, and averaged over its onset."""
    running = drifts[:, drifts[-1] > 0]
    if not running.size:
        return 0.0, 0.0
    score, information = check.scan(running)
    log_weight = _log_bayes_factor(score, information, _DRIFT_PCT_A_YEAR)
    weight = np.exp(log_weight - log_weight.max())
    variance = 1 / (information + _DRIFT_PCT_A_YEAR**-2)
    reached = running[-1] * score * variance
    mean = np.average(reached, weights=weight)
    spread = np.average(running[-1] ** 2 * variance + (reached - mean) ** 2, weights=weight)
    return float(mean), float(np.sqrt(spread))
