"""Fits the ships' trends. A fit works on a copy, so its ship goes on taking data meanwhile."""

import asyncio
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

from pydantic import ValidationError

from propwatch.errors import PropwatchError
from propwatch.fleet import VesselAnalysis
from propwatch.fleet.summary import ShipSummary
from propwatch.live import metrics, steps
from propwatch.live.ship import Ship
from propwatch.live.ships import Ships
from propwatch.live.storage import StagedState, Writes, pack
from propwatch.processor import process_all
from propwatch.processor.core import prepare_assessment
from propwatch.processor.store import VesselStore
from propwatch_models.assessment import Analysis

_MOST_HELD = 16  # each takes about 2 MB


class Analyses:
    def __init__(self, ships: Ships) -> None:
        self._ships = ships
        self._held: dict[str, Analysis] = {}
        self.being_exported = False
        self._fits = ThreadPoolExecutor(2, "fit")

    async def room_for_one_more(self) -> None:
        """Wait a little for the oldest to be exported. Once dropped, it must be fitted again."""
        for _ in range(100):
            oldest = len(self._held) == _MOST_HELD and self._ships.get(next(iter(self._held)))
            if not (self.being_exported and oldest and oldest.pending.unexported.assessment):
                return
            await asyncio.sleep(0.01)

    def clear(self) -> None:
        self._held = {}

    def forget(self, ship: Ship) -> None:
        self._held.pop(ship.id, None)

    def held(self, ship: Ship) -> Analysis | None:
        """The ship's last analysis, if it is one of the few that are kept in memory."""
        return self._held.get(ship.id)

    async def current(self, ship: Ship) -> Analysis | None:
        """The analysis of all data so far. None until the ship has a profile."""
        async with ship.fitting:
            analysis = self.held(ship)
            if analysis is None or ship.inbox or ship.pending.assessment_due:
                self.forget(ship)
                analysis = await self._fit(ship)
            return analysis

    async def summary(self, ship: Ship) -> ShipSummary | None:
        state = self._ships.state(ship.id)
        if stored := stored_summary(ship, state):
            return stored
        if not (analysis := await self.current(ship)):
            return None
        stored = stored_summary(ship, state, may_lag=True)
        return stored or await self._ships.in_background(summarise, analysis)

    async def _fit(self, ship: Ship) -> Analysis | None:
        ships, analysis = self._ships, None
        async with ship.lock:
            await ships.empty_inbox(ship)
            step, fit = await ships.in_background(
                steps.begin_assessment, ship.id, ship.pending, ships.state(ship.id), time.time()
            )
            await ships.commit(ship, step)
            ship.due_since_fit_began, due = None, ship.pending.assessment_due
        writes: Writes = {}
        if fit:
            with metrics.ASSESSING.time():
                analysis = await asyncio.get_running_loop().run_in_executor(self._fits, fit)
            writes = await ships.in_background(_packed_summary, analysis)
        async with ship.lock:
            step = steps.end_assessment(
                analysis, ship.pending, ship.due_since_fit_began, time.time()
            )
            if analysis:
                self._hold(ship, analysis)
                ship.fit_was_routine = due == "routine" and not ship.pending.unexported.assessment
            await ships.commit(ship, replace(step, writes_first=writes))
        return analysis

    def _hold(self, ship: Ship, analysis: Analysis) -> None:
        self._held[ship.id] = analysis
        if len(self._held) > _MOST_HELD:
            del self._held[next(iter(self._held))]


def analyse_stored(ship: Ship, state: StagedState) -> Analysis | None:
    """For a ship that another process owns. Her inbox is worked in, but nothing is stored."""
    process_all(ship.inbox.events(state) if ship.inbox else (), state)
    _, fit = prepare_assessment(VesselStore(state, ship.id))
    return fit() if fit else None


def stored_summary(ship: Ship, state: StagedState, *, may_lag: bool = False) -> ShipSummary | None:
    """That of her last fit, unless she has sent something since which calls for another."""
    due = ship.pending.assessment_due or ("routine" if ship.inbox else None)
    if due is None or (may_lag and due == "routine"):
        with suppress(ValidationError):
            return ShipSummary.model_validate_json(state.get(f"{ship.id}/summary") or b"")
    return None


def summarise(analysis: Analysis) -> ShipSummary:
    return ShipSummary.of(VesselAnalysis(analysis))


def _packed_summary(analysis: Analysis) -> Writes:
    key = f"{analysis.assessment.id}/summary"
    try:
        return pack({key: summarise(analysis).model_dump_json().encode()})
    except PropwatchError:  # too large to store, so it will be made whenever it is needed
        return pack({key: b""})
