"""The routes that give assessments, alerts and histories to programs."""

import asyncio
from typing import Annotated, Any

from fastapi import APIRouter, Depends, HTTPException, Request
from fastapi.responses import Response
from pydantic import BaseModel

from propwatch.alerts.alert import Alert
from propwatch.alerts.routes import RouteStatus
from propwatch.fleet.summary import fleet_json
from propwatch.gateway.access import may_read
from propwatch.gateway.lookup import (
    CurrentShip,
    StoredShip,
    VesselId,
    analysis_of,
    backend_of,
    fleet_summaries,
    ship_even_if_removed,
    summary_of,
)
from propwatch.live.history import Change, read_history
from propwatch.report.power_limitation import power_limitation_csv
from propwatch.report.what_if import answer, ask
from propwatch_models.assessment import Assessment
from propwatch_models.assessment.what_if import WhatIf

router = APIRouter(tags=["Read"], dependencies=[Depends(may_read)])


def _typed(
    dock_on: str = "", clean_on: str = "", speed_kn: str = "", fuel_per_t: str = ""
) -> dict[str, str]:
    """As text, since a form sends its blank boxes too."""
    return {
        "dock_on": dock_on,
        "clean_on": clean_on,
        "speed_kn": speed_kn,
        "fuel_per_t": fuel_per_t,
    }


WhatIfAsked = Annotated[dict[str, str], Depends(_typed)]


class RaisedAlert(BaseModel):
    alert: Alert
    waiting: bool
    """A route has yet to take it."""
    set_aside: tuple[str, ...] = ()
    """Why, for each route that will never take it."""


@router.get("/v1/vessels")
async def get_fleet(request: Request) -> dict[str, Any]:
    """Every ship's assessment, as `propwatch analyze --json` prints them."""
    backend = backend_of(request)
    await backend.catch_up()
    return await asyncio.to_thread(fleet_json, *await fleet_summaries(backend))


@router.get("/v1/vessels/{vessel}", response_model=None, responses={200: {"model": Assessment}})
async def get_assessment(ship: CurrentShip, request: Request) -> dict[str, Any]:
    """The ship's assessment, from everything acknowledged so far."""
    return (await summary_of(backend_of(request), ship)).as_json()


@router.get("/v1/vessels/{vessel}/alerts")
async def get_alerts(ship: StoredShip, request: Request) -> list[RaisedAlert]:
    """The ship's recent alerts, oldest first, whether or not any route wanted them."""
    url = request.app.state.settings.public_url
    return [
        RaisedAlert(
            alert=entry.alert.linked(url), waiting=not entry.done, set_aside=entry.set_aside
        )
        for entry in ship.outbox.entries
    ]


@router.get("/v1/vessels/{vessel}/history")
async def get_history(vessel: VesselId, request: Request) -> list[Change]:
    """Who changed her profile or jobs, withdrew records or removed her. Oldest first."""
    ship = await ship_even_if_removed(vessel, request)
    return await asyncio.to_thread(read_history, backend_of(request).state(ship.id))


@router.get("/v1/vessels/{vessel}/power-limitation.csv", response_class=Response)
async def get_power_limitation(ship: CurrentShip, request: Request) -> Response:
    """Each use of power past the ship's certified limitation, as CSV."""
    table = power_limitation_csv(await analysis_of(backend_of(request), ship))
    return download(table, f"{ship.id}-power-limitation.csv", "text/csv")


@router.get("/v1/vessels/{vessel}/what-if")
async def get_what_if(ship: CurrentShip, request: Request, given: WhatIfAsked) -> WhatIf:
    """The plan beside another docking date, cleaning, speed or fuel price. Nothing is stored."""
    if not (question := ask(given)):
        raise HTTPException(422, f"Give one or more of {', '.join(given)}.")
    return await asyncio.to_thread(answer, await analysis_of(backend_of(request), ship), question)


@router.get("/v1/routes")
async def get_routes(request: Request) -> list[RouteStatus]:
    """How the latest delivery by each alert route went."""
    return await backend_of(request).routes()


def download(body: str | bytes, name: str, media_type: str) -> Response:
    saved_as = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(body, headers=saved_as, media_type=media_type)
