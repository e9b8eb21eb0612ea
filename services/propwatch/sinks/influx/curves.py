"""The lines of the load diagram."""

import numpy as np

from propwatch.sinks.influx.points import Measurement, SpanPoints, rows_of, undated
from propwatch_models.assessment import Analysis
from propwatch_models.engine.limits import engine_limits
from propwatch_models.engine.margin import REFERENCE_LOAD
from propwatch_models.observations.designed_curve import designed_curve
from propwatch_models.units import Floats

_CURVE = Measurement("curve")
_LOWEST_SPEED = 0.4
_POINTS = 131


def curve_points(analysis: Analysis) -> SpanPoints:
    """Engine power against shaft rpm. A last row takes the limits down the speed limit."""
    engine, assessment = analysis.profile.engine, analysis.assessment
    limits = engine_limits(engine)
    speed = np.linspace(_LOWEST_SPEED, limits.speed_limit, _POINTS)
    rpm = speed * engine.rated_shaft_rpm
    top_kw = engine.mcr_kw * float(limits.overload(speed).max())

    # The designed curve gives the shape. Each margin sets where it crosses the reference load.
    shape = designed_curve(analysis.profile)
    shape_rpm = shape.rpm(REFERENCE_LOAD * engine.rated_shaft_power_kw)
    nominal_rpm = engine.rated_shaft_rpm * REFERENCE_LOAD ** (1 / 3)

    def at_margin(margin_pct: float | None) -> Floats:
        if margin_pct is None or margin_pct <= -100:
            return np.full_like(rpm, np.nan)
        shift = shape_rpm / (nominal_rpm * (1 + margin_pct / 100))
        return shape.power_kw(rpm * shift, np.full_like(rpm, np.nan)) / engine.drive_efficiency

    now, docked = assessment.margin_pct, assessment.margin_after_docking_pct
    propeller_curves = {
        "nominal_kw": engine.mcr_kw * speed**3,
        "designed_kw": at_margin(assessment.design_margin_pct),
        "present_kw": at_margin(now.value if now else None),
        "after_docking_kw": at_margin(docked.value if docked else None),
    }
    columns = {
        "rpm": rpm,
        "continuous_limit_kw": engine.mcr_kw * limits.continuous(speed),
        "overload_limit_kw": engine.mcr_kw * limits.overload(speed),
        **{name: np.where(kw <= top_kw, kw, np.nan) for name, kw in propeller_curves.items()},
    }
    return undated(_CURVE, [*rows_of(columns), {"rpm": rpm[-1], "continuous_limit_kw": 0}])
