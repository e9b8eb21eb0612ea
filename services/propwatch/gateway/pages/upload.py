"""Sending a file: it is shown as it was understood, and stored only when that is confirmed."""

import asyncio
from dataclasses import replace
from typing import Any, get_args

from fastapi import HTTPException, Request, Response

from propwatch.errors import PropwatchError
from propwatch.gateway import ingest
from propwatch.gateway.bodies import Form, read_form
from propwatch.gateway.held_files import HeldFiles
from propwatch.gateway.lookup import backend_of
from propwatch.gateway.pages.forms import (
    POSTS,
    READS,
    Known,
    KnownShip,
    form_page,
    known_ship,
    new_router,
    store_of,
)
from propwatch.gateway.pages.served import go_to
from propwatch.gateway.preview import Preview, read_for_fleet, read_for_ship
from propwatch.live.storage import StorageError
from propwatch.processor import AssessmentAsked
from propwatch.processor.events import RecordKind
from propwatch.report import columns, labels
from propwatch_models.units import to_datetime

router = new_router()

_reading = asyncio.Semaphore(2)  # a file takes many times its size while it is read
_GONE = (
    "The file is no longer waiting here: it has been stored or discarded already, it waited too "
    "long, or it went to another server. Choose it again; sending a file twice does no harm."
)


@router.get("/ships/{vessel}/upload", dependencies=READS)
async def upload_page(ship: KnownShip, request: Request) -> Response:
    return await _page(request, ship)


@router.post("/ships/{vessel}/upload", dependencies=POSTS)
async def upload(ship: KnownShip, request: Request) -> Response:
    return await _take(request, ship)


@router.get("/upload", dependencies=READS)
async def fleet_upload_page(request: Request) -> Response:
    return await _page(request, None)


@router.post("/upload", dependencies=POSTS)
async def fleet_upload(request: Request) -> Response:
    return await _take(request, None)


async def _take(request: Request, ship: Known | None) -> Response:
    held = HeldFiles(request.app.state.settings.data_dir, ship.id if ship else None)
    here = f"ships/{ship.id}/upload" if ship else "upload"
    try:
        form = await read_form(request)
    except HTTPException as refusal:
        return await _page(request, ship, refusal.status_code, errors={"file": refusal.detail})
    key = form["held"]
    if form["do"] == "discard":
        await asyncio.to_thread(held.drop, key)
        return go_to(request, f"{here}?done=discarded")
    async with _reading:
        if key:
            content = await asyncio.to_thread(held.get, key)
            form = replace(form, file=content, file_name=form["name"][:200])
        if form.file is None:
            status, why = (410, _GONE) if key else (422, "Choose a file first.")
            return await _page(request, ship, status, errors={"file": why})
        key = key or await asyncio.to_thread(held.hold, form.file)
        shown = {"held": key, "name": form.file_name, "kind": form["kind"]}
        try:
            preview = await _preview(request, ship, form)
        except StorageError:
            raise
        except PropwatchError as error:
            return await _page(request, ship, 422, refusal=str(error), **shown)
        fingerprint = await asyncio.to_thread(preview.fingerprint)
        is_confirmed = form["do"] == "store"
        if is_confirmed and preview.count and form["shown"] == fingerprint:
            await _store(request, preview)
            await asyncio.to_thread(held.drop, key)
            return go_to(request, f"{here}?done=stored")
    status = 409 if is_confirmed else 200 if preview.count else 422
    return await _page(
        request, ship, status, preview=preview, shown=fingerprint, differs=is_confirmed, **shown
    )


async def _preview(request: Request, ship: Known | None, form: Form) -> Preview:
    backend, content = backend_of(request), form.file or b""
    kind = next((own for own in get_args(RecordKind) if own == form["kind"]), None)
    if ship:
        profile = await backend.profile(ship.id)
        read = asyncio.to_thread(read_for_ship, content, form.file_name, kind, ship.id, profile)
    else:
        ships = await backend.profiles()
        read = asyncio.to_thread(read_for_fleet, content, form.file_name, kind, ships)
    preview = await read
    for part in preview.parts:
        own = await known_ship(part.vessel, request)
        await asyncio.to_thread(part.compare_with, await asyncio.to_thread(store_of, backend, own))
    return preview


async def _store(request: Request, preview: Preview) -> None:
    revision = backend_of(request).revisions.next()
    events = [part.event(revision) for part in preview.parts if part.count]
    for event in events:
        await ingest.accept(request, event.vessel, [event, AssessmentAsked(vessel=event.vessel)])


async def _page(
    request: Request, ship: Known | None, status: int = 200, **context: Any
) -> Response:
    return await form_page(
        request,
        "served/preview.html" if "held" in context else "served/upload.html",
        status,
        ship=ship,
        most_mb=request.app.state.settings.max_body_mb,
        columns=columns,
        first_rows=slice(5),
        labels=labels,
        to_datetime=to_datetime,
        **context,
    )
