"""How well the growth law has described this ship's own past half-years."""

import numpy as np

from propwatch_models.estimate import SD_PER_MEDIAN_ERROR, Result
from propwatch_models.trends.fit import priors
from propwatch_models.trends.fit.estimates import FittedShip
from propwatch_models.trends.fit.results import CorrectedPoints
from propwatch_models.units import DAY_S, Floats


class ForecastRecord(Result):
    """The law's growth against the change in the corrected readings, two to six months on."""

    comparisons: int
    margin_error_pct: float
    """The typical error, as a standard deviation, in per cent of rpm."""
    power_error_pct: float
    """The same for added power, in per cent of power."""
    growth_weight: float
    """From 1, where the forecast follows the law, to 0, where it expects no change."""


def forecast_record(ship: FittedShip, points: CorrectedPoints) -> ForecastRecord | None:
    """None while there are too few comparisons. The law has the benefit of hindsight."""
    day = points.time_s[~points.outlier] / DAY_S
    lost = np.c_[-np.log1p(points.margin_pct / 100), np.log1p(points.added_power_pct / 100)]
    lost, grown = lost[~points.outlier], _growth(ship, day)
    jobs, (earlier_days, *later_days) = ship.timeline.logged_jobs, priors.RECORD_WINDOWS_DAYS
    growth, change = [], []
    for cut in ship.timeline.last_day - np.arange(*priors.RECORD_CUTS_DAYS):
        # The forecast is for a ship that is left alone, so no comparison spans a logged job.
        alone = np.searchsorted(jobs, day) == np.searchsorted(jobs, cut)
        before, *windows = (
            alone & (day > cut + first) & (day <= cut + last)
            for first, last in (earlier_days, *later_days)
        )
        for after in windows:
            if min(before.sum(), after.sum()) >= priors.LEAST_RECORD_ROWS:
                growth.append(grown[after].mean(axis=0) - grown[before].mean(axis=0))
                change.append(np.median(lost[after], axis=0) - np.median(lost[before], axis=0))
    if len(growth) < priors.LEAST_COMPARISONS:
        return None
    error, carried = (
        SD_PER_MEDIAN_ERROR * np.median(np.abs(miss), axis=0)
        for miss in (np.subtract(change, growth), np.array(change))
    )
    tolerance = np.mean(np.square(growth), axis=0) + np.square(priors.RECORD_NOISE)
    ratio = np.sqrt(np.mean(error**2 / tolerance))
    weight = float(np.interp(ratio, priors.RECORD_ERROR_RATIOS, (1, 0)))
    if weight < 1:  # a law that errs counts only as far as it has beaten "no change"
        weight = float(np.clip(1 - np.mean((error / np.maximum(carried, 1e-9)) ** 2), 0, weight))
    return ForecastRecord(
        comparisons=len(growth),
        margin_error_pct=100 * error[0],
        power_error_pct=100 * error[1],
        growth_weight=weight,
    )


def _growth(ship: FittedShip, day: Floats) -> Floats:
    """Log rpm and log power that the law has added by each day, with no job taken off."""
    condition, parameters = ship.posterior.model.condition, ship.posterior.mean[None]
    effects = condition.loadings(parameters) * condition.growth.causes(parameters, day)
    torque, speed = effects[:, :, 0].sum(axis=1)
    by_rpm, by_speed = ship.exponents
    lost = np.c_[torque / by_rpm, torque + by_speed * speed]
    return np.cumsum(np.maximum(np.diff(lost, axis=0, prepend=lost[:1]), 0), axis=0)
