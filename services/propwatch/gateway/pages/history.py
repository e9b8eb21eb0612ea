"""Who changed what, for a ship and for the fleet. Removed ships are in it too."""

import asyncio
from collections.abc import Sequence

from fastapi import Request, Response

from propwatch.gateway.lookup import VesselId, backend_of, ship_even_if_removed
from propwatch.gateway.pages.forms import READS, PageNumber, form_page, new_router, paged
from propwatch.live.history import Change, read_history
from propwatch.live.ship import Ship
from propwatch.report import changes

router = new_router()


@router.get("/history", dependencies=READS)
async def fleet_history_page(request: Request, number: PageNumber = 1) -> Response:
    return await _page(request, await backend_of(request).ships(), number, None)


@router.get("/ships/{vessel}/history", dependencies=READS)
async def history_page(vessel: VesselId, request: Request, number: PageNumber = 1) -> Response:
    ship = await ship_even_if_removed(vessel, request)
    return await _page(request, [ship], number, ship)


async def _page(request: Request, ships: Sequence[Ship], number: int, own: Ship | None) -> Response:
    backend = backend_of(request)

    def newest_first() -> list[Change]:
        found = [change for ship in ships for change in read_history(backend.state(ship.id))]
        return sorted(found, key=lambda change: change.revision)[::-1]

    history = await asyncio.to_thread(newest_first)
    pages = paged(len(history), number)
    listed = history[pages["rows"]]
    removed = {ship.id for ship in ships if ship.pending.is_removed}
    return await form_page(
        request,
        "served/history.html",
        vessel=own.id if own and own.id not in removed else None,  # she has no other pages
        own=own,
        names={vessel: profile.name for vessel, profile in (await backend.profiles()).items()},
        removed=removed,
        history=listed,
        pages=pages,
        changes=changes,
    )
