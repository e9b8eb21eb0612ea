"""A ship's changes and alerts as tables. They are for people, and are never read back."""

import datetime
from collections.abc import Sequence

from propwatch.live.history import Change, Difference
from propwatch.live.ship import Ship
from propwatch.readers.exported import text_csv


def history_csv(changes: Sequence[Change]) -> bytes:
    rows = (
        (_time(change.time), change.by, change.kind, each.subject, each.before, each.after)
        for change in changes
        for each in change.differences or [Difference(subject="")]
    )
    return text_csv(("time", "by", "change", "subject", "before", "after"), rows)


def alerts_csv(ship: Ship) -> bytes:
    alerts = (entry.alert for entry in ship.outbox.entries)
    rows = ((_time(a.time), a.severity, a.type, a.title, a.body, a.id) for a in alerts)
    return text_csv(("time", "severity", "type", "title", "message", "id"), rows)


def _time(time: datetime.datetime) -> str:
    return f"{time:%Y-%m-%dT%H:%M:%SZ}"
