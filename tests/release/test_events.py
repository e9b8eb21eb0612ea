"""A program gives the processor a release's events, or the state that the release made of them."""

import json
import zlib

import pytest

from propwatch.processor import (
    Assessed,
    AssessmentAsked,
    decode_event,
    encode_event,
    process_all,
)
from tests.release import topics
from tests.release.facts import cut_to


@pytest.fixture(scope="module")
def records(pin):
    return pin.load("kafka/records.json.gz")


def messages(held):
    return [topics.value_of(record) for record in held if record["value"].startswith("{")]


def analyses(events, state, vessels):
    results = process_all([*events, *(AssessmentAsked(vessel=vessel) for vessel in vessels)], state)
    return {result.vessel: result.analysis for result in results if isinstance(result, Assessed)}


def test_each_event_keeps_every_value(records):
    types = set()
    for message in messages(records[topics.EVENTS]):
        released = json.loads(message)
        assert cut_to(json.loads(encode_event(decode_event(message))), released) == released
        types.add(released["type"])
    assert types >= {"profile", "maintenance", "telemetry", "noon", "withdrawal", "assess"}


def test_the_stored_state_gives_what_the_events_behind_it_give(pin, records):
    """This covers what no route shows, such as each key of a profile."""
    taken = [
        decode_event(message)
        for partition, offset in enumerate(pin.load("kafka/group.json")["committed"])
        for message in messages(
            [record for record in records[topics.EVENTS] if record["partition"] == partition][
                :offset
            ]
        )
    ]
    state = {
        record["key"]: zlib.decompress(topics.value_of(record).removeprefix(b"z"))
        for record in records[topics.CHANGELOG]
        if not record["key"].startswith("/")  # the workers' own list of ships
    }
    vessels = {event.vessel for event in taken}
    stored, replayed = analyses([], state, vessels), analyses(taken, {}, vessels)
    assert stored.keys() == replayed.keys() == vessels - {"stray"}
    for vessel, analysis in stored.items():
        for part in ("profile", "maintenance", "assessment"):
            assert getattr(analysis, part) == getattr(replayed[vessel], part), (vessel, part)
    assert stored["tug"].profile.engine.barred_rpm == (45, 55)
