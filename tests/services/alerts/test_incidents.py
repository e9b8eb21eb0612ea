"""Which messages people get for which data, through the real processor."""

import re
from itertools import pairwise

import numpy as np
import pytest

from propwatch.alerts.state import AlertState
from propwatch.processor import Withdrawn
from propwatch.simulator.scenario import Overload, Scenario, Spell
from propwatch.simulator.ship import simulate
from propwatch.simulator.telemetry import overload_period_s
from propwatch_models.readings import Readings
from propwatch_models.units import to_time_s
from tests.support.alerts import Ship
from tests.support.live import CRITICAL_KW, SAFE_KW, WARNING_KW, minutes
from tests.support.voyage import DAY, HOUR, START_S, VESSEL, logged, profiled, reported, reports

STARTED, CRITICAL, ENDED = (f"torque overload{end}" for end in ("", " is CRITICAL", " has ended"))
LOST = "torque overload; sight of the engine was lost"
SQUALL = (10, WARNING_KW), (20, SAFE_KW)
AT_LIMIT_KW = 8250.0


def lived(*legs, rows=10, **profile):
    ship = Ship(**profile)
    ship.live(minutes(START_S, *legs), rows)
    return ship


def says_over(title):
    return bool(re.search(r"\b(ended|over)\b", title))


@pytest.mark.parametrize("pct_of_limit", [99.25, 104])
def test_a_storm_of_two_days_is_one_incident_of_few_messages(pct_of_limit):
    storm = Overload(3, 48, pct_of_limit)
    scenario = Scenario(days=7, overloads=(storm,), telemetry=Spell(2, 7))
    simulated, (start_s, end_s) = simulate(scenario, 1), overload_period_s(storm, scenario)
    log = simulated.telemetry
    ship = Ship(**simulated.profile.model_dump())
    ship.live(log.take((log.time_s > start_s - HOUR) & (log.time_s < end_s + 5 * HOUR)), rows=30)

    assert 7 <= len(ship.messages) <= 12
    assert [says_over(title) for title in ship.titles].index(True) == len(ship.titles) - 1
    times_s = [to_time_s(message.time) for message in ship.messages]
    assert max(b - a for a, b in pairwise(times_s)) < 9 * HOUR
    listed = [alert for alert in ship.alerts if alert.type == "overload_started"]
    assert ship.messages[0].episode.start == listed[0].episode.start
    assert len(listed) == 1 or f"{len(listed)} episodes" in ship.messages[-1].body
    assert len({alert.id for alert in ship.alerts}) == len(ship.alerts)


def test_the_start_and_the_escalation_come_with_the_sample_that_shows_them():
    ship, story = Ship(), minutes(START_S, (10, WARNING_KW), (5, CRITICAL_KW), (70, SAFE_KW))
    told = {}
    for minute in range(85):
        ship.live(story.take(slice(minute, minute + 1)))
        told.setdefault(len(ship.messages), minute)
    assert ship.titles == [STARTED, CRITICAL, ENDED]
    assert (told[1], told[3]) == (5, 74)
    assert told[2] <= 11
    assert [message.severity for message in ship.messages] == ["warning", "critical", "critical"]


def test_the_clock_alone_neither_reminds_nor_closes():
    ship = lived(*SQUALL)
    ship.now_s += 5 * HOUR
    ship.send(logged(minutes(START_S, *SQUALL)))
    ship.rest()
    assert ship.titles == [STARTED]


def test_an_overload_that_came_back_must_stay_away_longer():
    assert lived(*SQUALL * 2, (150, SAFE_KW)).titles == [STARTED]
    ship = lived(*SQUALL * 2, (170, SAFE_KW))
    assert ship.titles == [STARTED, ENDED]
    assert "2 episodes, together 18 min" in ship.messages[-1].body


def test_running_just_inside_the_limit_ends_it_only_after_half_a_day():
    ship = lived(*SQUALL * 2, (660, AT_LIMIT_KW), rows=60)
    assert ship.titles == ["torque overload (inside the limit for now)"]
    ship.live(minutes(ship.now_s + 59, (60, AT_LIMIT_KW)), rows=60)
    assert ship.titles[1:] == [ENDED]


def test_an_overload_after_the_end_is_a_new_incident():
    assert lived(*SQUALL, (60, SAFE_KW), *SQUALL).titles == [STARTED, ENDED, STARTED]


