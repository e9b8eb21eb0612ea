"""Power that was worked out and not measured. Every threshold here is assumed.

A meter's reading answers to the weather and has errors of its own. A figure from a formula or a
table follows its inputs alone, so it can say nothing of the propeller.
"""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from propwatch_models.estimate import SD_PER_MEDIAN_ERROR
from propwatch_models.observations.table import Observations
from propwatch_models.readings import first_given
from propwatch_models.units import Floats, Ints, to_datetime

Basis = Literal["rpm", "fuel"]

_ROWS = 45
"""The shortest run that is judged, where there are more rows than this."""
LEAST_ROWS = 25
_TIDY_BY_RPM = 0.002
"""A scatter of log power that even calm weather exceeds."""
_ROWS_TO_SEE_THROUGH_ROUNDING = 150
"""From this many rows, the scatter of a rounded rpm is allowed for."""
_TIDY_BY_FUEL = {False: 0.004, True: 0.0005}
"""The same against fuel, for reports and for a logger, whose two meters may agree closely."""
_MOST_JOGGED = 0.03
"""No formula scatters by more than this, however its result is rounded or jogged."""
_LEAST_RPM_SPREAD = 0.005
_LEAST_WIND_ANSWER = 0.25
"""Measured power answers to the wind by more than this share of what fuel or speed show."""
_MOST_UNEVEN = 2
"""A formula fits the ends of a run within this factor of the whole."""
_CLEAR_DEVIATIONS = 3


@dataclass(frozen=True)
class Calculated:
    basis: Basis
    rows: Ints
    since: datetime.date
    is_newest: bool
    """It includes the newest power figures."""


def find_calculated(observations: Observations, *, may_be_fuel: bool) -> Calculated | None:
    """The rows whose power only repeats their rpm or their fuel."""
    metered = observations.usable & ~observations.from_fuel & (observations.power_kw > 0)
    found: list[tuple[Ints, Basis]] = []
    for logged in (False, True):
        rows = np.flatnonzero(metered & (observations.from_telemetry == logged))
        if len(rows) >= LEAST_ROWS:
            found += _calculated_runs(observations, rows, _TIDY_BY_FUEL[logged] * may_be_fuel)
    if not found:
        return None
    rows = np.sort(np.concatenate([block for block, _ in found]))
    basis = max(found, key=lambda block: block[0][-1])[1]
    since = to_datetime(observations.time_s[rows[0]]).date()
    return Calculated(basis, rows, since, is_newest=rows[-1] == np.flatnonzero(metered)[-1])


def _calculated_runs(
    observations: Observations, run: Ints, tidy_by_fuel: float
) -> Iterator[tuple[Ints, Basis]]:
    """A long run shows most. But a crew may start or stop calculating, so halves are tried next."""
    rows = observations.take(run)
    if _follows_rpm(rows):
        yield run, "rpm"
    elif _follows_fuel(rows, tidy_by_fuel):
        yield run, "fuel"
    elif len(run) >= 2 * _ROWS:
        for half in np.array_split(run, 2):
            yield from _calculated_runs(observations, half, tidy_by_fuel)


def _follows_rpm(rows: Observations) -> bool:
    """Too tidy a function of rpm and draught, or deaf to a wind that fuel or speed shows."""
    log_rpm, log_power = np.log(rows.rpm), np.log(rows.power_kw)
    setting = _setting(log_rpm, np.log(rows.draught_m), np.log(rows.pitch_pct.clip(1)))
    scatter, tidy = _even_scatter(log_power, setting), _TIDY_BY_RPM
    if len(rows) >= _ROWS_TO_SEE_THROUGH_ROUNDING and (rows.rpm % 1 == 0).all():
        # Rounding errs by a quarter of an rpm at the median, and power goes with rpm cubed.
        tidy += SD_PER_MEDIAN_ERROR * 3 * 0.25 / np.median(rows.rpm)
    if log_rpm.std() > _LEAST_RPM_SPREAD and scatter < tidy:
        return True
    if scatter > _MOST_JOGGED:
        return False
    wind = rows.wind_speed_kn**2 * (1 + np.nan_to_num(np.cos(np.radians(rows.wind_angle_deg))))
    witnesses = np.log(rows.fuel_power_kw.clip(1)), -np.log(first_given(rows.stw_kn, rows.sog_kn))
    slope, error = _slope(log_power, wind, setting)
    return any(
        slope + _CLEAR_DEVIATIONS * error < _LEAST_WIND_ANSWER * (shown - shown_error)
        and shown > _CLEAR_DEVIATIONS * shown_error
        for shown, shown_error in (_slope(witness, wind, setting) for witness in witnesses)
    )


def _follows_fuel(rows: Observations, tidy: float) -> bool:
    """Too tidy a function of the fuel. Whichever came from the other, they are one reading."""
    rows = rows.take(rows.fuel_power_kw > 0)
    log_fuel = np.log(rows.fuel_power_kw)
    if len(rows) < LEAST_ROWS or log_fuel.std() <= _LEAST_RPM_SPREAD:
        return False
    return _even_scatter(np.log(rows.power_kw), _setting(log_fuel)) < tidy


def _setting(main: Floats, *others: Floats) -> Floats:
    """Regressors for any smooth formula: a square law in the first, and a line in each other."""
    main = main - main.mean()
    given = (other for other in others if np.isfinite(other).all())
    return np.column_stack([np.ones(len(main)), main, main**2, *given])


def _residuals(value: Floats, setting: Floats, fitted_on: Ints | slice = slice(None)) -> Floats:
    return np.asarray(value - setting @ np.linalg.lstsq(setting[fitted_on], value[fitted_on])[0])


def _sound_rows(value: Floats, setting: Floats) -> Ints:
    """All but the tenth that fits worst, which holds any slips of the pen."""
    rows = np.arange(len(value))
    for _ in range(3):
        rows = np.argsort(np.abs(_residuals(value, setting, rows)))[: -(len(value) // 10)]
    return rows


def _even_scatter(value: Floats, setting: Floats) -> float:
    """About the best formula; infinite if that fails at either end of the run."""
    sizes = np.abs(_residuals(value, setting, _sound_rows(value, setting)))
    whole, *ends = (np.median(part) for part in (sizes, sizes[:LEAST_ROWS], sizes[-LEAST_ROWS:]))
    is_even = max(ends) <= _MOST_UNEVEN * whole + _TIDY_BY_RPM / 2
    return float(SD_PER_MEDIAN_ERROR * whole) if is_even else np.inf


def _slope(value: Floats, wind: Floats, setting: Floats) -> tuple[float, float]:
    """Against the wind, with the setting allowed for; and its standard error."""
    given = np.isfinite(value + wind)
    if given.sum() < LEAST_ROWS:
        return 0, np.inf
    value, wind, setting = value[given], wind[given], setting[given]
    rows = _sound_rows(value, np.c_[setting, wind])
    value, wind = (_residuals(column[rows], setting[rows]) for column in (value, wind))
    spread = wind @ wind + 1e-9
    slope = float(wind @ value / spread)
    return slope, float(np.std(value - slope * wind, ddof=setting.shape[1] + 1) / np.sqrt(spread))
