"""How well each past quarter was predicted from the data before it."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from propwatch_models.estimate import Result
from propwatch_models.maintenance import Maintenance
from propwatch_models.observations.table import Observations
from propwatch_models.prediction import priors
from propwatch_models.prediction.predictor import (
    Predictor,
    reported_fuel_t_per_day,
    sea_days,
    speed_kn,
)
from propwatch_models.profile import VesselProfile
from propwatch_models.units import Ints, to_datetime


class QuarterRecord(Result):
    """The full days at sea of one calendar quarter, as predicted on its first morning."""

    start: datetime.date
    end: datetime.date
    days: int
    predicted: Literal["fuel_me_t_per_day", "power_kw"]
    given: Literal["speed", "rpm"]
    """With each day's draught and weather, and the dates of any work."""
    error_pct: float
    """A day's mean error, either way, as a share of the mean reading."""
    bias_pct: float
    """The error of the quarter's total; above zero if too much was predicted."""
    within_range_pct: float
    """The share of days inside their 95 % range."""


def track_record(
    profile: VesselProfile, observations: Observations, maintenance: Sequence[Maintenance]
) -> tuple[QuarterRecord, ...]:
    """Only quarters that are over, so later data changes no entry."""
    days, records = sea_days(observations), []
    for start_s, end_s in quarters_s(days.time_s):
        before = days.time_s < start_s
        within = ~before & (days.time_s < end_s) & (days.hours >= priors.FULL_DAY_HOURS)
        if before.sum() >= priors.LEAST_DAYS_BEFORE_QUARTER and end_s <= observations.time_s[-1]:
            start, end = to_datetime(start_s).date(), to_datetime(end_s - 1).date()
            jobs = [job for job in maintenance if job.date <= end]
            predictor = Predictor(profile, days.take(before), jobs)
            records.append(_score(predictor, days.take(within), start, end))
    return tuple(filter(None, records))


def quarters_s(time_s: Ints) -> Iterator[list[int]]:
    """The start and end of each calendar quarter that holds one of these times."""
    for quarter in np.unique(
        time_s.astype("datetime64[s]").astype("datetime64[M]").astype(int) // 3
    ):
        months = 3 * np.array([quarter, quarter + 1])
        yield months.astype("datetime64[M]").astype("datetime64[s]").astype(int).tolist()


def _score(
    predictor: Predictor, days: Observations, start: datetime.date, end: datetime.date
) -> QuarterRecord | None:
    """Fuel from speed, which is what a charterer asks, wherever the ship reports both."""
    least, hidden = priors.LEAST_DAYS_IN_QUARTER, np.full(len(days), np.nan)
    if len(days) < least:
        return None
    fuel = reported_fuel_t_per_day(days, predictor.engine)
    of_fuel = predictor.knows_fuel and (fuel > 0).sum() >= least
    by_speed = predictor.knows_speed and (speed_kn(days) > 0).sum() >= least
    settings = predictor.settings(
        replace(days, rpm=hidden) if by_speed else replace(days, stw_kn=hidden, sog_kn=hidden)
    )
    band = predictor.fuel_t_per_day(settings) if of_fuel else predictor.power_kw(settings)
    read = fuel if of_fuel else days.power_kw
    scored = settings.possible & (read > 0)
    if scored.sum() < least:
        return None
    errors_pct = 100 * (band.value - read)[scored] / read[scored].mean()
    return QuarterRecord(
        start=start,
        end=end,
        days=int(scored.sum()),
        predicted="fuel_me_t_per_day" if of_fuel else "power_kw",
        given="speed" if by_speed else "rpm",
        error_pct=round(np.abs(errors_pct).mean(), 2),
        bias_pct=round(errors_pct.mean(), 2),
        within_range_pct=round(100 * ((band.low <= read) & (read <= band.high))[scored].mean(), 1),
    )
