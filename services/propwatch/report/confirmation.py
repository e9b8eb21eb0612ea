"""The figures for a confirmation run: a calm-water test of the margin."""

from dataclasses import dataclass

import numpy as np

from propwatch_models.actions import Action
from propwatch_models.assessment import Analysis
from propwatch_models.engine.margin import nominal_rpm
from propwatch_models.estimate import Estimate
from propwatch_models.observations.designed_curve import reference_power_kw
from propwatch_models.observations.reference import deep_water_m
from propwatch_models.profile import VesselProfile

_SHARES_OF_TOP_RUN = (2 / 3, 5 / 6, 1)
_SHARE_OF_POWER_LIMIT = 0.95


@dataclass(frozen=True)
class Run:
    load_pct: float
    power_kw: float
    rpm: Estimate
    """At today's margin."""


def confirmation_runs(analysis: Analysis) -> list[Run]:
    """Three loads up to the reference load; none unless a cut or an inspection is advised."""
    ship, engine = analysis.assessment, analysis.profile.engine
    action, margin = ship.advice.action, ship.margin_pct
    wanted = action.changes_propeller or action is Action.INSPECT
    if not (wanted and margin and analysis.profile.propeller.kind == "fixed"):
        return []
    limit_kw = (engine.power_limit_kw or engine.mcr_kw) * engine.drive_efficiency
    top_kw = min(reference_power_kw(analysis.profile), _SHARE_OF_POWER_LIMIT * limit_kw)
    powers_kw = (top_kw * np.array(_SHARES_OF_TOP_RUN)).round(-1)
    return [
        Run(
            100 * power_kw / engine.rated_shaft_power_kw,
            power_kw,
            Estimate(**{end: rpm * (1 + pct / 100) for end, pct in margin}),
        )
        for power_kw, rpm in zip(powers_kw, nominal_rpm(powers_kw, engine), strict=True)
    ]


def least_depth_m(profile: VesselProfile) -> float | None:
    beam_m, draught_m = profile.hull.beam_m, profile.hull.design_draught_m
    return float(deep_water_m(beam_m, draught_m)) if beam_m and draught_m else None
