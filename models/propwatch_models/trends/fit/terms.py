"""Everything but wear and weather that moves a reading: the curve's errors and the sensors'."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from propwatch_models.engine.power import PowerSource, power_accuracy_pct
from propwatch_models.observations.designed_curve import DesignedCurve
from propwatch_models.profile import VesselProfile
from propwatch_models.sensors.checks import SensorFindings
from propwatch_models.trends.fit import priors
from propwatch_models.trends.fit.channels import SPEED, TORQUE, Channel, Deviations
from propwatch_models.trends.fit.condition import Walk
from propwatch_models.trends.fit.priors import Z_95, StudentT
from propwatch_models.trends.fit.timeline import Timeline
from propwatch_models.trends.fit.voyages import Voyages, weather_channels
from propwatch_models.units import YEAR_DAYS, Floats

# Names of the terms that the figures need.
CURVE_TORQUE = "curve torque"
CURVE_SPEED = "curve speed"
TORQUE_SHAPE = "torque shape"
SPEED_SHAPE = "speed shape"
MODIFICATION = "modification"
MODIFIED_SPEED = "modified speed"
WEATHER = "weather"

ONLY = np.eye(len(Channel))
LIGHTER_PROPELLER = priors.MODIFICATION_SLIP * SPEED - priors.PROPELLER_LAW_EXPONENT * TORQUE
"""What a propeller does to the channels if it turns faster for the same power and speed."""


@dataclass(frozen=True)
class Term:
    """Effects that are linear in their parameters."""

    name: str
    prior: StudentT
    columns: Floats
    """Rows by effects."""
    channels: Floats
    """What a unit of any of them does to each channel."""
    mean: Floats | float = 0.0


def sensor_error(channel: Channel) -> str:
    """The name of the term for a channel's constant error."""
    return f"{channel.name.lower()} error"


def report_offset(channel: Channel) -> str:
    """The name of the term for what noon reports read above the logger."""
    return f"{channel.name.lower()} in reports"


def accuracy_pct(profile: VesselProfile, data: Deviations, source: PowerSource) -> float:
    """The 95 % bound of a source's constant error. The profile's is for the meter, if any."""
    stated_pct = power_accuracy_pct(profile.engine, source)
    if source is PowerSource.FUEL and data.ship_has_meter:
        unstated = profile.engine.model_copy(update={"power_accuracy_pct": None})
        return max(stated_pct, power_accuracy_pct(unstated, source))
    return stated_pct


def curve_shapes(log_rpm: Floats, log_draught: Floats, trim_m: Floats) -> Floats:
    """The ways in which a ship may depart from its designed curve, scaled to be equally likely."""
    trim_m = np.clip(trim_m, -priors.MOST_TRIM_M, priors.MOST_TRIM_M)
    shapes = log_rpm, log_rpm**2, log_rpm * log_draught, log_draught, log_draught**2, trim_m
    return np.asarray(np.column_stack(shapes) * priors.SHAPE_SCALES)


def linear_terms(
    profile: VesselProfile,
    curve: DesignedCurve,
    data: Deviations,
    voyages: Voyages,
    timeline: Timeline,
    sensors: SensorFindings,
) -> list[Term]:
    direction = weather_channels(voyages.torque_per_speed)
    season = 2 * np.pi * data.day / YEAR_DAYS
    seasons = np.c_[np.sin(season), np.cos(season)]
    return [
        Term(WEATHER, StudentT(1), voyages.weather.columns @ voyages.weather_cholesky, direction),
        Term("season", priors.SEASON, seasons, direction),
        *_curve_terms(curve, data, timeline),
        *_pitch_terms(data, timeline),
        *_sensor_terms(profile, data, timeline),
        *_correction_terms(data, timeline, sensors),
    ]


