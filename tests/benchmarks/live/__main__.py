"""How fast the live side is, beside the first release: python -m tests.benchmarks.live [PART...]

Real processes on loopback: Apache Kafka, influxd, workers and a webhook. The ships are simulated,
and log nine channels every 15 s. All the parts take about 40 minutes, and 10 GB of disk.
"""

import os
import sys
import tempfile
from pathlib import Path

from tests.benchmarks import release
from tests.benchmarks.live.backlog import backlog
from tests.benchmarks.live.handover import handover
from tests.benchmarks.live.load import load, message
from tests.benchmarks.live.traffic import Site
from tests.support.broker import running_broker
from tests.support.influx import running_influxd

PARTS = {part.__name__: part for part in (message, load, backlog, handover)}


def main(names):
    with tempfile.TemporaryDirectory() as scratch:
        versions = {"today": release.environment(), "release": release.install_release(scratch)}
        for part in [PARTS[name] for name in names if name in PARTS] or PARTS.values():
            for version in [name for name in names if name in versions] or versions:
                with (
                    tempfile.TemporaryDirectory(dir=scratch) as folder,
                    running_broker(Path(folder)) as broker,
                    running_influxd(Path(folder) / "influxdb") as influxd,
                ):
                    print(f"{part.__name__}: {version}, {broker.name}, {os.cpu_count()} cores")
                    part(Site(version, versions[version], broker, influxd, Path(folder)))


if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    main(sys.argv[1:])
