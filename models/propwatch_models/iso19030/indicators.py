"""The four performance indicators, following ISO 19030-2 as public implementations give it.

Each is the mean performance value of one period less that of another, in per cent of speed.
Negative is a loss. The lengths of the periods are assumed.
"""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from propwatch_models.estimate import Estimate, Result, student_t_975
from propwatch_models.findings import Finding
from propwatch_models.maintenance import NOT_WORK, OUT_OF_DOCK, Maintenance
from propwatch_models.observations.table import Observations
from propwatch_models.profile import Trial, VesselProfile
from propwatch_models.units import DAY_S, Floats, Ints, to_datetime, to_time_s
from propwatch_models.wording.sentences import Worded

_YEAR_S = 365 * DAY_S
_QUARTER_S = 91 * DAY_S
_PASSAGE_S = 14 * DAY_S
"""Errors last about a passage, so values this close do not count as independent."""
_SEASON_PCT = 0.45
"""What swell, water temperature and trade add to a whole period, unseen in its scatter. Assumed."""
_LEAST_DAYS = 8
_LEAST_PASSAGES = 3

_Span = tuple[int, int]
"""From one time up to, but not including, another."""


class Period(Result):
    start: datetime.date
    end: datetime.date
    values: int
    """Noon reports and 10-minute blocks in reference conditions."""
    days: int
    """The reports and days of telemetry that hold them."""


class Indicator(Result):
    title: Worded
    speed_change_pct: Estimate | None = None
    explanation: Worded
    """What is compared with what, or why the indicator cannot be given."""
    reference_periods: tuple[Period, ...] = ()
    evaluation_period: Period | None = None


class Indicators(Result):
    dry_docking_performance: Indicator
    in_service_performance: Indicator
    maintenance_trigger: Indicator
    maintenance_effect: Indicator


@dataclass(frozen=True)
class PerformanceValues:
    """100·(V − V_expected)/V_expected for each report or day in reference conditions."""

    time_s: Ints
    speed_change_pct: Floats
    count: Floats


def iso_19030_indicators(
    profile: VesselProfile, corrected: Observations, maintenance: Sequence[Maintenance]
) -> Indicators:
    """The indicators on the day of the newest data, from rows with any sensor fault taken out."""
    if not any(point.speed_kn for trial in profile.trials for point in trial.points):
        return _none_because(Finding("no_trial_speeds"))
    values = performance_values(profile, corrected)
    if len(values.time_s) == 0:
        return _none_because(Finding("no_reference_values"))
    end_s = int(corrected.time_s[-1]) + 1
    jobs = sorted(
        (job for job in maintenance if to_time_s(job.date) < end_s),
        key=lambda job: (job.date, job.kind),
    )
    docked_s = sorted({to_time_s(job.date) for job in jobs if job.kind in OUT_OF_DOCK})
    effect = _maintenance_effect(values, jobs, docked_s, end_s)
    if not docked_s:
        reason = Finding("no_docking_listed")
        return _none_because(reason).model_copy(update={"maintenance_effect": effect})
    return Indicators(
        dry_docking_performance=_dry_docking(values, docked_s, end_s),
        in_service_performance=_in_service(values, docked_s[-1], end_s),
        maintenance_trigger=_trigger(values, docked_s[-1], end_s),
        maintenance_effect=effect,
    )


def performance_values(profile: VesselProfile, observations: Observations) -> PerformanceValues:
    """Against the trial at the nearest draught, at the wind-corrected power.

    Power from a meter and from fuel differ by several per cent, so only the commoner is used.
    """
    trials = [trial for trial in profile.trials if any(p.speed_kn for p in trial.points)]
    rows = observations.take(observations.usable & (observations.reference_count > 0))
    rows = rows.take(rows.from_fuel == (2 * rows.from_fuel.sum() > len(rows)))
    expected_kn = np.full(len(rows), np.nan)
    nearest = np.full(len(rows), np.inf)
    for trial in trials:
        displacement = rows.reference_draught_m / (trial.draught_m or np.nan)
        if len(trials) == 1:  # with no choice of curve, an unknown draught is taken as the trial's
            displacement = np.nan_to_num(displacement, nan=1)
        speed_kn = _trial_speed_kn(trial, rows.reference_power_kw) * displacement ** (-2 / 9)
        closer = np.abs(displacement - 1) < nearest
        expected_kn[closer], nearest[closer] = speed_kn[closer], np.abs(displacement - 1)[closer]
    change_pct = 100 * (rows.reference_stw_kn / expected_kn - 1)
    known = np.isfinite(change_pct)
    return PerformanceValues(rows.time_s[known], change_pct[known], rows.reference_count[known])


def _trial_speed_kn(trial: Trial, power_kw: Floats) -> Floats:
    """Straight lines in logarithms; beyond the trial's ends, power goes with speed cubed."""
    log_power, log_speed = np.log([(p.power_kw, p.speed_kn) for p in trial.points if p.speed_kn]).T
    beyond = np.log(power_kw) - np.clip(np.log(power_kw), log_power[0], log_power[-1])
    return np.asarray(np.exp(np.interp(np.log(power_kw), log_power, log_speed) + beyond / 3))


