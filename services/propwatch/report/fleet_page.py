"""The fleet page: every ship, most urgent first."""

from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import groupby, islice
from typing import Any

from propwatch.fleet import FailedVessel, FileOutcome, FleetAnalysis
from propwatch.fleet.sisters import compare_sisters
from propwatch.fleet.summary import ShipSummary, by_urgency, summarise
from propwatch.report import labels
from propwatch.report.charts.fleet import fouling_by_age, margin_by_ship
from propwatch.report.page import render
from propwatch_models.planning.urgency import Urgency

_MOST_CHARTED, _MOST_SAVERS, _MOST_SISTERS = 25, 25, 100
_MARGINS = {"margin_pct", "margin_after_docking_pct"}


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
    only: Collection[str] | None = None,
) -> dict[str, Any]:
    """The opening is of the whole fleet. `only` has the ids of the ships to list below it."""
    ships = by_urgency(summaries)
    rows = ships if only is None else [ship for ship in ships if ship.id in only]
    judged = [s for s in rows if s.margin_pct and _MARGINS.isdisjoint(s.in_doubt)]
    charts = {"margins": margin_by_ship(judged[:_MOST_CHARTED])} if judged else {}
    classes = {ship.fouling.ship_class.casefold() for ship in rows if ship.fouling}
    classed = [s for s in ships if s.fouling and s.fouling.ship_class.casefold() in classes]
    too_many_sisters = only is not None and len(classed) > _MOST_SISTERS
    sisters = [] if too_many_sisters else compare_sisters(classed)
    for number, each in enumerate(sisters):
        if compared := {row.vessel for row in each.comparisons}:
            charts[f"sisters-{number}"] = fouling_by_age([s for s in ships if s.id in compared])
    savers = _by_saving(ships, most=None if only is None else _MOST_SAVERS)
    return {
        "ships": ships,
        "rows": rows,
        "uncharted": len(judged[_MOST_CHARTED:]),
        "savers": savers,
        "more_savers": only is not None and len(savers) >= _MOST_SAVERS,
        "too_many_sisters": too_many_sisters,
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


def _by_saving(ships: Iterable[ShipSummary], most: int | None) -> list[ShipSummary]:
    """Currencies cannot be compared, so each has its own ranking."""
    planned = [
        (ship.plan.currency, -ship.plan.saving_next_year.value, ship.id, ship)
        for ship in ships
        if ship.plan and "plan" not in ship.in_doubt
    ]
    rankings = groupby(sorted(planned, key=lambda entry: entry[:-1]), key=lambda entry: entry[0])
    return [entry[-1] for _, ranking in rankings for entry in islice(ranking, most)]
