"""Each channel's own samples in a day and its context, and how to bring them to common times."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from propwatch_models.observations import alignment
from propwatch_models.observations.alignment import Pace, is_logged_on_change
from propwatch_models.profile.signals import SignalRules
from propwatch_models.readings import BAD_FLAGS, Readings
from propwatch_models.units import DAY_S, Floats, Ints, Mask

Grades = np.typing.NDArray[np.int8]
"""A `Quality` for each sample."""
Carry = Mapping[str, float]
"""What a day must know of earlier ones: the values that are stuck, and those being held."""

METER = ("power_kw", "torque_knm")
POWER_SOURCES = (*METER, "fuel_me_t_per_day")
_LONGEST_CARRIED_S = 3 * DAY_S
_SAMPLES_TO_TELL = 20


class Quality(IntEnum):
    """Where several apply to a sample, the highest is given.

    Where speed matters, compare grades with `.value`: NumPy widens them to compare with a member.
    """

    GOOD = 0
    MISSING = 1
    UNSTEADY_MEAN = 2
    IMPOSSIBLE = 3
    SPIKE = 4
    STUCK = 5
    HUNG = 6
    FILL_VALUE = 7
    FLAGGED = 8


@dataclass(frozen=True)
class Sampled:
    """One channel's own samples. A value is NaN where the logger flagged it and gave none."""

    time_s: Ints
    values: Floats
    quality: Grades
    pace: Pace = Pace(0, 0)  # noqa: RUF009


def rows_of_day(time_s: Ints, day: int) -> slice:
    return slice(*time_s.searchsorted([day * DAY_S, (day + 1) * DAY_S]).tolist())


def split_channels(samples: Readings, hung: Mask) -> dict[str, Sampled]:
    """Each channel that has a sample, with the faults that the logger owns up to."""
    channels, of_row = {}, hung * np.int8(Quality.HUNG)
    for name in sorted({*samples.columns, "rpm"} - {*BAD_FLAGS.values()}):
        values, grades = samples[name], of_row
        given = ~np.isnan(values)
        if BAD_FLAGS.get(name) in samples.columns:
            flagged = samples[BAD_FLAGS[name]] > 0
            grades = np.maximum(grades, flagged * np.int8(Quality.FLAGGED))
            given |= flagged & (given.any() or name == "rpm")
        if given.all():
            channels[name] = Sampled(samples.time_s, values, grades)
        elif given.any():
            channels[name] = Sampled(samples.time_s[given], values[given], grades[given])
    if BAD_FLAGS["power_kw"] in samples.columns and channels.keys().isdisjoint(METER):
        own = samples[BAD_FLAGS["power_kw"]] > 0
        if own.any():
            grades = np.full(own.sum(), Quality.FLAGGED, np.int8)
            blank = np.full(own.sum(), np.nan)
            channels["power_kw"] = Sampled(samples.time_s[own], blank, grades)
    return channels


def with_paces(
    channels: Mapping[str, Sampled], row_s: Ints, day: int, rules: SignalRules, carried: Carry
) -> dict[str, Sampled]:
    """Find how each channel is logged, and give those logged on change their carried value."""
    channels, goes_on = dict(channels), row_s[0] < day * DAY_S
    held = {key.removeprefix("held:") for key in carried if key.startswith("held:") and goes_on}
    for name in held:
        channels[name] = _after_carried(name, channels.get(name), carried)
    lead = next((name for name in POWER_SOURCES if name in channels), None)
    sparse = any(len(channels[n].time_s) < len(row_s) / 2 for n in ("rpm", lead) if n in channels)
    of_rows = alignment.periodic_pace(row_s, rows_of_day(row_s, day))
    paced: dict[str, Sampled] = {}

    def on_change(name: str, time_s: Ints, values: Floats, interval_s: float) -> bool:
        in_every_row = len(time_s) == len(row_s) and name not in held
        if rules.logged_on_change is not None:
            return rules.logged_on_change
        if lead in paced and paced[lead].pace.on_change:  # so is all that is not plainly periodic
            few = len(time_s) < _SAMPLES_TO_TELL
            return in_every_row or few or is_logged_on_change(time_s, values, interval_s)
        if name in POWER_SOURCES:
            return is_logged_on_change(time_s, values, interval_s, _SAMPLES_TO_TELL, sparse=sparse)
        if in_every_row:
            return False
        if len(time_s) < 4:  # such a logger writes every channel when it starts
            return name in held or (not goes_on and time_s[0] <= row_s[0] + 60)
        return is_logged_on_change(time_s, values, interval_s)

    for name in sorted(channels, key=lambda name: (name != lead, name)):
        time_s, values, pace = channels[name].time_s, channels[name].values, of_rows
        if time_s is not row_s:
            pace = alignment.periodic_pace(time_s, rows_of_day(time_s, day), of_rows.interval_s)
        if on_change(name, time_s, values, pace.interval_s):
            hold_s = rules.longest_hold_minutes and 60 * rules.longest_hold_minutes
            pace = alignment.on_change_pace(time_s, hold_s)
        paced[name] = Sampled(time_s, values, channels[name].quality, pace)
    return paced


