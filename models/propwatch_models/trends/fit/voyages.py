"""From rows to voyages: learn the weather response and the noise, and drop gross errors.

A voyage's rows share errors of their own, so only the differences within it are used here. Its
mean goes on to the long-term fit. Unreported weather moves torque and speed together, and the
means allow for that: a speed loss without wind to explain it also discounts that day's torque.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from propwatch_models.trends.fit import priors
from propwatch_models.trends.fit.channels import SPEED, TORQUE, Channel, Deviations
from propwatch_models.trends.fit.weather import Weather, weather_effects
from propwatch_models.units import Floats, Ints

_ABSENT = 1e-3
"""The precision of a channel that a voyage does not have."""
_SD_PER_MAD = 1.48
"""A normal distribution's standard deviation over its median absolute deviation."""
_IDENTITY = np.eye(len(Channel))


@dataclass(frozen=True)
class Voyages:
    """Mean deviations in calm water. Arrays run over voyages, then channels."""

    starts: Ints
    """The first row of each."""
    day: Floats
    value: Floats
    covariance: Floats
    """Of `value`, from the daily noise alone."""
    seen: Floats
    """One where a voyage has a channel."""
    weather: Weather
    weather_mean: Floats
    weather_cholesky: Floats
    """The Cholesky factor of the covariance of `weather_mean`."""
    torque_per_speed: float
    torque_per_speed_sd: float
    """Of its logarithm."""
    row_value: Floats
    robust_weight: Floats
    """From one for a sound reading to zero for a gross error."""
    row_share: Floats
    """A row's share in its voyage's mean."""
    _row_precision: Floats

    @property
    def speed_range(self) -> float:
        """The range of the voyages' speed loss, in the channel that varies least."""
        seen, loss = self.seen > 0, self.value / weather_channels(self.torque_per_speed)
        return min(
            float(np.ptp(np.quantile(loss[seen[:, c], c], priors.RANGE_QUANTILES)))
            for c in Channel
            if seen[:, c].sum() >= seen.sum(axis=0).max() * priors.RANGE_CHANNEL_SHARE
        )

    def average(self, columns: Floats, channels: Floats) -> Floats:
        """Effects on some channels, weighted as the readings were: voyages, channels, effects."""
        weighted = (self._row_precision @ channels)[:, :, None] * columns[:, None, :]
        return np.asarray(self.covariance @ np.add.reduceat(weighted, self.starts))


def weather_channels(torque_per_speed: float) -> Floats:
    """What a unit of speed lost to weather adds to each channel."""
    return np.asarray(torque_per_speed * TORQUE + SPEED)


def split_voyages(data: Deviations, jobs: Floats) -> Ints:
    """First rows. A voyage ends at a stop or a change of draught, and always at a job."""
    gap_days = np.diff(data.day, prepend=-np.inf)
    job_between = np.diff(np.searchsorted(jobs, data.day, side="right"), prepend=-1) > 0
    forced = job_between | (gap_days > priors.LONG_STOP_DAYS)
    reloaded = np.abs(np.diff(data.log_draught, prepend=0)) > priors.DRAUGHT_CHANGE
    starts = [0]
    for row in np.flatnonzero(forced | reloaded | (gap_days > priors.STOP_DAYS))[1:]:
        if forced[row] or data.day[row] - data.day[starts[-1]] >= priors.SHORTEST_VOYAGE_DAYS:
            starts.append(int(row))
    pieces = []
    for first, end in zip(starts, [*starts[1:], len(data.day)], strict=True):
        count = 1 + int((data.day[end - 1] - data.day[first]) / priors.LONGEST_VOYAGE_DAYS)
        pieces.append(np.linspace(first, end, count, endpoint=False))
    return np.unique(np.concatenate(pieces).astype(np.int64))


