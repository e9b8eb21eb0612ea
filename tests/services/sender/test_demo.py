from propwatch.alerts.state import AlertState
from propwatch.processor import AssessmentAsked, process_all
from propwatch.sender.demo import Replay
from propwatch.simulator.demo import demo_ships

NOW_S = 1_800_000_123


def test_the_demo_raises_an_overload_within_minutes():
    replay = Replay.starting("sim-overloaded", demo_ships()["sim-overloaded"], NOW_S)
    facts = [event for event in replay.history(NOW_S, 1) if not isinstance(event, AssessmentAsked)]
    state = {}
    alert_state, at_once = AlertState().updated(process_all(facts, state), NOW_S)
    _, soon = alert_state.updated(process_all(replay.between(NOW_S, NOW_S + 600, 2), state), NOW_S)
    assert [*at_once, *soon][-1].episode.ongoing
