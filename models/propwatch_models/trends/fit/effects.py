"""The fitted size of each term and step, with the doubt about what caused it.

A doubt is an error of its own beside the fit's, so it reaches every figure and every future.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from propwatch_models.observations.designed_curve import (
    DesignedCurve,
)
from propwatch_models.profile import VesselProfile
from propwatch_models.trends.fit import priors, terms
from propwatch_models.trends.fit.channels import Deviations
from propwatch_models.trends.fit.condition import CAUSES, HULL
from propwatch_models.trends.fit.priors import Z_95
from propwatch_models.trends.fit.readings import Misfit, recent_misfit, row_residuals
from propwatch_models.trends.fit.solver import Posterior
from propwatch_models.trends.fit.steps import marks, share_left, term_name
from propwatch_models.trends.fit.timeline import Step, StepCause, Timeline
from propwatch_models.trends.fit.uncertain import Uncertain
from propwatch_models.units import Floats

# What a step may count as. The first three are the causes of wear, in their order.
_COUNTED_AS = (
    (StepCause.COATING,),
    (StepCause.FOULING,),
    (StepCause.DAMAGE, StepCause.POLISH),
    (StepCause.RETROFIT,),
    (StepCause.METER, StepCause.METER_DRIFT, StepCause.FUEL, StepCause.TAKE_OFF, StepCause.RPM),
)
_REFIT, _MISREAD = range(len(CAUSES), len(_COUNTED_AS))
# The doubts, in order: the offset, the latest readings, and then each step.
_OFFSET, _MISFIT, _STEPS = 0, 1, 2


@dataclass(frozen=True)
class Sudden:
    """What does not come by the growth law. The last axis is the day."""

    wear: Uncertain
    """Torque and speed, by cause."""
    refit: Uncertain
    """Torque and speed."""
    misread: Uncertain
    """The torque that corrects the power read."""


@dataclass(frozen=True)
class Effects:
    profile: VesselProfile
    curve: DesignedCurve
    data: Deviations
    posterior: Posterior

    @property
    def timeline(self) -> Timeline:
        return self.posterior.model.timeline

    def term(self, name: str, columns: Floats) -> Uncertain:
        """A linear term for these regressors, days by effects; zero if the ship has none."""
        posterior, model = self.posterior, self.posterior.model
        for term in model.linear.terms:
            if term.name == name:
                where = model.where[name]
                value = columns @ (term.mean + term.prior.sd * posterior.mean[where])
                return self.fitted(value, posterior.errors(term.prior.sd * columns, where))
        return self.fitted(np.zeros(len(columns)), np.zeros((len(columns), model.size)))

    def step(self, number: int, day: Floats) -> Uncertain:
        """What one of the timeline's steps adds to the power read, and to the speed lost."""
        step, data = self.timeline.steps[number], self.data
        left = share_left(self.timeline, step.cause, np.array([step.day]), day)
        ways = marks(step.cause, self.posterior.model.voyages.torque_per_speed)
        read = ways[:, [data.power_channel, data.speed_channel], None]
        parts: list[Uncertain] = [
            self.term(term_name(number, way), left) * read[way] for way in range(len(ways))
        ]
        return sum(parts[1:], start=parts[0])

    def sudden(self, day: Floats) -> Sudden:
        misfit = np.zeros((2, len(_COUNTED_AS), len(day)))
        if self.misfit:
            misfit[:, HULL] = np.outer(self.misfit.value, day >= self.misfit.first_day)
        total = self._doubt(_MISFIT, misfit)
        for number, step in enumerate(self.timeline.steps):
            size, (shares, reach) = self.step(number, day)[:, None], _shares_and_reach(step)
            total += size * shares + self._doubt(_STEPS + number, size.value * reach)
        offset = np.asarray(self.offset.value if self.offset else 0.0)
        left_out = self.seen_new * min(abs(float(offset)) / priors.CLEAR_OFFSET, 1)
        misread = total[0, _MISREAD] + self._doubt(_OFFSET, offset, -left_out * offset)
        return Sudden(total[:, :_REFIT], total[:, _REFIT], misread)

    @cached_property
    def offset(self) -> Uncertain | None:
        """Log power read above the trials or the design margin, with no wear at all.

        With neither, it is known only of a new ship that ran heavier than ships are built.
        """
        off = self.term(terms.CURVE_TORQUE, np.ones((1, 1)))[0]
        new = self.timeline.starts_new and self.profile.propeller.kind == "fixed"
        unlikely = new and off.value > priors.HEAVIEST_AS_BUILT
        return off if self.curve.source != "own_data" or unlikely else None

    @property
    def seen_new(self) -> bool:
        """A clean, new hull that is off its trials has a measuring error, and not wear."""
        return self.curve.source == "trials" and self.timeline.starts_new

    @cached_property
    def residuals(self) -> Floats:
        return row_residuals(self.posterior, self.data)

    @cached_property
    def misfit(self) -> Misfit | None:
        return recent_misfit(self.posterior, self.data, self.residuals)

    def fitted(self, value: Floats, errors: Floats) -> Uncertain:
        """The fit's errors come first. After them is one for each doubt about a cause."""
        doubts = np.zeros((*value.shape, _STEPS + len(self.timeline.steps)))
        return Uncertain(value, np.concatenate([priors.INTERVAL_WIDENING * errors, doubts], -1))

    def _doubt(self, number: int, reach: Floats, value: Floats | float = 0) -> Uncertain:
        """A quantity whose interval reaches this far, by an error that nothing else shares."""
        size = self.posterior.model.size
        doubt = self.fitted(value + 0 * reach, np.zeros((*reach.shape, size)))
        doubt.errors[..., size + number] = priors.RIVAL_REACH * reach / Z_95
        return doubt


def _shares_and_reach(step: Step) -> tuple[Floats, Floats]:
    """For each of `_COUNTED_AS`: its share of a step, and how far its interval must reach.

    A share is the cause's chance, and the interval reaches both all of the step and none. An error
    of reading has no share, but the readings since may be the right ones.
    """
    shares = np.array([[step.chance(*causes)] for causes in _COUNTED_AS], float)
    misread, shares[_MISREAD] = shares[_MISREAD, 0] * bool(step.chances), 0
    rival = min(shares.sum(), 1 - shares.sum())
    farther = (1 - rival) * min(rival / priors.RIVAL_CHANCE, 1)
    reach = (1 - misread) * farther * shares / (shares.sum() or 1)
    reach[_MISREAD] = misread
    return shares, reach
