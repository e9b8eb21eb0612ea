"""Blocks reduced to UTC days, and days joined with noon reports so that no time counts twice."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from propwatch_models.groups import Groups
from propwatch_models.observations.conditions import Running
from propwatch_models.observations.table import Observations, Use
from propwatch_models.readings import Readings
from propwatch_models.units import DAY_S, HOUR_S, Floats, Ints, Mask

_LEAST_STEADY_HOURS = 0.99
_FROZEN_AFTER_HOURS = 6
_COVERED_SHARE = 0.5

_GEOMETRIC = ("rpm", "power_kw", "engine_power_kw", "fuel_power_kw", "stw_kn", "sog_kn", "depth_m")
_ARITHMETIC = ("pitch_pct", "draught_m", "trim_m", "sea_temp_c")
_QUADRATIC = ("wind_speed_kn", "wave_height_m")  # their resistance goes with the square
_REFERENCE = ("reference_stw_kn", "reference_power_kw", "reference_draught_m")


@dataclass(frozen=True)
class TelemetryDays:
    """An observation for each day, and what the logger recorded on it."""

    observations: Observations
    first_sample_s: Ints
    measured_hours: Floats
    """Time in which the logger showed what the engine was doing, stopped or running."""
    samples: Ints
    impossible_samples: Ints

    def as_readings(self) -> Readings:
        table = self.observations.as_readings()
        logged = {
            "first_sample_s": self.first_sample_s.astype(float),
            "measured_hours": self.measured_hours,
            "samples": self.samples.astype(float),
            "impossible_samples": self.impossible_samples.astype(float),
        }
        return Readings(table.time_s, {**table.columns, **logged})

    @classmethod
    def from_readings(cls, table: Readings) -> Self:
        return cls(
            Observations.from_readings(table),
            table["first_sample_s"].astype(np.int64),
            table["measured_hours"],
            table["samples"].astype(np.int64),
            table["impossible_samples"].astype(np.int64),
        )

    def cover(self, reports: Observations, hours_a_day: Floats) -> Mask:
        """Whether these hours, spread over each day's samples, fill half of a report's period."""
        if len(self.observations) == 0:
            return np.zeros(len(reports), bool)
        edges_s = np.column_stack([self.first_sample_s - 0.5, self.observations.time_s]).ravel()
        total = np.cumsum(hours_a_day)
        totals = np.column_stack([total - hours_a_day, total]).ravel()
        start_s = reports.time_s - reports.hours * HOUR_S
        within = np.interp(reports.time_s, edges_s, totals) - np.interp(start_s, edges_s, totals)
        return np.asarray((within >= _COVERED_SHARE * reports.hours) & (reports.hours > 0))


def reduce_to_days(samples: Running, blocks: Observations) -> TelemetryDays:
    """The days of these samples, from their blocks."""
    time_s = samples.readings.time_s
    sampled, days = Groups.by_step(time_s, DAY_S), Groups.by_step(blocks.time_s, DAY_S)
    has_meter = days.count(blocks.usable & ~blocks.from_fuel) > 0
    steady = blocks.usable & (blocks.from_fuel != np.repeat(has_meter, days.size))
    hours = days.sum(blocks.hours, steady)
    hours_stopped = days.sum(blocks.hours_stopped, blocks.use == Use.STOPPED)
    measured = blocks.usable | (blocks.use == Use.UNSTEADY)
    wind_weight = np.where(np.isnan(blocks.wind_angle_deg), np.nan, blocks.wind_speed_kn**2 + 1)
    observations = Observations.of(
        time_s[sampled.last],
        use=_use(blocks, days, steady, hours),
        from_telemetry=np.ones(len(hours), bool),
        from_fuel=~has_meter & (hours > 0),
        hours=np.minimum(hours, 24),
        hours_stopped=np.minimum(hours_stopped, 24),
        wind_angle_deg=days.mean(blocks.wind_angle_deg * wind_weight, steady)
        / days.mean(wind_weight, steady),
        reference_count=days.sum(blocks.reference_count, steady),
        **{n: days.geometric_mean(getattr(blocks, n), steady) for n in _GEOMETRIC + _REFERENCE},
        **{n: days.mean(getattr(blocks, n), steady) for n in _ARITHMETIC},
        **{n: np.sqrt(days.mean(getattr(blocks, n) ** 2, steady)) for n in _QUADRATIC},
    )
    return TelemetryDays(
        observations,
        first_sample_s=time_s[sampled.first],
        measured_hours=np.minimum(days.sum(blocks.hours, measured) + hours_stopped, 24),
        samples=sampled.size,
        impossible_samples=sampled.count(samples.impossible),
    )


def _use(blocks: Observations, days: Groups, steady: Mask, hours: Floats) -> Ints:
    """Usable with an hour of steady running; otherwise the commonest reason among its blocks."""
    reasons = np.array([Use.STOPPED, Use.UNSTEADY, Use.NO_POWER, Use.IMPOSSIBLE])
    why = np.where(blocks.usable, Use.UNSTEADY, blocks.use)
    commonest = reasons[np.argmax([days.count(why == reason) for reason in reasons], axis=0)]
    frozen = (
        (hours >= _FROZEN_AFTER_HOURS)
        & (days.range(blocks.power_kw, steady & ~blocks.from_fuel) < 1e-6)
        & (days.range(blocks.rpm, steady) > 1e-6)
    )
    return np.select([frozen, hours >= _LEAST_STEADY_HOURS], [Use.FROZEN, Use.USABLE], commonest)


def join_sources(reports: Observations, days: TelemetryDays) -> Observations:
    """A ship's whole history. A noon report gives way to telemetry that is at least as good."""
    logged = days.observations
    repeats = np.zeros(len(logged), bool)
    repeats[1:] = (np.abs(np.diff(logged.rpm)) < 1e-9) & (np.abs(np.diff(logged.power_kw)) < 1e-7)
    logged = replace(logged, use=np.where(repeats & logged.usable, Use.FROZEN, logged.use))
    covered = np.where(
        reports.from_fuel,
        days.cover(reports, logged.hours * logged.usable),
        days.cover(reports, logged.hours * (logged.usable & ~logged.from_fuel)),
    )
    reports = replace(reports, use=np.where(covered & reports.usable, Use.COVERED, reports.use))
    return Observations.merge([reports, logged])
