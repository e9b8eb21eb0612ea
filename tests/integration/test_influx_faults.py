"""Outages, refused points and wrong settings. InfluxDB 2.x is a stand-in in front of a real 1.x."""

import json
import logging
import re
import time
from contextlib import contextmanager
from email.utils import formatdate

import pytest
import urllib3

from propwatch.doctor.findings import until_error
from propwatch.doctor.influx import check_influx
from propwatch.errors import PropwatchError
from propwatch.processor import process_all
from propwatch.settings import load
from propwatch.sinks.influx import InfluxSettings, InfluxSink, InfluxUnavailable
from propwatch.sinks.influx.connection import Connection
from propwatch_models.units import DAY_S
from tests.support.influx import everything, query, running_influxd
from tests.support.influx_ship import NOON_S, START_S, Ship
from tests.support.loopback import serving

SECRET = "s3cret-Token_value=="


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with running_influxd(tmp_path_factory.mktemp("influx"), own=True) as running:
        yield running


def check(settings):
    return until_error(check_influx(settings))


def failures(settings):
    return [finding for finding in check(settings) if not finding.ok]


def test_an_outage_is_retried_and_loses_nothing(server):
    ship = Ship(server.new_database())
    ship.log(START_S, 30, power_kw=8600, stw_kn=13)

    server.stop()
    try:
        with pytest.raises(InfluxUnavailable, match="does not answer"):
            ship.log(START_S, 30, power_kw=6500)
        assert "PROPWATCH_INFLUX_URL" in failures(ship.settings)[0].text
    finally:
        server.start()

    assert ship.sink.write(ship.results) == []
    assert [row["power_kw"] for row in ship.rows("block")] == [6500] * 3
    assert ship.rows("episode") == []


def test_a_database_that_was_dropped_is_made_again(server):
    ship = Ship(server.new_database())
    ship.report(NOON_S)
    query(ship.settings, f'DROP DATABASE "{ship.settings.bucket}"')

    with pytest.raises(InfluxUnavailable, match="not found"):
        ship.report(NOON_S + DAY_S)

    assert ship.sink.write(process_all(ship.events, {})) == []
    assert len(ship.rows("report")) == 2


def test_a_point_of_a_clashing_type_is_set_aside_and_the_rest_are_written(server):
    ship = Ship(server.new_database())
    ship.report([NOON_S, NOON_S + DAY_S, NOON_S + 2 * DAY_S], power_kw=6000)
    Connection(ship.settings).write([f'report,vessel=other stw_kn="fast" {NOON_S}'])

    days_s = [NOON_S, NOON_S + DAY_S, NOON_S + 2 * DAY_S]
    [refused] = ship.report(days_s, stw_kn=[float("nan"), 13, float("nan")])

    assert refused.line.split()[-1] == str(days_s[1])
    assert "field type conflict" in refused.reason
    rows = [(row["time"], row["power_kw"]) for row in ship.rows("report")]
    assert rows == [(days_s[0], 6500), (days_s[2], 6500)]


def test_points_older_than_the_database_keeps_are_set_aside(server):
    settings = server.new_database()
    query(settings, f'CREATE DATABASE "{settings.bucket}" WITH DURATION 30d')
    ship = Ship(settings)

    refused = ship.log(START_S, 600)

    assert len(refused) == 61
    assert all("retention policy" in point.reason for point in refused)
    assert len(ship.rows("vessel")) == 1
    [finding] = failures(ship.settings)
    assert "30 days" in finding.text
    query(settings, finding.fix.removeprefix("Run: "))
    assert [f for f in check(ship.settings) if f.fix] == []


def test_a_check_leaves_nothing_behind(server):
    settings = server.new_database()

    findings = check(settings)

    assert [(finding.ok, finding.fix) for finding in findings] == [(True, "")] * 2
    assert everything(settings) == {}


def test_a_wrong_password_is_retried_and_never_shown(tmp_path, caplog):
    caplog.set_level(logging.DEBUG)
    with running_influxd(tmp_path, admin=f"chief:{SECRET}") as server:
        ship = Ship(server.new_database())
        assert ship.report(NOON_S) == []
        wrong = InfluxSettings(
            url=server.url, token=f"chief:{SECRET}x", bucket=ship.settings.bucket
        )

        with pytest.raises(InfluxUnavailable, match="PROPWATCH_INFLUX_TOKEN") as raised:
            InfluxSink(wrong).write(process_all(ship.events, {}))

        assert len(ship.rows("report")) == 1
    assert SECRET not in f"{raised.value!r} {wrong!r} {caplog.text}"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("URL", f"http://chief:{SECRET}@127.0.0.1:1"),
        ("URL", "127.0.0.1:8086"),
        ("URL", "http://127.0.0.1:port"),
        ("TOKEN", f"{SECRET}\nmore"),
        ("BUCKET", 'a"b'),
    ],
)
def test_a_bad_setting_is_named_and_not_repeated(name, value, monkeypatch):
    monkeypatch.setenv(f"PROPWATCH_INFLUX_{name}", value)

    with pytest.raises(PropwatchError, match=f"PROPWATCH_INFLUX_{name}") as raised:
        load(InfluxSettings)

    assert value not in str(raised.value)


