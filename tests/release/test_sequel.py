"""New data comes after an upgrade, and `serve` and `send` go on from where the release left off."""

from types import SimpleNamespace

import pytest

from tests.release.facts import bucket_facts, but_for_advice, served_alerts, served_ships
from tests.release.site import settle
from tests.support.processes import wait_until


@pytest.fixture(scope="module")
def sequel(pin, site):
    site.restore(pin, "serve/data")
    site.restore(pin, "send/to-serve", "sender")
    bucket = site.bucket("propwatch", pin.read("influxdb/lines.txt.gz"))
    server = site.start("serve", "later", bucket=bucket)
    site.play(server, "sequel")
    settle(server)
    return SimpleNamespace(
        server=server, bucket=bucket, ships=served_ships(server), points=bucket_facts(bucket)
    )


@pytest.fixture(scope="module")
def released(pin):
    return pin.load("serve/sequel.json.gz")


def test_old_corrections_and_withdrawals_stand_and_waiting_data_is_assessed(sequel, released):
    assert sequel.ships == released["ships"]
    assert sequel.points == released["points"]
    assert sequel.ships["stray"]["noon_reports"] == 4


def test_an_open_overload_ends_and_a_silence_is_told_and_nothing_is_repeated(
    sequel, site, released
):
    wait_until(lambda: "-silent" in str(site.delivered()), "the silence to be told", 30)
    assert but_for_advice(site.delivered()) == but_for_advice(released["delivered"])


def test_the_advice_that_was_last_given_is_remembered(sequel):
    """A ship's first advice raises no alert, so this one needs the memory of the last."""
    told = [alert for alert in served_alerts(sequel.server).values() if alert["vessel"] == "ferry"]
    assert told[-1]["advice"]["action"] == "insufficient_data"


def test_each_engine_is_judged_and_the_overload_that_was_open_has_a_page(sequel):
    http = sequel.server.http
    assert "yet to be looked at" not in http.get("/").raise_for_status().text
    incidents = http.get("/v1/incidents").json()
    assert "ended" in {incident["state"] for incident in incidents}
    for incident in incidents:
        page = http.get("/ships/{vessel}/incidents/{id}".format(**incident))
        assert "What to do" in page.raise_for_status().text


def test_send_withdraws_what_was_moved_or_struck_out_since_the_release_sent_it(sequel, site, pin):
    """Its clock is behind the release's, so only the noted revision can make this stand."""
    site.send("corrected", "earlier")
    settle(sequel.server)
    assert bucket_facts(sequel.bucket) == pin.load("serve/resent.json.gz")["points"]
    barge = served_ships(sequel.server)["barge"]
    assert (barge["noon_reports"], barge["telemetry_samples"]) == (8, 29)
