"""The files at the top of a fleet folder, whose rows are for several ships."""

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Self

from propwatch.errors import PropwatchError
from propwatch.fleet.outcomes import FileOutcome
from propwatch.fleet.paths import PROFILE_FILE, loose_files, ship_folders
from propwatch.readers import read_profile
from propwatch.readers.fleets import FleetTable, NoShipsError
from propwatch.readers.ships.register import NO_SHIP, Register
from propwatch_models.profile import VesselProfile


class CommonFiles:
    """Nothing is opened until it is needed, and then only once."""

    def __init__(self, folder: Path | None, *, for_one_ship: bool = False) -> None:
        self._folder, self._for_one_ship = folder, for_one_ship

    @classmethod
    def beside(cls, ship: Path) -> Self:
        """A ship's results are the same whether she is read alone or with her fleet.

        A folder in which most others are not ships, such as Downloads, is not taken for a fleet.
        """
        folder = Path(os.path.normpath(ship.absolute())).parent  # a link stays in its fleet
        with suppress(PropwatchError, OSError):
            ships, others = ship_folders(folder)
            return cls(folder if len(ships) >= others else None, for_one_ship=True)
        return cls(None)

    @classmethod
    def of(cls, given: Path, ships: list[Path]) -> Self:
        """For the ships that were found in the folder that was given."""
        return cls.beside(given) if ships == [given] else cls(ships[0].parent)

    @cached_property
    def _profiles(self) -> dict[str, VesselProfile]:
        profiles = {}
        for ship in ship_folders(self._folder)[0] if self._folder else ():
            with suppress(PropwatchError):  # it is reported with its ship
                profiles[ship.name] = read_profile(ship / PROFILE_FILE, name=ship.name)
        return profiles

    @cached_property
    def _register(self) -> Register:
        return Register(self._profiles)

    def ship_called(self, name: str) -> str | None:
        number = self._register.find(name)
        return None if number == NO_SHIP else self._register.ids[number]

    @cached_property
    def _opened(self) -> list[FleetTable | FileOutcome]:
        lists, tables = loose_files(self._folder, ".txt") if self._folder else ([], [])
        fix = "put a copy in each ship's folder, where only her own jobs are taken from it"
        opened: list[FleetTable | FileOutcome] = [
            _not_read(path, f"{path.name}: {fix}.") for path in lists
        ]
        for path in tables:
            try:
                opened.append(FleetTable(path, path.name, self._profiles))
            except NoShipsError as error:
                opened += [] if path.suffix.lower() == ".txt" else [_not_read(path, str(error))]
            except PropwatchError as error:
                opened.append(FileOutcome(path.name, "unknown", error=str(error)))
        return opened

    def tables_of(self, vessel: str) -> Iterator[FleetTable]:
        return (t for t in self._opened if isinstance(t, FleetTable) and vessel in t.vessels)

    def outcomes(self) -> tuple[FileOutcome, ...]:
        """What went to no ship. That is no matter for a ship that is read alone."""
        if self._for_one_ship:
            return ()
        return tuple(
            FileOutcome(each.name, "unknown", unmatched=tuple(each.unmatched))
            if isinstance(each, FleetTable)
            else each
            for each in self._opened
            if not isinstance(each, FleetTable) or each.unmatched
        )

    def refused(self) -> list[FileOutcome]:
        """Files that could not be opened, and so may hold any ship's rows."""
        return [each for each in self._opened if isinstance(each, FileOutcome) and each.error]


def _not_read(path: Path, why: str) -> FileOutcome:
    return FileOutcome(path.name, "unknown", notes=(f"Not read: {why}",))
