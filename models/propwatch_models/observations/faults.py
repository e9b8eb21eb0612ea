"""When the engine could not be watched: each faulty span, and the hours in all."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, cast

import numpy as np

from propwatch_models.estimate import Result
from propwatch_models.groups import Groups
from propwatch_models.observations.alignment import LONGEST_GAP_S
from propwatch_models.observations.channels import Grades, Quality
from propwatch_models.observations.signals import Signals
from propwatch_models.units import HOUR_S, Mask

FaultKind = Literal[
    "missing", "unsteady_mean", "impossible", "spike", "stuck", "hung", "fill_value", "flagged"
]
FaultyChannel = Literal["rpm", "power", "fuel", "logger"]

_REPEATS = (Quality.STUCK, Quality.HUNG)
_SAME_SPAN_S = 600


class Fault(Result):
    """Samples with the same fault, with no long break between them."""

    kind: FaultKind
    channel: FaultyChannel
    shaft: int | None = None
    start_s: int
    """For a value that repeats, when it was first read."""
    end_s: int
    samples: int
    value: float | None = None
    """The fill value."""
    joins_within_s: float


@dataclass(frozen=True)
class Watch:
    """A day's hours, leaving out those in which the shaft was at rest."""

    running_hours: float
    watched_hours: float
    """Of the running hours, those with a good rpm and a good power."""
    unknown_hours: float
    """Without a good rpm, or in a gap of a few hours under way."""


def find_faults(signals: Signals, today: slice) -> Iterator[Fault]:
    """The day's faults. Those of the power do not matter while the shaft is at rest."""
    of_rpm, of_power = signals.rpm_quality, signals.power_quality * ~signals.stopped
    if not (of_rpm[today].any() or of_power[today].any()):
        return
    of_both = (of_rpm == Quality.HUNG) | (of_rpm == Quality.IMPOSSIBLE)
    of_both |= (of_rpm == Quality.FLAGGED) & (of_power == Quality.FLAGGED)
    channels: dict[FaultyChannel, Grades] = {
        "logger": of_rpm * of_both,
        "rpm": of_rpm * ~of_both,
        "fuel" if signals.only_fuel else "power": of_power * ~of_both,
    }
    for channel, grades in channels.items():
        for grade in np.unique(grades[today][grades[today] > 0]).tolist():
            yield from _spans(signals, today, channel, Quality(grade), grades == grade)


def _spans(
    signals: Signals, today: slice, channel: FaultyChannel, grade: Quality, faulty: Mask
) -> Iterator[Fault]:
    time_s = signals.raw.time_s
    within_s = max(_SAME_SPAN_S, min(1.5 * signals.interval_s, signals.gap_s))
    rows = np.flatnonzero(faulty)
    if grade is Quality.MISSING:  # a few blanks cost nothing
        runs = Groups.of(rows - np.arange(len(rows)))
        lasted_s = time_s[rows[runs.last]] - time_s[np.maximum(rows[runs.first] - 1, 0)]
        rows = rows[np.repeat(lasted_s >= signals.gap_s, runs.size)]
    rows = rows[(rows >= today.start) & (rows < today.stop)]
    for span in np.split(rows, np.flatnonzero(np.diff(time_s[rows]) > within_s) + 1):
        if len(span):
            first = max(span[0] - (grade in _REPEATS), 0)
            yield Fault(
                kind=cast("FaultKind", grade.name.lower()),
                channel=channel,
                start_s=int(time_s[first]),
                end_s=int(time_s[span[-1]]),
                samples=len(span),
                value=_fill_value(signals, channel, span[0])
                if grade is Quality.FILL_VALUE
                else None,
                joins_within_s=within_s,
            )


def _fill_value(signals: Signals, channel: FaultyChannel, row: int) -> float:
    """The figure as it was logged. A code is larger than the readings beside it."""
    names = ("rpm",) if channel == "rpm" else ("power_kw", "torque_knm", "fuel_me_t_per_day")
    given = [float(signals.raw.columns[n][row]) for n in names if n in signals.raw.columns]
    return round(given[np.nanargmax(np.abs(given))], 2)


def join_faults(faults: Iterable[Fault]) -> list[Fault]:
    """In order of time, with those that run on across midnight made one."""
    joined: list[Fault] = []
    latest: dict[tuple[object, ...], int] = {}
    for fault in sorted(faults, key=lambda fault: (fault.start_s, fault.channel, fault.kind)):
        key = (fault.kind, fault.channel, fault.shaft, fault.value)
        before = joined[latest[key]] if key in latest else None
        if before and fault.start_s - before.end_s <= before.joins_within_s:
            longer = {"end_s": fault.end_s, "samples": before.samples + fault.samples}
            joined[latest[key]] = before.model_copy(update=longer)
        else:
            latest[key] = len(joined)
            joined.append(fault)
    return joined


def measure_watch(signals: Signals, today: slice) -> Watch:
    """Each sample stands for the time since the one before, or for one interval after a gap."""
    before = max(today.start - 1, 0)
    time_s, under_way = (
        signals.raw.time_s[before : today.stop],
        ~signals.stopped[before : today.stop],
    )
    if before == today.start:
        time_s, under_way = np.append(0, time_s), np.append(False, under_way)
    since_s = np.diff(time_s).astype(float)
    gaps = np.flatnonzero(since_s > signals.gap_s)
    unseen = gaps[(since_s[gaps] <= LONGEST_GAP_S) & under_way[gaps] & under_way[gaps + 1]]
    unseen_s = (since_s[unseen] - signals.interval_s).sum()
    since_s[gaps] = signals.interval_s
    known = signals.rpm_quality[today] == 0
    running = known & under_way[1:]
    return Watch(
        running_hours=float(since_s @ running) / HOUR_S,
        watched_hours=float(since_s @ (running & (signals.power_quality[today] == 0))) / HOUR_S,
        unknown_hours=float(since_s @ ~known + unseen_s) / HOUR_S,
    )
