"""A ship's files as events."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

from propwatch.errors import PropwatchError
from propwatch.fleet.common import CommonFiles
from propwatch.fleet.outcomes import FileOutcome, FileRead, read_rows
from propwatch.fleet.paths import (
    NO_PROFILE_FILE,
    PROFILE_FILE,
    TABLE_KINDS,
    files_under,
    loose_files,
    vessel_id,
)
from propwatch.processor.events import (
    VESSEL_ID_PATTERN,
    MaintenanceLogged,
    NoonReported,
    ProfileGiven,
)
from propwatch.readers import MaintenanceRead, read_maintenance, read_profile, read_table
from propwatch.readers.diagnostics import quoted
from propwatch.readers.fleets import FleetJobs, FleetTable
from propwatch.readers.ships.own_rows import how_to_name
from propwatch.readers.ships.register import NO_SHIP, Register
from propwatch_models.units import DAY_S


def read_vessel(
    folder: Path,
    first_revision: int = 0,
    latest_s: int | None = None,
    common: CommonFiles | None = None,
    *,
    needs_profile: bool = True,
) -> Iterator[FileRead]:
    """The profile, then each file in turn, with rising revisions so that later files correct.

    The fleet's files come before her own. Raises PropwatchError if the profile cannot be read;
    any other file is refused on its own. Unless it `needs_profile`, a ship that was exported
    without one is read all the same.
    """
    vessel = vessel_id(folder)
    if not re.fullmatch(VESSEL_ID_PATTERN, vessel):
        raise PropwatchError(
            f"the folder's name '{vessel}' is the ship's id: rename it using only letters, digits, "
            f"- and _, and put the ship's full name in {PROFILE_FILE}."
        )
    profile = None
    if (folder / PROFILE_FILE).is_file():
        name = f"{vessel}/{PROFILE_FILE}"
        profile = read_profile(folder / PROFILE_FILE, name=name)
        given = ProfileGiven(vessel=vessel, revision=first_revision, profile=profile)
        yield FileRead(FileOutcome(name, "profile"), given)
    elif needs_profile or not (folder / NO_PROFILE_FILE).is_file():
        raise PropwatchError(
            f"{vessel}/{PROFILE_FILE} is missing: run 'propwatch init {folder}', "
            "then fill in mcr_kw and mcr_rpm."
        )

    common = common or CommonFiles.beside(folder)
    own_lists, misplaced = loose_files(folder)
    lists = {jobs.name: partial(jobs.read, vessel) for jobs in common.files_of(vessel, FleetJobs)}
    for path in own_lists:
        name = f"{vessel}/{path.name}"
        lists[name] = partial(read_maintenance, path, name=name, profile=profile, vessel=vessel)
    for count, (name, read_list) in enumerate(lists.items()):
        yield _read_jobs(read_list, name, vessel, first_revision + count, complete=count == 0)
    for path in misplaced:
        name = f"{vessel}/{path.name}"
        note = f"{name} was not read: reports belong in noon/, and logger files in telemetry/."
        yield FileRead(FileOutcome(name, "unknown", notes=(note,)))
    tables = common.files_of(vessel, FleetTable)
    for revision, table in enumerate(tables, first_revision):
        yield read_rows(
            partial(table.read, vessel, latest_s), table.name, "unknown", vessel, revision
        )
    misfiled = _Misfiled(Register({vessel: profile}), common)
    for kind in TABLE_KINDS:
        read = partial(
            read_table, kind=kind, profile=profile, latest_s=latest_s, as_part=True, vessel=vessel
        )
        paths = {
            f"{vessel}/{p.relative_to(folder).as_posix()}": p for p in files_under(folder, kind)
        }
        reads: Iterable[FileRead] = misfiled.seeing(
            read_rows(partial(read, path, name=name), name, kind, vessel, revision)
            for revision, (name, path) in enumerate(paths.items(), first_revision + len(tables))
        )
        # Reports are small, so all are seen before any is judged.
        yield from map(misfiled.refuse, list(reads) if kind == "noon" else reads)


class _Misfiled:
    """A file may call its ship by any name, unless that is clearly another ship's."""

    def __init__(self, register: Register, common: CommonFiles) -> None:
        self._register, self._common = register, common
        self._days_under_own_name: set[int] = set()

    def seeing(self, reads: Iterable[FileRead]) -> Iterator[FileRead]:
        for read in reads:
            if read.ship_name and self._register.find(read.ship_name) != NO_SHIP:
                self._days_under_own_name |= _days(read)
            yield read

    def refuse(self, read: FileRead) -> FileRead:
        name, outcome = read.ship_name, read.outcome
        if not name or self._register.find(name) != NO_SHIP or name.isdigit():
            return read
        days = _days(read)
        if other := self._common.ship_called(name):
            why = f"which is the ship {other}"
        elif outcome.kind == "noon" and len(days & self._days_under_own_name) > len(days) / 2:
            why = "and other files have this ship's own reports for those days"
        else:
            return read
        fix = f"If it is another ship's file, move it. If not, {how_to_name(name)}."
        error = f"{outcome.name}: it is for {quoted(name)}, {why}. {fix}"
        return FileRead(FileOutcome(outcome.name, outcome.kind, error=error))


def _days(read: FileRead) -> set[int]:
    if not isinstance(read.event, NoonReported):
        return set()
    return set((read.event.readings.time_s // DAY_S).tolist())


def _read_jobs(
    read_list: Callable[[], MaintenanceRead],
    name: str,
    vessel: str,
    revision: int,
    *,
    complete: bool,
) -> FileRead:
    try:
        read = read_list()
    except PropwatchError as error:
        return FileRead(FileOutcome(name, "maintenance", error=str(error)))
    return FileRead(
        FileOutcome(
            name, "maintenance", read.rows_read, read.rows_rejected, read.rejected, read.notes
        ),
        MaintenanceLogged(vessel=vessel, revision=revision, jobs=read.jobs, complete=complete),
    )
