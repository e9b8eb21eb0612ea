"""The signal layer: one UTC day of raw samples, with a quality for each, on common times.

A day is judged from its own samples, those within `CONTEXT_S` of it, and what the day before
carried over. So new data costs a day's work, and batching changes nothing.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial, reduce

import numpy as np

from propwatch_models.engine.plausibility import MOST_POWER, MOST_SPEED, STOPPED_BELOW_SPEED
from propwatch_models.engine.power import DEFAULT_SFOC_G_KWH
from propwatch_models.engine.spells import EnginePoints
from propwatch_models.observations import alignment, quality
from propwatch_models.observations.alignment import Pace
from propwatch_models.observations.channels import (
    METER,
    POWER_SOURCES,
    Carry,
    Grades,
    Quality,
    Sampled,
    at_times,
    carry_held,
    common_times,
    rows_of_day,
    split_channels,
    with_paces,
)
from propwatch_models.observations.conditions import screen
from propwatch_models.observations.shafts import as_one_shaft
from propwatch_models.profile import Engine, VesselProfile
from propwatch_models.readings import CHANNELS, COUNTERS, Readings
from propwatch_models.units import Floats, Ints, Mask

CONTEXT_S = alignment.LONGEST_GAP_S

_STUCK_TORQUE = "stuck:kw_per_rpm"
_LONG_MEAN_S = 300
_LONGEST_PAIR_OF_SPIKES_S = 900  # in a slower log, two samples in a row are believed
_LEAST_SPIKE = 0.03  # of the rating; also the most that a steady rpm moves between samples


@dataclass(frozen=True)
class Signals:
    """Every channel at the times when power was read, or should have been."""

    raw: Readings
    readings: Readings
    """The same, with all that cannot be believed left blank."""
    points: EnginePoints
    """What the limits are judged by."""
    rpm_quality: Grades
    power_quality: Grades
    only_fuel: bool
    """There is no meter, so the power's quality is that of the fuel rate."""
    stopped: Mask
    interval_s: float
    gap_s: float
    """A longer time without a good sample is a gap."""
    silence_s: float
    """The longest time without a row that is no gap; more than `gap_s` if logged on change."""
    hung_rows: int
    """Rows of the day that only repeat an earlier one."""
    carry: Carry


def read_signals(samples: Readings, day: int, profile: VesselProfile, carried: Carry) -> Signals:
    """The signals of a day and its context, from samples of which at least one is on that day."""
    engine, row_s = profile.engine, samples.time_s
    counters = {n: c for n, c in samples.columns.items() if n in COUNTERS}
    counted = {COUNTERS[name][0] for name in counters}  # these may well be level, without a fault
    samples = Readings(row_s, {n: c for n, c in samples.columns.items() if n in CHANNELS})
    today, ratings = rows_of_day(row_s, day), _ratings(engine)
    plateau = quality.plateaus(row_s, [samples[n] for n in ratings if n == "rpm" or samples.has(n)])
    hung = _hung(Readings(row_s, {**samples.columns, **counters}), today, ratings, plateau, carried)
    channels = with_paces(split_channels(samples, hung), row_s, day, profile.signals, carried)
    carry = carry_held(channels, day)
    for name, rating in ratings.items():
        if name in channels:
            channels[name] = _tested(
                name, channels, row_s[plateau], profile, carried, name in counted
            )
        if (value := _left_stuck(name, rating, channels.get(name), day, carried)) is not None:
            carry[f"stuck:{name}"] = value
    if hung[today][-1]:
        carry["hung"] = 1

    lead = next((name for name in (*POWER_SOURCES, "rpm") if name in channels), None)
    pace = channels[lead].pace if lead else alignment.periodic_pace(row_s, today)
    time_s = common_times(row_s, today, channels[lead]) if lead else row_s
    aligned = {
        name: at_times(time_s, channel, row_s, name == lead, _LEAST_SPIKE * ratings.get(name, 0))
        for name, channel in channels.items()
    }
    raw = Readings(time_s, {name: channel.values for name, channel in aligned.items()})
    are_means = pace.interval_s >= _LONG_MEAN_S and not profile.signals.snapshots
    readings, points, rpm_quality, power_quality = _believed(
        raw, aligned, profile, are_means, carried
    )
    carry |= _left_with_stuck_torque(raw, power_quality, rows_of_day(time_s, day), carried)

    rpm_reach_s = channels["rpm"].pace.reach_s if "rpm" in channels else 0
    reaches_s = [
        60 * profile.overload.ends_after_minutes,
        0 if pace.on_change else pace.reach_s,
        0 if "rpm" in channels and channels["rpm"].pace.on_change else rpm_reach_s,
    ]
    return Signals(
        raw=raw,
        readings=readings,
        points=points,
        only_fuel=lead == "fuel_me_t_per_day",
        rpm_quality=rpm_quality,
        power_quality=power_quality,
        stopped=points.rpm < STOPPED_BELOW_SPEED * engine.rated_shaft_rpm,
        interval_s=pace.interval_s,
        gap_s=max(reaches_s),
        silence_s=max(*reaches_s, pace.reach_s),
        hung_rows=int(hung[today].sum()),
        carry=carry,
    )


