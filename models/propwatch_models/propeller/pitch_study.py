"""The study of a controllable-pitch propeller, which is never cut."""

from dataclasses import replace

import numpy as np

from propwatch_models.actions import Action
from propwatch_models.observations.designed_curve import designed_curve, reference_power_kw
from propwatch_models.profile import VesselProfile
from propwatch_models.propeller.benefits import yearly_fuel_t
from propwatch_models.propeller.controllable import Zone, advise_pitch
from propwatch_models.propeller.in_service import InService, TypicalRunning
from propwatch_models.propeller.matching import missing_particulars, wake_fraction
from propwatch_models.propeller.results import Option, PitchAdvice, Study

_NO_CUT = "A controllable-pitch propeller is never cut."
_NEEDS_A_POINT = "rpm, power and speed, from the ship's data or from [[trials]]"


def study_pitch(profile: VesselProfile, gain_pct: float | None, service: InService) -> Study:
    """The best setting for the ship's usual running; with a gain, the setting at that rpm."""
    point = service.typical or _on_trial(profile)
    missing = missing_particulars(profile)
    missing += () if point and point.speed_kn else (_NEEDS_A_POINT,)
    if point is None:
        return Study(conclusion=f"{_NO_CUT} Its setting cannot be judged yet.", missing=missing)
    zone = Zone.of(profile)
    advice = advise_pitch(profile, point.rpm, point.power_kw, point.speed_kn)
    asked = advice
    if gain_pct:
        rpm = point.rpm * (1 + gain_pct / 100)
        narrow = replace(zone, least_rpm=rpm * 0.9995, most_rpm=min(rpm * 1.0005, zone.most_rpm))
        asked = advise_pitch(profile, point.rpm, point.power_kw, point.speed_kn, zone=narrow)
    offered = not missing and (gain_pct or advice.worth_changing or advice.best is None)
    source = "the ship's last three months" if service.typical else "the trials, at 75 % of MCR"
    edges = profile.propeller.zone
    return Study(
        options=(_option(profile, service, asked),) if offered else (),
        conclusion=f"{_NO_CUT} {advice.summary}",
        what_if=bool(gain_pct),
        gain_pct=gain_pct,
        pitch=advice,
        missing=missing,
        assumptions=(
            f"The operating point is from {source}, with a wake of "
            f"{wake_fraction(profile)[0]:.2f}.",
            "The present pitch is worked out from rpm, power and speed. Each setting is taken as "
            "a series propeller of that pitch, which flatters settings far from the design pitch.",
            f"The zone starts at {edges.least_rpm_pct:g} % of rated rpm and "
            f"{edges.least_torque_pct:g} % of rated torque. If a shaft generator needs constant "
            "rpm, set least_rpm_pct to 100 under [propeller.zone].",
        ),
    )


def _on_trial(profile: VesselProfile) -> TypicalRunning | None:
    curve, power_kw = designed_curve(profile), reference_power_kw(profile)
    if not curve.gives_speed:
        return None
    rpm = curve.rpm(power_kw)
    speed_kn = curve.speed_kn(np.array([rpm]), np.array([np.nan]))[0]
    return TypicalRunning(rpm, power_kw, float(speed_kn))


def _option(profile: VesselProfile, service: InService, advice: PitchAdvice) -> Option:
    best, saving_pct = advice.best, advice.power_saving_pct
    if best is None or saving_pct is None:
        why_not = "No pitch that the series covers holds this speed inside the zone."
        return Option(action=Action.ADJUST_PITCH, feasible=False, size="", why_not=(why_not,))
    return Option(
        action=Action.ADJUST_PITCH,
        feasible=True,
        size=f"set a pitch of {best.pitch_m:.2f} m and run the shaft at {best.rpm:.0f} rpm",
        rpm_gain_pct=round(100 * (best.rpm / advice.rpm - 1), 2),
        speed_change_pct=0,
        efficiency_change_pct=round(100 * (advice.power_kw / best.power_kw - 1), 2),
        fuel_change_pct=round(-saving_pct, 2),
        fuel_change_t_per_year=round(-saving_pct / 100 * yearly_fuel_t(profile.engine, service), 1),
        diameter_m=profile.propeller.diameter_m,
        pitch_m=round(best.pitch_m, 3),
        area_ratio=profile.propeller.area_ratio,
    )
