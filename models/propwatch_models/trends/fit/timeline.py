"""When a ship was worked on, and when it lay idle."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from propwatch_models.maintenance import OUT_OF_DOCK, Maintenance, MaintenanceKind
from propwatch_models.observations.table import Observations, Use
from propwatch_models.trends.fit import priors
from propwatch_models.units import DAY_S, YEAR_DAYS, Floats, Ints, to_time_s


class StepCause(StrEnum):
    """What can make the readings step."""

    FOULING = "fouling"
    COATING = "coating"
    """Blasting or another paint, which moves what a docking leaves."""
    DAMAGE = "damage"
    """To the blades, or a rope or net on them."""
    POLISH = "polish"
    RETROFIT = "retrofit"
    """Another propeller, a duct or a bulb."""
    TRADE = "trade"
    """Swell, shallows, a speed or draught that suits the hull badly, or weather told otherwise."""
    CURRENT = "current"
    METER = "meter"
    METER_DRIFT = "meter_drift"
    """A step in the meter's slope, and not in its level."""
    FUEL = "fuel"
    LOG = "log"
    RPM = "rpm"
    TAKE_OFF = "take_off"
    """The power and the fuel reported have come to include a shaft generator's."""


class Step(NamedTuple):
    day: float
    cause: StepCause
    chances: Mapping[StepCause, float] | None = None
    """Of each cause, for a step that was found in the data and not logged."""

    def chance(self, *causes: StepCause) -> float:
        return sum((self.chances or {self.cause: 1}).get(cause, 0) for cause in causes)


_LOGGED_STEPS = {
    MaintenanceKind.RETROFIT: StepCause.RETROFIT,
    MaintenanceKind.NEW_COATING: StepCause.COATING,
    MaintenanceKind.FUEL_CHANGE: StepCause.FUEL,
}


@dataclass(frozen=True)
class Timeline:
    """The jobs that bear on the data, as sorted days, and the ship's idle time."""

    first_day: float
    last_day: float
    dockings: Floats
    """The start of each coating's life. The first is at or before the first data."""
    start_logged: bool
    """Whether the first of `dockings` is a real one, rather than the start of the records."""
    delivery_day: float | None
    cleanings: Floats
    polishes: Floats
    modifications: Floats
    planned_gains_pct: Floats
    calibrations: Floats
    repairs: Floats
    found_clean: Floats
    found_fouled: Floats
    found_damaged: Floats
    steps: tuple[Step, ...]
    """Those that are logged, then those that the data shows, in the order found."""
    unlogged: Floats
    """Cleanings that the data shows, in the order found."""
    sea_share: float
    _idle_days: Floats
    _idle_lead: Floats

    def idle_lead_days(self, day: Floats) -> Floats:
        """Idle days so far over the ship's usual idle share, less the calendar days so far.

        It rises in port and falls at sea. Outside the records it stays as it is.
        """
        return np.asarray(np.interp(day, self._idle_days, self._idle_lead))

    def cycle(self, day: Floats) -> Ints:
        """The index of the last docking at or before each day."""
        return np.maximum(np.searchsorted(self.dockings, day, side="right") - 1, 0)

    @property
    def starts_new(self) -> bool:
        """Whether the data begins soon after the ship's delivery."""
        age_days = self.first_day - (self.delivery_day or -np.inf)
        return bool(age_days < priors.NEW_SHIP_YEARS * YEAR_DAYS)

    @property
    def logged_dockings(self) -> Floats:
        return self.dockings if self.start_logged else self.dockings[1:]

    @property
    def all_cleanings(self) -> Floats:
        """Of the hull, logged or not."""
        return np.sort(np.r_[self.cleanings, self.unlogged])

    @property
    def logged_jobs(self) -> Floats:
        work = self.dockings, self.cleanings, self.polishes, self.modifications, self.repairs
        steps = [step.day for step in self.steps if not step.chances]
        return np.unique(np.r_[*work, self.calibrations, steps])

    @property
    def breaks(self) -> Floats:
        """Every day on which the readings may step."""
        return np.unique(np.r_[self.logged_jobs, self.unlogged, [step.day for step in self.steps]])


