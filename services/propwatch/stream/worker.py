"""Runs a worker until it is told to stop, or cannot go on."""

import asyncio
import gc
import itertools
import logging
import os
import signal
import sys
from pathlib import Path
from sqlite3 import Connection
from typing import Any, NoReturn

from faust.exceptions import ConsistencyError

from propwatch.errors import PropwatchError
from propwatch.live.process import lock_folder
from propwatch.settings import Settings
from propwatch.sinks.influx import InfluxSettings
from propwatch.stream.app import Worker
from propwatch.stream.health import end_when_stalled, serve_health
from propwatch.stream.options import check_faust_options
from propwatch.stream.topics import create_topics

_log = logging.getLogger(__name__)

_STOP_WITHIN_S = 25


async def work(settings: Settings, influx: InfluxSettings, host: str, port: int | None) -> NoReturn:
    """Raises PropwatchError if it cannot start. Once started, it ends the process itself."""
    check_faust_options(settings)  # before any topic is created
    folder, _lock = _lock_free_folder(settings.data_dir)
    partitions = await create_topics(settings)
    try:
        worker = Worker(settings, influx, folder, partitions)
    except (TypeError, ValueError) as error:
        raise PropwatchError(f"PROPWATCH_FAUST_OPTIONS: faust refuses a value ({error}).") from None
    _log.info("Health and metrics are at %s.", serve_health(worker, host, port))
    end_when_stalled(worker)
    gc.set_threshold(20_000)  # or it keeps going through every ship's state, which is not garbage
    if not influx.url:
        _log.warning("PROPWATCH_INFLUX_URL is not set: only alerts will come of the data.")

    stopping = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, stopping.set)
    stopped = asyncio.create_task(stopping.wait())
    crashed = asyncio.create_task(_run(worker))
    ends: list[asyncio.Future[Any]] = [stopped, crashed, worker.failure]
    await asyncio.wait(ends, return_when=asyncio.FIRST_COMPLETED)
    if stopping.is_set():
        await asyncio.wait([asyncio.create_task(worker.stop())], timeout=_STOP_WITHIN_S)
        _log.info("Stopped.")
    else:
        _report((worker.failure if worker.failure.done() else crashed).result(), folder)
    sys.stderr.flush()
    # faust's threads would keep the process alive. Nothing unacknowledged is lost by leaving.
    os._exit(0 if stopping.is_set() else 2)


async def _run(worker: Worker) -> BaseException | None:
    try:
        await worker.app.start()
        await worker.app.wait_until_stopped()
    except Exception as error:
        return error
    return worker.app.crash_error


def _lock_free_folder(data_dir: Path) -> tuple[Path, Connection]:
    """The first folder that is not locked, so that workers can share a machine or a volume."""
    folders = (data_dir.resolve() / f"worker-{number}" for number in itertools.count(1))
    return next((folder, lock) for folder in folders if (lock := lock_folder(folder)))


def _report(error: BaseException | None, folder: Path) -> None:
    if isinstance(error, ConsistencyError):
        _log.error("%s is from other topics than Kafka now has. Delete it, and restart.", folder)
    else:
        own = isinstance(error, PropwatchError)
        message = "The worker cannot go on: %s Start it again; it will take up where it left off."
        _log.error(message, error if own else f"{error!r}.", exc_info=None if own else error)
