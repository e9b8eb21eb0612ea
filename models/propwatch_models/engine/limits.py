"""The engine's load diagram. Speed and power are shares of the MCR: 1.0 is the rating."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from propwatch_models.profile import Engine
from propwatch_models.units import Floats

_Curve = Callable[[Floats], Floats]

_OVERLOAD_RATIO = 1.066  # torque at the 110 % test-bed point, 103.2 % of speed
_OVERLOAD_POWER = 1.1
_FOUR_STROKE_BAND = 0.05


@dataclass(frozen=True)
class EngineLimits:
    """The most power allowed at each speed, and the most speed."""

    continuous: _Curve
    overload: _Curve
    speed_limit: float
    power_limit: float = 1.0
    """The rating, or a certified limitation below it."""


def _man_torque_line(speed: Floats) -> Floats:
    """A square law up to 96.7 % of speed, then rated torque. The shape is assumed."""
    return np.minimum(speed**2 / 0.967, speed)


def _four_stroke_torque_line(speed: Floats) -> Floats:
    """The nominal curve plus 5 % of the MCR, and at most rated torque. Assumed."""
    return np.minimum(speed**3 + _FOUR_STROKE_BAND, speed)


def _wingd_continuous(speed: Floats) -> Floats:
    """WinGD X72DF Marine Installation Manual, load range limits; valid to 104 % of speed."""
    return np.select(
        [speed <= 0.4, speed <= 0.6, speed <= 0.96],
        [0.5 * speed, 0.5 * speed**2 + 0.3 * speed, 1.111 * speed**2 - 0.067 * speed],
        np.minimum(speed, 1),
    )


def _wingd_overload(speed: Floats) -> Floats:
    """WinGD X72DF Marine Installation Manual, overload limit; valid to 104 % of speed."""
    return np.select(
        [speed <= 0.4, speed <= 0.6, speed <= 0.96],
        [0.6 * speed, 0.33 * speed**2 + 0.468 * speed, 1.11 * speed**2],
        np.minimum(_OVERLOAD_RATIO * speed, _OVERLOAD_POWER),
    )


def _from_torque_line(line: _Curve, speed_limit: float) -> EngineLimits:
    return EngineLimits(
        continuous=lambda speed: np.minimum(line(speed), 1),
        overload=lambda speed: np.minimum(_OVERLOAD_RATIO * line(speed), _OVERLOAD_POWER),
        speed_limit=speed_limit,
    )


def _through(points_pct: tuple[tuple[float, float], ...]) -> _Curve:
    """Straight lines through the points: constant torque below them, constant power above."""
    points = np.array(points_pct if points_pct[0][0] == 0 else ((0, 0), *points_pct)) / 100
    return lambda speed: np.interp(speed, points[:, 0], points[:, 1])


_PRESETS: Mapping[str, EngineLimits] = {
    "man": _from_torque_line(_man_torque_line, speed_limit=1.05),
    "wingd": EngineLimits(_wingd_continuous, _wingd_overload, speed_limit=1.04),
    "four_stroke": _from_torque_line(_four_stroke_torque_line, speed_limit=1.03),
}


def load_diagram(engine: Engine) -> EngineLimits:
    """The profile's preset or custom limits: what the engine can bear."""
    if isinstance(engine.limits, str):
        base = _PRESETS[engine.limits]
    else:
        line = _through(engine.limits)
        speed_limit = max(1.05, engine.limits[-1][0] / 100)
        base = EngineLimits(line, lambda speed: _OVERLOAD_RATIO * line(speed), speed_limit)
    return EngineLimits(
        continuous=base.continuous,
        overload=_through(engine.overload_limits) if engine.overload_limits else base.overload,
        speed_limit=engine.speed_limit_pct / 100 if engine.speed_limit_pct else base.speed_limit,
    )


def engine_limits(engine: Engine) -> EngineLimits:
    """The load diagram, cut down by any certified power limitation, whatever its date."""
    base = load_diagram(engine)
    if engine.power_limit_kw is None:
        return base
    on_shaft = engine.power_limit_on == "shaft"
    certified = engine.power_limit_kw / (engine.rated_shaft_power_kw if on_shaft else engine.mcr_kw)
    return replace(
        base,
        continuous=lambda speed: np.minimum(base.continuous(speed), certified),
        power_limit=min(certified, 1.0),
    )
