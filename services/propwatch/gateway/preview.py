"""How a file was understood, and what storing it would do."""

import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from hashlib import sha256

import numpy as np

from propwatch.errors import PropwatchError
from propwatch.live.clock import latest_credible_s
from propwatch.processor import Event, MaintenanceLogged, NoonReported, TelemetryLogged
from propwatch.processor.events import RecordKind
from propwatch.processor.store import PERIOD_S, VesselStore
from propwatch.readers import MaintenanceRead, TableRead, read_maintenance, read_table
from propwatch.readers.fleets import FleetJobs, FleetTable
from propwatch.readers.results import Kind
from propwatch.readers.ships.register import Register
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import Readings
from propwatch_models.units import DAY_S, Ints


@dataclass
class Part:
    """One ship's share of a file."""

    vessel: str
    read: TableRead | MaintenanceRead
    other_name: str | None = None
    """What the file calls her, if her profile does not."""
    replaced: int = 0
    on_same_day: int = 0
    """Reports that would stand beside one that is held for another time of their day."""

    @property
    def kind(self) -> RecordKind:
        return self.read.kind if isinstance(self.read, TableRead) else "maintenance"

    @property
    def count(self) -> int:
        return len(self.read.readings if isinstance(self.read, TableRead) else self.read.jobs)

    def event(self, revision: int) -> Event:
        if isinstance(self.read, MaintenanceRead):
            return MaintenanceLogged(vessel=self.vessel, revision=revision, jobs=self.read.jobs)
        event_type = NoonReported if self.kind == "noon" else TelemetryLogged
        return event_type(vessel=self.vessel, revision=revision, readings=self.read.readings)

    def compare_with(self, store: VesselStore) -> None:
        if isinstance(self.read, MaintenanceRead):
            jobs = {(job.date, job.kind) for job in store.maintenance()}
            self.replaced = sum((job.date, job.kind) in jobs for job in self.read.jobs)
            return
        given, periods = self.read.readings, set(store.periods(self.kind))
        step_s = PERIOD_S if self.kind == "noon" else DAY_S  # a little at a time
        for start_s in (np.unique(given.time_s // step_s) * step_s).tolist():
            if start_s // PERIOD_S in periods:
                held = store.readings(self.kind, start_s, start_s + step_s)
                own = given.take(slice(*np.searchsorted(given.time_s, [start_s, start_s + step_s])))
                same = np.isin(self._identities(own), self._identities(held))
                self.replaced += int(same.sum())
                if self.kind == "noon":
                    beside = np.isin(own.time_s[~same] // DAY_S, held.time_s // DAY_S)
                    self.on_same_day += int(beside.sum())

    def _identities(self, rows: Readings) -> Ints:
        """A row with nothing of the engine, such as a bunkering's, never replaces a report."""
        is_report = ~np.isnan(rows.of_the_engine()).all(axis=0) & (self.kind == "noon")
        return np.asarray(2 * rows.time_s + is_report)


@dataclass
class Preview:
    parts: list[Part] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    """Of a fleet's file: the rows of no known ship, and the ships whose rows cannot be read."""

    @property
    def count(self) -> int:
        return sum(part.count for part in self.parts)

    def fingerprint(self) -> str:
        """It changes if other figures would be stored, or would replace more or fewer."""
        digest = sha256()
        for part in self.parts:
            digest.update(f"{part.vessel} {part.kind} {part.replaced}".encode())
            if isinstance(part.read, MaintenanceRead):
                digest.update(repr(part.read.jobs).encode())
                continue
            readings = part.read.readings
            for name, column in sorted({"time_s": readings.time_s, **readings.columns}.items()):
                digest.update(name.encode() + column.tobytes())
        return digest.hexdigest()


def read_for_ship(
    content: bytes, name: str, kind: RecordKind | None, vessel: str, profile: VesselProfile | None
) -> Preview:
    def table(kind: Kind | None) -> Preview:
        latest_s = latest_credible_s(time.time())
        read = read_table(
            content,
            name=name,
            kind=kind,
            profile=profile,
            latest_s=latest_s,
            as_part=True,
            vessel=vessel,
        )
        is_hers = not read.ship_name or Register({vessel: profile}).find(read.ship_name) == 0
        return Preview([Part(vessel, read, None if is_hers else read.ship_name)])

    def jobs() -> Preview:
        read = read_maintenance(content, name=name, profile=profile, vessel=vessel)
        return Preview([Part(vessel, read)])

    return _of_kind(kind, table, jobs)


def read_for_fleet(
    content: bytes, name: str, kind: RecordKind | None, ships: Mapping[str, VesselProfile]
) -> Preview:
    def divided(file: FleetTable | FleetJobs) -> Preview:
        latest_s = latest_credible_s(time.time())
        read = file.read if isinstance(file, FleetJobs) else partial(file.read, latest_s=latest_s)
        preview = Preview(left_out=list(map(str, file.unmatched)))
        for vessel in file.vessels:
            try:
                preview.parts.append(Part(vessel, read(vessel)))
            except PropwatchError as error:
                preview.left_out.append(f"{vessel}: {error}")
        return preview

    return _of_kind(
        kind,
        lambda kind: divided(FleetTable(content, name, ships, kind)),
        lambda: divided(FleetJobs(content, name, ships)),
    )


def _of_kind(
    kind: RecordKind | None, table: Callable[[Kind | None], Preview], jobs: Callable[[], Preview]
) -> Preview:
    """A file that is no table of readings is a list of jobs if at least half of its rows are."""
    if kind == "maintenance":
        return jobs()
    try:
        return table(kind)
    except PropwatchError:
        with suppress(PropwatchError):
            listed = jobs() if kind is None else Preview()
            if listed.count >= max(1, sum(part.read.rows_rejected for part in listed.parts)):
                return listed
        raise
