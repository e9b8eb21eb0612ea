"""Reads a ship's next logger file while the last one is being processed.

It never reads into the next ship, so that a fleet needs little more memory than one ship.
"""

from collections.abc import Iterator
from concurrent.futures import Executor, Future

from propwatch.fleet.outcomes import FileRead


def read_ahead(reads: Iterator[FileRead], thread: Executor) -> Iterator[FileRead]:
    """The files in order. Reading begins at once, and stays one logger file ahead."""

    def through_next_log() -> list[FileRead]:
        batch = []
        for read in reads:
            batch.append(read)
            if read.outcome.kind == "telemetry":
                break
        return batch

    def in_order(coming: Future[list[FileRead]]) -> Iterator[FileRead]:
        while batch := coming.result():
            coming = thread.submit(through_next_log)
            yield from batch

    return in_order(thread.submit(through_next_log))
