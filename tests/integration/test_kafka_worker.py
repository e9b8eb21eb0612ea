"""`serve` in front of Kafka, a worker behind it, and `doctor` on both."""

import json

import pytest

from propwatch.processor import encode_event
from tests.support.broker import Kafka, running_broker
from tests.support.command import propwatch
from tests.support.folders import PROFILE, noon_csv, write_vessel
from tests.support.live import CRITICAL_KW, SAFE_KW, WARNING_KW, as_rows, hours_ago, minutes
from tests.support.processes import Processes, wait_until
from tests.support.voyage import HOUR, START_S, logged, profiled, steaming
from tests.support.webhook import running_webhook

WITH_A_SLOW_SEEK = """
import asyncio
from faust.transport.consumer import ThreadDelegateConsumer as Consumer
from propwatch.cli import main

seek = Consumer.seek_to_committed

async def slowly(self):
    await asyncio.sleep(2.5)
    committed = await seek(self)
    print("sought", flush=True)
    return committed

Consumer.seek_to_committed = slowly
main()
"""


@pytest.fixture(scope="module")
def broker(tmp_path_factory):
    with running_broker(tmp_path_factory.mktemp("broker")) as broker:
        yield broker


@pytest.fixture
def processes(tmp_path):
    with Processes(tmp_path) as processes:
        yield processes


def test_an_overload_posted_to_serve_pages_once_though_the_worker_is_killed(broker, processes):
    kafka = broker.new_topics()
    story = as_rows(minutes(hours_ago(2), (20, WARNING_KW), (10, CRITICAL_KW), (70, SAFE_KW)))
    with running_webhook() as webhook:
        env = kafka.environment | {"PROPWATCH_NOTIFY": webhook.url()}
        gateway, worker = processes.start("serve", env), processes.start("worker", env)
        http = gateway.ready().http
        http.put("/v1/vessels/tug", content=PROFILE).raise_for_status()
        http.post("/v1/vessels/tug/telemetry", json=story[:10]).raise_for_status()
        wait_until(lambda: webhook.received and worker.ready().is_idle(), "the first alert")
        assert "1 worker running" in propwatch("doctor", env=env).stdout

        webhook.failing = True
        http.post("/v1/vessels/tug/telemetry", json=story[10:25]).raise_for_status()
        wait_until(lambda: webhook.refused, "a failed delivery")
        wait_until(lambda: "HTTP 500" in propwatch("doctor", env=env).stdout, "doctor to show it")
        assert worker.metric("propwatch_route_failing") == 1
        worker.kill()
        http.post("/v1/vessels/tug/telemetry", json=story).raise_for_status()
        worker = processes.start("worker", env, data="empty").ready()
        webhook.failing = False
        wait_until(lambda: kafka.backlog() == 0 and worker.is_idle(), "the worker to catch up")
        assert propwatch("doctor", env=env).returncode == 0

    stages = ["", " is CRITICAL", " has ended"]
    assert webhook.titles() == [f"tug: torque overload{stage}" for stage in stages]
    on_topic = [json.loads(record.value) for record in kafka.records(kafka.topics.alerts)]
    messages = dict.fromkeys(alert["id"] for alert in on_topic if alert["notifies"])
    assert list(messages) == [alert["message"].split()[-1] for alert in webhook.received]
    assert "overload_ended" in {alert["type"] for alert in on_topic}
    served = [raised["alert"]["id"] for raised in http.get("/v1/vessels/tug/alerts").json()]
    assert served == list(dict.fromkeys(alert["id"] for alert in on_topic))
    assert [route["failure"] for route in http.get("/v1/routes").json()] == [None]
    assert "Torque" in http.get("/ships/tug").text
    assert http.get("/v1/vessels").json()["vessels"] == [http.get("/v1/vessels/tug").json()]


def test_a_restart_with_a_backlog_takes_each_message_exactly_once(broker, processes):
    """A slow seek holds faust's restart race wide open. Offsets are committed only on stopping."""
    kafka = Kafka(broker.address, broker.options | {"broker_commit_interval": 600}, partitions=1)

    def put(*events):
        kafka.put((None, encode_event(event), 0) for event in events)

    def taken_after_restart(first_hour, data):
        hours = range(first_hour, first_hour + 50)
        put(*(logged(steaming(1, step_s=600, start_s=START_S + n * HOUR)) for n in hours))
        worker = processes.start(
            "worker", kafka.environment, data, ("-c", WITH_A_SLOW_SEEK)
        ).ready()
        wait_until(lambda: "sought" in worker.log, "the seek")
        put(profiled())
        wait_until(lambda: 'type="profile"' in worker.http.get("/metrics").text, "the last message")
        taken = worker.metric("propwatch_events_total")
        worker.stop()
        return taken

    folders = ["data", "empty at first", "empty at first"]
    assert [taken_after_restart(50 * n, data) for n, data in enumerate(folders)] == [51] * 3
    assert kafka.backlog() == 0


def test_serve_reads_files_by_a_profile_that_send_published(broker, processes, tmp_path):
    kafka = broker.new_topics()
    gateway = processes.start("serve", kafka.environment)
    folder = write_vessel(tmp_path / "tug", PROFILE + '[columns]\nrpm = "Z17"\n', files={})
    assert propwatch("send", folder, env=kafka.environment, cwd=tmp_path).returncode == 0
    body = noon_csv(20).replace("rpm", "Z17")
    assert gateway.ready().http.post("/v1/vessels/tug/noon", content=body).status_code == 200
    of_fleet = gateway.http.post("/v1/fleet/noon", content="Ship,time,Z17\ntug,2025-02-01,90\n")
    assert of_fleet.json()["vessels"][0]["rows_accepted"] == 1

    checked = propwatch("doctor", env=kafka.environment | {"PROPWATCH_URL": gateway.url})
    assert checked.returncode == 1
    assert "No worker is running, with 4 messages waiting. Start" in checked.stdout
    assert checked.stdout.count("FIX") == 1


@pytest.mark.soak
def test_nothing_is_acknowledged_while_kafka_is_down(processes, tmp_path):
    with running_broker(tmp_path, own=True) as own:
        env = own.new_topics().environment
        http = processes.start("serve", env).ready().http
    assert http.get("/healthz").status_code == 503
    assert http.put("/v1/vessels/tug", content=PROFILE).status_code == 503
    for command in (["worker"], ["send", write_vessel(tmp_path / "tug")]):
        failed = propwatch(*command, env=env, cwd=tmp_path)
        assert (failed.returncode, "Check PROPWATCH_KAFKA" in failed.stderr) == (2, True)


@pytest.mark.parametrize(
    ("variables", "says"),
    [
        ({}, "set PROPWATCH_KAFKA"),
        ({"KAFKA": "127.0.0.1:1", "FAUST_OPTIONS": '{"stor": 1}'}, "Did you mean 'store'?"),
    ],
)
def test_a_worker_that_cannot_start_says_why(variables, says, tmp_path):
    failed = propwatch(
        "worker", env={f"PROPWATCH_{n}": v for n, v in variables.items()}, cwd=tmp_path
    )
    assert (failed.returncode, says in failed.stderr) == (2, True)
