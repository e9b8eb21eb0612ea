"""The posterior of the whole model, given the voyages.

Gauss-Newton steps on the parameters alternate with fixed-point steps on the variances, which
maximise the marginal likelihood. The result is the normal approximation at the optimum.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from propwatch_models.trends.fit import priors
from propwatch_models.trends.fit.channels import Channel
from propwatch_models.trends.fit.model import Model
from propwatch_models.trends.fit.voyages import weather_channels
from propwatch_models.units import Floats

_IDENTITY = np.eye(len(Channel))
_ALL = slice(None)


@dataclass(frozen=True)
class Variances:
    """Learned factors on the prior variances."""

    groups: Floats
    voyage_errors: Floats
    """For each channel alone, then for the sea state."""
    odd_voyages: Floats
    """For each voyage: over one where it fits badly, which gives the errors Student-t tails."""


class Posterior:
    """The model linearised at one set of parameters and solved exactly, for given variances."""

    def __init__(self, model: Model, linearised_at: Floats, variances: Variances) -> None:
        self.model, self.linearised_at, self.variances = model, linearised_at, variances
        voyages = model.voyages
        sea_state = priors.SEA_STATE_SD * weather_channels(voyages.torque_per_speed)
        self._directions = np.c_[np.diag(priors.VOYAGE_SD), sea_state]
        per_voyage = (self._directions * variances.voyage_errors) @ self._directions.T
        covariance = (voyages.covariance + per_voyage) * variances.odd_voyages[:, None, None]
        root = np.linalg.cholesky(covariance)
        self._whiten = np.linalg.inv(root)
        residual, slopes = model.linearised(linearised_at)
        self._slopes = (self._whiten @ slopes).reshape(-1, model.size)
        misfit = (self._whiten @ residual[..., None]).ravel()
        self._prior = np.repeat(variances.groups, model.counts)
        precision = self._slopes.T @ self._slopes + np.diag(1 / self._prior)
        lower = np.asarray(np.linalg.cholesky(precision), float)
        self._covariance_root = _invert_lower(lower).T
        gradient = self._slopes.T @ misfit - linearised_at / self._prior
        step = self._covariance_root @ (self._covariance_root.T @ gradient)
        self.mean: Floats = linearised_at + step
        self._misfit = misfit - self._slopes @ step
        self.log_evidence = -0.5 * float(
            self._misfit @ self._misfit
            + self.mean @ (self.mean / self._prior)
            + 2 * np.log(np.diag(lower)).sum()
            + np.log(self._prior).sum()
            + 2 * (np.log(np.einsum("vcc->vc", root)) * voyages.seen).sum()
            + _variance_penalty(variances.groups, model.prior_dof)
            + _variance_penalty(variances.voyage_errors, priors.VOYAGE_PRIOR_DOF)
            + _variance_penalty(variances.odd_voyages, priors.ODD_VOYAGE_DOF)
        )

    def errors(self, slopes: Floats, of: slice = _ALL) -> Floats:
        """Derivatives by the parameters, as loadings on independent standard normal errors."""
        return slopes @ self._covariance_root[of]

    def draw(self, normal: Floats) -> Floats:
        """Sets of parameters, from sets of standard normal numbers."""
        return self.mean + normal @ self._covariance_root.T

    def learned_sd(self, name: str) -> float:
        index = list(self.model.where).index(name)
        return self.model.groups[index].prior.sd * float(np.sqrt(self.variances.groups[index]))

    @property
    def sea_state_sd(self) -> float:
        """The scatter of the voyages' speed loss that no reported weather explains."""
        return float(priors.SEA_STATE_SD * np.sqrt(self.variances.voyage_errors[-1]))

    @property
    def voyage_sd(self) -> Floats:
        """For each channel, the scatter of the errors that last a voyage."""
        return np.asarray(np.sqrt(self._directions**2 @ self.variances.voyage_errors))

    def score(self, columns: Floats) -> tuple[Floats, Floats]:
        """For each set of extra regressors alone: estimates times precision, and that precision.

        `columns` is voyages by channels by sets by regressors.
        """
        sets = columns.shape[2:]
        white = (self._whiten @ columns.reshape(*columns.shape[:2], -1)).reshape(-1, np.prod(sets))
        seen, absorbed = (
            part.reshape(-1, *sets).swapaxes(0, 1)
            for part in (white, self._fitted_errors.T @ white)
        )
        precision = seen.swapaxes(1, 2) @ seen - absorbed.swapaxes(1, 2) @ absorbed
        return self._misfit @ seen, precision

    def for_model(self, model: Model) -> "Posterior":
        """Another model of the same voyages, with the parameters and variances that both have."""
        linearised_at = np.zeros(model.size)
        for name in model.where.keys() & self.model.where.keys():
            old = self.linearised_at[self.model.where[name]]
            new = linearised_at[model.where[name]]
            new[: len(old)] = old[: len(new)]
        factors = dict(zip(self.model.where, self.variances.groups, strict=True))
        groups = np.array([factors.get(name, 1) for name in model.where], float)
        return Posterior(model, linearised_at, replace(self.variances, groups=groups))

    def improved(self) -> "Posterior":
        """One step on the parameters, with a line search, and one on the variances."""
        trials = self.linearised_at + np.outer(priors.STEP_LENGTHS, self.mean - self.linearised_at)
        misfits = self._whiten @ self.model.residuals(trials)[..., None]
        costs = (misfits**2).sum(axis=(1, 2, 3)) + (trials**2 / self._prior).sum(axis=1)
        return Posterior(self.model, trials[np.argmin(costs)], self._updated_variances())

    @cached_property
    def _fitted_errors(self) -> Floats:
        return self.errors(self._slopes)

    def _updated_variances(self) -> Variances:
        """Each variance becomes the sum of its squared effects over their effective number."""
        old, model = self.variances, self.model
        group = np.repeat(np.arange(len(model.counts)), model.counts)
        determined = 1 - (self._covariance_root**2).sum(axis=1) / self._prior
        squares, count = (
            np.bincount(group, x, len(model.counts)) for x in (self.mean**2, determined)
        )
        groups = (squares + model.prior_dof) / (count + model.prior_dof)

        misfit = self._misfit.reshape(-1, len(Channel))
        fitted = self._fitted_errors.reshape(*misfit.shape, -1)
        unfitted = _IDENTITY - fitted @ fitted.swapaxes(1, 2)
        white = self._whiten @ self._directions * np.sqrt(old.odd_voyages)[:, None, None]
        squares = old.voyage_errors**2 * (np.einsum("vcd,vc->vd", white, misfit) ** 2).sum(axis=0)
        count = old.voyage_errors * (white * (unfitted @ white)).sum(axis=(0, 1))
        voyage_errors = (squares + priors.VOYAGE_PRIOR_DOF) / (count + priors.VOYAGE_PRIOR_DOF)

        squares = old.odd_voyages * (misfit**2).sum(axis=1)
        count = (np.einsum("vcc->vc", unfitted) * model.voyages.seen).sum(axis=1)
        odd = (squares + priors.ODD_VOYAGE_DOF) / (count + priors.ODD_VOYAGE_DOF)
        return Variances(groups, voyage_errors, np.maximum(odd, 1))


