"""A controllable-pitch propeller: its operating zone, and its best pitch and rpm.

After P. Stoffel (Ingeniería Naval 214, 1953). Each pitch setting is taken as a series propeller
of that pitch, which flatters settings far from the one that the blades were drawn for.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from propwatch_models.engine.limits import engine_limits
from propwatch_models.findings import Finding
from propwatch_models.profile import VesselProfile
from propwatch_models.propeller.family import Family
from propwatch_models.propeller.matching import wake_fraction
from propwatch_models.propeller.open_water import (
    B_PITCH_RATIOS,
    KA_PITCH_RATIOS,
    OpenWater,
    OutsideSeriesError,
)
from propwatch_models.propeller.operating_point import torque_coefficient, torque_knm
from propwatch_models.propeller.results import PitchAdvice, PitchSetting
from propwatch_models.units import M_S_PER_KN, SEA_WATER_KG_M3, Floats, Mask

Side = Literal["too_low", "within", "too_high"]

_TOLERANCE = 0.005  # a governor holds rpm no closer than this
_WORTH_SAVING_PCT = 1.0


@dataclass(frozen=True)
class Zone:
    """Limits on one shaft's rpm and torque."""

    least_rpm: float
    most_rpm: float
    least_torque_knm: float
    most_torque_knm: Callable[[Floats], Floats]
    """At each rpm."""
    barred_rpm: tuple[float, float] | None = None

    @classmethod
    def of(cls, profile: VesselProfile) -> Self:
        engine, edges = profile.engine, profile.propeller.zone
        limits, rated_rpm = engine_limits(engine), engine.rated_shaft_rpm
        rated_knm = torque_knm(engine.rated_shaft_power_kw / profile.propeller.screws, rated_rpm)
        barred = engine.barred_rpm
        return cls(
            least_rpm=rated_rpm * min(edges.least_rpm_pct / 100, limits.speed_limit),
            most_rpm=rated_rpm * limits.speed_limit,
            least_torque_knm=rated_knm * edges.least_torque_pct / 100,
            most_torque_knm=lambda n: rated_knm * limits.continuous(n / rated_rpm) * rated_rpm / n,
            barred_rpm=barred and (barred[0] / engine.gear_ratio, barred[1] / engine.gear_ratio),
        )

    def place(self, rpm: float, power_kw: float) -> tuple[Side, Side]:
        """Where the torque lies, then the rpm."""
        most_knm = float(self.most_torque_knm(np.array([rpm]))[0])
        return (
            _side(torque_knm(power_kw, rpm), self.least_torque_knm, most_knm),
            _side(rpm, self.least_rpm, self.most_rpm),
        )

    def holds(self, rpm: Floats, power_kw: Floats) -> Mask:
        torque = power_kw / (2 * np.pi * rpm / 60)
        low, high = self.barred_rpm or (0, 0)
        return np.asarray(
            (rpm >= self.least_rpm)
            & (rpm <= self.most_rpm)
            & ((rpm < low) | (rpm > high))
            & (torque >= self.least_torque_knm)
            & (torque <= self.most_torque_knm(rpm))
        )


@dataclass(frozen=True, eq=False)
class PitchSweep:
    """One propeller's curves at each pitch that its series covers."""

    diameter_m: float
    pitch_ratios: Floats
    curves: tuple[OpenWater, ...]

    @classmethod
    def of(cls, diameter_m: float, blades: int, area_ratio: float, *, ducted: bool = False) -> Self:
        ratios = np.linspace(*(KA_PITCH_RATIOS if ducted else B_PITCH_RATIOS), 37)
        curves = tuple(Family(ducted).curves(blades, area_ratio, ratio) for ratio in ratios)
        return cls(diameter_m, ratios, curves)

    def pitch_and_thrust(
        self, rpm: float, power_kw: float, inflow_m_s: float
    ) -> tuple[float, float]:
        """The pitch ratio that absorbs this power, and the thrust in kN that it makes."""
        j = inflow_m_s / (rpm / 60 * self.diameter_m)
        rows = np.array([(curves.kq(j), curves.kt(j)) for curves in self.curves])
        known = rows[:, 1] > 0
        kq, kt = rows[known].T
        wanted = torque_coefficient(power_kw, rpm, self.diameter_m)
        if not known.any() or not kq[0] <= wanted <= kq[-1]:
            raise OutsideSeriesError("No pitch within the series absorbs this power at this rpm.")
        thrust_n = (
            np.interp(wanted, kq, kt) * SEA_WATER_KG_M3 * (rpm / 60 * self.diameter_m**2) ** 2
        )
        return float(np.interp(wanted, kq, self.pitch_ratios[known])), float(thrust_n / 1000)

    def best(self, thrust_kn: float, inflow_m_s: float, zone: Zone) -> PitchSetting | None:
        """The setting in the zone that makes the thrust for least power, if any does."""
        loading = 1000 * thrust_kn / (SEA_WATER_KG_M3 * (inflow_m_s * self.diameter_m) ** 2)
        j = np.array([curves.j_at_thrust(loading) for curves in self.curves])
        efficiency = [curves.efficiency(at) for curves, at in zip(self.curves, j, strict=True)]
        ratios = np.linspace(self.pitch_ratios[0], self.pitch_ratios[-1], 1801)
        rpm = 60 * inflow_m_s / (np.interp(ratios, self.pitch_ratios, j) * self.diameter_m)
        power_kw = thrust_kn * inflow_m_s / np.interp(ratios, self.pitch_ratios, efficiency)
        allowed = np.flatnonzero(zone.holds(rpm, power_kw))
        if len(allowed) == 0:
            return None
        best = allowed[np.argmin(power_kw[allowed])]
        return self.setting(ratios[best], rpm[best], power_kw[best])

    def setting(self, pitch_ratio: float, rpm: float, power_kw: float) -> PitchSetting:
        return PitchSetting(
            pitch_ratio=pitch_ratio,
            pitch_m=pitch_ratio * self.diameter_m,
            rpm=rpm,
            power_kw=power_kw,
        )


