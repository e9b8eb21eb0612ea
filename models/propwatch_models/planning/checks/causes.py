"""Checks that what the fit calls wear has no likelier cause. The thresholds are assumed."""

from propwatch_models.actions import Action
from propwatch_models.estimate import from_draws
from propwatch_models.findings import Finding
from propwatch_models.maintenance import MaintenanceKind
from propwatch_models.planning.checks.steps import power_and_speed
from propwatch_models.planning.checks.verdict import (
    ALL_FIGURES,
    HARMLESS_POWER_PCT,
    POWER_PCT_PER_POINT,
    TODAY,
    Verdict,
    failed,
    not_possible,
    passed,
)
from propwatch_models.planning.evidence import NOTICE_DAYS, Evidence
from propwatch_models.trends.fit.timeline import StepCause

SEA_DAYS_TO_SHOW_FOULING = 7

# Service takes 3 to 6 % of rpm: far beyond that, a figure is likelier to be wrong.
_CREDIBLE_MARGIN_PCT = (-10.0, 18.0)
_MOST_UNDER_DESIGN_PCT, _MOST_OVER_DESIGN_PCT = 9.0, 4.0
_LEAST_MARGIN_WITHOUT_DESIGN_PCT = -3.0
_MOST_FROM_A_POLISH_PCT = 8.0
_MOST_OFFSET_PCT = 15.0
"""More power than this is no take-off or meter error, but a wrong unit, ship or column."""


def margin_is_credible(ship: Evidence) -> Verdict | None:
    """A margin that no fixed-pitch ship in service has is a wrong unit, rating or meter."""
    if not ship.fixed_pitch:
        return None
    trend, docked = ship.trend, ship.trend.margin_after_docking_pct
    least_pct, most_pct = _CREDIBLE_MARGIN_PCT
    if trend.design_source == "own_data":
        least_pct = _LEAST_MARGIN_WITHOUT_DESIGN_PCT if docked else least_pct
    else:
        if docked:
            least_pct = max(least_pct, trend.design_margin_pct - _MOST_UNDER_DESIGN_PCT)
        refitted = any(step.cause is StepCause.RETROFIT for step in trend.departures.steps)
        if not (refitted or ship.last(MaintenanceKind.PROPELLER_MODIFICATION)):
            most_pct = trend.design_margin_pct + _MOST_OVER_DESIGN_PCT
    if (docked or trend.margin_pct).high >= least_pct and trend.margin_pct.low <= most_pct:
        return passed(Finding("margin_credible"))
    finding = Finding("margin_not_credible", margin=trend.margin_pct, on_fuel=ship.on_fuel)
    return failed(finding, _check_the_power(ship), ALL_FIGURES)


def blade_roughness_is_credible(ship: Evidence) -> Verdict | None:
    """With no docking to show it up, power that reads high passes for very rough blades."""
    if not ship.economics:
        return None
    saving = from_draws(ship.economics.power_saving_pct(MaintenanceKind.PROPELLER_POLISH))
    seen = ship.recent_inspection
    found_clean = seen and seen.kind is MaintenanceKind.FOUND_CLEAN
    if saving.low <= _MOST_FROM_A_POLISH_PCT or (seen and not found_clean):
        return passed(Finding("blades_credible"))
    finding = Finding("blades_not_credible", saving=saving, found_clean=bool(found_clean))
    return failed(finding, _check_the_power(ship) if found_clean else Action.INSPECT, ALL_FIGURES)


def fit_agrees_with_readings(ship: Evidence) -> Verdict:
    """The latest readings, with none discounted, lie about the fitted line."""
    misfit_pct = ship.trend.departures.misfit_pct
    if misfit_pct is None:
        return not_possible(Finding("too_few_recent_readings"))
    power_pct, speed_pct = misfit_pct
    if not (power_pct or speed_pct):
        return passed(Finding("readings_agree"))
    how = power_and_speed(power_pct, speed_pct)
    return failed(Finding("readings_disagree", how=how), Action.INSPECT, ALL_FIGURES)


def fit_agrees_with_inspection(ship: Evidence) -> Verdict | None:
    """The readings do not call for work on a hull that a diver has just found clean."""
    if not (seen := ship.recent_inspection):
        return None
    if seen.kind is MaintenanceKind.FOUND_CLEAN and ship.upkeep.hull_work:
        finding = Finding("seems_fouled_but_found_clean", date=seen.date)
        return failed(finding, Action.CHECK_SENSORS, ALL_FIGURES)
    return passed(Finding("inspection_used", date=seen.date))


def no_long_idle_spell(ship: Evidence) -> Verdict:
    """The ship has not lain idle past the limit; or has sailed enough since to show the cost."""
    spell, limit_days = ship.idle_spell, ship.profile.advice.idle_limit_days
    if not spell:
        return passed(Finding("not_idle", limit_days=limit_days))
    idle = Finding("idle", spell=spell)
    due = ship.last(MaintenanceKind.DRY_DOCK, MaintenanceKind.HULL_CLEANING, ahead_days=NOTICE_DAYS)
    if due and due.date > ship.today:
        return passed(Finding("idle_before_work", idle=idle, job=due))
    if ship.sea_days_since(spell.end) < SEA_DAYS_TO_SHOW_FOULING:
        return failed(Finding("idle_cost_unknown", idle=idle), Action.INSPECT, TODAY)
    return passed(Finding("idle_cost_known", idle=idle))


def matches_trials_when_clean(ship: Evidence) -> Verdict:
    """Power that is off the designed curve with no wear at all is a measuring error."""
    departures = ship.trend.departures
    if (offset_pct := departures.offset_pct) is None:
        return not_possible(Finding("no_designed_curve"))
    source = ship.trend.design_source
    if abs(offset_pct) <= max(HARMLESS_POWER_PCT, departures.offset_error_pct):
        return passed(Finding("on_designed_curve", offset_pct=offset_pct, source=source))
    finding = Finding(
        "off_designed_curve",
        offset_pct=offset_pct,
        points=offset_pct / POWER_PCT_PER_POINT,
        source=source,
        seen_new=departures.seen_new,
    )
    if abs(offset_pct) > _MOST_OFFSET_PCT:
        return failed(finding, _check_the_power(ship), ALL_FIGURES)
    return failed(finding, _check_the_power(ship) if ship.margin_may_be_short else None)


def power_agrees_with_speed(ship: Evidence) -> Verdict:
    """Wear takes speed as it adds power. Power alone points to the blades or to the meter."""
    power_pct = ship.trend.departures.unexplained_power_pct
    if power_pct is None:
        return not_possible(Finding("no_speed_to_check"))
    if power_pct <= HARMLESS_POWER_PCT:
        return passed(Finding("power_matches_speed"))
    finding = Finding("unexplained_power", power_pct=power_pct)
    return failed(finding, _check_the_power(ship) if ship.margin_may_be_short else None)


def _check_the_power(ship: Evidence) -> Action:
    return Action.MEASURE_POWER if ship.on_fuel else Action.CHECK_SENSORS
