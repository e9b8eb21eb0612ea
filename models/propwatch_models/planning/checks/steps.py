"""Checks for steps that no one logged. Wear grows slowly, so a step has another cause."""

from collections.abc import Callable

from propwatch_models.actions import Action
from propwatch_models.findings import Finding
from propwatch_models.maintenance import MaintenanceKind
from propwatch_models.planning.checks.verdict import (
    AFTER_DOCKING,
    HARMLESS_POWER_PCT,
    Verdict,
    failed,
    not_possible,
    passed,
)
from propwatch_models.planning.evidence import NOTICE_DAYS, Evidence, Records
from propwatch_models.trends.departures import FoundStep
from propwatch_models.trends.fit.priors import RIVAL_CHANCE
from propwatch_models.trends.fit.timeline import StepCause

_OF_THE_SHIP = (StepCause.DAMAGE, StepCause.RETROFIT, StepCause.FUEL, StepCause.TAKE_OFF)


def no_step_at_sea(ship: Evidence) -> Verdict:
    """Between dockings, nothing stepped that may be damage or another fuel."""
    found = largest_step(ship, lambda step: step.cause in _OF_THE_SHIP and not step.at_docking)
    return found or passed(Finding("no_step_at_sea"))


def no_step_at_docking(ship: Evidence) -> Verdict:
    """No docking changed the propeller or the hull's form without its being logged."""
    if found := largest_step(ship, lambda step: step.cause in _OF_THE_SHIP and step.at_docking):
        return found
    effects = ship.trend.maintenance_effects
    if not any(e.kind is MaintenanceKind.DRY_DOCK and e.margin_gain_pct for e in effects):
        return not_possible(Finding("no_docking_in_data"))
    return passed(Finding("no_step_at_docking"))


def trade_is_unchanged(ship: Evidence) -> Verdict:
    """No rise in power may have come with new waters, weather or a new way of running the ship."""

    def suspect(step: FoundStep) -> bool:
        unsure = step.cause is StepCause.FOULING and not step.is_in_the_ship
        return unsure or step.cause in (StepCause.TRADE, StepCause.CURRENT)

    return largest_step(ship, suspect) or passed(Finding("same_trade"))


def largest_step(ship: Records, among: Callable[[FoundStep], bool]) -> Verdict | None:
    """The failure for the step that most moves today's readings, if any moves them much."""
    step = max(filter(among, ship.steps), key=lambda step: step.size_pct, default=None)
    if not step or step.size_pct <= HARMLESS_POWER_PCT:
        return None
    change = Finding(
        "meter_drifts" if step.cause is StepCause.METER_DRIFT else "stepped",
        step=step,
        how=power_and_speed(step.power_pct, step.speed_pct),
    )
    match step.cause:
        case StepCause.DAMAGE:
            seen = ship.last(MaintenanceKind.FOUND_DAMAGED, ahead_days=NOTICE_DAYS)
            if seen and seen.date >= step.date:
                return failed(change)
            finding = Finding("may_be_damage", change=change, step=step)
            return failed(finding, Action.INSPECT, AFTER_DOCKING | {"plan"})
        case StepCause.RETROFIT:
            finding = Finding("seems_refitted", change=change)
            return failed(finding, None if step.at_docking else Action.CHECK_SENSORS)
        case StepCause.FOULING | StepCause.TRADE | StepCause.CURRENT:
            return _fouling_or_trade(ship, step, change)
    return failed(Finding("sensor_changed", change=change, cause=step.cause), Action.CHECK_SENSORS)


def _fouling_or_trade(ship: Records, step: FoundStep, change: Finding) -> Verdict:
    signs = Finding("came_with", signs=step.signs) if step.signs else None
    if step.fouling_or_damage < RIVAL_CHANCE or step.cost_pct < 0:
        return failed(Finding("not_the_hull", change=change, signs=signs, cause=step.cause))
    finding = Finding("fouling_or_trade", change=change, signs=signs, step=step)
    at_stake = step.cost_pct >= ship.profile.advice.least_power_saving_pct
    return failed(finding, Action.INSPECT if at_stake else None)


def power_and_speed(power_pct: float, speed_pct: float) -> tuple[Finding, ...]:
    """More power and less speed at the same rpm, leaving out whichever is nothing."""
    power = Finding("power_off", power_pct=power_pct)
    speed = Finding("speed_off", speed_pct=speed_pct)
    return (power,) * (abs(power_pct) >= 0.1) + (speed,) * (abs(speed_pct) >= 0.1)
