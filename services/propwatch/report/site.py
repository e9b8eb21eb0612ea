"""The report as a folder of files."""

from pathlib import Path

from propwatch.fleet import FleetAnalysis
from propwatch.report.fleet_page import render_fleet
from propwatch.report.page import write_page
from propwatch.report.power_limitation import power_limitation_csv
from propwatch.report.ship_page import render_ship


def write_report(fleet: FleetAnalysis, folder: Path | str) -> Path:
    """Write index.html and a page for each ship in ships/, and give the path of the first."""
    index = Path(folder) / "index.html"
    write_page(index, render_fleet(fleet, ship_url=lambda vessel: f"ships/{vessel}.html"))
    for vessel in fleet.vessels:
        page = index.parent / "ships" / f"{vessel.analysis.assessment.id}.html"
        write_page(page, render_ship(vessel, fleet_url="../index.html"))
        if vessel.analysis.profile.engine.power_limit_kw:
            table = page.with_name(f"{page.stem}-power-limitation.csv")
            write_page(table, power_limitation_csv(vessel.analysis))
    return index
