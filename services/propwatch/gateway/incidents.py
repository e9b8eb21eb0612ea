"""The routes that list incidents and acknowledge them."""

import asyncio
import datetime
from collections.abc import Iterable
from typing import Annotated, Literal, Self

from fastapi import APIRouter, Depends, HTTPException, Path, Request
from pydantic import BaseModel, ConfigDict, Field

from propwatch.alerts.messages import ToldIncident
from propwatch.alerts.wording import KIND_NAMES
from propwatch.gateway.access import may_read, may_write
from propwatch.gateway.bodies import read_body
from propwatch.gateway.ingest import Receipt, accept
from propwatch.gateway.lookup import CurrentShip, StoredShip, backend_of, fleet_of
from propwatch.live.commands import LONGEST_NOTE, Acknowledged
from propwatch.live.revisions import time_of
from propwatch.live.ship import Ship
from propwatch.settings import Severity
from propwatch_models.units import to_datetime

router = APIRouter()

IncidentId = Annotated[str, Path(pattern=r"^[0-9a-f]{1,64}$", description="As an alert gives it.")]


class GivenAcknowledgement(BaseModel):
    time: datetime.datetime
    by: str | None
    """The token's label."""
    note: str


class ListedIncident(BaseModel):
    id: str
    vessel: str
    what: str
    severity: Severity
    """The highest that it reached."""
    start: datetime.datetime
    end: datetime.datetime
    """When the engine was last seen beyond a limit."""
    state: Literal["open", "ended", "end_not_seen", "withdrawn", "muted"]
    account: str
    """What happened and what to do, as of the ship's newest data."""
    acknowledged: bool
    """False again once it has got worse."""
    acknowledgements: list[GivenAcknowledgement]

    @classmethod
    def of(cls, vessel: str, told: ToldIncident) -> Self:
        is_over = told.status in ("over", "inside") or not (told.status or told.sight_lost)
        closed_as = told.status if told.status in ("withdrawn", "muted") else "end_not_seen"
        return cls(
            id=told.name,
            vessel=vessel,
            what=told.what or KIND_NAMES[told.kind],
            severity=told.severity,
            start=to_datetime(told.start_s),
            end=to_datetime(told.end_s),
            state="open" if not told.closed else "ended" if is_over else closed_as,
            account=told.account,
            acknowledged=told.is_acknowledged,
            acknowledgements=[
                GivenAcknowledgement(
                    time=time_of(one.revision),
                    by=one.by,
                    note=one.note,
                )
                for one in told.acknowledgements
            ],
        )


class Note(BaseModel):
    model_config = ConfigDict(extra="forbid")

    note: str = Field(default="", max_length=LONGEST_NOTE)


def by_need(ships: Iterable[Ship]) -> list[tuple[str, ToldIncident]]:
    """Open ones first, and among them the unacknowledged, then the critical. Then the newest."""

    def key(told: ToldIncident) -> tuple[bool | int, ...]:
        if told.closed:
            return True, -told.end_s
        return False, told.is_acknowledged, told.severity != "critical", -told.end_s

    each = ((ship.id, told) for ship in ships for told in ship.pending.alerts.listed)
    return sorted(each, key=lambda own: key(own[1]))


async def acknowledge(
    request: Request, ship: Ship, incident: str, note: str, grounds: Iterable[str] | None = None
) -> None:
    """`grounds` is what its page showed. Without them, it is acknowledged as it now stands."""
    if (told := ship.pending.alerts.incident(incident)) is None:
        raise HTTPException(404, f"{ship.id} has no incident {incident} on file.")
    known = told.grounds or frozenset()
    command = Acknowledged(
        vessel=ship.id,
        revision=backend_of(request).revisions.next(),
        incident=told.name,
        note=note.strip(),
        grounds=known if grounds is None else known.intersection(grounds),
    )
    await accept(request, ship.id, [command])


@router.get("/v1/incidents", tags=["Read"], dependencies=[Depends(may_read)])
async def get_fleet_incidents(request: Request) -> list[ListedIncident]:
    """The fleet's recent incidents. Those that are open and not acknowledged come first."""
    await backend_of(request).catch_up()
    return await asyncio.to_thread(_listed, await fleet_of(backend_of(request)))


@router.get("/v1/vessels/{vessel}/incidents", tags=["Read"], dependencies=[Depends(may_read)])
async def get_incidents(ship: CurrentShip) -> list[ListedIncident]:
    """The ship's recent incidents. Those that are open and not acknowledged come first."""
    return _listed([ship])


@router.post(
    "/v1/vessels/{vessel}/incidents/{incident}/acknowledge",
    tags=["Send"],
    dependencies=[Depends(may_write)],
    openapi_extra={
        "requestBody": {"content": {"application/json": {"schema": Note.model_json_schema()}}}
    },
)
async def post_acknowledgement(ship: StoredShip, incident: IncidentId, request: Request) -> Receipt:
    """Stop the incident's reminders, until it gets worse. The body is optional."""
    given = Note.model_validate_json(await read_body(request)) if _has_body(request) else Note()
    await acknowledge(request, ship, incident, given.note)
    return Receipt(vessel=ship.id)


def _has_body(request: Request) -> bool:
    headers = request.headers
    return headers.get("content-length", "0") != "0" or "transfer-encoding" in headers


def _listed(ships: Iterable[Ship]) -> list[ListedIncident]:
    return [ListedIncident.of(vessel, told) for vessel, told in by_need(ships)]