def job_day(job: Maintenance) -> float:
    return to_time_s(job.date) / DAY_S


def build_timeline(
    observations: Observations, maintenance: Sequence[Maintenance], first_day: float, as_of_s: int
) -> Timeline:
    """Jobs after `as_of_s` are left out, and so are those that a later docking wiped out."""
    last_day = as_of_s / DAY_S

    def days(*kinds: MaintenanceKind) -> Floats:
        found = np.unique([job_day(job) for job in maintenance if job.kind in kinds])
        return np.asarray(found[found <= last_day], float)

    dockings = days(*OUT_OF_DOCK)
    cleanings = days(MaintenanceKind.HULL_CLEANING)
    polishes = days(MaintenanceKind.PROPELLER_POLISH)
    before = dockings[dockings <= first_day]
    start_logged = (first_day - before < priors.OLDEST_DOCKING_YEARS * YEAR_DAYS).any()
    afloat = np.r_[cleanings, polishes, first_day]
    recent = afloat > first_day - priors.OLDEST_JOB_YEARS * YEAR_DAYS
    start = before[-1] if start_logged else afloat[recent].min() - 1
    dockings = np.r_[start, dockings[dockings > first_day]]
    deliveries = days(MaintenanceKind.DELIVERY)
    modifications = days(MaintenanceKind.PROPELLER_MODIFICATION)
    planned_pct = {
        job_day(job): job.planned_gain_pct
        for job in maintenance
        if job.kind is MaintenanceKind.PROPELLER_MODIFICATION
    }
    calibrations = days(MaintenanceKind.SENSOR_CALIBRATION)
    idle_days, idle_lead, idle_share = _idle_clock(observations)
    return Timeline(
        first_day=first_day,
        last_day=last_day,
        dockings=dockings,
        start_logged=bool(start_logged),
        delivery_day=float(deliveries[0]) if len(deliveries) else None,
        cleanings=np.setdiff1d(cleanings[cleanings > start], dockings),
        polishes=np.setdiff1d(polishes[polishes > start], dockings),
        modifications=modifications,
        planned_gains_pct=np.array([planned_pct[day] for day in modifications], float),
        calibrations=calibrations[calibrations > first_day],
        repairs=days(MaintenanceKind.PROPELLER_REPAIR),
        found_clean=days(MaintenanceKind.FOUND_CLEAN),
        found_fouled=days(MaintenanceKind.FOUND_FOULED),
        found_damaged=days(MaintenanceKind.FOUND_DAMAGED),
        steps=tuple(
            Step(day, cause) for kind, cause in _LOGGED_STEPS.items() for day in days(kind).tolist()
        ),
        unlogged=np.empty(0),
        sea_share=1 - idle_share,
        _idle_days=idle_days,
        _idle_lead=idle_lead,
    )


def _idle_clock(observations: Observations) -> tuple[Floats, Floats, float]:
    rows = observations.take(observations.use != Use.COVERED)
    day = rows.time_s / DAY_S
    elapsed = np.diff(day, prepend=day[0] - 1)
    # These rows' hours leave out time under way, so whatever is not known to be idle counts.
    partial = rows.from_telemetry | (rows.use == Use.IMPOSSIBLE)
    not_stopped = np.minimum(elapsed, 1) - np.nan_to_num(rows.hours_stopped) / 24
    running = np.where(partial, not_stopped, np.nan_to_num(rows.hours, nan=24) / 24)
    known = np.minimum(elapsed, np.maximum(running, 0) + priors.LONGEST_IDLE_GAP_DAYS)
    idle = known - running
    least, most = priors.IDLE_TIME_LIMITS
    share = float(np.clip(idle.sum() / known.sum(), 0, most))
    return day, np.cumsum(idle - share * known) / max(share, least), share
