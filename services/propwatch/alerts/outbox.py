"""A ship's recent alerts, and where each has yet to go."""

from collections.abc import Iterable, Sequence
from typing import Literal, Protocol, Self

from propwatch.alerts.alert import Alert, Stored

_SENT_KEPT = 100
_UNSENT_KEPT = 1000


class Destination(Protocol):
    @property
    def key(self) -> str:
        """Stays the same across restarts, and holds no secret."""

    @property
    def label(self) -> str:
        """For the log."""

    def wants(self, alert: Alert) -> bool: ...

    async def deliver(self, alert: Alert) -> bool:
        """Returns whether the alert was accepted."""


class Entry(Stored):
    alert: Alert
    sent_to: tuple[str, ...] = ()
    done: bool = False

    def awaits(self, destination: Destination) -> bool:
        unsent = not self.done and destination.key not in self.sent_to
        return unsent and destination.wants(self.alert)

    def settled(self, destinations: Sequence[Destination]) -> Self:
        return self.model_copy(update={"done": not any(map(self.awaits, destinations))})


class Outbox(Stored):
    format: Literal[1] = 1
    entries: tuple[Entry, ...] = ()
    """Oldest first."""

    def adding(self, alerts: Iterable[Alert], destinations: Sequence[Destination]) -> Self:
        held = {entry.alert.id for entry in self.entries}
        added = [Entry(alert=a).settled(destinations) for a in alerts if a.id not in held]
        if not added:
            return self
        entries = [*self.entries, *added][-_UNSENT_KEPT:]
        old, recent = entries[:-_SENT_KEPT], entries[-_SENT_KEPT:]
        return type(self)(entries=(*(entry for entry in old if not entry.done), *recent))

    def next_for(self, destination: Destination) -> Alert | None:
        return next((entry.alert for entry in self.entries if entry.awaits(destination)), None)

    def sent(self, alert: Alert, to: Destination, destinations: Sequence[Destination]) -> Self:
        entries = (
            entry.model_copy(update={"sent_to": (*entry.sent_to, to.key)}).settled(destinations)
            if entry.alert.id == alert.id
            else entry
            for entry in self.entries
        )
        return type(self)(entries=tuple(entries))
