"""From rows to voyages: learn the weather response and the noise, and drop gross errors.

A voyage's rows share errors of their own, so only the differences within it are used here. Its
mean goes on to the long-term fit. Unreported weather moves torque and speed together, and the
means allow for that: a speed loss without wind to explain it also discounts that day's torque.
"""

from dataclasses import dataclass

import numpy as np

from propwatch_models.trends.fit.channels import SPEED, TORQUE, Channel, Deviations
from propwatch_models.trends.fit.weather import UNKNOWN_WIND_LOSS, Weather, weather_effects
from propwatch_models.units import Floats, Ints

_SHORTEST_DAYS = 6
_LONGEST_DAYS = 32
_ROUNDS = 6
_GROSS_SDS = 3.3
_TYPICAL_DAILY_SD = np.array([0.025, 0.035, 0.015, 0.03])
_LEAST_DAILY_SD = 0.002
# Weather that the reports miss: always, in proportion to the reported, and with none reported.
_TYPICAL_MISSED_SD = np.array([0.004, 0.5, 0.02])
_PRIOR_ROWS = 3.0
_TORQUE_RATIO_SD = 0.25
_UNSEEN = 1e-3
"""The precision of a channel that a voyage does not have."""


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
    weather_root: Floats
    """Turns standard normal errors into errors of `weather_mean`."""
    torque_per_speed: float
    torque_per_speed_sd: float
    """Of its logarithm."""
    row_value: Floats
    row_weight: Floats
    """From one for a sound reading to zero for a gross error."""
    row_worth: Floats
    """A row's weight within its voyage."""
    _row_precision: Floats

    @property
    def speed_range(self) -> float:
        """The speed lost between the better and the worse voyages, by the channel least moved."""
        along = self.torque_per_speed * TORQUE + SPEED
        seen = self.seen > 0
        return min(
            float(np.ptp(np.quantile(self.value[seen[:, c], c], [0.1, 0.9])) / along[c])
            for c in Channel
            if seen[:, c].sum() >= seen.sum(axis=0).max() / 2
        )

    def average(self, columns: Floats, channels: Floats) -> Floats:
        """Effects on some channels, weighted as the readings were: voyages, channels, effects."""
        weighted = (self._row_precision @ channels)[:, :, None] * columns[:, None, :]
        return np.asarray(self.covariance @ np.add.reduceat(weighted, self.starts))


def split_voyages(data: Deviations, jobs: Floats) -> Ints:
    """First rows. A voyage ends at a stop or a change of draught, and always at a job."""
    gap_days = np.diff(data.day, prepend=-np.inf)
    job_between = np.diff(np.searchsorted(jobs, data.day, side="right"), prepend=-1) > 0
    forced = job_between | (gap_days > 2 * _SHORTEST_DAYS)
    natural = (gap_days > 1.9) | (np.abs(np.diff(data.log_draught, prepend=0)) > 0.1)
    starts = [0]
    for row in np.flatnonzero(forced | natural)[1:]:
        if forced[row] or data.day[row] - data.day[starts[-1]] >= _SHORTEST_DAYS:
            starts.append(int(row))
    pieces = []
    for first, end in zip(starts, [*starts[1:], len(data.day)], strict=True):
        count = 1 + int((data.day[end - 1] - data.day[first]) / _LONGEST_DAYS)
        pieces.append(np.linspace(first, end, count, endpoint=False))
    return np.unique(np.concatenate(pieces).astype(np.int64))


