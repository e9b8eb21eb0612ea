"""What the fit leaves unexplained in each row, and in the latest rows together."""

from dataclasses import dataclass

import numpy as np

from propwatch_models.estimate import MEDIANS_SD_PER_MEDIAN_ERROR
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
    value: Floats
    """Log power read above the fit, then log speed below it; zero where chance explains it."""


def recent_misfit(posterior: Posterior, data: Deviations, residual: Floats) -> Misfit | None:
    """For the longest run of latest rows whose median is clearly off the fit, if any is.

    No run reaches back past a job or a step, and the shortest counts only if it is worse than the
    fit. None if there are too few rows for any.
    """
    breaks = posterior.model.timeline.breaks
    since = np.flatnonzero(data.day >= breaks[breaks <= data.day[-1]].max(initial=-np.inf))
    channels = data.power_channel, data.speed_channel
    misfit = None
    for count, sds in priors.PLAIN_RUNS:
        if len(since) < count:
            continue
        rows, value = since[-count:], np.zeros(2)
        for index, channel in enumerate(channels):
            read = residual[rows[data.given[rows, channel]], channel]
            if 2 * len(read) > count:
                usual = np.median(np.abs(residual[data.given[:, channel], channel]))
                daily_sd = MEDIANS_SD_PER_MEDIAN_ERROR * usual / np.sqrt(len(read))
                chance = sds * np.hypot(daily_sd, posterior.voyage_sd[channel])
                middle = np.median(read)
                size = abs(middle) if count >= priors.LEAST_ROWS_AROUND else middle
                value[index] = middle * (size > max(chance, priors.LEAST_MISFIT[index]))
        misfit = Misfit(float(data.day[rows[0]]), value)
        if value.any():
            break
    return misfit
