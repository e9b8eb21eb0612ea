"""What a request gets when it fails: JSON for a program, and a page for a person."""

import logging

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import ValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from propwatch.errors import PropwatchError
from propwatch.gateway.access import is_for_programs
from propwatch.gateway.pages.served import page
from propwatch.live.storage import StorageError, WorkersBehindError

_log = logging.getLogger(__name__)


def explain_failures(app: FastAPI) -> None:
    expected = (PropwatchError, RequestValidationError, ValidationError, ClientDisconnect)
    for kind in (HTTPException, *expected, Exception):
        app.add_exception_handler(kind, _refuse)


async def _refuse(request: Request, error: Exception) -> Response:
    refusal = _as_refusal(error)
    status, detail = refusal.status_code, refusal.detail.encode(errors="replace").decode()
    if is_for_programs(request):
        return JSONResponse({"detail": detail}, status, refusal.headers)
    response = await page(
        request,
        "served/error.html",
        status,
        vessel=None,
        code=status,
        detail=detail,
        was_form=request.method == "POST",
        in_address=isinstance(error, RequestValidationError)
        and error.errors()[0]["loc"][0] == "path",
    )
    response.headers.update(refusal.headers or {})
    return response


def _as_refusal(error: Exception) -> HTTPException:
    match error:
        case HTTPException():
            return error
        case WorkersBehindError():
            return HTTPException(503, str(error), {"Retry-After": "2"})
        case StorageError():
            _log.error("%s", error)
            detail = "The data cannot be stored just now. Send it again later: that is always safe."
            return HTTPException(503, detail, {"Retry-After": "10"})
        case RequestValidationError() | ValidationError():
            faults = (
                [*map(str, fault["loc"][-1:]), fault["msg"].removeprefix("Value error, ")]
                for fault in error.errors()
            )
            return HTTPException(422, "; ".join(map(": ".join, faults)))
        case PropwatchError() | ClientDisconnect():
            return HTTPException(422, str(error))
    return HTTPException(
        500, "propwatch itself failed on this. Its log says why: please report it."
    )
