"""The facts that reach the processor, and their form on the wire.

A record is identified by vessel, kind and time. Of two versions, the higher `revision` stands,
whichever arrives first. Senders use their clock, in microseconds, as the revision.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from types import NoneType
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    TypeAdapter,
    model_validator,
)

from propwatch_models.maintenance import Maintenance
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import (
    COLUMNS,
    COUNTER_COLUMNS,
    EARLIEST_TIME_S,
    LATEST_TIME_S,
    Readings,
)
from propwatch_models.units import DAY_S, Floats

VESSEL_ID_PATTERN = r"^[A-Za-z0-9_-]{1,100}$"
RecordKind = Literal["telemetry", "noon", "maintenance"]

_LARGEST_VALUE = 1e15
MOST_REPORTS_A_DAY = 100
_COLUMN_NAMES = frozenset(COLUMNS)


def _array(given: Any, kinds: str, what: str) -> Any:
    if isinstance(given, list) and "f" in kinds and None in given:
        given = [np.nan if value is None else value for value in given]
    array = np.asarray(given)
    if array.ndim != 1 or (array.dtype.kind not in kinds and array.size):
        raise ValueError(f"{what} must be a list of {'numbers' if 'f' in kinds else 'integers'}")
    return array


def _to_readings(given: Any) -> Readings:
    if isinstance(given, Readings):
        given = {"time_s": given.time_s, **given.columns}
    if not isinstance(given, dict) or "time_s" not in given:
        raise ValueError("give an object of columns, one of them time_s")
    time_s = _array(given["time_s"], "i", "time_s").astype(np.int64, copy=False)
    if len(time_s) and not EARLIEST_TIME_S <= time_s.min() <= time_s.max() < LATEST_TIME_S:
        raise ValueError("time_s is in whole seconds since 1970, and before 2100")
    if plain := _plain_columns(given, len(time_s)):
        return Readings(time_s, plain)
    columns = {}
    for name in (name for name in given if name != "time_s"):
        if name not in _COLUMN_NAMES:
            raise ValueError(f"'{name}' is not a canonical column")
        columns[name] = _array(given[name], "if", name).astype(float, copy=False)
        if len(columns[name]) != len(time_s) or _largest(columns[name]) > _LARGEST_VALUE:
            raise ValueError(f"{name} needs one finite number, or null, for each time")
    return Readings(time_s, columns)


def _plain_columns(given: dict[str, Any], rows: int) -> dict[str, Floats] | None:
    """The usual message's columns in one step, since a column at a time is three times as slow."""
    lists = {name: own for name, own in given.items() if name != "time_s"}
    is_plain = (
        _COLUMN_NAMES.issuperset(lists)
        and all(type(own) is list and len(own) == rows for own in lists.values())
        and {*map(type, chain(*lists.values()))} <= {float, int, NoneType}
    )
    with suppress(OverflowError):
        table = np.array([*lists.values()], float) if is_plain else None
        if table is not None and _largest(table.ravel()) <= _LARGEST_VALUE:
            return dict(zip(lists, table, strict=True))
    return None


def _largest(column: Floats) -> float:
    return float(max(np.fmax.reduce(column, initial=0), -np.fmin.reduce(column, initial=0)))


def _to_lists(readings: Readings) -> dict[str, list[Any]]:
    columns = {
        name: np.where(np.isnan(column), np.array(None), column).tolist()
        for name, column in readings.columns.items()
    }
    return {"time_s": readings.time_s.tolist(), **columns}


_Columns = Annotated[Readings, PlainValidator(_to_readings), PlainSerializer(_to_lists)]


class _Event(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    format: Literal[1] = 1
    vessel: str = Field(pattern=VESSEL_ID_PATTERN)


class Revised(_Event):
    revision: int = Field(ge=0, lt=2**63)
    by: str | None = Field(default=None, max_length=100, exclude_if=lambda by: by is None)
    """Who made the change, for the ship's history. `serve` gives its token's label."""


class ProfileGiven(Revised):
    type: Literal["profile"] = "profile"
    profile: VesselProfile


class MaintenanceLogged(Revised):
    type: Literal["maintenance"] = "maintenance"
    jobs: tuple[Maintenance, ...]
    complete: bool = False
    """This is the whole list: it withdraws every job of a lower revision."""


class _Measured(Revised):
    readings: _Columns

    def in_batches(self, rows: int) -> Iterator[Self]:
        """The same facts, in events of at most so many rows."""
        for first in range(0, len(self.readings), rows):
            yield self.model_copy(
                update={"readings": self.readings.take(slice(first, first + rows))}
            )


class TelemetryLogged(_Measured):
    type: Literal["telemetry"] = "telemetry"


class NoonReported(_Measured):
    type: Literal["noon"] = "noon"

    @model_validator(mode="after")
    def _refuse_telemetry(self) -> Self:
        if counters := [name for name in COUNTER_COLUMNS if name in self.readings.columns]:
            raise ValueError(f"'{counters[0]}' is not a column of a report: give its rate")
        _, counts = np.unique(np.unique(self.readings.time_s) // DAY_S, return_counts=True)
        if counts.max(initial=0) > MOST_REPORTS_A_DAY:
            raise ValueError(f"one day has {counts.max()} rows: these are telemetry, not reports")
        return self


class Withdrawn(Revised):
    """Withdraws the records of a lower revision from `start_s` up to, but not at, `end_s`."""

    type: Literal["withdrawal"] = "withdrawal"
    kind: RecordKind
    start_s: int = Field(ge=-LATEST_TIME_S, le=LATEST_TIME_S)
    end_s: int = Field(ge=-LATEST_TIME_S, le=LATEST_TIME_S)


class AssessmentAsked(_Event):
    """Asks for the trend to be fitted. It is the one event whose cost grows with the history."""

    type: Literal["assess"] = "assess"


Event = (
    ProfileGiven | MaintenanceLogged | TelemetryLogged | NoonReported | Withdrawn | AssessmentAsked
)

_EVENT: TypeAdapter[Event] = TypeAdapter(Annotated[Event, Field(discriminator="type")])


def encode_event(event: Event) -> bytes:
    return event.model_dump_json().encode()


def decode_event(message: bytes) -> Event:
    """Raises pydantic's ValidationError for anything that is not an event."""
    return _EVENT.validate_json(message)
