"""A ship's condition over its whole history, from one joint fit. See docs/trend.md."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from propwatch_models.engine.power import PowerSource
from propwatch_models.estimate import Estimate
from propwatch_models.hull.friction import equivalent_roughness_um, wetted_surface_m2
from propwatch_models.maintenance import Maintenance
from propwatch_models.observations.designed_curve import (
    DesignedCurve,
    DesignSource,
    designed_curve,
    reference_power_kw,
)
from propwatch_models.observations.table import Observations
from propwatch_models.profile import VesselProfile
from propwatch_models.sensors.checks import SensorFindings
from propwatch_models.sensors.disagreement import logger_disagreement
from propwatch_models.sensors.results import DetectedEvent
from propwatch_models.trends.fit.channels import deviations
from propwatch_models.trends.fit.cleanings import PossibleCleaning, find_cleanings
from propwatch_models.trends.fit.condition import BLADES, Condition
from propwatch_models.trends.fit.estimates import FittedShip, band
from propwatch_models.trends.fit.growth import Growth
from propwatch_models.trends.fit.history import corrected_points, history, job_effects
from propwatch_models.trends.fit.model import LinearPart, Model
from propwatch_models.trends.fit.results import (
    CorrectedPoints,
    Curves,
    MaintenanceEffect,
    NoTrend,
    Recovery,
)
from propwatch_models.trends.fit.selection import Selection, select_rows
from propwatch_models.trends.fit.solver import solve
from propwatch_models.trends.fit.terms import linear_terms
from propwatch_models.trends.fit.timeline import Timeline, build_timeline
from propwatch_models.trends.fit.voyages import fit_voyages, split_voyages
from propwatch_models.trends.fit.weather import typical_torque_per_speed
from propwatch_models.trends.forecast.curves import draw_outlook, forecast, margin_crossing
from propwatch_models.trends.forecast.outlook import Outlook
from propwatch_models.trends.forecast.results import MarginCrossing, WindLimit
from propwatch_models.trends.forecast.wind_limit import wind_limit
from propwatch_models.trends.notes import fit_notes
from propwatch_models.trends.recoveries import find_recoveries
from propwatch_models.units import DAY_S
from propwatch_models.wording.sentences import say


@dataclass(frozen=True)
class Trend:
    """A ship's fitted condition on the day of its newest data, and how it got there."""

    power_source: PowerSource
    design_margin_pct: float
    design_source: DesignSource
    margin_pct: Estimate
    heaviness_pct: Estimate
    margin_after_docking_pct: Estimate | None
    added_power_pct: Estimate | None
    history: Curves
    forecast: Curves | None
    """From the newest data on, if no work is done."""
    points: CorrectedPoints
    detected_events: tuple[DetectedEvent, ...] = ()
    maintenance_effects: tuple[MaintenanceEffect, ...] = ()
    notes: tuple[str, ...] = ()
    """Plain sentences on what the fit assumed, found doubtful or could not separate."""
    recoveries: tuple[Recovery, ...] = ()
    margin_crossings: tuple[MarginCrossing, ...] = ()
    """For the least margin to keep, then for zero."""
    wind_limit: WindLimit | None = None
    hull_roughness_um: Estimate | None = None
    """The roughness that would cost what ageing and hull fouling do; new paint is 150 µm."""
    pitch_pct: float | None = None
    """The pitch for which a controllable propeller's figures hold."""
    outlook: Outlook | None = None
    """What any future work would give, for planning."""


