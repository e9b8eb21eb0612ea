"""One ship's stored state as the files of her folder. Every source of an export goes through it."""

import re
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from propwatch.errors import PropwatchError
from propwatch.export.log import alerts_csv, history_csv, incidents_csv
from propwatch.fleet.paths import NO_PROFILE_FILE, PROFILE_FILE
from propwatch.live.history import read_history
from propwatch.live.pending import PendingWork
from propwatch.live.ship import Ship
from propwatch.live.storage import StagedState
from propwatch.processor.core import record
from propwatch.processor.events import MOST_REPORTS_A_DAY
from propwatch.processor.store import PERIOD_S, VesselStore
from propwatch.readers.exported import jobs_csv, readings_csv
from propwatch.readers.profiles import exact_toml
from propwatch.readers.results import Kind
from propwatch_models.readings import Readings
from propwatch_models.units import DAY_S, to_datetime

File = tuple[str, bytes]
"""Its path in the ship's folder, and its content."""

FILE_NAME = re.compile(
    r"vessel\.toml|no-profile\.txt|maintenance\.csv|(noon|telemetry|log)/[a-z0-9_-]{1,40}\.csv"
)

_ROWS_A_FILE = 200_000
"""A month at 15 s fits. It bounds the memory, and keeps well within a spreadsheet's rows."""
_NO_PROFILE = (
    f"This ship had no profile when she was exported. 'propwatch send' sends her data all the "
    f"same. To have her assessed, put a {PROFILE_FILE} beside this file.\n"
)


def ship_files(state: StagedState) -> Iterator[File]:
    """A file at a time. She may take more data meanwhile: all that she had at the start is given.

    The inbox is read before the records, since samples leave it only once they are among those.
    """
    ship = Ship.load(state.vessel, state, exported_to="")
    waiting = ship.inbox.events(state) if ship.inbox else []
    store = VesselStore(state.copy(), ship.id)
    record(waiting, store)
    if profile := store.profile():
        yield PROFILE_FILE, exact_toml(profile).encode()
    else:
        yield NO_PROFILE_FILE, _NO_PROFILE.encode()
    if jobs := store.maintenance():
        yield "maintenance.csv", jobs_csv(jobs)
    yield from _noon_files(store)
    yield from _telemetry_files(store)
    if changes := read_history(state):
        yield "log/changes.csv", history_csv(changes)
    if alerts := [entry.alert for entry in ship.outbox.entries]:
        yield "log/alerts.csv", alerts_csv(alerts)
    if incidents := ship.pending.alerts.listed:
        yield "log/incidents.csv", incidents_csv(incidents)
    now = Ship.load(ship.id, state, exported_to="").pending
    if now.is_removed or _removed_at(now) != _removed_at(ship.pending):
        raise PropwatchError("she was removed while she was being exported.")


def _removed_at(pending: PendingWork) -> int | None:
    return pending.removal.revision if pending.removal else None


def _noon_files(store: VesselStore) -> Iterator[File]:
    """A file a year. A day with more reports than one event may give is spread over several."""
    reports = Readings.concatenate(list(_spans(store, "noon", PERIOD_S)))
    days = reports.time_s // DAY_S
    years = reports.time_s.astype("datetime64[s]").astype("datetime64[Y]").astype(int) + 1970
    parts = (np.arange(len(days)) - days.searchsorted(days)) // MOST_REPORTS_A_DAY
    for year, part in sorted(set(zip(years.tolist(), parts.tolist(), strict=True))):
        yield _table("noon", str(year), part, reports.take((years == year) & (parts == part)))


def _telemetry_files(store: VesselStore) -> Iterator[File]:
    """A file a month, or several of whole days for a quick logger."""
    days = _spans(store, "telemetry", DAY_S)
    for month, own in groupby(days, lambda day: f"{to_datetime(int(day.time_s[0])):%Y-%m}"):
        part, held = 0, list[Readings]()
        for day in own:
            if sum(map(len, held)) + len(day) > _ROWS_A_FILE:
                yield _table("telemetry", month, part, Readings.concatenate(held))
                part, held = part + 1, []
            held.append(day)
        yield _table("telemetry", month, part, Readings.concatenate(held))


def _spans(store: VesselStore, kind: Kind, span_s: int) -> Iterator[Readings]:
    for period in store.periods(kind):
        for start_s in range(period * PERIOD_S, (period + 1) * PERIOD_S, span_s):
            if len(readings := store.readings(kind, start_s, start_s + span_s)):
                yield readings


def _table(kind: Kind, period: str, part: int, readings: Readings) -> File:
    later = f"_part-{part + 1:02}" if part else ""
    return f"{kind}/{period}{later}.csv", readings_csv(kind, readings)
