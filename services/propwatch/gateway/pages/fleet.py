"""The fleet's page."""

import asyncio

from fastapi import APIRouter, Depends, Request
from fastapi.responses import HTMLResponse

from propwatch.gateway.access import may_read
from propwatch.gateway.lookup import PAGE_WAITS_FOR_FITS_S, backend_of, fleet_summaries
from propwatch.gateway.pages.served import page
from propwatch.report.fleet_page import fleet_context

router = APIRouter(
    tags=["Pages"], dependencies=[Depends(may_read)], default_response_class=HTMLResponse
)


@router.get("/")
async def fleet_page(request: Request) -> HTMLResponse:
    backend = backend_of(request)
    fleet = await fleet_summaries(backend, fit_for_s=PAGE_WAITS_FOR_FITS_S)
    notices = [status.problem for status in await backend.routes() if status.failure]
    context = await asyncio.to_thread(
        fleet_context, *fleet, ship_url="ships/{}".format, notices=notices
    )
    return await page(request, "fleet.html", **context)
