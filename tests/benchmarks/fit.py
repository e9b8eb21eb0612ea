"""The time to fit one ship's trend, with its sensor checks and forecast, on one thread."""

import time
from dataclasses import replace

import numpy as np

from propwatch import blas
from propwatch.simulator.scenario import Job
from propwatch.simulator.ship import simulate
from propwatch_models.maintenance import MaintenanceKind
from propwatch_models.observations.noon import observe_noon
from tests.support.population import ordinary_scenario
from tests.support.trends import fit_until

SHIPS = 12
MOST_SECONDS = 0.5


def seconds_to_fit(scenario, seed):
    ship = simulate(scenario, seed)
    rows = observe_noon(ship.noon, ship.profile)

    def once():
        start = time.perf_counter()
        fit_until(ship.profile, rows, ship.maintenance, int(rows.time_s[-1]))
        return time.perf_counter() - start

    return min(once() for _ in range(3))


@blas.limited()
def main():
    drawn = [ordinary_scenario(np.random.default_rng(seed)) for seed in range(SHIPS)]
    seconds = [seconds_to_fit(replace(one, days=1826), seed) for seed, one in enumerate(drawn)]
    median, verdict = np.median(seconds), "met" if max(seconds) < MOST_SECONDS else "MISSED"
    print(f"Five years of noon reports, {SHIPS} simulated ships:")
    print(
        f"  median {median:.2f} s, slowest {max(seconds):.2f} s (under {MOST_SECONDS}: {verdict})"
    )
    dockings = tuple(Job(day, MaintenanceKind.DRY_DOCK) for day in range(900, 9000, 900))
    long = seconds_to_fit(replace(drawn[0], days=9131, age_days=0, jobs=dockings), 0)
    print(f"Twenty-five years: {long:.2f} s, {long / median:.1f} times the median")


if __name__ == "__main__":
    main()
