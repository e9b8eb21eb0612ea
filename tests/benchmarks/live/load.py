"""Ships that send four samples a minute: what a message costs, and how many one worker carries."""

import itertools
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from tests.benchmarks.live.traffic import (
    alert_delays_s,
    cpu_s,
    overload,
    profile,
    publish,
    samples,
    within,
)
from tests.support.processes import wait_until

SHIPS, LOAD_MINUTES, ALERT_MINUTES = 20_000, 4, 2
FEW_SHIPS, FEW_MINUTES, MESSAGES_A_SECOND = 300, 24, 100


def message(site):
    """Each ship's messages come twenty times as fast as in life, on top of half a day's samples.

    The rate is one that the release can take, so that it handles each message alone.
    """
    numbers, start_s = range(FEW_SHIPS), int(time.time()) - 3600
    for influxdb in (True, False):
        with site.fleet(influxdb=influxdb) as fleet:
            kafka = fleet.kafka
            publish(kafka, (profile(f"ship-{number}") for number in numbers))
            publish(kafka, (samples(number, start_s - 12 * 3600, 2880) for number in numbers))
            worker = fleet.start_worker().ready()
            wait_until(lambda: not kafka.backlog() and worker.is_idle(), "the ships")  # noqa: B023
            before_s = cpu_s(worker.process.pid)
            publish(kafka, _minutes(FEW_SHIPS, start_s, FEW_MINUTES), MESSAGES_A_SECOND)
            wait_until(lambda: not kafka.backlog(), "the messages")  # noqa: B023
            each_ms = 1000 * (cpu_s(worker.process.pid) - before_s) / (FEW_MINUTES * FEW_SHIPS)
            having = "with" if influxdb else "without"
            print(f"  {each_ms:.2f} ms of processor a message, {having} InfluxDB")


def load(site):
    with site.fleet() as fleet:
        kafka, worker = fleet.kafka, fleet.start_worker().ready()
        began, alerts = time.monotonic(), 60 * ALERT_MINUTES * 2
        vessels = [f"overloaded-{number}" for number in range(alerts)]
        publish(kafka, map(profile, [*vessels, *(f"ship-{number}" for number in range(SHIPS))]))
        if not within(90, lambda: not kafka.backlog()):
            print(f"  after 90 s, {kafka.backlog():,} of {SHIPS:,} profiles are still not stored")
            return
        if not within(480, worker.is_idle):
            print("  after 8 min, these ships still wait:", worker.health()["ships_waiting"])
            return
        print(f"  {SHIPS:,} new ships are stored and assessed in {time.monotonic() - began:.0f} s")

        start_s, before_s, lags = int(time.time()) - 60, cpu_s(worker.process.pid), []
        with ThreadPoolExecutor() as pool:
            sending = pool.submit(
                publish, kafka, _minutes(SHIPS, start_s, LOAD_MINUTES), SHIPS / 60
            )
            while not sending.done():
                time.sleep(5)
                lags.append(kafka.backlog())
            sending.result()
        used_s = cpu_s(worker.process.pid) - before_s
        by_minute = [max(lags) for lags in np.array_split(lags, LOAD_MINUTES)]
        print(
            f"  {SHIPS:,} ships for {LOAD_MINUTES} min; the most uncommitted in each:", *by_minute
        )
        print(
            f"  {1000 * used_s / (SHIPS * LOAD_MINUTES):.2f} ms of processor a message,",
            f"{used_s / (60 * LOAD_MINUTES):.0%} of a core,",
            f"{worker.metric('process_resident_memory_bytes') / 1e6:,.0f} MB",
        )

        sent_at = {}

        def with_overloads(messages):
            for vessel in vessels:
                yield from itertools.islice(messages, SHIPS // 2 * ALERT_MINUTES // alerts)
                sent_at[vessel] = time.monotonic()
                yield overload(vessel)

        half = _minutes(SHIPS // 2, start_s + 60 * LOAD_MINUTES, ALERT_MINUTES)
        publish(kafka, with_overloads(half), SHIPS / 2 / 60 + 2)
        within(60, lambda: alert_delays_s(fleet.webhook, sent_at).max() < np.inf)
        delays_s = alert_delays_s(fleet.webhook, sent_at)
        median_s, most_s, worst_s = np.percentile(delays_s, [50, 95, 100], method="higher")
        print(
            f"  under half that load, {alerts} alerts: half within {median_s:.2f} s,",
            f"95% within {most_s:.2f} s, all within {worst_s:.2f} s",
        )


def _minutes(ships, start_s, count):
    return (samples(n, start_s + 60 * minute, 4) for minute in range(count) for n in range(ships))
