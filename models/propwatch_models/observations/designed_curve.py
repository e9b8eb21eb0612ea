"""The designed propeller curve: power and speed against rpm, with a clean hull in calm water."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from propwatch_models.engine.margin import REFERENCE_LOAD, light_running_margin_pct, nominal_rpm
from propwatch_models.profile import VesselProfile
from propwatch_models.profile.hull import Trial
from propwatch_models.units import Floats

DesignSource = Literal["trials", "design_margin", "own_data"]

TYPICAL_MARGIN_PCT = 5.0
"""Stands in for the design margin until the ship's own data has given it."""

_POWER_EXPONENT = 3.0
_SPEED_EXPONENT = 0.92  # slip grows a little with speed
# Beyond the trial draughts, per unit of log draught, at the same rpm. Assumed; the fit learns more.
_POWER_PER_DRAUGHT = 0.04
_SPEED_PER_DRAUGHT = -0.15


@dataclass(frozen=True)
class _Line:
    """A logarithm against log rpm at one draught, continued beyond its ends by a power law."""

    log_draught: float
    log_rpm: Floats
    log_value: Floats
    exponent: float

    def at(self, log_rpm: Floats) -> Floats:
        beyond = log_rpm - np.clip(log_rpm, self.log_rpm[0], self.log_rpm[-1])
        return np.asarray(np.interp(log_rpm, self.log_rpm, self.log_value) + self.exponent * beyond)


@dataclass(frozen=True)
class DesignedCurve:
    """Trials interpolated in draught; failing those, the nominal curve moved by a margin.

    Draughts that are NaN mean the reference draught.
    """

    source: DesignSource
    draught_m: float | None
    """The reference draught, at which the ship's figures are stated."""
    _power: tuple[_Line, ...]
    _speed: tuple[_Line, ...]

    @property
    def gives_speed(self) -> bool:
        return bool(self._speed)

    def power_kw(self, rpm: Floats, draught_m: Floats) -> Floats:
        return self._interpolate(self._power, rpm, draught_m, _POWER_PER_DRAUGHT)

    def speed_kn(self, rpm: Floats, draught_m: Floats) -> Floats:
        """Without trial speeds, only the curve's shape: right but for a constant factor."""
        shape = (_Line(self._log_draught, np.zeros(1), np.zeros(1), _SPEED_EXPONENT),)
        return self._interpolate(self._speed or shape, rpm, draught_m, _SPEED_PER_DRAUGHT)

    def rpm(self, power_kw: float) -> float:
        """The shaft speed that absorbs this power at the reference draught."""
        rpm = np.geomspace(1, 10_000, 4000)
        log_power = np.log(self.power_kw(rpm, np.full_like(rpm, np.nan)))
        return float(np.exp(np.interp(np.log(power_kw), log_power, np.log(rpm))))

    def exponents(self, rpm: float) -> tuple[float, float]:
        """Of power and of speed against rpm, from about this rpm up, at the reference draught."""
        around, draught_m = rpm * np.exp([-0.02, 0.08]), np.full(2, np.nan)
        power, speed = (np.log(of(around, draught_m)) for of in (self.power_kw, self.speed_kn))
        # Trial points that lie close together can give any slope.
        return (
            float(np.clip(10 * (power[1] - power[0]), 2.7, 3.6)),
            float(np.clip(10 * (speed[1] - speed[0]), 0.7, 1.05)),
        )

    @property
    def _log_draught(self) -> float:
        return float(np.log(self.draught_m or 1))

    def _interpolate(
        self, lines: tuple[_Line, ...], rpm: Floats, draught_m: Floats, per_draught: float
    ) -> Floats:
        log_draught = np.nan_to_num(np.log(draught_m), nan=self._log_draught)
        knots = [line.log_draught for line in lines]
        total = per_draught * (log_draught - np.clip(log_draught, knots[0], knots[-1]))
        for line, share in zip(lines, np.eye(len(lines)), strict=True):
            total += np.interp(log_draught, knots, share) * line.at(np.log(rpm))
        return np.asarray(np.exp(total))


def designed_curve(profile: VesselProfile, laden_draught_m: float | None = None) -> DesignedCurve:
    """The best curve that the profile gives.

    The reference draught is the design draught, else the deepest trial's, else `laden_draught_m`.
    """
    deepest_m = max((trial.draught_m or 0 for trial in profile.trials), default=0)
    draught_m = profile.hull.design_draught_m or deepest_m or laden_draught_m
    if profile.trials:
        trials = sorted(profile.trials, key=lambda trial: trial.draught_m or 0)
        power = [_trial_line(trial, "power_kw", _POWER_EXPONENT, draught_m) for trial in trials]
        speed = [_trial_line(trial, "speed_kn", _SPEED_EXPONENT, draught_m) for trial in trials]
        return DesignedCurve(
            "trials", draught_m, tuple(filter(None, power)), tuple(filter(None, speed))
        )
    margin_pct = profile.propeller.design_margin_pct
    power_kw = np.array([reference_power_kw(profile)])
    lightness = 1 + (TYPICAL_MARGIN_PCT if margin_pct is None else margin_pct) / 100
    rpm = lightness * nominal_rpm(power_kw, profile.engine)
    cubic = _Line(np.log(draught_m or 1), np.log(rpm), np.log(power_kw), _POWER_EXPONENT)
    return DesignedCurve(
        "own_data" if margin_pct is None else "design_margin", draught_m, (cubic,), ()
    )


def reference_power_kw(profile: VesselProfile) -> float:
    """The shaft power at which a ship's figures are stated."""
    return REFERENCE_LOAD * profile.engine.rated_shaft_power_kw


def design_margin_pct(curve: DesignedCurve, profile: VesselProfile) -> float:
    """The curve's margin at the reference draught and load."""
    power_kw = reference_power_kw(profile)
    rpm = np.array([curve.rpm(power_kw)])
    return float(light_running_margin_pct(rpm, np.array([power_kw]), profile.engine)[0])


def _trial_line(trial: Trial, name: str, exponent: float, draught_m: float | None) -> _Line | None:
    points = [(point.rpm, getattr(point, name)) for point in trial.points if getattr(point, name)]
    if not points:
        return None
    log_rpm, log_value = np.log(points).T
    return _Line(np.log(trial.draught_m or draught_m or 1), log_rpm, log_value, exponent)