def _ratings(engine: Engine) -> dict[str, float]:
    """The engine's channels, each with what it reads at the MCR."""
    power_kw, rpm = engine.rated_shaft_power_kw, engine.rated_shaft_rpm
    return {
        "rpm": rpm,
        "power_kw": power_kw,
        "torque_knm": power_kw / (rpm * 2 * np.pi / 60),
        "fuel_me_t_per_day": engine.mcr_kw * DEFAULT_SFOC_G_KWH * 24e-6,
    }


def _most(name: str) -> float:
    return MOST_SPEED if name == "rpm" else MOST_POWER


def _shows_running(name: str, rating: float, values: Floats) -> Mask:
    """Neither at rest nor impossible: either may well be constant, and both are judged later."""
    share = np.abs(values) / rating
    return (share >= (STOPPED_BELOW_SPEED if name == "rpm" else 0.02)) & (share <= _most(name))


def _hung(
    samples: Readings, today: slice, ratings: Mapping[str, float], plateau: Mask, carried: Carry
) -> Mask:
    ratings = {name: size for name, size in ratings.items() if samples.has(name)}
    if not ratings:
        return np.zeros(len(samples), bool)
    hung = quality.hung_rows(
        [(samples[n], partial(_shows_running, n, size)) for n, size in ratings.items()],
        [values for name, values in samples.columns.items() if name not in ratings],
        plateau,
    )
    if "hung" in carried:
        repeated = quality.repeated_rows(list(samples.columns.values()))
        run = np.cumsum(~repeated)
        hung |= repeated & (run == run[max(today.start - 1, 0)])
    return hung


def _tested(
    name: str,
    channels: Mapping[str, Sampled],
    plateau_s: Ints,
    profile: VesselProfile,
    carried: Carry,
    is_counted: bool,
) -> Sampled:
    """The channel with each test's verdict. A test sees only what passed those before it."""
    channel, ratings = channels[name], _ratings(profile.engine)
    grades, rating, interval_s = channel.quality.copy(), ratings[name], channel.pace.interval_s
    running, is_fixed = partial(_shows_running, name, rating), profile.propeller.kind == "fixed"
    of_partner = partial(_partner, name, channels, ratings)

    def test(verdict: Quality, among: Mask, fails: Callable[[Ints, Floats], Mask]) -> None:
        rows = slice(None) if among.all() else among
        failed = fails(channel.time_s[rows], channel.values[rows])
        if np.count_nonzero(failed):
            grades[np.flatnonzero(among)[failed]] = verdict

    def filled(_: Ints, values: Floats) -> Mask:
        return quality.fill_values(values) | quality.is_one_of(values, profile.signals.fill_values)

    def stuck(time_s: Ints, values: Floats) -> Mask:
        driver = partial(of_partner, time_s)
        found = quality.stuck_values(
            values, running, driver if is_fixed and name != "rpm" else None
        )
        if name == "rpm" and found.any():
            found &= ~quality.whole_means(values, interval_s >= _LONG_MEAN_S)
        if is_fixed or name in METER:
            moves = quality.power_drifts if name == "rpm" else quality.speed_moves
            found |= quality.still_while(values, running, driver, moves)
        if (value := carried.get(f"stuck:{name}")) is not None:
            found[1:] |= (values[1:] == value) & (values[:-1] == value)
        return found

    def spiked(time_s: Ints, values: Floats) -> Mask:
        longest = 3 if interval_s <= 20 else 2 if interval_s <= _LONGEST_PAIR_OF_SPIKES_S else 1
        if interval_s < _LONG_MEAN_S:
            found = quality.spikes(values, _LEAST_SPIKE * rating, longest=longest)
        else:  # there is time between samples for a squall, or a true change of speed
            found = quality.spikes(values, 3 * _LEAST_SPIKE * rating, longest=longest)
            found &= quality.swing(of_partner(time_s), longest) <= _LEAST_SPIKE
        found[found] = np.abs(values[found]) <= _most(name) * rating
        return found

    test(Quality.FILL_VALUE, grades != Quality.FLAGGED.value, filled)
    if not channel.pace.on_change and not is_counted:
        level = np.isin(channel.time_s, plateau_s) if len(plateau_s) else None
        test(Quality.STUCK, grades == 0 if level is None else (grades == 0) & ~level, stuck)
    if not channel.pace.on_change:
        test(Quality.SPIKE, grades == 0, spiked)
    return replace(channel, quality=grades)