def fit_voyages(data: Deviations, starts: Ints, typical_ratio: float) -> Voyages:
    """Robust generalised least squares within voyages, alternating with the noise levels."""
    weather = weather_effects(data)
    effects = len(weather.mean)
    voyage = _voyage_of_row(starts, len(data.day))
    # Rpm and draught are taken up again between voyages: within one, their own errors bias them.
    setting = np.c_[data.log_rpm, data.log_rpm**2, data.log_draught, data.log_pitch]
    local = np.concatenate([kind[:, None] * setting[:, None] for kind in (TORQUE, SPEED)], axis=2)
    mean = np.r_[weather.mean, typical_ratio, np.zeros(local.shape[2])]
    # Torque alone cannot tell a stiff propeller from a ship that feels the weather.
    ratio_sd = _TORQUE_RATIO_SD * typical_ratio if data.has_speed else 1e-4
    sd = np.r_[weather.sd, ratio_sd, np.tile([1, 1, 0.3, 3], 2)]

    fitted, ratio = mean, typical_ratio
    loss = weather.columns @ weather.mean
    residual = _less_medians(data.value - np.outer(loss, ratio * TORQUE + SPEED), data, starts)
    noise = _Noise(data, residual, np.bincount(voyage)[voyage])
    for _ in range(_ROUNDS):
        along = ratio * TORQUE + SPEED
        noise.learn(residual, loss, along)
        precision = noise.precision(loss, along)
        by_ratio = np.outer(loss, TORQUE)
        table = np.dstack(
            [
                along[:, None] * weather.columns[:, None],
                by_ratio,
                local,
                data.value + ratio * by_ratio,
            ]
        )
        weighted = precision @ table
        covariance = np.linalg.inv(np.add.reduceat(precision, starts) + _UNSEEN * np.eye(4))
        table -= (covariance @ np.add.reduceat(weighted, starts))[voyage]
        sums = weighted.reshape(-1, len(mean) + 1).T @ table.reshape(-1, len(mean) + 1)
        errors = np.linalg.inv(sums[:-1, :-1] + np.diag(sd**-2))
        fitted = errors @ (sums[:-1, -1] + mean / sd**2)
        residual = (table[..., -1] - table[..., :-1] @ fitted) * data.given
        loss = weather.columns @ fitted[:effects]
        ratio = float(np.clip(fitted[effects], typical_ratio / 2, typical_ratio * 2))

    weather_mean = fitted[:effects].copy()
    weather_root = np.linalg.cholesky(errors[:effects, :effects])
    if np.isnan(data.rows.wind_speed_kn).all():
        # Weather costs about as much on average as it varies, so steady readings mean calm water.
        weather_mean[-1] = min(noise.missed_sd(), 1.3 * UNKNOWN_WIND_LOSS)
        weather_root[-1] *= 0.25 + 0.75 * weather_mean[-1] / UNKNOWN_WIND_LOSS
    row_value = data.value - np.outer(weather.columns @ weather_mean, ratio * TORQUE + SPEED)
    worth = np.einsum("rcc->r", precision) + _UNSEEN
    return Voyages(
        starts=starts,
        day=np.add.reduceat(worth * data.day, starts) / np.add.reduceat(worth, starts),
        value=(covariance @ np.add.reduceat(precision @ row_value[..., None], starts))[..., 0],
        covariance=np.asarray(covariance, float),
        seen=(np.add.reduceat(noise.weight, starts) > 0.1).astype(float),
        weather=weather,
        weather_mean=weather_mean,
        weather_root=weather_root,
        torque_per_speed=ratio,
        torque_per_speed_sd=float(np.sqrt(errors[effects, effects]) / ratio)
        if data.has_speed
        else _TORQUE_RATIO_SD,
        row_value=row_value,
        row_weight=noise.weight,
        row_worth=worth,
        _row_precision=precision,
    )


