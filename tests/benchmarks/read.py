"""A tidy logger's file, read by today's source and by the first release's, in turns."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from tests.benchmarks.analyze import report

RELEASE = "57857fd"
PAIRS = 30
ROOT = Path(__file__).parents[2]
READ = """
import time
from pathlib import Path
from propwatch.readers import read_profile, read_table

profile = read_profile(Path("vessel.toml"), name="profile")
started = time.perf_counter()
read_table(Path("telemetry/log.csv"), name="log", kind="telemetry", profile=profile)
print(time.perf_counter() - started)
"""


def read_s(source, ship):
    env = os.environ | {"PYTHONPATH": f"{source}/models{os.pathsep}{source}/services"}
    return float(subprocess.check_output([sys.executable, "-c", READ], cwd=ship, env=env))


def main():
    with tempfile.TemporaryDirectory() as scratch:
        ship, release = Path(scratch, "one", "ship"), Path(scratch)
        subprocess.run([sys.executable, "-m", "tests.benchmarks.analyze", ship], check=True)
        archive = subprocess.check_output(["git", "archive", RELEASE, "models", "services"])
        subprocess.run(["tar", "-x", "-C", release], input=archive, check=True)
        runs = {ROOT: [], release: []}
        for turn in range(PAIRS):
            for source in (ROOT, release) if turn % 2 else (release, ROOT):
                runs[source].append(read_s(source, ship))
    now_s, then_s = map(median, runs.values())
    report("Reading, over the release", now_s / then_s, 1, f"{now_s:.2f} s and {then_s:.2f} s")


if __name__ == "__main__":
    main()