def _partner(
    name: str, channels: Mapping[str, Sampled], ratings: Mapping[str, float], time_s: Ints
) -> Floats:
    """The latest good power for an rpm, or rpm for a power, as a share of its rating."""
    for other in POWER_SOURCES if name == "rpm" else ("rpm",):
        if other in channels and (good := np.flatnonzero(channels[other].quality == 0)).size:
            latest = channels[other].time_s[good].searchsorted(time_s, side="right") - 1
            return np.abs(channels[other].values[good[np.maximum(latest, 0)]]) / ratings[other]
    return np.zeros(len(time_s))


def _left_stuck(
    name: str, rating: float, channel: Sampled | None, day: int, carried: Carry
) -> float | None:
    """The value at which the channel is stuck when the day ends. A stop does not mend it."""
    before = carried.get(f"stuck:{name}")
    if channel is None or (before is None and not channel.quality.any()):
        return before
    today = rows_of_day(channel.time_s, day)
    values, grades = channel.values[today], channel.quality[today]
    rows = np.flatnonzero(_shows_running(name, rating, values) & (grades <= Quality.HUNG))
    if len(rows) == 0 or values[rows[-1]] == before:
        return before
    is_stuck = grades[rows[-1]] == Quality.STUCK or (
        grades[rows[-1]] == Quality.HUNG and name != "rpm"
    )
    return float(values[rows[-1]]) if is_stuck else None


def _kw_per_rpm(raw: Readings) -> Floats:
    return raw["power_kw"] / np.where((raw["rpm"] > 0) & (raw["power_kw"] > 0), raw["rpm"], np.nan)


def _left_with_stuck_torque(raw: Readings, grades: Grades, today: slice, carried: Carry) -> Carry:
    """The same for a power that is worked out from the torque."""
    if _STUCK_TORQUE not in carried and not (grades[today] == Quality.STUCK.value).any():
        return {}
    ratio, grades = _kw_per_rpm(raw)[today], grades[today]
    rows = np.flatnonzero((ratio > 0) & np.isin(grades, (Quality.GOOD, Quality.STUCK)))
    if len(rows) == 0:
        return {key: value for key, value in carried.items() if key == _STUCK_TORQUE}
    return {_STUCK_TORQUE: float(ratio[rows[-1]])} if grades[rows[-1]] else {}


