"""Scaling a series to the ship's own trials, and noticing when the two cannot agree."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from propwatch_models.engine.margin import nominal_rpm
from propwatch_models.findings import Finding
from propwatch_models.observations.designed_curve import designed_curve, reference_power_kw
from propwatch_models.profile import VesselProfile
from propwatch_models.propeller.blade import Blade, build_blade
from propwatch_models.propeller.family import Family
from propwatch_models.propeller.open_water import OutsideSeriesError
from propwatch_models.propeller.operating_point import OperatingPoint, Screw, torque_coefficient
from propwatch_models.units import M_S_PER_KN
from propwatch_models.wording.sentences import say

DEFAULT_SPEED_EXPONENT = 3.5

# All assumed: how far real propellers stray from a series, and the slip that ships run at.
_USUAL_MISMATCH = 1.25
_CREDIBLE_MISMATCH = 1.5
_SLIPS = {"tanker": (0.3, 0.7), "bulk_carrier": (0.3, 0.7), "tug": (0.15, 0.95)}
_OTHER_SLIPS = (0.15, 0.7)
_AREA_TOLERANCE = 0.12

_PARTICULARS = ("diameter_m", "pitch_m", "blades", "area_ratio")


@dataclass(frozen=True, eq=False)
class Match:
    """The propeller as it was at the trials: clean hull, design draught and 75 % of MCR."""

    family: Family
    screw: Screw
    point: OperatingPoint
    speed_kn: float | None
    speed_exponent: float
    """The hull's power goes as speed to this."""
    warnings: tuple[str, ...]

    @property
    def credible(self) -> bool:
        """Whether the particulars can be those of the propeller that ran the trials."""
        return 1 / _CREDIBLE_MISMATCH <= self.family.factor <= _CREDIBLE_MISMATCH


def missing_particulars(profile: VesselProfile) -> tuple[Finding, ...]:
    """The keys without which the propeller cannot be modelled."""
    optional = ("pitch_m",) if profile.propeller.kind == "controllable" else ()
    return tuple(
        Finding("propeller_key", key=key)
        for key in _PARTICULARS
        if getattr(profile.propeller, key) is None and key not in optional
    )


def propeller_warnings(profile: VesselProfile) -> tuple[str, ...]:
    """Plain sentences on a fixed propeller that does not fit its engine, trials or series."""
    if profile.propeller.kind != "fixed" or missing_particulars(profile):
        return ()
    try:
        return match_to_trials(profile).warnings
    except OutsideSeriesError as error:
        return (say(Finding("cannot_model", error=error)),)


def match_to_trials(profile: VesselProfile, design_margin_pct: float | None = None) -> Match:
    """Scale the curves until the propeller absorbs the trial power at the trial rpm.

    Without trials the profile's design margin stands in, or else the one given here. Where the
    speed or the wake is unknown, the torque gives the advance ratio as far as is plausible.
    Raises `OutsideSeriesError` for a propeller far outside the series.
    """
    propeller = profile.propeller
    blade = _profile_blade(profile)
    family = Family(propeller.ducted)
    if propeller.open_water:
        family = family.through(propeller.open_water, blade)
    rpm, speed_kn, speed_exponent = _trial_point(profile, design_margin_pct)
    power_kw = reference_power_kw(profile) / propeller.screws
    kq = torque_coefficient(power_kw, rpm, blade.diameter_m)

    curves = family.curves_of(blade)
    least_j, most_j = _plausible_j(profile, blade, rpm, speed_kn)
    by_torque = np.interp(-kq, -curves.kq_samples, curves.j_samples)
    j = min(float(np.clip(by_torque, least_j, most_j)), 0.9 * curves.j_range[1])
    if not curves.kq(j) > 0:
        raise OutsideSeriesError("Its open-water curves give no torque at the trial speed.")
    family = family.scaled(kq / float(curves.kq(j)))
    screw = Screw(blade, family.curves_of(blade))
    doubts = (
        *_mismatch(profile, family.factor, rpm),
        *(Finding("extrapolated", caveat=caveat) for caveat in curves.caveats),
        *_stretches(profile, blade, j),
    )
    warnings = tuple(map(say, doubts))
    return Match(family, screw, screw.running_at(j, power_kw), speed_kn, speed_exponent, warnings)


