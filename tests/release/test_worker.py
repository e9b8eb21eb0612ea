"""A worker with an empty folder starts on the topics that a release left, with events waiting."""

import asyncio
import json
import shutil
from types import SimpleNamespace

import pytest

from propwatch.export import sources
from propwatch.export.folder import write_export
from propwatch.gateway.database_export import file_source
from propwatch.stream.pieces import place_of
from tests.release import topics
from tests.release.facts import bucket_facts, but_for_advice
from tests.release.site import settle
from tests.release.surface import shapes
from tests.support.command import propwatch
from tests.support.exports import data_files, export_from
from tests.support.processes import wait_until


@pytest.fixture(scope="module")
def records(pin):
    return pin.load("kafka/records.json.gz")


@pytest.fixture(scope="module")
def released(pin):
    return pin.load("kafka/sequel.json.gz")


@pytest.fixture(scope="module")
def as_left(pin, site, records):
    """An export of the topics, made before any worker has run."""
    kafka, folder = site.kafka, site.folder / "as-left"
    topics.create(kafka, pin.load("kafka/topics.json"))
    for topic, held in records.items():
        topics.put(kafka, topic, held)
    topics.commit(kafka, pin.load("kafka/group.json")["committed"])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("propwatch.stream.progress.WORKERS_STORE_WITHIN_S", 0.5)
        source = asyncio.run(sources.kafka_source(kafka.settings))
    return folder, write_export(source, folder, lambda *_: None)


@pytest.fixture(scope="module")
def recovered(site, as_left):
    kafka, bucket = site.kafka, site.bucket("propwatch")
    worker = site.start("worker", "later", bucket=bucket, kafka=True)
    wait_until(lambda: worker.health() and kafka.backlog() == 0, "the worker to catch up", 60)
    return SimpleNamespace(worker=settle(worker), bucket=bucket)


def test_it_has_the_whole_history_from_the_changelog_and_the_waiting_events(
    recovered, released, pin
):
    assert bucket_facts(recovered.bucket) == released["points"]
    assert released["points"] == pin.load("serve/sequel.json.gz")["points"]


def test_it_takes_only_the_events_that_the_release_had_not(recovered, site):
    taken = recovered.worker.metric("propwatch_events_total")
    assert taken == len(site.story["acts"]["sequel"])


def test_undelivered_and_new_alerts_go_out_and_told_ones_do_not(recovered, site, released):
    wait_until(lambda: "-silent" in str(site.delivered()), "the silence to be told", 30)
    assert but_for_advice(site.delivered()) == but_for_advice(released["delivered"])


def test_alerts_reach_their_topic_once_and_in_the_same_form(recovered, site, records, released):
    def described(held):
        alerts = [json.loads(record["value"]) for record in held]
        places = {
            alert["id"]: (record["key"], record["partition"], alert["type"], alert["time"])
            for record, alert in zip(held, alerts, strict=True)
            if alert["type"] != "advice_changed"
        }
        assert len({alert["id"] for alert in alerts}) == len(alerts)
        return places, shapes.shape(alerts, "alerts")

    wait_until(lambda: "-silent" in str(site.delivered()), "the silence to be told", 30)
    settle(recovered.worker)
    held, before = topics.records(site.kafka, topics.ALERTS), records[topics.ALERTS]
    assert described(held)[0] == described(before + released["alerts"])[0]
    new_form = described(held[len(before) :])[1]
    assert list(shapes.breaks(described(released["alerts"])[1], new_form)) == []


def test_a_bad_message_is_set_aside_in_the_same_form(recovered, site, records):
    [old] = records[topics.REJECTED]
    [_, new] = topics.records(site.kafka, topics.REJECTED)
    assert new | {"headers": None} == old | {"headers": None}
    assert new["headers"].keys() >= old["headers"].keys() == {"reason"}


def test_the_history_moves_out_of_the_changelog_and_opens_whole_again(recovered, site, released):
    def in_changelog():
        latest = {r.key.decode(): r.value for r in site.kafka.records(site.kafka.topics.state)}
        return [key for key, value in latest.items() if value and place_of(key)]

    wait_until(lambda: not in_changelog(), "the pieces to be moved")
    recovered.worker.stop()
    bucket = site.bucket("again")
    settle(site.start("worker", "later", data="empty", bucket=bucket, kafka=True))
    assert bucket_facts(bucket) == released["points"]


@pytest.fixture(scope="module")
def from_sqlite(pin, site):
    site.restore(pin, "serve/data", "alone")
    return export_from(file_source(site.folder / "alone"), site.folder / "from-sqlite")


def test_its_topics_export_as_its_file_does_with_a_warning_of_waiting_events(as_left, from_sqlite):
    folder, exported = as_left
    [warning] = exported.problems
    assert "workers have yet to store" in warning
    files = data_files(folder)
    assert warning.encode() in files.pop("INCOMPLETE.txt")
    assert files == data_files(from_sqlite)


def test_ships_move_from_sqlite_to_kafka(recovered, from_sqlite, site, tmp_path):
    for ship in ("tug", "barge"):
        shutil.copytree(from_sqlite / ship, tmp_path / "moving" / f"moved-{ship}")
    env = site.kafka.environment | {"PROPWATCH_DATA_DIR": str(tmp_path / "sender")}
    assert propwatch("send", tmp_path / "moving", env=env).returncode == 0
    wait_until(lambda: site.kafka.backlog() == 0, "the worker to store them")
    done = propwatch("export", tmp_path / "moved", env=env)
    assert (done.returncode, "from Kafka at" in done.stdout, done.stderr) == (0, True, "")
    moved = {n: c for n, c in data_files(tmp_path / "moved").items() if n.startswith("moved-")}
    assert moved == data_files(tmp_path / "moving")
