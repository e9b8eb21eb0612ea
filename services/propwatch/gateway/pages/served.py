"""What the served pages share. Links are relative, so a proxy may put them under any path."""

import asyncio
from typing import Any

from fastapi import Request
from fastapi.responses import HTMLResponse, RedirectResponse

from propwatch.gateway.access import grants_of, may
from propwatch.gateway.static_files import static_path
from propwatch.report.page import render
from propwatch.report.without_toml import without_toml


def root_of(request: Request) -> str:
    """The way from this page to the fleet's."""
    return "../" * (request.scope["raw_path"].count(b"/") - 1) or "./"


async def page(request: Request, template: str, status: int = 200, **context: Any) -> HTMLResponse:
    """A template knows by `root` that it is served. A ship's page also has her id as `vessel`.

    `may_write` is for that ship, or else for the fleet. `static(name)` gives a script's address.
    """
    root, vessel = root_of(request), context.get("vessel", request.path_params.get("vessel"))
    served: dict[str, Any] = {
        "root": root,
        "here": request.scope["path"].removeprefix("/"),
        "vessel": vessel,
        "charts": {},
        "reword": without_toml,
        "static": lambda name: root + static_path(name),
        "may_write": may(request, "write", vessel),
        "may_write_fleet": may(request, "write", None),
        "may_read_fleet": may(request, "read", None),
        "own_ships": sorted(
            {g.vessel for g in grants_of(request) if g.vessel and g.action == "read"}
        ),
    }
    html = await asyncio.to_thread(render, template, **served | context)
    return HTMLResponse(html.encode(errors="replace"), status)


def go_to(request: Request, path: str) -> RedirectResponse:
    """The answer to a form that was taken, so that reloading does not send it again."""
    return RedirectResponse(root_of(request) + path, 303)
