"""Further checks before a cut, which is permanent. The thresholds are assumed."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from propwatch_models.actions import Action
from propwatch_models.findings import Finding
from propwatch_models.maintenance import OUT_OF_DOCK, Maintenance, MaintenanceKind
from propwatch_models.planning.checks.records import logger_differs
from propwatch_models.planning.checks.verdict import (
    AFTER_DOCKING,
    MARGINS,
    POWER_PCT_PER_POINT,
    Verdict,
    failed,
    not_possible,
    passed,
)
from propwatch_models.planning.evidence import Evidence
from propwatch_models.units import DAY_S, YEAR_DAYS, to_datetime, to_time_s

_FASTEST_AGEING_PCT_A_YEAR = 0.7
_HARMLESS_DISAGREEMENT_PCT = 2.0
_SEA_DAYS_AFTER_MODIFICATION, _SEA_DAYS_AFTER_DOCKING = 30, 10
_SEA_DAYS_IN_A_SPELL = 60
_REFITS = (MaintenanceKind.PROPELLER_MODIFICATION, MaintenanceKind.RETROFIT)


def last_modification_was_tried(ship: Evidence) -> Verdict | None:
    """What one cut gave is measured before the next is advised."""
    if not (job := ship.last(*_REFITS, ahead_days=np.inf)):
        return None
    untried = _untried(ship, job, _SEA_DAYS_AFTER_MODIFICATION)
    return untried or passed(Finding("modification_tried", job=job))


def last_docking_was_tried(ship: Evidence) -> Verdict | None:
    """A new propeller may go unlogged, and it takes some days at sea to show. Shown only then."""
    job = ship.last(MaintenanceKind.DRY_DOCK)
    return _untried(ship, job, _SEA_DAYS_AFTER_DOCKING) if job else None


def _untried(ship: Evidence, job: Maintenance, needed: int) -> Verdict | None:
    if ship.sea_days_since(job.date) >= needed:
        return None
    finding = Finding("modification_untried", job=job, needed=needed)
    return failed(finding, Action.INSUFFICIENT_DATA, AFTER_DOCKING)


def docking_is_on_record(ship: Evidence) -> Verdict | None:
    """Without one, fouling could pass for ageing; unless the propeller was designed heavy."""
    trend = ship.trend
    if trend.design_source != "own_data" and trend.design_margin_pct < ship.least_margin_pct:
        return None
    if job := ship.last(*OUT_OF_DOCK):
        return passed(Finding("docking_on_record", job=job))
    return failed(Finding("no_docking_on_record"), Action.INSUFFICIENT_DATA, AFTER_DOCKING)


def logger_cannot_explain_shortfall(ship: Evidence) -> Verdict | None:
    """The logger and the noon reports differ by less than the margin that is lacking."""
    shortfall_pct = POWER_PCT_PER_POINT * ship.shortfall_pct
    finding = logger_differs(ship, by_pct=max(shortfall_pct, _HARMLESS_DISAGREEMENT_PCT))
    return failed(finding, Action.CHECK_SENSORS, MARGINS) if finding else None


def meter_drift_cannot_explain_shortfall(ship: Evidence) -> Verdict | None:
    """Even a drift too slight to prove is smaller than the margin that is lacking."""
    error = ship.sensors.unproven_meter_error_pct
    if not error or error.value <= POWER_PCT_PER_POINT * ship.shortfall_pct:
        return None
    finding = Finding("meter_may_read_high", error_pct=error.value)
    return failed(finding, Action.CHECK_SENSORS, MARGINS)


def ageing_can_explain_the_loss(ship: Evidence) -> Verdict:
    """No spell at sea had so much margin that even the fastest ageing would have left enough."""
    points, spell = ship.trend.points, _SEA_DAYS_IN_A_SPELL
    changed = ship.last(*_REFITS, MaintenanceKind.SENSOR_CALIBRATION)
    kept = ~points.outlier & (points.time_s > (to_time_s(changed.date) if changed else 0))
    if kept.sum() < spell:
        return not_possible(Finding("too_few_days_to_compare", needed=spell))
    margin_pct = np.median(sliding_window_view(points.margin_pct[kept], spell), axis=1)
    middle_s = points.time_s[kept][spell // 2 :][: len(margin_pct)]
    years = (points.time_s[-1] - middle_s) / (YEAR_DAYS * DAY_S)
    left_pct = margin_pct - _FASTEST_AGEING_PCT_A_YEAR * years
    best = int(np.argmax(left_pct))
    if left_pct[best] < ship.least_margin_pct:
        return passed(Finding("margin_lost_slowly"))
    date = to_datetime(middle_s[best]).date()
    finding = Finding("margin_lost_too_fast", margin_pct=margin_pct[best], date=date)
    return failed(finding, Action.CHECK_SENSORS, MARGINS)
