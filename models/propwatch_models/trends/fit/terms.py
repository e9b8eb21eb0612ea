"""Everything but wear and weather that moves a reading: the curve's errors and the sensors'."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from propwatch_models.engine.power import PowerSource, power_accuracy_pct
from propwatch_models.observations.designed_curve import DesignedCurve
from propwatch_models.profile import VesselProfile
from propwatch_models.sensors.checks import SensorFindings
from propwatch_models.trends.fit.channels import SPEED, TORQUE, Channel, Deviations
from propwatch_models.trends.fit.condition import Spread, Walk
from propwatch_models.trends.fit.timeline import Timeline
from propwatch_models.trends.fit.voyages import Voyages
from propwatch_models.units import YEAR_DAYS, Floats

Z_95 = 1.96

# Names of the terms that the figures need.
CURVE_TORQUE = "curve torque"
CURVE_SPEED = "curve speed"
TORQUE_SHAPE = "torque shape"
SPEED_SHAPE = "speed shape"
MODIFICATION = "modification"
MODIFIED_SPEED = "modified speed"
WEATHER = "weather"

_ONLY = np.eye(len(Channel))
_TYPICAL_GAIN_PCT = 2.5


@dataclass(frozen=True)
class Term:
    """Effects that are linear in their parameters."""

    spread: Spread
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
    by_rpm = 2 * log_rpm, 3 * log_rpm**2, log_rpm * log_draught
    return np.column_stack([*by_rpm, log_draught, log_draught**2, np.clip(trim_m, -5, 5) / 8])


def linear_terms(
    profile: VesselProfile,
    curve: DesignedCurve,
    data: Deviations,
    voyages: Voyages,
    timeline: Timeline,
    sensors: SensorFindings,
) -> list[Term]:
    along = voyages.torque_per_speed * TORQUE + SPEED
    season = 2 * np.pi * data.day / YEAR_DAYS
    seasons = np.c_[np.sin(season), np.cos(season)]
    return [
        Term(Spread(WEATHER, 1), voyages.weather.columns @ voyages.weather_root, along),
        Term(Spread("season", 0.0012, 2), seasons, along),
        *_curve_terms(curve, data, timeline),
        *_pitch_terms(data, timeline),
        *_sensor_terms(profile, data, timeline),
        *_correction_terms(data, timeline, sensors),
    ]


def _curve_terms(curve: DesignedCurve, data: Deviations, timeline: Timeline) -> Iterator[Term]:
    """Trials are trusted closely until the data objects; then they are let go."""
    level = np.ones((len(data.day), 1))
    new = timeline.delivery_day is not None and data.day[0] - timeline.delivery_day < YEAR_DAYS
    torque_sd = {"trials": 0.003 if new else 0.007, "design_margin": 0.012, "own_data": 0.3}
    yield Term(Spread(CURVE_TORQUE, torque_sd[curve.source], 1), level, TORQUE)
    speed_sd = (0.002 if new else 0.005) if curve.gives_speed else 0.3
    yield Term(Spread(CURVE_SPEED, speed_sd, 1), level, SPEED)

    rpm, draught = data.log_rpm, data.log_draught
    trim_m = data.rows.trim_m
    laden = ~np.isnan(trim_m) & (draught >= np.median(draught))
    trim_m = np.nan_to_num(trim_m - np.median(trim_m[laden])) if laden.any() else 0 * draught
    shapes = curve_shapes(rpm, draught, trim_m)
    tried = curve.source == "trials"
    yield Term(Spread(TORQUE_SHAPE, 0.005 if tried else 0.04, 1), shapes, TORQUE)
    yield Term(Spread(SPEED_SHAPE, 0.005 if curve.gives_speed else 0.05, 1), shapes, SPEED)
    # An engine burns more for each kWh at low load, and few profiles give the whole curve.
    lean = np.minimum(rpm + 0.15, 0)
    yield Term(Spread("fuel shape", 0.04, 1), np.c_[rpm, 6 * lean**2], _ONLY[Channel.FUEL])


def _pitch_terms(data: Deviations, timeline: Timeline) -> Iterator[Term]:
    if data.log_pitch.any():
        yield Term(Spread("pitch torque", 0.7), data.log_pitch[:, None], TORQUE, 2.3)
        yield Term(Spread("pitch speed", 0.3), data.log_pitch[:, None], SPEED, -0.75)
    if len(timeline.modifications):
        # A lighter propeller turns faster for the same power and speed: its log rpm gain.
        after = (data.day[:, None] >= timeline.modifications).astype(float)
        gain = np.nan_to_num(timeline.planned_gains_pct, nan=_TYPICAL_GAIN_PCT) / 100
        yield Term(Spread(MODIFICATION, 0.02, 4), after, 0.94 * SPEED - 3 * TORQUE, gain)
        yield Term(Spread(MODIFIED_SPEED, 0.004, 2), after, SPEED)


def _sensor_terms(profile: VesselProfile, data: Deviations, timeline: Timeline) -> Iterator[Term]:
    level = np.ones((len(data.day), 1))
    meter_sd, fuel_sd = (accuracy_pct(profile, data, source) / 100 / Z_95 for source in PowerSource)
    errors = {
        Channel.METER: (meter_sd, np.inf),
        # Beside a meter, fuel only has to keep step: its level may be anything.
        Channel.FUEL: (fuel_sd, 1 if data.has(Channel.METER) else np.inf),
        Channel.LOG: (0.002, 1),
    }
    # With one source of power nothing can show that it wanders, so its trend is believed.
    checked = 1 if data.has(Channel.METER) and data.has(Channel.FUEL) else np.inf
    wander = {
        Channel.METER: (0.0005, checked),
        Channel.FUEL: (0.006, 2 * checked),
        Channel.LOG: (0.0005, 1),
    }
    walk = Walk.over(timeline, 120, 30, np.empty(0)).columns(data.day)
    calibrated = timeline.calibrations
    for channel in filter(data.has, errors):
        name, only = channel.name.lower(), _ONLY[channel]
        yield Term(Spread(sensor_error(channel), *errors[channel]), level, only)
        if len(calibrated) and channel is not Channel.FUEL:
            # The sensor is right after its last calibration, and anything may precede that.
            before = (data.day[:, None] < calibrated).astype(float)
            yield Term(Spread(f"{name} calibration", 0.02, 2), before, only)
            since = walk - walk[min(np.searchsorted(data.day, calibrated[-1]), len(walk) - 1)]
            yield Term(Spread(f"{name} walk", *wander[channel]), since, only)
        else:
            yield Term(Spread(f"{name} walk", *wander[channel]), walk, only)
    reported = ~data.rows.from_telemetry
    if 0 < reported.mean() < 1:
        for channel in Channel:
            spread = Spread(report_offset(channel), 0.005, 1)
            yield Term(spread, reported[:, None].astype(float), _ONLY[channel])


def _correction_terms(
    data: Deviations, timeline: Timeline, sensors: SensorFindings
) -> Iterator[Term]:
    """A faulty sensor's readings come corrected; the correction's size and date are in doubt."""
    rows = np.searchsorted(sensors.corrected.time_s, data.rows.time_s)
    for channel, error in ((Channel.METER, sensors.power_meter), (Channel.LOG, sensors.speed_log)):
        doubt = error.deviation_pct[rows] / 100
        if doubt.any():
            name, only = channel.name.lower(), _ONLY[channel]
            yield Term(Spread(f"{name} correction", 2, 2), doubt[:, None], only)
            walk = Walk.over(timeline, 60, 30, np.empty(0)).columns(data.day)
            yield Term(Spread(f"faulty {name} walk", 0.012, 4), walk, only)