def test_reminders_follow_the_setting():
    ship = lived((200, WARNING_KW), alerts={"remind_every_hours": 1})
    assert ship.titles == [STARTED, CRITICAL, *["torque overload is still CRITICAL"] * 2]


def test_passing_the_overload_limit_is_told_though_the_allowance_was_used_up():
    ship = lived((80, WARNING_KW), (10, CRITICAL_KW))
    assert ship.titles == [STARTED, CRITICAL, CRITICAL]
    assert "passed its overload limit" in ship.messages[-1].body


def test_another_kind_of_overload_is_told_and_the_two_end_together():
    story = minutes(START_S, *SQUALL, (220, SAFE_KW))
    story.columns["rpm"][30:40] = 107
    ship = Ship()
    ship.live(story)
    assert ship.titles == [STARTED, "overspeed", "torque overload and overspeed have ended"]


def test_a_setting_brings_back_a_message_for_each_episode():
    ship = lived(*SQUALL * 2, (200, SAFE_KW), alerts={"every_episode": True})
    assert ship.titles == [STARTED, ENDED] * 2


def test_muting_an_open_incident_does_not_withdraw_it():
    ship = lived(*SQUALL)
    alerts = ship.profile.alerts.model_copy(update={"mute": ("torque",)})
    ship.send(profiled(ship.profile.model_copy(update={"alerts": alerts}), revision=1))
    assert ship.titles == [STARTED]


def test_an_incident_is_withdrawn_with_its_data_though_its_episode_had_ended():
    ship = lived(*SQUALL)
    ship.send(
        Withdrawn(vessel=VESSEL, revision=2**60, kind="telemetry", start_s=0, end_s=ship.now_s)
    )
    assert ship.titles == [STARTED, "torque overload withdrawn"]


@pytest.mark.parametrize("rules", [{}, {"every_episode": True}])
def test_an_overload_that_was_withdrawn_and_comes_back_is_told_afresh(rules):
    ship = Ship(alerts=rules)
    for revision, level_kw in enumerate([WARNING_KW, SAFE_KW] * 2 + [WARNING_KW]):
        ship.send(logged(minutes(START_S, (10, level_kw)), revision))
    assert ship.titles == [STARTED, "torque overload withdrawn"] * 2 + [STARTED]
    assert len({message.id for message in ship.messages}) == 5


@pytest.mark.parametrize("hours_late", [8, 30, 6 * 24])
@pytest.mark.parametrize("order", [1, -1])
def test_a_past_incident_gets_one_summary_however_it_is_sent(hours_late, order):
    ship = Ship(now_s=START_S + (5 + hours_late) * HOUR)
    story = minutes(START_S, *SQUALL * 2, (10, CRITICAL_KW), (230, SAFE_KW))
    rows = 300 if hours_late < 24 else 25
    for _ in range(2):
        for first in range(0, 300, rows)[::order]:
            ship.send(logged(story.take(slice(first, first + rows))))
        ship.rest()
    assert ship.titles == ["torque overload on 1 Mar 2025 was CRITICAL (reported late, now over)"]
    assert ship.messages[0].severity == "critical"
    assert "3 episodes" in ship.messages[0].body


def test_what_is_over_a_week_old_gets_nothing():
    ship = Ship(now_s=START_S + 7 * DAY + HOUR)
    ship.send(logged(minutes(START_S, *SQUALL)))
    ship.rest()
    assert ship.alerts == []


def test_the_rest_of_a_late_upload_gets_no_second_summary():
    ship, story = Ship(now_s=START_S + 3 * DAY), minutes(START_S, *SQUALL * 3, (200, SAFE_KW))
    for first, last in pairwise([0, 8, 40, 70, None]):
        ship.send(logged(story.take(slice(first, last))))
        ship.rest()
    [title] = ship.titles
    assert not says_over(title)
    assert "not known whether" in ship.messages[0].body


def test_a_late_summary_is_no_all_clear_for_a_later_overload():
    ship = Ship()
    ship.live(minutes(START_S + 3 * DAY, (10, WARNING_KW)))
    ship.send(logged(minutes(START_S, *SQUALL, (60, SAFE_KW))))
    ship.rest()
    assert ship.titles == [STARTED, "torque overload on 1 Mar 2025 (reported late)"]


