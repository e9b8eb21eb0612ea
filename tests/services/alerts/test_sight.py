"""Whether an engine is inside its limits, beyond them, or unknown, at a given moment."""

import numpy as np
import pytest

from propwatch.gateway.ship_now import ShipNow
from propwatch.processor import Withdrawn
from propwatch_models.readings import Readings
from tests.support.live import CRITICAL_KW, SAFE_KW, WARNING_KW, minutes
from tests.support.stepped import SteppedShip
from tests.support.voyage import (
    DAY,
    HOUR,
    START_S,
    VESSEL,
    assessment_of,
    logged,
    plant,
    profiled,
    reported,
    reports,
    steaming,
)

NOON_S = START_S + 12 * HOUR


def seen(ship, after_s=0):
    now = ShipNow.of(ship.held, ship.profile, ship.now_s + after_s)
    return now.engine.state, now.engine.why_unknown, bool(now.engine.overload)


def words(ship, after_s=0):
    now = ShipNow.of(ship.held, ship.profile, ship.now_s + after_s)
    return f"{now.label}. {now.detail}"


@pytest.mark.parametrize("alerts", [{}, {"enabled": False}, {"mute": ["torque", "silence"]}])
def test_an_overload_shows_whatever_the_alert_settings_and_silence_does_not_end_it(alerts):
    ship = SteppedShip(alerts=alerts).sail((30, SAFE_KW), (20, WARNING_KW))
    assert seen(ship) == ("beyond", None, True)
    assert ("switched off" in words(ship)) == bool(alerts)
    assert seen(ship, 2 * HOUR) == seen(ship, 40 * DAY) == ("unknown", "silent", True)
    ship.sail((20, SAFE_KW))
    assert seen(ship) == ("inside", None, False)
    assert seen(ship, 7 * HOUR) == ("unknown", "silent", False)


def test_a_lull_is_not_shown_as_all_clear():
    ship = SteppedShip().sail((20, WARNING_KW), (20, SAFE_KW))
    assert words(ship).startswith("Inside for now. She was beyond a limit until")
    assert words(ship.sail((70, SAFE_KW))).startswith("No overload")


@pytest.mark.parametrize("before_kw", [SAFE_KW, WARNING_KW])
@pytest.mark.parametrize("dead_kw", [np.nan, 0])
def test_rpm_without_power_is_unknown(before_kw, dead_kw):
    ship = SteppedShip(alerts={"enabled": False}).sail((30, before_kw), (45, dead_kw))
    assert seen(ship) == ("unknown", "no_power", before_kw == WARNING_KW)
    assert seen(ship.sail((20, SAFE_KW))) == ("inside", None, False)


def test_history_that_ended_in_an_overload_is_neither_overloaded_nor_inside():
    ship = SteppedShip(now_s=START_S + 150 * DAY)
    ship.send(logged(minutes(START_S, (60, SAFE_KW), (30, CRITICAL_KW))))
    assert seen(ship) == ("unknown", "silent", True)
    assert "5 months ago. She was then overloaded" in words(ship)


def test_a_stopped_engine_is_inside_until_her_data_stops():
    ship = SteppedShip(now_s=START_S + HOUR)
    ship.send(logged(plant(steaming(1), 0, HOUR, rpm=0, power_kw=0)))
    assert words(ship).startswith("Stopped")
    assert seen(ship, DAY) == ("unknown", "silent", False)
    assert words(ship, DAY).endswith("Her engine was then stopped.")


def test_a_noon_report_stands_for_two_days_and_the_one_before_once_it_is_withdrawn():
    ship = SteppedShip(now_s=NOON_S + DAY + HOUR)
    ship.send(reported(reports([0, 1], rpm=90, power_kw=[SAFE_KW, WARNING_KW])))
    assert seen(ship, 22 * HOUR) == ("beyond", None, True)
    assert "noon report of 23 hours ago" in words(ship, 22 * HOUR)
    assert seen(ship, 2 * DAY) == ("unknown", "silent", True)
    span = {"start_s": NOON_S + HOUR, "end_s": NOON_S + 2 * DAY}
    ship.send(Withdrawn(vessel=VESSEL, revision=1, kind="noon", **span))
    assert seen(ship) == ("inside", None, False)
    assert "noon report of 25 hours ago" in words(ship)
    ship.send(reported(reports([1], rpm=90), revision=2))
    assert seen(ship) == ("unknown", "no_power", False)


