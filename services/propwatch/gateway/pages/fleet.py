"""The fleet's page: which engines are overloaded, which cannot be seen, and then the figures."""

import asyncio
import time
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from fastapi import Query, Request
from fastapi.responses import HTMLResponse

from propwatch.fleet import FailedVessel
from propwatch.fleet.summary import by_urgency
from propwatch.gateway.last_figures import Figures, last_figures
from propwatch.gateway.lookup import backend_of, fleet_of
from propwatch.gateway.pages.forms import READS, PageNumber, new_router, paged
from propwatch.gateway.pages.served import page
from propwatch.gateway.ship_now import ShipNow, delay_notices
from propwatch.live.ship import Ship
from propwatch.report.fleet_page import fleet_context
from propwatch_models.profile import VesselProfile
from propwatch_models.units import to_datetime
from propwatch_models.wording.phrases import counted

router = new_router()


@router.get("/", dependencies=READS)
async def fleet_page(
    request: Request,
    number: PageNumber = 1,
    find: Annotated[str, Query(max_length=200, description="Part of a name, id or class.")] = "",
) -> HTMLResponse:
    backend = backend_of(request)
    ships, profiles = await fleet_of(backend), await backend.profiles()
    figures = await last_figures(
        backend,
        [ship for ship in ships if ship.id in profiles],
        may_wait="propwatch-refresh" not in request.headers,
    )
    notices = await delay_notices(backend)
    if waiting := len(profiles.keys() - {ship.id for ship in ships}):
        notices.append(
            f"This page lacks {counted(waiting, 'new ship')} that no worker has stored yet. "
            "If this lasts, check that 'propwatch worker' is running."
        )
    notices += [status.problem for status in await backend.routes() if status.failure]
    context = await asyncio.to_thread(_context, ships, profiles, figures, number, find.strip())
    context["notices"] = notices
    return await page(request, "served/fleet.html", **context)


def _context(
    ships: Sequence[Ship],
    profiles: Mapping[str, VesselProfile],
    figures: Mapping[str, Figures],
    number: int,
    find: str,
) -> dict[str, Any]:
    now_s = time.time()
    now = {ship.id: ShipNow.of(ship, profiles.get(ship.id), now_s) for ship in ships}
    summaries = {own: one.summary for own, one in figures.items() if one.summary and own in now}
    failed = [FailedVessel(own, one.failure) for own, one in figures.items() if one.failure]

    def is_found(vessel: str) -> bool:
        ship_class = profiles[vessel].ship_class if vessel in profiles else None
        return find.casefold() in f"{vessel}\n{now[vessel].name}\n{ship_class or ''}".casefold()

    in_order = [ship.id for ship in by_urgency(summaries.values())]
    found = list(filter(is_found, [*in_order, *(own for own in now if own not in summaries)]))
    paging = paged(len(found), number)
    shown = found[paging["rows"]]
    ranked = sorted(now.values(), key=lambda ship: ship.rank)
    inside = [ship for ship in ranked if ship.engine.state == "inside"]
    return fleet_context(summaries.values(), failed, ship_url="ships/{}".format, only=shown) | {
        "now": now,
        "beyond": [ship for ship in ranked if ship.engine.state == "beyond"],
        "unseen": [ship for ship in ranked if ship.engine.state == "unknown"],
        "lulls": [ship for ship in inside if ship.is_in_lull],
        "inside": sorted(inside, key=lambda ship: ship.engine.seen_s),
        "without_figures": [now[own] for own in shown if own not in summaries],
        "owed": {own for own, one in figures.items() if one.is_owed},
        "old": {own: age for own, s in summaries.items() if (age := now[own].old_figures(s.as_of))},
        "paging": paging,
        "find": find,
        "found": len(found),
        "made": to_datetime(now_s),
    }