class SecondVersion:
    """2.x's documented write, delete and bucket calls, carried out on a real 1.x."""

    def __init__(self, real):
        self.real, self.version, self.most_bytes = real, "v2.9.1", 10**9
        self.fail = lambda request: None
        query(real, f'CREATE DATABASE "{real.bucket}" WITH SHARD DURATION 52w')

    def __call__(self, request):
        if request.path == "/ping":
            return 204, b"", {"X-Influxdb-Version": self.version}
        if failure := self.fail(request):
            return failure
        if request.headers["Authorization"] != f"Token {SECRET}":
            return 401, {"code": "unauthorized", "message": "unauthorized access"}
        if request.path == "/query":
            return self._pass_on(f"/query?db={request.query['db']}&epoch=s", request)
        name = request.query.get("bucket") or request.query["name"]
        if (request.query["org"], name) != (self.real.org, self.real.bucket):
            return 404, {"code": "not found", "message": f'bucket "{name}" not found'}
        return getattr(self, request.path.removeprefix("/api/v2/"))(request)

    def write(self, request):
        if len(request.body) > self.most_bytes:
            return 413, {"code": "request too large", "message": "unable to read data"}
        path = f"/write?db={self.real.bucket}&precision={request.query['precision']}"
        status, body = self._pass_on(path, request)
        if status == 204:
            return status, body
        said = f"failure writing points to database: {json.loads(body)['error']}"
        return 422, {"code": "unprocessable entity", "message": said}

    def delete(self, request):
        asked = json.loads(request.body)
        assert re.fullmatch(r'\w+="[\w-]+"( AND \w+="[\w-]+")*', asked["predicate"])
        tags = dict(re.findall(r'(\w+)="([\w-]+)"', asked["predicate"]))
        terms = [f"time >= '{asked['start']}'", f"time <= '{asked['stop']}'"]
        source = f'FROM "{tags.pop("_measurement")}"' if "_measurement" in tags else ""
        terms += [f"\"{name}\" = '{value}'" for name, value in tags.items()]
        query(self.real, f"DELETE {source} WHERE {' AND '.join(terms)}")
        return 204, b""

    def buckets(self, request):
        rule = {"type": "expire", "everySeconds": 0, "shardGroupDurationSeconds": 7 * DAY_S}
        return 200, {
            "buckets": [{"id": "0a1b", "name": self.real.bucket, "retentionRules": [rule]}]
        }

    def _pass_on(self, path, request):
        headers = {"Content-Type": request.headers["Content-Type"]}
        reply = urllib3.request(
            "POST", self.real.url + path, body=request.body, headers=headers, timeout=60
        )
        return reply.status, reply.data


@contextmanager
def second_version(server):
    stand_in = SecondVersion(server.new_database())
    with serving(stand_in) as url:
        real = stand_in.real
        yield stand_in, InfluxSettings(url=url, token=SECRET, org=real.org, bucket=real.bucket)


def test_version_2_is_written_and_corrected_through_its_own_calls(server):
    with second_version(server) as (stand_in, settings):
        stand_in.most_bytes = 5000
        ship = Ship(settings)
        ship.log(START_S, 300, power_kw=8600, stw_kn=13)
        ship.report([NOON_S, NOON_S + 1])
        ship.assess()
        ship.log(START_S + 3600, 60)
        ship.withdraw("noon", NOON_S, NOON_S + 1)
        ship.assess()

        ship.assert_nothing_is_stale(server)
        assert "influx bucket update --id 0a1b" in check(ship.settings)[-1].fix


def test_version_2_loses_a_removed_ship_but_not_its_marker(server):
    with second_version(server) as (stand_in, settings):
        ship = Ship(settings)
        ship.report(NOON_S, stw_kn=13)
        contents_id, vessel = ship.sink.contents_id(), ship.results[0].vessel
        ship.sink.remove(f"{vessel}-2")
        assert everything(stand_in.real)
        ship.sink.remove(vessel)
        assert everything(stand_in.real) == {}
        assert ship.sink.contents_id() == contents_id


def test_version_2_has_points_set_aside_too(server):
    with second_version(server) as (stand_in, settings):
        Connection(stand_in.real).write([f'report,vessel=other stw_kn="fast" {NOON_S}'])
        ship = Ship(settings)

        refused = ship.report([NOON_S, NOON_S + DAY_S], stw_kn=[13, float("nan")])

        assert ["field type conflict" in point.reason for point in refused] == [True]
        assert [row["time"] for row in ship.rows("report")] == [NOON_S + DAY_S]


