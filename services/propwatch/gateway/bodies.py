"""Reads a request's body or form, within the size limit."""

import asyncio
from collections.abc import AsyncGenerator
from dataclasses import dataclass
from gzip import BadGzipFile
from pathlib import PurePosixPath

from fastapi import HTTPException, Request
from starlette.datastructures import UploadFile
from starlette.formparsers import FormParser, MultiPartException, MultiPartParser

from propwatch.readers.sources import GZIP_MAGIC, gunzip

_SUFFIXES = {
    "application/json": ".json",
    "application/x-ndjson": ".jsonl",
    "application/jsonl": ".jsonl",
    "application/toml": ".toml",
    "text/csv": ".csv",
}
_MOST_BOXES, _FORM_BYTES = 10_000, 2_000_000
_HEARD_OUT_BYTES = 1_000_000_000


@dataclass(frozen=True)
class Form:
    boxes: dict[str, str]
    file_name: str = ""
    file: bytes | None = None

    def __getitem__(self, name: str) -> str:
        return self.boxes.get(name, "").strip()


async def read_body(request: Request) -> bytes:
    too_large = _too_large(request, "A body", "send it in parts, or use 'propwatch send'")
    if int(request.headers.get("content-length", 0)) > _limit(request):
        raise too_large
    if request.headers.get("content-type", "").lower().startswith("multipart/"):
        raise HTTPException(415, "Send the file itself as the body: curl --data-binary @FILE")
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > _limit(request):
            raise too_large
    content = await _unpacked(bytes(body), _limit(request), too_large)
    if not content.strip():
        raise HTTPException(422, "The body is empty.")
    return content


async def read_form(request: Request) -> Form:
    """A page's form, with at most one file, which has the same limit as a body."""
    too_large = _too_large(request, "A file", "split it, and send the parts one by one")
    has_file = request.headers.get("content-type", "").lower().startswith("multipart/")
    limit = _FORM_BYTES + has_file * _limit(request)

    async def chunks() -> AsyncGenerator[bytes]:
        size = 0
        async for chunk in request.stream():
            size += len(chunk)
            if size <= limit:
                yield chunk
            elif size > _HEARD_OUT_BYTES:  # a browser shows no answer until it has sent it all
                break
        if size > limit:
            raise too_large if has_file else HTTPException(413, "The form holds too much text.")

    parser = (
        MultiPartParser(request.headers, chunks(), max_files=1, max_fields=_MOST_BOXES)
        if has_file
        else FormParser(request.headers, chunks(), max_fields=_MOST_BOXES)
    )
    try:
        sent = await parser.parse()
    except (MultiPartException, ValueError):
        raise HTTPException(400, "The form cannot be read: open its page again.") from None
    try:
        boxes = {name: _whole(text) for name, text in sent.items() if isinstance(text, str)}
        file = sent.get("file")
        if not isinstance(file, UploadFile) or not file.filename:
            return Form(boxes)
        content = await _unpacked(await file.read(), _limit(request), too_large)
        return Form(boxes, body_name(request, _whole(file.filename)[-200:]), content)
    finally:
        await sent.close()


def _whole(text: str) -> str:
    """Some character sets can give half a character, which could not be stored."""
    return text.encode(errors="replace").decode()


def _limit(request: Request) -> int:
    return int(request.app.state.settings.max_body_mb * 1e6)


def _too_large(request: Request, what: str, advice: str) -> HTTPException:
    detail = f"{what} may have {_limit(request) / 1e6:g} MB at most: {advice}."
    return HTTPException(413, detail, {"Connection": "close"})


async def _unpacked(content: bytes, limit: int, too_large: HTTPException) -> bytes:
    is_cut_short = False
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
    return content


def body_name(request: Request, given: str | None) -> str:
    """A file name for the reply's messages. The readers tell a file's format from its content."""
    if given:
        return PurePosixPath(given).name.removesuffix(".gz") or "body"
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    return "body" + _SUFFIXES.get(media_type, "")
