"""Checks of the records themselves, which can be made without a fit. The thresholds are assumed."""

from propwatch_models.actions import Action
from propwatch_models.findings import Finding
from propwatch_models.planning.checks.steps import largest_step
from propwatch_models.planning.checks.verdict import (
    ALL_FIGURES,
    POWER_PCT_PER_POINT,
    Verdict,
    failed,
    not_possible,
    passed,
)
from propwatch_models.planning.evidence import Records
from propwatch_models.sensors.calculated import LEAST_ROWS
from propwatch_models.trends.fit.timeline import StepCause

_MOST_DISAGREEMENT_PCT = 5.0
_OF_THE_METER = (StepCause.METER, StepCause.METER_DRIFT, StepCause.RPM)


def pitch_is_as_declared(ship: Records) -> Verdict | None:
    """A propeller that is taken to be of fixed pitch behaves as one. Shown only if it does not."""
    if not ship.pitch_is_undeclared:
        return None
    finding = Finding("pitch_undeclared", twin=ship.profile.propeller.screws > 1)
    return failed(finding, Action.CHECK_SENSORS, ALL_FIGURES)


def power_is_measured(ship: Records) -> Verdict:
    """Power comes from a meter, and is not worked out from rpm or from fuel."""
    found, rows = ship.sensors.calculated, ship.observations
    if found and found.is_newest:
        has_fuel = bool((rows.fuel_power_kw[found.rows] > 0).any())
        finding = Finding("calculated", basis=found.basis, since=found.since, has_fuel=has_fuel)
        return failed(finding, Action.MEASURE_POWER)
    if ship.profile.engine.power_from == "rpm" and not rows.usable.any():
        return failed(Finding("declared_calculated"), Action.MEASURE_POWER)
    if (rows.usable & ~rows.from_fuel).sum() < LEAST_ROWS:
        return not_possible(Finding("too_little_metered", on_fuel=bool(rows.from_fuel.any())))
    return passed(Finding("measured_now", since=found.since) if found else Finding("measured"))


def meter_is_sound(ship: Records) -> Verdict:
    """The meter has not drifted or stepped, and neither it nor rpm is frozen."""
    stepped = largest_step(ship, lambda step: step.cause in _OF_THE_METER)
    if fault := _ongoing_fault(ship, "power_meter", "rpm") or stepped:
        return fault
    if ship.sensors.unproven_meter_error_pct is None:
        return not_possible(Finding("no_fuel_to_compare"))
    return passed(Finding("meter_steady"))


def log_is_sound(ship: Records) -> Verdict:
    """The speed log has not drifted, stepped or frozen."""
    stepped = largest_step(ship, lambda step: step.cause is StepCause.LOG)
    if fault := _ongoing_fault(ship, "speed_log") or stepped:
        return fault
    if not ship.sensors.log_compared:
        return not_possible(Finding("no_speed_to_compare"))
    return passed(Finding("log_steady"))


def logger_agrees_with_reports(ship: Records) -> Verdict | None:
    """On the days that both cover, since the last calibration, they show much the same power."""
    if ship.logger_excess_pct is None:
        return None
    if finding := logger_differs(ship, by_pct=_MOST_DISAGREEMENT_PCT):
        return failed(finding, Action.CHECK_SENSORS, ALL_FIGURES)
    return passed(Finding("logger_agrees", excess_pct=ship.logger_excess_pct))


def logger_differs(ship: Records, by_pct: float) -> Finding | None:
    excess_pct = ship.logger_excess_pct or 0
    if abs(excess_pct) > by_pct:
        points = excess_pct / POWER_PCT_PER_POINT
        return Finding("logger_disagrees", excess_pct=excess_pct, points=points)
    return None


def _ongoing_fault(ship: Records, *sensors: str) -> Verdict | None:
    faults = tuple(e.description for e in ship.sensors.events if e.ongoing and e.sensor in sensors)
    if not faults:
        return None
    return failed(Finding("sensor_fault", faults=faults), Action.CHECK_SENSORS, ALL_FIGURES)
