"""What the torque meter and the speed log are compared with. Every size here is assumed."""

from collections.abc import Sequence

import numpy as np

from propwatch_models.maintenance import Maintenance, MaintenanceKind
from propwatch_models.observations.table import Observations, Use
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import first_given
from propwatch_models.sensors.frozen import run_lengths
from propwatch_models.sensors.shifts import Comparison, Ratio
from propwatch_models.units import DAY_S, HOUR_S, YEAR_DAYS, Floats, Ints, to_time_s

_ENGINE_WEAR_PCT_A_YEAR = 0.25
_FUEL_CHANGE_PCT = 3.0  # from residual fuel to gas oil is 6 %
_CURRENT_CHANGE_KN = 0.2
_COPIED_REPORTS = 6
_ADVANCE_PER_TORQUE = 1.4
"""−d ln J / d ln KQ: 1.2 to 1.7 for merchant propellers of the B-series at their working point."""


def meter_against_fuel(
    profile: VesselProfile, observations: Observations, maintenance: Sequence[Maintenance]
) -> Comparison:
    """Metered power over power from fuel. The witness is metered power over rpm cubed."""
    logged_kw = _logged_power_kw(observations)
    own = (observations.usable | (observations.use == Use.COVERED)) & ~observations.from_fuel
    meter_kw = first_given(logged_kw, np.where(own, observations.power_kw, np.nan))
    paired = (meter_kw > 0) & (observations.fuel_power_kw > 0)
    rows, meter_kw = observations.take(paired), meter_kw[paired]
    years = _centred(rows.time_s / (YEAR_DAYS * DAY_S))
    # Load is taken from rpm, which has neither the meter's error nor the fuel's.
    load = _centred((rows.rpm / profile.engine.rated_shaft_rpm) ** 3)
    sources = [3.0 * rows.from_telemetry, 3.0 * np.isfinite(logged_kw[paired])]
    overhauls = _since(rows.time_s, maintenance, {MaintenanceKind.DRY_DOCK: 1.0})
    return Comparison(
        rows.time_s,
        check=Ratio(
            100 * np.log(meter_kw / rows.fuel_power_kw) + _ENGINE_WEAR_PCT_A_YEAR * years,
            np.column_stack([10 * load, 30 * load**2, 0.3 * years, *sources, *overhauls]),
            wander_pct=0.6,
        ),
        harmless_step_pct=_FUEL_CHANGE_PCT,
        witness=Ratio(
            100 * np.log(meter_kw / rows.rpm**3), _hull_influences(rows, maintenance), wander_pct=2
        ),
    )


def log_against_ground(
    observations: Observations, maintenance: Sequence[Maintenance]
) -> Comparison:
    """Speed through the water over speed over the ground.

    The witness is speed through the water over the propeller's inflow, from torque and rpm.
    """
    rows = observations.take(
        observations.usable & (observations.stw_kn > 0) & (observations.sog_kn > 0)
    )
    difference_kn = rows.stw_kn - rows.sog_kn
    copied = (difference_kn == 0) & (run_lengths(difference_kn) >= _COPIED_REPORTS)
    rows = rows.take(~copied)
    speed_kn = float(np.median(rows.sog_kn)) if len(rows) else 1.0
    # Laden and ballast passages often run with and against the same current.
    influences = [8 * _centred(np.log(rows.draught_m)), 2.0 * rows.from_telemetry]
    torque_pct = 100 * np.log(rows.power_kw / rows.rpm**3)
    return Comparison(
        rows.time_s,
        check=Ratio(
            100 * np.log(rows.stw_kn / rows.sog_kn), np.column_stack(influences), wander_pct=0.5
        ),
        harmless_step_pct=100 * _CURRENT_CHANGE_KN / speed_kn,
        witness=Ratio(
            100 * np.log(rows.stw_kn / rows.rpm) + _ADVANCE_PER_TORQUE * torque_pct,
            _hull_influences(rows, maintenance),
            wander_pct=1.5,
        ),
    )


def _logged_power_kw(observations: Observations) -> Floats:
    """For each covered report, the logger's power at its rpm, where the logger has no fuel."""
    logged_kw = np.full(len(observations), np.nan)
    days = observations.take(
        observations.usable
        & observations.from_telemetry
        & ~observations.from_fuel
        & np.isnan(observations.fuel_power_kw)
    )
    if len(days) == 0:
        return logged_kw
    covered = observations.use == Use.COVERED
    reports = observations.take(covered)
    middle_s, day_middle_s = (t.time_s - t.hours * HOUR_S / 2 for t in (reports, days))
    loading = np.interp(middle_s, day_middle_s, days.power_kw / days.rpm**3)
    nearest = np.interp(middle_s, day_middle_s, np.arange(len(days))).round().astype(int)
    near = np.abs(day_middle_s[nearest] - middle_s) <= DAY_S
    logged_kw[covered] = np.where(near, loading * reports.rpm**3, np.nan)
    return logged_kw


def _hull_influences(rows: Observations, maintenance: Sequence[Maintenance]) -> Floats:
    """What moves the propeller's torque at a given rpm, apart from a faulty meter."""
    wind = (rows.wind_speed_kn / 20) ** 2
    jobs_pct = {
        MaintenanceKind.DRY_DOCK: 8.0,
        MaintenanceKind.HULL_CLEANING: 4.0,
        MaintenanceKind.PROPELLER_POLISH: 1.5,
        MaintenanceKind.PROPELLER_MODIFICATION: 15.0,
    }
    return np.column_stack(
        [
            5 * _centred(wind),
            5 * _centred(wind * np.cos(np.radians(rows.wind_angle_deg))),
            10 * _centred(np.log(rows.draught_m)),
            20 * _centred(np.log(rows.rpm)),
            2 * _centred(rows.pitch_pct),
            4 * _centred(rows.time_s / (YEAR_DAYS * DAY_S)),
            3.0 * rows.from_telemetry,
            6.0 * rows.from_fuel,
            *_since(rows.time_s, maintenance, jobs_pct),
        ]
    )


def _since(
    time_s: Ints, maintenance: Sequence[Maintenance], sizes_pct: dict[MaintenanceKind, float]
) -> list[Floats]:
    """A step at each job of these kinds."""
    return [
        np.where(time_s > to_time_s(job.date), sizes_pct[job.kind], 0.0)
        for job in sorted(maintenance, key=lambda job: (job.date, job.kind))
        if job.kind in sizes_pct
    ]


def _centred(column: Floats) -> Floats:
    """Less its mean, and zero where it is not given."""
    given = np.isfinite(column)
    return np.where(given, column - column[given].mean() if given.any() else 0.0, 0.0)
