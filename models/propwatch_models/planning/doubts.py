"""Reasons not to act on a fitted margin. A cut is permanent, so it must survive them all."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from propwatch_models.actions import Action
from propwatch_models.engine.power import PowerSource
from propwatch_models.maintenance import OUT_OF_DOCK, Maintenance, MaintenanceKind
from propwatch_models.observations.table import Observations
from propwatch_models.profile import VesselProfile
from propwatch_models.sensors.checks import examine_sensors
from propwatch_models.sensors.disagreement import logger_disagreement
from propwatch_models.trends.trend import Trend
from propwatch_models.units import DAY_S, YEAR_DAYS, to_datetime, to_time_s
from propwatch_models.wording.phrases import day, figure, month, percent

# All assumed. Service takes 3 to 6 % of rpm: far beyond that, a figure is likelier to be wrong.
_MOST_LASTING_LOSS_PCT, _MOST_LIGHTNESS_PCT = 9.0, 4.0
_CREDIBLE_MARGIN_PCT = (-10.0, 18.0)
_LEAST_UNCONFIRMED_MARGIN_PCT = -3.0
_FASTEST_AGEING_PCT_A_YEAR = 0.7
_SOURCES_DISAGREE_PCT = 5.0
_SEA_DAYS = 30
_POWER_PER_POINT = 3  # 3 % of power reads as a point of margin


@dataclass(frozen=True)
class Doubt:
    """What to do instead, and why."""

    action: Action
    reason: str


@dataclass(frozen=True)
class Evidence:
    profile: VesselProfile
    trend: Trend
    observations: Observations
    maintenance: Sequence[Maintenance]

    def last(self, *kinds: MaintenanceKind) -> Maintenance | None:
        jobs = (job for job in self.maintenance if job.kind in kinds)
        return max(jobs, key=lambda job: job.date, default=None)


def doubt_about_margin(evidence: Evidence) -> Doubt | None:
    """Why the margin itself cannot be trusted, if it cannot."""
    if faults := [event.description for event in evidence.trend.detected_events if event.ongoing]:
        enter = "Afterwards, enter a sensor_calibration in the maintenance list."
        return Doubt(Action.CHECK_SENSORS, " ".join([*faults, enter]))
    if _is_incredible(evidence):
        on_fuel = evidence.trend.power_source is PowerSource.FUEL
        return Doubt(
            Action.MEASURE_POWER if on_fuel else Action.CHECK_SENSORS,
            f"The margin is {percent(evidence.trend.margin_pct)}, which wear and fouling cannot "
            f"explain. {'Measure power with a torque meter' if on_fuel else 'Check the meter'}. "
            "Check too the files' units, and mcr_kw, mcr_rpm and gear_ratio in the profile.",
        )
    if abs(excess_pct := _logger_excess_pct(evidence)) > _SOURCES_DISAGREE_PCT:
        return Doubt(Action.CHECK_SENSORS, _describe_excess(excess_pct))
    return None


def doubt_about_cut(evidence: Evidence) -> Doubt | None:
    """Why a margin after docking that is surely short still does not justify a cut."""
    return next(_doubts_about_cut(evidence), None)


def _doubts_about_cut(evidence: Evidence) -> Iterator[Doubt]:
    profile, trend, rows = evidence.profile, evidence.trend, evidence.observations
    least_pct, docked = profile.advice.least_margin_pct, trend.margin_after_docking_pct
    assert docked is not None
    short = f"The margin after docking comes out at only {percent(docked)}."

    modified = evidence.last(MaintenanceKind.PROPELLER_MODIFICATION)
    if modified and (rows.usable & (rows.time_s > to_time_s(modified.date))).sum() < _SEA_DAYS:
        yield Doubt(
            Action.INSUFFICIENT_DATA,
            f"A propeller modification is entered for {day(modified.date)}. It takes {_SEA_DAYS} "
            "days at sea after that to tell what it gave.",
        )
    built_heavy = trend.design_source != "own_data" and trend.design_margin_pct < least_pct
    if not built_heavy and not evidence.last(*OUT_OF_DOCK):
        yield Doubt(
            Action.INSUFFICIENT_DATA,
            f"{short} But with no docking on record, fouling could pass for ageing: enter the "
            "dockings in the maintenance list before any work on the propeller.",
        )
    shortfall_in_power_pct = max(_POWER_PER_POINT * (least_pct - docked.high), 0)
    if abs(excess_pct := _logger_excess_pct(evidence)) > max(shortfall_in_power_pct, 2):
        yield Doubt(Action.CHECK_SENSORS, f"{short} {_describe_excess(excess_pct)}")
    suspicion = examine_sensors(profile, rows, evidence.maintenance).unproven_meter_error_pct
    if suspicion and suspicion.value > shortfall_in_power_pct:
        yield Doubt(
            Action.CHECK_SENSORS,
            f"{short} But against the fuel, the power meter may read {figure(suspicion.value)} % "
            "high, which would explain it. Have it calibrated before any work on the propeller.",
        )
    if better := _better_days(evidence):
        yield Doubt(
            Action.CHECK_SENSORS,
            f"{short} But {better}, and ageing is not that quick. Check the power meter, the dates "
            "in the maintenance list and the blades for damage before any cut.",
        )


def _is_incredible(evidence: Evidence) -> bool:
    """Whether the margin is one that no fixed-pitch ship in service has."""
    trend, docked = evidence.trend, evidence.trend.margin_after_docking_pct
    least_pct, most_pct = _CREDIBLE_MARGIN_PCT
    if trend.design_source == "own_data":
        least_pct = _LEAST_UNCONFIRMED_MARGIN_PCT if docked else least_pct
    else:
        if docked:
            least_pct = max(least_pct, trend.design_margin_pct - _MOST_LASTING_LOSS_PCT)
        if not evidence.last(MaintenanceKind.PROPELLER_MODIFICATION):
            most_pct = trend.design_margin_pct + _MOST_LIGHTNESS_PCT
    beyond = (docked or trend.margin_pct).high < least_pct or trend.margin_pct.low > most_pct
    return beyond and evidence.profile.propeller.kind == "fixed"


def _logger_excess_pct(evidence: Evidence) -> float:
    """How much more power the logger shows than the noon reports; 0 if that is not known."""
    calibrated = (j for j in evidence.maintenance if j.kind is MaintenanceKind.SENSOR_CALIBRATION)
    days = np.array([to_time_s(job.date) / DAY_S for job in calibrated])
    return float(100 * np.expm1(logger_disagreement(evidence.observations, days) or 0))


def _describe_excess(excess_pct: float) -> str:
    return (
        f"On the same days and at the same rpm, the logger shows {figure(abs(excess_pct))} % "
        f"{'more' if excess_pct > 0 else 'less'} power than the noon reports, which is worth "
        f"{figure(abs(excess_pct) / _POWER_PER_POINT)} points of margin. Find out which is right."
    )


def _better_days(evidence: Evidence) -> str:
    """A recent spell at sea with more margin than ageing alone could since have taken."""
    points, least_pct = evidence.trend.points, evidence.profile.advice.least_margin_pct
    changed = evidence.last(
        MaintenanceKind.PROPELLER_MODIFICATION, MaintenanceKind.SENSOR_CALIBRATION
    )
    kept = ~points.outlier & (points.time_s > (to_time_s(changed.date) if changed else 0))
    spell = 2 * _SEA_DAYS
    if kept.sum() < spell:
        return ""
    windows = np.lib.stride_tricks.sliding_window_view(points.margin_pct[kept], spell)
    margin_pct, time_s = (
        np.median(windows, axis=1),
        points.time_s[kept][spell // 2 :][: len(windows)],
    )
    years = (points.time_s[-1] - time_s) / (YEAR_DAYS * DAY_S)
    left_pct = margin_pct - _FASTEST_AGEING_PCT_A_YEAR * years
    best = int(np.argmax(left_pct))
    if left_pct[best] < least_pct:
        return ""
    return f"the ship ran with {figure(margin_pct[best])} % in {month(to_datetime(time_s[best]))}"