def _curve_terms(curve: DesignedCurve, data: Deviations, timeline: Timeline) -> Iterator[Term]:
    """The ship's departures from its designed curve, in level and in shape."""
    level = np.ones((len(data.day), 1))
    new = timeline.starts_new
    torque = {
        "trials": priors.NEW_TRIALS_TORQUE if new else priors.OLD_TRIALS_TORQUE,
        "design_margin": priors.DESIGN_MARGIN_TORQUE,
        "own_data": priors.UNKNOWN_LEVEL,
    }
    yield Term(CURVE_TORQUE, torque[curve.source], level, TORQUE)
    speed = priors.NEW_TRIALS_SPEED if new else priors.OLD_TRIALS_SPEED
    yield Term(CURVE_SPEED, speed if curve.gives_speed else priors.UNKNOWN_LEVEL, level, SPEED)

    rpm, draught, trim_m = data.log_rpm, data.log_draught, data.rows.trim_m
    laden = ~np.isnan(trim_m) & (draught >= np.median(draught))
    trim_m = np.nan_to_num(trim_m - np.median(trim_m[laden])) if laden.any() else 0 * draught
    shapes = curve_shapes(rpm, draught, trim_m)
    prior = priors.TRIALS_SHAPE if curve.source == "trials" else priors.UNTRIED_TORQUE_SHAPE
    yield Term(TORQUE_SHAPE, prior, shapes, TORQUE)
    prior = priors.TRIALS_SHAPE if curve.gives_speed else priors.UNTRIED_SPEED_SHAPE
    yield Term(SPEED_SHAPE, prior, shapes, SPEED)
    low_rpm, scale = priors.FUEL_LOW_LOAD
    shapes = np.c_[rpm, scale * np.minimum(rpm - low_rpm, 0) ** 2]
    yield Term("fuel shape", priors.FUEL_SHAPE, shapes, ONLY[Channel.FUEL])


def _pitch_terms(data: Deviations, timeline: Timeline) -> Iterator[Term]:
    if data.log_pitch.any():
        pitch, torque, speed = data.log_pitch[:, None], priors.PITCH_TORQUE, priors.PITCH_SPEED
        yield Term("pitch torque", StudentT(torque.sd), pitch, TORQUE, torque.mean)
        yield Term("pitch speed", StudentT(speed.sd), pitch, SPEED, speed.mean)
    if len(timeline.modifications):
        after = (data.day[:, None] >= timeline.modifications).astype(float)
        gain = np.nan_to_num(timeline.planned_gains_pct, nan=priors.MODIFICATION_GAIN_PCT) / 100
        yield Term(MODIFICATION, priors.MODIFICATION, after, LIGHTER_PROPELLER, gain)
        yield Term(MODIFIED_SPEED, priors.MODIFIED_SPEED, after, SPEED)


def _sensor_terms(profile: VesselProfile, data: Deviations, timeline: Timeline) -> Iterator[Term]:
    level = np.ones((len(data.day), 1))
    meter_sd, fuel_sd = (accuracy_pct(profile, data, source) / 100 / Z_95 for source in PowerSource)
    fuel_dof = priors.FUEL_LEVEL_DOF if data.has(Channel.METER) else np.inf
    # Only the fuel's wander against a meter is learned. If both could wander, they would move
    # together and swallow a real change in the ship.
    fuel_walk = priors.FUEL_WALK if data.has(Channel.METER) else StudentT(priors.FUEL_WALK.sd)
    errors = {
        Channel.METER: (StudentT(meter_sd), priors.METER_WALK),
        Channel.FUEL: (StudentT(fuel_sd, fuel_dof), fuel_walk),
        Channel.LOG: (priors.LOG_ERROR, priors.LOG_WALK),
    }
    walk = Walk.over(timeline, priors.SENSOR_WALK_KNOTS).columns(data.day)
    calibrated = timeline.calibrations
    for channel in filter(data.has, errors):
        name, only, since = channel.name.lower(), ONLY[channel], walk
        constant, drift = errors[channel]
        yield Term(sensor_error(channel), constant, level, only)
        if len(calibrated) and channel is not Channel.FUEL:
            # The sensor is right after its last calibration, and anything may precede that.
            before = (data.day[:, None] < calibrated).astype(float)
            yield Term(f"{name} calibration", priors.CALIBRATION_STEP, before, only)
            since = walk - walk[min(np.searchsorted(data.day, calibrated[-1]), len(walk) - 1)]
        yield Term(f"{name} walk", drift, since, only)
    reported = (~data.rows.from_telemetry[:, None]).astype(float)
    if 0 < reported.mean() < 1:
        for channel in Channel:
            yield Term(report_offset(channel), priors.REPORT_OFFSET, reported, ONLY[channel])


def _correction_terms(
    data: Deviations, timeline: Timeline, sensors: SensorFindings
) -> Iterator[Term]:
    """A faulty sensor's readings come corrected. A walk allows for error in the correction."""
    rows = np.searchsorted(sensors.corrected.time_s, data.rows.time_s)
    errors_pct = {Channel.METER: sensors.meter_error_pct, Channel.LOG: sensors.log_error_pct}
    for channel, error_pct in errors_pct.items():
        if error_pct[rows].any():
            name = f"faulty {channel.name.lower()} walk"
            walk = Walk.over(timeline, priors.FAULTY_WALK_KNOTS).columns(data.day)
            yield Term(name, priors.FAULTY_SENSOR_WALK, walk, ONLY[channel])
