"""The served fleet page with 10 ships and with 1,000: at rest, sending, and just uploaded."""

import asyncio
import json
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path
from statistics import median
from threading import Event

from propwatch.gateway.database import Database
from propwatch.live.analyses import Analyses
from propwatch.live.ships import Ships
from propwatch.live.storage import pack, unpack
from propwatch.sender.demo import Replay
from propwatch.simulator.demo import demo_ships
from tests.support.live import DictStorage, as_rows, minutes
from tests.support.processes import Processes

MOST_TIMES_SLOWER = 20
_SISTERS = 20


@cache
def _fitted():
    """What is stored of each demo ship, with her noon reports alone."""

    async def fit(storage):
        ships, now_s = Ships(storage, [], ""), int(time.time())
        for vessel, ship in demo_ships().items():
            if ship.noon is not None:
                history = Replay.starting(vessel, ship, now_s).history(now_s, 1)
                await ships.ingest(vessel, [e for e in history if e.type != "telemetry"])
                await Analyses(ships).current(ships.get(vessel))
        return storage

    return asyncio.run(fit(DictStorage()))


async def _copy_ships(storage, database, count):
    for number in range(count):
        vessel, original = f"ship-{number}", storage.vessels()[number % len(storage.vessels())]
        own = {k.replace(original, vessel): v for k, v in storage.values.items() if original in k}
        summary = json.loads(unpack(own[f"{vessel}/summary"])) | {"id": vessel}
        if summary["fouling"]:
            summary["fouling"]["ship_class"] = f"Class {number // _SISTERS}"
        own |= pack({f"{vessel}/summary": json.dumps(summary).encode()})
        await database.write(vessel, own)


@contextmanager
def served_fleet(count):
    with tempfile.TemporaryDirectory() as folder, Processes(folder) as processes:
        with closing(Database(Path(folder) / "data")) as database:
            asyncio.run(_copy_ships(_fitted(), database, count))
        yield processes.start("serve", {"PROPWATCH_ASSESS_EVERY_S": "60"}).ready()


def _seconds(server, path):
    start = time.perf_counter()
    server.http.get(path, headers={"Propwatch-Refresh": "1"}).raise_for_status()
    return time.perf_counter() - start


@contextmanager
def _meanwhile(work):
    """Does it over and over. The list has what each turn gave, once the block has ended."""
    stop, given = Event(), []

    def repeat():
        while not stop.wait(0.015):
            given.append(work(len(given)))

    with ThreadPoolExecutor(1) as thread:
        repeating = thread.submit(repeat)
        try:
            yield given
        finally:
            stop.set()
        repeating.result()


def measure(server, count):
    def send(turn):
        """Four samples, as a ship sends them each minute."""
        rows = as_rows(minutes(began_s + 240 * (turn // count), (4, 3000.0 + turn)))
        server.http.post(f"/v1/vessels/ship-{turn % count}/telemetry", json=rows)

    def row(what, path="/", times=7):
        with _meanwhile(lambda _: _seconds(server, "/metrics")) as others_s:
            took_s = median(_seconds(server, path) for _ in range(times))
        reply = server.http.get(path, headers={"Propwatch-Refresh": "1"})
        print(
            f"  {what:<22}{1000 * took_s:6.0f} ms {len(reply.content) / 1000:6.0f} kB "
            f"({reply.num_bytes_downloaded / 1000:.0f} kB sent); another request waited up to "
            f"{1000 * max(others_s, default=0):.0f} ms"
        )
        return took_s

    print(f"{count:,} ships:")
    began_s = time.time() - 3600
    row("first after a start", times=1)
    took_s = [row("at rest")]
    row("the calendar", "/calendar.html", 1)
    for turn in range(count):
        send(turn)
    with _meanwhile(lambda turn: send(count + turn)):
        took_s.append(row("while all send"))
    for number in range(count):
        job = [{"date": "2020-01-01", "kind": "propeller_polish"}]
        server.http.post(f"/v1/vessels/ship-{number}/maintenance", json=job).raise_for_status()
    return [*took_s, row("with every fit owed")]


def main():
    took_s = []
    for count in (10, 1000):
        with served_fleet(count) as server:
            took_s.append(measure(server, count))
    ratio = max(large / small for small, large in zip(*took_s, strict=True))
    verdict = "met" if ratio < MOST_TIMES_SLOWER else "MISSED"
    print(f"100 times the ships take up to {ratio:.0f} times as long ", end="")
    print(f"(under {MOST_TIMES_SLOWER}: {verdict})")


if __name__ == "__main__":
    main()
