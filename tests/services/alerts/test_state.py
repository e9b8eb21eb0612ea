"""Which alerts are listed for which data, through the real processor."""

from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from propwatch.processor import Assessed, Withdrawn
from propwatch_models.actions import Action
from propwatch_models.assessment.results import Advice
from propwatch_models.units import to_datetime
from tests.support import alerts
from tests.support.live import CRITICAL_KW, SAFE_KW, WARNING_KW, minutes
from tests.support.voyage import (
    DAY,
    HOUR,
    START_S,
    VESSEL,
    analysis_of,
    logged,
    profiled,
    reported,
    reports,
)

STORY = minutes(START_S, (20, SAFE_KW), (20, WARNING_KW), (10, CRITICAL_KW), (20, SAFE_KW))
WHOLE_STORY = ["overload_started", "overload_critical", "overload_ended"]


class Ship(alerts.Ship):
    def log(self, first, last=None, readings=STORY):
        return self.send(logged(readings.take(slice(first, last))))


def test_an_episode_is_told_as_it_counts_turns_critical_and_ends():
    ship = Ship(name="Sea\nLion")
    told = {minute: types for minute in range(70) if (types := ship.log(minute, minute + 1))}
    # The first sample beyond the overload limit might be a lone spike.
    assert told == {25: ["overload_started"], 41: ["overload_critical"], 55: ["overload_ended"]}
    started, critical, ended = ship.alerts
    assert started.title == "Sea Lion (ship): torque overload"
    assert "102.7 % of the limit, with 8,600 kW at 90.0 rpm" in started.body
    assert "reduce rpm" in critical.body
    assert [started.severity, critical.severity, ended.severity] == ["warning", *["critical"] * 2]


@given(st.lists(st.integers(1, 69), unique=True, max_size=5))
def test_batching_and_repeats_change_neither_the_alerts_nor_their_ids(cuts):
    whole, cut = Ship(), Ship()
    assert whole.log(0) == WHOLE_STORY
    edges = [0, *sorted(cuts), 70]
    for first, last in [*pairwise(edges)] * 2:
        cut.log(first, last)
    assert [alert.id for alert in cut.alerts] == [alert.id for alert in whole.alerts]


def test_an_episode_that_is_already_over_says_so():
    ship = Ship()
    ship.log(0)
    assert all("reduce rpm" not in alert.body for alert in ship.alerts)
    assert ship.alerts[0].title.endswith("(now over)")


def test_late_data_that_moves_the_start_earlier_keeps_the_id():
    ship = Ship()
    assert ship.log(28, 38) == ["overload_started"]
    assert ship.log(0, 28) == []
    assert ship.log(38) == WHOLE_STORY[1:]
    assert len({alert.id.partition("-")[0] for alert in ship.alerts}) == 1


def test_a_filled_gap_joins_two_episodes_into_one_that_ends_once():
    ship, long = Ship(), minutes(START_S, (50, WARNING_KW), (10, SAFE_KW))
    ship.log(0, 10, long)
    assert ship.log(30, 40, long) == ["overload_sight_lost", "overload_started"]
    assert ship.log(10, 30, long) == []
    assert ship.log(40, None, long) == ["overload_ended"]


def test_a_correction_withdraws_an_open_episode():
    ship = Ship()
    ship.log(0, 30)
    assert ship.send(logged(minutes(START_S, (30, SAFE_KW)), revision=1)) == ["overload_withdrawn"]


def test_withdrawing_its_samples_withdraws_an_open_episode():
    ship = Ship()
    ship.log(0, 30)
    gone = Withdrawn(vessel=VESSEL, revision=1, kind="telemetry", start_s=0, end_s=START_S + DAY)
    assert ship.send(gone) == ["overload_withdrawn"]
    assert ship.alert_state.contact.silent_at_s is None


def test_history_pages_no_one():
    ship = Ship(now_s=START_S + 3 * DAY)
    assert ship.log(0, 45) == []
    assert ship.alert_state.contact.silent_at_s is None
    assert ship.log(45) == []


def test_an_announced_episode_gets_its_end_however_late():
    ship = Ship()
    ship.log(0, 45)
    ship.now_s += 10 * DAY
    assert ship.log(45) == ["overload_ended"]


@pytest.mark.parametrize("rules", [{"enabled": False}, {"mute": ["torque"]}])
def test_a_profile_can_mute_alerts(rules):
    assert Ship(alerts=rules).log(0) == []


def test_a_noon_report_and_power_from_fuel_are_named_as_such():
    ship = Ship(now_s=START_S + 13 * HOUR)
    ship.send(reported(reports([0], hours=24, rpm=90, fuel_me_t=37.5)))
    assert "noon report's average" in ship.alerts[0].body
    assert "worked out from fuel" in ship.alerts[0].body


def test_a_controllable_pitch_ship_is_told_to_reduce_pitch():
    ship = Ship(propeller={"kind": "controllable"})
    ship.log(0, 30)
    assert "reduce pitch" in ship.alerts[0].body


def test_a_ship_under_way_is_missed_once():
    ship = Ship()
    ship.log(0, 20)
    contact = ship.alert_state.contact
    assert contact.silent_at_s == START_S + 20 * 60 + 6 * HOUR
    contact, alert = contact.raise_alert(VESSEL, ship.profile)
    assert alert.title == "ship: no telemetry for 6.0 h"
    assert contact.silent_at_s is None


@pytest.mark.parametrize(
    ("hours", "rpm", "missed"), [(24, 90, True), (9, 90, False), (0, 0, False)]
)
def test_only_a_whole_day_at_sea_promises_another_report(hours, rpm, missed):
    ship = Ship(now_s=START_S + 13 * HOUR)
    ship.send(reported(reports([0], hours=hours, rpm=rpm, power_kw=rpm * 70)))
    assert ship.alert_state.contact.silent_at_s == (START_S + 60 * HOUR if missed else None)


def test_a_report_from_port_explains_a_silent_logger():
    ship = Ship()
    ship.log(0, 20)
    ship.send(reported(reports([0], hours=0, rpm=0)))
    assert ship.alert_state.contact.silent_at_s is None


@pytest.fixture(scope="module")
def advised():
    analysis = analysis_of([profiled(), logged(STORY)])

    def result(action, day):
        advice = Advice(action=action, reason="Because.")
        changes = {"advice": advice, "as_of": to_datetime(START_S + day * DAY)}
        assessment = analysis.assessment.model_copy(update=changes)
        return [Assessed(VESSEL, replace(analysis, assessment=assessment))]

    return result


def test_changed_advice_is_told_but_not_each_swing_on_a_threshold(advised):
    ship = Ship()
    days = {0: "none", 1: "clean_hull", 2: "none", 3: "clean_hull", 4: "none", 9: "clean_hull"}
    told = []
    for day, action in days.items():
        ship.now_s = START_S + day * DAY
        told += [day] * len(ship.hear(advised(Action(action), day) * 2))
    assert told == [1, 2, 9]
    assert "Clean the hull. Because." in ship.alerts[0].body
    assert len({alert.id for alert in ship.alerts}) == 3


def test_advice_that_changes_as_history_loads_is_not_told(advised):
    ship = Ship(now_s=START_S + 400 * DAY)
    for day, action in {0: "insufficient_data", 30: "none", 400: "dry_dock"}.items():
        assert ship.hear(advised(Action(action), day)) == []
