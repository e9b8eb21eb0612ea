"""The search for cleanings that no one logged.

Every break between voyages is scored for a drop in fouling. The model is refitted with a
cleaning at the best, and the two fits are compared by their marginal likelihood, so a recovery
that the ship's ordinary scatter could have made counts for little.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from propwatch_models.trends.fit.channels import SPEED, TORQUE
from propwatch_models.trends.fit.condition import HULL, carried_over
from propwatch_models.trends.fit.model import Model
from propwatch_models.trends.fit.solver import Posterior, solve
from propwatch_models.trends.fit.timeline import Timeline
from propwatch_models.units import YEAR_DAYS, Floats

_SURE_ENOUGH = 0.67
"""The probability from which a recovery is called a cleaning, and used in the fit."""
_WORTH_A_MENTION = 0.33
_A_YEAR = 0.4
"""How often a hull that is due for it is cleaned with no entry. Assumed."""
_DUE_AFTER_DAYS = 400
_ORDINARY_SEA_STATE_SD = 0.004
"""Beyond this a ship's errors are seldom independent either, so its evidence is discounted."""
_SAME_EVENT_DAYS = 75
_NEAR_DAYS = 30
"""A recovery this near a logged job is that job, with its date a little out."""
_LEAST_ODDS = 0.04
_MOST_FAILURES = 2
_MOST_FOUND = 12
_LEAST_ROWS_AFTER = 12
_LEAST_FOULING = 0.008
_SHARE_MEAN, _SHARE_SD = 0.8, 0.5


@dataclass(frozen=True)
class PossibleCleaning:
    """A recovery with no job on record, and the fit that allows for it."""

    fitted_day: float
    """The likeliest break between voyages."""
    day: float
    """The middle of the likely dates."""
    probability: float
    posterior: Posterior

    @property
    def is_cleaning(self) -> bool:
        return self.probability >= _SURE_ENOUGH


def find_cleanings(
    posterior: Posterior, row_days: Floats, model_for: Callable[[Timeline], Model]
) -> tuple[Posterior, list[PossibleCleaning]]:
    """The fit with the cleanings in it, and every recovery that is worth a mention."""
    starts = posterior.model.voyages.starts[1:]
    days = (row_days[starts - 1] + row_days[starts]) / 2
    untried = starts <= len(row_days) - _LEAST_ROWS_AFTER
    findings: list[PossibleCleaning] = []
    failures = 0
    while untried.any() and failures < _MOST_FAILURES and len(findings) < _MOST_FOUND:
        timeline = posterior.model.condition.growth.timeline
        scores = np.clip(_log_bayes_factors(posterior, days), -600, 600)
        chances = untried * _chances(timeline, days, posterior.model.voyages.day)
        odds = chances * np.exp(scores)
        best = int(np.argmax(odds))
        near = np.abs(days - days[best]) <= _SAME_EVENT_DAYS
        if odds[near].sum() < _LEAST_ODDS:
            break
        with_it = replace(timeline, unlogged=np.r_[timeline.unlogged, days[best]])
        refit = solve(model_for(with_it), posterior)
        # The refit gives the evidence for the best day; the scores, how the days nearby compare.
        chance = chances[near].sum()
        evidence = refit.log_evidence - posterior.log_evidence
        evidence += np.log(odds[near].sum() / chance) - scores[best]
        evidence /= max(_discount(posterior), _discount(refit))
        probability = float(0.5 + 0.5 * np.tanh((np.log(chance) + evidence) / 2))
        found = PossibleCleaning(
            float(days[best]), _middle(days[near], odds[near]), probability, refit
        )
        if probability >= _WORTH_A_MENTION:
            findings.append(found)
        if found.is_cleaning:
            posterior = refit
        else:
            failures += 1
        untried[near] = False
    return posterior, findings


def _discount(posterior: Posterior) -> float:
    """What the log evidence is divided by. Without speed, a meter's step looks like a cleaning."""
    has_speed = (posterior.model.voyages.seen @ SPEED).any()
    return max(posterior.sea_state_sd / _ORDINARY_SEA_STATE_SD, 1 if has_speed else 2)


def _middle(days: Floats, odds: Floats) -> float:
    """The date most likely to be within a month of the truth."""
    dates = np.arange(days[0], days[-1] + 1)
    off = (dates[:, None] - days) / _NEAR_DAYS
    return float(dates[np.argmax(1 / (1 + off**2 / 4 + off**6) @ odds)])


def _chances(timeline: Timeline, days: Floats, middles: Floats) -> Floats:
    """The prior chance of a cleaning at each break.

    A break stands for the time between the middles of the voyages on either side. Owners seldom
    clean a hull that was lately cleaned, or is about to be.
    """
    jobs = np.r_[-np.inf, np.sort(np.r_[timeline.logged_dockings, timeline.all_cleanings]), np.inf]
    following = np.searchsorted(jobs, days)
    since, until = days - jobs[following - 1], jobs[following] - days
    due = np.minimum(since / _DUE_AFTER_DAYS, 1) ** 2 * np.minimum(2 * until / _DUE_AFTER_DAYS, 1)
    clear = (np.diff(np.searchsorted(jobs, middles)) == 0) & (np.minimum(since, until) > _NEAR_DAYS)
    return np.asarray(_A_YEAR * np.diff(middles) / YEAR_DAYS * due * clear)


def _log_bayes_factors(posterior: Posterior, days: Floats) -> Floats:
    """For a cleaning on each day, with the rest of the model linear and its variances held."""
    model = posterior.model
    condition, parameters = model.condition, posterior.anchor[None, model.of_condition]
    torque, speed = condition.loadings(parameters)[:, HULL, 0, 0]
    fouling = condition.effects(parameters, days, condition.free_columns(days))[1, HULL, 0]
    law = condition.growth.law(parameters[:, -condition.growth.size :])
    since = model.voyages.day[:, None] - days
    gain = np.maximum(fouling, _LEAST_FOULING) * np.exp(-np.abs(since) / law.regrowth_days)
    gain *= (since > 0) * carried_over(condition.growth.timeline, days, model.voyages.day)
    pull, precision = posterior.score(-gain[:, None] * (torque * TORQUE + speed * SPEED)[:, None])
    combined = np.maximum(precision, 0) + _SHARE_SD**-2
    share = np.maximum(pull + _SHARE_MEAN / _SHARE_SD**2, 0) / combined
    fitted = share**2 * combined - (_SHARE_MEAN / _SHARE_SD) ** 2
    return np.asarray((fitted - np.log(combined * _SHARE_SD**2)) / 2)
