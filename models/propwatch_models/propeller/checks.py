"""Cavitation, strength, mass and inertia, before and after a change."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import radians, tan

import numpy as np

from propwatch_models.findings import Finding
from propwatch_models.profile import VesselProfile
from propwatch_models.propeller import rules
from propwatch_models.propeller.operating_point import OperatingPoint, Screw, torque_knm
from propwatch_models.propeller.results import Check
from propwatch_models.propeller.ship import Ship

_ROOT_AT = 0.26
_THRUST_AT = 0.69
_SECTION_MODULUS = 0.1  # times chord and thickness squared
_SHAFT_ABOVE_KEEL = 0.55  # diameters; assumed


@dataclass(frozen=True)
class Figure:
    """What a propeller has, and what a rule asks of it."""

    has: float
    needs: float

    @property
    def usage(self) -> float:
        return self.needs / self.has


def check_change(ship: Ship, screw: Screw, point: OperatingPoint) -> tuple[Check, ...]:
    """Every check, for another propeller in place of the ship's."""
    profile, propeller = ship.profile, ship.profile.propeller
    allowed_pct = propeller.limits.worsening_pct
    unsure_depth = None if immersion_m(profile) else Finding("depth_assumed")
    cavitation = _against_rule(
        Finding("blade_area"),
        "",
        blade_area(profile, ship.screw, ship.point),
        blade_area(profile, screw, point),
        Finding("rule_for_open_propellers") if propeller.ducted else unsure_depth,
        allowed_pct,
    )
    thicknesses = (
        _against_rule(
            Finding("blade_thickness", radius=radius),
            "mm",
            blade_thickness_mm(profile, ship.screw, radius),
            blade_thickness_mm(profile, screw, radius),
            None if propeller.sections else Finding("sections_assumed"),
            allowed_pct,
        )
        for radius in rules.RINA_BLADE_RADII
    )
    return (
        cavitation,
        *thicknesses,
        _shaft(profile),
        _root(ship, screw, point),
        *_mass_and_inertia(ship, screw),
    )


def immersion_m(profile: VesselProfile) -> float | None:
    """The depth of the shaft: the profile's, else from the design or deepest trial draught."""
    propeller = profile.propeller
    deepest_m = max((trial.draught_m or 0 for trial in profile.trials), default=0)
    draught_m = profile.hull.design_draught_m or deepest_m
    if propeller.shaft.immersion_m or not (draught_m and propeller.diameter_m):
        return propeller.shaft.immersion_m
    return max(draught_m - _SHAFT_ABOVE_KEEL * propeller.diameter_m, propeller.diameter_m / 2)


def blade_area(profile: VesselProfile, screw: Screw, point: OperatingPoint) -> Figure:
    """At the service load, and for the blades' thrust alone."""
    propeller, blade = profile.propeller, screw.blade
    load = propeller.limits.cavitation_load_pct / 100
    thrust_kn = _blade_thrust_kn(screw, point.at_power(load * _rated_kw(profile)))
    depth_m = immersion_m(profile) or propeller.diameter_m or blade.diameter_m
    needs = rules.keller_area_ratio(
        thrust_kn, blade.diameter_m, blade.count, depth_m, propeller.screws
    )
    return Figure(blade.area_ratio, needs)


def blade_thickness_mm(profile: VesselProfile, screw: Screw, radius_ratio: float) -> Figure:
    blade, rpm = screw.blade, profile.engine.rated_shaft_rpm
    needs = rules.rina_blade_thickness_mm(
        radius_ratio,
        torque_knm=torque_knm(_rated_kw(profile), rpm),
        rpm=rpm,
        diameter_m=blade.diameter_m,
        pitch_m=blade.pitch_m,
        blades=blade.count,
        area_ratio=blade.area_ratio,
        chord_mm=1000 * blade.at(radius_ratio, blade.chord_m),
        rake_mm=500 * blade.diameter_m * abs(tan(radians(blade.rake_deg))),
        material=profile.propeller.material,
    )
    return Figure(1000 * blade.at(radius_ratio, blade.thickness_m), needs)


