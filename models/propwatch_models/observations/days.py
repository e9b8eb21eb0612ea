"""Blocks reduced to UTC days, and days joined with noon reports so that no time counts twice."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from propwatch_models.engine.overloads import NoonAverages
from propwatch_models.engine.spells import EnginePoints, is_beyond, shares_of_limits
from propwatch_models.groups import Groups
from propwatch_models.observations.table import Observations, Use
from propwatch_models.profile import Engine
from propwatch_models.readings import Readings, first_given
from propwatch_models.units import DAY_S, HOUR_S, Floats, Ints, Mask

_LEAST_STEADY_HOURS = 0.99
_FROZEN_AFTER_HOURS = 6
_COVERED_SHARE = 0.5
_GLIMPSE = 0.005  # of a day: seven minutes
_MOST_LOAD_STOPPED = 0.25
"""With more power than this, a report's 0 rpm stands for a blank. Assumed."""

_GEOMETRIC = ("rpm", "power_kw", "engine_power_kw", "fuel_power_kw", "stw_kn", "sog_kn", "depth_m")
_ARITHMETIC = (
    "pitch_pct",
    "draught_m",
    "trim_m",
    "sea_temp_c",
    "fuel_lcv_mj_kg",
    "fuel_co2_t_per_t",
)
_QUADRATIC = ("wind_speed_kn", "wave_height_m")  # their resistance goes with the square
_REFERENCE = ("reference_stw_kn", "reference_power_kw", "reference_draught_m")


@dataclass(frozen=True)
class Logged:
    """What the logger recorded on one day. These names are stored."""

    first_sample_s: int
    last_sample_s: int
    reached_s: int
    """The last sample that is neither a stray nor ahead of the clock, or 0."""
    interval_s: float
    samples: int
    """Without the rows in which a hung logger repeats itself."""
    impossible_samples: int
    frozen_kw: float
    running_hours: float
    watched_hours: float
    unknown_hours: float


@dataclass(frozen=True)
class TelemetryDays:
    """An observation for each day, and what the logger recorded on it."""

    observations: Observations
    logged: Readings
    """The fields of `Logged`, and `measured_hours`: the time in which the logger could judge."""

    def as_readings(self) -> Readings:
        table = self.observations.as_readings()
        return Readings(table.time_s, {**table.columns, **self.logged.columns})

    @classmethod
    def from_readings(cls, table: Readings) -> Self:
        return cls(Observations.from_readings(table), table)

    def cover(
        self, reports: Observations, hours_a_day: Floats, share: float = _COVERED_SHARE
    ) -> Mask:
        """Whether these hours, spread over each day's samples, fill a share of a report's time."""
        if len(self.observations) == 0:
            return np.zeros(len(reports), bool)
        edges_s = np.column_stack([self.logged["first_sample_s"] - 0.5, self.logged.time_s]).ravel()
        total = np.cumsum(hours_a_day)
        totals = np.column_stack([total - hours_a_day, total]).ravel()
        start_s = reports.time_s - reports.hours * HOUR_S
        within = np.interp(reports.time_s, edges_s, totals) - np.interp(start_s, edges_s, totals)
        return np.asarray((within >= share * reports.hours) & (reports.hours > 0))


