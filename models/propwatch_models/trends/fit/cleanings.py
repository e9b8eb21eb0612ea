"""The search for cleanings that no one logged.

Every break between voyages is scored for a drop in fouling. The model is refitted with a
cleaning at the best, and the two fits are compared by their marginal likelihood, so a recovery
that the ship's ordinary scatter could have made counts for little.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from propwatch_models.trends.fit import priors
from propwatch_models.trends.fit.channels import SPEED, TORQUE
from propwatch_models.trends.fit.condition import HULL, share_remaining
from propwatch_models.trends.fit.model import Model
from propwatch_models.trends.fit.solver import Posterior, solve
from propwatch_models.trends.fit.timeline import Timeline
from propwatch_models.units import YEAR_DAYS, Floats


@dataclass(frozen=True)
class PossibleCleaning:
    """A recovery with no job on record, and the fit that allows for it."""

    fitted_day: float
    """The likeliest break between voyages."""
    day: float
    """The date to report, which weighs the breaks nearby too."""
    probability: float
    posterior: Posterior

    @property
    def is_cleaning(self) -> bool:
        return self.probability >= priors.CLEANING_PROBABILITY


def find_cleanings(
    posterior: Posterior, row_days: Floats, model_for: Callable[[Timeline], Model]
) -> tuple[Posterior, list[PossibleCleaning]]:
    """The fit with the cleanings in it, and every recovery that is likely enough to report."""
    starts = posterior.model.voyages.starts[1:]
    days = (row_days[starts - 1] + row_days[starts]) / 2
    untried = starts <= len(row_days) - priors.LEAST_ROWS_AFTER
    possible: list[PossibleCleaning] = []
    rejected = 0
    while untried.any() and rejected < priors.MOST_REJECTED and len(possible) < priors.MOST_FOUND:
        timeline = posterior.model.timeline
        odds, chances = (untried * each for each in cleaning_odds(posterior, days))
        best = int(np.argmax(odds))
        near = np.abs(days - days[best]) <= priors.SAME_EVENT_DAYS
        if odds[near].sum() < priors.SCREENING_LEAST_ODDS:
            break
        with_it = replace(timeline, unlogged=np.r_[timeline.unlogged, days[best]])
        refit = solve(model_for(with_it), posterior)
        # The refit gives the evidence for the best day; the scores, how the days nearby compare.
        chance = chances[near].sum()
        evidence = refit.log_evidence - posterior.log_evidence
        evidence += np.log(odds[near].sum() / chance) - np.log(odds[best] / chances[best])
        evidence /= max(evidence_divisor(posterior), evidence_divisor(refit))
        probability = float(1 + np.tanh((np.log(chance) + evidence) / 2)) / 2
        # The date is sharper once the walks no longer have to follow the cleaning.
        odds, _ = cleaning_odds(refit.for_model(posterior.model), days)
        day = _likeliest_day(days[near], odds[near])
        found = PossibleCleaning(float(days[best]), day, probability, refit)
        if probability >= priors.REPORTED_PROBABILITY:
            possible.append(found)
        if found.is_cleaning:
            posterior = refit
        else:
            rejected += 1
        untried[near] = False
    return posterior, possible


def cleaning_odds(posterior: Posterior, days: Floats) -> tuple[Floats, Floats]:
    """For a cleaning at each break between voyages: the odds on it, and its prior chance."""
    scores = np.clip(_log_bayes_factors(posterior, days), -priors.MOST_SCORE, priors.MOST_SCORE)
    chances = _prior_chances(posterior.model.timeline, days, posterior.model.voyages.day)
    return chances * np.exp(scores), chances


def evidence_divisor(posterior: Posterior) -> float:
    """Evidence is discounted with no speed, or with voyage errors too large to be independent."""
    least = 1 if (posterior.model.voyages.seen @ SPEED).any() else priors.NO_SPEED_DISCOUNT
    return max(posterior.sea_state_sd / priors.ORDINARY_SEA_STATE_SD, least)


def _likeliest_day(days: Floats, odds: Floats) -> float:
    """The date most likely to be within a month of the truth."""
    dates = np.arange(days[0], days[-1] + 1)
    off = (dates[:, None] - days) / priors.DATING_DAYS
    factor, exponent = priors.DATING_KERNEL
    return float(dates[np.argmax(1 / (1 + factor * off**2 + off**exponent) @ odds)])


def _prior_chances(timeline: Timeline, days: Floats, middles: Floats) -> Floats:
    """The prior chance of a cleaning at each break.

    A break stands for the time between the middles of the voyages on either side. Owners seldom
    clean a hull that was lately cleaned, or is about to be.
    """
    jobs = np.r_[-np.inf, np.sort(np.r_[timeline.logged_dockings, timeline.all_cleanings]), np.inf]
    following = np.searchsorted(jobs, days)
    since, until = days - jobs[following - 1], jobs[following] - days
    due = np.minimum(since / priors.DUE_AFTER_DAYS, 1) ** 2
    due *= np.minimum(until / priors.DUE_BEFORE_DAYS, 1)
    no_job = np.diff(np.searchsorted(jobs, middles)) == 0
    clear = no_job & (np.minimum(since, until) > priors.SAME_JOB_DAYS)
    return np.asarray(priors.UNLOGGED_A_YEAR * np.diff(middles) / YEAR_DAYS * due * clear)


def _log_bayes_factors(posterior: Posterior, days: Floats) -> Floats:
    """For a cleaning on each day, with the rest of the model linear and its variances held."""
    model = posterior.model
    condition, parameters = model.condition, posterior.linearised_at[None, model.of_condition]
    torque, speed = condition.loadings(parameters)[:, HULL, 0, 0]
    fouling = condition.effects(parameters, days, condition.walk_columns(days))[1, HULL, 0]
    law = condition.growth.law(parameters)
    since = model.voyages.day[:, None] - days
    fouling = np.maximum(fouling, priors.SCREENING_LEAST_FOULING)
    gain = fouling * np.exp(-np.abs(since) / law.regrowth_days)
    gain *= (since > 0) * share_remaining(condition.growth.timeline, days, model.voyages.day)
    channels = torque * TORQUE + speed * SPEED
    columns = -gain[:, None, :, None] * channels[:, None, None]
    gradient, precision = map(np.ravel, posterior.score(columns))
    mean, sd = priors.SCREENING_SHARE
    combined = np.maximum(precision, 0) + sd**-2
    share = np.maximum(gradient + mean / sd**2, 0) / combined
    fitted = share**2 * combined - (mean / sd) ** 2
    return np.asarray((fitted - np.log(combined * sd**2)) / 2)
