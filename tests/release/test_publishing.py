"""`serve` and `send` put on Kafka what the release did, and where it did."""

import json

import pytest

from tests.release import topics
from tests.release.facts import cut_to


@pytest.fixture(scope="module")
def gateway(site):
    return site.start("serve", "recorded", kafka=True)


@pytest.fixture(scope="module")
def records(pin):
    return pin.load("kafka/records.json.gz")


def events(held, vessels):
    """Without their revisions, which are the clock's."""
    return [
        record | {"value": json.loads(record["value"]) | {"revision": None}}
        for record in held
        if record["key"] in vessels and record["value"].startswith("{")
    ]


def test_the_topics_have_the_same_names_partitions_and_retention(gateway, site, pin):
    released = pin.load("kafka/topics.json")
    assert cut_to(topics.describe(site.kafka), released) == released


def test_the_same_requests_give_the_same_records(gateway, site, records):
    site.play(gateway, *site.story["acts"])
    vessels = {record["key"] for record in records[topics.EVENTS]} - {"barge"}
    for topic in (topics.EVENTS, topics.PROFILES):
        released = events(records[topic], vessels)
        assert cut_to(events(topics.records(site.kafka, topic), vessels), released) == released


def test_files_are_read_by_a_profile_that_the_release_published(gateway, site, records):
    """Under another name, as the story itself may have given the tug its profile."""
    record = [record for record in records[topics.PROFILES] if record["key"] == "tug"][-1]
    value = record["value"].replace('"vessel":"tug"', '"vessel":"twin"')
    topics.put(site.kafka, topics.PROFILES, [record | {"key": "twin", "value": value}])
    site.request(gateway, "POST", "twin/noon", "time,Z17,power_kw\n2025-05-01T12:00Z,91,6500\n")
    [sent] = events(topics.records(site.kafka, topics.EVENTS), {"twin"})
    assert sent["value"]["readings"]["rpm"] == [91]


def test_send_withdraws_nothing_from_the_same_folder_and_the_same_from_a_corrected_one(site, pin):
    def withdrawn_by(version):
        site.restore(pin, "send/to-kafka", "sender")
        site.send(version, "earlier", kafka=True)
        return topics.withdrawals(site.kafka, "barge")

    assert withdrawn_by("first") == []
    withdrawn = withdrawn_by("corrected")
    assert withdrawn == pin.load("kafka/sequel.json.gz")["withdrawn"]
    assert [kind for kind, *_ in withdrawn] == ["maintenance", "noon", "telemetry"]
