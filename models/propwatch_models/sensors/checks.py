"""The sensor checks, their findings, and the readings put right."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from propwatch_models.estimate import Estimate, Result
from propwatch_models.findings import Finding
from propwatch_models.maintenance import Maintenance, MaintenanceKind
from propwatch_models.observations.table import Observations, Use
from propwatch_models.profile import VesselProfile
from propwatch_models.sensors.calculated import Calculated, find_calculated
from propwatch_models.sensors.comparisons import log_against_ground, meter_against_fuel
from propwatch_models.sensors.frozen import FrozenSpell, Sensor, find_frozen
from propwatch_models.sensors.pitch import pitch_varies
from propwatch_models.sensors.shifts import Comparison, Shift, find_shifts
from propwatch_models.units import HOUR_S, Floats, Ints, to_datetime, to_time_s
from propwatch_models.wording.sentences import Worded

_LEAST_ERROR_PCT = 2.0
_LEAST_DRIFT_PCT_A_YEAR = {"power_meter": 1.2, "speed_log": 0.6}
"""Anything slower could be engine wear, or a trade that shifts little by little."""
_CLEAR_DEVIATIONS = 3


class DetectedEvent(Result):
    """Something that the data shows and no log mentions."""

    kind: Literal["unlogged_cleaning", "sensor_drift", "sensor_step", "sensor_frozen"]
    date: datetime.date
    description: Worded
    """One or two plain sentences with the figures."""
    sensor: Literal["speed_log", "power_meter", "rpm"] | None = None
    ongoing: bool = False
    """A sensor fault that still affects the newest data."""


@dataclass(frozen=True)
class SensorFindings:
    events: tuple[DetectedEvent, ...]
    corrected: Observations
    """Row for row, with the errors below taken out. Frozen power or rpm is marked `Use.FROZEN`,
    and a frozen speed is blanked."""
    meter_error_pct: Floats
    """How much too high it read at each observation, as 100·ln(reading/truth)."""
    log_error_pct: Floats
    unproven_meter_error_pct: Estimate | None
    """What the meter now reads too high if it has a drift too slight to prove; None without fuel
    since its last calibration. Each 3 % hides a point of margin."""
    calculated: Calculated | None = None
    """Power that was not measured. In `corrected`, the fuel's takes its place."""
    log_compared: bool = True
    """Whether there was enough speed over the ground to check the log against."""

    @cached_property
    def pitch_varies(self) -> bool:
        return pitch_varies(self.corrected)


def examine_sensors(
    profile: VesselProfile, observations: Observations, maintenance: Sequence[Maintenance]
) -> SensorFindings:
    """The faults in a ship's sensors, with what a fit needs to allow for them."""
    time_s = observations.time_s
    calibrated_s = calibration_times_s(maintenance, int(time_s.max(initial=0)))
    # The report that closes at noon on the day of a calibration still has the old setting.
    calibrations_s = calibrated_s + 12 * HOUR_S
    spells = find_frozen(profile, observations)
    events = [_frozen_event(spell, time_s, calibrations_s) for spell in spells]
    rows = _without_frozen(observations, spells)
    if calculated := find_calculated(rows, may_be_fuel=profile.engine.power_from != "meter"):
        rows = _without_calculated(rows, calculated)

    against_fuel = meter_against_fuel(profile, rows, maintenance)
    meter = _examine("power_meter", against_fuel, time_s, calibrations_s)
    rows = _with_power_times(rows, np.where(rows.from_fuel, 1.0, np.exp(-meter.error_pct / 100)))

    log = _examine("speed_log", log_against_ground(rows, maintenance), time_s, calibrations_s)
    factor = np.exp(-log.error_pct / 100)
    rows = replace(
        rows, stw_kn=rows.stw_kn * factor, reference_stw_kn=rows.reference_stw_kn * factor
    )
    return SensorFindings(
        events=tuple(sorted([*events, *meter.events, *log.events], key=lambda event: event.date)),
        corrected=rows,
        meter_error_pct=meter.error_pct,
        log_error_pct=log.error_pct,
        unproven_meter_error_pct=meter.unproven_pct,
        calculated=calculated,
        log_compared=log.unproven_pct is not None,
    )


def calibration_times_s(maintenance: Sequence[Maintenance], as_of_s: int) -> Ints:
    """In order. One that is dated after the newest data has put nothing right yet."""
    jobs = (job for job in maintenance if job.kind is MaintenanceKind.SENSOR_CALIBRATION)
    time_s = np.unique(np.array([to_time_s(job.date) for job in jobs], np.int64))
    return time_s[time_s <= as_of_s]


@dataclass(frozen=True)
class _Verdict:
    events: list[DetectedEvent]
    error_pct: Floats
    unproven_pct: Estimate | None


