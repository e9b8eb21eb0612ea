"""Keeps InfluxDB up to date with every ship's results."""

import logging
import time
from functools import partial
from math import inf

from propwatch.live import metrics, steps
from propwatch.live.analyses import Analyses
from propwatch.live.pending import Unexported
from propwatch.live.scheduling import ShipTask
from propwatch.live.ship import Ship
from propwatch.live.ships import Ships, explain
from propwatch.processor import Assessed, Result
from propwatch.sinks.influx import InfluxSink, InfluxUnavailable
from propwatch_models.units import DAY_S

_log = logging.getLogger(__name__)

_CHECK_EVERY_S = 10
_LONGEST_WAIT_S = 10
_MOST_STEPS_HELD, _LONGEST_STEP_HELD_S = 256, 3 * DAY_S


class InfluxExportTask(ShipTask):
    name = "InfluxDB"
    longest_backoff_s = 15

    def __init__(self, ships: Ships, analyses: Analyses, sink: InfluxSink, bucket: str) -> None:
        super().__init__(ships)
        self._analyses, self._sink, self._bucket = analyses, sink, bucket
        self._target = ""
        """The bucket, and which filling of it."""
        self._check_at, self._pause_s, self._answers = -inf, 0.5, False
        self._last_steps: dict[str, steps.Step] = {}
        for ship in ships.all():
            sink.forget(ship.id)

    def notice(self, ship: Ship, step: steps.Step | None = None) -> None:
        """A step's results are held for a while, to spare working them out again."""
        if step and step.unexported.spans:
            self._last_steps.pop(ship.id, None)
            if sum(b - a for a, b in step.unexported.spans) <= _LONGEST_STEP_HELD_S:
                self._last_steps[ship.id] = step
            if len(self._last_steps) > _MOST_STEPS_HELD:
                del self._last_steps[next(iter(self._last_steps))]
        super().notice(ship, step)

    def due_at(self, ship: Ship) -> float | None:
        due = ship.pending.unexported
        if ship.pending.must_leave_influx or (due.assessment and self._analyses.held(ship)):
            return self.owed_since(ship) - DAY_S  # ahead of the rest, while it is still in memory
        return self.once_quiet(ship, _LONGEST_WAIT_S) if self._is_owed(ship) else None

    def _is_owed(self, ship: Ship) -> bool:
        """An assessment that is about to be made is waited for."""
        due, soon = ship.pending.unexported, ship.pending.assessment_due == "soon"
        return bool(due.spans) or (due.assessment and not soon)

    def next_work_at(self) -> float:
        return min(super().next_work_at() if self._answers else inf, self._check_at)

    async def next_ship(self) -> Ship | None:
        if time.monotonic() >= self._check_at:
            await self._check_bucket()
        self._analyses.being_exported = self._answers
        return await super().next_ship() if self._answers else None

    async def _check_bucket(self) -> None:
        """A bucket that has lost its data is given every ship's history again."""
        try:
            target = f"{self._bucket} {await self.ships.in_background(self._sink.contents_id)}"
        except Exception as error:
            self._pause(error)
            metrics.FAILURES.labels(self.name).inc()
            _log.warning("%s Trying again in %.0f s.", explain("InfluxDB", error), self._pause_s)
            return
        self._check_at, self._pause_s, self._answers = time.monotonic() + _CHECK_EVERY_S, 0.5, True
        if target != self._target:
            if self._target:
                _log.warning("InfluxDB has lost its data. The whole history is written again.")
            self._target = target
            await self.ships.export_to(target)

    def _pause(self, error: Exception) -> None:
        asked_s = error.retry_after_s if isinstance(error, InfluxUnavailable) else None
        self._pause_s = max(min(2 * self._pause_s, self.longest_backoff_s), asked_s or 0)
        self._check_at, self._answers = time.monotonic() + self._pause_s, False

    async def run_for(self, ship: Ship) -> None:
        try:
            await (self._delete(ship) if ship.pending.must_leave_influx else self._write(ship))
        except InfluxUnavailable as error:
            self._pause(error)
            raise

    async def _delete(self, ship: Ship) -> None:
        removal = ship.pending.removal
        self._last_steps.pop(ship.id, None)
        await self.ships.storage.confirm_ownership()
        await self.ships.in_background(self._sink.remove, ship.id)
        async with ship.lock:
            if ship.pending.removal == removal:
                pending = ship.pending.noting_removal(deleted_from_influx=True)
                await self.ships.commit(ship, steps.Step(pending))

    async def _write(self, ship: Ship) -> None:
        ships, analysis = self.ships, self._analyses.held(ship)
        if analysis is None and not ship.pending.unexported.spans:
            analysis = await self._analyses.current(ship)
        async with ship.lock:
            if ship.pending.must_leave_influx:  # she was removed meanwhile
                return
            due, ship.since_export_began = ship.pending.unexported, Unexported()
            analysis = self._analyses.held(ship) or analysis
            results, rest = await self._next_results(ship, due)
        if due.assessment and analysis:
            results.insert(0, Assessed(ship.id, analysis))  # first: the spans may be newer
        elif due.assessment and ships.profile(ship.id):
            rest |= Unexported(assessment=True)
        await ships.storage.confirm_ownership()
        write = partial(self._sink.write, results, routine=ship.fit_was_routine)
        for point in await ships.in_background(write):
            reason = f"InfluxDB refused this point: {point.reason}"
            await ships.set_aside(ship.id, point.line.encode(), reason)
        async with ship.lock:
            pending = ship.pending.model_copy(update={"unexported": rest | ship.since_export_began})
            await ships.commit(ship, steps.Step(pending))

    async def _next_results(self, ship: Ship, due: Unexported) -> tuple[list[Result], Unexported]:
        last = self._last_steps.pop(ship.id, None)
        if last and (last.unexported.telemetry, last.unexported.noon) == (due.telemetry, due.noon):
            return list(last.results), Unexported()
        state = self.ships.state(ship.id)
        return await self.ships.in_background(steps.next_export_batch, ship.id, due, state)
