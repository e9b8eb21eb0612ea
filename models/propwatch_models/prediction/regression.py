"""Bayesian linear regression with heavy tails, errors shared by a passage, and a random walk."""

from dataclasses import dataclass

import numpy as np

from propwatch_models.estimate import SD_PER_MEDIAN_ERROR
from propwatch_models.prediction import priors
from propwatch_models.units import Floats, Ints, Mask


@dataclass(frozen=True)
class Regression:
    """The posterior. Coefficients are in units of their prior standard deviations."""

    coefficients: Floats
    covariance: Floats
    day_sd: float
    passage_sd: float
    walk_factor: float
    """The random walk's learned variance, over its prior one."""


def regress(
    columns: Floats, values: Floats, scatter: Floats, passage: Ints, walk: Mask, unit: float
) -> Regression:
    """Fit values = columns @ coefficients + a passage's error + a day's error.

    Coefficients have standard normal priors; those marked `walk` share a learned variance. A day's
    error is Student-t, times its `scatter`. `passage` never falls, and `unit` scales the priors
    of both errors. Reweighting alternates with MacKay's (1992) updates of the variances.
    """
    _, first, of_row = np.unique(passage, return_index=True, return_inverse=True)
    day_prior, passage_prior = (priors.DAY_SD * unit) ** 2, (priors.PASSAGE_SD * unit) ** 2
    day_var, passage_var, walk_factor = day_prior, passage_prior, 1.0
    errors = (values - np.median(values)) / 3  # at first, only gross errors are discounted
    for _ in range(priors.ROUNDS):
        weight = (priors.TAIL_DOF + 1) / (priors.TAIL_DOF * day_var * scatter**2 + errors**2)
        prior_var = np.where(walk, walk_factor, 1)
        # The passages' errors are integrated out, which keeps the system small.
        weighted = columns * weight[:, None]
        sums = np.add.reduceat(weighted, first)
        left_var = 1 / (np.add.reduceat(weight, first) + 1 / passage_var)
        shared = sums * left_var[:, None]
        precision = weighted.T @ columns - shared.T @ sums + np.diag(1 / prior_var)
        covariance = np.asarray(np.linalg.inv(precision), float)
        coefficients = covariance @ (
            weighted.T @ values - shared.T @ np.add.reduceat(weight * values, first)
        )
        errors = values - columns @ coefficients
        of_passage = left_var * np.add.reduceat(weight * errors, first)
        errors -= of_passage[of_row]

        fitted = 1 - np.diag(covariance) / prior_var
        fitted_passages = 1 - (left_var + (shared @ covariance * shared).sum(axis=1)) / passage_var
        walk_factor = _learned(1, (coefficients[walk] ** 2).sum(), fitted[walk].sum())
        passage_var = _learned(passage_prior, (of_passage**2).sum(), fitted_passages.sum())
        median = np.partition(np.abs(errors / scatter), len(values) // 2)[len(values) // 2]
        free = len(values) - fitted.sum() - fitted_passages.sum()
        day_var = _learned(day_prior, len(values) * (SD_PER_MEDIAN_ERROR * median) ** 2, free)
    return Regression(coefficients, covariance, day_var**0.5, passage_var**0.5, walk_factor)


def _learned(prior_var: float, squares: float, count: float) -> float:
    return float((priors.PRIOR_DOF * prior_var + squares) / (priors.PRIOR_DOF + max(count, 0)))
