"""The fleet's calendar and budget, under the names that they have in a written report."""

import asyncio
from math import inf

from fastapi import APIRouter, Depends, Request
from fastapi.responses import HTMLResponse, Response

from propwatch.fleet.budget import FleetCalendar, fleet_calendar
from propwatch.gateway.access import may_read
from propwatch.gateway.lookup import PAGE_WAITS_FOR_FITS_S, backend_of, fleet_summaries
from propwatch.gateway.pages.served import page
from propwatch.gateway.queries import download
from propwatch.report.calendar_page import calendar_context
from propwatch.report.ical import calendar_ics
from propwatch.report.workbook import calendar_workbook

router = APIRouter(tags=["Read"], dependencies=[Depends(may_read)])

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@router.get("/calendar.html", response_class=HTMLResponse)
async def calendar_page(request: Request) -> Response:
    calendar = await _calendar(request, PAGE_WAITS_FOR_FITS_S)
    return await page(request, "calendar.html", **calendar_context(calendar))


@router.get("/calendar.xlsx", response_class=Response)
async def get_workbook(request: Request) -> Response:
    """The budget by quarter and the calendar, as a workbook."""
    body = await asyncio.to_thread(calendar_workbook, await _calendar(request, inf))
    return download(body, "calendar.xlsx", _XLSX)


@router.get("/calendar.ics", response_class=Response)
async def get_icalendar(request: Request) -> Response:
    """Dockings and jobs, for a calendar program to import or subscribe to."""
    body = await asyncio.to_thread(calendar_ics, await _calendar(request, inf))
    return download(body, "calendar.ics", "text/calendar")


async def _calendar(request: Request, fit_for_s: float) -> FleetCalendar:
    return await asyncio.to_thread(
        fleet_calendar, *await fleet_summaries(backend_of(request), fit_for_s)
    )
