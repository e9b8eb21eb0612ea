"""A ship's report and her what-if."""

import asyncio

from fastapi import APIRouter, Depends, Request
from fastapi.responses import HTMLResponse

from propwatch.fleet import VesselAnalysis
from propwatch.gateway.access import may_read
from propwatch.gateway.lookup import StoredShip, analysis_of, backend_of
from propwatch.gateway.pages.served import page
from propwatch.gateway.queries import WhatIfAsked
from propwatch.report.ship_page import ship_context
from propwatch.report.what_if import what_if_context

router = APIRouter(
    prefix="/ships/{vessel}",
    tags=["Pages"],
    dependencies=[Depends(may_read)],
    default_response_class=HTMLResponse,
)


@router.get("")
async def ship_page(ship: StoredShip, request: Request) -> HTMLResponse:
    analysed = VesselAnalysis(await analysis_of(backend_of(request), ship))
    context = await asyncio.to_thread(ship_context, analysed, what_if_url=f"{ship.id}/what-if")
    return await page(request, "ship.html", **context)


@router.get("/what-if")
async def what_if_page(ship: StoredShip, request: Request, given: WhatIfAsked) -> HTMLResponse:
    analysis = await analysis_of(backend_of(request), ship)
    context = await asyncio.to_thread(what_if_context, analysis, given)
    return await page(request, "what_if.html", 422 if context["refusal"] else 200, **context)
