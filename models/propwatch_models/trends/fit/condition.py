"""The true state of hull and propeller: the growth law, plus what the law cannot foresee."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from propwatch_models.trends.fit import priors
from propwatch_models.trends.fit.growth import Growth
from propwatch_models.trends.fit.priors import StudentT
from propwatch_models.trends.fit.timeline import Timeline
from propwatch_models.units import YEAR_DAYS, Floats

CAUSES = AGEING, HULL, BLADES = 0, 1, 2

_FINITE_STEP = 1e-5


class ParameterGroup(NamedTuple):
    """Parameters that share one prior, and so one learned variance."""

    name: str
    prior: StudentT
    size: int


@dataclass(frozen=True)
class Walk:
    """A random walk, straight between knots, with a standard deviation of one after a year.

    `idle_share` of its steps are taken while the ship lies idle.
    """

    timeline: Timeline
    knots: Floats
    idle_share: float

    @classmethod
    def over(
        cls, timeline: Timeline, grid: tuple[int, int], *breaks: Floats, idle_share: float = 0
    ) -> "Walk":
        """From the first data, or the first break, to the newest day."""
        every_days, most = grid
        day = np.arange(timeline.first_day, timeline.last_day + 2)
        clock = cls(timeline, day, idle_share).clock(day)
        count = int(np.clip((clock[-1] - clock[0]) / every_days, 1, most))
        regular = np.interp(np.linspace(clock[0], clock[-1], count + 1), clock, day)
        return cls(timeline, np.unique(np.r_[regular, *breaks]), idle_share)

    def clock(self, day: Floats) -> Floats:
        return day + self.idle_share * self.timeline.idle_lead_days(day)

    def mean_reverting_columns(self, day: Floats, memory_days: float) -> Floats:
        """Days by steps, for an Ornstein-Uhlenbeck process with a standard deviation of one."""
        shocks = np.sqrt(-np.expm1(-2 * np.diff(self.knots) / memory_days))
        fading = np.exp(np.minimum(self.knots[1:] - day[:, None], 0) / memory_days)
        done = np.clip((day[:, None] - self.knots[:-1]) / np.diff(self.knots), 0, 1)
        return np.asarray(done * shocks * fading)

    def columns(self, day: Floats) -> Floats:
        """Days by steps."""
        knots = self.clock(self.knots)
        lengths = np.maximum(np.diff(knots), 1e-6)
        done = np.clip((self.clock(day)[:, None] - knots[:-1]) / lengths, 0, 1)
        return np.asarray(done * np.sqrt(lengths / YEAR_DAYS))


def share_remaining(timeline: Timeline, since: Floats, day: Floats) -> Floats:
    """The share of the fouling gained at each `since` that later work has left: days by since."""
    cleanings = timeline.all_cleanings
    count = np.subtract.outer(
        *(np.searchsorted(cleanings, at, side="right") for at in (day, since))
    )
    same_coating = np.equal.outer(timeline.cycle(day), timeline.cycle(since))
    return np.asarray(same_coating * priors.HULL_WALK_LEFT ** np.maximum(count, 0))


class Condition:
    """Log torque gained and log speed lost at constant rpm, by cause.

    Parameters are those of a walk in the hull's fouling, a walk in the propeller's torque, and
    what each docking left undone; then those of the growth law.
    """

    def __init__(self, growth: Growth, fouling_range: float) -> None:
        """The more a ship fouls (`fouling_range`), the larger the prior on its hull's walk."""
        self.growth = growth
        timeline = growth.timeline
        jobs, idle_share = (timeline.dockings, timeline.cleanings), priors.HULL_WALK_IDLE_SHARE
        self._hull = Walk.over(timeline, priors.HULL_WALK_KNOTS, *jobs, idle_share=idle_share)
        self._blades = Walk.over(timeline, priors.BLADE_WALK_KNOTS, timeline.dockings)
        hull_sd = float(np.clip(priors.HULL_WALK.sd * fouling_range, *priors.HULL_WALK_LIMITS))
        hull_prior = priors.HULL_WALK._replace(sd=hull_sd)
        # A variance for each, so that one unusual constant or job does not loosen the rest.
        each = StudentT(1, priors.LAW_PRIOR_DOF)
        self.groups = (
            ParameterGroup("hull walk", hull_prior, len(self._hull.knots) - 1),
            ParameterGroup("blade walk", priors.BLADE_WALK, len(self._blades.knots) - 1),
            ParameterGroup("docking", priors.DOCKING_STEP, len(timeline.dockings) - 1),
            *(ParameterGroup(f"growth {index}", each, 1) for index in range(growth.logged_size)),
            ParameterGroup("unlogged", StudentT(1), growth.size - growth.logged_size),
        )
        self.size = sum(group.size for group in self.groups)
        # Fixed at the prior's ratios. Otherwise the fit could enlarge a walk for nothing, by
        # inflating the torque that goes with it.
        self._walk_loadings = self.loadings(np.zeros((1, self.size)))

    def walk_columns(self, day: Floats) -> Floats:
        """The walks and docking steps: causes by days by parameters."""
        timeline = self.growth.timeline
        hull = self._hull.columns(day) * share_remaining(timeline, self._hull.knots[:-1], day)
        blades = self._blades.mean_reverting_columns(day, priors.BLADE_WALK_MEMORY_DAYS)
        blades *= np.equal.outer(timeline.cycle(day), timeline.cycle(self._blades.knots[:-1]))
        docked = day[:, None] >= timeline.dockings[1:]
        groups = self.groups[: len(CAUSES)]
        sizes = [group.size for group in groups]
        sd = np.repeat([group.prior.sd for group in groups], sizes)
        of_cause = np.equal.outer(CAUSES, np.repeat([HULL, BLADES, AGEING], sizes))
        return np.asarray(of_cause[:, None] * sd * np.c_[hull, blades, docked])

    def effects(self, parameters: Floats, day: Floats, walks: Floats) -> Floats:
        """Torque and speed, by causes, by sets of parameters, by days."""
        causes = self.growth.causes(parameters, day)
        walked = parameters[:, : walks.shape[2]] @ walks.transpose(0, 2, 1)
        return np.asarray(self.loadings(parameters) * causes + self._walk_loadings * walked)

    def linearised(self, parameters: Floats, day: Floats, walks: Floats) -> tuple[Floats, Floats]:
        """`effects` for one set of parameters, and its derivatives along a last axis."""
        stepped = np.tile(parameters, (self.growth.size + 1, 1))
        stepped[1:, -self.growth.size :] += _FINITE_STEP * np.eye(self.growth.size)
        effects = self.effects(stepped, day, walks)
        by_growth = (effects[:, :, 1:] - effects[:, :, :1]).swapaxes(2, 3) / _FINITE_STEP
        by_walks = self._walk_loadings * walks
        return effects[:, :, 0], np.concatenate([by_walks, by_growth], axis=3)

    def loadings(self, parameters: Floats) -> Floats:
        """What a unit of each cause does to torque and speed; shaped to multiply `effects`."""
        law = self.growth.law(parameters)
        one = np.ones_like(law.torque_per_speed)
        return np.array(
            [[law.torque_per_speed, law.torque_per_speed, one], [one, one, law.speed_per_torque]]
        )
