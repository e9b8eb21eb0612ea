"""Where things are in a fleet folder."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from propwatch.errors import PropwatchError
from propwatch.readers.results import Kind

PROFILE_FILE = "vessel.toml"
NO_PROFILE_FILE = "no-profile.txt"
"""Stands for the profile of an exported ship that had none."""
TABLE_KINDS: tuple[Kind, ...] = ("noon", "telemetry")
_NOT_FOR_A_SHIP = re.compile(r"noon|telemetry|con|prn|aux|nul|(com|lpt)\d")
"""A fleet folder with one of the first two is taken for a ship's. Windows forbids the others."""
_SYSTEM_FILES = ("thumbs.db", "desktop.ini")
_DATA_SUFFIXES = (".csv", ".tsv", ".gz", ".xls", ".xlsx", ".parquet", ".json", ".jsonl", ".eml")


def find_vessels(folder: Path) -> list[Path]:
    """The vessel folders in a fleet folder; a vessel folder stands for itself."""
    if not folder.is_dir():
        problem = "is a file, not a folder" if folder.exists() else "does not exist"
        raise PropwatchError(f"{folder} {problem}. Give a fleet folder, or one vessel's folder.")
    if _is_vessel(folder):
        return [folder]
    vessels, _ = ship_folders(folder)
    if not vessels and (folder / "fleet").is_dir():  # as `demo` lays it out
        return find_vessels(folder / "fleet")
    if not vessels:
        raise PropwatchError(
            f"{folder} holds no ships. Each ship needs a folder with a {PROFILE_FILE} in it: "
            f"start one with 'propwatch init {folder / 'my-ship'}'."
        )
    return vessels


def vessel_id(folder: Path) -> str:
    name = folder.name if folder.name not in ("", "..") else folder.resolve().name
    return re.sub(r"\.ship-\d+$", "", name)


def folder_names(vessels: Iterable[str]) -> dict[str, str]:
    """Each id, or `<id>.ship-<n>` where it will not do. Many disks do not tell `Tug` from `tug`."""
    names, seen = {}, Counter[str]()
    for vessel in sorted(set(vessels)):
        seen[plain := vessel.lower()] += 1
        will_do = seen[plain] == 1 and not _NOT_FOR_A_SHIP.fullmatch(plain)
        names[vessel] = vessel if will_do else f"{vessel}.ship-{seen[plain]}"
    return names


def loose_files(folder: Path, *other_suffixes: str) -> tuple[list[Path], list[Path]]:
    """The maintenance lists that lie directly in a folder, and the other files that may be data."""
    files = [path for path in _listed(folder) if path.is_file()]
    lists = [path for path in files if path.name.lower().startswith("maintenance")]
    suffixes = (*_DATA_SUFFIXES, *other_suffixes)
    return lists, [path for path in files if path not in lists and path.suffix.lower() in suffixes]


def ship_folders(folder: Path) -> tuple[list[Path], int]:
    """Those directly in a folder, and how many other folders it has."""
    folders = [path for path in _listed(folder) if path.is_dir()]
    ships = list(filter(_is_vessel, folders))
    return ships, len(folders) - len(ships)


def _is_vessel(folder: Path) -> bool:
    is_named = any((folder / name).exists() for name in (PROFILE_FILE, NO_PROFILE_FILE))
    return is_named or any((folder / kind).is_dir() for kind in TABLE_KINDS)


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


def files_under(folder: Path, name: str) -> Iterator[Path]:
    for path in _listed(folder):
        if path.is_dir() and path.name.lower() == name:
            yield from _walk(path)


def _walk(folder: Path) -> Iterator[Path]:
    for path in _listed(folder):
        if not path.is_dir():
            yield path
        elif not path.is_symlink():
            yield from _walk(path)
