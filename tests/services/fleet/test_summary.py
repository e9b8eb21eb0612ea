import pytest

from propwatch.fleet import analyze_fleet
from propwatch.fleet.summary import ShipSummary, fleet_json
from propwatch.report import render_fleet
from propwatch.report.fleet_page import render_summaries
from propwatch.simulator import write_demo_fleet
from tests.support.folders import write_vessel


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
        assert len(text) < 20_000


def test_stored_summaries_give_the_fleets_json_and_page(fleet, stored):
    ships = list(map(ShipSummary.model_validate_json, stored))
    assert fleet_json(ships, fleet.failed) == fleet.as_json()
    page = render_summaries(ships, fleet.failed, ship_url=str)
    assert page == render_fleet(fleet, ship_url=str)
    assert "a file was refused" in page
    assert "no-engine could not be assessed" in page
