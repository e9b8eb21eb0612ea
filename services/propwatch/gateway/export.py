"""The routes by which all that is stored is taken out."""

import asyncio
from itertools import chain
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request
from fastapi.responses import StreamingResponse
from pydantic import BaseModel, Field

from propwatch.export.archive import zipped
from propwatch.export.files import ship_files
from propwatch.fleet.paths import folder_names
from propwatch.gateway.access import may_read
from propwatch.gateway.lookup import VesselId, backend_of, fleet_of, stored_ship
from propwatch.live.storage import WorkersBehindError

router = APIRouter(tags=["Read"], dependencies=[Depends(may_read)])


class ExportList(BaseModel):
    vessels: list[str]
    workers_behind: bool = Field(description="Some of what was sent has yet to be stored.")


@router.get("/v1/export")
async def get_export_list(request: Request) -> ExportList:
    """The ids of all ships, with or without a profile. None is assessed for it."""
    backend, is_behind = backend_of(request), False
    try:
        await backend.catch_up()
    except WorkersBehindError:
        is_behind = True
    vessels = [ship.id for ship in await fleet_of(backend)]
    return ExportList(vessels=vessels, workers_behind=is_behind)


@router.get(
    "/v1/vessels/{vessel}/export.zip",
    response_class=StreamingResponse,
    responses={
        200: {"content": {"application/zip": {"schema": {"type": "string", "format": "binary"}}}}
    },
)
async def get_export(
    vessel: VesselId,
    request: Request,
    as_stored: Annotated[bool, Query(description="Do not wait for Kafka's workers.")] = False,
) -> StreamingResponse:
    """All that is stored of the ship, as a folder that `propwatch analyze` and `send` read."""
    backend = backend_of(request)
    if not as_stored:
        await backend.catch_up(vessel)
    await stored_ship(vessel, request)
    pieces = zipped(folder_names([vessel])[vessel], ship_files(backend.state(vessel)))
    first = await asyncio.to_thread(next, pieces, b"")  # so that an early failure has its status
    headers = {
        "Content-Disposition": f'attachment; filename="{vessel}.zip"',
        "Content-Encoding": "identity",  # or it would be compressed again, on the event loop
    }
    return StreamingResponse(chain([first], pieces), headers=headers, media_type="application/zip")