def test_a_report_without_power_takes_the_place_of_a_good_one_only_if_it_corrects_it():
    ship = SteppedShip(now_s=NOON_S + 4 * HOUR)
    ship.send(reported(reports([0], rpm=90, power_kw=SAFE_KW)))
    ship.send(reported(Readings(np.array([NOON_S + 3 * HOUR]), {"hours": np.array([3.0])})))
    assert seen(ship) == ("inside", None, False)
    ship.send(reported(reports([0], rpm=90), revision=1))
    assert seen(ship) == ("unknown", "no_power", False)


def test_a_days_average_does_not_end_an_overload_that_the_logger_lost():
    ship = SteppedShip(now_s=NOON_S - 4 * HOUR).sail((30, WARNING_KW))
    for day, expected in enumerate([("unknown", "silent", True), ("inside", None, False)]):
        ship.now_s = NOON_S + day * DAY
        ship.send(reported(reports([day], rpm=90, power_kw=SAFE_KW)))
        assert seen(ship) == expected


def test_a_clock_that_is_ahead_does_not_keep_a_silent_ship_in_sight():
    ship = SteppedShip()
    ship.send(logged(minutes(ship.now_s + 8 * HOUR, (30, SAFE_KW), (30, WARNING_KW))))
    assert seen(ship) == ("beyond", None, True)
    assert seen(ship, 2 * HOUR) == ("unknown", "silent", True)


def test_routine_samples_that_wait_count_as_seen():
    ship = SteppedShip().sail((30, SAFE_KW))
    ship.now_s += 5 * HOUR
    waiting = [logged(minutes(ship.now_s - 600, (10, SAFE_KW)))]
    ship.held.inbox, _ = ship.held.inbox.adding(waiting, ship.profile, ship.now_s)
    assert seen(ship, 5 * HOUR) == ("inside", None, False)
    assert seen(ship, 7 * HOUR) == ("unknown", "silent", False)


def test_a_ship_without_data_or_a_profile_is_unknown():
    ship = SteppedShip()
    assert seen(ship) == ("unknown", "no_data", False)
    ship.profile = None
    assert seen(ship) == ("unknown", "no_profile", False)


def test_state_from_before_sight_was_kept_is_unknown_until_her_next_fit_begins():
    ship = SteppedShip().sail((20, WARNING_KW))
    ship.forget("sight")
    assert seen(ship) == ("unknown", "not_judged", False)
    ship.begin_assessment()
    assert seen(ship) == ("beyond", None, True)


@pytest.mark.parametrize(
    "figures",
    [
        {"rpm": 90, "power_kw": 10 * WARNING_KW},
        {"rpm": 0, "power_kw": WARNING_KW},
        {"rpm": 90, "power_kw": CRITICAL_KW, "hours": 5},
    ],
)
def test_a_report_that_cannot_be_judged_is_no_proof_that_she_is_inside(figures):
    ship = SteppedShip(now_s=NOON_S + HOUR)
    ship.send(reported(reports([0], **figures)))
    assert seen(ship) == ("unknown", "no_power", False)
    ship.send(reported(reports([0], rpm=90, power_kw=SAFE_KW, hours=5), revision=1))
    assert seen(ship) == ("inside", None, False)


@pytest.mark.parametrize(
    ("next_day", "is_over"),
    [
        ({"rpm": 90, "power_kw": SAFE_KW, "hours": 5}, True),
        ({"rpm": 90, "power_kw": CRITICAL_KW, "hours": 5}, False),
        ({"rpm": 0, "power_kw": WARNING_KW}, False),
    ],
)
def test_such_a_report_does_not_end_an_overload_either(next_day, is_over):
    overloaded = reported(reports([0], rpm=90, power_kw=WARNING_KW))
    [episode] = assessment_of(
        [profiled(), overloaded, reported(reports([1], **next_day))]
    ).overloads
    assert (episode.sight_lost_at is None) == is_over
