"""Removing a ship, after asking."""

from fastapi import Depends, Request, Response

from propwatch.gateway import ingest
from propwatch.gateway.access import may_remove
from propwatch.gateway.pages.forms import (
    POSTS,
    READS,
    KnownShip,
    Sent,
    form_page,
    new_router,
    one_at_a_time,
)
from propwatch.gateway.pages.served import go_to

router = new_router("/ships/{vessel}/remove")


@router.get("", dependencies=READS)
async def remove_page(ship: KnownShip, request: Request) -> Response:
    return await form_page(request, "served/remove.html", ship=ship, typed="")


@router.post("", dependencies=[*POSTS, Depends(may_remove)])
async def remove_ship(ship: KnownShip, request: Request, form: Sent) -> Response:
    if form["id"] != ship.id:
        errors = {"id": f"To remove her, type her id exactly: {ship.id}"}
        return await form_page(
            request, "served/remove.html", 422, ship=ship, typed=form["id"], errors=errors
        )
    async with one_at_a_time(ship.id):
        await ingest.remove(ship.id, request)
    return go_to(request, f"ships/{ship.id}/history?done=removed")