def _dry_docking(values: PerformanceValues, docked_s: list[int], end_s: int) -> Indicator:
    key = "dry_docking_performance"
    if len(docked_s) < 2:
        return _refused(key, Finding("no_earlier_docking"))
    # A part of a year is compared with the same part of the earlier ones.
    length_s = min(_YEAR_S, end_s - docked_s[-1])
    earlier = [(start_s, min(start_s + length_s, next_s)) for start_s, next_s in pairwise(docked_s)]
    return _compare(
        key,
        Finding("first_years" if length_s == _YEAR_S else "first_days", days=length_s // DAY_S),
        values,
        [span for span in earlier if _within(values, span).size] or earlier[-1:],
        (docked_s[-1], docked_s[-1] + length_s),
    )


def _in_service(values: PerformanceValues, docked_s: int, end_s: int) -> Indicator:
    key, year_s = "in_service_performance", docked_s + _YEAR_S
    if end_s <= year_s:
        return _refused(key, Finding("under_a_year_out"))
    compares = Finding("since_first_year")
    return _compare(key, compares, values, [(docked_s, year_s)], (year_s, end_s))


def _trigger(values: PerformanceValues, docked_s: int, end_s: int) -> Indicator:
    key = "maintenance_trigger"
    if end_s - docked_s < 2 * _QUARTER_S:
        return _refused(key, Finding("under_six_months_out"))
    compares = Finding("latest_quarter")
    first, latest = (docked_s, docked_s + _QUARTER_S), (end_s - _QUARTER_S, end_s)
    return _compare(key, compares, values, [first], latest)


def _maintenance_effect(
    values: PerformanceValues, jobs: Sequence[Maintenance], docked_s: list[int], end_s: int
) -> Indicator:
    """For the latest job that has enough values on both sides. No period crosses a docking."""
    key, refusals = "maintenance_effect", []
    work = [job for job in jobs if job.kind not in NOT_WORK]
    for day in sorted({job.date for job in work}, reverse=True):
        job_s = to_time_s(day)
        start_s = max([job_s - _QUARTER_S, *(s for s in docked_s if s < job_s)])
        stop_s = min([job_s + _QUARTER_S, end_s, *(s for s in docked_s if s > job_s)])
        compares = Finding(
            "around_job", kinds=tuple(j.kind for j in work if j.date == day), date=day
        )
        for other in work:
            if other.date != day and start_s < to_time_s(other.date) < stop_s:
                compares = Finding(
                    "with_other_job", periods=compares, kind=other.kind, date=other.date
                )
        effect = _compare(key, compares, values, [(start_s, job_s)], (job_s, stop_s))
        if effect.speed_change_pct:
            return effect
        refusals.append(effect)
    return refusals[0] if refusals else _refused(key, Finding("no_job_listed"))


def _compare(
    key: str,
    compares: Finding,
    values: PerformanceValues,
    reference: Sequence[_Span],
    evaluation: _Span,
) -> Indicator:
    reference_rows = [_within(values, span) for span in reference]
    evaluation_rows = _within(values, evaluation)
    before, after = _mean(values, np.concatenate(reference_rows)), _mean(values, evaluation_rows)
    change, explanation = None, Finding("compared", periods=compares)
    if before and after:
        variance = before.variance + after.variance + 2 * _SEASON_PCT**2
        doubt = sum(mean.variance**2 / mean.freedom for mean in (before, after))
        freedom = variance**2 / max(doubt, 1e-9)  # Welch and Satterthwaite
        half = float(student_t_975(freedom) * np.sqrt(variance))
        value = after.pct - before.pct
        change = Estimate(value=value, low=value - half, high=value + half)
    else:
        explanation = Finding(
            "too_few_values",
            periods=compares,
            has_reference=bool(before),
            days=_LEAST_DAYS,
            passages=_LEAST_PASSAGES,
        )
    return Indicator(
        title=Finding("indicator_title", key=key),
        speed_change_pct=change,
        explanation=explanation,
        reference_periods=tuple(
            _period(values, span, rows)
            for span, rows in zip(reference, reference_rows, strict=True)
        ),
        evaluation_period=_period(values, evaluation, evaluation_rows),
    )


@dataclass(frozen=True)
class _Mean:
    pct: float
    variance: float
    freedom: int


def _mean(values: PerformanceValues, rows: Ints) -> _Mean | None:
    """Each day counts once. The variance treats each fortnight as one cluster."""
    _, passage = np.unique(values.time_s[rows] // _PASSAGE_S, return_inverse=True)
    if len(rows) < _LEAST_DAYS or passage.max() + 1 < _LEAST_PASSAGES:
        return None
    pct = values.speed_change_pct[rows]
    share = np.bincount(passage) / len(rows)
    pull = np.bincount(passage, pct - pct.mean()) / len(rows)
    return _Mean(float(pct.mean()), float((pull**2 / (1 - share)).sum()), len(share) - 1)


def _within(values: PerformanceValues, span: _Span) -> Ints:
    """The rows of a period, less slips of the pen: those four deviations from its median."""
    rows = np.arange(*np.searchsorted(values.time_s, span))
    if len(rows) == 0:
        return rows
    off_pct = np.abs(values.speed_change_pct[rows] - np.median(values.speed_change_pct[rows]))
    return np.asarray(rows[off_pct <= 4 * max(1.483 * float(np.median(off_pct)), 2)])


def _period(values: PerformanceValues, span: _Span, rows: Ints) -> Period:
    return Period(
        start=to_datetime(span[0]).date(),
        end=to_datetime(span[1] - 1).date(),
        values=int(values.count[rows].sum()),
        days=len(rows),
    )


def _refused(key: str, reason: Finding) -> Indicator:
    return Indicator(title=Finding("indicator_title", key=key), explanation=reason)


def _none_because(reason: Finding) -> Indicators:
    return Indicators(**{key: _refused(key, reason) for key in Indicators.model_fields})
