"""`predict`, on days that it has not seen, against a robust regression."""

from dataclasses import replace

import numpy as np

from propwatch_models.prediction.predictor import (
    Predictor,
    reported_fuel_t_per_day,
    sea_days,
    speed_kn,
)
from propwatch_models.prediction.track_record import quarters_s
from propwatch_models.units import DAY_S, to_datetime
from tests.validation.figures import Figure

_FULL_DAY_HOURS = 20
_FIRST_QUARTER = 4
_LEVEL_DAYS = 90
_HUBER_SDS = 1.345


def real_quarters(case):
    """Each quarter's daily fuel. The ship's speed log is reported only from its sixth quarter."""
    logged = _by_quarter(case, lambda days: days.stw_kn)
    every = _by_quarter(case, speed_kn)
    error, baseline, within = np.mean(logged, axis=0)
    return [
        Figure(
            f"Fuel from logged speed, {len(logged)} days, mean error",
            f"{error:.1%}; ratio {error / baseline:.2f}",
            "at most 0.95",
            error <= 0.95 * baseline,
            f"{baseline:.1%}",
        ),
        Figure("Days inside the 95 % range", f"{within:.1%}", "88 to 99 %", 0.88 <= within <= 0.99),
        _figure("With speed over the ground too", every),
    ]


def simulated_quarters(cases):
    """Daily fuel, or power where a ship reports none."""
    return [_figure("From speed", np.concatenate([_by_quarter(case, speed_kn) for case in cases]))]


def last_third(case):
    """Power, on a record too short for quarters."""
    days = sea_days(case.observations)
    later = np.arange(len(days)) >= 2 * len(days) // 3
    return [
        _figure(f"Power from {given}", _scores(case, days, later, later, days.power_kw, by, given))
        for given, by in (("speed", speed_kn(days)), ("rpm", days.rpm))
    ]


def _figure(name, scores):
    error, baseline, within = np.mean(scores, axis=0)
    result = f"{error:.1%}; {within:.0%} in range"
    return Figure(f"{name}, {len(scores):,} days", result, beside=f"{baseline:.1%}")


def _by_quarter(case, speed_of):
    days = sea_days(case.observations)
    fuel = reported_fuel_t_per_day(days, case.profile.engine)
    read = fuel if (fuel > 0).any() else days.power_kw
    return np.concatenate(
        [
            _scores(case, days, days.time_s >= start_s, days.time_s < end_s, read, speed_of(days))
            for start_s, end_s in list(quarters_s(days.time_s))[_FIRST_QUARTER - 1 :]
        ]
    )


def _scores(case, days, unseen, asked, read, setting, given="speed"):
    """For each day: the size of its log error, the baseline's, and whether it is in its range."""
    full = (days.hours >= _FULL_DAY_HOURS) & (setting > 0) & (read > 0)
    scored = unseen & asked & full
    if not scored.any() or not (full & ~unseen).any():
        return np.empty((0, 3))
    hidden = np.full(scored.sum(), np.nan)
    rows = days.take(scored)
    rows = replace(
        rows, **dict.fromkeys(["rpm"] if given == "speed" else ["stw_kn", "sog_kn"], hidden)
    )
    first_day = to_datetime(days.time_s[unseen][0]).date()
    jobs = [job for job in case.maintenance if job.date < first_day]
    predictor = Predictor(case.profile, days.take(~unseen), jobs)
    predict = predictor.power_kw if read is days.power_kw else predictor.fuel_t_per_day
    band, came = predict(predictor.settings(rows)), read[scored]
    baseline = _baseline(days, read, setting, full & ~unseen)[scored]
    scores = np.column_stack(
        [*np.abs(np.log([band.value, baseline] / came)), (band.low <= came) & (came <= band.high)]
    )
    return scores[~np.isnan(band.value)]


def _baseline(days, read, setting, seen):
    """Huber's regression on log speed, log draught and wind squared, at the last 90 days' level."""
    terms = np.column_stack([np.log(setting), np.log(days.draught_m), days.wind_speed_kn**2])
    usual = np.nan_to_num(np.ma.masked_invalid(terms[seen]).mean(axis=0).filled(0))
    terms = np.column_stack([np.ones(len(days)), np.nan_to_num(terms - usual)])
    known, values, weight = terms[seen], np.log(read[seen]), np.ones(seen.sum())
    for _ in range(20):
        root = np.sqrt(weight)
        slopes = np.linalg.lstsq(known * root[:, None], values * root)[0]
        errors = values - known @ slopes
        limit = _HUBER_SDS * 1.4826 * np.median(np.abs(errors)) + 1e-9
        weight = limit / np.maximum(np.abs(errors), limit)
    recent = days.time_s[seen] > days.time_s[seen][-1] - _LEVEL_DAYS * DAY_S
    return np.exp(terms @ slopes + np.median(errors[recent]))
