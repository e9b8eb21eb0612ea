"""The routes that take data in. A reply of 200 means that what it accepted is durable."""

import asyncio
import datetime
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response
from pydantic import BaseModel, Field

from propwatch.errors import PropwatchError
from propwatch.gateway.access import label_of, may, may_remove, may_send, may_write
from propwatch.gateway.bodies import body_name, read_body
from propwatch.gateway.held_files import HeldFiles
from propwatch.gateway.lookup import VesselId, backend_of, stored_ship
from propwatch.live.clock import latest_credible_s
from propwatch.live.commands import Command, Message, Removed
from propwatch.live.messages import from_message, to_messages
from propwatch.live.storage import WorkersBehindError
from propwatch.processor import (
    AssessmentAsked,
    MaintenanceLogged,
    NoonReported,
    ProfileGiven,
    TelemetryLogged,
    Withdrawn,
)
from propwatch.processor.events import RecordKind
from propwatch.readers import MaintenanceRead, TableRead, read_maintenance, read_profile, read_table
from propwatch_models.readings import LATEST_TIME_S
from propwatch_models.units import to_time_s

router = APIRouter(prefix="/v1/vessels/{vessel}", tags=["Send"], dependencies=[Depends(may_send)])

FileName = Annotated[
    str | None, Query(max_length=200, description="The file's name, for the reply.")
]

_WRITE = Depends(may_write)
_CLOCKS_DIFFER_S = 300
_NOT_IN_HISTORY = (TelemetryLogged, NoonReported, AssessmentAsked)
_ONLY_SENDS = (
    "This token may only send data. It may not change a profile, withdraw records or replace the "
    "list of jobs."
)
_NO_PROFILE = (
    "This vessel has no profile yet. The rows are kept, and are assessed when it has one; if the "
    "profile says how to read this file, send the file again then."
)


class RefusedRow(BaseModel):
    file: str
    line: int = Field(description="In JSON, the row's place, counted from 1.")
    reason: str


class IgnoredColumn(BaseModel):
    heading: str
    reason: str


class Receipt(BaseModel):
    vessel: str
    rows_read: int = 0
    rows_accepted: int = 0
    rows_rejected: int = 0
    rejected: list[RefusedRow] = []
    notes: list[str] = []
    columns_ignored: list[IgnoredColumn] = []


def _body(example: Any, *other_types: str) -> dict[str, Any]:
    """OpenAPI for a body that is JSON like this, or a file."""
    schema = {"type": "array" if isinstance(example, list) else "object"}
    files = {name: {"schema": {"type": "string", "format": "binary"}} for name in other_types}
    content = {"application/json": {"schema": schema, "example": example}, **files}
    return {"requestBody": {"required": True, "content": content}}


def rows_like(**example: object) -> dict[str, Any]:
    return _body([example], "text/csv", "application/octet-stream")


async def accept(request: Request, vessel: str, events: Sequence[Message]) -> None:
    """All that is sent goes through here, so each change is checked and gets its token's label."""
    if any(isinstance(event, Removed) for event in events):
        await may_remove(request)
    if not may(request, "send" if all(map(_only_adds, events)) else "write", vessel):
        raise HTTPException(403, _ONLY_SENDS)
    signed = [
        e if isinstance(e, _NOT_IN_HISTORY) else e.model_copy(update={"by": label_of(request)})
        for e in events
    ]
    await backend_of(request).accept(vessel, signed)


def _only_adds(event: Message) -> bool:
    if isinstance(event, MaintenanceLogged):
        return not event.complete
    return isinstance(event, TelemetryLogged | NoonReported | AssessmentAsked)


@router.put(
    "",
    dependencies=[_WRITE],
    openapi_extra=_body({"engine": {"mcr_kw": 7860, "mcr_rpm": 129}}, "application/toml"),
)
async def put_profile(vessel: VesselId, request: Request) -> Receipt:
    """The whole profile, as JSON or TOML. A changed one re-evaluates the ship's history."""
    body, backend = await read_body(request), backend_of(request)
    profile = await asyncio.to_thread(read_profile, body, name="the profile")
    await backend.profile(vessel)  # so that this one's revision is higher
    event = ProfileGiven(vessel=vessel, revision=backend.revisions.next(), profile=profile)
    list(to_messages(event))  # refuses one that is too large
    await accept(request, vessel, [event])
    return Receipt(vessel=vessel)