class _Noise:
    """Each channel's daily scatter and the weather that reports miss, for noon and telemetry."""

    def __init__(self, data: Deviations, residual: Floats, voyage_rows: Ints) -> None:
        self._given = data.given
        self._source = data.rows.from_telemetry.astype(np.int64)
        self._no_wind = np.isnan(data.rows.wind_speed_kn)
        self._free = (1 - 1 / voyage_rows)[:, None]
        hours = np.clip(np.nan_to_num(data.rows.hours, nan=24), 1, 24)
        # Short periods and low loads are noisier: the same absolute error is a larger share.
        self._rough = ((0.5 + 12 / hours) * np.maximum(0.3 / data.load, 1) ** 2)[:, None]
        self._own = np.tile(_TYPICAL_DAILY_SD**2, (2, 1))
        self._missed = np.tile(_TYPICAL_MISSED_SD**2, (2, 1))
        for source in range(2):
            for channel in Channel:
                rows = data.given[:, channel] & (self._source == source) & (voyage_rows > 2)
                if rows.sum() >= 10:
                    sd = 1.48 * np.median(np.abs(residual[rows, channel]))
                    self._own[source, channel] = max(sd, _LEAST_DAILY_SD) ** 2
        self.weight: Floats = data.given.astype(float)

    def precision(self, loss: Floats, along: Floats) -> Floats:
        """The inverse covariance of each row: independent errors, plus one along the weather."""
        own = self.weight / (self._own[self._source] * self._rough)
        pull = own * along
        shared = 1 / (1 / self._missed_variance(loss) + pull @ along)
        precision = -pull[:, :, None] * (shared[:, None] * pull)[:, None, :]
        precision[:, range(4), range(4)] += own
        return np.asarray(precision)

    def learn(self, residual: Floats, loss: Floats, along: Floats) -> None:
        """Reweight gross errors, then move each variance towards its likeliest value."""
        for _ in range(2):
            own = self._own[self._source] * self._rough
            total = own + np.outer(self._missed_variance(loss), along**2)
            self.weight = self._given / (1 + (residual**2 / (_GROSS_SDS**2 * total)) ** 4)
            precision = self.precision(loss, along)
            pull = np.einsum("rcd,rd->rc", precision, residual)
            share = self._rough / np.maximum(self.weight, 1e-9)
            expected = np.einsum("rcc->rc", precision)
            self._own = self._update(self._own, _TYPICAL_DAILY_SD, share, pull, expected)
            self._own = np.maximum(self._own, _LEAST_DAILY_SD**2)
            self._missed = self._update(
                self._missed,
                _TYPICAL_MISSED_SD,
                self._missed_shapes(loss),
                (pull @ along)[:, None],
                (precision.reshape(-1, 16) @ np.outer(along, along).ravel())[:, None],
            )

    def missed_sd(self) -> float:
        """The day-to-day scatter of the weather's speed loss, where no wind is reported."""
        return float(np.sqrt(self._missed_variance(np.zeros(len(self._source))).mean()))

    def _update(
        self, variance: Floats, typical_sd: Floats, share: Floats, pull: Floats, expected: Floats
    ) -> Floats:
        by_source = np.eye(2)[self._source].T
        squares = variance**2 * (by_source @ (share * pull**2))
        count = variance * (by_source @ (share * expected * self._free))
        return np.asarray((squares + _PRIOR_ROWS * typical_sd**2) / (count + _PRIOR_ROWS))

    def _missed_shapes(self, loss: Floats) -> Floats:
        return np.column_stack([np.ones(len(loss)), loss**2 * ~self._no_wind, self._no_wind])

    def _missed_variance(self, loss: Floats) -> Floats:
        return np.asarray((self._missed[self._source] * self._missed_shapes(loss)).sum(axis=1))


def _voyage_of_row(starts: Ints, count: int) -> Ints:
    return np.repeat(np.arange(len(starts)), np.diff(starts, append=count))


def _less_medians(value: Floats, data: Deviations, starts: Ints) -> Floats:
    """Each reading less the median of its voyage and channel."""
    voyage = _voyage_of_row(starts, len(value))
    counts = np.add.reduceat(data.given.astype(np.int64), starts)
    residual = np.zeros_like(value)
    for channel in Channel:
        order = np.lexsort((value[:, channel], ~data.given[:, channel], voyage))
        median = value[order[starts + counts[:, channel] // 2], channel]
        residual[:, channel] = value[:, channel] - median[voyage]
    return np.asarray(residual * data.given)
