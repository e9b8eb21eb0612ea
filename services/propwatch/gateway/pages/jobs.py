"""A ship's jobs: the list, logging one, and striking one out."""

import asyncio
from typing import Any

from fastapi import HTTPException, Request, Response
from pydantic import ValidationError

from propwatch.gateway import ingest
from propwatch.gateway.lookup import VesselId, backend_of
from propwatch.gateway.pages.forms import (
    POSTS,
    READS,
    Known,
    KnownShip,
    Sent,
    current_ship,
    form_page,
    new_router,
    one_at_a_time,
    store_of,
)
from propwatch.gateway.pages.served import go_to
from propwatch.live.commands import Message
from propwatch.processor import MaintenanceLogged, Withdrawn
from propwatch.report import boxes, labels
from propwatch_models.maintenance import Maintenance, MaintenanceKind
from propwatch_models.units import DAY_S, to_time_s

router = new_router("/ships/{vessel}/jobs")

_FORM = boxes.box_for(Maintenance)


@router.get("", dependencies=READS)
async def jobs_page(ship: KnownShip, request: Request) -> Response:
    return await _page(request, ship)


@router.post("", dependencies=POSTS)
async def log_job(ship: KnownShip, request: Request, form: Sent) -> Response:
    typed = boxes.typed_in(_FORM, form.boxes) or {}
    try:
        job = Maintenance.model_validate(typed)
    except ValidationError as error:
        errors = dict(boxes.mistakes(_FORM, error))
        return await _page(request, ship, 422, typed=typed, errors=errors)
    if job.planned_gain_pct is not None and job.kind is not MaintenanceKind.PROPELLER_MODIFICATION:
        errors = {"planned_gain_pct": "Only a propeller modification has a planned gain."}
        return await _page(request, ship, 422, typed=typed, errors=errors)
    async with one_at_a_time(ship.id):
        held = _named(await _jobs(request, ship), str(job.date), job.kind)
        if held in (None, job):
            revision = backend_of(request).revisions.next()
            event = MaintenanceLogged(vessel=ship.id, revision=revision, jobs=(job,))
            await ingest.accept(request, ship.id, [event])
            return go_to(request, f"ships/{ship.id}/jobs?done=logged")
    errors = {"date": "This job is already logged on that date. To change it, strike it out first."}
    return await _page(request, ship, 409, typed=typed, errors=errors)


@router.get("/strike", dependencies=READS)
async def strike_page(
    ship: KnownShip, request: Request, date: str = "", kind: str = ""
) -> Response:
    job = _required(await _jobs(request, ship), date, kind)
    return await form_page(request, "served/strike.html", ship=ship, job=job, labels=labels)


@router.post("/strike", dependencies=POSTS)
async def strike_job(vessel: VesselId, request: Request, form: Sent) -> Response:
    """A withdrawal takes a whole day, so the day's other jobs are given again, as new as it is."""
    async with one_at_a_time(vessel):
        jobs = await _jobs(request, await current_ship(vessel, request))
        struck = _required(jobs, form["date"], form["kind"])
        revision, start_s = backend_of(request).revisions.next(), to_time_s(struck.date)
        events: list[Message] = []
        if others := tuple(job for job in jobs if job.date == struck.date and job != struck):
            events.append(MaintenanceLogged(vessel=vessel, revision=revision, jobs=others))
        day = {"start_s": start_s, "end_s": start_s + DAY_S}
        events.append(Withdrawn(vessel=vessel, revision=revision, kind="maintenance", **day))
        await ingest.accept(request, vessel, events)
    return go_to(request, f"ships/{vessel}/jobs?done=struck")


async def _jobs(request: Request, ship: Known) -> tuple[Maintenance, ...]:
    return await asyncio.to_thread(lambda: store_of(backend_of(request), ship).maintenance())


def _named(jobs: tuple[Maintenance, ...], date: str, kind: str) -> Maintenance | None:
    return next((job for job in jobs if (str(job.date), job.kind) == (date, kind)), None)


def _required(jobs: tuple[Maintenance, ...], date: str, kind: str) -> Maintenance:
    if job := _named(jobs, date, kind):
        return job
    raise HTTPException(404, "She has no such job. It may have been struck out already.")


async def _page(request: Request, ship: Known, status: int = 200, **context: Any) -> Response:
    context = {"typed": {}, "jobs": await _jobs(request, ship)} | context
    return await form_page(request, "served/jobs.html", status, ship=ship, labels=labels, **context)
