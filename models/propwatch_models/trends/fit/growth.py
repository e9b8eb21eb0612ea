"""How ageing, fouling and blade roughness grow, and what work takes away.

Ageing and fouling are counted as log speed lost at constant rpm, and blade roughness as log
torque. Every function takes many sets of parameters at once and gives sets by times.
"""

from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Self

import numpy as np

from propwatch_models.trends.fit.timeline import Timeline
from propwatch_models.units import YEAR_DAYS, Floats

_STATED_AT_DAYS = 2 * YEAR_DAYS
_FAILURE_SPREAD_DAYS = 60.0
_FAILED_GROWTH_DAYS = 1000.0
_TYPICAL_AGEING_A_YEAR = 0.0035

COATING_SD = 0.2
"""How much the logarithm of the fouling differs from one coating to the next."""
CLEANING_SD = 0.12
"""How much the share removed differs from one cleaning to the next."""
_POLISH_SHARE = 0.92
_BLADES_WITH_UNLOGGED = 0.1, 0.3
"""The share taken off the blades at an unlogged cleaning: divers may have done them too."""


@dataclass(frozen=True)
class Law:
    """A ship's own constants, each a column with a row for every set of parameters."""

    first_ageing: Floats
    ageing_a_year: Floats
    fouling: Floats
    """Two years after a docking, with no cleaning."""
    late_share: Floats
    """The part of that which comes only once the coating fails."""
    saturation_days: Floats
    failure_days: Floats
    idle_share: Floats
    """The part of the growth that comes while the ship lies idle."""
    cleaning_share: Floats
    regrowth_days: Floats
    blade_roughness: Floats
    blade_days: Floats
    first_age_days: Floats
    """The coating's age when the records begin, if no docking is logged before them."""
    torque_per_speed: Floats
    """For the hull. It exceeds the weather's, since a rough hull also slows the wake."""
    speed_per_torque: Floats
    """For the blades, which lose thrust as they roughen."""

    @classmethod
    def of(cls, unbounded: Floats) -> Self:
        """From sets by constants: shares come as log odds, and the rest as logarithms."""
        grown = np.exp(np.clip(unbounded, -30, 30))
        shares = [field.name.endswith("_share") for field in fields(cls)]
        return cls(*np.where(shares, grown / (1 + grown), grown).T[:, :, None])

    def hull_fouling(self, age_days: Floats, exposure_days: Floats) -> Floats:
        """A blend of growth that levels off and growth that starts when the coating fails.

        Between them they cover the saturating law of the El Pardo study (1976), steady growth,
        and a modern coating that holds for a year or two.
        """
        early = np.expm1(-exposure_days / self.saturation_days)
        early /= np.expm1(-_STATED_AT_DAYS / self.saturation_days)
        late = self._since_failure(age_days) / self._since_failure(1.25 * _STATED_AT_DAYS)
        return self.fouling * ((1 - self.late_share) * early + self.late_share * late)

    def blade_fouling(self, age_days: Floats) -> Floats:
        return -self.blade_roughness * np.expm1(-age_days / self.blade_days)

    def _since_failure(self, age_days: Floats | float) -> Floats:
        """Zero while the coating holds; then steady growth, which levels off in its turn."""
        failure = np.minimum(self.failure_days, _STATED_AT_DAYS) / _FAILURE_SPREAD_DAYS
        ramp = np.logaddexp(0, age_days / _FAILURE_SPREAD_DAYS - failure) - np.logaddexp(
            0, -failure
        )
        return np.asarray(np.tanh(ramp * _FAILURE_SPREAD_DAYS / _FAILED_GROWTH_DAYS))


