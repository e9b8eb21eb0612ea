"""Who changed a ship's profile or jobs, withdrew her records, or removed her.

It is kept under `<vessel>/history-<page>`, and outlasts her removal.
"""

import datetime
import json
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, takewhile
from typing import Any, Literal

from propwatch.alerts.alert import Stored
from propwatch.live.commands import Message, Removed
from propwatch.live.revisions import time_of
from propwatch.live.storage import StagedState
from propwatch.processor import MaintenanceLogged, ProfileGiven, Withdrawn
from propwatch.processor.core import record
from propwatch.processor.store import VesselStore
from propwatch_models.maintenance import Maintenance
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import EARLIEST_TIME_S, LATEST_TIME_S
from propwatch_models.units import to_datetime

_PAGE_BYTES = 100_000
_LONGEST_VALUE, _MOST_DIFFERENCES = 300, 300


class Difference(Stored):
    subject: str
    """A profile's key, such as `engine.mcr_kw`; or a job's date and kind; or a kind of record."""
    before: str | None = None
    after: str | None = None
    """None where there was, or is, nothing."""


class Change(Stored):
    vessel: str
    revision: int
    time: datetime.datetime
    """By the clock of whoever gave it its revision."""
    by: str | None
    """The token's label. None if it was published straight to Kafka."""
    kind: Literal["added", "profile", "jobs", "withdrawal", "removal"]
    differences: tuple[Difference, ...] = ()


class _Page(Stored):
    format: Literal[1] = 1
    changes: tuple[Change, ...] = ()


def page_prefix(vessel: str) -> str:
    return f"{vessel}/history-"


def read_history(state: StagedState) -> list[Change]:
    """In the order in which the changes took effect."""
    return [change for page in _pages(state) for change in _Page.model_validate_json(page).changes]


def add_to_history(messages: Sequence[Message], state: StagedState) -> None:
    """Call it before they are processed. What changes nothing, such as a repeat, is left out."""
    trial = state.copy()
    changes = dict.fromkeys(filter(None, (_change_by(message, trial) for message in messages)))
    held = set(read_history(state) if changes else ())
    for change in changes:
        if change not in held:
            pages = _pages(state)
            last = pages.pop() if pages and len(pages[-1]) < _PAGE_BYTES else b"{}"
            page = _Page(changes=(*_Page.model_validate_json(last).changes, change))
            state[f"{page_prefix(state.vessel)}{len(pages)}"] = page.model_dump_json().encode()


def _pages(state: StagedState) -> list[bytes]:
    pages = (state.get(f"{page_prefix(state.vessel)}{number}") or b"" for number in count())
    return list(takewhile(bool, pages))


def _change_by(message: Message, state: StagedState) -> Change | None:
    match message:
        case Removed():
            kind, differences = "removal", []
        case ProfileGiven():
            trial = VesselStore(state, message.vessel)
            before = trial.profile()
            record([message], trial)
            kind = "profile" if before else "added"
            differences = _differences(_keys(before), _keys(trial.profile()))
        case MaintenanceLogged() | Withdrawn(kind="maintenance"):
            trial = VesselStore(state, message.vessel)
            jobs = trial.maintenance()
            record([message], trial)
            kind, differences = "jobs", _differences(_jobs(jobs), _jobs(trial.maintenance()))
        case Withdrawn():
            span = f"{_time(message.start_s)} to {_time(message.end_s)}"
            kind, differences = "withdrawal", [Difference(subject=message.kind, before=span)]
        case _:
            return None
    if not differences and kind != "removal":
        return None
    return Change(
        vessel=message.vessel,
        revision=message.revision,
        time=time_of(message.revision),
        by=message.by,
        kind=kind,
        differences=tuple(differences),
    )


def _differences(before: Mapping[str, str], after: Mapping[str, str]) -> list[Difference]:
    def shortened(text: str | None) -> str | None:
        return f"{text[:_LONGEST_VALUE]}…" if text and len(text) > _LONGEST_VALUE else text

    changed = [key for key in {**before, **after} if before.get(key) != after.get(key)]
    listed = [
        Difference(subject=key, before=shortened(before.get(key)), after=shortened(after.get(key)))
        for key in changed[:_MOST_DIFFERENCES]
    ]
    rest = len(changed) - len(listed)
    return [*listed, Difference(subject=f"and {rest} more")] if rest else listed


def _keys(profile: VesselProfile | None) -> dict[str, str]:
    return dict(_flat(profile.model_dump(mode="json", exclude_defaults=True))) if profile else {}


def _flat(table: Mapping[str, Any], within: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{within}{key}.")
        else:
            text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
            yield within + key, text.removesuffix(".0") if isinstance(value, float) else text


def _jobs(jobs: Sequence[Maintenance]) -> dict[str, str]:
    def details(job: Maintenance) -> str:
        gain = "" if job.planned_gain_pct is None else f"planned gain {job.planned_gain_pct:g} %"
        return "; ".join(filter(None, (job.note, gain)))

    return {f"{job.date} {job.kind}": details(job) for job in jobs}


def _time(time_s: int) -> str:
    if EARLIEST_TIME_S < time_s < LATEST_TIME_S:
        return f"{to_datetime(time_s):%Y-%m-%d %H:%M:%S} UTC"
    return "the start" if time_s <= EARLIEST_TIME_S else "the end"
