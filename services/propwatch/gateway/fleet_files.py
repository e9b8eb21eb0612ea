"""The route that takes a file with several ships' rows."""

import asyncio
import time

from fastapi import APIRouter, Depends, Request, Response
from pydantic import BaseModel, Field

from propwatch.errors import PropwatchError
from propwatch.fleet import FailedVessel
from propwatch.gateway.access import may_send
from propwatch.gateway.bodies import body_name, read_body
from propwatch.gateway.ingest import (
    FileName,
    Receipt,
    accept_jobs,
    accept_table,
    rows_like,
)
from propwatch.gateway.lookup import backend_of
from propwatch.live.clock import latest_credible_s
from propwatch.live.storage import StorageError
from propwatch.processor.events import RecordKind
from propwatch.readers.fleets import FleetJobs, FleetTable
from propwatch.readers.results import Unmatched

router = APIRouter(prefix="/v1/fleet", tags=["Send"], dependencies=[Depends(may_send)])


class FleetReceipt(BaseModel):
    vessels: list[Receipt] = []
    failed: list[FailedVessel] = Field(default=[], description="Ships whose rows were all refused.")
    unmatched: list[Unmatched] = Field(default=[], description="Rows for no ship with a profile.")


@router.post(
    "/{kind}", openapi_extra=rows_like(vessel="aurora", time="2025-06-02T12:00:00Z", rpm=118)
)
async def post_fleet_file(
    kind: RecordKind, request: Request, response: Response, name: FileName = None
) -> FleetReceipt:
    """Each row goes to its ship, by her id or her profile's name, imo, mmsi or call_sign."""
    body, backend = await read_body(request), backend_of(request)
    revision, latest_s = backend.revisions.next(), latest_credible_s(time.time())
    ships, name = await backend.profiles(), body_name(request, name)
    file = await (
        asyncio.to_thread(FleetJobs, body, name, ships)
        if kind == "maintenance"
        else asyncio.to_thread(FleetTable, body, name, ships, kind)
    )
    receipt = FleetReceipt(unmatched=file.unmatched)
    for vessel in file.vessels:
        try:
            if isinstance(file, FleetJobs):
                jobs = await asyncio.to_thread(file.read, vessel)
                receipt.vessels.append(await accept_jobs(request, vessel, revision, jobs))
            else:
                read = await asyncio.to_thread(file.read, vessel, latest_s)
                receipt.vessels.append(await accept_table(request, vessel, revision, read))
        except StorageError:
            raise
        except PropwatchError as error:  # one ship must not cost the others
            receipt.failed.append(FailedVessel(vessel, str(error)))
    if not any(own.rows_accepted for own in receipt.vessels):
        response.status_code = 422
    return receipt
