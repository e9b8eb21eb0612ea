"""Ships to be judged, from the simulator or from files."""

import csv
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from propwatch.fleet import analyze_vessel
from propwatch.readers import read_maintenance, read_profile, read_table
from propwatch.simulator.ship import SimulatedShip
from propwatch_models.assessment import assess
from propwatch_models.engine.margin import light_running_margin_pct
from propwatch_models.hull.wind import kn_to_beaufort
from propwatch_models.observations.noon import observe_noon
from propwatch_models.observations.table import Observations
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import Readings
from propwatch_models.units import DAY_S
from tests.validation.right_actions import right_actions

ESTIMATES = ("margin_pct", "margin_after_docking_pct", "added_power_pct")


@dataclass(frozen=True)
class Case:
    id: str
    profile: VesselProfile
    observations: Observations
    maintenance: tuple
    truth: dict | None = None
    """The true value of each of `ESTIMATES` on the last day."""
    spreadsheet_margin_pct: float | None = None
    story: str = "ordinary"
    simulated: SimulatedShip | None = None
    right_actions: frozenset[str] = frozenset()

    @cached_property
    def analysis(self):
        return assess(self.id, self.profile, self.observations, self.maintenance)

    @property
    def assessment(self):
        return self.analysis.assessment


@dataclass(frozen=True)
class FolderCase:
    """A vessel folder with a known truth, read as `propwatch analyze` reads it."""

    id: str
    story: str
    folder: Path
    truth: dict
    right_actions: frozenset[str]

    @cached_property
    def assessment(self):
        return analyze_vessel(self.folder).analysis.assessment


def spreadsheet_margin_pct(observations, profile):
    """The usual method: the median margin of the last 90 days at Beaufort 4 or less."""
    calm = observations.take(
        observations.usable & ~(kn_to_beaufort(observations.wind_speed_kn) > 4.01)
    )
    recent = calm.take(calm.time_s > calm.time_s[-1] - 90 * DAY_S)
    return float(np.median(light_running_margin_pct(recent.rpm, recent.power_kw, profile.engine)))


def simulated_case(name, ship, story):
    observations = observe_noon(ship.noon, ship.profile)
    return Case(
        name,
        ship.profile,
        observations,
        ship.maintenance,
        truth={estimate: float(getattr(ship.truth, estimate)[-1]) for estimate in ESTIMATES},
        spreadsheet_margin_pct=spreadsheet_margin_pct(observations, ship.profile),
        story=story,
        simulated=ship,
        right_actions=right_actions(
            ship.truth.margin_after_docking_pct[-1],
            ship.truth.cleaning_saves_pct[-1],
            ship.truth.blade_work_saves_pct[-1],
        ),
    )


def read_case(folder):
    """A vessel folder of noon reports whose files do not overlap."""
    profile = read_profile(folder / "vessel.toml", name="vessel.toml")
    reports = Readings.concatenate(
        [
            read_table(path, name=path.name, kind="noon", profile=profile).readings
            for path in sorted((folder / "noon").iterdir())
        ]
    )
    jobs = read_maintenance(folder / "maintenance.csv", name="maintenance.csv", profile=profile)
    return Case(folder.name, profile, observe_noon(reports, profile), jobs.jobs)


def folder_cases(folder):
    """The ships of `fleet/`, by `truth.csv`. An id is a story and a number; a blank is no truth."""
    with (folder / "truth.csv").open(encoding="utf-8") as file:
        return [
            FolderCase(
                row["id"],
                row["id"].rpartition("-")[0],
                folder / "fleet" / row["id"],
                {name: float(row[name]) if row[name] else None for name in ESTIMATES},
                frozenset(row["right_actions"].split()),
            )
            for row in csv.DictReader(file)
        ]


def practice_cases(folder):
    with (folder / "truth.csv").open(encoding="utf-8") as file:
        return [
            replace(
                read_case(folder / "fleet" / row["id"]),
                truth={estimate: float(row[estimate]) for estimate in ESTIMATES},
                spreadsheet_margin_pct=float(row["spreadsheet_margin_pct"]),
                story=row["scenario"],
            )
            for row in csv.DictReader(file)
        ]
