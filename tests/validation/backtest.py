"""The forecast, fitted without the last six months, against carrying the last value forward."""

from dataclasses import dataclass

import numpy as np

from propwatch_models.maintenance import MaintenanceKind
from propwatch_models.trends.trend import Trend
from propwatch_models.units import DAY_S, to_datetime, to_time_s
from tests.support.trends import fit_until
from tests.validation.figures import Figure, rms

SIX_MONTHS_S = 182 * DAY_S
_MONTH_S = SIX_MONTHS_S // 6
_LEAST_REPORTS_A_MONTH = 8
_NAMES = {"margin_pct": "Margin", "added_power_pct": "Added power"}


@dataclass(frozen=True)
class Month:
    forecast_error: float
    carried_error: float
    within_band: bool


def backtest(cases, half_years_back=(1,), label=""):
    """Months are scored up to the first job, as the forecast is for a ship left alone."""
    trials = [
        (case, *_fit_without(case, half_years)) for case in cases for half_years in half_years_back
    ]
    figures = []
    for estimate, name in _NAMES.items():
        months = [month for trial in trials for month in _months(*trial, estimate)]
        if not months:
            figures.append(Figure(f"{name} forecast{label}", "none could be made"))
            continue
        forecast = rms([month.forecast_error for month in months])
        carried = rms([month.carried_error for month in months])
        figures.append(
            Figure(
                f"{name} forecast{label}, RMS error",
                f"{forecast:.2f} over {len(months)} months",
                "no worse",
                forecast <= carried,
                f"{carried:.2f}",
            )
        )
        share = np.mean([month.within_band for month in months])
        outcome = "the truth" if cases[0].simulated else "the reports"
        figures.append(Figure(f"{name} forecast band holds {outcome}", f"{share:.0%}"))
    return figures


def _fit_without(case, half_years):
    cut_s = int(case.observations.time_s[-1]) - half_years * SIX_MONTHS_S
    known = [job for job in case.maintenance if job.date <= to_datetime(cut_s).date()]
    return cut_s, fit_until(case.profile, case.observations, known, cut_s)


def _months(case, cut_s, trend, estimate):
    band = isinstance(trend, Trend) and trend.forecast and getattr(trend.forecast, estimate)
    if not band:
        return
    jobs_s = [
        to_time_s(job.date)
        for job in case.maintenance
        if job.kind is not MaintenanceKind.SENSOR_CALIBRATION
    ]
    end_s = min([cut_s + SIX_MONTHS_S, *(job_s for job_s in jobs_s if job_s > cut_s)])
    time_s, outcome = _outcome(case, estimate)
    for start_s in range(cut_s, end_s - _MONTH_S + 1, _MONTH_S):
        rows = (time_s > start_s) & (time_s <= start_s + _MONTH_S) & np.isfinite(outcome)
        if rows.sum() >= _LEAST_REPORTS_A_MONTH:
            came = float(np.median(outcome[rows]))
            value, low, high = (
                np.interp(np.median(time_s[rows]), trend.forecast.time_s, line)
                for line in (band.value, band.low, band.high)
            )
            yield Month(value - came, getattr(trend, estimate).value - came, low <= came <= high)


def _outcome(case, estimate):
    """The truth where it is known by day; otherwise the reports, corrected by the full fit."""
    series = case.simulated.truth if case.simulated else case.analysis.trend.points
    return series.time_s, getattr(series, estimate)
