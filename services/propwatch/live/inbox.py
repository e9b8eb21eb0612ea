"""Routine samples, stored as they come and worked into the ship's days later, many at a time.

Working out a day costs the same for four new samples as for hours of them. So samples wait here if
they follow on from all the others and cannot be an overload.

| Key after `<vessel>/` | Holds                                                             |
| --------------------- | ----------------------------------------------------------------- |
| `inbox`               | How far the samples have been worked in                           |
| `inbox-<number>`      | One delivery. Those that end no later than that are free for reuse |
"""

import struct
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from propwatch.alerts.alert import Stored
from propwatch.live.clock import latest_credible_s, until_turn_s
from propwatch.live.commands import Message
from propwatch.live.storage import StagedState, Writes, pack
from propwatch.processor import TelemetryLogged, tables
from propwatch.processor.tables import Records
from propwatch_models.observations.inside_limits import deciding_channels, surely_inside_limits
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import Readings
from propwatch_models.units import DAY_S, HOUR_S

_MOST_DELIVERIES = 256
_MOST_SAMPLES_A_DELIVERY = 120
_SETTLES_IN_S = 600
"""For this long after a sample that may be beyond a limit, others can change the verdict on it."""
_HELD_FOR_S = 4 * DAY_S  # longer than a value that is logged on change may stand

_HEADER = struct.Struct("<qqdq")


class _Header(NamedTuple):
    newest_s: int
    due_at_s: int
    """The time, in the data, at which the inbox is to be worked in."""
    arrived_s: float
    channels: int


class _WorkedIn(Stored):
    newest_s: int = 0
    unsure_s: int = -_SETTLES_IN_S
    """The newest sample that may have been beyond a limit."""
    channels: int = 0
    """Those that decide an overload, and whose last values may still stand."""
    all_given_s: int = 0


@dataclass(frozen=True)
class Inbox:
    vessel: str
    _worked_in: _WorkedIn = field(default_factory=_WorkedIn)
    _count: int = 0
    _last: _Header | None = None

    @classmethod
    def load(cls, vessel: str, state: StagedState) -> Self:
        worked_in = _WorkedIn.model_validate_json(state.get(f"{vessel}/inbox") or b"{}")

        def held(number: int) -> _Header | None:
            delivery = state.get(f"{vessel}/inbox-{number}")
            header = _Header(*_HEADER.unpack_from(delivery)) if delivery else None
            return header if header and header.newest_s > worked_in.newest_s else None

        if not held(0):
            return cls(vessel, worked_in)
        count = bisect_left(range(_MOST_DELIVERIES), True, key=lambda number: not held(number))
        return cls(vessel, worked_in, count, held(count - 1))

    def __bool__(self) -> bool:
        return self._count > 0

    @property
    def arrived_s(self) -> float:
        """When the last delivery came, by the clock."""
        return self._last.arrived_s if self._last else 0

    @property
    def newest_s(self) -> int:
        """The time of the newest sample that waits, but no later than it came. 0 if none does."""
        return int(min(self._last.newest_s, self._last.arrived_s)) if self._last else 0

    @property
    def due_s(self) -> float | None:
        """By the clock. Data that comes faster than time passes brings it forward."""
        if self._last is None:
            return None
        return self._last.arrived_s + self._last.due_at_s - self._last.newest_s

    def adding(
        self, events: Sequence[Message], profile: VesselProfile, now_s: float
    ) -> tuple[Self, Writes] | None:
        """The inbox with these events, and what to store. None if they cannot wait."""
        logged = [event for event in events if isinstance(event, TelemetryLogged)]
        sizes, before = [len(event.readings) for event in logged], self._worked_in
        if (
            len(logged) < len(events)
            or not 0 < sum(sizes) <= _MOST_SAMPLES_A_DELIVERY
            or self._count == _MOST_DELIVERIES
            or before.newest_s < before.unsure_s + _SETTLES_IN_S
        ):
            return None
        samples = _joined([event.readings for event in logged])
        time_s = [(self._last or before).newest_s, *samples.time_s.tolist()]
        follows_on = all(earlier < later for earlier, later in pairwise(time_s))
        if not follows_on or time_s[-1] > latest_credible_s(now_s):
            return None
        channels = deciding_channels(samples)
        lacks_a_channel = (self._last or before).channels & ~channels
        if lacks_a_channel or not surely_inside_limits(samples, profile):
            return None
        due_at_s = self._last.due_at_s if self._last else self._turn_after_s(time_s[1], profile)
        header = _Header(time_s[-1], due_at_s, now_s, channels)
        revisions = np.array([event.revision for event in logged]).repeat(sizes)
        table = tables.pack_whole(Records(samples, revisions), "f4")
        writes = pack({f"{self.vessel}/inbox-{self._count}": _HEADER.pack(*header) + table})
        return type(self)(self.vessel, before, self._count + 1, header), writes

    def events(self, state: StagedState) -> list[TelemetryLogged]:
        deliveries = (state.get(f"{self.vessel}/inbox-{n}") or b"" for n in range(self._count))
        held = tables.unpack(delivery[_HEADER.size :] for delivery in deliveries)
        firsts = np.flatnonzero(np.diff(held.revision, prepend=-1)).tolist()
        return [
            TelemetryLogged.model_construct(
                vessel=self.vessel,
                revision=int(held.revision[first]),
                readings=held.readings.take(slice(first, end)),
            )
            for first, end in pairwise([*firsts, len(held.revision)])
        ]

    def emptied(
        self, events: Sequence[Message], profile: VesselProfile | None
    ) -> tuple[Self, Writes]:
        """Once its samples and these events have been worked in, and all that is stored."""
        before, channels = self._worked_in, self._last.channels if self._last else 0
        newest_s, unsure_s = (self._last or before).newest_s, before.unsure_s
        logged = [e.readings for e in events if isinstance(e, TelemetryLogged) and len(e.readings)]
        newest_s = max([newest_s, *(int(samples.time_s.max()) for samples in logged)])
        for samples in logged:
            if samples.time_s.max() > newest_s - _HELD_FOR_S:
                channels |= deciding_channels(samples)
            recent = samples.take(samples.time_s > newest_s - _SETTLES_IN_S)
            if len(recent) and not (profile and surely_inside_limits(recent, profile)):
                unsure_s = max(unsure_s, int(recent.time_s.max()))
        some_held = before.channels & ~channels and newest_s <= before.all_given_s + _HELD_FOR_S
        worked_in = _WorkedIn(
            newest_s=newest_s,
            unsure_s=unsure_s,
            channels=channels | before.channels if some_held else channels,
            all_given_s=before.all_given_s if some_held else newest_s,
        )
        writes = {f"{self.vessel}/inbox": worked_in.model_dump_json().encode()}
        changed = worked_in != self._worked_in
        return type(self)(self.vessel, worked_in), pack(writes) if changed else {}

    def _turn_after_s(self, time_s: int, profile: VesselProfile) -> int:
        """Every three hours, and well before a silence would count."""
        every_s = max(int(HOUR_S * min(profile.alerts.logger_silent_hours / 2, 3)), 1)
        return time_s + int(until_turn_s(self.vessel, time_s, every_s))


def _joined(parts: Sequence[Readings]) -> Readings:
    return parts[0] if len(parts) == 1 else Readings.concatenate(parts)
