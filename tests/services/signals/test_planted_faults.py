"""Overloads planted in noisy logs, with faults at random, sent in pieces in any order."""

from dataclasses import dataclass

import numpy as np
import pytest

from propwatch.fleet import analyze_vessel
from propwatch.processor import EpisodesFound, process
from propwatch.readers.canonical import write_csv
from propwatch_models.readings import Readings
from propwatch_models.units import to_time_s
from tests.support.folders import write_vessel
from tests.support.voyage import DAY, HOUR, MINUTE, START_S, assessment_of, logged, profiled

SLOTS = 8
"""Hours of the log. Each may have an overload, a fault, or both in turn."""


@dataclass
class Log:
    """At 90 rpm the limit is 8,376 kW, and at 70 rpm 5,067."""

    rng: np.random.Generator
    time_s: np.ndarray
    rpm: np.ndarray
    power_kw: np.ndarray
    flagged: np.ndarray

    def rows(self, start_s, minutes):
        return np.flatnonzero(
            (self.time_s >= start_s) & (self.time_s <= start_s + MINUTE * minutes)
        )


def stuck_meter(log, rows):
    log.power_kw[rows] = log.power_kw[rows[0]]
    log.rpm[rows[len(rows) // 3 :]] -= 20


def stuck_rpm(log, rows):
    log.rpm[rows] = log.rpm[rows[0]]
    log.power_kw[rows[len(rows) // 2 :]] += 2200


def hang_beyond_the_limit(log, rows):
    log.power_kw[rows[:2]] += 2100
    log.power_kw[rows[1:]], log.rpm[rows[1:]] = log.power_kw[rows[1]], log.rpm[rows[1]]


def fill_value(log, rows):
    log.power_kw[rows] = log.rng.choice([9999, 9999.9, 8888, 12_345])


def marked_bad(log, rows):
    log.power_kw[rows] += 2500
    log.flagged[rows] = 1


def spikes(log, rows):
    lone = rows[:: log.rng.integers(5, 10)]  # still lone if only every other row is logged
    if log.rng.random() < 0.5:
        log.power_kw[lone] += log.rng.uniform(2000, 3000, len(lone)).round()
    else:
        log.rpm[lone] -= 20


def no_power(log, rows):
    log.power_kw[rows] = log.rng.choice([np.nan, 0])


def no_rpm_at_a_higher_speed(log, rows):
    log.rpm[rows] = np.nan
    log.power_kw[rows] += 2200


FAULTS = (stuck_meter, stuck_rpm, hang_beyond_the_limit, fill_value, marked_bad, spikes)
FAULTS += (no_power, no_rpm_at_a_higher_speed)


def planted(rng):
    """Eight hours around a midnight, and the true overloads in them."""
    step_s = rng.choice([10, 15, 30, 60])
    first_s = START_S + DAY - rng.integers(SLOTS * 60) * MINUTE
    time_s = first_s + np.arange(0, (SLOTS * 60 + 10) * MINUTE, step_s)
    rpm, power_kw = rng.normal(90, 0.3, len(time_s)), rng.normal(6500, 30, len(time_s))
    log, true = Log(rng, time_s, rpm.round(2), power_kw.round(), np.zeros(len(time_s))), []
    for slot_s in first_s + HOUR * np.arange(SLOTS):
        if rng.random() < 0.6:
            rows = log.rows(slot_s + 10 * MINUTE, rng.integers(7, 16))
            log.power_kw[rows] += rng.integers(2200, 2900)
            true.append((time_s[rows[0]], time_s[rows[-1]]))
        if rng.random() < 0.7:
            FAULTS[rng.integers(len(FAULTS))](
                log, log.rows(slot_s + 35 * MINUTE, rng.integers(12, 25))
            )
    return log, true, step_s


def as_logged(log, step_s):
    """One file, or one for each channel with rpm some seconds late and perhaps half as often."""
    rpm, power = {"rpm": log.rpm}, {"power_kw": log.power_kw, "power_flagged": log.flagged}
    if log.rng.random() < 0.3:
        return [Readings(log.time_s, rpm | power)]
    every = log.rng.choice([1, 2]) if step_s < 30 else 1
    late = Readings(log.time_s + log.rng.choice([0, 2, 4]), rpm).take(slice(None, None, every))
    return [late.take(~np.isnan(late["rpm"])), Readings(log.time_s, power)]


def sent_live(files, rng):
    """The assessment, and the episodes that a sink is left with, after shuffled batches."""
    batches = [
        logged(file.take(rows), int(rng.integers(100)))
        for file in files
        for rows in np.split(np.arange(len(file)), np.sort(rng.integers(len(file), size=5)))
    ]
    state, held = {}, []
    for event in [profiled(), *(batches[index] for index in rng.permutation(len(batches)))]:
        for found in (r for r in process(event, state) if isinstance(r, EpisodesFound)):
            held = [e for e in held if not found.start_s <= to_time_s(e.start) < found.end_s]
            held += found.episodes
    return assessment_of([], state), sorted(held, key=lambda episode: episode.start)


@pytest.mark.parametrize("seed", range(25))
def test_no_counted_minute_is_false_none_is_missed_and_live_equals_analyze(seed, tmp_path):
    rng = np.random.default_rng(seed)
    log, true, step_s = planted(rng)
    files = as_logged(log, step_s)
    folder = write_vessel(tmp_path / "ship", files={})
    (folder / "telemetry").mkdir()
    for number, file in enumerate(files):
        with (folder / "telemetry" / f"{number}.csv").open("w") as out:
            write_csv(file, out)
    analysed = analyze_vessel(folder)
    ship = analysed.analysis.assessment
    assert not analysed.refused_input
    assert [(to_time_s(e.start), to_time_s(e.end)) for e in ship.overloads] == true

    rows_with_figures = [f.take(~np.isnan(np.fmax(f["rpm"], f["power_flagged"]))) for f in files]
    live, held = sent_live(rows_with_figures, rng)
    assert (live.overloads, live.signals) == (ship.overloads, ship.signals)
    assert tuple(held) == ship.overloads
