"""What an acknowledgement stops, and what it outlasts."""

import numpy as np

from propwatch.live import steps
from propwatch.live.commands import Acknowledged, Removed
from propwatch.live.messages import from_message, to_messages
from tests.support.live import CRITICAL_KW, SAFE_KW, WARNING_KW, minutes
from tests.support.stepped import SteppedShip
from tests.support.voyage import DAY, HOUR, START_S, VESSEL, logged

HOURLY = {"alerts": {"remind_every_hours": 1}, "overload": {"allowed_hours": 11}}


def acknowledgement(ship, note="Master told"):
    told = ship.alerts.open_incident
    command = Acknowledged(
        vessel=VESSEL,
        revision=ship.now_s * 10**6,
        by="anna",
        incident=told.name,
        note=note,
        grounds=told.grounds,
    )
    return from_message(*to_messages(command))


def overloaded(**profile):
    return SteppedShip(**HOURLY | profile).sail((20, WARNING_KW))


def told_after(ship, *legs):
    before = len(ship.messages)
    return [alert.type.partition("_")[2] for alert in ship.sail(*legs).messages[before:]]


def test_it_stops_reminders_but_not_the_loss_of_sight_or_the_end():
    ship = overloaded()
    assert told_after(ship, (70, WARNING_KW)) == ["continues"]
    assert not ship.alerts.is_spared(ship.messages[-1])
    ship.send(acknowledgement(ship))
    assert list(map(ship.alerts.is_spared, ship.messages)) == [False, True]
    assert told_after(ship, (70, WARNING_KW)) == []
    assert told_after(ship, (40, np.nan), (90, SAFE_KW)) == ["sight_lost", "ended"]
    [told] = ship.alerts.listed
    assert {alert.incident for alert in ship.messages} == {told.name}
    assert [(one.by, one.note) for one in told.acknowledgements] == [("anna", "Master told")]


def test_getting_worse_is_told_and_needs_a_new_one_which_a_replay_is_not():
    ship = overloaded()
    ship.send(first := acknowledgement(ship))
    assert told_after(ship, (10, CRITICAL_KW)) == ["critical"]
    assert ship.send(first).pending == ship.send(first).pending
    assert len(ship.alerts.open_incident.acknowledgements) == 1
    assert told_after(ship, (70, WARNING_KW)) == ["continues"]
    assert not ship.alerts.is_spared(ship.messages[-1])
    ship.send(acknowledgement(ship))
    assert told_after(ship, (70, WARNING_KW)) == []


def test_the_next_incident_is_not_acknowledged():
    ship = overloaded()
    ship.send(acknowledgement(ship))
    ship.sail((90, SAFE_KW), (20, WARNING_KW))
    assert [told.is_acknowledged for told in ship.alerts.listed] == [True, False]


def test_it_causes_no_fit():
    ship = overloaded()
    ship.held.pending = ship.held.pending.model_copy(update={"assessment_due": None})
    step = ship.send(acknowledgement(ship))
    assert (step.pending.assessment_due, step.writes) == (None, {})


def test_it_outlasts_late_data_and_profiles_that_withdraw_or_mute_the_incident():
    ship = overloaded()
    ship.send(given := acknowledgement(ship))
    ship.send(logged(minutes(START_S - HOUR, (60, WARNING_KW))))
    assert ship.alerts.incident(given.incident).start_s == START_S - HOUR
    for change in ({"alerts": {"enabled": False}}, {"engine": {"mcr_kw": 20_000, "mcr_rpm": 100}}):
        for profile in (HOURLY | change, HOURLY):
            ship.now_s += 1
            ship.give_profile(**profile)
            assert ship.alerts.incident(given.incident).acknowledgements
        assert ship.alerts.open_incident.is_acknowledged
    assert told_after(ship, (70, WARNING_KW)) == []


def test_incidents_that_become_one_keep_both_names_and_the_acknowledgement():
    ship = overloaded()
    ship.send(given := acknowledgement(ship))
    first = ship.alerts.open_incident
    second = first.model_copy(update={"name": "b", "acknowledgements": ()})
    alerts = ship.alerts.model_copy(update={"incidents": (first, second)})
    ship.held.pending = ship.held.pending.model_copy(update={"alerts": alerts})
    [told] = ship.sail((5, WARNING_KW)).alerts.listed
    assert told.is_acknowledged
    assert ship.alerts.incident(given.incident) == ship.alerts.incident("b") == told


def test_a_month_old_incident_is_still_on_file_and_the_file_is_bounded(monkeypatch):
    monkeypatch.setattr("propwatch.alerts.state._MOST_PAST", 2)
    ship = overloaded()
    for number in range(8):
        ship.now_s += 1
        ship.send(acknowledgement(ship, str(number)))
    name = ship.alerts.open_incident.name
    for month in range(3):
        ship.sail((90, SAFE_KW)).now_s += 30 * DAY
        ship.sail((20, WARNING_KW))
        if month < 2:
            assert [one.note for one in ship.alerts.incident(name).acknowledgements] == [*"34567"]
    assert (ship.alerts.incident(name), len(ship.alerts.listed)) == (None, 3)


def test_it_does_not_bring_back_a_removed_ship():
    ship = overloaded()
    given = acknowledgement(ship)
    gone = steps.begin_removal(Removed(vessel=VESSEL, revision=1), ship.held.pending, ship.state)
    assert steps.ingest([given], gone.pending, ship.state, ship.now_s).pending.is_removed


def test_an_episodes_own_message_names_its_incident():
    ship = overloaded(alerts={"every_episode": True})
    assert [alert.incident for alert in ship.messages] == [ship.alerts.open_incident.name]
