"""The posterior of the whole model, given the voyages.

Gauss-Newton steps on the parameters alternate with fixed-point steps on the variances, which
maximise the marginal likelihood. The result is the normal approximation at the optimum.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from propwatch_models.trends.fit.channels import SPEED, TORQUE
from propwatch_models.trends.fit.model import Model
from propwatch_models.units import Floats

# Errors that last a voyage: in each channel alone, then in the sea state, which moves them all.
_VOYAGE_SD = np.array([0.01, 0.018, 0.0035, 0.008, 0.002])
_VOYAGE_FIRMNESS = 3.0
_ODD_VOYAGE_FIRMNESS = 6.0
"""The degrees of freedom of a voyage's error, which lets one odd voyage be discounted."""
_STEP_LENGTHS = np.array([1, 0.6, 0.3, 0.1, 0.02])
_MOST_ROUNDS = 30
_SETTLED = 0.06
_ALL = slice(None)


@dataclass(frozen=True)
class Variances:
    """Learned factors on the prior variances."""

    groups: Floats
    voyage_errors: Floats
    odd_voyages: Floats


class Posterior:
    """The model linearised at `anchor` and solved exactly, for given variances."""

    def __init__(self, model: Model, anchor: Floats, variances: Variances) -> None:
        self.model, self.anchor, self.variances = model, anchor, variances
        voyages = model.voyages
        self._directions = _VOYAGE_SD * np.c_[np.eye(4), voyages.torque_per_speed * TORQUE + SPEED]
        lasting = (self._directions * variances.voyage_errors) @ self._directions.T
        root = np.linalg.cholesky(
            (voyages.covariance + lasting) * variances.odd_voyages[:, None, None]
        )
        self._whiten = np.linalg.inv(root)
        residual, slopes = model.linearised(anchor)
        self._slopes = (self._whiten @ slopes).reshape(-1, model.size)
        misfit = (self._whiten @ residual[..., None]).ravel()
        self._prior = np.repeat(variances.groups, model.counts)
        precision = self._slopes.T @ self._slopes + np.diag(1 / self._prior)
        self._root, log_determinant = _inverse_root(precision)
        pull = self._slopes.T @ misfit - anchor / self._prior
        step = self._root @ (self._root.T @ pull)
        self.mean: Floats = anchor + step
        self._misfit = misfit - self._slopes @ step
        self.log_evidence = -0.5 * float(
            self._misfit @ self._misfit
            + self.mean @ (self.mean / self._prior)
            + log_determinant
            + np.log(self._prior).sum()
            + 2 * (np.log(np.einsum("vcc->vc", root)) * voyages.seen).sum()
            + _surprise(variances.groups, self._firmness)
            + _surprise(variances.voyage_errors, _VOYAGE_FIRMNESS)
            + _surprise(variances.odd_voyages, _ODD_VOYAGE_FIRMNESS)
        )

    def errors(self, slopes: Floats, of: slice = _ALL) -> Floats:
        """Derivatives by the parameters, as loadings on independent standard normal errors."""
        return slopes @ self._root[of]

    def draw(self, normal: Floats) -> Floats:
        """Sets of parameters, from sets of standard normal numbers."""
        return self.mean + normal @ self._root.T

    def learned_sd(self, name: str) -> float:
        index = list(self.model.where).index(name)
        return self.model.groups[index][0].sd * float(np.sqrt(self.variances.groups[index]))

    @property
    def sea_state_sd(self) -> float:
        """The resistance that comes and goes by the voyage with no weather to explain it."""
        return float(_VOYAGE_SD[-1] * np.sqrt(self.variances.voyage_errors[-1]))

    def score(self, columns: Floats) -> tuple[Floats, Floats]:
        """For each extra regressor alone: its estimate times its precision, and that precision."""
        white = (self._whiten @ columns).reshape(-1, columns.shape[2])
        absorbed = self._spread_slopes.T @ white
        return white.T @ self._misfit, (white**2).sum(axis=0) - (absorbed**2).sum(axis=0)

    def improved(self) -> "Posterior":
        """One step on the parameters, with a line search, and one on the variances."""
        trials = self.anchor + _STEP_LENGTHS[:, None] * (self.mean - self.anchor)
        misfits = self._whiten @ self.model.residuals(trials)[..., None]
        costs = (misfits**2).sum(axis=(1, 2, 3)) + (trials**2 / self._prior).sum(axis=1)
        return Posterior(self.model, trials[np.argmin(costs)], self._likelier_variances())

    @cached_property
    def _firmness(self) -> Floats:
        return np.array([min(spread.firmness, 1e9) for spread, _ in self.model.groups])

    @cached_property
    def _spread_slopes(self) -> Floats:
        return self.errors(self._slopes)

    def _likelier_variances(self) -> Variances:
        """Each variance becomes the sum of its squared effects over their effective number."""
        old, model = self.variances, self.model
        group = np.repeat(np.arange(len(model.counts)), model.counts)
        determined = 1 - (self._root**2).sum(axis=1) / self._prior
        squares, count = (
            np.bincount(group, x, len(model.counts)) for x in (self.mean**2, determined)
        )
        groups = (squares + self._firmness) / (count + self._firmness)

        misfit = self._misfit.reshape(-1, 4)
        spread = self._spread_slopes.reshape(len(misfit), 4, -1)
        unfitted = np.eye(4) - spread @ spread.swapaxes(1, 2)
        white = self._whiten @ self._directions * np.sqrt(old.odd_voyages)[:, None, None]
        squares = old.voyage_errors**2 * (np.einsum("vcd,vc->vd", white, misfit) ** 2).sum(axis=0)
        count = old.voyage_errors * (white * (unfitted @ white)).sum(axis=(0, 1))
        voyage_errors = (squares + _VOYAGE_FIRMNESS) / (count + _VOYAGE_FIRMNESS)

        squares = old.odd_voyages * (misfit**2).sum(axis=1)
        count = (np.einsum("vcc->vc", unfitted) * model.voyages.seen).sum(axis=1)
        odd = (squares + _ODD_VOYAGE_FIRMNESS) / (count + _ODD_VOYAGE_FIRMNESS)
        return Variances(groups, voyage_errors, np.maximum(odd, 1))


def solve(model: Model, start: Posterior | None = None) -> Posterior:
    """Fit from the priors, or from the fit of a model that lacks only the last parameters."""
    if start is None:
        # Loose at first, so that a ship far from its trials is not forced into the growth law.
        groups = np.array([9.0 if spread.firmness <= 1 else 1.0 for spread, _ in model.groups])
        variances = Variances(groups, np.ones(len(_VOYAGE_SD)), np.ones(len(model.voyages.day)))
        posterior = Posterior(model, np.zeros(model.size), variances)
    else:
        anchor = np.pad(start.anchor, (0, model.size - start.model.size))
        posterior = Posterior(model, anchor, start.variances)
    for rounds in range(_MOST_ROUNDS):
        previous, posterior = posterior, posterior.improved()
        if rounds > 0 and abs(posterior.log_evidence - previous.log_evidence) < _SETTLED:
            break
    return posterior


def _surprise(factors: Floats, firmness: Floats | float) -> float:
    """Minus twice the log prior of variance factors, which is least when they are one."""
    return float(np.sum(firmness * (np.log(factors) + 1 / factors - 1)))


def _inverse_root(precision: Floats) -> tuple[Floats, float]:
    """R such that R·Rᵀ is the inverse, and the log determinant."""
    lower = np.asarray(np.linalg.cholesky(precision), float)
    return _invert_lower(lower).T, 2 * float(np.log(np.diag(lower)).sum())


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
