"""The true state of hull and propeller: the growth law, plus what the law cannot foresee."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from propwatch_models.trends.fit.growth import Growth
from propwatch_models.trends.fit.timeline import Timeline
from propwatch_models.units import YEAR_DAYS, Floats

AGEING, HULL, BLADES = range(3)

TORQUE_MEMORY_DAYS = 240.0
"""A change in torque alone, with no job behind it, is expected to fade over this time."""

_LEFT_BY_CLEANING = 0.4
_IDLE_SHARE = 0.6
_NUDGE = 1e-5


@dataclass(frozen=True)
class Spread:
    """The standard deviation of a group of parameters, and how firmly it is believed.

    The fit learns a factor on `sd`. `firmness` is the prior's degrees of freedom: 1 lets the
    data overrule it at once, and infinity fixes it.
    """

    name: str
    sd: float
    firmness: float = np.inf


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
        cls, timeline: Timeline, every_days: float, most: int, breaks: Floats, idle_share: float = 0
    ) -> "Walk":
        """From the first data, or the first break, to the newest day."""
        day = np.arange(timeline.first_day, timeline.last_day + 2)
        clock = cls(timeline, day, idle_share).clock(day)
        count = int(np.clip((clock[-1] - clock[0]) / every_days, 1, most))
        regular = np.interp(np.linspace(clock[0], clock[-1], count + 1), clock, day)
        return cls(timeline, np.unique(np.r_[regular, breaks]), idle_share)

    def clock(self, day: Floats) -> Floats:
        return day + self.idle_share * self.timeline.idle_lead_days(day)

    def passing_columns(self, day: Floats, memory_days: float) -> Floats:
        """Days by steps, for a series that forgets its past and has a deviation of one."""
        ends = self.knots[1:]
        shocks = np.sqrt(-np.expm1(-2 * np.diff(self.knots) / memory_days))
        fading = np.exp(np.minimum(ends - day[:, None], 0) / memory_days)
        done = np.clip((day[:, None] - self.knots[:-1]) / np.diff(self.knots), 0, 1)
        return np.asarray(done * shocks * fading)

    def columns(self, day: Floats) -> Floats:
        """Days by steps."""
        knots = self.clock(self.knots)
        lengths = np.maximum(np.diff(knots), 1e-6)
        done = np.clip((self.clock(day)[:, None] - knots[:-1]) / lengths, 0, 1)
        return np.asarray(done * np.sqrt(lengths / YEAR_DAYS))


def carried_over(timeline: Timeline, since: Floats, day: Floats) -> Floats:
    """The share of the fouling gained at each `since` that later work has left: days by since."""
    cleanings = timeline.all_cleanings
    count = np.subtract.outer(
        *(np.searchsorted(cleanings, at, side="right") for at in (day, since))
    )
    same_coating = np.equal.outer(timeline.cycle(day), timeline.cycle(since))
    return np.asarray(same_coating * _LEFT_BY_CLEANING ** np.maximum(count, 0))


class Condition:
    """Log torque gained and log speed lost at constant rpm, by cause.

    Parameters are those of a walk in the hull's fouling, a walk in the propeller's torque, and
    what each docking left undone; then those of the growth law.
    """

    def __init__(self, growth: Growth, fouling_range: float) -> None:
        """The more a ship fouls (`fouling_range`), the further it may stray from its law."""
        self.growth = growth
        timeline = growth.timeline
        self._hull = Walk.over(
            timeline, 45, 100, np.r_[timeline.dockings, timeline.cleanings], _IDLE_SHARE
        )
        self._blades = Walk.over(timeline, 60, 60, timeline.dockings)
        self.groups: Sequence[tuple[Spread, int]] = (
            (
                Spread("hull walk", float(np.clip(0.1 * fouling_range, 0.002, 0.015)), 2),
                len(self._hull.knots) - 1,
            ),
            (Spread("blade walk", 0.003, 2), len(self._blades.knots) - 1),
            (Spread("docking", 0.002, 3), len(timeline.dockings) - 1),
            # Most ships and jobs are much as usual, and now and then one is not at all.
            *((Spread(f"growth {index}", 1, 4), 1) for index in range(growth.logged_size)),
            (Spread("unlogged", 1), growth.size - growth.logged_size),
        )
        self.size = sum(count for _, count in self.groups)
        # Fixed at the prior's ratios. Otherwise the fit could enlarge a walk for nothing, by
        # inflating the torque that goes with it.
        self._free_loadings = self.loadings(np.zeros((1, self.size)))

    def free_columns(self, day: Floats) -> Floats:
        """The walks and docking steps: causes by days by parameters."""
        timeline = self.growth.timeline
        hull = self._hull.columns(day) * carried_over(timeline, self._hull.knots[:-1], day)
        blades = self._blades.passing_columns(day, TORQUE_MEMORY_DAYS) * np.equal.outer(
            timeline.cycle(day), timeline.cycle(self._blades.knots[:-1])
        )
        docked = (day[:, None] >= timeline.dockings[1:]).astype(float)
        columns = np.zeros((3, len(day), self.size - self.growth.size))
        first = 0
        for cause, block, (spread, count) in zip(
            (HULL, BLADES, AGEING), (hull, blades, docked), self.groups, strict=False
        ):
            columns[cause, :, first : first + count] = spread.sd * block
            first += count
        return columns

    def effects(self, parameters: Floats, day: Floats, free: Floats) -> Floats:
        """Torque and speed, by causes, by sets of parameters, by days."""
        split = free.shape[2]
        causes = self.growth.causes(parameters[:, split:], day)
        wandered = parameters[:, :split] @ free.transpose(0, 2, 1)
        return np.asarray(self.loadings(parameters) * causes + self._free_loadings * wandered)

    def linearised(self, parameters: Floats, day: Floats, free: Floats) -> tuple[Floats, Floats]:
        """`effects` for one set of parameters, and its derivatives along a last axis."""
        split = free.shape[2]
        nudged = np.tile(parameters, (self.growth.size + 1, 1))
        nudged[1:, split:] += _NUDGE * np.eye(self.growth.size)
        effects = self.effects(nudged, day, free)
        by_growth = (effects[:, :, 1:] - effects[:, :, :1]).swapaxes(2, 3) / _NUDGE
        by_free = self._free_loadings * free
        return effects[:, :, 0], np.concatenate([by_free, by_growth], axis=3)

    def loadings(self, parameters: Floats) -> Floats:
        """What a unit of each cause does to torque and speed; shaped to multiply `effects`."""
        law = self.growth.law(parameters[:, -self.growth.size :])
        one = np.ones_like(law.torque_per_speed)
        return np.array(
            [[law.torque_per_speed, law.torque_per_speed, one], [one, one, law.speed_per_torque]]
        )
