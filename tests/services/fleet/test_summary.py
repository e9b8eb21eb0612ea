import json

import pytest

from propwatch.fleet import analyze_fleet
from propwatch.fleet.summary import ShipSummary, fleet_json
from propwatch.report import render_fleet
from propwatch.report.fleet_page import fleet_context
from propwatch.report.page import render
from propwatch.simulator import write_demo_fleet
from tests.support.folders import write_vessel


def render_summaries(*fleet, **options):
    return render("fleet.html", **fleet_context(*fleet, **options))


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fleet")
    write_demo_fleet(folder)
    write_vessel(folder / "no-data", files={"noon/a.csv": "not a table"})
    write_vessel(folder / "no-engine", profile="")
    return analyze_fleet(folder)


@pytest.fixture(scope="module")
def stored(fleet):
    return [ShipSummary.of(vessel).model_dump_json() for vessel in fleet.vessels]


def test_a_summary_is_small_and_comes_back_whole(fleet, stored):
    for vessel, text in zip(fleet.vessels, stored, strict=True):
        assert ShipSummary.model_validate_json(text) == ShipSummary.of(vessel)
        assert len(text) < 30_000


def test_stored_summaries_give_the_fleets_json_and_page(fleet, stored):
    ships = list(map(ShipSummary.model_validate_json, stored))
    assert fleet_json(ships, fleet.failed) == fleet.as_json()
    page = render_summaries(ships, fleet.failed, ship_url=str, calendar_url=None)
    assert page == render_fleet(fleet, ship_url=str)
    assert "a file was refused" in page
    assert "no-engine could not be assessed" in page


def test_a_summary_from_before_the_calendar_opens_and_its_ship_is_named(stored):
    added = ("jobs", "fouling", "charter_verdict", "rating")
    old = {name: value for name, value in json.loads(stored[-1]).items() if name not in added}
    ship = ShipSummary.model_validate_json(json.dumps(old))
    assert ship.name in render_summaries([ship], (), ship_url=str)
    assert [gap["vessel"] for gap in fleet_json([ship], ())["calendar"]["gaps"]] == [ship.id]


def test_the_rating_is_the_years_projection_and_an_estimate_is_marked(fleet):
    ships = {vessel.analysis.assessment.id: vessel for vessel in fleet.vessels}
    whole, partial = (ShipSummary.of(ships[name]) for name in ("sim-fouled", "sim-noon-only"))
    year = ships["sim-fouled"].analysis.assessment.carbon.this_year
    assert (whole.rating.year, whole.rating.rating) == (year.year, year.expected.rating)
    assert f"<b>{whole.rating.rating}</b>" in render_summaries([whole], (), ship_url=str)
    assert "may be worse" not in render_summaries([whole], (), ship_url=str)
    assert "may be worse" in render_summaries([partial], (), ship_url=str)
    assert ShipSummary.of(ships["no-data"]).rating is None
