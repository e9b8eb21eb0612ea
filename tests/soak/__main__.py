"""Kills, freezes and rebalances workers and brokers under traffic, and then checks the results."""

import argparse
import logging
import shutil
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from threading import Event

from tests.soak.checks import check_alerts, check_figures
from tests.soak.faults import FEWEST_WORKERS, MAX_POLL_S, SESSION_S, USUAL_FAULT_S, Faults
from tests.soak.traffic import HOURS_BEHIND, MESSAGE_S, Voyage
from tests.soak.workers import Supervisor
from tests.support import apache_kafka
from tests.support.broker import Kafka, running_broker
from tests.support.influx import environment, running_influxd
from tests.support.processes import Processes
from tests.support.ships import wait_for_workers
from tests.support.voyage import HOUR
from tests.support.webhook import running_webhook


def soak(arguments, folder, stack):
    """Gives the failures."""
    broker = stack.enter_context(running_broker(folder, kind="apache", size=3))
    influxd = stack.enter_context(running_influxd(folder / "influxdb"))
    webhook = stack.enter_context(running_webhook())
    processes = stack.enter_context(Processes(folder))
    limits = {"broker_session_timeout": SESSION_S, "broker_max_poll_interval": MAX_POLL_S}
    kafka, database = Kafka(broker.address, broker.options | limits, 6), influxd.new_database()
    env = kafka.environment | {"PROPWATCH_NOTIFY": webhook.url(), "PROPWATCH_ASSESS_EVERY_S": "60"}
    http = processes.start("serve", kafka.environment, "serve").ready().http
    supervisor = Supervisor(processes, env | environment(database), arguments.seed)
    stack.enter_context(supervisor.watching())
    for _ in range(FEWEST_WORKERS):
        supervisor.add()
    voyages = [Voyage(f"ship-{n}", http, arguments.seed) for n in range(arguments.ships)]
    for voyage in voyages:
        voyage.begin()
    wait_for_workers(kafka, supervisor.workers)
    for topic in (kafka.topics.state, kafka.topics.pieces):  # so that recoveries meet compaction
        often = {"max.compaction.lag.ms": "30000", "min.insync.replicas": "2"}
        kafka.configure(topic, kafka.topics.wanted[topic] | often)

    cause_faults(Faults(supervisor, broker.nodes, kafka, arguments.seed), arguments.faults, voyages)
    ships = [voyage.ship for voyage in voyages]
    print(
        f"{sum(ship.acknowledged for ship in ships):,} requests were acknowledged, with "
        f"{sum(len(ship.rows['telemetry']) for ship in ships):,} samples; "
        f"{sum(ship.repeated for ship in ships):,} were refused and sent again."
    )
    fleet = folder / "fleet"
    failures = check_figures("At the end", ships, kafka, supervisor.workers, database, fleet)

    for worker in list(supervisor.workers):  # a worker's own folder could hide a loss in Kafka
        supervisor.remove(worker).kill()
    database = influxd.new_database()
    supervisor.env = env | environment(database)
    supervisor.add()
    failures += check_figures("From Kafka alone", ships, kafka, supervisor.workers, database, fleet)
    failures += check_alerts(voyages, kafka, webhook)
    print(f"Workers exited by themselves {len(supervisor.last_words)} times.")
    for words in supervisor.last_words:
        print(f"  {words[:200]}")
    return failures


def cause_faults(faults, count, voyages):
    # The ships' data is sped up, but should not catch up with the clock before the end.
    pause_s = max(2, 1.2 * count * USUAL_FAULT_S * MESSAGE_S / (HOURS_BEHIND * HOUR))
    stopping, caused, began_s = Event(), Counter(), time.monotonic()
    with ThreadPoolExecutor(len(voyages)) as pool:
        sailing = [pool.submit(voyage.sail, stopping, pause_s) for voyage in voyages]
        try:
            while caused.total() < count and not any(ship.done() for ship in sailing):
                at = time.strftime("%H:%M:%S")  # as in the logs
                caused[name := faults.cause_one()] += 1
                print(f"{at} {caused.total():3} {name}", file=sys.stderr)
        finally:
            stopping.set()
        for ship in sailing:
            ship.result()
    kinds = ", ".join(f"{times} {name}" for name, times in caused.most_common())
    print(f"{count} faults in {(time.monotonic() - began_s) / 60:.1f} minutes: {kinds}.")


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.soak", description=__doc__)
    parser.add_argument("--faults", type=int, default=100)
    parser.add_argument("--ships", type=int, default=24)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    if reason := apache_kafka.why_unavailable():
        sys.exit(f"{reason}.")
    logging.getLogger("aiokafka").setLevel(logging.CRITICAL)  # it reports each broker that is away
    folder = Path(tempfile.mkdtemp(prefix="propwatch-soak-"))
    print(f"Seed {arguments.seed}. The logs are in {folder}, which is kept on failure.", flush=True)
    with ExitStack() as stack:
        failures = soak(arguments, folder, stack)
    if failures:
        sys.exit("\n".join(f"FAILED: {failure}" for failure in failures))
    shutil.rmtree(folder)
    print("Passed.")


if __name__ == "__main__":
    main()