def _believed(
    raw: Readings,
    aligned: Mapping[str, Sampled],
    profile: VesselProfile,
    are_means: bool,
    carried: Carry,
) -> tuple[Readings, EnginePoints, Grades, Grades]:
    """The readings with only what is good, and the quality of rpm and of power.

    A fault in either of the meter's channels condemns both, as one is worked out from the other.
    """
    engine, good = profile.engine, np.zeros(len(raw), np.int8)
    columns = {name: _blanked(c.values, c.quality) for name, c in aligned.items()}
    running = screen(Readings(raw.time_s, columns), engine)
    power = running.power
    speed = running.readings["rpm"] / engine.rated_shaft_rpm
    load = power.propeller_kw / engine.rated_shaft_power_kw

    of_rpm = aligned["rpm"].quality.copy() if "rpm" in aligned else good.copy()
    sources = METER if not aligned.keys().isdisjoint(METER) else POWER_SOURCES
    of_power = reduce(
        np.maximum, (aligned[n].quality for n in sources if n in aligned), good.copy()
    )
    least = 0.15 if profile.propeller.kind == "fixed" else 0.03  # little pitch takes little power
    for grades, verdict, rows in (
        (of_rpm, Quality.IMPOSSIBLE, running.impossible),
        (of_rpm, Quality.MISSING, np.isnan(speed) | quality.dead_rpm(load, speed)),
        (of_power, Quality.MISSING, quality.dead_power(load, speed, least=least)),
    ):
        if np.count_nonzero(rows):
            grades[rows & (grades == 0)] = verdict
    of_power[np.isnan(load) & (of_power == 0) & (of_rpm == 0)] = Quality.MISSING
    if "power_kw" in aligned and not aligned["power_kw"].pace.on_change:
        was_stuck = np.zeros(len(raw), bool)
        if _STUCK_TORQUE in carried:
            was_stuck = np.abs(_kw_per_rpm(raw) / carried[_STUCK_TORQUE] - 1) < 0.01
        of_power[quality.stuck_torque(load, speed, was_stuck)] = Quality.STUCK
    if are_means:
        known = np.flatnonzero(of_rpm == Quality.GOOD)
        unsteady = quality.unsteady_means(speed[known]) & (speed[known] >= STOPPED_BELOW_SPEED)
        of_power[known[unsteady]] = np.maximum(of_power[known[unsteady]], Quality.UNSTEADY_MEAN)

    # What is impossible is left in, since blocks and days count it.
    no_rpm = (of_rpm > 0) & ~running.impossible
    no_power = no_rpm | ((of_power > 0) & ~running.impossible & ~(speed < STOPPED_BELOW_SPEED))
    for name in columns.keys() & {"rpm", *POWER_SOURCES, "fuel_me_t"}:
        columns[name] = _blanked(columns[name], no_rpm if name == "rpm" else no_power)
    rpm = _blanked(running.readings["rpm"], of_rpm > 0)
    if "pitch_pct" in columns:
        rpm = np.where(running.readings["pitch_pct"] < 0, -np.abs(rpm), rpm)
    rpm = _blanked(rpm, of_power == Quality.UNSTEADY_MEAN) if are_means else rpm
    unknown = (of_rpm > 0) | (of_power > 0)
    engine_kw, shaft_kw = _blanked(power.engine_kw, unknown), _blanked(power.propeller_kw, unknown)
    points = EnginePoints(raw.time_s, rpm, engine_kw, shaft_kw, power.from_fuel)
    return Readings(raw.time_s, columns), points, of_rpm, of_power


def _blanked(values: Floats, rows: Mask | Grades) -> Floats:
    return np.where(rows, np.nan, values) if np.count_nonzero(rows) else values


def join_shafts(first: Signals, second: Signals, engine: Engine) -> tuple[Signals, Mask]:
    """Both shafts as one, at the first's times, and where they do not both drive alike."""
    time_s, pace = first.raw.time_s, Pace(second.interval_s, second.gap_s)
    rows = alignment.nearest_samples(time_s, second.raw.time_s, second.raw["rpm"], pace)
    other = {n: _blanked(column[rows], rows < 0) for n, column in second.readings.columns.items()}
    both, uneven = as_one_shaft(first.readings, Readings(time_s, other), engine.rated_shaft_rpm)
    running = screen(both, engine)
    grades = [
        np.maximum(of_first, np.where(rows < 0, np.int8(Quality.MISSING), of_second[rows]))
        for of_first, of_second in (
            (first.rpm_quality, second.rpm_quality),
            (first.power_quality * ~first.stopped, second.power_quality * ~second.stopped),
        )
    ]
    power, unknown = running.power, np.maximum(*grades)
    engine_kw, shaft_kw = _blanked(power.engine_kw, unknown), _blanked(power.propeller_kw, unknown)
    joined = replace(
        first,
        readings=both,
        points=EnginePoints(time_s, both["rpm"], engine_kw, shaft_kw, power.from_fuel),
        rpm_quality=grades[0],
        power_quality=grades[1],
        stopped=first.stopped & second.stopped[rows] & (rows >= 0),
        hung_rows=min(first.hung_rows, second.hung_rows),
    )
    return joined, uneven
