"""How fast an upload of old samples is stored, and whether alerts wait for it."""

import time

import numpy as np

from tests.benchmarks.live.traffic import alert_delays_s, overload, profile, publish, samples
from tests.support.processes import wait_until

SHIPS, HOURS, SAMPLES = 20, 720, 240


def backlog(site):
    with site.fleet() as fleet:
        kafka, start_s = fleet.kafka, int(time.time()) - 3600 * (HOURS + 1)
        vessels = ["ship-0", *(f"overloaded-{number}" for number in range(9))]
        publish(kafka, map(profile, {*vessels, *(f"ship-{number}" for number in range(SHIPS))}))
        hours = (start_s + 3600 * hour for hour in range(HOURS))
        publish(kafka, (samples(n, hour_s, SAMPLES) for hour_s in hours for n in range(SHIPS)))
        publish(kafka, map(overload, vessels))

        worker, rows = fleet.start_worker().ready(), SHIPS * HOURS * SAMPLES
        began = time.monotonic()
        wait_until(lambda: worker.metric("propwatch_rows_total") >= rows, "the backlog", 900)
        stored_s = time.monotonic() - began
        wait_until(worker.is_idle, "InfluxDB", 900)
        print(
            f"  {rows:,} samples: {rows / stored_s:,.0f} a second are stored,",
            f"{rows / (time.monotonic() - began):,.0f} until all is fitted and in InfluxDB",
        )
        longest_s = np.max(alert_delays_s(fleet.webhook, dict.fromkeys(vessels, began)))
        print(
            f"  overloads behind those {stored_s:.0f} s of work are told within {longest_s:.1f} s"
        )
