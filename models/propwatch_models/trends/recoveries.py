"""Improvements with no job on record, and whether the evidence makes each a cleaning."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from propwatch_models.estimate import Estimate
from propwatch_models.findings import Finding
from propwatch_models.maintenance import MaintenanceKind
from propwatch_models.trends.fit import priors
from propwatch_models.trends.fit.cleanings import PossibleCleaning
from propwatch_models.trends.fit.estimates import FittedShip
from propwatch_models.trends.fit.history import unlogged_gain
from propwatch_models.trends.fit.results import CorrectedPoints, MaintenanceEffect, Recovery
from propwatch_models.trends.fit.timeline import StepCause
from propwatch_models.trends.fit.uncertain import band, percent_more
from propwatch_models.units import DAY_S, Floats, to_datetime


def find_recoveries(
    ship: FittedShip, possible: Sequence[PossibleCleaning], points: CorrectedPoints
) -> tuple[list[Recovery], list[MaintenanceEffect]]:
    """Every recovery in order of date, and the effects of those that can be called cleanings."""
    spans = list(_rising_spans(ship))
    recoveries, effects = [_gradual(points, *span) for span in spans] + [*_in_power_alone(ship)], []
    for found in possible:
        if not found.is_cleaning and any(first <= found.day <= last for first, last, _ in spans):
            continue
        fit = ship if found.is_cleaning else replace(ship, posterior=found.posterior)
        gain, saving = unlogged_gain(fit, found.fitted_day, found.fitted_day)
        recoveries.append(_sudden(found, gain, saving))
        if found.is_cleaning:
            effects.append(
                MaintenanceEffect(
                    date=_date(found.day),
                    kind=MaintenanceKind.HULL_CLEANING,
                    logged=False,
                    margin_gain_pct=gain,
                    power_saving_pct=saving,
                )
            )
    return sorted(recoveries, key=lambda recovery: recovery.date), effects


def _rising_spans(ship: FittedShip) -> Iterator[tuple[float, float, Estimate]]:
    """Half-years with no job in them, over which the fitted margin clearly rises."""
    timeline, row_days, steps = ship.timeline, ship.data.day, priors.RECOVERY_STEPS
    day = np.arange(row_days[0], row_days[-1], priors.RECOVERY_DAYS / steps)
    if len(day) <= steps:
        return
    lost = ship.state(day).log_rpm.total().value
    first, last = day[:-steps], day[steps:]
    jobs = timeline.breaks
    quiet = np.searchsorted(jobs, first - 1) == np.searchsorted(jobs, last + 1)
    rows = np.searchsorted(row_days, last) - np.searchsorted(row_days, first)
    rise_pct = 100 * (lost[:-steps] - lost[steps:]) * quiet * (rows >= priors.LEAST_RECOVERY_ROWS)
    while rise_pct.max() > priors.LEAST_RECOVERY_PCT:
        best = int(np.argmax(rise_pct))
        gain, _ = unlogged_gain(ship, first[best], last[best])
        if gain.low > priors.LEAST_RECOVERY_PCT:
            yield first[best], last[best], gain
        rise_pct[np.abs(first - first[best]) < priors.RECOVERY_DAYS] = 0


def _sharpest_day(points: CorrectedPoints, first: float, last: float) -> float:
    """Where a single step best fits the corrected readings between two days."""
    day: Floats = points.time_s / DAY_S
    within = (day >= first) & (day <= last)
    day, margin_pct = day[within], points.margin_pct[within]
    margin_pct = np.clip(margin_pct, *np.quantile(margin_pct, priors.RECOVERY_QUANTILES))
    before = np.arange(1, len(day))
    shortfall = np.cumsum(margin_pct.mean() - margin_pct)[:-1]
    split = int(np.argmax(shortfall / np.sqrt(before * (len(day) - before))))
    return float(day[split : split + 2].mean())


def _gradual(points: CorrectedPoints, first: float, last: float, gain: Estimate) -> Recovery:
    sharpest = _sharpest_day(points, first, last)
    return Recovery(
        date=_date(sharpest),
        margin_gain_pct=gain,
        probability=None,
        called_cleaning=False,
        description=Finding(
            "gradual_recovery",
            first=_date(first),
            last=_date(last),
            date=_date(sharpest),
            gain=gain,
            least_gain=max(gain.low, 0),
        ),
    )


def _in_power_alone(ship: FittedShip) -> Iterator[Recovery]:
    """Steps that may have been a polish."""
    for number, step in enumerate(ship.timeline.steps):
        if step.chance(StepCause.POLISH) >= priors.RIVAL_CHANCE:
            torque = ship.step(number, np.array([step.day]))[0]
            gain = band(torque.value, torque.sd, lambda x: percent_more(-x / ship.exponents[0])).at(
                0
            )
            date = _date(step.day)
            yield Recovery(
                date=date,
                margin_gain_pct=gain,
                probability=None,
                called_cleaning=False,
                description=Finding(
                    "power_fell", date=date, gain=gain, least_gain=max(gain.low, 0)
                ),
            )


def _sudden(found: PossibleCleaning, gain: Estimate, saving: Estimate) -> Recovery:
    return Recovery(
        date=_date(found.day),
        margin_gain_pct=gain,
        probability=found.probability,
        called_cleaning=found.is_cleaning,
        description=Finding(
            "unlogged_cleaning" if found.is_cleaning else "sudden_recovery",
            date=_date(found.day),
            saving=saving,
            gain=gain,
            least_gain=max(gain.low, 0),
            probability=found.probability,
        ),
    )


def _date(day: float) -> datetime.date:
    return to_datetime(day * DAY_S).date()
