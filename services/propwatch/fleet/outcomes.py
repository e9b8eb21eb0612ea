"""What came of reading a file, and the event that it gives."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

from pydantic import ValidationError

from propwatch.errors import PropwatchError
from propwatch.processor.events import (
    MaintenanceLogged,
    NoonReported,
    ProfileGiven,
    TelemetryLogged,
)
from propwatch.readers import ColumnRead, RejectedRow, TableRead
from propwatch.readers.results import Unmatched
from propwatch_models.wording.phrases import counted

FileKind = Literal["profile", "maintenance", "noon", "telemetry", "unknown"]
_ROWS_NAMED = 20


@dataclass(frozen=True)
class FileOutcome:
    """What came of reading one file. `error` says why none of it could be read."""

    name: str
    kind: FileKind
    rows_read: int = 0
    rows_rejected: int = 0
    rejected: tuple[RejectedRow, ...] = ()
    notes: tuple[str, ...] = ()
    error: str | None = None
    ignored: tuple[ColumnRead, ...] = ()
    """The columns that were not used."""
    unmatched: tuple[Unmatched, ...] = ()

    @property
    def refused_input(self) -> bool:
        return bool(self.error or self.rows_rejected)

    def problems(self) -> Iterator[str]:
        """What a user must be told, a line at a time."""
        if self.error:
            yield f"Refused: {self.error}"
        if self.kind == "unknown":
            yield from self.notes
        yield from (f"Left out: {rows}" for rows in self.unmatched)
        yield from (f"Set aside: {row}" for row in self.rejected[:_ROWS_NAMED])
        if (more := self.rows_rejected - _ROWS_NAMED) > 0:
            yield f"Set aside: {counted(more, 'more row')} of {self.name}"


@dataclass(frozen=True)
class FileRead:
    outcome: FileOutcome
    event: ProfileGiven | MaintenanceLogged | NoonReported | TelemetryLogged | None = None
    ship_name: str | None = None
    """What the file calls the ship."""


def read_rows(
    read: Callable[[], TableRead], name: str, kind: FileKind, vessel: str, revision: int
) -> FileRead:
    """`kind` is for a file that is refused."""
    try:
        table = read()
        event_type = NoonReported if table.kind == "noon" else TelemetryLogged
        event = event_type(vessel=vessel, revision=revision, readings=table.readings)
    except PropwatchError as error:
        return FileRead(FileOutcome(name, kind, error=str(error)))
    except ValidationError as error:
        reason = error.errors()[0]["msg"].removeprefix("Value error, ")
        return FileRead(FileOutcome(name, kind, error=f"{name}: {reason}"))
    counts = (table.rows_read, table.rows_rejected, table.rejected, table.notes)
    outcome = FileOutcome(name, table.kind, *counts, ignored=table.ignored)
    return FileRead(outcome, event, table.ship_name)
