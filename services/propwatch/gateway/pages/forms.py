"""What the pages that change a ship have in common."""

import asyncio
from dataclasses import dataclass
from typing import Annotated, Any
from weakref import WeakValueDictionary

from fastapi import APIRouter, Depends, HTTPException, Query, Request
from fastapi.responses import HTMLResponse

from propwatch.gateway.access import may_post_form, may_read
from propwatch.gateway.backends import Backend
from propwatch.gateway.bodies import Form, read_form
from propwatch.gateway.lookup import VesselId, backend_of, stored_ship
from propwatch.gateway.pages.served import page
from propwatch.live.ship import Ship
from propwatch.processor.core import record
from propwatch.processor.store import VesselStore
from propwatch_models.profile import VesselProfile

ROWS_A_PAGE = 50
READS, POSTS = [Depends(may_read)], [Depends(may_post_form)]

Sent = Annotated[Form, Depends(read_form)]
PageNumber = Annotated[int, Query(alias="page", ge=1, le=1_000_000)]

_locks: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()
_DONE = {
    "added": "The ship has been added.",
    "saved": "Her profile has been saved.",
    "same": "Nothing was changed, so her profile is as it was.",
    "stored": "The file has been stored.",
    "discarded": "The file was discarded. Nothing was stored.",
    "logged": "The job has been logged.",
    "struck": "The job has been struck out.",
    "withdrawn": "The report has been withdrawn.",
    "span": "The logger's data of that time has been withdrawn.",
    "removed": "The ship has been removed.",
}


def new_router(prefix: str = "") -> APIRouter:
    return APIRouter(prefix=prefix, tags=["Pages"], default_response_class=HTMLResponse)


@dataclass(frozen=True)
class Known:
    id: str
    profile: VesselProfile | None
    stored: Ship | None
    """None while her first profile is on its way to a worker."""

    @property
    def name(self) -> str:
        return (self.profile and self.profile.name) or self.id


async def known_ship(vessel: VesselId, request: Request) -> Known:
    backend, stored = backend_of(request), None
    try:
        stored = await stored_ship(vessel, request)
    except HTTPException:
        if await backend.profile(vessel) is None:
            raise
    return Known(vessel, await backend.profile(vessel), stored)


KnownShip = Annotated[Known, Depends(known_ship)]


async def current_ship(vessel: str, request: Request) -> Known:
    """With all that was accepted before, for a change that depends on it."""
    await backend_of(request).catch_up(vessel)
    return await known_ship(vessel, request)


def one_at_a_time(vessel: str) -> asyncio.Lock:
    """Held from looking at what is stored to changing it, so that no other form comes between."""
    return _locks.setdefault(vessel.lower(), asyncio.Lock())


def store_of(backend: Backend, ship: Known) -> VesselStore:
    """With the samples that wait in her inbox. It may block, so call it in a thread."""
    state = backend.state(ship.id)
    store = VesselStore(state, ship.id)
    if ship.stored and ship.stored.inbox:
        record(ship.stored.inbox.events(state), store)
    return store


async def form_page(
    request: Request, template: str, status: int = 200, **context: Any
) -> HTMLResponse:
    """It confirms the change that `done` names in its address."""
    done = _DONE.get(request.query_params.get("done", ""))
    return await page(request, template, status, **{"done": done, "errors": {}} | context)


def paged(count: int, number: int) -> dict[str, Any]:
    """For the template's `pager`, with the `rows` of this page."""
    last = max(1, -(-count // ROWS_A_PAGE))
    number = min(number, last)
    rows = slice((number - 1) * ROWS_A_PAGE, number * ROWS_A_PAGE)
    return {"number": number, "last": last, "rows": rows}
