"""A ship's condition over its whole history, from one joint fit. See docs/trend.md."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from propwatch_models.engine.power import PowerSource
from propwatch_models.estimate import Estimate
from propwatch_models.hull.friction import equivalent_roughness_um, wetted_surface_m2
from propwatch_models.maintenance import Maintenance
from propwatch_models.observations.designed_curve import DesignSource, reference_power_kw
from propwatch_models.observations.table import Observations
from propwatch_models.profile import VesselProfile
from propwatch_models.sensors.checks import DetectedEvent, SensorFindings
from propwatch_models.trends.departures import Departures, find_departures
from propwatch_models.trends.fit.condition import BLADES
from propwatch_models.trends.fit.estimates import FittedShip
from propwatch_models.trends.fit.history import corrected_points, history, job_effects
from propwatch_models.trends.fit.results import (
    CorrectedPoints,
    Curves,
    MaintenanceEffect,
    NoTrend,
    Recovery,
)
from propwatch_models.trends.fit.selection import select_rows
from propwatch_models.trends.fit.ship import fit_ship
from propwatch_models.trends.fit.timeline import build_timeline
from propwatch_models.trends.fit.uncertain import band
from propwatch_models.trends.forecast.curves import (
    MarginCrossing,
    draw_outlook,
    forecast,
    margin_crossing,
)
from propwatch_models.trends.forecast.outlook import Outlook
from propwatch_models.trends.forecast.record import ForecastRecord, forecast_record
from propwatch_models.trends.forecast.wind_limit import WindLimit, wind_limit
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
    forecast_record: ForecastRecord | None = None
    departures: Departures = field(default_factory=Departures)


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
    ship, possible = fit_ship(profile, observations, selection, timeline, sensors)

    past = history(ship)
    points = corrected_points(ship, past)
    record = forecast_record(ship, points)
    outlook = draw_outlook(ship, as_of_s, record)
    ahead = forecast(ship, outlook)
    recoveries, unlogged_effects = find_recoveries(ship, possible, points)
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
        heaviness_pct=ship.heaviness_band(ship.now.total_log_rpm).at(0),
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
        departures=find_departures(ship),
        outlook=outlook,
        forecast_record=record,
    )


def _hull_roughness_um(ship: FittedShip) -> Estimate | None:
    """From the power that ageing and hull fouling add; it needs the main dimensions and a speed."""
    curve, length_m = ship.curve, ship.profile.hull.length_m
    wetted_m2 = wetted_surface_m2(ship.profile, curve.draught_m)
    if not (length_m and wetted_m2 and ship.data.has_speed and ship.knows_clean_ship):
        return None
    shape_kn = curve.speed_kn(np.array([ship.reference_rpm]), np.array([np.nan]))
    speed_kn = ship.data.speed_scale * float(shape_kn[0])
    added = ship.now.log_power[:BLADES].total()
    power_kw = reference_power_kw(ship.profile)
    return band(
        added.value,
        added.sd,
        lambda x: equivalent_roughness_um(power_kw * np.expm1(x), speed_kn, length_m, wetted_m2),
    ).at(0)
