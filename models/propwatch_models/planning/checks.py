"""Checks that the fitted figures can be acted on. Each gives None if it passes, else a finding.

A cut is permanent, so it must pass the checks of the margin and then those before a cut.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from propwatch_models.actions import Action
from propwatch_models.findings import Finding
from propwatch_models.maintenance import OUT_OF_DOCK, MaintenanceKind
from propwatch_models.planning.evidence import Evidence
from propwatch_models.units import DAY_S, YEAR_DAYS, to_datetime, to_time_s

# All assumed. Service takes 3 to 6 % of rpm: far beyond that, a figure is likelier to be wrong.
_CREDIBLE_MARGIN_PCT = (-10.0, 18.0)
_MOST_UNDER_DESIGN_PCT, _MOST_OVER_DESIGN_PCT = 9.0, 4.0
_LEAST_MARGIN_WITHOUT_DESIGN_PCT = -3.0
_FASTEST_AGEING_PCT_A_YEAR = 0.7
_MOST_DISAGREEMENT_PCT = 5.0
_HARMLESS_DISAGREEMENT_PCT = 2.0
_SEA_DAYS_AFTER_MODIFICATION = 30
_SEA_DAYS_IN_A_SPELL = 60
_POWER_PCT_PER_POINT = 3  # power goes with rpm cubed


def sensors_are_sound(ship: Evidence) -> Finding | None:
    """No sensor is still drifting, stepped or frozen."""
    faults = tuple(event.description for event in ship.trend.detected_events if event.ongoing)
    return Finding("sensor_fault", faults=faults) if faults else None


def margin_is_credible(ship: Evidence) -> Finding | None:
    """A margin that no fixed-pitch ship in service has is a wrong unit, rating or meter."""
    trend, docked = ship.trend, ship.trend.margin_after_docking_pct
    least_pct, most_pct = _CREDIBLE_MARGIN_PCT
    if trend.design_source == "own_data":
        least_pct = _LEAST_MARGIN_WITHOUT_DESIGN_PCT if docked else least_pct
    else:
        if docked:
            least_pct = max(least_pct, trend.design_margin_pct - _MOST_UNDER_DESIGN_PCT)
        if not ship.last(MaintenanceKind.PROPELLER_MODIFICATION):
            most_pct = trend.design_margin_pct + _MOST_OVER_DESIGN_PCT
    beyond = (docked or trend.margin_pct).high < least_pct or trend.margin_pct.low > most_pct
    if beyond and ship.fixed_pitch:
        return Finding("margin_not_credible", margin=trend.margin_pct, on_fuel=ship.on_fuel)
    return None


def logger_agrees_with_reports(ship: Evidence) -> Finding | None:
    """On the days that both cover, since the last calibration, they show much the same power."""
    return _logger_differs(ship, by_pct=_MOST_DISAGREEMENT_PCT)


def last_modification_was_tried(ship: Evidence) -> Finding | None:
    """What one cut gave is measured before the next is advised."""
    job, rows = ship.last(MaintenanceKind.PROPELLER_MODIFICATION), ship.observations
    needed = _SEA_DAYS_AFTER_MODIFICATION
    if job and (rows.usable & (rows.time_s > to_time_s(job.date))).sum() < needed:
        return Finding("modification_untried", date=job.date, needed=needed)
    return None


def docking_is_on_record(ship: Evidence) -> Finding | None:
    """Without one, fouling could pass for ageing; unless the propeller was designed heavy."""
    trend = ship.trend
    designed = trend.design_source != "own_data"
    built_heavy = designed and trend.design_margin_pct < ship.least_margin_pct
    return None if built_heavy or ship.last(*OUT_OF_DOCK) else Finding("no_docking_on_record")


def logger_cannot_explain_shortfall(ship: Evidence) -> Finding | None:
    """The logger and the noon reports differ by less than the margin that is lacking."""
    shortfall_pct = _POWER_PCT_PER_POINT * ship.shortfall_pct
    return _logger_differs(ship, by_pct=max(shortfall_pct, _HARMLESS_DISAGREEMENT_PCT))


def meter_drift_cannot_explain_shortfall(ship: Evidence) -> Finding | None:
    """Even a drift too slight to prove is smaller than the margin that is lacking."""
    error = ship.unproven_meter_error_pct
    if error and error.value > _POWER_PCT_PER_POINT * ship.shortfall_pct:
        return Finding("meter_may_read_high", error_pct=error.value)
    return None


def ageing_can_explain_the_loss(ship: Evidence) -> Finding | None:
    """No spell at sea had so much margin that even the fastest ageing would have left enough."""
    points, spell = ship.trend.points, _SEA_DAYS_IN_A_SPELL
    changed = ship.last(MaintenanceKind.PROPELLER_MODIFICATION, MaintenanceKind.SENSOR_CALIBRATION)
    kept = ~points.outlier & (points.time_s > (to_time_s(changed.date) if changed else 0))
    if kept.sum() < spell:
        return None
    margin_pct = np.median(sliding_window_view(points.margin_pct[kept], spell), axis=1)
    middle_s = points.time_s[kept][spell // 2 :][: len(margin_pct)]
    years = (points.time_s[-1] - middle_s) / (YEAR_DAYS * DAY_S)
    left_pct = margin_pct - _FASTEST_AGEING_PCT_A_YEAR * years
    best = int(np.argmax(left_pct))
    if left_pct[best] < ship.least_margin_pct:
        return None
    date = to_datetime(middle_s[best]).date()
    return Finding("margin_lost_too_fast", margin_pct=margin_pct[best], date=date)


def _logger_differs(ship: Evidence, by_pct: float) -> Finding | None:
    excess_pct = ship.logger_excess_pct
    if abs(excess_pct) > by_pct:
        points = excess_pct / _POWER_PCT_PER_POINT
        return Finding("logger_disagrees", excess_pct=excess_pct, points=points)
    return None


# What a failed check puts in doubt, by the names of the assessment's fields.
AFTER_DOCKING = frozenset({"margin_after_docking_pct"})
MARGINS = AFTER_DOCKING | {"margin_pct", "heaviness_pct"}
ALL_FIGURES = MARGINS | {"added_power_pct", "plan"}

_Check = tuple[Callable[[Evidence], Finding | None], Action, frozenset[str]]
"""A check, what to do if it fails, and what is then in doubt. The first to fail decides."""

CHECKS_OF_THE_MARGIN: Sequence[_Check] = (
    (sensors_are_sound, Action.CHECK_SENSORS, ALL_FIGURES),
    (margin_is_credible, Action.CHECK_SENSORS, ALL_FIGURES),
    (logger_agrees_with_reports, Action.CHECK_SENSORS, ALL_FIGURES),
)
CHECKS_BEFORE_A_CUT: Sequence[_Check] = (
    (last_modification_was_tried, Action.INSUFFICIENT_DATA, AFTER_DOCKING),
    (docking_is_on_record, Action.INSUFFICIENT_DATA, AFTER_DOCKING),
    (logger_cannot_explain_shortfall, Action.CHECK_SENSORS, MARGINS),
    (meter_drift_cannot_explain_shortfall, Action.CHECK_SENSORS, MARGINS),
    (ageing_can_explain_the_loss, Action.CHECK_SENSORS, MARGINS),
)


@dataclass(frozen=True)
class Doubt:
    """A check that failed."""

    finding: Finding
    action: Action
    in_doubt: frozenset[str]


def first_doubt(ship: Evidence, checks: Sequence[_Check]) -> Doubt | None:
    for check, action, in_doubt in checks:
        if finding := check(ship):
            return Doubt(finding, action, in_doubt)
    return None
