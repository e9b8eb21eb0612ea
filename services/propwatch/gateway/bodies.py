"""Reads a request's body, within the size limit."""

import asyncio
from gzip import BadGzipFile
from pathlib import PurePosixPath

from fastapi import HTTPException, Request

from propwatch.readers.sources import GZIP_MAGIC, gunzip

_SUFFIXES = {
    "application/json": ".json",
    "application/x-ndjson": ".jsonl",
    "application/jsonl": ".jsonl",
    "application/toml": ".toml",
    "text/csv": ".csv",
}


async def read_body(request: Request) -> bytes:
    limit_mb: float = request.app.state.settings.max_body_mb
    limit = int(limit_mb * 1e6)
    too_large = HTTPException(
        413,
        f"A body may have {limit_mb:g} MB at most: send it in parts, or use 'propwatch send'.",
        {"Connection": "close"},
    )
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    if request.headers.get("content-type", "").lower().startswith("multipart/"):
        raise HTTPException(415, "Send the file itself as the body: curl --data-binary @FILE")
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            raise too_large
    content, is_cut_short = bytes(body), False
    if content.startswith(GZIP_MAGIC):
        try:
            content, is_cut_short = await asyncio.to_thread(gunzip, content, limit)
        except BadGzipFile:
            raise HTTPException(422, "The gzip data is damaged: send it again.") from None
    if len(content) > limit:
        raise too_large
    if is_cut_short:  # unlike a file, a request can be sent again whole
        raise HTTPException(422, "The gzip data is cut short: send it again.")
    if content.startswith(GZIP_MAGIC):
        raise HTTPException(415, "The body is compressed twice: compress it once.")
    if not content.strip():
        raise HTTPException(422, "The body is empty.")
    return content


def body_name(request: Request, given: str | None) -> str:
    """A file name for the reply's messages. The readers tell a file's format from its content."""
    if given:
        return PurePosixPath(given).name.removesuffix(".gz") or "body"
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    return "body" + _SUFFIXES.get(media_type, "")
