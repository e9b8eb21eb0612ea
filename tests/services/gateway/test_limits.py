"""`serve` at its limits: a full disk, too many requests, slow bodies and stranded ships."""

import asyncio
import gzip
import resource
import socket
import threading
from contextlib import closing
from types import SimpleNamespace

import pytest
from fastapi import Request

from propwatch.gateway import bodies
from propwatch.gateway.database import FILE_NAME, Database
from propwatch.gateway.rate_limit import RateLimit
from propwatch.live.storage import StorageError
from propwatch.processor import AssessmentAsked
from propwatch.sender import targets
from propwatch.settings import Settings
from tests.support.command import propwatch
from tests.support.folders import PROFILE, noon_csv
from tests.support.loopback import serving
from tests.support.processes import Processes, wait_until

SHIP = "/v1/vessels/tug"


@pytest.fixture
def processes(tmp_path):
    with Processes(tmp_path) as started:
        yield started


def limit_files(server, size_bytes):
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (size_bytes, -1))


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs Linux")
def test_a_full_disk_is_unhealthy_and_takes_nothing_until_there_is_room(processes, tmp_path):
    server = processes.start("serve").ready()
    server.http.put(SHIP, content=PROFILE).raise_for_status()
    wait_until(server.is_idle, "the profile to be assessed")

    limit_files(server, 1)
    wait_until(lambda: not server.health(), "a 503 with no traffic", 20)
    assert "cannot be written" in server.http.get("/healthz").json()["status"]
    assert server.http.post(f"{SHIP}/noon", content=noon_csv(20)).status_code == 503
    assert server.http.put(f"{SHIP}2", content=PROFILE).status_code == 503
    page = server.http.post("/ships/tug/jobs", data={"date": "2024-03-11", "kind": "dry_dock"})
    assert (page.status_code, "Reload this page in a minute" in page.text) == (503, True)
    env = {"PROPWATCH_URL": server.url, "PROPWATCH_DATA_DIR": str(tmp_path / "other")}
    assert "cannot take data" in propwatch("doctor", env=env).stdout

    limit_files(server, resource.RLIM_INFINITY)
    wait_until(server.health, "it to recover", 20)
    assert server.http.get(SHIP).json()["data"]["noon_reports"] == 0
    server.http.post(f"{SHIP}/noon", content=noon_csv(20)).raise_for_status()
    server.kill()
    assert processes.start("serve").ready().http.get(SHIP).json()["data"]["noon_reports"] == 20


def test_a_disk_with_room_only_for_small_writes_is_still_unhealthy(tmp_path):
    with closing(Database(tmp_path)) as database:
        database._writer.execute("PRAGMA max_page_count = 50")
        with pytest.raises(StorageError):
            asyncio.run(database.write("tug", {"tug/samples": bytes(10**6)}))
        asyncio.run(database.save_revision(1))

        assert "full" in asyncio.run(database.write_failure())


def test_kafka_is_refused_while_the_folder_holds_ships(tmp_path):
    with closing(Database(tmp_path)) as database:
        for vessel in ("tug", "barge"):
            asyncio.run(database.write(vessel, {f"{vessel}/index": b"z"}))

    with socket.socket() as no_broker:
        no_broker.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{no_broker.getsockname()[1]}"
        env = {"PROPWATCH_DATA_DIR": str(tmp_path), "PROPWATCH_KAFKA": address}
        refused, checked = propwatch("serve", "--port", "0", env=env), propwatch("doctor", env=env)

    assert (refused.returncode, checked.returncode) == (2, 1)
    for said in (refused.stderr, checked.stdout):
        assert f"{FILE_NAME} holds 2 ships" in " ".join(said.split())


def test_a_token_past_its_limit_waits_and_others_do_not(processes):
    busy, quiet = ({"Authorization": f"Bearer {letter * 16}"} for letter in "ab")
    env = {"PROPWATCH_TOKENS": f"{'a' * 16},{'b' * 16}", "PROPWATCH_REQUESTS_PER_MINUTE": "2"}
    http = processes.start("serve", env).ready().http

    replies = [http.put(f"{SHIP}{n}", content=PROFILE, headers=busy) for n in range(3)]

    assert [reply.status_code for reply in replies] == [200, 200, 429]
    assert 0 < int(replies[2].headers["Retry-After"]) <= 30
    assert http.get(f"{SHIP}2", headers=quiet).status_code == 404
    assert http.get("/healthz", headers=busy).status_code == 200


def test_the_wait_that_the_limit_gives_is_enough_and_idle_time_is_not_saved_up():
    now_s = 0
    limit = RateLimit(4, lambda: now_s)
    assert [limit.wait_s("a") for _ in range(6)] == [0, 0, 0, 0, 15, 15]
    now_s = 15
    assert [limit.wait_s("a") for _ in range(2)] == [0, 15]
    now_s = 3600
    assert [limit.wait_s("a") for _ in range(5)] == [0, 0, 0, 0, 15]


@pytest.mark.parametrize("per_minute", [0, Settings.model_fields["requests_per_minute"].default])
def test_a_fleet_of_20000_may_send_twice_at_once_on_one_token(per_minute):
    limit = RateLimit(per_minute, lambda: 0)
    assert not any(limit.wait_s("fleet") for _ in range(40_000))


def test_send_waits_as_often_as_it_is_told_to(monkeypatch):
    pauses_s = []
    monkeypatch.setattr(targets, "time", SimpleNamespace(sleep=pauses_s.append))
    replies = iter([*[(429, b"", {"Retry-After": "7"})] * 10, (200, {"vessel": "tug"})])

    with serving(lambda request: next(replies)) as url:
        asyncio.run(targets.Server(Settings(url=url)).publish([AssessmentAsked(vessel="tug")]))

    assert pauses_s == [7] * 10


def test_a_gzip_body_of_many_members_is_unpacked_off_the_event_loop(monkeypatch):
    threads, gunzip = [], bodies.gunzip
    monkeypatch.setattr(
        bodies, "gunzip", lambda *given: threads.append(threading.get_ident()) or gunzip(*given)
    )

    async def receive():
        return {"type": "http.request", "body": gzip.compress(b"a") * 5000}

    app = SimpleNamespace(state=SimpleNamespace(settings=Settings()))
    request = Request({"type": "http", "headers": [], "app": app}, receive)

    assert asyncio.run(bodies.read_body(request)) == b"a" * 5000
    assert threads != [threading.get_ident()]