class Growth:
    """A ship's law and the outcome of each of its jobs, as standard normal parameters.

    The priors are assumed. They are wide enough to span the published orders of magnitude.
    """

    def __init__(
        self, timeline: Timeline, torque_per_speed: float, torque_sd: float, from_own_data: bool
    ) -> None:
        self.timeline = timeline
        # The stiffer the propeller, the more of a given resistance shows as torque, not speed.
        yields = (0.7 / torque_per_speed) ** 0.5
        ageing = yields * _TYPICAL_AGEING_A_YEAR
        constants = {
            "first_ageing": (1e-6, 0.1) if from_own_data else _first_ageing(timeline, ageing),
            "ageing_a_year": (ageing, 0.7),
            "fouling": (0.04 * yields, 0.9),
            "late_share": (0.4, 1.6),
            "saturation_days": (500, 0.9),
            "failure_days": (400, 0.45),
            "idle_share": (1.2, 1.0),
            "cleaning_share": (1.8, 0.6),
            "regrowth_days": (750, 0.7),
            "blade_roughness": (0.025, 0.8),
            "blade_days": (250, 0.6),
            "first_age_days": (450, 0.8),
            "torque_per_speed": (1.55 * torque_per_speed, float(np.hypot(0.2, torque_sd))),
            "speed_per_torque": (0.1, 0.5),
        }
        median, sd = np.array([constants[field.name] for field in fields(Law)]).T
        # Each job: its outcome's mean and standard deviation. Unlogged ones come last, so that
        # adding one leaves the other parameters where they were.
        jobs = np.array(
            [(0, COATING_SD)] * len(timeline.dockings)
            + [(0, CLEANING_SD)] * len(timeline.cleanings)
            + [(_POLISH_SHARE, 0.15)] * len(timeline.polishes)
            + [(0, CLEANING_SD), _BLADES_WITH_UNLOGGED] * len(timeline.unlogged)
        )
        self._mean, self._sd = np.r_[np.log(median), jobs[:, 0]], np.r_[sd, jobs[:, 1]]
        self.size = len(self._mean)
        counts = (
            len(median),
            len(timeline.dockings),
            len(timeline.cleanings),
            len(timeline.polishes),
        )
        self.logged_size = sum(counts)
        self._edges = np.cumsum(counts)

    def law(self, parameters: Floats) -> Law:
        return Law.of(self._split(parameters)[0])

    def causes(self, parameters: Floats, day: Floats) -> Floats:
        """Ageing, hull fouling and blade roughness: causes by sets by days."""
        timeline = self.timeline
        constants, coatings, cleaned, polished, unlogged = self._split(parameters)
        law = Law.of(constants)
        cleanings = np.r_[timeline.cleanings, timeline.unlogged]
        polishes = np.r_[timeline.polishes, timeline.unlogged]

        at = np.r_[cleanings, day]
        age_days, exposure_days = self._ages(law, at)
        hull = law.hull_fouling(age_days, exposure_days) * np.exp(coatings[:, timeline.cycle(at)])
        shares = law.cleaning_share + np.c_[cleaned, unlogged[:, ::2]]
        hull = self._after_work(hull, at, shares, exposure_days / law.regrowth_days)

        at = np.r_[polishes, day]
        age_days, _ = self._ages(law, at)
        shares = np.c_[polished, unlogged[:, 1::2]]
        blades = self._after_work(
            law.blade_fouling(age_days), at, shares, age_days / law.blade_days
        )

        ageing = law.first_ageing + law.ageing_a_year * (day - timeline.first_day) / YEAR_DAYS
        return np.stack([ageing, hull, blades])

    def _split(self, parameters: Floats) -> list[Floats]:
        values = self._mean + self._sd * parameters
        return [values[:, first:end] for first, end in pairwise([0, *self._edges, self.size])]

    def _ages(self, law: Law, day: Floats) -> tuple[Floats, Floats]:
        """Days since docking by the calendar, and by a clock that runs faster while idle."""
        cycle = self.timeline.cycle(day)
        docked = self.timeline.dockings[cycle]
        unknown_start = (cycle == 0) & (not self.timeline.start_logged)
        age_days = np.maximum(day - docked, 0) + law.first_age_days * unknown_start
        lead_days = self.timeline.idle_lead_days(day) - self.timeline.idle_lead_days(docked)
        return age_days, np.maximum(age_days + law.idle_share * lead_days, 0)

    def _after_work(self, grown: Floats, day: Floats, shares: Floats, clock: Floats) -> Floats:
        """Each job removes a share of what is there, and the gain fades as `clock` advances.

        The first columns are the jobs' own days, and are left out of the result.
        """
        jobs = shares.shape[1]
        cycle = self.timeline.cycle(day)
        for job in np.argsort(day[:jobs], kind="stable"):
            later = np.flatnonzero((day >= day[job]) & (cycle == cycle[job]))
            gain = shares[:, [job]] * grown[:, [job]]
            grown[:, later] -= gain * np.exp(np.minimum(clock[:, [job]] - clock[:, later], 0))
        return grown[:, jobs:]


def _first_ageing(timeline: Timeline, a_year: float) -> tuple[float, float]:
    """The ageing when the data begins: its median, and the spread of its logarithm."""
    if timeline.delivery_day is None:
        return 3 * a_year, 1.0
    years = max(timeline.first_day - timeline.delivery_day, 1) / YEAR_DAYS
    return 1.3 * a_year * years / (1 + years / 20), 0.7  # it is fastest in the early years
