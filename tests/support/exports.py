"""Exports, and what to compare them with."""

import asyncio

from propwatch.export.folder import write_export
from propwatch.export.sources import stored_source
from propwatch.fleet.folder import read_vessel
from propwatch.live.analyses import analyse_stored, summarise
from propwatch.live.ships import Ships
from tests.support.live import DictStorage


def data_files(folder):
    """All but the logs, which `send` does not restore."""
    paths = (path for path in folder.rglob("*") if path.is_file() and path.parent.name != "log")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def events_in(folder, latest_s=None):
    reads = read_vessel(folder, latest_s=latest_s, needs_profile=False)
    return [read.event for read in reads if read.event]


def stored(events):
    """Ships that have taken these events, one at a time."""
    ships = Ships(DictStorage(), [], "")

    async def ingest():
        for event in events:
            assert await ships.ingest(event.vessel, [event]) == {}

    asyncio.run(ingest())
    return ships


def exported(ships, folder):
    source = stored_source("memory", ships.storage, ships.storage.vessels())
    return export_from(source, folder)


def export_from(source, folder):
    assert write_export(source, folder, lambda *_: None).problems == []
    return folder


def served(ships, vessel):
    return summarise(analyse_stored(ships.get(vessel), ships.state(vessel))).as_json()
