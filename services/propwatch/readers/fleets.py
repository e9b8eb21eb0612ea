"""A file with several ships' reports, samples or jobs, divided among the ships."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Generic, Self, TypeVar

import numpy as np
import polars as pl

from propwatch.errors import PropwatchError
from propwatch.readers import limits
from propwatch.readers.cells.timestamps import distinct
from propwatch.readers.diagnostics import RowLog, printable
from propwatch.readers.exported import refuse_incomplete
from propwatch.readers.formats.sheet import Body, ColumnRequest
from propwatch.readers.maintenance import JobSheet, open_job_sheets, read_jobs
from propwatch.readers.records.opening import NoTableError, Opened, date_order_of, open_table
from propwatch.readers.records.table import Table
from propwatch.readers.results import CountedIn, Kind, MaintenanceRead, TableRead, Unmatched
from propwatch.readers.ships import labels
from propwatch.readers.ships.register import NO_SHIP, Register
from propwatch.readers.tables import Request, open_tables, read_sheets, tidy_sheets
from propwatch_models.profile import VesselProfile
from propwatch_models.units import Ints, Mask

_Part = TypeVar("_Part")

_MOST_PROFILES_TRIED = 5
_NO_SHIPS = (
    ": no column, sheet or caption names a known ship. Add a column headed Vessel, "
    "or give the file to its own ship."
)


class NoShipsError(PropwatchError):
    """The file is no table of readings, or says nowhere whose they are."""


@dataclass(frozen=True)
class _Share:
    """One ship's rows of a sheet."""

    name: str
    counted_in: CountedIn
    top: Sequence[Sequence[str]]
    rows: Body
    title: str = ""

    @classmethod
    def of(cls, table: Table, rows: Mask) -> Self:
        return cls(table.rows.name, table.rows.counted_in, [table.headings], table.body.take(rows))

    def body(self, wanted: ColumnRequest) -> Body:
        return self.rows


class _Divided(Generic[_Part]):
    """Each ship's parts of a file, and the rows that are for no ship."""

    def __init__(self, name: str, ships: Mapping[str, VesselProfile]) -> None:
        self.name, self._ships, self.unmatched = name, ships, list[Unmatched]()
        self._register = Register(ships)
        self._shares: dict[str, list[_Part]] = defaultdict(list)

    @property
    def vessels(self) -> list[str]:
        return list(self._shares)

    def _divide(
        self, rows: RowLog, names: pl.Series, owner: Ints, take: Callable[[Mask], _Part]
    ) -> None:
        for number in np.unique(owner[owner != NO_SHIP]).tolist():
            self._shares[self._register.ids[number]].append(take(owner == number))
        texts, of_row = distinct(names.filter(owner == NO_SHIP))
        _, first, counts = np.unique(of_row, return_index=True, return_counts=True)
        lines = rows.lines[owner == NO_SHIP][first]
        self.unmatched += [
            Unmatched(rows.name, printable(text), int(count), int(line), rows.counted_in)
            for text, count, line in zip(texts, counts, lines, strict=True)
        ]


class FleetTable(_Divided[_Share]):
    """It is opened once, and each ship's rows are then read by her own profile."""

    def __init__(
        self,
        source: Path | bytes,
        name: str,
        ships: Mapping[str, VesselProfile],
        kind: Kind | None = None,
    ) -> None:
        super().__init__(name, ships)
        refuse_incomplete(source, name)
        with np.errstate(all="ignore"):
            tables, self._notes = _opened(source, Request(name, kind, None), ships)
        is_form = all(opened.is_form for opened in tables)
        order = date_order_of(tables)
        self._request = Request(name, kind or ("noon" if is_form else None), None, date_order=order)
        for opened in tables:
            names, owner = _owners(opened, self._register)
            self._divide(opened.table.rows, names, owner, partial(_Share.of, opened.table))
        if not self._shares and not any(map(labels.ship_ids, tables)):
            raise NoShipsError(name + _NO_SHIPS)

    def read(self, vessel: str, latest_s: int | None) -> TableRead:
        """The rows of one of `vessels`. Raises PropwatchError if they cannot be read."""
        request = replace(
            self._request,
            profile=self._ships[vessel],
            vessel=vessel,
            latest_s=latest_s,
            as_part=True,
        )
        return read_sheets(self._shares[vessel], request, list(self._notes))


class FleetJobs(_Divided[JobSheet]):
    """A maintenance list with a column or a sheet for each ship."""

    def __init__(self, source: Path | bytes, name: str, ships: Mapping[str, VesselProfile]) -> None:
        super().__init__(name, ships)
        self._notes: list[str] = []
        sheets = open_job_sheets(source, name, None, self._notes)
        for sheet in sheets:
            owner = self._register.owners({"name": sheet.ships}, name)
            self._divide(sheet.row_log(), sheet.ships, owner, sheet.take)
        if not self._shares and not any("vessel" in sheet.columns for sheet in sheets):
            raise NoShipsError(name + _NO_SHIPS)

    def read(self, vessel: str) -> MaintenanceRead:
        return read_jobs(self._shares[vessel], self._ships[vessel], self._notes)


def _opened(
    source: Path | bytes, request: Request, ships: Mapping[str, VesselProfile]
) -> tuple[list[Opened], list[str]]:
    """As it stands, or else by what the ships' profiles say of their files."""
    errors = []
    for profile in _ways_to_read(ships):
        notes: list[str] = []
        try:
            sheets = tidy_sheets(source, request.name, profile, notes)
            tables, others = open_tables(
                sheets, replace(request, profile=profile), every_column=True
            )
        except PropwatchError as error:
            errors.append(error)
            continue
        order = date_order_of(tables)
        for sheet in others:
            notes.append(f"left out: {sheet.name} has no times")
            with suppress(PropwatchError):
                tables.append(
                    open_table(sheet, None, profile, order, needs_rpm=False, every_column=True)
                )
                notes.pop()
        return tables, notes
    worst = next((error for error in errors if not isinstance(error, NoTableError)), None)
    raise worst or NoShipsError(str(errors[0]))


def _ways_to_read(ships: Mapping[str, VesselProfile]) -> Iterator[VesselProfile | None]:
    yield None
    settled = (
        ship
        for ship in ships.values()
        if ship.columns or ship.files.model_fields_set or ship.propeller.screws > 1
    )
    different = {(str(ship.columns), ship.files, ship.propeller.screws): ship for ship in settled}
    yield from list(different.values())[:_MOST_PROFILES_TRIED]


def _owners(opened: Opened, register: Register) -> tuple[pl.Series, Ints]:
    """What each row calls its ship, and which that is.

    A column that is not headed as the ship's must name two to prevail over a sheet's title, since
    a port and a ship may share a name.
    """
    if ids := labels.ship_ids(opened):
        return ids.get("name", next(iter(ids.values()))), register.owners(
            ids, opened.table.rows.name
        )
    places = [labels.titles(opened), *labels.other_labels(opened)]
    found = [
        (cells, register.find_each(cells))
        for cells in places
        if cells.n_unique() <= limits.FORM_LABELS
    ]
    return max(
        found,
        key=lambda place: len(set(place[1].tolist()) - {NO_SHIP}),
        default=(places[0], np.full(len(places[0]), NO_SHIP)),
    )
