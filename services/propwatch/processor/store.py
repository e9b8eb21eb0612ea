"""The keys under which one vessel's records, and what is derived from them, are stored.

| Key after `<vessel>/` | Holds                                                       |
| --------------------- | ----------------------------------------------------------- |
| `index`               | The format, the periods that hold records, and withdrawals  |
| `profile`             | The newest profile                                          |
| `telemetry/<hour>`    | Samples                                                     |
| `noon/<period>`       | Reports                                                     |
| `maintenance/<period>`| Jobs                                                        |
| `days/<period>`       | Derived: days of telemetry                                  |
| `spells/<day>`        | Derived: running beyond a limit                             |
| `faults/<day>`        | Derived: samples that cannot be believed                    |
| `derived-from`        | Which profile and method the derived pieces came from       |

Hours, days and periods of 32 days are numbered from 1970. A withdrawn record is hidden, not erased.
"""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import TypeVar

import numpy as np
from pydantic import BaseModel, TypeAdapter

from propwatch.errors import PropwatchError
from propwatch.processor.events import ProfileGiven, RecordKind
from propwatch.processor.state import State
from propwatch.processor.tables import Precision, Records, pack, unpack
from propwatch_models.engine.spells import Spell
from propwatch_models.groups import Groups
from propwatch_models.maintenance import Maintenance
from propwatch_models.observations.channels import Carry
from propwatch_models.observations.days import TelemetryDays
from propwatch_models.observations.faults import Fault
from propwatch_models.observations.telemetry import Telemetry
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import Readings
from propwatch_models.units import DAY_S, HOUR_S, Ints, Mask, to_time_s

PERIOD_S = 32 * DAY_S
_FORMAT = 1

# Single precision is finer than any ship's sensor, and halves what telemetry takes.
_PIECES: dict[RecordKind, tuple[int, Precision]] = {
    "telemetry": (HOUR_S, "f4"),
    "noon": (PERIOD_S, "f8"),
}
_JOBS = TypeAdapter(list[tuple[int, Maintenance]])
_SPELLS = TypeAdapter(list[Spell])
_FAULTS = TypeAdapter(list[Fault])
_T = TypeVar("_T", Spell, Fault)
_TAKEN, _LEFT = "taken:", "left:"


class _Index(BaseModel):
    format: int = _FORMAT
    periods: dict[RecordKind, list[int]] = {}
    withdrawals: dict[RecordKind, list[tuple[int, int, int]]] = {}
    """Start, end and revision."""


@lru_cache(maxsize=1024)
def _parse_profile(stored: bytes) -> VesselProfile:
    return VesselProfile.model_validate_json(stored)


