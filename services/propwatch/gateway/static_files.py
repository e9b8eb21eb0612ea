"""The pages' scripts: the chart library, and the files in static/. They need no token."""

import gzip
from dataclasses import dataclass
from functools import cache, cached_property
from hashlib import sha256
from importlib.resources import files
from mimetypes import guess_type

from fastapi import APIRouter, HTTPException, Request, Response

router = APIRouter(include_in_schema=False)

_SOURCES = {
    "plotly.min.js": files("plotly") / "package_data" / "plotly.min.js",
    **{file.name: file for file in (files("propwatch.gateway") / "static").iterdir()},
}


@dataclass
class _File:
    content: bytes

    @cached_property
    def version(self) -> str:
        return sha256(self.content).hexdigest()[:12]

    @cached_property
    def compressed(self) -> bytes:
        return gzip.compress(self.content, 6)


@cache
def _file(name: str) -> _File:
    return _File(_SOURCES[name].read_bytes())


def static_path(name: str) -> str:
    """It changes with the file's content, so a browser may keep the file for good."""
    return f"static/{name}?v={_file(name).version}"


@router.get("/static/{name}")
def static_file(name: str, request: Request, v: str = "") -> Response:
    if name not in _SOURCES:
        raise HTTPException(404)
    file = _file(name)
    headers = {"Vary": "Accept-Encoding"}
    if v == file.version:
        headers["Cache-Control"] = "public, max-age=31536000, immutable"
    # Windows may have another type on record for scripts, which browsers would refuse to run.
    media_type = "text/javascript" if name.endswith(".js") else guess_type(name)[0]
    if "gzip" in request.headers.get("accept-encoding", ""):
        return Response(file.compressed, 200, headers | {"Content-Encoding": "gzip"}, media_type)
    return Response(file.content, 200, headers, media_type)
