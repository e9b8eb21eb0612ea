"""The routes that give assessments, alerts and report pages, where `serve` holds the state."""

import asyncio
from typing import Any

from fastapi import APIRouter, Depends, HTTPException, Request
from fastapi.responses import HTMLResponse, Response
from pydantic import BaseModel

from propwatch.alerts.alert import Alert
from propwatch.alerts.routes import RouteStatus
from propwatch.fleet import FailedVessel, FleetAnalysis, VesselAnalysis
from propwatch.gateway.access import may_read
from propwatch.gateway.backends import LocalBackend
from propwatch.gateway.ingest import VesselId, backend_of
from propwatch.live.ships import Ship, Ships, explain
from propwatch.live.storage import StorageError
from propwatch.report import render_fleet, render_ship
from propwatch.report.power_limitation import power_limitation_csv
from propwatch_models.assessment import Assessment

router = APIRouter(tags=["Read"], dependencies=[Depends(may_read)])


class RaisedAlert(BaseModel):
    alert: Alert
    waiting: bool
    """A route has yet to take it."""
    set_aside: tuple[str, ...] = ()
    """Why, for each route that will never take it."""


@router.get("/v1/vessels")
async def get_fleet(request: Request) -> dict[str, Any]:
    """Every ship's assessment, as `propwatch analyze --json` prints them."""
    return (await _fleet(_ships(request))).as_json()


@router.get("/v1/vessels/{vessel}", response_model=None, responses={200: {"model": Assessment}})
async def get_assessment(vessel: VesselId, request: Request) -> dict[str, Any]:
    """The ship's assessment, from everything acknowledged so far."""
    ships = _ships(request)
    return (await _analysed(ships, _ship(ships, vessel))).as_json()


@router.get("/v1/vessels/{vessel}/alerts")
async def get_alerts(vessel: VesselId, request: Request) -> list[RaisedAlert]:
    """The ship's recent alerts, oldest first, whether or not any route wanted them."""
    entries = _ship(_ships(request), vessel).outbox.entries
    return [
        RaisedAlert(alert=entry.alert, waiting=not entry.done, set_aside=entry.set_aside)
        for entry in entries
    ]


@router.get("/v1/vessels/{vessel}/power-limitation.csv", response_class=Response)
async def get_power_limitation(vessel: VesselId, request: Request) -> Response:
    """Each use of power past the ship's certified limitation, as CSV."""
    ships = _ships(request)
    analysed = await _analysed(ships, _ship(ships, vessel))
    saved_as = {"Content-Disposition": f'attachment; filename="{vessel}-power-limitation.csv"'}
    return Response(
        power_limitation_csv(analysed.analysis), headers=saved_as, media_type="text/csv"
    )


@router.get("/v1/routes")
async def get_routes(request: Request) -> list[RouteStatus]:
    """How the latest delivery by each alert route went."""
    return _local(request).routes()


@router.get("/", response_class=HTMLResponse)
async def fleet_page(request: Request) -> str:
    fleet = await _fleet(_ships(request))
    notices = [status.problem for status in _local(request).routes() if status.failure]
    return await asyncio.to_thread(
        render_fleet, fleet, ship_url=lambda vessel: f"ships/{vessel}", notices=notices
    )


@router.get("/ships/{vessel}", response_class=HTMLResponse)
async def ship_page(vessel: VesselId, request: Request) -> str:
    ships = _ships(request)
    analysed = await _analysed(ships, _ship(ships, vessel))
    return await asyncio.to_thread(render_ship, analysed, fleet_url="../")


def _ships(request: Request) -> Ships:
    return _local(request).ships


def _local(request: Request) -> LocalBackend:
    backend = backend_of(request)
    if not isinstance(backend, LocalBackend):
        raise HTTPException(
            404, "With Kafka the workers hold the state: see Grafana. The API is at /docs."
        )
    return backend


def _ship(ships: Ships, vessel: str) -> Ship:
    ship = ships.get(vessel)
    if ship is None:
        raise HTTPException(404, f"Nothing has been sent for {vessel}.")
    return ship


async def _analysed(ships: Ships, ship: Ship) -> VesselAnalysis:
    try:
        analysis = await ships.analysis(ship)
    except StorageError:
        raise
    except Exception as error:
        raise HTTPException(500, explain(ship.id, error)) from None
    if analysis is None:
        raise HTTPException(
            404, f"{ship.id} has data but no profile: PUT its vessel.toml to /v1/vessels/{ship.id}."
        )
    return VesselAnalysis(analysis)


async def _fleet(ships: Ships) -> FleetAnalysis:
    vessels, failed = [], []
    for ship in sorted(ships.all(), key=lambda ship: ship.id):
        try:
            vessels.append(await _analysed(ships, ship))
        except HTTPException as refusal:
            failed.append(FailedVessel(ship.id, refusal.detail))
    return FleetAnalysis(tuple(vessels), tuple(failed))