def root_stress_mpa(profile: VesselProfile, screw: Screw, point: OperatingPoint) -> float:
    """At full power."""
    blade, full = screw.blade, point.at_power(_rated_kw(profile))
    root_m = _ROOT_AT * blade.diameter_m / 2
    radius_m = np.linspace(root_m, blade.diameter_m / 2, 60)
    area_m2 = np.interp(radius_m, blade.radius_m, blade.section_area_m2)
    moment_m4 = float(np.trapezoid(area_m2 * radius_m, radius_m))
    centroid_m = moment_m4 / float(np.trapezoid(area_m2, radius_m))
    spin = profile.propeller.material.density_kg_m3 * (2 * np.pi * full.rpm / 60) ** 2
    chord_m, thickness_m = blade.at(_ROOT_AT, blade.chord_m), blade.at(_ROOT_AT, blade.thickness_m)
    return rules.root_stress_mpa(
        thrust_kn=_blade_thrust_kn(screw, full) / blade.count,
        torque_knm=full.torque_knm / blade.count,
        centrifugal_kn=spin * moment_m4 / 1000,
        centroid_offset_m=(centroid_m - root_m) * tan(radians(blade.rake_deg)),
        thrust_radius_m=_THRUST_AT * blade.diameter_m / 2,
        root_radius_m=root_m,
        section_modulus_m3=_SECTION_MODULUS * chord_m * thickness_m**2,
    )


def _rated_kw(profile: VesselProfile) -> float:
    return profile.engine.rated_shaft_power_kw / profile.propeller.screws


def _blade_thrust_kn(screw: Screw, point: OperatingPoint) -> float:
    nozzle_share = float(screw.curves.kt_nozzle(point.j) / screw.curves.kt(point.j))
    return point.thrust_kn * max(1 - nozzle_share, 0)


def _against_rule(
    name: Finding,
    unit: str,
    before: Figure,
    after: Figure,
    doubt: Finding | None,
    allowed_pct: float,
) -> Check:
    """Pass or fail; but only the change where the rule is in doubt or was not met before."""
    check = partial(
        Check,
        name=name,
        unit=unit,
        before=before.has,
        after=after.has,
        needed_before=before.needs,
        needed_after=after.needs,
    )
    if not doubt and after.usage <= 1:
        return check(verdict="pass", basis=Finding("short_as_it_is") if before.usage > 1 else "")
    if not doubt and before.usage <= 1:
        short_pct = 100 * (1 - 1 / after.usage)
        return check(verdict="fail", note=Finding("would_fall_short", short_pct=short_pct))
    why = doubt or Finding("already_short")
    if doubt and before.usage > 1:
        why = Finding("short_as_modelled", doubt=doubt)
    return _by_change(check, why, 100 * (after.usage / before.usage - 1), allowed_pct)


def _by_change(
    check: Callable[..., Check], why: Finding, worse_pct: float, allowed_pct: float
) -> Check:
    basis = Finding("change_is_judged", why=why)
    if worse_pct > allowed_pct + 1e-6:
        note = Finding("change_too_great", worse_pct=worse_pct, allowed_pct=allowed_pct)
        return check(verdict="fail", basis=basis, note=note)
    note = Finding("change_accepted", worse_pct=worse_pct)
    return check(verdict="change_accepted", basis=basis, note=note)


def _shaft(profile: VesselProfile) -> Check:
    """The rule rests on the engine's rating, which no option changes."""
    shaft, name = profile.propeller.shaft, Finding("tail_shaft")
    needs = rules.rina_shaft_diameter_mm(
        _rated_kw(profile), profile.engine.rated_shaft_rpm, shaft.tensile_strength_mpa
    )
    if shaft.diameter_mm:
        figure = Figure(shaft.diameter_mm, needs)
        return _against_rule(name, "mm", figure, figure, None, 0)
    return Check(
        name=name,
        unit="mm",
        before=None,
        after=None,
        needed_before=needs,
        needed_after=needs,
        verdict="not_checked",
        basis=Finding("no_shaft_diameter"),
    )


def _root(ship: Ship, screw: Screw, point: OperatingPoint) -> Check:
    before = root_stress_mpa(ship.profile, ship.screw, ship.point)
    after = root_stress_mpa(ship.profile, screw, point)
    return _by_change(
        partial(Check, name=Finding("root_stress"), unit="MPa", before=before, after=after),
        Finding("no_limit_of_its_own"),
        100 * (after / before - 1),
        ship.profile.propeller.limits.worsening_pct,
    )


def _mass_and_inertia(ship: Ship, screw: Screw) -> tuple[Check, Check]:
    propeller = ship.profile.propeller
    density = propeller.material.density_kg_m3
    old, new = ship.screw.blade, screw.blade
    before, after = old.polar_inertia_kg_m2(density), new.polar_inertia_kg_m2(density)
    change_pct = 100 * (after / before - 1)
    moved = abs(change_pct) > propeller.limits.inertia_change_pct
    return (
        Check(
            name=Finding("blade_mass"),
            unit="kg",
            before=old.mass_kg(density),
            after=new.mass_kg(density),
            verdict="noted",
        ),
        Check(
            name=Finding("blade_inertia"),
            unit="kg·m²",
            before=before,
            after=after,
            verdict="recheck" if moved else "noted",
            note=Finding("inertia_changes", change_pct=change_pct) if moved else "",
        ),
    )
