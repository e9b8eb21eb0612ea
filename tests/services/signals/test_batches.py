"""A logger's rows give the same result however many are sent at a time."""

import numpy as np
import pytest

from propwatch.errors import PropwatchError
from propwatch.processor import AssessmentAsked, ProfileGiven, TelemetryLogged, process_all
from propwatch.readers import read_table
from tests.services.signals.test_logger_files import SHIP, log
from tests.support.tables import ship

ENERGY = "rpm,Shaft energy (kWh)"


def part(headings, rows, profile=SHIP):
    content = log(headings, rows).encode()
    return read_table(content, name="post", kind="telemetry", profile=profile, as_part=True)


def posted(headings, rows, at_a_time, profile=SHIP):
    state = {}
    process_all([ProfileGiven(vessel="x", revision=0, profile=profile)], state)
    for first in range(0, len(rows), at_a_time):
        table = part(headings, rows[first : first + at_a_time], profile)
        assert table.rejected == ()
        process_all([TelemetryLogged(vessel="x", revision=first, readings=table.readings)], state)
    return process_all([AssessmentAsked(vessel="x")], state)[-1].analysis.assessment


def counted(per_hour, row_s, step):
    """A count this high is beyond single precision."""
    return (9e8 + np.cumsum(per_hour) * row_s / 3600) // step * step


def energy_rows(power_kw, row_s, step):
    return [(n * row_s / 60, 108, kwh) for n, kwh in enumerate(counted(power_kw, row_s, step))]


@pytest.mark.parametrize("at_a_time", [1, 4, 30])
def test_an_overload_on_a_counter_is_found_in_any_batches(at_a_time):
    rows = energy_rows([5400] * 30 + [7400] * 50, 10, 10)
    (found,) = posted(ENERGY, rows, at_a_time).overloads
    assert (found.severity, found.peak_pct_of_limit) == ("critical", pytest.approx(110.4, abs=1))
    assert (found,) == posted(ENERGY, rows, len(rows)).overloads


def test_a_coarse_revolution_counter_in_small_batches_feigns_no_overload():
    rows = [(n / 2, 6350 + n % 7, c) for n, c in enumerate(counted([114 * 60] * 80, 30, 10))]
    assessment = posted("power_kw,Revolution counter", rows, 4)
    assert (assessment.overloads, assessment.signals.watched_pct > 95) == ((), True)


@pytest.mark.parametrize(("row_s", "power_kw"), [(60, 6920), (300, 7100)])
def test_half_an_hour_of_overload_shows_in_steps_of_100_kwh(row_s, power_kw):
    rows = energy_rows(np.repeat([5400, 5400, power_kw, 5400, 5400], 1800 // row_s), row_s, 100)
    (found,) = posted(ENERGY, rows, len(rows)).overloads
    assert (found.severity, 0.25 <= found.hours <= 0.5) == ("warning", True)


def test_a_level_rate_after_a_varying_one_is_neither_stuck_nor_hung():
    power_kw = np.append(np.random.default_rng(0).normal(5400, 60, 100), [6900] * 40)
    assessment = posted(ENERGY, energy_rows(power_kw, 60, 0.125), 140)
    assert (len(assessment.overloads), assessment.signals.faults) == (1, ())


def test_each_shaft_may_have_its_own_counter():
    twin = ship({"mcr_kw": 16_000, "mcr_rpm": 120}, propeller={"screws": 2})
    port, starboard = (counted([power_kw] * 40, 60, 10) for power_kw in (5400, 7400))
    rows = [(n, 108, port[n], starboard[n]) for n in range(40)]
    headings = "rpm,Port energy counter (kWh),Stbd energy counter (kWh)"
    assert [found.shaft for found in posted(headings, rows, 3, twin).overloads] == [2]


@pytest.mark.parametrize("at_a_time", [4, 100])
def test_a_dying_meter_loses_sight_of_the_engine_and_no_row(at_a_time):
    power_kw = [5400] * 10 + [7400] * 15 + [300] * 40
    rows = [(minute, 108, kw + minute % 5) for minute, kw in enumerate(power_kw)]
    (found,) = posted("rpm,power_kw", rows, at_a_time).overloads
    assert (found.severity, found.sight_lost_at) == ("critical", found.end)


@pytest.mark.parametrize(
    ("headings", "figures"),
    [("rpm,power_kw", [5.4] * 40), (ENERGY, counted([5_412_345] * 40, 60, 1))],
    ids=["MW", "Wh"],
)
def test_a_long_part_in_the_wrong_unit_is_still_refused(headings, figures):
    with pytest.raises(PropwatchError, match="cannot be right"):
        part(headings, [(minute, 108, figure) for minute, figure in enumerate(figures)])
