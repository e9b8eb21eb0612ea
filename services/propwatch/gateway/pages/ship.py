"""A ship's report and her what-if."""

import asyncio

from fastapi import APIRouter, Depends, Request
from fastapi.responses import HTMLResponse

from propwatch.fleet import VesselAnalysis
from propwatch.gateway.access import may_read
from propwatch.gateway.lookup import analysis_of, backend_of
from propwatch.gateway.pages.forms import KnownShip, form_page
from propwatch.gateway.pages.served import page
from propwatch.gateway.queries import WhatIfAsked
from propwatch.gateway.ship_now import ship_now
from propwatch.report.ship_page import ship_context
from propwatch.report.what_if import what_if_context

router = APIRouter(
    prefix="/ships/{vessel}",
    tags=["Pages"],
    dependencies=[Depends(may_read)],
    default_response_class=HTMLResponse,
)


@router.get("")
async def ship_page(known: KnownShip, request: Request) -> HTMLResponse:
    ship = known.stored if known.profile else None
    analysis = ship and await analysis_of(backend_of(request), ship)
    if not (ship and analysis and len(analysis.observations)):
        status = 200 if known.profile else 404  # programs learn from it that she has no report
        return await form_page(request, "served/new_ship.html", status, ship=known)
    analysed = VesselAnalysis(analysis)
    context = await asyncio.to_thread(ship_context, analysed, what_if_url=f"{ship.id}/what-if")
    now = await ship_now(backend_of(request), ship)
    return await page(request, "ship.html", now=now, **context)


@router.get("/what-if")
async def what_if_page(ship: KnownShip, request: Request, given: WhatIfAsked) -> HTMLResponse:
    if not (ship.stored and ship.profile):
        return await form_page(request, "served/new_ship.html", 404, ship=ship)
    analysis = await analysis_of(backend_of(request), ship.stored)
    context = await asyncio.to_thread(what_if_context, analysis, given)
    return await page(request, "what_if.html", 422 if context["refusal"] else 200, **context)