@pytest.mark.parametrize("path", ["/query", "/api/v2/write", "/api/v2/delete"])
@pytest.mark.parametrize("status", [400, 429, 503])
def test_a_call_that_fails_part_way_can_be_repeated(server, path, status):
    with second_version(server) as (stand_in, settings):
        ship = Ship(settings)
        ship.report(NOON_S, stw_kn=13)
        ship.restart()
        stand_in.fail = lambda r: r.path == path and (status, f"<p>{r.headers}</p>".encode())

        with pytest.raises(InfluxUnavailable, match=str(status)) as raised:
            ship.report(NOON_S, power_kw=6000)
        stand_in.fail = lambda request: None
        ship.sink.write(ship.results)

        assert SECRET not in str(raised.value)
        assert [(row["power_kw"], row.get("stw_kn")) for row in ship.rows("report")] == [
            (6000, None)
        ]


@pytest.mark.parametrize(
    ("change", "fix"),
    [
        ({"token": "wrong"}, "PROPWATCH_INFLUX_TOKEN"),
        ({"bucket": "absent"}, "Create the bucket 'absent'"),
        ({"org": "absent"}, "PROPWATCH_INFLUX_ORG"),
    ],
)
def test_a_check_says_which_setting_to_mend(server, change, fix):
    with second_version(server) as (_, settings):
        [finding] = failures(InfluxSettings(**dict(settings) | change))

    assert fix in finding.text


@pytest.mark.parametrize(
    ("status", "headers", "what"),
    [
        (200, {}, "is not InfluxDB 1.x or 2.x"),
        (200, {"X-Influxdb-Version": "3.6.0"}, "is InfluxDB 3.6.0"),
        (401, {}, "refuses PROPWATCH_INFLUX_TOKEN"),
    ],
)
def test_a_server_of_another_kind_is_refused(status, headers, what):
    def answer(request):
        return (status, b"", headers) if "Authorization" in request.headers else (401, b"")

    with serving(answer) as url:
        [finding] = check(InfluxSettings(url=url, token=SECRET))

    assert not finding.ok
    assert what in finding.text
    assert "InfluxDB 3 and Cloud Serverless are not supported" in finding.text


def test_cloud_serverless_is_named_before_a_point_is_left_in_it(server):
    refusal = 405, {"message": "Deletes ranges are not supported for serverless v3 buckets"}
    with second_version(server) as (stand_in, settings):
        stand_in.fail = lambda request: request.path == "/api/v2/delete" and refusal

        [finding] = failures(settings)

    assert "Cloud Serverless are not supported" in finding.text
    assert everything(stand_in.real) == {}


def write_answered(*reply):
    """The outcome of writing four lines to a 2.x that gives this reply."""
    pong = 204, b"", {"X-Influxdb-Version": "v2.7.12"}
    with serving(lambda request: pong if request.path == "/ping" else reply) as url:
        return Connection(InfluxSettings(url=url)).write(["day rpm=1 1"] * 4)


@pytest.mark.parametrize("dropped", [3, 4])
@pytest.mark.parametrize(
    "wording",
    [
        "points beyond retention policy dropped={0}",
        "dropped {0} points outside retention policy of duration 24h0m0s - oldest point day at "
        "1970-01-01T00:00:01Z dropped because it violates a Retention Policy Lower Bound at "
        "2025-05-20T19:06:17Z dropped={0} for database: 9f282d63 for retention policy: autogen",
    ],
)
def test_a_partial_write_is_counted_in_the_old_and_the_new_wording(wording, dropped):
    said = f"failure writing points to database: partial write: {wording.format(dropped)}"

    assert write_answered(422, {"message": said}).of_every_line == (dropped == 4)


def test_points_for_a_shard_that_is_being_deleted_are_tried_again():
    with pytest.raises(InfluxUnavailable):
        write_answered(422, {"message": "partial write: shard 7 is pending deletion dropped=4"})


@pytest.mark.parametrize(
    ("status", "header", "wait_s"),
    [
        (429, "30", 30),
        (503, "86400", 900),
        (503, "soon", None),
        (429, "-1", None),
        (500, "5", None),
    ],
)
def test_the_wait_that_influxdb_asks_for_is_passed_on(status, header, wait_s):
    with pytest.raises(InfluxUnavailable) as raised:
        write_answered(status, b"", {"Retry-After": header})

    assert raised.value.retry_after_s == wait_s


def test_the_wait_may_be_given_as_a_date():
    with pytest.raises(InfluxUnavailable) as raised:
        write_answered(429, b"", {"Retry-After": formatdate(time.time() + 600, usegmt=True)})

    assert 500 < raised.value.retry_after_s <= 600
