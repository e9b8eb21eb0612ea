"""Finds the ships and assessments that routes ask for, or refuses with the reason."""

from collections.abc import Awaitable
from typing import Annotated, TypeVar

from fastapi import Depends, HTTPException, Path, Request

from propwatch.fleet import FailedVessel
from propwatch.fleet.summary import ShipSummary
from propwatch.gateway.backends import Backend
from propwatch.live.ship import Ship
from propwatch.live.ships import explain
from propwatch.live.storage import StorageError
from propwatch.processor.events import VESSEL_ID_PATTERN
from propwatch_models.assessment import Analysis

_T = TypeVar("_T")

VesselId = Annotated[str, Path(pattern=VESSEL_ID_PATTERN, description="Letters, digits, - and _.")]


def backend_of(request: Request) -> Backend:
    backend: Backend = request.app.state.backend
    return backend


async def fleet_of(backend: Backend) -> list[Ship]:
    """In order of their ids, without those that were removed."""
    return [ship for ship in await backend.ships() if not ship.pending.is_removed]


async def ship_even_if_removed(vessel: str, request: Request) -> Ship:
    ship = await backend_of(request).ship(vessel)
    if ship is None:
        raise HTTPException(404, f"Nothing has been sent for {vessel}.")
    return ship


async def stored_ship(vessel: VesselId, request: Request) -> Ship:
    ship = await ship_even_if_removed(vessel, request)
    if ship.pending.is_removed:
        raise HTTPException(404, f"{vessel} has been removed.")
    return ship


async def _current_ship(vessel: VesselId, request: Request) -> Ship:
    await backend_of(request).catch_up(vessel)
    return await stored_ship(vessel, request)


StoredShip = Annotated[Ship, Depends(stored_ship)]
"""For pages, which must open even while the workers are behind."""
CurrentShip = Annotated[Ship, Depends(_current_ship)]
"""With all that was acknowledged before the request."""


async def analysis_of(backend: Backend, ship: Ship) -> Analysis:
    return await _assessed(ship, backend.analysis(ship))


async def summary_of(backend: Backend, ship: Ship) -> ShipSummary:
    return await _assessed(ship, backend.summary(ship))


async def fleet_summaries(backend: Backend) -> tuple[list[ShipSummary], list[FailedVessel]]:
    """With all that is stored, however many fits that takes."""
    summaries, failed = [], []
    for ship in await fleet_of(backend):
        try:
            summaries.append(await summary_of(backend, ship))
        except HTTPException as refusal:
            failed.append(FailedVessel(ship.id, refusal.detail))
    return summaries, failed


async def _assessed(ship: Ship, assessing: Awaitable[_T | None]) -> _T:
    try:
        assessed = await assessing
    except StorageError:
        raise
    except Exception as error:
        raise HTTPException(500, explain(ship.id, error)) from None
    if assessed is None:
        raise HTTPException(
            404, f"{ship.id} has data but no profile: PUT its vessel.toml to /v1/vessels/{ship.id}."
        )
    return assessed
