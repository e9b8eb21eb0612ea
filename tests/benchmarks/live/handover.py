"""The longest that an alert waits when a worker joins or is killed.

One simulated ship-year is stored by the version's own code, and copied under each ship's id.
"""

import asyncio
import json
import pickle
import subprocess
import sys
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import numpy as np

from propwatch.stream.pieces import page_with, place_of
from propwatch.stream.topics import partition_of
from tests.benchmarks.live.traffic import (
    PARTITIONS,
    alert_delays_s,
    overload,
    profile,
    publish,
    sending,
    simulated,
    within,
)
from tests.support.processes import wait_until

STORE = """
import pickle, sys
from propwatch.live.storage import pack
from propwatch.processor import *

profile, columns = pickle.load(sys.stdin.buffer)
state = {}
logged = TelemetryLogged(vessel="x", revision=1, readings=columns)
process_all([decode_event(profile), logged], state)
pickle.dump({key[2:]: value for key, value in pack(state).items()}, sys.stdout.buffer)
"""


def handover(site):
    logged = simulated(365).telemetry
    time_s = logged.time_s + int(time.time()) - 3600 - logged.time_s[-1]
    given = pickle.dumps((profile("x")[1], {"time_s": time_s, **logged.columns}))
    year = pickle.loads(
        subprocess.check_output([sys.executable, "-c", STORE], input=given, env=site.environment)
    )
    print(f"  a ship-year takes {sum(map(len, year.values())) / 1e6:.0f} MB")
    for years in (1, 100):
        with site.fleet(influxdb=False) as fleet:
            vessels = [f"stored-{number}" for number in range(years)]
            asyncio.run(_store(fleet.kafka, year, vessels, apart=site.version != "release"))
            joins_s, killed_s = _silences_s(fleet, vessels)
            print(
                f"  with {years} stored, alerts wait up to {joins_s:.0f} s when a worker joins,",
                f"and {killed_s:.0f} s when one is killed",
            )


async def _store(kafka, state, vessels, *, apart):
    """With the pieces `apart`, as they are kept today, or else all in the changelog."""
    listed = defaultdict(list)
    async with sending(kafka, compression_type=None) as send:
        for vessel in vessels:
            listed[partition_of(vessel, PARTITIONS)].append(vessel)
            values, pages = {f"{vessel}/{key}": v for key, v in state.items()}, defaultdict(dict)
            sent = {
                place: await send(vessel, values.pop(key), kafka.topics.pieces, key)
                for key in list(values)
                if apart and (place := place_of(key))
            }
            for (page, place), stored in sent.items():
                pages[page][place] = (await stored).offset
            values |= {page: page_with(None, offsets) for page, offsets in pages.items()}
            for key, value in values.items():
                await send(vessel, value, kafka.topics.state, key)
        for number, own in listed.items():
            await send(own[0], json.dumps(own).encode(), kafka.topics.state, f"/vessels/{number}")


def _silences_s(fleet, stored):
    first = fleet.start_worker()
    wait_until(lambda: first.url and _is_ready(first), "the first worker", 1800)
    second, half = [], len(stored) // 2

    def join():
        second.append(fleet.start_worker())
        wait_until(lambda: _is_ready(second[0]) and _is_ready(first), "the second worker", 1800)

    def kill():
        first.kill()
        wait_until(lambda: _is_ready(second[0], PARTITIONS), "the other to take over", 1800)

    return _silence_s(fleet, stored[:half], join), _silence_s(fleet, stored[half:], kill)


def _is_ready(worker, least_partitions=1):
    worker.http.base_url = worker.url
    return len((worker.health() or {}).get("partitions", ())) >= least_partitions


def _silence_s(fleet, stored, mishap):
    """Four times a second another ship is overloaded: those with a history, and new ones."""
    sent_at, over, stored = {}, Event(), iter(stored)

    def overloads():
        while not over.is_set():
            for vessel in (next(stored, None), f"{mishap.__name__}-{len(sent_at)}"):
                vessel = vessel or f"new-{mishap.__name__}-{len(sent_at)}"
                yield profile(vessel)
                sent_at[vessel] = time.monotonic()
                yield overload(vessel)

    with ThreadPoolExecutor() as pool:
        sending = pool.submit(publish, fleet.kafka, overloads(), 8)
        try:
            time.sleep(3)
            mishap()
            time.sleep(3)
        finally:
            over.set()
        sending.result()
    within(120, lambda: alert_delays_s(fleet.webhook, sent_at).max() < np.inf)
    return alert_delays_s(fleet.webhook, sent_at).max()
