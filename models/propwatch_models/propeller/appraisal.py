"""From a sized candidate to an option with its figures and its verdict."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import hypot

from propwatch_models.actions import Action
from propwatch_models.engine.limits import engine_limits
from propwatch_models.findings import Finding
from propwatch_models.propeller import benefits
from propwatch_models.propeller.candidates import Candidate
from propwatch_models.propeller.checks import check_change
from propwatch_models.propeller.in_service import InService
from propwatch_models.propeller.results import Option
from propwatch_models.propeller.ship import Ship

GAIN_STEP_PCT = 0.5
"""Pitch tolerance alone is worth about this much rpm, so no advice is finer."""

# The model's own error as a share of the gain, at 95 %. Assumed: there is one measured case.
_MODEL_ERRORS = {Action.TRIM_TRAILING_EDGE: 0.2, Action.CROP: 0.15}
_SERIES_ERROR = 0.1
_UNDRAWN_SECTIONS_ERROR = 0.25  # a trim's effect is in proportion to the blade's thickness
_SPARE_TOO_LIGHT_PCT = 2.0


@dataclass(frozen=True)
class Aim:
    """The rpm gain wanted, and the least that is worth having."""

    gain_pct: float
    least_gain_pct: float

    @property
    def steps_pct(self) -> list[float]:
        """The gains to try, from the aim down to the least."""
        count = int((self.gain_pct - self.least_gain_pct) / GAIN_STEP_PCT + 1e-6)
        return [self.gain_pct - step * GAIN_STEP_PCT for step in range(count + 1)]


def appraise(candidate: Candidate, ship: Ship, service: InService, aim: Aim) -> Option:
    profile, engine, screw = ship.profile, ship.profile.engine, candidate.screw
    point, exponent = ship.settle(screw), ship.speed_exponent
    gain_pct = 100 * (point.rpm / ship.point.rpm - 1)
    speed = (point.thrust_kn / ship.point.thrust_kn) ** (1 / (exponent - 1))
    if candidate.action not in (Action.FIT_SPARE, Action.NEW_PROPELLER):
        speed = min(speed, 1.0)  # a reworked blade is not credited with the series' small gains
    fuel_share = speed**-exponent - 1
    margin_pct = benefits.margin_after_pct(ship.margin_pct, gain_pct)
    today_pct = service.margin_pct.value if service.margin_pct else ship.margin_pct
    stormy_pct = benefits.margin_after_pct(today_pct, -benefits.HEAVY_WEATHER_RPM_LOSS_PCT)
    ballast_pct = benefits.ballast_power_pct(profile, margin_pct)
    overspeeds = ballast_pct < 100 * engine_limits(engine).power_limit - 0.5
    checks = check_change(ship, screw, point)
    doubt_pct = hypot(GAIN_STEP_PCT, gain_pct * _relative_error(candidate.action, ship))
    why_not = (
        *_off_aim(candidate, gain_pct, aim),
        *(Finding("check_fails", check=check) for check in checks if check.verdict == "fail"),
    )
    cautions = (
        *(check.note for check in checks if check.verdict == "recheck"),
        *(Finding("extrapolated", caveat=caveat) for caveat in screw.curves.caveats),
        *([Finding("overspeeds_in_ballast", load_pct=ballast_pct)] if overspeeds else ()),
        Finding("drawback", action=candidate.action),
    )
    return Option(
        action=candidate.action,
        feasible=not why_not,
        size=candidate.size,
        why_not=why_not,
        cautions=cautions,
        rpm_gain_pct=round(gain_pct, 2),
        rpm_gain_low_pct=round(gain_pct - doubt_pct, 2),
        rpm_gain_high_pct=round(gain_pct + doubt_pct, 2),
        margin_pct=round(margin_pct, 2),
        speed_change_pct=round(100 * (speed - 1), 3),
        speed_change_kn=round(ship.speed_kn * (speed - 1), 3) if ship.speed_kn else None,
        efficiency_change_pct=round(100 * (speed**exponent - 1), 2),
        fuel_change_pct=round(100 * fuel_share, 2),
        fuel_change_t_per_year=round(fuel_share * benefits.yearly_fuel_t(engine, service), 1),
        usable_power_gain_kw=round(benefits.power_regained_kw(engine, today_pct, gain_pct)),
        heavy_weather_power_gain_kw=round(benefits.power_regained_kw(engine, stormy_pct, gain_pct)),
        overload_hours_avoided_pct=benefits.overload_hours_avoided_pct(engine, service, gain_pct),
        margin_lasts_years=benefits.margin_lasts_years(profile, service, margin_pct),
        overspeeds_in_ballast=overspeeds,
        ballast_power_pct=round(ballast_pct, 1),
        diameter_m=round(screw.blade.diameter_m, 3),
        pitch_m=round(screw.blade.pitch_m, 3),
        area_ratio=round(screw.blade.area_ratio, 3),
        stations=candidate.stations,
        checks=checks,
    )


def _relative_error(action: Action, ship: Ship) -> float:
    error = _MODEL_ERRORS.get(action, _SERIES_ERROR)
    if action is Action.TRIM_TRAILING_EDGE and not ship.profile.propeller.sections:
        return hypot(error, _UNDRAWN_SECTIONS_ERROR)
    return error


def _off_aim(candidate: Candidate, gain_pct: float, aim: Aim) -> Iterator[Finding]:
    is_spare = candidate.action is Action.FIT_SPARE
    slack_pct = min(GAIN_STEP_PCT, aim.least_gain_pct / 2) if is_spare else 0.05
    if gain_pct < aim.least_gain_pct - slack_pct:
        yield Finding(
            "too_little_gain",
            gain_pct=gain_pct,
            needed_pct=aim.least_gain_pct,
            limit=candidate.limit,
        )
    elif gain_pct > aim.gain_pct + _SPARE_TOO_LIGHT_PCT:
        yield Finding("too_much_gain", gain_pct=gain_pct, wanted_pct=aim.gain_pct)
