"""What the served pages share. Links are relative, so a proxy may put them under any path."""

import asyncio
from typing import Any

from fastapi import Request
from fastapi.responses import HTMLResponse, RedirectResponse

from propwatch.report.page import render


def root_of(request: Request) -> str:
    """The way from this page to the fleet's."""
    return "../" * (request.url.path.count("/") - 1) or "./"


async def page(request: Request, template: str, status: int = 200, **context: Any) -> HTMLResponse:
    """A template knows by `root` that it is served. A ship's page also has her id as `vessel`."""
    served: dict[str, Any] = {
        "root": root_of(request),
        "here": request.url.path.removeprefix("/"),
        "vessel": request.path_params.get("vessel"),
        "charts": {},
    }
    html = await asyncio.to_thread(render, template, **served | context)
    return HTMLResponse(html.encode(errors="replace"), status)


def go_to(request: Request, path: str) -> RedirectResponse:
    """The answer to a form that was taken, so that reloading does not send it again."""
    return RedirectResponse(root_of(request) + path, 303)
