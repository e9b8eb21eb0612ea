"""How fast the live side is: python -m tests.benchmarks.live

Real processes on loopback: the tests' broker, influxd, a worker and a webhook. The ships are
simulated, and log every 15 s. It takes a few minutes.
"""

import asyncio
import gzip
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from propwatch.live import steps
from propwatch.live.pending import Unexported
from propwatch.live.ships import Ships
from propwatch.processor import NoonReported, ProfileGiven, TelemetryLogged, encode_event
from propwatch.simulator import designs
from propwatch.simulator.scenario import Scenario, Spell
from propwatch.simulator.ship import simulate
from propwatch.stream.publisher import open_publisher
from propwatch_models.readings import Readings
from propwatch_models.units import DAY_S
from tests.support.broker import running_broker
from tests.support.influx import environment, running_influxd
from tests.support.live import SAFE_KW, WARNING_KW, DictStorage, hours_ago, minutes
from tests.support.processes import Processes, wait_until
from tests.support.voyage import profile_with
from tests.support.webhook import running_webhook

SAMPLES = 240
SHIPS, BACKLOG_HOURS, STEADY_HOURS = 20, 240, 6
DAYS = 5 * 365
ALERTS = 100
BUSY_SHARE = 0.7  # of a core: a tenth goes to assessments, and the rest is in hand

BARE_AGENT = """
import asyncio, json, os, sys, time
import faust

app = faust.App("bare", broker="kafka://" + sys.argv[1], datadir=sys.argv[4], web_enabled=False,
                topic_disable_leader=True, broker_session_timeout=10, broker_heartbeat_interval=1)

@app.agent(app.topic(sys.argv[2], key_serializer="raw"), name="count")
async def count(events):
    samples, began = 0, None
    async for event in events:
        began = began or time.monotonic()
        samples += len(event.get("readings", {}).get("time_s", ()))
        if samples >= int(sys.argv[3]):
            print(time.monotonic() - began, flush=True)
            os._exit(0)

async def main():
    await app.start()
    await asyncio.Future()

asyncio.run(main())
"""


def simulated(interval_s, days):
    story = Scenario(
        name="Bench",
        design=designs.TANKER,
        days=DAYS,
        telemetry=Spell(DAYS - days, DAYS),
        telemetry_interval_s=interval_s,
    )
    return simulate(story, seed=1)


def hourly(vessel, ship):
    event = TelemetryLogged(vessel=vessel, revision=1, readings=ship.telemetry)
    return list(event.in_batches(SAMPLES))


def publish(kafka, events):
    async def send():
        async with open_publisher(kafka.settings) as publisher:
            await publisher.publish(events)

    asyncio.run(send())


def in_turn(messages, first, last):
    return [own[hour] for hour in range(first, last) for own in messages.values()]


def throughput(kafka, ship, messages, start_worker, folder):
    """Both clocks run from the first message to the last, on the same backlog."""
    profiles = [ProfileGiven(vessel=v, revision=1, profile=ship.profile) for v in messages]
    publish(kafka, [*profiles, *in_turn(messages, 0, BACKLOG_HOURS)])
    samples = SHIPS * BACKLOG_HOURS * SAMPLES
    arguments = [kafka.address, kafka.topics.events, str(samples), str(folder / "bare")]
    bare_s = float(subprocess.check_output([sys.executable, "-c", BARE_AGENT, *arguments]))

    worker = start_worker().ready()
    began = time.monotonic()
    wait_until(lambda: worker.metric("propwatch_rows_total") >= samples, "the backlog", 900)
    stored_s = time.monotonic() - began
    wait_until(lambda: not worker.health()["ships_waiting"]["influxdb"], "InfluxDB", 900)
    exported_s = time.monotonic() - began
    print(f"A backlog of {samples:,} samples of {len(ship.telemetry.columns)} channels")
    print(f"  a bare faust agent: {samples / bare_s:,.0f} samples a second")
    print(f"  one worker: {samples / stored_s:,.0f}, {bare_s / stored_s:.0%} of that (target 20%)")
    print(f"  until all is in InfluxDB too: {samples / exported_s:,.0f}, {bare_s / exported_s:.0%}")
    return worker


def capacity(kafka, messages, worker):
    """With no backlog, each message is stored and written to InfluxDB on its own."""

    def settle():
        time.sleep(3)
        wait_until(lambda: not worker.health()["ships_waiting"]["influxdb"], "InfluxDB")
        return worker.metric("process_cpu_seconds_total")

    wait_until(worker.is_idle, "the assessments", 900)
    before_s = after_s = settle()
    for hour in range(BACKLOG_HOURS, BACKLOG_HOURS + STEADY_HOURS):
        publish(kafka, in_turn(messages, hour, hour + 1))
        after_s = settle()
    each_s = (after_s - before_s) / (SHIPS * STEADY_HOURS)
    print(f"A lone message takes {1000 * each_s:.0f} ms of a worker's processor, InfluxDB included")
    for minutes_apart in (1, 10):
        ships = 60 * minutes_apart * BUSY_SHARE / each_s
        print(f"  ships for one worker, at a message every {minutes_apart} min: {ships:,.0f}")


