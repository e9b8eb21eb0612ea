"""`serve` starts on the SQLite file that a release left, with InfluxDB and a route owed work."""

import sqlite3
from contextlib import closing
from types import SimpleNamespace

import pytest

from dashboards.generator.queries import trusted
from tests.release.facts import (
    bucket_facts,
    but_for_advice,
    cut_to,
    served_alerts,
    served_ships,
)
from tests.release.site import settle
from tests.support.folders import PROFILE
from tests.support.influx import everything, query

_SHOWN_MARGINS = f'SELECT "margin_pct", "vessel" FROM "assessment" WHERE {trusted("margin_pct")}'


@pytest.fixture(scope="module")
def reopened(pin, site):
    site.restore(pin, "serve/data")
    bucket = site.bucket("propwatch", pin.read("influxdb/lines.txt.gz"))
    before = bucket_facts(bucket)
    for route in site.routes.values():
        route.received.clear()
    server = settle(site.start("serve", "later", bucket=bucket))
    seen = SimpleNamespace(
        points_before=before,
        points=bucket_facts(bucket),
        margins=query(bucket, _SHOWN_MARGINS),  # before any route asks for an assessment
        delivered=site.delivered(),
        ships=served_ships(server),
        alerts=served_alerts(server),
    )
    server.stop()
    return seen


@pytest.fixture(scope="module")
def released(pin):
    return pin.load("serve/reopened.json.gz")


def test_it_serves_the_same_ships_and_episodes(reopened, released):
    assert reopened.ships == released["ships"]
    tug = reopened.ships["tug"]
    assert (tug["name"], tug["noon_reports"], tug["telemetry_samples"]) == ("Ægir (made up)", 8, 70)
    assert [(one["source"], one["ongoing"]) for one in tug["overloads"]] == [
        ("noon_report", False),
        ("telemetry", False),
        ("telemetry", True),
    ]


def test_it_serves_every_alert_as_it_was_raised(reopened, pin):
    alerts = pin.load("serve/alerts.json")
    assert cut_to(reopened.alerts, alerts) == alerts


def test_undelivered_alerts_go_out_and_told_ones_do_not(reopened, released, pin):
    assert but_for_advice(reopened.delivered) == released["delivered"]
    assert (len(released["delivered"]["all"]), released["delivered"]["critical"]) == (2, [])
    for route, told in pin.load("serve/told.json").items():
        assert not set(told) & set(reopened.delivered[route])


def test_the_writes_that_were_owed_reach_influxdb(reopened, released):
    assert reopened.points_before != released["points"]
    assert reopened.points == released["points"]


def test_the_dashboards_show_the_margin_of_a_ship_that_has_sent_nothing_since(reopened):
    assert [row["vessel"] for row in reopened.margins] == ["ferry"]


def test_points_that_were_set_aside_are_kept(reopened, pin, site):
    def set_aside(folder):
        address = f"{(folder / 'propwatch.sqlite').as_uri()}?immutable=1"
        with closing(sqlite3.connect(address, uri=True)) as database:
            return database.execute(
                "SELECT time, vessel, original, reason FROM set_aside"
            ).fetchall()

    assert set_aside(site.folder / "data") == set_aside(pin.folder / "serve/data") != []


def test_a_bucket_with_the_releases_lines_ends_up_as_an_empty_one_does(pin, site, released):
    """Each is given the whole history, so this also reads every record in the file."""
    buckets = site.bucket("empty"), site.bucket("taken", pin.read("influxdb/lines.txt.gz"))
    servers = []
    for bucket in buckets:
        site.restore(pin, "serve/data", bucket.bucket)
        servers.append(site.start("serve", "later", data=bucket.bucket, bucket=bucket))
        site.request(servers[-1], "PUT", "stray", PROFILE)  # without one it is never idle
    for server in servers:
        settle(server).kill()
    empty, taken = buckets
    assert everything(taken) == everything(empty)
    points = {key: row for key, row in bucket_facts(empty).items() if " stray " not in key}
    assert points == released["points"]

    def of_tug(measurement, field):
        return [row[field] for key, row in points.items() if key.startswith(f"{measurement} tug")]

    assert {8650, 6543} <= set(of_tug("report", "power_kw"))
    assert sorted(of_tug("job", "note")) == ["At anchor", "By divers", "Cádiz"]


def test_a_correction_stands_though_the_clock_has_been_put_back(pin, site):
    site.restore(pin, "serve/data", "earlier")
    server = site.start("serve", "earlier", data="earlier")
    site.request(server, "PUT", "tug", f'name = "Renamed"\n{PROFILE}')
    assert server.http.get("/v1/vessels/tug").json()["name"] == "Renamed"
    server.kill()
