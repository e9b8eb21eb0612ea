"""The fleet page: every ship, most urgent first."""

from collections.abc import Callable, Iterable, Sequence

from propwatch.fleet import FailedVessel, FleetAnalysis
from propwatch.fleet.summary import ShipSummary, by_urgency
from propwatch.report import labels
from propwatch.report.charts.fleet import margin_by_ship
from propwatch.report.page import render
from propwatch_models.planning.urgency import Urgency


def render_fleet(
    fleet: FleetAnalysis, *, ship_url: Callable[[str], str], notices: Sequence[str] = ()
) -> str:
    """`ship_url` gives the address of a ship's page from its id. `notices` head the page."""
    notices = [*notices, *(text for file in fleet.files for text in file.problems())]
    summaries = map(ShipSummary.of, fleet.vessels)
    return render_summaries(summaries, fleet.failed, ship_url=ship_url, notices=notices)


def render_summaries(
    summaries: Iterable[ShipSummary],
    failed: Sequence[FailedVessel],
    *,
    ship_url: Callable[[str], str],
    notices: Sequence[str] = (),
) -> str:
    ships = by_urgency(summaries)
    judged = [s for s in ships if s.margin_pct and "margin_after_docking_pct" not in s.in_doubt]
    return render(
        "fleet.html",
        ships=ships,
        savers=_by_saving(ships),
        notices=notices,
        failed=failed,
        count={
            urgency.value: sum(ship.urgency is urgency for ship in ships) for urgency in Urgency
        },
        as_of=max((ship.as_of for ship in ships if ship.as_of), default=None),
        overload_hours=sum(ship.overload_hours_last_year for ship in ships),
        ship_url=ship_url,
        labels=labels,
        charts={"margins": margin_by_ship(judged)} if judged else {},
    )


def _by_saving(ships: Iterable[ShipSummary]) -> list[ShipSummary]:
    """Currencies cannot be compared, so each has its own ranking."""
    planned = [
        (ship.plan.currency, -ship.plan.saving_next_year.value, ship.id, ship)
        for ship in ships
        if ship.plan and "plan" not in ship.in_doubt
    ]
    return [entry[-1] for entry in sorted(planned, key=lambda entry: entry[:-1])]
