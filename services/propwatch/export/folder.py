"""Writes an export's folder. A ship is in it whole or not at all."""

import os
import re
import tempfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from propwatch.errors import PropwatchError
from propwatch.export.files import File
from propwatch.export.sources import Source
from propwatch.fleet.paths import NO_PROFILE_FILE, PROFILE_FILE, TABLE_KINDS, folder_names
from propwatch.live.ships import explain
from propwatch.processor.events import VESSEL_ID_PATTERN
from propwatch.readers.exported import INCOMPLETE

NOTE_FILE = "INCOMPLETE.txt"

_STOPPED = "It is still being written, or was stopped before its end."
_BEHIND = (
    "The workers have yet to store some of what was sent, so the export lacks it. Check that "
    "'propwatch worker' is running, let it catch up, and export again."
)


@dataclass(frozen=True)
class Exported:
    vessels: Sequence[str]
    problems: Sequence[str]


def check_is_free(folder: Path) -> None:
    """Not even an earlier export is replaced: it may be the last good backup."""
    try:
        is_free = not folder.exists() or not any(folder.iterdir())
    except OSError as error:
        raise PropwatchError(f"{folder} cannot be used: {error.strerror}.") from None
    if not is_free:
        raise PropwatchError(
            f"{folder} is not empty, and an export never overwrites anything. Give a new folder, "
            "such as one named after today's date."
        )
    for path in (folder.resolve(), *folder.resolve().parents):
        if path.name.lower() in TABLE_KINDS and (path.parent / PROFILE_FILE).exists():
            raise PropwatchError(f"{folder} would be read as a ship's own files. Give another.")


def write_export(source: Source, folder: Path, progress: Callable[[str, float], None]) -> Exported:
    if not source.vessels:
        raise PropwatchError(f"{source.name} holds no ships. {_BEHIND * source.is_behind}".strip())
    check_is_free(folder)
    done, problems = [], [_BEHIND] if source.is_behind else []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _write(folder / NOTE_FILE, _note([_STOPPED]))  # of two exports, only one can create it
        for count, (vessel, name) in enumerate(folder_names(source.vessels).items()):
            progress(vessel, count / len(source.vessels))
            try:
                if not re.fullmatch(VESSEL_ID_PATTERN, vessel):
                    raise PropwatchError("this is not a ship's id.")
                _write_ship(source.files(vessel), folder / name)
                done.append(vessel)
            except OSError as error:
                problems.append(f"{vessel} was not exported: {error.strerror}.")
            except Exception as error:  # one ship must not cost the others
                problems.append(f"{vessel} was not exported: {explain(vessel, error)}")
        if problems:
            _write(folder / ".note", _note(problems))  # a full disk must not blank the first
            (folder / ".note").replace(folder / NOTE_FILE)
        else:
            (folder / NOTE_FILE).unlink()
    except OSError as error:
        raise PropwatchError(f"{folder} cannot be written: {error.strerror}.") from None
    return Exported(done, problems)


def _write_ship(files: Iterable[File], folder: Path) -> None:
    with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=folder.parent) as hidden:
        draft = Path(hidden) / "ship"
        for name, content in files:
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            _write(draft / name, content)
        if not any((draft / name).exists() for name in (PROFILE_FILE, NO_PROFILE_FILE)):
            raise PropwatchError("her files did not come.")
        draft.rename(folder)


def _note(problems: Sequence[str]) -> bytes:
    return "\n".join([INCOMPLETE, *problems, ""]).encode(errors="replace")


def _write(path: Path, content: bytes) -> None:
    with path.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
