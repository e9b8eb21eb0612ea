"""Whole days of samples, reduced to blocks, days and spells beyond a limit."""

from dataclasses import dataclass

import numpy as np

from propwatch_models.engine.spells import EnginePoints, Spell, find_spells
from propwatch_models.observations.blocks import observe_blocks, sample_interval_s
from propwatch_models.observations.conditions import screen
from propwatch_models.observations.days import TelemetryDays, reduce_to_days
from propwatch_models.observations.table import Observations
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import Readings


@dataclass(frozen=True)
class Telemetry:
    blocks: Observations
    days: TelemetryDays
    spells: tuple[Spell, ...]


def observe_telemetry(samples: Readings, profile: VesselProfile) -> Telemetry:
    """Reduce one or more samples, in time order. Each UTC day is reduced on its own."""
    if "fuel_me_t" in samples.columns:  # tonnes mean nothing without the hours that burned them
        fuel_t = np.where(np.isnan(samples["hours"]), np.nan, samples["fuel_me_t"])
        samples = Readings(samples.time_s, {**samples.columns, "fuel_me_t": fuel_t})
    running = screen(samples, profile.engine)
    interval_s = sample_interval_s(samples.time_s)
    blocks = observe_blocks(running, interval_s, profile)
    rpm = running.where_possible(samples["rpm"])
    if "pitch_pct" in samples.columns:
        rpm = np.where(running.readings["pitch_pct"] < 0, -np.abs(rpm), rpm)
    power = running.power
    engine_kw = running.where_possible(power.engine_kw)
    points = EnginePoints(samples.time_s, rpm, engine_kw, power.from_fuel)
    return Telemetry(
        blocks, reduce_to_days(running, blocks), tuple(find_spells(points, interval_s, profile))
    )
