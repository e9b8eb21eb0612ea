"""The report as a folder of files."""

from collections.abc import Iterable
from pathlib import Path

from propwatch.fleet import FleetAnalysis, VesselAnalysis
from propwatch.fleet.summary import ShipSummary
from propwatch.report.fleet_page import render_summaries
from propwatch.report.page import write_page
from propwatch.report.power_limitation import power_limitation_csv
from propwatch.report.ship_page import render_ship


def write_report(fleet: FleetAnalysis, folder: Path | str) -> Path:
    """Write index.html and a page for each ship in ships/, and give the path of the first."""
    index = write_index(map(ShipSummary.of, fleet.vessels), fleet, Path(folder))
    for vessel in fleet.vessels:
        write_ship(vessel, Path(folder))
    return index


def write_index(ships: Iterable[ShipSummary], fleet: FleetAnalysis, folder: Path) -> Path:
    """Of `fleet`, only what failed or went to no ship is shown."""
    notices = [text for file in fleet.files for text in file.problems()]
    html = render_summaries(ships, fleet.failed, ship_url="ships/{}.html".format, notices=notices)
    write_page(index := folder / "index.html", html)
    return index


def write_ship(vessel: VesselAnalysis, folder: Path) -> None:
    page = folder / "ships" / f"{vessel.analysis.assessment.id}.html"
    write_page(page, render_ship(vessel, fleet_url="../index.html"))
    if vessel.analysis.profile.engine.power_limit_kw:
        table = page.with_name(f"{page.stem}-power-limitation.csv")
        write_page(table, power_limitation_csv(vessel.analysis))
