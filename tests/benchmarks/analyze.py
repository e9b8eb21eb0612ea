"""`analyze` beside the release: on one large log against a pandas script, and on a fleet.

Every figure is a whole process, start-up included, and the best of a few runs taken in turns.
"""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from propwatch.simulator.folders import write_fleet
from propwatch.simulator.scenario import Scenario, Spell
from propwatch.simulator.ship import simulate
from tests.benchmarks.release import environment, install_release
from tests.support.population import ordinary_scenario

DAYS = 730
SHIPS = 40
CHANNELS = (
    "rpm",
    "power_kw",
    "stw_kn",
    "sog_kn",
    "draught_m",
    "rel_wind_speed_kn",
    "rel_wind_angle_deg",
)
PROPWATCH = (sys.executable, "-m", "propwatch")


def write_ship(folder):
    """Two simulated years at 15 s, in one file of eight columns."""
    ship = simulate(Scenario(days=DAYS, telemetry=Spell(0, DAYS), telemetry_interval_s=15), seed=1)
    write_fleet({folder.name: simulate(Scenario(days=DAYS), seed=1)}, folder.parent)
    for path in (folder / "noon").iterdir():
        path.unlink()
    samples = ship.telemetry
    table = pl.DataFrame(
        {"time": samples.time_s, **{name: samples.columns[name] for name in CHANNELS}}
    )
    path = folder / "telemetry" / "log.csv"
    path.parent.mkdir()
    table.with_columns(pl.from_epoch("time")).write_csv(path, datetime_format="%Y-%m-%dT%H:%M:%SZ")
    print(f"{len(table):,} rows, {table.width} columns, {path.stat().st_size / 1e6:.0f} MB")


def write_noon_fleet(folder):
    """Five years of noon reports for each ship."""
    for seed in range(SHIPS):
        scenario = replace(ordinary_scenario(np.random.default_rng(seed)), days=1826)
        write_fleet({f"ship-{seed:02}": simulate(scenario, seed)}, folder)


def run(env, *command, cores=2):
    """Seconds, and the peak memory in MB of its largest process."""
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    started = time.perf_counter()
    process = subprocess.Popen(
        list(map(str, command)),
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={name: value for name, value in env.items() if not name.endswith("_THREADS")},
        preexec_fn=partial(os.sched_setaffinity, 0, allowed),
    )
    printed = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - started
    assert os.waitstatus_to_exitcode(status) in (0, 1), command  # the reports have typing slips
    assert b'"failed": []' in printed if "--json" in command else status == 0, command
    return seconds, usage.ru_maxrss / 1024


def best(turns, *runs):
    figures = [[each() for each in runs] for _ in range(turns)]
    return [min(of_one) for of_one in zip(*figures, strict=True)]


def analyze(env, folder, cores=2):
    return partial(run, env, *PROPWATCH, "analyze", folder, "--json", cores=cores)


def report(name, value, most, detail):
    print(
        f"{name:34}{value:6.2f}  at most {most:<4} {'met' if value <= most else 'MISSED':7}{detail}"
    )


def on_a_large_log(scratch, today, release):
    ship, fleet = Path(scratch, "one", "ship"), Path(scratch, "ten")
    # In a process of its own: a child's peak memory starts from its parent's.
    subprocess.run([sys.executable, "-m", __spec__.name, ship], check=True)
    fleet.mkdir()
    for number in range(10):
        (fleet / f"ship-{number}").symlink_to(ship)
    script, design = Path(__file__).with_name("pandas_baseline.py"), Scenario().design
    arguments = (ship / "telemetry" / "log.csv", design.mcr_kw, design.mcr_rpm)
    pandas = partial(run, today, sys.executable, script, *arguments)
    (pandas_s, _), (one_s, one_mb), (then_s, _) = best(
        5, pandas, analyze(today, ship), analyze(release, ship)
    )
    ten_s, ten_mb = analyze(today, fleet)()
    detail = f"{one_s:.1f} s and {pandas_s:.1f} s; the release has {then_s / pandas_s:.2f}"
    report("analyze, over pandas", one_s / pandas_s, 0.7, detail)
    report("Ten ships over one, time", ten_s / one_s, 11, f"{ten_s:.1f} s")
    report(
        "Ten ships over one, peak memory", ten_mb / one_mb, 2, f"{ten_mb:.0f} and {one_mb:.0f} MB"
    )


def on_noon_reports(scratch, today, release):
    write_noon_fleet(fleet := Path(scratch, "noon"))
    (two_s, _), (one_s, _), (then_s, _) = best(
        2, analyze(today, fleet), analyze(today, fleet, cores=1), analyze(release, fleet)
    )
    report(
        f"{SHIPS} ships, two cores over one", two_s / one_s, 0.6, f"{two_s:.1f} s and {one_s:.1f} s"
    )
    report(
        f"{SHIPS} ships, over the release", two_s / then_s, 1.5, f"{two_s:.1f} s and {then_s:.1f} s"
    )


def main():
    with tempfile.TemporaryDirectory() as scratch:
        today, release = environment(), install_release(scratch)
        on_a_large_log(scratch, today, release)
        on_noon_reports(scratch, today, release)
    ((help_s, _),) = best(5, partial(run, today, *PROPWATCH, "--help"))
    report("propwatch --help, seconds", help_s, 0.3, "")


if __name__ == "__main__":
    write_ship(Path(sys.argv[1])) if sys.argv[1:] else main()
