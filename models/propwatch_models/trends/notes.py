"""What the fit assumed, doubted or could not separate."""

from collections.abc import Iterator, Sequence

import numpy as np

from propwatch_models.engine.power import PowerSource
from propwatch_models.findings import Finding
from propwatch_models.sensors.checks import DetectedEvent
from propwatch_models.trends.fit import priors, terms
from propwatch_models.trends.fit.channels import Channel
from propwatch_models.trends.fit.estimates import FittedShip
from propwatch_models.trends.fit.history import separation


def fit_notes(ship: FittedShip, faults: Sequence[DetectedEvent]) -> Iterator[Finding]:
    yield from _reference(ship)
    yield from _causes(ship)
    yield from _missing(ship)
    yield from _extrapolated(ship)
    yield from _faults(faults)


def _reference(ship: FittedShip) -> Iterator[Finding]:
    source, per_rpm = ship.curve.source, priors.PROPELLER_LAW_EXPONENT
    if not ship.knows_clean_ship:
        yield Finding("no_clean_ship")
    elif source == "own_data":
        yield Finding("curve_from_own_data")
    if ship.data.power_source is PowerSource.FUEL:
        accuracy_pct = terms.accuracy_pct(ship.profile, ship.data, PowerSource.FUEL)
        yield Finding("power_from_fuel", accuracy_pct=accuracy_pct, points=accuracy_pct / per_rpm)
    error_pct = 100 * ship.sensor_error.value[0]
    if abs(error_pct) > priors.NOTED_SENSOR_ERROR_PCT:
        yield Finding("power_offset", error_pct=per_rpm * error_pct)


def _causes(ship: FittedShip) -> Iterator[Finding]:
    told = separation(ship)
    if told == "none" and ship.knows_clean_ship:
        yield Finding("ageing_not_separated")
    if told == "ageing_only":
        yield Finding("blades_not_separated")


def _missing(ship: FittedShip) -> Iterator[Finding]:
    data = ship.data
    if not data.has_speed:
        yield Finding("no_speed")
    elif not data.has(Channel.LOG):
        yield Finding("no_log")
    if np.isnan(data.rows.wind_speed_kn).all():
        yield Finding("no_wind")
    if np.isnan(data.rows.draught_m).all():
        yield Finding("no_draught")


def _extrapolated(ship: FittedShip) -> Iterator[Finding]:
    data, timeline = ship.data, ship.timeline
    if (timeline.logged_jobs > data.day[-1]).any():
        yield Finding("job_not_measured")
    silent_days = timeline.last_day - data.day[-1]
    if silent_days > priors.NOTED_SILENCE_DAYS:
        yield Finding("stale", days=silent_days)
    quantile, low_load = priors.NOTED_LOW_LOAD
    if (highest_load := np.quantile(data.load, quantile)) < low_load:
        yield Finding("low_load", load_pct=100 * highest_load)


def _faults(faults: Sequence[DetectedEvent]) -> Iterator[Finding]:
    sensors = {fault.sensor for fault in faults if fault.kind != "sensor_frozen"}
    if "power_meter" in sensors:
        yield Finding("meter_corrected")
    if "speed_log" in sensors:
        yield Finding("log_corrected")