def fit_voyages(data: Deviations, starts: Ints, typical_ratio: float) -> Voyages:
    """Robust generalised least squares within voyages, alternating with the noise levels."""
    weather = weather_effects(data)
    effects = len(weather.mean)
    voyage = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(data.day)))
    # These slopes are thrown away and refitted between voyages: here, errors in rpm bias them.
    setting = np.c_[data.log_rpm, data.log_rpm**2, data.log_draught, data.log_pitch]
    local = np.concatenate([kind[:, None] * setting[:, None] for kind in (TORQUE, SPEED)], axis=2)
    mean = np.r_[weather.mean, typical_ratio, np.zeros(local.shape[2])]
    # With no speed, the ratio cannot be told from the size of the weather's effect.
    ratio_sd = priors.TORQUE_PER_SPEED_SD * typical_ratio if data.has_speed else 1e-4
    sd = np.r_[weather.sd, ratio_sd, np.tile(priors.WITHIN_VOYAGE_SD, 2)]

    fitted, ratio, limit = mean, typical_ratio, priors.TORQUE_PER_SPEED_LIMIT
    loss = weather.columns @ weather.mean
    calm = data.value - np.outer(loss, weather_channels(ratio))
    residual = _less_medians(calm, data, starts, voyage)
    noise = _Noise(data, residual, np.bincount(voyage)[voyage])
    for _ in range(priors.WEATHER_ROUNDS):
        direction = weather_channels(ratio)
        noise.learn(residual, loss, direction)
        precision = noise.precision(loss, direction)
        by_ratio = np.outer(loss, TORQUE)
        by_weather = direction[:, None] * weather.columns[:, None]
        table = np.dstack([by_weather, by_ratio, local, data.value + ratio * by_ratio])
        weighted = precision @ table
        covariance = np.linalg.inv(np.add.reduceat(precision, starts) + _ABSENT * _IDENTITY)
        table -= (covariance @ np.add.reduceat(weighted, starts))[voyage]
        sums = weighted.reshape(-1, len(mean) + 1).T @ table.reshape(-1, len(mean) + 1)
        errors = np.linalg.inv(sums[:-1, :-1] + np.diag(sd**-2))
        fitted = errors @ (sums[:-1, -1] + mean / sd**2)
        residual = (table[..., -1] - table[..., :-1] @ fitted) * data.given
        loss = weather.columns @ fitted[:effects]
        ratio = float(np.clip(fitted[effects], typical_ratio / limit, typical_ratio * limit))

    weather_mean = fitted[:effects].copy()
    weather_cholesky = np.linalg.cholesky(errors[:effects, :effects])
    if np.isnan(data.rows.wind_speed_kn).all():
        # Weather costs about as much on average as it varies, so steady readings mean calm water.
        usual, fixed = priors.UNKNOWN_WIND.mean, priors.UNKNOWN_WIND_FIXED_SD
        weather_mean[-1] = min(noise.missed_sd(), priors.MOST_UNKNOWN_WIND * usual)
        weather_cholesky[-1] *= fixed + (1 - fixed) * weather_mean[-1] / usual
    row_value = data.value - np.outer(weather.columns @ weather_mean, weather_channels(ratio))
    weight = np.einsum("rcc->r", precision) + _ABSENT
    row_share = weight / np.add.reduceat(weight, starts)[voyage]
    learned_sd = float(np.sqrt(errors[effects, effects]) / ratio)
    return Voyages(
        starts=starts,
        day=np.add.reduceat(row_share * data.day, starts),
        value=(covariance @ np.add.reduceat(precision @ row_value[..., None], starts))[..., 0],
        covariance=np.asarray(covariance, float),
        seen=(np.add.reduceat(noise.weight, starts) > priors.LEAST_VOYAGE_WEIGHT).astype(float),
        weather=weather,
        weather_mean=weather_mean,
        weather_cholesky=weather_cholesky,
        torque_per_speed=ratio,
        torque_per_speed_sd=learned_sd if data.has_speed else priors.TORQUE_PER_SPEED_SD,
        row_value=row_value,
        robust_weight=noise.weight,
        row_share=row_share,
        _row_precision=precision,
    )


