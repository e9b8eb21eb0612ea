"""The files at the top of a fleet folder, whose rows are for several ships."""

import os
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Self, TypeVar

from propwatch.errors import PropwatchError
from propwatch.fleet.outcomes import FileKind, FileOutcome
from propwatch.fleet.paths import PROFILE_FILE, loose_files, ship_folders, vessel_id
from propwatch.readers import read_profile
from propwatch.readers.fleets import FleetJobs, FleetTable, NoShipsError
from propwatch.readers.ships.register import NO_SHIP, Register
from propwatch_models.profile import VesselProfile

_Divided = TypeVar("_Divided", FleetJobs, FleetTable)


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
                profiles[vessel_id(ship)] = read_profile(ship / PROFILE_FILE, name=ship.name)
        return profiles

    @cached_property
    def _register(self) -> Register:
        return Register(self._profiles)

    def ship_called(self, name: str) -> str | None:
        number = self._register.find(name)
        return None if number == NO_SHIP else self._register.ids[number]

    @cached_property
    def _opened(self) -> list[FleetJobs | FleetTable | FileOutcome]:
        lists, tables = loose_files(self._folder, ".txt") if self._folder else ([], [])
        opened: list[FleetJobs | FleetTable | FileOutcome] = []
        for path in (*lists, *tables):
            try:
                divided = FleetJobs if path in lists else FleetTable
                opened.append(divided(path, path.name, self._profiles))
            except NoShipsError as error:
                if path in lists or path.suffix.lower() != ".txt":
                    opened.append(FileOutcome(path.name, "unknown", notes=(f"Not read: {error}",)))
            except PropwatchError as error:
                kind: FileKind = "maintenance" if path in lists else "unknown"
                opened.append(FileOutcome(path.name, kind, error=str(error)))
        return opened

    def files_of(self, vessel: str, kind: type[_Divided]) -> list[_Divided]:
        return [each for each in self._opened if isinstance(each, kind) and vessel in each.vessels]

    def outcomes(self) -> tuple[FileOutcome, ...]:
        """What went to no ship. That is no matter for a ship that is read alone."""
        if self._for_one_ship:
            return ()
        return tuple(
            each
            if isinstance(each, FileOutcome)
            else FileOutcome(each.name, "unknown", unmatched=tuple(each.unmatched))
            for each in self._opened
            if isinstance(each, FileOutcome) or each.unmatched
        )

    def refused(self) -> list[FileOutcome]:
        """Files that could not be opened, and so may hold any ship's rows."""
        return [each for each in self._opened if isinstance(each, FileOutcome) and each.error]
