"""Pages of the whole fleet, on a backend that makes no fit unless it is asked to."""

import asyncio
from types import SimpleNamespace

import pytest
from fastapi.testclient import TestClient

from propwatch.fleet.summary import ShipSummary
from propwatch.gateway.app import create_app
from propwatch.gateway.backends import LocalBackend
from propwatch.live.runtime import Runtime
from propwatch.settings import Settings
from propwatch.sinks.influx import InfluxSettings
from tests.support.live import DictStorage
from tests.support.voyage import profiled, reported, reports

REFRESH = {"Propwatch-Refresh": "1"}


@pytest.fixture
def site():
    runtime = Runtime(DictStorage(), Settings(), InfluxSettings(url=None))
    backend = LocalBackend(SimpleNamespace(latest_revision=lambda: 0), runtime)
    with TestClient(create_app(Settings(), backend), base_url="http://localhost") as http:

        def send(vessel, day=0):
            events = [profiled(), reported(reports([day], rpm=90, power_kw=6500))]
            own = [event.model_copy(update={"vessel": vessel}) for event in events]
            http.portal.call(runtime.ships.ingest, vessel, own)

        yield SimpleNamespace(http=http, send=send, backend=backend, ships=runtime.ships)


def test_many_owed_fits_are_not_made_for_a_page_and_it_says_what_it_lacks(site):
    for number in range(52):
        site.send(f"ship-{number:02}")
    assert site.http.get("/").text.count("No figures yet") == 50
    assert site.http.get("/?page=2").text.count("No figures yet") == 2
    assert site.http.get("/?find=SHIP-4").text.count("No figures yet") == 10
    assert "not complete for 52 ships" in site.http.get("/calendar.html").text
    assert all(ship.pending.assessment_due for ship in site.ships.all())


def test_figures_are_parsed_once_a_fit_and_stand_while_the_next_is_owed(site, monkeypatch):
    parsed, parse = [], ShipSummary.model_validate_json
    site.send("a")
    site.http.get("/v1/vessels/a")
    monkeypatch.setattr(ShipSummary, "model_validate_json", lambda s: parsed.append(s) or parse(s))
    assert "being worked out" not in site.http.get("/", headers=REFRESH).text
    site.send("a", day=1)
    page = site.http.get("/", headers=REFRESH).text
    assert ("being worked out again" in page, "data to 1 Mar 2025" in page) == (True, True)
    assert len(parsed) == 1
    site.http.get("/v1/vessels/a")
    page = site.http.get("/", headers=REFRESH).text
    assert ("being worked out" in page, "data to 2 Mar 2025" in page) == (False, True)


def test_a_fit_that_fails_is_shown_with_its_reason(site, monkeypatch):
    site.send("a")
    monkeypatch.setattr(site.backend, "summary", lambda _: asyncio.to_thread(int, "x"))
    assert "a could not be assessed" in site.http.get("/").text


@pytest.mark.parametrize("path", ["/", "/incidents"])
def test_a_page_says_when_the_workers_are_behind(site, monkeypatch, path):
    for behind_s in (5, 300):
        monkeypatch.setattr(site.backend, "behind_s", lambda s=behind_s: asyncio.sleep(0, s))
        assert ("came 5 minutes ago" in site.http.get(path).text) == (behind_s == 300)