def periods_between(start_s: int, end_s: int) -> range:
    return range(start_s // PERIOD_S, (end_s - 1) // PERIOD_S + 1)


class VesselStore:
    """Typed access to one vessel's pieces. Facts can be added in any order, and repeated."""

    def __init__(self, state: State, vessel: str) -> None:
        self.vessel = vessel
        self._state = state
        stored = self._get("index")
        index = json.loads(stored) if stored else {}
        if index.get("format", _FORMAT) > _FORMAT:
            raise PropwatchError(f"{vessel} was stored by a newer propwatch: upgrade to read it")
        self._index = _Index.model_validate(index)

    def _get(self, key: str) -> bytes | None:
        return self._state.get(f"{self.vessel}/{key}")

    def _put(self, key: str, value: bytes) -> None:
        if value != (self._get(key) or b""):
            self._state[f"{self.vessel}/{key}"] = value

    def periods(self, kind: RecordKind) -> Sequence[int]:
        """The periods that have ever held a record of this kind, in order."""
        return self._index.periods.get(kind, [])

    def _add_periods(self, kind: RecordKind, periods: Iterable[int]) -> None:
        self._index.periods[kind] = sorted({*self.periods(kind), *periods})
        self._put("index", self._index.model_dump_json().encode())

    def withdraw(self, kind: RecordKind, start_s: int, end_s: int, revision: int) -> None:
        spans = {*self._index.withdrawals.get(kind, []), (start_s, end_s, revision)}
        self._index.withdrawals[kind] = sorted(
            (start, end, given)
            for start, end, given in spans
            if not (start_s <= start and end <= end_s and given < revision)
        )
        self._put("index", self._index.model_dump_json().encode())

    def _not_withdrawn(self, kind: RecordKind, time_s: Ints, revision: Ints) -> Mask:
        standing = np.ones(len(time_s), bool)
        for start_s, end_s, withdrawn_at in self._index.withdrawals.get(kind, []):
            standing &= (time_s < start_s) | (time_s >= end_s) | (revision >= withdrawn_at)
        return standing

    def profile_text(self) -> bytes:
        return (self._get("profile") or b"").partition(b"\n")[2]

    def profile(self) -> VesselProfile | None:
        text = self.profile_text()
        return _parse_profile(text) if text else None

    def profile_given(self) -> ProfileGiven | None:
        revision, _, text = (self._get("profile") or b"").partition(b"\n")
        if not text:
            return None
        return ProfileGiven(
            vessel=self.vessel, revision=int(revision), profile=_parse_profile(text)
        )

    def add_profile(self, profile: VesselProfile, revision: int) -> None:
        given = f"{revision:019}\n{profile.model_dump_json(exclude_defaults=True)}".encode()
        self._put("index", self._index.model_dump_json().encode())
        self._put("profile", max(given, self._get("profile") or b""))

    def maintenance(self) -> tuple[Maintenance, ...]:
        logged = [entry for period in self.periods("maintenance") for entry in self._jobs(period)]
        time_s = np.array([to_time_s(job.date) for _, job in logged], np.int64)
        revisions = np.array([revision for revision, _ in logged], np.int64)
        standing = self._not_withdrawn("maintenance", time_s, revisions)
        return tuple(job for (_, job), stands in zip(logged, standing, strict=True) if stands)

    def _jobs(self, period: int) -> list[tuple[int, Maintenance]]:
        return _JOBS.validate_json(self._get(f"maintenance/{period}") or b"[]")

    def add_maintenance(self, jobs: Sequence[Maintenance], revision: int) -> None:
        periods = [to_time_s(job.date) // PERIOD_S for job in jobs]
        self._add_periods("maintenance", periods)
        for period in set(periods):
            given = [(revision, job) for job, p in zip(jobs, periods, strict=True) if p == period]
            versions = sorted(
                self._jobs(period) + given,
                key=lambda entry: (
                    entry[1].date,
                    entry[1].kind,
                    entry[0],
                    entry[1].model_dump_json(),
                ),
            )
            latest = {(job.date, job.kind): (given_at, job) for given_at, job in versions}
            self._put(f"maintenance/{period}", _JOBS.dump_json(list(latest.values())))

    def readings(self, kind: RecordKind, start_s: int, end_s: int) -> Readings:
        """The samples or reports of a span, without those that were withdrawn."""
        readings = self.records(kind, start_s, end_s).readings
        if kind == "noon":
            return readings.take(np.diff(readings.time_s, append=end_s) > 0)
        return readings.one_row_a_time()

    def records(self, kind: RecordKind, start_s: int, end_s: int) -> Records:
        """The same with their revisions. The channels of one sample may be in several."""
        piece_s, _ = _PIECES[kind]
        numbers = range(start_s // piece_s, (end_s - 1) // piece_s + 1)
        records = unpack(self._get(f"{kind}/{number}") for number in numbers)
        time_s = records.readings.time_s
        wanted = self._not_withdrawn(kind, time_s, records.revision)
        wanted &= (time_s >= start_s) & (time_s < end_s)
        return records if wanted.all() else records.take(wanted)

    def add_readings(self, kind: RecordKind, given: Records) -> None:
        piece_s, precision = _PIECES[kind]
        latest = Records.latest_of_each_channel if kind == "telemetry" else Records.latest
        given = latest(given, precision)
        time_s = given.readings.time_s
        if len(time_s) == 0:
            return
        numbers = time_s[Groups.by_step(time_s, piece_s).first] // piece_s
        self._add_periods(kind, (numbers * piece_s // PERIOD_S).tolist())
        held = unpack(self._get(f"{kind}/{number}") for number in numbers.tolist())
        merged = latest(Records.concatenate([held, given]), precision)
        for number, piece in pack(merged, piece_s, precision):
            self._put(f"{kind}/{number}", piece)

    def _day_table(self, periods: Iterable[int]) -> Readings:
        return unpack(self._get(f"days/{period}") for period in periods).readings

    def days(self, periods: Iterable[int]) -> TelemetryDays:
        return TelemetryDays.from_readings(self._day_table(periods))

    def day_ends_s(self, period: int) -> Ints:
        return self._day_table([period]).time_s

    def carries(self, periods: Iterable[int]) -> dict[int, tuple[Carry, Carry]]:
        """For each day, what it took from the one before and what it left to the next."""
        table = self._day_table(periods)
        days = (table.time_s // DAY_S).tolist()
        found: dict[int, tuple[dict[str, float], dict[str, float]]] = {d: ({}, {}) for d in days}
        for name, column in table.columns.items():
            for side, prefix in enumerate((_TAKEN, _LEFT)):
                if name.startswith(prefix):
                    for row in np.flatnonzero(~np.isnan(column)).tolist():
                        found[days[row]][side][name.removeprefix(prefix)] = float(column[row])
        return dict(found)

    def spells(self, start_s: int, end_s: int) -> list[Spell]:
        """The spells of every day that the span touches."""
        return self._lists("spells", _SPELLS, start_s, end_s)

    def faults(self, start_s: int, end_s: int) -> list[Fault]:
        return self._lists("faults", _FAULTS, start_s, end_s)

    def _lists(self, name: str, form: TypeAdapter[list[_T]], start_s: int, end_s: int) -> list[_T]:
        table = self._day_table(periods_between(start_s, end_s))
        days = table.time_s[table[name] > 0] // DAY_S
        days = days[(days >= start_s // DAY_S) & (days * DAY_S < end_s)]
        pieces = (self._get(f"{name}/{day}") for day in days.tolist())
        return [item for piece in pieces if piece for item in form.validate_json(piece)]

    def _put_lists(
        self, name: str, form: TypeAdapter[list[_T]], items: Iterable[_T], days: range
    ) -> Counter[int]:
        by_day: dict[int, list[_T]] = {day: [] for day in days}
        for item in items:
            by_day[item.end_s // DAY_S].append(item)
        for day, found in by_day.items():
            self._put(f"{name}/{day}", form.dump_json(found) if found else b"")
        return Counter({day: len(found) for day, found in by_day.items()})

    def replace_days(self, start_s: int, end_s: int, seen: Telemetry | None) -> None:
        """Put this in place of what was derived for whole days within one period."""
        days, period = range(start_s // DAY_S, end_s // DAY_S), start_s // PERIOD_S
        counts = {
            "spells": self._put_lists("spells", _SPELLS, seen.spells if seen else (), days),
            "faults": self._put_lists("faults", _FAULTS, seen.faults if seen else (), days),
        }
        held = self._day_table([period])
        parts = [held.take(held.time_s < start_s), held.take(held.time_s >= end_s)]
        if seen:
            fresh = seen.days.as_readings()
            columns = dict(fresh.columns)
            for name, of_day in counts.items():
                columns[name] = np.array(
                    [of_day[d] for d in (fresh.time_s // DAY_S).tolist()], float
                )
            for row, carries in enumerate(seen.carries):
                for prefix, carry in zip((_TAKEN, _LEFT), carries, strict=True):
                    for key, value in carry.items():
                        columns.setdefault(prefix + key, np.full(len(fresh), np.nan))[row] = value
            parts.insert(1, Readings(fresh.time_s, columns))
        table = Readings.concatenate([part for part in parts if len(part)])
        zeros = np.zeros(len(table), np.int64)
        self._put(
            f"days/{period}", dict(pack(Records(table, zeros), PERIOD_S, "f8")).get(period, b"")
        )

    @property
    def derived_from(self) -> bytes | None:
        return self._get("derived-from")

    def mark_derived_from(self, fingerprint: bytes) -> None:
        self._put("derived-from", fingerprint)
