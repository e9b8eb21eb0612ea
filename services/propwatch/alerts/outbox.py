"""A ship's recent alerts, and where each has yet to go."""

import datetime
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, Self

from propwatch.alerts.alert import Alert, Stored, StoredFormat
from propwatch.alerts.failures import Failure

_LEAST_KEPT, _MOST_KEPT = 100, 1000
_KEPT_FOR = datetime.timedelta(days=7)


@dataclass(frozen=True)
class Attempt:
    failure: Failure | None = None
    reached: tuple[str, ...] = ()
    """Keys of the recipients who got it this time, where a destination has several."""


class Destination(Protocol):
    @property
    def key(self) -> str:
        """Stays the same across restarts, and holds no secret."""

    @property
    def label(self) -> str:
        """For the log."""

    def wants(self, alert: Alert) -> bool: ...

    def comes_first(self, alert: Alert) -> bool:
        """Whether it goes ahead of older alerts."""

    async def deliver(self, alert: Alert, reached: Collection[str]) -> Attempt:
        """`reached` has the keys of recipients who must not be sent it again."""


class Entry(Stored):
    alert: Alert
    sent_to: tuple[str, ...] = ()
    """Keys of destinations that are done with it, and of single recipients."""
    set_aside: tuple[str, ...] = ()
    """Why, for each destination that was given up."""
    done: bool = False

    def awaits(self, destination: Destination) -> bool:
        unsent = not self.done and destination.key not in self.sent_to
        return unsent and destination.wants(self.alert)

    def settled(self, destinations: Sequence[Destination]) -> Self:
        return self.model_copy(update={"done": not any(map(self.awaits, destinations))})


class Outbox(Stored):
    format: StoredFormat = 2
    entries: tuple[Entry, ...] = ()
    """Oldest first."""

    @cached_property
    def _undone(self) -> tuple[Entry, ...]:
        return tuple(entry for entry in self.entries if not entry.done)

    def adding(self, alerts: Iterable[Alert], destinations: Sequence[Destination]) -> Self:
        held = {entry.alert.id for entry in self.entries}
        added = [Entry(alert=a).settled(destinations) for a in alerts if a.id not in held]
        if not added:
            return self
        entries = [*self.entries, *added]
        old, recent = entries[:-_LEAST_KEPT], entries[-_LEAST_KEPT:]
        since = added[-1].alert.time - _KEPT_FOR
        old = [entry for entry in old if not entry.done or entry.alert.time >= since]
        spare = [entry for entry in old if entry.done][: max(len(old + recent) - _MOST_KEPT, 0)]
        kept = [entry for entry in old if entry not in spare] + recent
        return type(self)(entries=tuple(kept[-_MOST_KEPT:]))

    def waiting_for(self, destination: Destination) -> list[Entry]:
        return [entry for entry in self._undone if entry.awaits(destination)]

    def is_overtaken(self, alert: Alert, at: Destination) -> bool:
        """Whether the destination has had a later message about an overload than this one."""
        ids = [entry.alert.id for entry in self.entries]
        later = self.entries[ids.index(alert.id) + 1 :]
        had = (entry.alert for entry in later if at.key in entry.sent_to)
        return alert.is_of_overload and any(other.is_of_overload for other in had)

    def noting(
        self,
        alert: Alert,
        sent_to: Sequence[str],
        set_aside: Sequence[str],
        destinations: Sequence[Destination],
    ) -> Self:
        def noted(entry: Entry) -> Entry:
            more = {
                "sent_to": (*entry.sent_to, *sent_to),
                "set_aside": (*entry.set_aside, *set_aside),
            }
            return entry.model_copy(update=more).settled(destinations)

        return type(self)(
            entries=tuple(noted(e) if e.alert.id == alert.id else e for e in self.entries)
        )
