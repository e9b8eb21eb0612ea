"""Authorisation of requests, by token or by loopback address."""

import ipaddress
import math
from base64 import b64decode
from contextlib import suppress
from hmac import compare_digest
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPBearer
from pydantic import SecretStr

from propwatch.settings import Grant, Right

_DOCUMENTED = Depends(HTTPBearer(auto_error=False, description="One of PROPWATCH_TOKENS."))
_THIS_MACHINE = Grant(secret=SecretStr(""), label="this machine")
_DOING = {"read": "read about", "write": "make changes to", "send": "send data for"}


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def is_for_programs(request: Request) -> bool:
    """Whether it is outside the pages, and so is answered in JSON."""
    return request.scope["path"].split("/")[1] in ("v1", "metrics", "healthz", "openapi.json")


async def may_read(request: Request, _: Annotated[object, _DOCUMENTED]) -> None:
    _check(request, "read")


async def may_write(request: Request, _: Annotated[object, _DOCUMENTED]) -> None:
    _check(request, "write")


async def may_send(request: Request, _: Annotated[object, _DOCUMENTED]) -> None:
    _check(request, "send")


async def may_remove(request: Request) -> None:
    """A token for one ship is often kept on board, and must not be able to erase her."""
    if not may(request, "write", None):
        raise HTTPException(403, "This token may not remove a ship: that takes one for all ships.")


async def may_post_form(request: Request) -> None:
    """A browser adds its password to a form from any site, so the form must be one of ours."""
    if _is_cross_site(request):
        raise HTTPException(
            403,
            "This form was sent from another site, so nothing was changed. Open the page in "
            "propwatch, and send it from there. If you did, a proxy is hiding this server's "
            "address: it must pass on the Host header.",
        )
    _check(request, "write")
    _check(request, "read")  # the answer to a form shows what is stored


def may(request: Request, right: Right, vessel: str | None) -> bool:
    """A `vessel` of None asks for the whole fleet."""
    return any(grant.allows(right, vessel) for grant in grants_of(request))


def label_of(request: Request) -> str:
    """Who the history says made a change. Never a secret."""
    return grants_of(request)[0].known_as


def grants_of(request: Request) -> list[Grant]:
    """Empty for a stranger."""
    if not hasattr(request.state, "grants"):
        if tokens := request.app.state.settings.tokens:
            given = _token(request)
            held = [
                g for g in tokens if compare_digest(g.secret.get_secret_value().encode(), given)
            ]
        else:
            held = [_THIS_MACHINE] if _is_local(request) else []
        request.state.grants = held
    grants: list[Grant] = request.state.grants
    return grants


def _check(request: Request, right: Right) -> None:
    grants = grants_of(request)
    if not request.app.state.settings.tokens:
        if grants:
            return
        raise HTTPException(
            403, "This server has no PROPWATCH_TOKENS, so it answers localhost alone."
        )
    if not grants:
        scheme = 'Basic realm="propwatch"' if _takes_password(request) else "Bearer"
        advice = "Give a token as 'Authorization: Bearer TOKEN'; in a browser, as the password."
        raise HTTPException(401, advice, {"WWW-Authenticate": scheme})
    if not hasattr(request.state, "wait_s"):  # a route may have two guards
        request.state.wait_s = math.ceil(request.app.state.rate_limit.wait_s(grants[0].secret))
    if wait_s := request.state.wait_s:
        advice = (
            f"This token has made too many requests. Send this again in {wait_s} s, or raise the "
            "server's PROPWATCH_REQUESTS_PER_MINUTE."
        )
        raise HTTPException(429, advice, {"Retry-After": str(wait_s)})
    vessel = request.path_params.get("vessel")
    if not may(request, right, vessel):
        what = "this ship" if vessel else "the whole fleet"
        raise HTTPException(403, f"This token may not {_DOING[right]} {what}.")


def _takes_password(request: Request) -> bool:
    """Only forms guard against other sites, so elsewhere a browser's password can only read."""
    return request.method == "GET" or not is_for_programs(request)


def _token(request: Request) -> bytes:
    scheme, _, credentials = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return credentials.strip().encode()
    if scheme.lower() == "basic" and _takes_password(request):
        with suppress(ValueError):
            user, _, password = b64decode(credentials).partition(b":")
            return password or user
    return b""


def _is_cross_site(request: Request) -> bool:
    """Browsers send Sec-Fetch-Site only over TLS or to localhost, and Origin with every POST.

    A request with neither is from a program, which holds no password unknowingly.
    """
    headers = request.headers
    if site := headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    if "origin" not in headers:
        return False
    own = (headers.get("host"), headers.get("x-forwarded-host", "").partition(",")[0].strip())
    address = headers["origin"].partition("://")[2]
    return not address or address not in own


def _is_local(request: Request) -> bool:
    """Without tokens, keep out what a web page or a proxy could bring in from elsewhere."""
    if (request.method != "GET" or "origin" in request.headers) and _is_cross_site(request):
        return False
    with suppress(ValueError):
        return is_loopback(urlsplit(f"//{request.headers.get('host', 'localhost')}").hostname or "")
    return False
