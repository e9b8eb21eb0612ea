"""The fleet page: every ship, most urgent first."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from propwatch.fleet import FailedVessel, FileOutcome, FleetAnalysis
from propwatch.fleet.sisters import compare_sisters
from propwatch.fleet.summary import ShipSummary, by_urgency, summarise
from propwatch.report import labels
from propwatch.report.charts.fleet import fouling_by_age, margin_by_ship
from propwatch.report.page import render
from propwatch_models.planning.urgency import Urgency


def render_fleet(
    fleet: FleetAnalysis, *, ship_url: Callable[[str], str], notices: Sequence[str] = ()
) -> str:
    """`ship_url` gives the address of a ship's page from its id. `notices` head the page."""
    ships, failed, files = summarise(fleet.vessels), fleet.failed, fleet.files
    context = fleet_context(
        ships, failed, files, ship_url=ship_url, notices=notices, calendar_url=None
    )
    return render("fleet.html", **context)


def fleet_context(
    summaries: Iterable[ShipSummary],
    failed: Sequence[FailedVessel],
    files: Iterable[FileOutcome] = (),
    *,
    ship_url: Callable[[str], str],
    notices: Sequence[str] = (),
    calendar_url: str | None = "calendar.html",
) -> dict[str, Any]:
    ships = by_urgency(summaries)
    judged = [s for s in ships if s.margin_pct and "margin_after_docking_pct" not in s.in_doubt]
    charts = {"margins": margin_by_ship(judged)} if judged else {}
    sisters = compare_sisters(ships)
    for number, each in enumerate(sisters):
        if compared := {row.vessel for row in each.comparisons}:
            charts[f"sisters-{number}"] = fouling_by_age([s for s in ships if s.id in compared])
    return {
        "ships": ships,
        "savers": _by_saving(ships),
        "sisters": sisters,
        "calendar_url": calendar_url,
        "notices": [*notices, *(text for file in files for text in file.problems())],
        "failed": failed,
        "count": {
            urgency.value: sum(ship.urgency is urgency for ship in ships) for urgency in Urgency
        },
        "as_of": max((ship.as_of for ship in ships if ship.as_of), default=None),
        "overload_hours": sum(ship.overload_hours_last_year for ship in ships),
        "ship_url": ship_url,
        "labels": labels,
        "charts": charts,
    }


def _by_saving(ships: Iterable[ShipSummary]) -> list[ShipSummary]:
    """Currencies cannot be compared, so each has its own ranking."""
    planned = [
        (ship.plan.currency, -ship.plan.saving_next_year.value, ship.id, ship)
        for ship in ships
        if ship.plan and "plan" not in ship.in_doubt
    ]
    return [entry[-1] for entry in sorted(planned, key=lambda entry: entry[:-1])]