class _Noise:
    """Each channel's daily scatter and the weather that reports miss, for noon and telemetry."""

    def __init__(self, data: Deviations, residual: Floats, voyage_rows: Ints) -> None:
        self._given = data.given
        self._source = data.rows.from_telemetry.astype(np.int64)
        self._no_wind = np.isnan(data.rows.wind_speed_kn)
        self._dof = (1 - 1 / voyage_rows)[:, None]
        hours = np.clip(np.nan_to_num(data.rows.hours, nan=24), 1, 24)
        # Short periods and low loads are noisier: the same absolute error is a larger share.
        by_hours = 1 + priors.AVERAGING_SHARE * (24 / hours - 1)
        self._inflation = (by_hours * np.maximum(priors.NOISY_LOAD / data.load, 1) ** 2)[:, None]
        self._own = np.tile(np.square(priors.DAILY_SD), (2, 1))
        self._missed = np.tile(np.square(priors.MISSED_WEATHER_SD), (2, 1))
        for source in range(2):
            for channel in Channel:
                rows = data.given[:, channel] & (self._source == source) & (voyage_rows > 2)
                if rows.sum() >= priors.ROWS_FOR_SCATTER:
                    sd = _SD_PER_MAD * np.median(np.abs(residual[rows, channel]))
                    self._own[source, channel] = max(sd, priors.LEAST_DAILY_SD) ** 2
        self.weight: Floats = data.given.astype(float)

    def precision(self, loss: Floats, direction: Floats) -> Floats:
        """Each row's inverse covariance, by Sherman-Morrison: own errors, plus missed weather."""
        own = self.weight / (self._own[self._source] * self._inflation)
        weighted = own * direction
        shared = 1 / (1 / self._missed_variance(loss) + weighted @ direction)
        precision = -weighted[:, :, None] * (shared[:, None] * weighted)[:, None, :]
        precision[:, range(len(Channel)), range(len(Channel))] += own
        return np.asarray(precision)

    def learn(self, residual: Floats, loss: Floats, direction: Floats) -> None:
        """Reweight gross errors, then move each variance towards its likeliest value."""
        for _ in range(priors.SCATTER_ROUNDS):
            own = self._own[self._source] * self._inflation
            total = own + np.outer(self._missed_variance(loss), direction**2)
            squared = residual**2 / (priors.GROSS_ERROR_SDS**2 * total)
            self.weight = self._given / (1 + squared**priors.GROSS_ERROR_EXPONENT)
            precision = self.precision(loss, direction)
            score = np.einsum("rcd,rd->rc", precision, residual)
            share = self._inflation / np.maximum(self.weight, 1e-9)
            expected = np.einsum("rcc->rc", precision)
            self._own = self._update(self._own, priors.DAILY_SD, share, score, expected)
            self._own = np.maximum(self._own, priors.LEAST_DAILY_SD**2)
            self._missed = self._update(
                self._missed,
                priors.MISSED_WEATHER_SD,
                self._missed_shapes(loss),
                (score @ direction)[:, None],
                (precision @ direction @ direction)[:, None],
            )

    def missed_sd(self) -> float:
        """The day-to-day scatter of the weather's speed loss, where no wind is reported."""
        return float(np.sqrt(self._missed_variance(np.zeros(len(self._source))).mean()))

    def _update(
        self, variance: Floats, prior_sd: ArrayLike, share: Floats, score: Floats, expected: Floats
    ) -> Floats:
        by_source = np.eye(2)[self._source].T
        squares = variance**2 * (by_source @ (share * score**2))
        count = variance * (by_source @ (share * expected * self._dof))
        prior_dof = priors.DAILY_PRIOR_DOF
        return np.asarray((squares + prior_dof * np.square(prior_sd)) / (count + prior_dof))

    def _missed_shapes(self, loss: Floats) -> Floats:
        return np.column_stack([np.ones(len(loss)), loss**2 * ~self._no_wind, self._no_wind])

    def _missed_variance(self, loss: Floats) -> Floats:
        return np.asarray((self._missed[self._source] * self._missed_shapes(loss)).sum(axis=1))


def _less_medians(value: Floats, data: Deviations, starts: Ints, voyage: Ints) -> Floats:
    """Each reading less the median of its voyage and channel."""
    counts = np.add.reduceat(data.given.astype(np.int64), starts)
    residual = np.zeros_like(value)
    for channel in Channel:
        order = np.lexsort((value[:, channel], ~data.given[:, channel], voyage))
        median = value[order[starts + counts[:, channel] // 2], channel]
        residual[:, channel] = value[:, channel] - median[voyage]
    return np.asarray(residual * data.given)