def solve(model: Model, start: Posterior | None = None) -> Posterior:
    """Fit from the priors, or from the fit of a model much like this one."""
    if start is None:
        # Loose at first, so that a ship far from its trials is not forced into the growth law.
        groups = np.where(model.prior_dof <= 1, priors.LOOSE_START, 1.0)
        variances = Variances(groups, np.ones(len(Channel) + 1), np.ones(len(model.voyages.day)))
        posterior = Posterior(model, np.zeros(model.size), variances)
    else:
        posterior = start.for_model(model)
    for rounds in range(priors.MOST_ROUNDS):
        previous, posterior = posterior, posterior.improved()
        if rounds > 0 and abs(posterior.log_evidence - previous.log_evidence) < priors.CONVERGED:
            break
    return posterior


def _variance_penalty(factors: Floats, prior_dof: Floats | float) -> float:
    """Minus twice the log prior of the log variance factors, a scaled inverse chi-squared."""
    return float(np.sum(prior_dof * (np.log(factors) + 1 / factors - 1)))


def _invert_lower(lower: Floats) -> Floats:
    """By halves. Numpy has no triangular inverse, and scipy's takes longer to import than a fit."""
    half = len(lower) // 2
    if half < 24:
        return np.asarray(np.linalg.inv(lower), float)
    inverse = np.zeros_like(lower)
    inverse[:half, :half] = top = _invert_lower(lower[:half, :half])
    inverse[half:, half:] = bottom = _invert_lower(lower[half:, half:])
    inverse[half:, :half] = -bottom @ lower[half:, :half] @ top
    return inverse
