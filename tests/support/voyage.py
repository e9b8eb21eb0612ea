"""A small ship, and telemetry with whatever a test plants in it."""

from datetime import UTC, datetime

import numpy as np

from propwatch.processor import (
    Assessed,
    AssessmentAsked,
    NoonReported,
    ProfileGiven,
    TelemetryLogged,
    process,
)
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import Readings

VESSEL = "ship"
START_S = int(datetime(2025, 3, 1, tzinfo=UTC).timestamp())
MINUTE, HOUR, DAY = 60, 3600, 86_400


def profile_with(**engine):
    """10,000 kW at 100 rpm, so that rpm reads as per cent."""
    return VesselProfile.model_validate({"engine": {"mcr_kw": 10_000, "mcr_rpm": 100, **engine}})


def steaming(hours, /, step_s=15, start_s=START_S, rpm=90.0, power_kw=6500.0, **constants):
    time_s = start_s + np.arange(0, int(hours * HOUR), step_s)
    noise = np.random.default_rng(1).normal(size=(2, len(time_s)))
    columns = {"rpm": rpm + 0.1 * noise[0], "power_kw": power_kw + 15 * noise[1]}
    return Readings(
        time_s, columns | {n: np.full(len(time_s), float(v)) for n, v in constants.items()}
    )


def hold(readings, after_s, lasting_s, **values):
    """The readings with exactly these values from `after_s` past the start, for `lasting_s`."""
    since_s = readings.time_s - START_S - after_s
    rows = (since_s >= 0) & (since_s < lasting_s)
    planted = {name: np.where(rows, value, readings[name]) for name, value in values.items()}
    return Readings(readings.time_s, {**readings.columns, **planted})


def plant(readings, after_s, lasting_s, **values):
    """The same, but rpm and power tremble in their last digit, so that they are not stuck."""
    tremble = 1 - 3e-7 * (np.arange(len(readings)) % 2)
    live = {name: values[name] * tremble for name in values.keys() & {"rpm", "power_kw"}}
    return hold(readings, after_s, lasting_s, **values | live)


def reports(days, **columns):
    time_s = START_S + 12 * HOUR + DAY * np.asarray(days, np.int64)
    shaped = {
        n: np.broadcast_to(np.asarray(v, float), time_s.shape).copy() for n, v in columns.items()
    }
    return Readings(time_s, shaped)


def profiled(profile=None, revision=0):
    return ProfileGiven(vessel=VESSEL, revision=revision, profile=profile or profile_with())


def logged(readings, revision=0):
    return TelemetryLogged(vessel=VESSEL, revision=revision, readings=readings)


def reported(readings, revision=0):
    return NoonReported(vessel=VESSEL, revision=revision, readings=readings)


def analysis_of(events, state=None):
    state = {} if state is None else state
    for event in events:
        process(event, state)
    results = process(AssessmentAsked(vessel=VESSEL), state)
    return next(result.analysis for result in results if isinstance(result, Assessed))


def assessment_of(events, state=None):
    return analysis_of(events, state).assessment