def fit_trend(
    profile: VesselProfile,
    observations: Observations,
    maintenance: Sequence[Maintenance],
    sensors: SensorFindings,
    as_of_s: int,
) -> Trend | NoTrend:
    """The ship's margin and added power on the day of `as_of_s`, or why they cannot be given.

    `sensors` is from `examine_sensors`, on the same facts. No row may lie after `as_of_s`, and
    jobs that do are left out. The same facts always give the same result.
    """
    selection = select_rows(profile, sensors.corrected)
    if isinstance(selection, NoTrend):
        return selection
    faults = sensors.events
    timeline = build_timeline(observations, maintenance, selection.rows.time_s[0] / DAY_S, as_of_s)
    ship, findings = _fit(profile, observations, selection, timeline, sensors)

    past, outlook = history(ship), draw_outlook(ship, as_of_s)
    ahead, points = forecast(ship, outlook), corrected_points(ship, past)
    now = ship.state(np.array([timeline.last_day]))
    recoveries, unlogged_effects = find_recoveries(ship, findings, points)
    cleanings = [
        DetectedEvent(kind="unlogged_cleaning", date=found.date, description=found.description)
        for found in recoveries
        if found.called_cleaning
    ]
    doubts = [found.description for found in recoveries if not found.called_cleaning]
    effects = job_effects(ship, maintenance) + unlogged_effects
    after_docking, added = past.margin_after_docking_pct, past.added_power_pct
    return Trend(
        power_source=ship.data.power_source,
        design_margin_pct=float(ship.margin_pct(ship.datum[0].value)[0]),
        design_source=ship.curve.source,
        margin_pct=past.margin_pct.at(-1),
        heaviness_pct=ship.heaviness_band(now.clean_log_rpm + now.log_rpm.total()).at(0),
        margin_after_docking_pct=after_docking.at(-1) if after_docking else None,
        added_power_pct=added.at(-1) if added else None,
        history=past,
        forecast=ahead,
        points=points,
        detected_events=tuple(sorted([*faults, *cleanings], key=lambda event: event.date)),
        maintenance_effects=tuple(sorted(effects, key=lambda effect: effect.date)),
        notes=(*map(say, (*selection.notes, *fit_notes(ship, faults))), *doubts),
        recoveries=tuple(recoveries),
        margin_crossings=tuple(
            margin_crossing(ahead, level_pct)
            for level_pct in dict.fromkeys((profile.advice.least_margin_pct, 0.0))
        ),
        wind_limit=wind_limit(ship),
        hull_roughness_um=_hull_roughness_um(ship),
        pitch_pct=selection.pitch_pct,
        outlook=outlook,
    )


def _fit(
    profile: VesselProfile,
    observations: Observations,
    selection: Selection,
    timeline: Timeline,
    sensors: SensorFindings,
) -> tuple[FittedShip, list[PossibleCleaning]]:
    curve = _curve(profile, selection)
    has_meter = bool((~observations.from_fuel & (observations.power_kw > 0)).any())
    data = deviations(selection.rows, curve, profile, selection.pitch_pct, has_meter)
    starts = split_voyages(data, timeline.logged_jobs)
    voyages = fit_voyages(data, starts, typical_torque_per_speed(profile))
    linear = LinearPart.of(
        linear_terms(profile, curve, data, voyages, timeline, sensors), data, voyages
    )

    by_rpm, speed_by_rpm = curve.exponents(curve.rpm(reference_power_kw(profile)))

    def model_for(jobs: Timeline) -> Model:
        ratio = voyages.torque_per_speed, voyages.torque_per_speed_sd
        growth = Growth(jobs, *ratio, from_own_data=curve.source == "own_data")
        return Model(voyages, linear, Condition(growth, voyages.speed_range), by_rpm / speed_by_rpm)

    posterior, findings = find_cleanings(solve(model_for(timeline)), data.day, model_for)
    disagreement = logger_disagreement(observations, timeline.calibrations)
    return FittedShip(profile, curve, data, posterior, disagreement and abs(disagreement)), findings


def _curve(profile: VesselProfile, selection: Selection) -> DesignedCurve:
    """Trials and the design margin hold at full pitch only."""
    if not selection.at_design_pitch:
        propeller = profile.propeller.model_copy(update={"design_margin_pct": None})
        profile = profile.model_copy(update={"trials": (), "propeller": propeller})
    draughts_m = selection.rows.draught_m[selection.rows.draught_m > 0]
    return designed_curve(profile, float(np.quantile(draughts_m, 0.9)) if len(draughts_m) else None)


def _hull_roughness_um(ship: FittedShip) -> Estimate | None:
    """From the power that ageing and hull fouling add; it needs the main dimensions and a speed."""
    curve, length_m = ship.curve, ship.profile.hull.length_m
    wetted_m2 = wetted_surface_m2(ship.profile, curve.draught_m)
    if not (length_m and wetted_m2 and ship.data.has_speed and ship.knows_clean_ship):
        return None
    shape_kn = curve.speed_kn(np.array([ship.reference_rpm]), np.array([np.nan]))
    speed_kn = ship.data.speed_scale * float(shape_kn[0])
    added = ship.state(np.array([ship.timeline.last_day])).log_power[:BLADES].total()
    power_kw = reference_power_kw(ship.profile)
    return band(
        added.value,
        added.sd,
        lambda x: equivalent_roughness_um(power_kw * np.expm1(x), speed_kn, length_m, wetted_m2),
    ).at(0)
