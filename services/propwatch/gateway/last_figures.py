"""Each ship's figures as her last fit left them, for pages that must not wait for the next."""

import asyncio
import time
import zlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

from fastapi import HTTPException
from pydantic import ValidationError

from propwatch.fleet.summary import ShipSummary
from propwatch.gateway.backends import Backend
from propwatch.gateway.lookup import summary_of
from propwatch.live.pending import PendingWork
from propwatch.live.ship import Ship
from propwatch.live.storage import StorageError

_FEW_FITS, _FEW_FITS_TAKE_S = 8, 2
_OVERDUE_AFTER_S = 90


@dataclass(frozen=True)
class Figures:
    pending: PendingWork
    """Hers when they were read. While it is the same object, she has had no other fit."""
    checksum: int = 0
    summary: ShipSummary | None = None
    owed_since: float | None = None
    """Set while they lack more than routine samples, by the monotonic clock."""
    failure: str | None = None

    @property
    def is_owed(self) -> bool:
        return self.owed_since is not None


class _Cache:
    def __init__(self) -> None:
        self.figures: dict[str, Figures] = {}
        self.fits: dict[str, asyncio.Task[None]] = {}
        self.reading = asyncio.Lock()


_CACHES: WeakKeyDictionary[Backend, _Cache] = WeakKeyDictionary()


async def last_figures(
    backend: Backend, ships: Sequence[Ship], *, may_wait: bool
) -> dict[str, Figures]:
    """For the whole fleet. With `may_wait`, a few fits that are owed get a moment to be made.

    Otherwise they are left to whoever owns the ship, who knows when her upload is complete. One
    that is overdue is made here, since it may be failing, or its figures too large to store.
    """
    cache = _CACHES.setdefault(backend, _Cache())
    async with cache.reading:
        cache.figures = await asyncio.to_thread(
            lambda: {ship.id: _read(backend, ship, cache.figures.get(ship.id)) for ship in ships}
        )
    owed = {ship.id: at for ship in ships if (at := cache.figures[ship.id].owed_since) is not None}
    waits = may_wait and 0 < len(owed) <= _FEW_FITS
    overdue = [vessel for vessel, at in owed.items() if time.monotonic() > at + _OVERDUE_AFTER_S]
    to_fit = set(owed if waits else () if cache.fits else overdue[:1]) - cache.fits.keys()
    for ship in (ship for ship in ships if ship.id in to_fit):
        cache.fits[ship.id] = asyncio.create_task(_fit(backend, ship, cache))
    read = cache.figures
    if waits:
        await asyncio.wait(cache.fits.values(), timeout=_FEW_FITS_TAKE_S)
    return read | cache.figures


def _read(backend: Backend, ship: Ship, before: Figures | None) -> Figures:
    pending = ship.pending
    if before and before.pending is pending:
        return before
    stored = backend.state(ship.id).get(f"{ship.id}/summary") or b""
    checksum, summary = zlib.crc32(stored), None
    if before and before.checksum == checksum:
        summary = before.summary
    else:
        with suppress(ValidationError):
            summary = _without_json(ShipSummary.model_validate_json(stored))
    if summary and stored and pending.assessment_due != "soon":
        return Figures(pending, checksum, summary)
    still_owed = before and before.checksum == checksum and before.owed_since
    return Figures(pending, checksum, summary, owed_since=still_owed or time.monotonic())


async def _fit(backend: Backend, ship: Ship, cache: _Cache) -> None:
    asked, summary, failure = cache.figures.get(ship.id), None, None
    try:
        summary = _without_json(await summary_of(backend, ship))
    except HTTPException as refusal:
        failure = refusal.detail
    except StorageError:
        return
    finally:
        del cache.fits[ship.id]
    async with cache.reading:
        if asked and ship.id in cache.figures:
            cache.figures[ship.id] = replace(
                asked, pending=ship.pending, summary=summary, owed_since=None, failure=failure
            )


def _without_json(summary: ShipSummary) -> ShipSummary:
    return summary.model_copy(update={"compressed_json": b""})
