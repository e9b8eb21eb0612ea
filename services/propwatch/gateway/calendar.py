"""The fleet's calendar and budget, under the names that they have in a written report."""

import asyncio

from fastapi import APIRouter, Depends, Request
from fastapi.responses import HTMLResponse, Response

from propwatch.fleet import FailedVessel
from propwatch.fleet.budget import FleetCalendar, Gap, fleet_calendar
from propwatch.gateway.access import may_read
from propwatch.gateway.last_figures import last_figures
from propwatch.gateway.lookup import backend_of, fleet_of, fleet_summaries
from propwatch.gateway.pages.served import page
from propwatch.gateway.queries import download
from propwatch.report.calendar_page import calendar_context
from propwatch.report.ical import calendar_ics
from propwatch.report.workbook import calendar_workbook

router = APIRouter(tags=["Read"], dependencies=[Depends(may_read)])

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@router.get("/calendar.html", response_class=HTMLResponse)
async def calendar_page(request: Request) -> Response:
    calendar = await _calendar_so_far(request)
    return await page(request, "calendar.html", **calendar_context(calendar))


@router.get("/calendar.xlsx", response_class=Response)
async def get_workbook(request: Request) -> Response:
    """The budget by quarter and the calendar, as a workbook."""
    body = await asyncio.to_thread(calendar_workbook, await _calendar(request))
    return download(body, "calendar.xlsx", _XLSX)


@router.get("/calendar.ics", response_class=Response)
async def get_icalendar(request: Request) -> Response:
    """Dockings and jobs, for a calendar program to import or subscribe to."""
    body = await asyncio.to_thread(calendar_ics, await _calendar(request))
    return download(body, "calendar.ics", "text/calendar")


async def _calendar(request: Request) -> FleetCalendar:
    return await asyncio.to_thread(fleet_calendar, *await fleet_summaries(backend_of(request)))


async def _calendar_so_far(request: Request) -> FleetCalendar:
    """It waits for no more than a few fits, and names the ships for which that matters."""
    backend = backend_of(request)
    ships, profiles = await fleet_of(backend), await backend.profiles()
    figures = await last_figures(backend, [s for s in ships if s.id in profiles], may_wait=True)
    failed = [FailedVessel(own, one.failure) for own, one in figures.items() if one.failure]
    failed += [FailedVessel(s.id, "she has no profile.") for s in ships if s.id not in profiles]
    summaries = [one.summary for one in figures.values() if one.summary]
    calendar = await asyncio.to_thread(fleet_calendar, summaries, failed)
    gaps = {gap.vessel: gap for gap in calendar.gaps}
    for own, one in figures.items():
        if one.is_owed and own in profiles:
            lack = "so her jobs may change" if one.summary else "so none of her jobs is counted yet"
            reason = f"Her plan is being worked out, {lack}. Open this page again in a while."
            gaps[own] = Gap(vessel=own, name=profiles[own].name or own, reason=reason)
    return calendar.model_copy(update={"gaps": tuple(gaps.values())})
