"""What a running propwatch holds in memory of one ship."""

import asyncio
from dataclasses import dataclass, field
from typing import Self

from pydantic import ValidationError

from propwatch.alerts.outbox import Outbox
from propwatch.live.inbox import Inbox
from propwatch.live.pending import Due, PendingWork, Unexported
from propwatch.live.storage import StagedState, StorageError
from propwatch_models.profile import VesselProfile

ASSESSMENT_VERSION = 7
"""Raise this when assessments gain fields or are made differently, to have each ship's redone."""


@dataclass
class Ship:
    """`pending`, `outbox` and `inbox` are as stored. Times are the monotonic clock's."""

    id: str
    pending: PendingWork
    outbox: Outbox
    inbox: Inbox
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    outbox_lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    fitting: asyncio.Lock = field(default_factory=asyncio.Lock)
    profile: VesselProfile | None = None
    """None until it has been read."""
    ingested_at: float = float("-inf")
    since_export_began: Unexported = field(default_factory=Unexported)
    due_since_fit_began: Due | None = None
    fit_was_routine: bool = False

    @classmethod
    def load(cls, vessel: str, state: StagedState, exported_to: str) -> Self:
        pending = PendingWork(exported_to=exported_to, assessment_version=ASSESSMENT_VERSION)
        try:
            if stored := state.get(f"{vessel}/ledger"):
                pending = PendingWork.model_validate_json(stored)
            outbox = Outbox.model_validate_json(state.get(f"{vessel}/outbox") or b"{}")
        except ValidationError:
            raise StorageError(f"{vessel} was stored by a newer propwatch: upgrade it") from None
        if pending.is_removed:  # a crash may have left her half erased
            return cls(vessel, pending, Outbox(), Inbox(vessel))
        if pending.exported_to.partition(" ")[0] != exported_to.partition(" ")[0]:
            pending = pending.exporting_to(exported_to)
        if pending.assessment_version < ASSESSMENT_VERSION:
            pending = pending.model_copy(
                update={"assessment_due": "soon", "assessment_version": ASSESSMENT_VERSION}
            )
        return cls(vessel, pending, outbox, Inbox.load(vessel, state))
