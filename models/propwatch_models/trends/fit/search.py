"""The search for steps that no one logged.

Every break between voyages is scored for every cause. The model is refitted with the likeliest
step, which is kept if the marginal likelihood then makes it probable; and the search goes on.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from propwatch_models.trends.fit import priors
from propwatch_models.trends.fit.channels import Channel, Deviations
from propwatch_models.trends.fit.cleanings import cleaning_odds, evidence_divisor
from propwatch_models.trends.fit.model import Model
from propwatch_models.trends.fit.solver import Posterior, solve
from propwatch_models.trends.fit.steps import marks, share_left, term_name
from propwatch_models.trends.fit.timeline import Step, StepCause, Timeline
from propwatch_models.trends.fit.trade import trade_changes
from propwatch_models.trends.fit.voyages import Voyages
from propwatch_models.units import YEAR_DAYS, Floats, Mask

_ONE_WAY = (StepCause.FOULING, StepCause.TRADE, StepCause.DAMAGE, StepCause.POLISH)
"""The first two, for the better, would be a cleaning."""


def find_steps(
    posterior: Posterior, data: Deviations, model_for: Callable[[Timeline], Model]
) -> Posterior:
    """The fit with every probable step in its timeline."""

    def with_step(step: Step) -> Model:
        timeline = posterior.model.timeline
        return model_for(replace(timeline, steps=(*timeline.steps, step)))

    breaks = _Breaks(posterior.model.timeline, data, posterior.model.voyages)
    untried, rejected = breaks.testable, 0
    for _ in range(priors.MOST_STEPS if untried.any() else 0):
        best = breaks.likeliest(posterior, untried)
        if best.odds < priors.STEP_SCREENING_ODDS or rejected == priors.MOST_REJECTED:
            break
        untried = untried & ~best.near
        if cleaning_odds(posterior, breaks.day)[0][best.near].sum() > best.odds:
            continue
        refit = solve(with_step(best.step), posterior)
        # The refit gives the evidence for the best step; the scores, how the others compare.
        evidence = (refit.log_evidence - posterior.log_evidence) / evidence_divisor(refit)
        probable = evidence + np.log(best.odds) - best.score >= np.log(priors.STEP_ODDS)
        if not probable or _is_slight_retrofit(refit):
            rejected += 1
            continue
        # Without the step, the walks had loosened to follow it, and that blurs its cause.
        step = breaks.likeliest(refit.for_model(posterior.model), best.near).step
        moved = (step.day, step.cause) != (best.step.day, best.step.cause)
        posterior = solve(with_step(step), refit) if moved else refit.for_model(with_step(step))
    return posterior


def _is_slight_retrofit(refit: Posterior) -> bool:
    """Of the step that was added last."""
    model, steps = refit.model, refit.model.timeline.steps
    ways = marks(steps[-1].cause, model.voyages.torque_per_speed)
    sizes = [refit.mean[model.where[term_name(len(steps) - 1, way)]][0] for way in range(len(ways))]
    return steps[-1].cause is StepCause.RETROFIT and abs(sizes @ ways).max() < priors.LEAST_RETROFIT


@dataclass(frozen=True)
class _Candidate:
    step: Step
    score: float
    """The log Bayes factor of that step."""
    near: Mask
    """The breaks that could be the same event."""
    odds: float
    """On a step of any cause at any of them."""


@dataclass(frozen=True)
class _Breaks:
    """The breaks between a ship's voyages, where a step may lie."""

    timeline: Timeline
    data: Deviations
    voyages: Voyages

    @cached_property
    def gap_days(self) -> Floats:
        return np.asarray(np.diff(self.data.day)[self.voyages.starts[1:] - 1])

    @cached_property
    def day(self) -> Floats:
        """The middle of each, or the date of a docking within it."""
        after = self.data.day[self.voyages.starts[1:]]
        docked = self.timeline.dockings[self.timeline.cycle(after)]
        return np.where(docked > after - self.gap_days, docked, after - self.gap_days / 2)

    @property
    def testable(self) -> Mask:
        """Those with enough rows after them, and no logged change near."""
        logged = np.r_[self.timeline.modifications, [step.day for step in self.timeline.steps]]
        near = np.abs(self.day - logged[:, None]) <= self.gap_days + priors.SAME_JOB_DAYS
        rows_after = len(self.data.day) - self.voyages.starts[1:]
        return np.asarray(~near.any(axis=0) & (rows_after >= priors.LEAST_ROWS_AFTER_STEP))

    @cached_property
    def chances(self) -> Mapping[StepCause, Floats]:
        """For each cause that this ship's data could show, the prior chance at each break."""
        timeline, data = self.timeline, self.data
        years = np.diff(self.voyages.day) / YEAR_DAYS
        chances = {StepCause(cause): rate * years for cause, rate in priors.STEPS_A_YEAR.items()}
        idle_days, most = priors.FOULING_WHEN_IDLE
        when_idle = np.minimum((self.gap_days / idle_days) ** 2, most)
        chances[StepCause.FOULING] += when_idle
        changed = np.any(list(trade_changes(data, self.voyages.starts).values()), axis=0)
        chances[StepCause.TRADE] += priors.NEW_TRADE_WHEN_IDLE * when_idle
        chances[StepCause.TRADE] += priors.STEP_WITH_NEW_TRADE * changed
        chances[StepCause.TRADE] *= self.day > data.day[-1] - priors.OLDEST_TRADE_DAYS
        for cause, chance in priors.STEPS_A_DOCKING.items():
            chances[StepCause(cause)][np.isin(self.day, timeline.dockings)] = chance
        # An inspection tells of the time since the work before it.
        for cause, seen, factor in (
            (StepCause.FOULING, timeline.found_clean, 0),
            (StepCause.DAMAGE, timeline.found_clean, 0),
            (StepCause.FOULING, timeline.found_fouled, priors.SEEN_BY_DIVER),
            (StepCause.DAMAGE, timeline.found_damaged, priors.SEEN_BY_DIVER),
        ):
            chances[cause][(share_left(timeline, cause, self.day, seen) == 1).any(axis=0)] *= factor
        shows = {
            StepCause.METER: data.has(Channel.METER),
            StepCause.METER_DRIFT: data.has(Channel.METER),
            StepCause.FUEL: data.has(Channel.FUEL),
            StepCause.LOG: data.has(Channel.LOG),
            StepCause.CURRENT: data.speed_channel is Channel.GROUND,
        }
        return {cause: chance for cause, chance in chances.items() if shows.get(cause, True)}

    def likeliest(self, posterior: Posterior, among: Mask) -> _Candidate:
        causes = list(self.chances)
        scores = np.array([self._log_bayes_factors(posterior, cause) for cause in causes])
        scores -= max(scores[:, among].max(initial=0) - priors.MOST_SCORE, 0)
        odds = np.array(list(self.chances.values())) * np.exp(np.where(among, scores, -np.inf))
        cause, best = np.unravel_index(np.argmax(odds), odds.shape)
        near = among & (np.abs(self.day - self.day[best]) <= priors.SAME_EVENT_DAYS)
        by_cause = odds[:, near].sum(axis=1)
        shares = dict(zip(causes, (by_cause / (by_cause.sum() or 1)).tolist(), strict=True))
        if self.chances[StepCause.FOULING][best]:
            shares[StepCause.FOULING] += priors.TRADE_MAY_BE_FOULING * shares[StepCause.TRADE]
            shares[StepCause.TRADE] *= 1 - priors.TRADE_MAY_BE_FOULING
        step = Step(float(self.day[best]), causes[cause], shares)
        return _Candidate(step, scores[cause, best], near, by_cause.sum())

    def _log_bayes_factors(self, posterior: Posterior, cause: StepCause) -> Floats:
        """For a step at each break, with the rest of the model linear and its variances held."""
        ways = marks(cause, self.voyages.torque_per_speed)
        left = share_left(self.timeline, cause, self.day, self.voyages.day)
        if cause is StepCause.FOULING:
            left *= np.clip(self.gap_days / priors.FOULING_STEP_DAYS, *priors.FOULING_STEP_LIMITS)
        gradient, precision = posterior.score(left[:, None, :, None] * ways.T[:, None])
        combined = precision + np.eye(len(ways))
        size = np.linalg.solve(combined, gradient[..., None])[..., 0]
        score = ((size * gradient).sum(axis=1) - np.linalg.slogdet(combined)[1]) / 2
        if cause in _ONE_WAY:
            score = np.where(size[:, 0] > 0, score + np.log(2), -np.inf)
        return np.asarray(score)
