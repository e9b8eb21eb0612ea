"""Each rule of urgency, on either side of its threshold."""

import datetime

import pytest

from propwatch_models.actions import Action
from propwatch_models.engine import Episode
from propwatch_models.planning.urgency import Urgency, judge_urgency, recent_overloads
from propwatch_models.wording.sentences import say
from tests.support.made_up import between

NOW = datetime.datetime(2026, 1, 1, tzinfo=datetime.UTC)


def overload(days_ago, severity="warning", kind="torque"):
    end = NOW - datetime.timedelta(days_ago)
    return Episode.model_construct(kind=kind, end=end, severity=severity, hours=1.5)


def urgency(action="none", margin=(4, 5), episodes=()):
    return judge_urgency(Action(action), margin and between(*margin), 2, episodes, NOW)


@pytest.mark.parametrize("action", Action)
def test_a_margin_that_is_surely_gone_means_now_unless_the_advice_is_unsure_of_it(action):
    unsure = action in ("check_sensors", "measure_power")
    assert urgency(action, (-2, -0.01)) == ("plan" if unsure else "act_now")
    assert urgency(action, (-2, 0)) != "act_now"


@pytest.mark.parametrize("action", ["none", "check_sensors", "clean_hull"])
@pytest.mark.parametrize("margin", [(4, 5), None])
def test_a_critical_overload_within_thirty_days_means_now(action, margin):
    assert urgency(action, margin, [overload(1), overload(30, "critical")]) == "act_now"
    assert urgency(action, margin, [overload(1), overload(30.01, "critical")]) != "act_now"


@pytest.mark.parametrize("action", Action)
def test_any_work_or_check_is_to_be_planned(action):
    idle = action in ("none", "insufficient_data")
    assert urgency(action, (1, 3), [overload(1)]) == ("watch" if idle else "plan")


@pytest.mark.parametrize(
    ("facts", "expected"),
    [
        ({"episodes": [overload(30)]}, "watch"),
        ({"episodes": [overload(30.01)]}, "sound"),
        ({"margin": (1.99, 5)}, "watch"),
        ({"margin": (2, 5)}, "sound"),
        ({"action": "insufficient_data", "margin": None}, "unknown"),
        ({"action": "insufficient_data", "margin": None, "episodes": [overload(1)]}, "watch"),
    ],
)
def test_with_no_work_advised(facts, expected):
    assert urgency(**facts) == expected


def test_the_ranks_that_are_stored():
    ranked = {level.value: level.rank for level in Urgency}
    assert ranked == {"act_now": 0, "plan": 1, "watch": 2, "unknown": 3, "sound": 4}


def test_recent_overloads_bring_an_order_for_each_kind():
    assert recent_overloads([overload(30.01)], NOW) is None
    assert say(recent_overloads([overload(30)], NOW)) == (
        "The last 30 days had 1 overload, 1.5 h in all: tell the ship to ease the rpm in heavy "
        "weather."
    )
    assert "take off pitch" in say(recent_overloads([overload(30)], NOW, on_pitch=True))
    several = [overload(1, kind="overspeed"), overload(2, kind="power"), overload(40)]
    assert say(recent_overloads(several, NOW)) == (
        "The last 30 days had 2 overloads, 3.0 h in all: tell the ship to keep within the power "
        "limit and to keep under the speed limit."
    )
