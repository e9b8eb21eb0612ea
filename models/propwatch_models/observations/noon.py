"""Noon reports as observations."""

import numpy as np

from propwatch_models.observations.conditions import classify, observe, screen
from propwatch_models.observations.shafts import reports_as_one_shaft
from propwatch_models.observations.table import Observations, Use
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import Readings

_LEAST_HOURS = 6
"""A shorter report is mostly manoeuvring, and the rounding of its fuel is too coarse."""


def observe_noon(reports: Readings, profile: VesselProfile) -> Observations:
    """One observation for each report. A report that gives no hours covers 24."""
    reports, uneven = reports_as_one_shaft(reports, profile)
    running = screen(reports, profile.engine)
    hours = np.nan_to_num(running.readings["hours"], nan=24)
    use = classify(running, profile.engine, unsteady=uneven | (hours < _LEAST_HOURS))
    hours[(use == Use.STOPPED) & (hours == 0)] = 24  # a day in port has no steaming hours
    return observe(running, use, hours, profile)