def advise_pitch(
    profile: VesselProfile,
    rpm: float,
    power_kw: float,
    speed_kn: float | None = None,
    *,
    zone: Zone | None = None,
) -> PitchAdvice:
    """Place a steady point in the zone, and find the setting that holds its speed for least power.

    Rpm and power are the shaft's and above zero; power is that of all screws together. The best
    setting needs the speed, and the propeller's diameter, blades and area ratio.
    """
    zone, screws = zone or Zone.of(profile), profile.propeller.screws
    torque_is, rpm_is = zone.place(rpm, power_kw / screws)
    outside = not torque_is == rpm_is == "within"
    cause = Finding("outside_zone", torque_and_rpm=f"{torque_is}/{rpm_is}") if outside else None
    present, best, finding = _settings(profile, zone, rpm, power_kw / screws, speed_kn)
    present, best = (
        setting and setting.model_copy(update={"power_kw": setting.power_kw * screws})
        for setting in (present, best)
    )
    saving_pct = 100 * (1 - best.power_kw / power_kw) if best else None
    worth_changing = False
    if present and best and saving_pct is not None:
        worth_changing = outside or saving_pct >= _WORTH_SAVING_PCT
        better = Finding("better_setting", present=present, best=best, saving_pct=saving_pct)
        finding = better if worth_changing else Finding("near_best_setting")
    return PitchAdvice(
        rpm=rpm,
        power_kw=power_kw,
        rpm_is=rpm_is,
        torque_is=torque_is,
        cause=cause,
        present=present,
        best=best,
        power_saving_pct=saving_pct,
        worth_changing=worth_changing,
        summary=Finding(
            "pitch_summary",
            rpm=rpm,
            power_kw=power_kw,
            outside=outside,
            cause=cause,
            setting=finding,
        ),
    )


def _settings(
    profile: VesselProfile, zone: Zone, rpm: float, power_kw: float, speed_kn: float | None
) -> tuple[PitchSetting | None, PitchSetting | None, Finding | None]:
    """The present and the best setting, or what stands in the way."""
    propeller = profile.propeller
    if not (propeller.diameter_m and propeller.blades and propeller.area_ratio):
        return None, None, Finding("pitch_needs_particulars")
    if not speed_kn:
        return None, None, Finding("pitch_needs_speed")
    inflow_m_s = speed_kn * M_S_PER_KN * (1 - wake_fraction(profile)[0])
    try:
        sweep = PitchSweep.of(
            propeller.diameter_m, propeller.blades, propeller.area_ratio, ducted=propeller.ducted
        )
        pitch_ratio, thrust_kn = sweep.pitch_and_thrust(rpm, power_kw, inflow_m_s)
    except OutsideSeriesError as error:
        return None, None, Finding("pitch_not_found", error=error)
    best = sweep.best(thrust_kn, inflow_m_s, zone)
    impossible = Finding("no_setting_in_zone", speed_kn=speed_kn)
    return sweep.setting(pitch_ratio, rpm, power_kw), best, None if best else impossible


def _side(value: float, least: float, most: float) -> Side:
    if value > most * (1 + _TOLERANCE):
        return "too_high"
    return "too_low" if value < least * (1 - _TOLERANCE) else "within"
