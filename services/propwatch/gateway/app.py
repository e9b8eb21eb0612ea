"""The FastAPI application."""

import logging
from collections.abc import Awaitable, Callable
from importlib.metadata import version

from fastapi import Depends, FastAPI, Request, Response
from fastapi.middleware.gzip import GZipMiddleware
from fastapi.responses import JSONResponse
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from propwatch.gateway import (
    calendar,
    export,
    fleet_files,
    incidents,
    ingest,
    pages,
    queries,
    static_files,
)
from propwatch.gateway.access import may_read
from propwatch.gateway.backends import Backend
from propwatch.gateway.rate_limit import RateLimit
from propwatch.gateway.refusals import explain_failures
from propwatch.live import metrics
from propwatch.settings import Settings

_log = logging.getLogger(__name__)

_METHODS = ("GET", "PUT", "POST", "DELETE")
_HEADERS = {
    # The chart library writes styles into the page.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'self'; "
    "frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}


def create_app(settings: Settings, backend: Backend) -> FastAPI:
    app = FastAPI(
        title="propwatch",
        version=version("propwatch"),
        description=f"A request's body may have up to {settings.max_body_mb:g} MB.",
        docs_url=None,
        redoc_url=None,
    )
    app.state.settings, app.state.backend = settings, backend
    app.state.rate_limit = RateLimit(settings.requests_per_minute)
    app.include_router(ingest.router)
    app.include_router(fleet_files.router)
    app.include_router(queries.router)
    app.include_router(incidents.router)
    app.include_router(calendar.router)
    app.include_router(export.router)
    app.include_router(pages.router)
    app.include_router(static_files.router)

    @app.get("/healthz", tags=["Operate"])
    async def health() -> JSONResponse:
        """200 while data can be taken in, and 503 while it cannot. It needs no token."""
        state = await backend.health()
        return JSONResponse(state, 200 if state["status"] == "ok" else 503)

    @app.get("/metrics", tags=["Operate"], dependencies=[Depends(may_read)])
    def prometheus_metrics() -> Response:
        """Counters and timings, for Prometheus."""
        return Response(generate_latest(), media_type=CONTENT_TYPE_LATEST)

    explain_failures(app)
    app.add_middleware(GZipMiddleware, minimum_size=10_000, compresslevel=1)
    app.middleware("http")(_log_request)
    return app


async def _log_request(
    request: Request, answer: Callable[[Request], Awaitable[Response]]
) -> Response:
    """Logs the route and not the URL, in which a careless client may have put its token."""
    response = await answer(request)
    response.headers.update(_HEADERS)
    response.headers.setdefault("Cache-Control", "no-store")
    method = request.method if request.method in _METHODS else "other"
    metrics.REQUESTS.labels(method, response.status_code).inc()
    status, route = response.status_code, getattr(request.scope.get("route"), "name", "no route")
    known = status not in (401, 403, 404, 405)
    vessel = request.path_params.get("vessel", "") if known else ""
    level = logging.DEBUG if status < 400 else logging.INFO
    _log.log(level, "%s %s %s: %d", method, route, vessel[:100], status)
    return response
