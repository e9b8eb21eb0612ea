"""The fitted trend, its forecast and the corrected points behind it.

A fit spreads its points over the history, so all their times move with each new sample. They are
read off here at fixed weekly times instead: a new fit then overwrites the last, with no delete.
The present condition stands at the last of those times that has passed.
"""

from collections.abc import Iterator

import numpy as np

from propwatch.sinks.influx.points import Fields, Key, Measurement, SpanPoints, rows_of
from propwatch_models.assessment import Analysis
from propwatch_models.trends.fit.results import Curves
from propwatch_models.trends.trend import Trend
from propwatch_models.units import DAY_S, Floats, Ints

_TREND = Measurement("trend")
_ADDED_POWER = Measurement("added_power", tags=("cause",))
_CORRECTED = Measurement("corrected", tags=("source",))
_STEP_S = 7 * DAY_S
_BANDS = ("margin_pct", "margin_after_docking_pct", "added_power_pct")


def trend_points(analysis: Analysis) -> Iterator[SpanPoints]:
    lines: dict[Key, Fields] = {}
    causes: dict[Key, Fields] = {}
    trend, least_pct = analysis.trend, analysis.profile.advice.least_margin_pct
    for period, curves, time_s, read_at_s in _readings(trend) if trend else ():
        for stamp_s, row in zip(time_s.tolist(), rows_of(_bands(curves, read_at_s)), strict=True):
            lines[Key(stamp_s)] = {**row, "period": period, "least_margin_pct": least_pct}
        for cause, share_pct in curves.added_power_by_cause_pct.items():
            shares = rows_of({"added_power_pct": np.interp(read_at_s, curves.time_s, share_pct)})
            for stamp_s, row in zip(time_s.tolist(), shares, strict=True):
                causes[Key(stamp_s, (cause,))] = {**row, "period": period}
    yield SpanPoints(_TREND, lines)
    yield SpanPoints(_ADDED_POWER, causes)
    yield SpanPoints(_CORRECTED, _corrected(analysis, trend) if trend else {})


def _readings(trend: Trend) -> Iterator[tuple[str, Curves, Ints, Ints]]:
    """For each period: its curves, its points' times, and the times at which they are read."""
    fitted_s = trend.history.time_s
    jobs_s = fitted_s[1:][np.diff(fitted_s) == 1]
    past_s = np.unique(np.r_[fitted_s[0], _weeks(fitted_s), jobs_s - 1, jobs_s])
    yield "history", trend.history, past_s[:-1], past_s[:-1]
    yield "now", trend.history, past_s[-1:], fitted_s[-1:]
    if trend.forecast:
        ahead_s = _weeks(trend.forecast.time_s)
        yield "forecast", trend.forecast, ahead_s, ahead_s


def _weeks(time_s: Ints) -> Ints:
    """Whole weeks since 1970, after the first time and up to the last."""
    return np.arange(time_s[0] // _STEP_S + 1, time_s[-1] // _STEP_S + 1) * _STEP_S


def _bands(curves: Curves, time_s: Ints) -> dict[str, Floats]:
    return {
        name + suffix: np.interp(time_s, curves.time_s, values)
        for name in _BANDS
        if (band := getattr(curves, name))
        for suffix, values in (("", band.value), ("_low", band.low), ("_high", band.high))
    }


def _corrected(analysis: Analysis, trend: Trend) -> dict[Key, Fields]:
    """Timed like the day or report that each comes from."""
    points, seen = trend.points, analysis.observations
    is_day = np.isin(points.time_s, seen.time_s[seen.from_telemetry & seen.usable])
    time_s = np.where(is_day, points.time_s // DAY_S * DAY_S, points.time_s)
    keys = (
        Key(stamp_s, ("telemetry" if day else "noon_report",))
        for stamp_s, day in zip(time_s.tolist(), is_day.tolist(), strict=True)
    )
    columns = {name: getattr(points, name) for name in ("margin_pct", "added_power_pct", "outlier")}
    return dict(zip(keys, rows_of(columns), strict=True))