@pytest.mark.parametrize("blind_kw", [np.nan, 0.0])
def test_power_that_goes_blank_or_to_zero_is_lost_sight_and_not_an_end(blind_kw):
    ship = lived((20, WARNING_KW), (120, blind_kw))
    assert ship.titles == [STARTED, LOST]
    assert re.search(r"lost at 1 Mar 2025 00:(19|20) UTC", ship.messages[-1].body)
    assert not any(says_over(alert.title) for alert in ship.alerts)

    ship.live(minutes(START_S + 140 * 60, (50, SAFE_KW)))
    assert ship.titles == [STARTED, LOST]
    ship.live(minutes(START_S + 190 * 60, (20, SAFE_KW)))
    assert ship.titles == [STARTED, LOST, ENDED]
    assert "may have lasted longer" in ship.messages[-1].body


def test_sight_can_be_lost_in_a_lull():
    ship = lived(*SQUALL, (120, np.nan))
    assert ship.titles == [STARTED, LOST]
    assert "lost at 1 Mar 2025 00:30 UTC" in ship.messages[-1].body


def test_a_meter_that_comes_and_goes_is_told_once_until_it_stays_away():
    flicker = [(10, WARNING_KW), (20, np.nan)] * 4
    assert lived(*flicker).titles == [STARTED, LOST]
    assert lived(*flicker, (60, np.nan)).titles == [STARTED, LOST, LOST]


@pytest.mark.parametrize("hours_ahead", [1, 20])
def test_a_sample_ahead_of_the_clock_does_not_end_a_live_overload(hours_ahead):
    ship, story = Ship(), minutes(START_S, (30, WARNING_KW), (80, SAFE_KW))
    ship.live(story.take(slice(10)))
    ship.send(
        logged(minutes(START_S + 120 * 60 + hours_ahead * HOUR, (1, SAFE_KW)), ship.now_s * 10**6)
    )
    ship.live(story.take(slice(10, 30)))
    assert [alert.type for alert in ship.alerts] == ["overload_started"]
    ship.live(story.take(slice(30, None)))
    assert ship.titles == [STARTED, ENDED]
    assert ship.alert_state.due_s == pytest.approx(ship.now_s + 6 * HOUR, abs=60)


def test_nor_do_a_few_that_span_the_time_that_ends_one():
    ship = lived((20, WARNING_KW), alerts={"every_episode": True})
    strays = minutes(START_S + 23 * 60, (6, SAFE_KW)).take(np.array([0, 5]))
    ship.send(logged(strays, ship.now_s * 10**6))
    assert ship.titles == [STARTED]


def test_an_incident_ends_while_the_engine_is_stopped():
    ship, stopped = lived((20, WARNING_KW)), minutes(START_S + 20 * 60, (80, 0.0))
    ship.live(Readings(stopped.time_s, {**stopped.columns, "rpm": np.zeros(80)}), 10)
    assert ship.titles == [STARTED, ENDED]


def test_a_ship_whose_clock_is_always_ahead_is_followed():
    ship, story = Ship(), minutes(START_S + 8 * HOUR, *SQUALL, (60, SAFE_KW))
    for first in range(0, 90, 10):
        ship.now_s = START_S + 60 * (first + 10)
        ship.send(logged(story.take(slice(first, first + 10)), ship.now_s * 10**6))
    assert ship.titles == [STARTED, ENDED]


@pytest.mark.parametrize("first_leg", [(20, SAFE_KW), (20, np.nan)])
def test_rows_with_no_usable_power_do_not_hold_off_the_silence_alert(first_leg):
    ship, story = Ship(), minutes(START_S, first_leg, (460, np.nan))
    for first in range(0, 480, 30):
        ship.live(story.take(slice(first, first + 30)), 30)
        ship.wait(0)
        assert len(ship.titles) == (first >= 360)
    assert ship.titles == ["no usable power for 6.0 h"]


def test_a_silence_that_is_due_is_still_told_when_history_is_worked_out_again():
    ship = lived((20, SAFE_KW))
    ship.now_s += 7 * HOUR
    ship.send(profiled(ship.profile.model_copy(update={"type": "tug"}), revision=1))
    ship.wait(0)
    assert ship.titles == ["no telemetry for 6.0 h"]


def test_a_stopped_engine_needs_no_power():
    ship, story = Ship(), minutes(START_S, (20, SAFE_KW), (30, np.nan))
    story.columns["rpm"][20:] = 0
    ship.live(story)
    assert ship.alert_state.due_s is None


