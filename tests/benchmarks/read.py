"""A tidy logger's file, read by today's source and by the first release's, in turns."""

import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from tests.benchmarks.analyze import report
from tests.benchmarks.release import environment, install_release

PAIRS = 30
READ = """
import time
from pathlib import Path
from propwatch.readers import read_profile, read_table

profile = read_profile(Path("vessel.toml"), name="profile")
started = time.perf_counter()
read_table(Path("telemetry/log.csv"), name="log", kind="telemetry", profile=profile)
print(time.perf_counter() - started)
"""


def read_s(env, ship):
    return float(subprocess.check_output([sys.executable, "-c", READ], cwd=ship, env=env))


def main():
    with tempfile.TemporaryDirectory() as scratch:
        ship = Path(scratch, "one", "ship")
        subprocess.run([sys.executable, "-m", "tests.benchmarks.analyze", ship], check=True)
        runs = [(environment(), []), (install_release(scratch), [])]
        for turn in range(PAIRS):
            for env, seconds in runs if turn % 2 else reversed(runs):
                seconds.append(read_s(env, ship))
    now_s, then_s = (median(seconds) for _, seconds in runs)
    report("Reading, over the release", now_s / then_s, 1, f"{now_s:.2f} s and {then_s:.2f} s")


if __name__ == "__main__":
    main()