@router.post(
    "/telemetry", openapi_extra=rows_like(time="2025-06-02T03:10:00Z", rpm=118, power_kw=6400)
)
async def post_telemetry(
    vessel: VesselId, request: Request, response: Response, name: FileName = None
) -> Receipt:
    """Logger samples, as JSON rows or a file. A value replaces that of the same time."""
    return await _post_table("telemetry", vessel, request, response, name)


@router.post(
    "/noon", openapi_extra=rows_like(time="2025-06-02T12:00:00Z", hours=24, rpm=118, fuel_me_t=26.5)
)
async def post_noon(
    vessel: VesselId, request: Request, response: Response, name: FileName = None
) -> Receipt:
    """Noon reports, as JSON rows or a file. A report replaces any of the same time."""
    return await _post_table("noon", vessel, request, response, name)


@router.post("/maintenance", openapi_extra=rows_like(date="2024-03-11", kind="dry_dock"))
async def post_maintenance(
    vessel: VesselId,
    request: Request,
    response: Response,
    name: FileName = None,
    replace: Annotated[bool, Query(description="This is the whole list: drop the rest.")] = False,
) -> Receipt:
    """Dockings, cleanings and other work, as JSON rows or a file."""
    if replace and not may(request, "write", vessel):
        raise HTTPException(403, _ONLY_SENDS)
    body, backend = await read_body(request), backend_of(request)
    profile, name = await backend.profile(vessel), body_name(request, name)
    read = await asyncio.to_thread(
        read_maintenance, body, name=name, profile=profile, vessel=vessel
    )
    receipt = await accept_jobs(request, vessel, backend.revisions.next(), read, replace)
    return _answered(receipt, response)


async def accept_jobs(
    request: Request, vessel: str, revision: int, read: MaintenanceRead, replace: bool = False
) -> Receipt:
    receipt = _receipt(vessel, read)
    if replace and read.rows_rejected:
        receipt.notes.append("As rows were refused, the jobs already held were not dropped.")
    complete = replace and not read.rows_rejected
    if read.jobs or complete:
        event = MaintenanceLogged(
            vessel=vessel, revision=revision, jobs=read.jobs, complete=complete
        )
        await accept(request, vessel, [event])
    return receipt


@router.delete("", dependencies=[_WRITE, Depends(may_remove)])
async def remove(vessel: VesselId, request: Request) -> Receipt:
    """Remove the ship, with all her data. This cannot be undone: export her first."""
    await _require_ship(vessel, request)
    removed = Removed(vessel=vessel, revision=backend_of(request).revisions.next())
    await accept(request, vessel, [removed])
    await asyncio.to_thread(HeldFiles(request.app.state.settings.data_dir, vessel).drop)
    return Receipt(vessel=vessel)


@router.delete("/{kind}", dependencies=[_WRITE])
async def withdraw(
    vessel: VesselId,
    kind: RecordKind,
    request: Request,
    start: Annotated[str, Query(description="A date or a time; UTC unless it has an offset.")],
    end: Annotated[str, Query(description="Records at this moment are kept.")],
) -> Receipt:
    """Withdraw the records from `start` up to `end`. What is sent afterwards stands again."""
    start_s, end_s, backend = _time_s("start", start), _time_s("end", end), backend_of(request)
    if start_s >= end_s:
        raise HTTPException(422, "end must be later than start. For one day, give the next as end.")
    await _require_ship(vessel, request)
    revision = backend.revisions.next()
    event = Withdrawn(vessel=vessel, revision=revision, kind=kind, start_s=start_s, end_s=end_s)
    await accept(request, vessel, [event])
    return Receipt(vessel=vessel)


