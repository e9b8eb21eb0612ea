"""The routes for programs, listed from the OpenAPI description."""

from typing import Any

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from propwatch.gateway.pages.served import page

router = APIRouter(include_in_schema=False)


@router.get("/docs")
async def api_page(request: Request) -> HTMLResponse:
    api = request.app.openapi()
    groups: dict[str, list[dict[str, Any]]] = {}
    for path, operations in api["paths"].items():
        for method, operation in operations.items():
            if "Pages" not in (tags := operation.get("tags", ["Other"])):
                route = operation | {"method": method.upper(), "path": path}
                groups.setdefault(tags[0], []).append(route)
    return await page(request, "served/api.html", api=api, groups=groups)