def wake_fraction(profile: VesselProfile) -> tuple[float, float]:
    """The wake and its doubt either way: the profile's, else 0.5·Cb − 0.1 for one screw."""
    hull = profile.hull
    if hull.wake is not None:
        return hull.wake, 0.0
    if profile.propeller.screws > 1:
        return 0.15, 0.15
    if hull.block_coefficient:
        return 0.5 * hull.block_coefficient - 0.1, 0.1
    return 0.28, 0.22


def _profile_blade(profile: VesselProfile) -> Blade:
    propeller = profile.propeller
    if not (
        propeller.diameter_m and propeller.pitch_m and propeller.blades and propeller.area_ratio
    ):
        raise ValueError(f"the profile needs {', '.join(_PARTICULARS)} under [propeller]")
    return build_blade(
        propeller.diameter_m,
        propeller.pitch_m,
        propeller.blades,
        propeller.area_ratio,
        ducted=propeller.ducted,
        rake_deg=propeller.rake_deg,
        sections=propeller.sections,
    )


def _trial_point(
    profile: VesselProfile, design_margin_pct: float | None
) -> tuple[float, float | None, float]:
    """Shaft rpm, speed and the exponent of the power-speed curve, at the reference load."""
    curve, power_kw = designed_curve(profile), reference_power_kw(profile)
    rpm = curve.rpm(power_kw)
    if curve.source == "own_data" and design_margin_pct is not None:
        nominal = float(nominal_rpm(np.asarray(power_kw), profile.engine))
        rpm = nominal * max(1 + design_margin_pct / 100, 0.5)
    if not curve.gives_speed:
        return rpm, None, DEFAULT_SPEED_EXPONENT
    around, draught_m = rpm * np.array([0.95, 1, 1.05]), np.full(3, np.nan)
    speeds, powers = curve.speed_kn(around, draught_m), curve.power_kw(around, draught_m)
    exponent = np.log(powers[2] / powers[0]) / max(np.log(speeds[2] / speeds[0]), 1e-3)
    return rpm, float(speeds[1]), float(np.clip(exponent, 2.5, 7))


def _plausible_j(
    profile: VesselProfile, blade: Blade, rpm: float, speed_kn: float | None
) -> tuple[float, float]:
    if speed_kn is None:
        least_slip, most_slip = _SLIPS.get(profile.type, _OTHER_SLIPS)
        pitch_ratio = blade.pitch_m / blade.diameter_m
        return pitch_ratio * (1 - most_slip), pitch_ratio * (1 - least_slip)
    wake, doubt = wake_fraction(profile)
    without_wake = speed_kn * M_S_PER_KN / (rpm / 60 * blade.diameter_m)
    return without_wake * (1 - wake - doubt), without_wake * (1 - max(wake - doubt, 0))


def _mismatch(profile: VesselProfile, factor: float, rpm: float) -> Iterator[Finding]:
    if not 1 / _USUAL_MISMATCH <= factor <= _USUAL_MISMATCH:
        power_kw = reference_power_kw(profile)
        yield Finding(
            "absorbs_other_power",
            absorbed_kw=power_kw / factor,
            rpm=rpm,
            tried=bool(profile.trials),
            power_kw=power_kw,
        )


def _stretches(profile: VesselProfile, blade: Blade, j: float) -> Iterator[Finding]:
    """Where the model goes beyond what the profile or the series can vouch for."""
    propeller = profile.propeller
    table_j = [row[0] for row in propeller.open_water or ()]
    if table_j and not min(table_j) <= j <= max(table_j):
        yield Finding("outside_table", j=j)
    if propeller.ducted and (blade.count != 4 or abs(blade.area_ratio - 0.7) > 0.1):
        yield Finding("unlike_ducted_series")
    drawn = blade.count * blade.outline_area_m2 / (np.pi * blade.diameter_m**2 / 4)
    if propeller.sections and abs(drawn / blade.area_ratio - 1) > _AREA_TOLERANCE:
        yield Finding("sections_give_other_area", drawn=drawn, given=blade.area_ratio)