@router.post("/events", openapi_extra=_body({"type": "assess", "vessel": "example"}))
async def post_events(vessel: VesselId, request: Request) -> Receipt:
    """Events as they are on the Kafka topic, one to a line. `propwatch send` uses this."""
    backend = backend_of(request)
    events = await asyncio.to_thread(_read_events, await read_body(request), vessel)
    if not may(request, "write", vessel):  # a folder is sent whole, and a repeat changes nothing
        held = await backend.profile(vessel)
        events = [e for e in events if not (isinstance(e, ProfileGiven) and e.profile == held)]
    for event in events:
        if not isinstance(event, AssessmentAsked):
            backend.revisions.note(event.revision)
    if events:
        await accept(request, vessel, events)
    rows = sum(len(e.readings) for e in events if isinstance(e, TelemetryLogged | NoonReported))
    return Receipt(vessel=vessel, rows_read=rows, rows_accepted=rows)


async def _post_table(
    kind: Literal["noon", "telemetry"],
    vessel: str,
    request: Request,
    response: Response,
    name: str | None,
) -> Receipt:
    body, backend = await read_body(request), backend_of(request)
    revision = backend.revisions.next()  # before parsing, so that revisions follow arrival
    profile, name = await backend.profile(vessel), body_name(request, name)
    read = await asyncio.to_thread(
        read_table,
        body,
        name=name,
        kind=kind,
        profile=profile,
        latest_s=latest_credible_s(time.time()),
        as_part=True,
        vessel=vessel,
    )
    receipt = await accept_table(request, vessel, revision, read)
    if profile is None:
        receipt.notes.append(_NO_PROFILE)
    return _answered(receipt, response)


async def accept_table(request: Request, vessel: str, revision: int, read: TableRead) -> Receipt:
    if len(read.readings):
        event_type = NoonReported if read.kind == "noon" else TelemetryLogged
        event = event_type(vessel=vessel, revision=revision, readings=read.readings)
        await accept(request, vessel, [event])
    receipt = _receipt(vessel, read)
    receipt.columns_ignored = [
        IgnoredColumn(heading=c.heading, reason=c.why_ignored) for c in read.ignored
    ]
    return receipt


async def _require_ship(vessel: str, request: Request) -> None:
    """With Kafka, what was sent for her may still be on its way to a worker."""
    backend = backend_of(request)
    if await backend.profile(vessel) is None:
        with suppress(WorkersBehindError):
            await backend.catch_up(vessel)
            await stored_ship(vessel, request)


def _answered(receipt: Receipt, response: Response) -> Receipt:
    if receipt.rows_rejected and not receipt.rows_accepted:
        response.status_code = 422
    return receipt


def _receipt(vessel: str, read: TableRead | MaintenanceRead) -> Receipt:
    return Receipt(
        vessel=vessel,
        rows_read=read.rows_read,
        rows_accepted=read.rows_read - read.rows_rejected,
        rows_rejected=read.rows_rejected,
        rejected=[RefusedRow(file=r.file, line=r.line, reason=r.reason) for r in read.rejected],
        notes=list(read.notes),
    )


def _read_events(body: bytes, vessel: str) -> list[Message]:
    events = [from_message(line) for line in body.splitlines() if line.strip()]
    latest = (time.time() + _CLOCKS_DIFFER_S) * 1e6
    for event in events:
        if isinstance(event, Command):
            raise PropwatchError(f"'{event.type}' is not an event, and has a route of its own")
        if event.vessel != vessel:
            raise PropwatchError(f"an event for {event.vessel} was sent to {vessel}")
        if getattr(event, "revision", 0) > latest:  # nothing could correct it until then
            raise PropwatchError("a revision is in the future: set the sender's clock right")
    return events


def _time_s(name: str, text: str) -> int:
    try:
        moment = datetime.datetime.fromisoformat(text)
    except ValueError:
        advice = "give 2025-06-02 or 2025-06-02T12:00:00Z, and write + as %2B"
        raise HTTPException(422, f"{name} is not a date or a time: {advice}.") from None
    time_s = to_time_s(moment if moment.tzinfo else moment.replace(tzinfo=datetime.UTC))
    return max(-LATEST_TIME_S, min(time_s, LATEST_TIME_S))
