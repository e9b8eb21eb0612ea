"""The fleet folder: which ships it holds, and each ship's files as events."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pydantic import ValidationError

from propwatch.errors import PropwatchError
from propwatch.processor.events import (
    VESSEL_ID_PATTERN,
    MaintenanceLogged,
    NoonReported,
    ProfileGiven,
    TelemetryLogged,
)
from propwatch.readers import RejectedRow, read_maintenance, read_profile, read_table
from propwatch_models.profile import VesselProfile
from propwatch_models.wording.phrases import counted

PROFILE_FILE = "vessel.toml"

_FileKind = Literal["profile", "maintenance", "noon", "telemetry", "unknown"]
_TableKind = Literal["noon", "telemetry"]
_TABLE_KINDS: tuple[_TableKind, ...] = ("noon", "telemetry")
_ROWS_NAMED = 20
_SYSTEM_FILES = ("thumbs.db", "desktop.ini")
_DATA_SUFFIXES = (".csv", ".tsv", ".gz", ".xls", ".xlsx", ".parquet", ".json", ".jsonl")


@dataclass(frozen=True)
class FileOutcome:
    """What came of reading one file. `error` says why none of it could be read."""

    name: str
    kind: _FileKind
    rows_read: int = 0
    rows_rejected: int = 0
    rejected: tuple[RejectedRow, ...] = ()
    notes: tuple[str, ...] = ()
    error: str | None = None

    def problems(self) -> Iterator[str]:
        """What a user must be told, a line at a time."""
        if self.error:
            yield f"Refused: {self.error}"
        if self.kind == "unknown":
            yield from self.notes
        yield from (f"Set aside: {row}" for row in self.rejected[:_ROWS_NAMED])
        if (more := self.rows_rejected - _ROWS_NAMED) > 0:
            yield f"Set aside: {counted(more, 'more row')} of {self.name}"


@dataclass(frozen=True)
class FileRead:
    outcome: FileOutcome
    event: ProfileGiven | MaintenanceLogged | NoonReported | TelemetryLogged | None = None


def find_vessels(folder: Path) -> list[Path]:
    """The vessel folders in a fleet folder; a vessel folder stands for itself."""
    if not folder.is_dir():
        problem = "is a file, not a folder" if folder.exists() else "does not exist"
        raise PropwatchError(f"{folder} {problem}. Give a fleet folder, or one vessel's folder.")
    if _is_vessel(folder):
        return [folder]
    vessels = [path for path in _listed(folder) if path.is_dir() and _is_vessel(path)]
    if not vessels and (folder / "fleet").is_dir():  # as `demo` lays it out
        return find_vessels(folder / "fleet")
    if not vessels:
        raise PropwatchError(
            f"{folder} holds no ships. Each ship needs a folder with a {PROFILE_FILE} in it: "
            f"start one with 'propwatch init {folder / 'my-ship'}'."
        )
    return vessels


def vessel_id(folder: Path) -> str:
    return folder.name if folder.name not in ("", "..") else folder.resolve().name


def read_vessel(
    folder: Path, first_revision: int = 0, latest_s: int | None = None
) -> Iterator[FileRead]:
    """The profile, then each file in turn, with rising revisions so that later files correct.

    Raises PropwatchError if the profile cannot be read; any other file is refused on its own.
    """
    vessel = vessel_id(folder)
    if not re.fullmatch(VESSEL_ID_PATTERN, vessel):
        raise PropwatchError(
            f"the folder's name '{vessel}' is the ship's id: rename it using only letters, digits, "
            f"- and _, and put the ship's full name in {PROFILE_FILE}."
        )
    if not (folder / PROFILE_FILE).is_file():
        raise PropwatchError(
            f"{vessel}/{PROFILE_FILE} is missing: run 'propwatch init {folder}', "
            "then fill in mcr_kw and mcr_rpm."
        )
    name = f"{vessel}/{PROFILE_FILE}"
    profile = read_profile(folder / PROFILE_FILE, name=name)
    given = ProfileGiven(vessel=vessel, revision=first_revision, profile=profile)
    yield FileRead(FileOutcome(name, "profile"), given)

    loose = [path for path in _listed(folder) if path.is_file()]
    lists = [path for path in loose if path.name.lower().startswith("maintenance")]
    for count, path in enumerate(lists):
        yield _read_jobs(path, vessel, profile, first_revision + count, complete=count == 0)
    for path in loose:
        if path not in lists and path.suffix.lower() in _DATA_SUFFIXES:
            name = f"{vessel}/{path.name}"
            note = f"{name} was not read: reports belong in noon/, and logger files in telemetry/."
            yield FileRead(FileOutcome(name, "unknown", notes=(note,)))
    for kind in _TABLE_KINDS:
        for count, path in enumerate(_files_under(folder, kind)):
            name = f"{vessel}/{path.relative_to(folder).as_posix()}"
            yield _read_rows(path, name, kind, given, first_revision + count, latest_s)


def _read_jobs(
    path: Path, vessel: str, profile: VesselProfile, revision: int, *, complete: bool
) -> FileRead:
    name = f"{vessel}/{path.name}"
    try:
        read = read_maintenance(path, name=name, profile=profile)
    except PropwatchError as error:
        return FileRead(FileOutcome(name, "maintenance", error=str(error)))
    return FileRead(
        FileOutcome(
            name, "maintenance", read.rows_read, read.rows_rejected, read.rejected, read.notes
        ),
        MaintenanceLogged(vessel=vessel, revision=revision, jobs=read.jobs, complete=complete),
    )


def _read_rows(
    path: Path, name: str, kind: _TableKind, ship: ProfileGiven, revision: int, latest_s: int | None
) -> FileRead:
    try:
        read = read_table(
            path, name=name, kind=kind, profile=ship.profile, latest_s=latest_s, as_part=True
        )
        event_type = NoonReported if kind == "noon" else TelemetryLogged
        event = event_type(vessel=ship.vessel, revision=revision, readings=read.readings)
    except PropwatchError as error:
        return FileRead(FileOutcome(name, kind, error=str(error)))
    except ValidationError as error:
        reason = error.errors()[0]["msg"].removeprefix("Value error, ")
        return FileRead(FileOutcome(name, kind, error=f"{name}: {reason}"))
    outcome = FileOutcome(name, kind, read.rows_read, read.rows_rejected, read.rejected, read.notes)
    return FileRead(outcome, event)


def _is_vessel(folder: Path) -> bool:
    return (folder / PROFILE_FILE).exists() or any(
        (folder / kind).is_dir() for kind in _TABLE_KINDS
    )


def _listed(folder: Path) -> list[Path]:
    """In name order, without hidden files and those that Windows and Excel leave about."""
    try:
        paths = sorted(folder.iterdir(), key=lambda path: (path.name.lower(), path.name))
    except OSError as error:
        raise PropwatchError(f"{folder} cannot be opened: {error.strerror}.") from error
    return [
        path
        for path in paths
        if not path.name.startswith((".", "~$")) and path.name.lower() not in _SYSTEM_FILES
    ]


def _files_under(folder: Path, name: str) -> Iterator[Path]:
    for path in _listed(folder):
        if path.is_dir() and path.name.lower() == name:
            yield from _walk(path)


def _walk(folder: Path) -> Iterator[Path]:
    for path in _listed(folder):
        if not path.is_dir():
            yield path
        elif not path.is_symlink():
            yield from _walk(path)