def latency(kafka, webhook, messages):
    """From handing Kafka the sample that makes an episode count, with other traffic going on."""
    story = minutes(hours_ago(1), (6, WARNING_KW), (1, SAFE_KW))
    others = iter(in_turn(messages, BACKLOG_HOURS + STEADY_HOURS, 2 * BACKLOG_HOURS))
    vessels = [f"overloaded-{number}" for number in range(ALERTS)]

    def logged(vessel, rows):
        return TelemetryLogged(vessel=vessel, revision=1, readings=story.take(rows))

    async def run():
        sent_at = {}
        async with open_publisher(kafka.settings) as publisher:
            for vessel in vessels:
                profile = ProfileGiven(vessel=vessel, revision=1, profile=profile_with())
                await publisher.publish([profile, logged(vessel, slice(5))])
            for vessel in vessels:
                await publisher.publish([next(others)])
                sent_at[vessel] = time.monotonic()
                await publisher.publish([logged(vessel, slice(5, 6))])
                await asyncio.sleep(0.25)
        return sent_at

    sent_at = asyncio.run(run())
    wait_until(lambda: len(webhook.received) >= ALERTS, "the alerts")
    waits_s = [alert["at"] - sent_at[alert["title"].split(":")[0]] for alert in webhook.received]
    median_s, most_s = np.percentile(waits_s, [50, 95])
    print(f"Of {ALERTS} alerts, half reach the webhook in {median_s:.2f} s")
    print(f"  and 95% in {most_s:.2f} s (target 2 s)")


async def ageing(ship):
    """The same messages, turn about, to a ship with a month's history and one with five years'."""
    storage, older = DictStorage(), simulated(300, DAYS)
    ships = Ships(storage, [], "bucket")
    month_s, end_s = ship.telemetry.time_s[0], ship.telemetry.time_s[30 * 24 * SAMPLES]

    def before(table: Readings, until_s, since_s=0):
        return table.take((table.time_s >= since_s) & (table.time_s < until_s))

    for vessel, since_s in (("month", month_s), ("years", 0)):
        own = {"vessel": vessel, "revision": 1}
        history = [
            ProfileGiven(**own, profile=ship.profile),
            NoonReported(**own, readings=before(ship.noon, end_s, since_s)),
            TelemetryLogged(**own, readings=before(older.telemetry, month_s, since_s)),
            TelemetryLogged(**own, readings=before(ship.telemetry, end_s)),
        ]
        await ships.ingest(vessel, history)
    stored = sum(len(value) for key, value in storage.values.items() if key.startswith("month/"))

    costs_s = {"month": [], "years": []}
    for hour in range(30 * 24, 36 * 24):
        for vessel, own in costs_s.items():
            event = hourly(vessel, ship)[hour]
            ships.get(vessel).since_export_began = Unexported()
            began = time.process_time()
            await ships.ingest(vessel, [event])
            steps.next_export_batch(
                vessel, ships.get(vessel).since_export_began, ships.state(vessel)
            )
            own.append(time.process_time() - began)
    young_s, old_s = map(statistics.mean, costs_s.values())
    print(
        f"A message costs {1000 * young_s:.1f} ms after a month, {1000 * old_s:.1f} after 5 years"
    )
    print(f"  which is {old_s / young_s:.2f} times as much (target 1.5)")

    sent = sum(len(gzip.compress(encode_event(e))) for e in hourly("month", ship)[: 30 * 24])
    per_year = 365 * DAY_S / (end_s - month_s) / 1e6
    print(f"A ship-year takes {stored * per_year:.0f} MB of state")
    print(f"  and passes {sent * per_year:.0f} MB through the events topic")


def main():
    ship = simulated(15, 40)
    messages = {f"ship-{number}": hourly(f"ship-{number}", ship) for number in range(SHIPS)}
    print(f"{os.cpu_count()} cores; {SAMPLES} samples a message")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        with (
            running_broker(folder) as broker,
            running_influxd(folder / "influxdb") as influxd,
            running_webhook() as webhook,
            Processes(folder) as processes,
        ):
            kafka = broker.new_topics()
            env = kafka.environment | environment(influxd.new_database())
            env |= {"PROPWATCH_NOTIFY": webhook.url(), "PROPWATCH_ASSESS_EVERY_S": "60"}
            worker = throughput(
                kafka, ship, messages, lambda: processes.start("worker", env), folder
            )
            capacity(kafka, messages, worker)
            latency(kafka, webhook, messages)
    asyncio.run(ageing(ship))


if __name__ == "__main__":
    main()
