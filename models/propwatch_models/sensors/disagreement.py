"""How far a logger and the noon reports differ about the same days' power."""

import numpy as np

from propwatch_models.estimate import MEDIANS_SD_PER_MEDIAN_ERROR
from propwatch_models.observations.table import Observations, Use
from propwatch_models.units import DAY_S, Floats

_LEAST_DAYS, _MOST_DAYS = 10, 90


def logger_disagreement(rows: Observations, calibration_days: Floats) -> float | None:
    """The log of logged over reported power at the same rpm, less what scatter explains.

    It is taken from the latest days that have both, since the last calibration. None if too few.
    """
    since_s = DAY_S * calibration_days.max(initial=-np.inf)
    metered = ~rows.from_fuel & (rows.time_s > since_s) & (rows.power_kw > 0) & (rows.rpm > 0)
    reports = rows.take(metered & (rows.use == Use.COVERED)).take(slice(-_MOST_DAYS, None))
    days = rows.take(metered & rows.usable & rows.from_telemetry)
    if min(len(reports), len(days)) < _LEAST_DAYS:
        return None
    reported, logged = (np.log(part.power_kw / part.rpm**3) for part in (reports, days))
    excess = np.interp(reports.time_s, days.time_s, logged) - reported
    middle = np.median(excess)
    error = MEDIANS_SD_PER_MEDIAN_ERROR * np.median(np.abs(excess - middle)) / np.sqrt(len(excess))
    return float(np.sign(middle) * np.sqrt(max(middle**2 - (2 * error) ** 2, 0)))