def _examine(
    sensor: Sensor, comparison: Comparison, time_s: Ints, calibrations_s: Ints
) -> _Verdict:
    error_pct = np.zeros(len(time_s))
    shifts = find_shifts(comparison, calibrations_s)
    if shifts is None:
        return _Verdict([], error_pct, None)
    period = np.searchsorted(calibrations_s, time_s)
    faults = [fault for fault in shifts.faults if _matters(sensor, fault, time_s, period)]
    for fault in faults:
        error_pct += fault.size_pct * fault.shape(time_s, period)

    # The newest calibration is taken as right, unless it left a known error just as it was: an
    # entry does not say which sensor was calibrated.
    trusted = int(np.searchsorted(calibrations_s, comparison.time_s[-1]))
    for faulty in sorted({fault.period for fault in faults if fault.period < trusted}):
        reached_pct = error_pct[period == faulty][-1]
        left_pct, deviation_pct = shifts.change_pct(faulty, trusted)
        if left_pct * reached_pct > reached_pct**2 / 2 and _is_clear(left_pct, deviation_pct):
            trusted = faulty
            break
    for other in np.unique(period):
        offset_pct, deviation_pct = shifts.change_pct(trusted, other)
        if _is_clear(offset_pct, deviation_pct):
            error_pct[period == other] += offset_pct

    in_error = _is_clear(error_pct[-1], 0) and (calibrations_s < time_s[-1]).all()
    events = [
        _shift_event(sensor, fault, time_s, period, in_error and fault.period >= trusted)
        for fault in faults
    ]
    if (calibrations_s >= comparison.time_s[-1]).any():
        return _Verdict(events, error_pct, None)
    slight = [fault for fault in shifts.faults if fault not in faults]
    mean = shifts.unproven_pct + sum(f.size_pct * f.shape(time_s, period)[-1] for f in slight)
    half = 1.96 * shifts.unproven_deviation_pct
    return _Verdict(events, error_pct, Estimate(value=mean, low=mean - half, high=mean + half))


def _is_clear(error_pct: float, deviation_pct: float) -> bool:
    return bool(abs(error_pct) > max(_LEAST_ERROR_PCT, _CLEAR_DEVIATIONS * deviation_pct))


def _matters(sensor: Sensor, fault: Shift, time_s: Ints, period: Ints) -> bool:
    fast = fault.kind == "step" or abs(fault.size_pct) >= _LEAST_DRIFT_PCT_A_YEAR[sensor]
    return fast and abs(fault.size_pct) * fault.shape(time_s, period).max() >= _LEAST_ERROR_PCT


def _shift_event(
    sensor: Sensor, fault: Shift, time_s: Ints, period: Ints, ongoing: bool
) -> DetectedEvent:
    onset = to_datetime(fault.onset_s)
    reached_pct = abs(100 * np.expm1(fault.size_pct * fault.shape(time_s, period).max() / 100))
    kind = "sensor_drift" if fault.kind == "drift" else "sensor_step"
    then = Finding("fault_ongoing", sensor=sensor) if ongoing else Finding("fault_over")
    return DetectedEvent(
        kind=kind,
        date=onset.date(),
        description=Finding(
            kind,
            sensor=sensor,
            size_pct=fault.size_pct,
            reached_pct=reached_pct,
            onset=onset,
            then=then,
        ),
        sensor=sensor,
        ongoing=ongoing,
    )


def _frozen_event(spell: FrozenSpell, time_s: Ints, calibrations_s: Ints) -> DetectedEvent:
    first_s, last_s = time_s[spell.rows[0]], time_s[spell.rows[-1]]
    first, last = to_datetime(first_s), to_datetime(last_s)
    ongoing = spell.is_newest and bool((calibrations_s < last_s).all())
    return DetectedEvent(
        kind="sensor_frozen",
        date=first.date(),
        description=Finding(
            "sensor_frozen",
            sensor=spell.sensor,
            reading=round(spell.reading, 1),
            days=len(spell.rows),
            first=first,
            last=last,
            then=Finding("still_frozen") if ongoing else None,
        ),
        sensor=spell.sensor,
        ongoing=ongoing,
    )


def _without_frozen(observations: Observations, spells: Sequence[FrozenSpell]) -> Observations:
    use, stw_kn = observations.use.copy(), observations.stw_kn.copy()
    counts = np.ones(len(observations), bool)
    for spell in spells:
        counts[spell.rows] = False
        if spell.sensor == "speed_log":
            stw_kn[spell.rows] = np.nan
        else:
            use[spell.rows] = Use.FROZEN
    return replace(
        observations, use=use, stw_kn=stw_kn, reference_count=observations.reference_count * counts
    )


def _without_calculated(observations: Observations, calculated: Calculated) -> Observations:
    """The fuel's power stands in. Rows with no fuel are left with no power."""
    rows = np.isin(np.arange(len(observations)), calculated.rows)
    factor = np.where(rows, observations.fuel_power_kw / observations.power_kw, 1)
    return replace(
        _with_power_times(observations, factor),
        from_fuel=observations.from_fuel | rows,
        use=np.where(rows & ~(factor > 0), Use.NO_POWER, observations.use),
    )


def _with_power_times(rows: Observations, factor: Floats) -> Observations:
    return replace(
        rows,
        power_kw=rows.power_kw * factor,
        engine_power_kw=rows.engine_power_kw * factor,
        reference_power_kw=rows.reference_power_kw * factor,
    )