def reduce_to_days(blocks: Observations, logged: Sequence[Logged]) -> TelemetryDays:
    """The days of these blocks. One whose power was frozen has the power at which it stood."""
    of_day = {f.name: np.array([getattr(d, f.name) for d in logged], float) for f in fields(Logged)}
    time_s, frozen_kw = of_day.pop("last_sample_s").astype(np.int64), of_day.pop("frozen_kw")
    days = Groups.by_step(blocks.time_s, DAY_S)
    has_meter = days.count(blocks.usable & ~blocks.from_fuel) > 0
    steady = blocks.usable & (blocks.from_fuel != np.repeat(has_meter, days.size))
    hours = days.sum(blocks.hours, steady)
    hours_stopped = days.sum(blocks.hours_stopped, blocks.use == Use.STOPPED)
    measured = blocks.usable | (blocks.use == Use.UNSTEADY)
    wind_weight = np.where(np.isnan(blocks.wind_angle_deg), np.nan, blocks.wind_speed_kn**2 + 1)
    observations = Observations.of(
        time_s,
        use=_use(blocks, days, steady, hours),
        from_telemetry=np.ones(len(hours), bool),
        from_fuel=~has_meter & (hours > 0),
        hours=np.minimum(hours, 24),
        hours_stopped=np.minimum(hours_stopped, 24),
        wind_angle_deg=days.mean(blocks.wind_angle_deg * wind_weight, steady)
        / days.mean(wind_weight, steady),
        reference_count=days.sum(blocks.reference_count, steady),
        **_amounts(blocks, days),
        **{n: days.geometric_mean(getattr(blocks, n), steady) for n in _GEOMETRIC + _REFERENCE},
        **{n: days.mean(getattr(blocks, n), steady) for n in _ARITHMETIC},
        **{n: np.sqrt(days.mean(getattr(blocks, n) ** 2, steady)) for n in _QUADRATIC},
    )
    frozen_kw[observations.use != Use.FROZEN] = np.nan
    of_day["measured_hours"] = np.minimum(days.sum(blocks.hours, measured) + hours_stopped, 24)
    return TelemetryDays(
        replace(observations, power_kw=first_given(frozen_kw, observations.power_kw)),
        Readings(time_s, of_day),
    )


def _amounts(blocks: Observations, days: Groups) -> dict[str, Floats]:
    """Each day's sums over all its running. A sensor that missed half of it gives none."""
    running = (blocks.use != Use.STOPPED) & (blocks.engine_kwh > 0)
    hours = days.sum(blocks.reported_hours, running)
    amounts = {"reported_hours": np.minimum(hours, 24)}
    for name in ("distance_nm", "engine_kwh", "fuel_me_t"):
        given = running & (getattr(blocks, name) > 0)
        given_h = days.sum(blocks.reported_hours, given)
        given_h[2 * given_h <= hours] = np.nan
        amounts[name] = days.sum(getattr(blocks, name), given) / given_h * np.minimum(hours, 24)
    return amounts


def _use(blocks: Observations, days: Groups, steady: Mask, hours: Floats) -> Ints:
    """Usable with an hour of steady running; otherwise the commonest reason among its blocks."""
    reasons = np.array([Use.STOPPED, Use.UNSTEADY, Use.NO_POWER, Use.IMPOSSIBLE, Use.FROZEN])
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


def may_hide_overload(reports: Observations, engine: Engine) -> Mask:
    """Reports that make no episode, such as those of a few hours, and yet are not inside."""
    power_kw = reports.engine_power_kw
    points = EnginePoints(
        reports.time_s, reports.rpm, power_kw, reports.power_kw, reports.from_fuel
    )
    shares = shares_of_limits(points, engine)
    stopped: Mask = reports.use == Use.STOPPED
    lacks_rpm = stopped & (power_kw > _MOST_LOAD_STOPPED * engine.mcr_kw)
    return ~reports.usable & (is_beyond(np.fmax(shares["load"], shares["speed"])) | lacks_rpm)


def noon_averages(reports: Observations, days: TelemetryDays, engine: Engine) -> NoonAverages:
    """The reports as overloads see them. One is not judged where the logger saw for itself."""
    measured_hours = days.logged["measured_hours"]
    judged = reports.usable & ~days.cover(reports, measured_hours)
    rpm = np.where(judged, reports.rpm, np.nan)
    whole_day = np.full(len(reports), 24.0)
    day_after = replace(reports, time_s=reports.time_s + DAY_S, hours=whole_day)
    in_time = np.diff(reports.time_s) <= (np.fmax(reports.hours[1:], 24) + 2) * HOUR_S
    tells = np.isin(reports.use[1:], (Use.USABLE, Use.STOPPED, Use.UNSTEADY))
    tells &= ~may_hide_overload(reports, engine)[1:]
    return NoonAverages(
        EnginePoints(
            reports.time_s,
            rpm,
            reports.engine_power_kw,
            reports.power_kw,
            reports.from_fuel,
            reports.hours * HOUR_S,
        ),
        followed=np.append(in_time & tells, False)
        | days.cover(day_after, measured_hours, _GLIMPSE),
    )
