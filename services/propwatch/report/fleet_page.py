"""The fleet page: every ship, most urgent first."""

from collections.abc import Callable, Iterable, Sequence

from propwatch.fleet import FleetAnalysis
from propwatch.fleet.analysis import by_urgency
from propwatch.report import labels
from propwatch.report.charts.fleet import margin_by_ship
from propwatch.report.page import render
from propwatch_models.assessment import Assessment
from propwatch_models.planning.urgency import Urgency


def render_fleet(
    fleet: FleetAnalysis, *, ship_url: Callable[[str], str], notices: Sequence[str] = ()
) -> str:
    """`ship_url` gives the address of a ship's page from its id. `notices` head the page."""
    vessels = by_urgency(fleet.vessels)
    ships = [vessel.analysis.assessment for vessel in vessels]

    def trusted(figure: str) -> list[Assessment]:
        analyses = (vessel.analysis for vessel in vessels if figure not in vessel.analysis.in_doubt)
        return [analysis.assessment for analysis in analyses]

    judged = [ship for ship in trusted("margin_after_docking_pct") if ship.margin_pct]
    return render(
        "fleet.html",
        vessels=vessels,
        savers=_by_saving(trusted("plan")),
        notices=[
            *notices,
            *(text for file in fleet.files for text in file.problems()),
        ],
        failed=fleet.failed,
        count={
            urgency.value: sum(ship.urgency is urgency for ship in ships) for urgency in Urgency
        },
        as_of=max((ship.as_of for ship in ships if ship.as_of), default=None),
        overload_hours=sum(ship.overload_hours_last_year for ship in ships),
        ship_url=ship_url,
        labels=labels,
        charts={"margins": margin_by_ship(judged)} if judged else {},
    )


def _by_saving(ships: Iterable[Assessment]) -> list[Assessment]:
    """Currencies cannot be compared, so each has its own ranking."""
    planned = [
        (ship.plan.prices.currency, -ship.plan.saving_next_year.value, ship.id, ship)
        for ship in ships
        if ship.plan
    ]
    return [entry[-1] for entry in sorted(planned, key=lambda entry: entry[:-1])]
