"""What the fit leaves unexplained in each row, and in the latest rows together."""

from dataclasses import dataclass

import numpy as np

from propwatch_models.trends.fit import priors
from propwatch_models.trends.fit.channels import Deviations
from propwatch_models.trends.fit.model import row_setting
from propwatch_models.trends.fit.solver import Posterior
from propwatch_models.units import Floats


def row_residuals(posterior: Posterior, data: Deviations) -> Floats:
    """Rows by channels; zero where a channel is not given."""
    model, voyages = posterior.model, posterior.model.voyages
    walks = model.condition.walk_columns(data.day)
    wear = model.wear(posterior.linearised_at[None], data.day, row_setting(data, voyages), walks)
    residual = voyages.row_value - wear[0]
    for term in model.linear.terms:
        size = term.mean + term.prior.sd * posterior.mean[model.where[term.name]]
        residual -= np.outer(term.columns @ size, term.channels)
    return np.asarray(residual * data.given)


@dataclass(frozen=True)
class Misfit:
    """How far the latest rows lie from the fit. None of them is discounted, however odd."""

    first_day: float
    rows: int
    value: Floats
    """Log power read above the fit, then log speed below it; zero where chance explains it."""


def recent_misfit(posterior: Posterior, data: Deviations, residual: Floats) -> Misfit | None:
    """The median over the latest rows since the last job or step. None if they are too few."""
    breaks = posterior.model.timeline.breaks
    since = breaks[breaks <= data.day[-1]].max(initial=-np.inf)
    rows = np.flatnonzero(data.day >= since)[-priors.PLAIN_ROWS :]
    if len(rows) < priors.LEAST_ROWS_AROUND:
        return None
    value = np.zeros(2)
    for index, channel in enumerate((data.power_channel, data.speed_channel)):
        read = residual[rows[data.given[rows, channel]], channel]
        if len(read) >= priors.LEAST_ROWS_AROUND:
            middle = np.median(read)
            daily_sd = (
                priors.MEDIAN_ERROR_PER_MAD * np.median(np.abs(read - middle)) / np.sqrt(len(read))
            )
            chance = priors.PLAIN_SDS * np.hypot(daily_sd, posterior.voyage_sd[channel])
            value[index] = middle * (abs(middle) > max(chance, priors.LEAST_MISFIT[index]))
    return Misfit(float(data.day[rows[0]]), len(rows), value)
