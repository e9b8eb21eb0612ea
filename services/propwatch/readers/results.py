"""What the readers give back."""

from dataclasses import dataclass
from typing import Literal

from propwatch_models.maintenance import Maintenance
from propwatch_models.readings import Readings
from propwatch_models.wording.phrases import counted

Kind = Literal["noon", "telemetry"]
CountedIn = Literal["line", "row", "column", "sheet"]


@dataclass(frozen=True)
class RejectedRow:
    """A row that was set aside. In a workbook, `file` names the sheet too.

    `line` counts from 1: lines of text, or rows where the format has no lines. Where a report
    takes a column or a sheet, it counts those.
    """

    file: str
    line: int
    reason: str
    counted_in: CountedIn = "line"

    def __str__(self) -> str:
        return f"{self.file}, {self.counted_in} {self.line}: {self.reason}"


@dataclass(frozen=True)
class ColumnRead:
    """How one heading was understood. `column` is None if it was ignored."""

    heading: str
    column: str | None
    how: str = ""

    @property
    def why_ignored(self) -> str:
        return self.how or "not a figure that propwatch uses, or not understood"

    def __str__(self) -> str:
        meaning = self.column or "ignored"
        return f"{self.heading} -> {meaning}" + (f" ({self.how})" if self.how else "")


@dataclass(frozen=True)
class TableRead:
    """A noon or telemetry file in canonical columns and units, at strictly increasing times.

    `rows_read` counts refused rows too. `rejected` lists only the first of them if there are
    very many; `rows_rejected` is the full count.
    """

    kind: Kind
    readings: Readings
    rows_read: int
    rows_rejected: int
    rejected: tuple[RejectedRow, ...]
    notes: tuple[str, ...]
    columns: tuple[ColumnRead, ...]
    ship_name: str | None = None
    """What the file calls the ship whose rows these are."""

    @property
    def ignored(self) -> tuple[ColumnRead, ...]:
        return tuple(column for column in self.columns if column.column is None)


@dataclass(frozen=True)
class MaintenanceRead:
    """A maintenance list in order of date."""

    jobs: tuple[Maintenance, ...]
    rows_read: int
    rows_rejected: int
    rejected: tuple[RejectedRow, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Unmatched:
    """The rows of a fleet's file that are for no known ship. `ship` is as the file has it."""

    file: str
    ship: str
    rows: int
    first_line: int
    counted_in: CountedIn = "line"

    def __str__(self) -> str:
        whose = f"'{self.ship}' is no known ship" if self.ship else "no ship is named"
        return (
            f"{self.file}, {self.counted_in} {self.first_line}: {whose}, which costs "
            f"{counted(self.rows, 'row')}. A ship is known by her id, or by the name, imo, mmsi, "
            "call_sign or other_names in her profile."
        )
