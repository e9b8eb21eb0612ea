"""Simulated ships, ready for the trend."""

import datetime
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cache, cached_property

import numpy as np

from propwatch.simulator.scenario import Decay, Job, Scenario
from propwatch.simulator.ship import SimulatedShip, simulate
from propwatch_models.assessment import assess
from propwatch_models.maintenance import Maintenance, MaintenanceKind
from propwatch_models.observations.noon import observe_noon
from propwatch_models.sensors.checks import examine_sensors
from propwatch_models.trends.trend import fit_trend
from propwatch_models.units import to_datetime

CLEANED, POLISHED, DOCKED = 520, 300, 900
SCENARIO = Scenario(
    days=1500,
    decay=Decay("saturating", fouling_pct=28, blade_torque_pct_per_year=2.5),
    jobs=(
        Job(POLISHED, MaintenanceKind.PROPELLER_POLISH, removes=1),
        Job(CLEANED, MaintenanceKind.HULL_CLEANING, removes=0.8),
        Job(DOCKED, MaintenanceKind.DRY_DOCK),
    ),
)


def fit_until(profile, observations, maintenance, as_of_s):
    """The trend from the rows up to a time."""
    rows = observations.take(observations.time_s <= as_of_s)
    sensors = examine_sensors(profile, rows, maintenance)
    return fit_trend(profile, rows, maintenance, sensors, as_of_s)


@dataclass(frozen=True)
class Ship:
    simulated: SimulatedShip

    @cached_property
    def observations(self):
        return observe_noon(self.simulated.noon, self.simulated.profile)

    @cached_property
    def trend(self):
        return self.fit()

    def fit(self, profile=None, observations=None, maintenance=None, as_of_s=None, **columns):
        """The trend, with some of the facts or columns replaced."""
        rows = replace(self.observations if observations is None else observations, **columns)
        return fit_until(
            profile or self.simulated.profile,
            rows,
            self.simulated.maintenance if maintenance is None else maintenance,
            as_of_s or int(self.observations.time_s[-1]),
        )

    def assessed(self, profile=None, jobs=(), **columns):
        """The whole assessment, with more jobs, or with some of the columns replaced."""
        rows, maintenance = replace(self.observations, **columns), self.simulated.maintenance
        return assess(
            "a", profile or self.simulated.profile, rows, [*maintenance, *jobs]
        ).assessment

    def truth(self, estimate, day=-1):
        series = self.simulated.truth
        if day < 0:
            return getattr(series, estimate)[day]
        noon_s = self.simulated.scenario.noon_s(day)
        return np.interp(noon_s, series.time_s, getattr(series, estimate))

    def holds_truth(self, trend, estimate):
        given = getattr(trend, estimate)
        return given.low <= self.truth(estimate) <= given.high


@cache
def ship(seed=1, **changes):
    return Ship(simulate(replace(SCENARIO, **changes), seed))


def job_after(time_s, days, kind):
    return Maintenance(date=to_datetime(time_s).date() + datetime.timedelta(days), kind=kind)


def arrays_in(result):
    """Every array in a result, however deep."""
    if isinstance(result, np.ndarray):
        yield result
    elif is_dataclass(result):
        for field in fields(result):
            yield from arrays_in(getattr(result, field.name))
    elif isinstance(result, dict):
        for value in result.values():
            yield from arrays_in(value)
