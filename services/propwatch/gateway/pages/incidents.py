"""The lists of incidents, and the page on which one is read and acknowledged."""

import asyncio
import time
from collections.abc import Sequence
from typing import Any

from fastapi import Request
from fastapi.responses import HTMLResponse, Response

from propwatch.alerts import wording
from propwatch.alerts.alert import page_path
from propwatch.gateway.incidents import IncidentId, ListedIncident, acknowledge, by_need
from propwatch.gateway.lookup import StoredShip, backend_of, fleet_of
from propwatch.gateway.pages.forms import POSTS, READS, PageNumber, Sent, new_router, paged
from propwatch.gateway.pages.served import go_to, page
from propwatch.gateway.ship_now import ShipNow, delay_notices, ship_now
from propwatch.live.commands import LONGEST_NOTE
from propwatch.live.ship import Ship
from propwatch_models.units import to_datetime

router = new_router()

_ONE = "/ships/{vessel}/incidents/{incident}"


@router.get("/incidents", dependencies=READS)
async def fleet_incidents_page(request: Request, number: PageNumber = 1) -> HTMLResponse:
    return await _list_page(request, await fleet_of(backend_of(request)), number)


@router.get("/ships/{vessel}/incidents", dependencies=READS)
async def incidents_page(
    ship: StoredShip, request: Request, number: PageNumber = 1
) -> HTMLResponse:
    return await _list_page(request, [ship], number, now=await ship_now(backend_of(request), ship))


@router.get(_ONE, dependencies=READS)
async def incident_page(ship: StoredShip, incident: IncidentId, request: Request) -> HTMLResponse:
    return await _incident_page(request, ship, incident)


@router.post(_ONE, dependencies=POSTS)
async def acknowledge_by_form(
    ship: StoredShip, incident: IncidentId, form: Sent, request: Request
) -> Response:
    note = form["note"].replace("\r\n", "\n")
    if len(note) > LONGEST_NOTE:
        return await _incident_page(request, ship, incident, too_long=note)
    grounds = form["grounds"].split(",") if "grounds" in form.boxes else None
    await acknowledge(request, ship, incident, note, grounds)
    return go_to(request, page_path(ship.id, incident))


async def _list_page(
    request: Request, ships: Sequence[Ship], number: int, status: int = 200, **context: Any
) -> HTMLResponse:
    backend, now_s = backend_of(request), time.time()
    profiles, listed = await backend.profiles(), await asyncio.to_thread(by_need, ships)
    paging, by_id = paged(len(listed), number), {ship.id: ship for ship in ships}
    opened = [told for _, told in listed if not told.closed]
    return await page(
        request,
        "served/incidents.html",
        status,
        rows=[
            (ListedIncident.of(own, told), ShipNow.of(by_id[own], profiles.get(own), now_s))
            for own, told in listed[paging["rows"]]
        ],
        opened=len(opened),
        waiting=sum(not told.is_acknowledged for told in opened),
        paging=paging,
        made=to_datetime(now_s),
        notices=await delay_notices(backend),
        **context,
    )


async def _incident_page(
    request: Request, ship: Ship, name: str, too_long: str = ""
) -> HTMLResponse:
    backend, alerts = backend_of(request), ship.pending.alerts
    now = await ship_now(backend, ship)
    if (told := alerts.incident(name)) is None:
        return await _list_page(request, [ship], 1, 404, now=now, not_on_file=True)
    happened, _, to_do = told.account.partition("\nWhat to do: ")
    if not told.closed and now.engine.state == "unknown" and told.status != "unknown":
        to_do = f"{wording.ASK_THE_SHIP} By her last data: {to_do}"
    messages = [
        entry
        for entry in ship.outbox.entries
        if entry.alert.notifies
        # Those that were raised before alerts named their incident have it in their ids, at most.
        and (entry.alert.incident or entry.alert.id.partition("-")[0]) in told.names
    ]
    return await page(
        request,
        "served/incident.html",
        422 if too_long else 200,
        incident=ListedIncident.of(ship.id, told),
        grounds=",".join(sorted(told.grounds or ())),
        happened=happened.splitlines(),
        to_do=to_do,
        messages=messages[::-1],
        is_spared=alerts.is_spared,
        now=now,
        too_long=too_long,
        longest_note=LONGEST_NOTE,
        made=now.time,
        notices=await delay_notices(backend),
    )
