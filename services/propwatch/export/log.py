"""A ship's changes, alerts and incidents as tables for people, which are never read back."""

import datetime
from collections.abc import Sequence

from propwatch.alerts.alert import Alert
from propwatch.alerts.messages import Acknowledgement, ToldIncident
from propwatch.alerts.wording import KIND_NAMES
from propwatch.live.history import Change, Difference
from propwatch.live.revisions import time_of
from propwatch.readers.exported import text_csv
from propwatch_models.units import to_datetime


def history_csv(changes: Sequence[Change]) -> bytes:
    rows = (
        (_time(change.time), change.by, change.kind, each.subject, each.before, each.after)
        for change in changes
        for each in change.differences or [Difference(subject="")]
    )
    return text_csv(("time", "by", "change", "subject", "before", "after"), rows)


def alerts_csv(alerts: Sequence[Alert]) -> bytes:
    rows = ((_time(a.time), a.severity, a.type, a.title, a.body, a.incident, a.id) for a in alerts)
    return text_csv(("time", "severity", "type", "title", "message", "incident", "id"), rows)


def incidents_csv(incidents: Sequence[ToldIncident]) -> bytes:
    """A row for each acknowledgement, or one if there is none."""
    rows = (
        (
            _time(to_datetime(told.start_s)),
            _time(to_datetime(told.end_s)),
            told.severity,
            told.what or KIND_NAMES[told.kind],
            told.name,
            *acknowledgement,
        )
        for told in incidents
        for acknowledgement in [*map(_cells, told.acknowledgements)] or [("", "", "")]
    )
    headings = ("start", "last_beyond_limit", "severity", "what", "incident")
    return text_csv((*headings, "acknowledged", "by", "note"), rows)


def _cells(given: Acknowledgement) -> tuple[str, str | None, str]:
    time = time_of(given.revision)
    return _time(time), given.by, given.note


def _time(time: datetime.datetime) -> str:
    return f"{time:%Y-%m-%dT%H:%M:%SZ}"