def _after_carried(name: str, channel: Sampled | None, carried: Carry) -> Sampled:
    time_s, value = np.array([int(carried[f"since:{name}"])]), np.array([carried[f"held:{name}"]])
    if channel is None:
        return Sampled(time_s, value, np.zeros(1, np.int8))
    if channel.time_s[0] <= time_s[0]:
        return channel
    return Sampled(
        np.append(time_s, channel.time_s),
        np.append(value, channel.values),
        np.append(np.int8(0), channel.quality),
    )


def carry_held(channels: Mapping[str, Sampled], day: int) -> dict[str, float]:
    """The standing values of channels logged on change. Power never stands for that long."""
    carry, end_s = {}, (day + 1) * DAY_S
    for name, channel in channels.items():
        last = int(channel.time_s.searchsorted(end_s)) - 1 if channel.pace.on_change else -1
        if last < 0 or name in POWER_SOURCES or channel.quality[last]:
            continue
        if end_s - channel.time_s[last] < _LONGEST_CARRIED_S:
            carry[f"held:{name}"] = float(channel.values[last])
            carry[f"since:{name}"] = float(channel.time_s[last])
    return carry


def common_times(row_s: Ints, today: slice, lead: Sampled) -> Ints:
    """The times of the leading channel, and of the other rows where it has a gap."""
    if len(lead.time_s) == len(row_s) and not lead.pace.on_change:
        return row_s
    wanted = alignment.in_gaps(row_s, lead.time_s, lead.pace.reach_s)
    if not np.isin(row_s[today], lead.time_s).any():
        wanted[today.stop - 1] = True  # every day with a row is accounted for
    held_s = alignment.times_held(lead.time_s, lead.pace) if lead.pace.on_change else row_s[:0]
    return np.unique(np.concatenate([lead.time_s, row_s[wanted], held_s]))


def at_times(
    time_s: Ints, channel: Sampled, row_s: Ints, is_lead: bool, steady_within: float
) -> Sampled:
    """The channel at these times. `steady_within` is as for `nearest_samples`, or 0."""
    if time_s is channel.time_s or np.array_equal(time_s, channel.time_s):
        return channel
    if channel.pace.on_change and not is_lead:
        rows = alignment.held_samples(time_s, channel.time_s, row_s, alignment.LONGEST_GAP_S)
    elif is_lead:
        rows = channel.time_s.searchsorted(time_s, side="right") - 1
        stale = channel.time_s[rows] != time_s
        if channel.pace.on_change:
            stale &= alignment.in_gaps(time_s, channel.time_s, channel.pace.reach_s)
        rows[stale] = -1
    else:
        rows = alignment.nearest_samples(
            time_s, channel.time_s, channel.values, channel.pace, steady_within or None
        )
    values = np.where(rows < 0, np.nan, channel.values[rows])
    return Sampled(time_s, values, np.where(rows < 0, 0, channel.quality[rows]), channel.pace)
