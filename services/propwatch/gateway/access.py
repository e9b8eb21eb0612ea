"""Authorisation of requests, by token or by loopback address."""

import ipaddress
import math
from base64 import b64decode
from collections.abc import Sequence
from contextlib import suppress
from hmac import compare_digest
from typing import Annotated, Literal
from urllib.parse import urlsplit

from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPBearer

from propwatch.settings import Grant

_DOCUMENTED = Depends(HTTPBearer(auto_error=False, description="One of PROPWATCH_TOKENS."))


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


async def may_read(request: Request, _: Annotated[object, _DOCUMENTED]) -> None:
    _check(request, "read")


async def may_write(request: Request, _: Annotated[object, _DOCUMENTED]) -> None:
    _check(request, "write")


async def may_post_form(request: Request) -> None:
    _check(request, "write")


def label_of(request: Request) -> str:
    """Who the history says made a change. Never a secret."""
    return "this machine"


def _check(request: Request, action: Literal["read", "write"]) -> None:
    grants: Sequence[Grant] = request.app.state.settings.tokens
    if not grants:
        _check_local(request)
        return
    given = _token(request, action)
    held = [g for g in grants if compare_digest(g.secret.get_secret_value().encode(), given)]
    if not held:
        scheme = 'Basic realm="propwatch"' if action == "read" else "Bearer"
        advice = "Give a token as 'Authorization: Bearer TOKEN'; in a browser, as the password."
        raise HTTPException(401, advice, {"WWW-Authenticate": scheme})
    if wait_s := math.ceil(request.app.state.rate_limit.wait_s(given)):
        advice = (
            f"This token has made too many requests. Send this again in {wait_s} s, or raise the "
            "server's PROPWATCH_REQUESTS_PER_MINUTE."
        )
        raise HTTPException(429, advice, {"Retry-After": str(wait_s)})
    vessel = request.path_params.get("vessel")
    if not any(g.action in (None, action) and g.vessel in (None, vessel) for g in held):
        raise HTTPException(403, f"This token may not {action} here.")


def _token(request: Request, action: str) -> bytes:
    """Basic auth can only read, since a browser would resend it on a cross-site request."""
    scheme, _, credentials = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return credentials.strip().encode()
    if scheme.lower() == "basic" and action == "read":
        with suppress(ValueError):
            user, _, password = b64decode(credentials).partition(b":")
            return password or user
    return b""


def _check_local(request: Request) -> None:
    """Without tokens, keep out what a web page or a proxy could bring in from elsewhere."""
    host = request.headers.get("host", "localhost")
    origin = request.headers.get("origin")
    with suppress(ValueError):
        own_page = origin is None or urlsplit(origin).netloc == host
        if own_page and is_loopback(urlsplit(f"//{host}").hostname or ""):
            return
    raise HTTPException(403, "This server has no PROPWATCH_TOKENS, so it answers localhost alone.")
