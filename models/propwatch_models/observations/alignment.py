"""Brings channels that were logged at different times to the same times."""

from dataclasses import dataclass

import numpy as np

from propwatch_models.units import HOUR_S, Floats, Ints, Mask

LONGEST_GAP_S = 3 * HOUR_S

_GAP_INTERVALS = 2.5  # a logger may miss one sample without leaving a gap
_LEAST_HOLD_S = 900
_SAME_MOMENT_S = 60


@dataclass(frozen=True)
class Pace:
    """How a channel is logged."""

    interval_s: float
    """Its usual step; if it is logged on change, how often it is looked at."""
    reach_s: float
    """A longer silence is a gap."""
    on_change: bool = False


def periodic_pace(time_s: Ints, today: slice, lone_s: float = HOUR_S) -> Pace:
    """By the median step of today's samples; of all of them, if today has only one."""
    steps_s = np.diff(time_s[today] if len(time_s[today]) > 1 else time_s)
    middle = (len(steps_s) - 1) // 2
    interval_s = float(np.partition(steps_s, middle)[middle]) if len(steps_s) else lone_s
    return Pace(interval_s, min(_GAP_INTERVALS * interval_s, LONGEST_GAP_S))


def on_change_pace(time_s: Ints, longest_hold_s: float | None) -> Pace:
    """Unless it is given, a value may stand ten times as long as nine in ten of them do."""
    steps_s = np.diff(time_s) if len(time_s) > 1 else np.zeros(1)
    usual_s = np.clip(10 * np.quantile(steps_s, 0.9), _LEAST_HOLD_S, LONGEST_GAP_S)
    return Pace(float(np.clip(steps_s.min(), 10, 60)), longest_hold_s or float(usual_s), True)


def is_logged_on_change(
    time_s: Ints, values: Floats, interval_s: float, least: int = 4, *, sparse: bool = False
) -> bool:
    """Whether samples come at odd intervals, and never with a small change.

    A periodic logger that loses samples has odd intervals too, but its noise gives small changes.
    Fewer than `least` samples will do only in `sparse` rows, and if no change is under 0.2 %.
    """
    if len(time_s) < 3:
        return False
    late_s = np.diff(time_s) - interval_s
    is_regular = np.count_nonzero(np.abs(late_s) <= max(0.1 * interval_s, 1)) / len(late_s) > 0.7
    if is_regular and (len(time_s) >= least or late_s.min() > -interval_s / 2):
        return False
    values = values[~np.isnan(values)]
    changes = np.abs(np.diff(values))
    if len(changes) < 2:
        return False
    if len(values) < least:
        return sparse and bool(changes.min() > 0.002 * np.median(np.abs(values)))
    return bool(np.quantile(changes, 0.1) > 0.45 * np.median(changes))


def in_gaps(time_s: Ints, sampled_s: Ints, reach_s: float) -> Mask:
    """Which times lie in a gap of a channel that was sampled at these."""
    edges_s = np.concatenate([time_s[:1], sampled_s, time_s[-1:]])
    return np.asarray(np.diff(edges_s)[sampled_s.searchsorted(time_s)] > reach_s)


def times_held(sampled_s: Ints, pace: Pace) -> Ints:
    """The moments, outside gaps, at which a channel that is logged on change had not changed."""
    step_s = int(pace.interval_s)
    grid_s = np.arange(sampled_s[0] // step_s + 1, -(-sampled_s[-1] // step_s)) * step_s
    return grid_s[~in_gaps(grid_s, sampled_s, pace.reach_s)] if len(grid_s) else grid_s


def held_samples(time_s: Ints, sampled_s: Ints, unbroken_s: Ints, reach_s: float) -> Ints:
    """For each time, the latest sample, or -1 if `unbroken_s` has had a gap since."""
    latest = sampled_s.searchsorted(time_s, side="right") - 1
    breaks_s = unbroken_s[:-1][np.diff(unbroken_s, prepend=unbroken_s[0])[1:] > reach_s]
    unbroken = breaks_s.searchsorted(sampled_s[latest]) == breaks_s.searchsorted(time_s)
    return np.where(unbroken, latest, -1)


def nearest_samples(
    time_s: Ints, sampled_s: Ints, values: Floats, pace: Pace, steady_within: float | None = None
) -> Ints:
    """For each time, the nearest sample of a periodic channel, or -1 in a gap.

    With `steady_within`, a sample more than a minute away serves only if those on both sides
    differ by no more than that: an rpm from before a change of speed would feign an overload.
    """
    after = sampled_s.searchsorted(time_s)
    padded_s = np.concatenate([[-np.inf], sampled_s, [np.inf]])
    since_s, until_s = time_s - padded_s[after], padded_s[after + 1] - time_s
    between, near_s = since_s + until_s <= pace.reach_s, pace.interval_s
    if steady_within is not None:
        between &= np.abs(np.diff(values, prepend=np.nan, append=np.nan))[after] <= steady_within
        near_s = min(near_s, _SAME_MOMENT_S)
    return np.where(
        between | (np.minimum(since_s, until_s) < near_s), after - (since_s < until_s), -1
    )
