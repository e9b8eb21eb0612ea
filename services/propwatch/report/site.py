"""The report as a folder of files."""

from collections.abc import Sequence
from pathlib import Path

from propwatch.fleet import FleetAnalysis, VesselAnalysis
from propwatch.fleet.budget import fleet_calendar
from propwatch.fleet.summary import ShipSummary, summarise
from propwatch.report.calendar_page import render_calendar
from propwatch.report.fleet_page import fleet_context
from propwatch.report.ical import calendar_ics
from propwatch.report.page import render, write_page
from propwatch.report.power_limitation import power_limitation_csv
from propwatch.report.ship_page import render_ship
from propwatch.report.workbook import calendar_workbook


def write_report(fleet: FleetAnalysis, folder: Path | str) -> Path:
    """Write index.html, the calendar's files and a page a ship, and give the path of the first."""
    index = write_fleet_pages(summarise(fleet.vessels), fleet, Path(folder))
    for vessel in fleet.vessels:
        write_ship(vessel, Path(folder))
    return index


def write_fleet_pages(ships: Sequence[ShipSummary], fleet: FleetAnalysis, folder: Path) -> Path:
    """Of `fleet`, only what failed or went to no ship is shown."""
    context = fleet_context(ships, fleet.failed, fleet.files, ship_url="ships/{}.html".format)
    write_page(index := folder / "index.html", render("fleet.html", **context))
    calendar = fleet_calendar(ships, fleet.failed)
    write_page(folder / "calendar.html", render_calendar(calendar, fleet_url=index.name))
    write_page(folder / "calendar.xlsx", calendar_workbook(calendar))
    write_page(folder / "calendar.ics", calendar_ics(calendar))
    return index


def write_ship(vessel: VesselAnalysis, folder: Path) -> None:
    page = folder / "ships" / f"{vessel.analysis.assessment.id}.html"
    write_page(page, render_ship(vessel, fleet_url="../index.html"))
    if vessel.analysis.profile.engine.power_limit_kw:
        table = page.with_name(f"{page.stem}-power-limitation.csv")
        write_page(table, power_limitation_csv(vessel.analysis))