def test_silence_during_a_critical_overload_reaches_whoever_was_paged():
    ship = lived((10, CRITICAL_KW))
    ship.wait(7 * HOUR)
    assert [message.severity for message in ship.messages] == ["critical"] * 2
    assert "may still be going on" in ship.messages[-1].body


def noon_ship(days):
    rng = np.random.default_rng(0)
    rpm = rng.uniform(80, 90, days)
    power_kw = 10_000 * (rpm / 104) ** 3 * rng.normal(1, 0.01, days)
    ship = Ship(now_s=START_S + days * DAY + 13 * HOUR, alerts={"mute": ["advice"]})
    ship.send(reported(reports(range(days), hours=24, rpm=rpm, power_kw=power_kw)))
    ship.rest()
    return ship


def test_a_mistyped_noon_report_never_pages_as_critical():
    ship = noon_ship(120)
    ship.send(reported(reports([120], hours=24, rpm=85, power_kw=9400)))
    ship.rest()
    ship.now_s += DAY
    ship.send(reported(reports([121], hours=24, rpm=85, power_kw=5460)))
    ship.rest()
    assert ship.titles == [STARTED, ENDED]
    assert {alert.severity for alert in ship.alerts} == {"warning"}


def test_a_noon_report_that_fits_the_ship_turns_critical_once_it_is_assessed():
    ship = noon_ship(120)
    ship.send(reported(reports([120], hours=24, rpm=104.9, power_kw=10_500)))
    assert ship.titles == ["power overload"]
    ship.rest()
    assert ship.titles == ["power overload", "power overload is CRITICAL"]


def test_a_certified_limitation_must_be_recorded_and_notified():
    engine = {"mcr_kw": 10_000, "mcr_rpm": 100, "power_limit_kw": 7000, "power_limit_on": "shaft"}
    ship = lived((80, 7300.0), (70, SAFE_KW), engine=engine)
    assert "certified limitation" in ship.titles[0]
    for message in ship.messages:
        assert "Shaft power passed the certified limitation of 7,000 kW" in message.body
        assert "notify the flag state" in message.body
        assert "allowed in any" not in message.body


def test_format_1_is_not_told_again_of_what_it_had_told_and_forgotten():
    story = minutes(START_S, *SQUALL, (60, SAFE_KW))
    later = Readings(story.time_s + 3 * DAY, story.columns)
    ship = Ship()
    ship.live(story)
    ship.live(later.take(slice(20)))
    old = ship.alert_state.model_dump(include={"episodes", "advice", "contact"})
    assert len(old["episodes"]) == 1
    ship.alert_state, ship.alerts = AlertState.model_validate(old), []
    ship.live(later.take(slice(20, None)))
    ship.rest()
    assert ship.alerts == []
    ship.live(minutes(ship.now_s + 60, *SQUALL))
    assert ship.titles == [STARTED]


@pytest.mark.parametrize("seed", range(8))
def test_whatever_the_story_no_all_clear_is_false_and_no_critical_goes_untold(seed):
    rng = np.random.default_rng(seed)
    levels = rng.choice([SAFE_KW, SAFE_KW, WARNING_KW, CRITICAL_KW, np.nan, 0], 10)
    story = minutes(
        START_S, *zip(rng.choice([8, 25, 90, 220], 10), levels, strict=True), (240, SAFE_KW)
    )
    level_kw = story["power_kw"].copy()
    story.columns["power_kw"] *= rng.normal(1, 0.002, len(story))
    ship, told_critical = Ship(), False
    cuts = np.unique([0, *rng.integers(0, len(story), 40), len(story)])
    for first, last in pairwise(cuts):
        told = len(ship.messages)
        ship.live(story.take(slice(first, last)), rows=len(story))
        ship.raise_summaries()
        news = ship.messages[told:]
        if news and says_over(news[-1].title):
            after_kw = level_kw[
                (story.time_s > to_time_s(news[-1].time)) & (story.time_s < ship.now_s)
            ]
            assert (after_kw == SAFE_KW).sum() >= 40  # an hour, in whole blocks
            assert (after_kw > SAFE_KW).sum() <= 7
        told_critical |= any("CRITICAL" in message.title for message in news)
        assert told_critical or (level_kw[:last] == CRITICAL_KW).sum() < 8
    assert ship.alert_state.open_incident is None
    assert len({alert.id for alert in ship.alerts}) == len(ship.alerts)

    told = len(ship.alerts)
    ship.send(logged(story))
    ship.rest()
    assert len(ship.alerts) == told
