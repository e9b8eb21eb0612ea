"""What-ifs on a simulated ship: the model, the command and the served page."""

import json
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from propwatch.errors import PropwatchError
from propwatch.fleet import analyze_vessel
from propwatch.report.what_if import answer, ask
from propwatch.simulator.folders import write_fleet
from propwatch.simulator.physics import Sea, Wear
from propwatch.simulator.scenario import Decay, Noise, OtherConsumers, Scenario
from propwatch.simulator.ship import simulate
from propwatch_models.assessment import Maintenance, assess
from tests.support.command import propwatch
from tests.support.processes import Processes

TODAY = Scenario().last_date
DUE = TODAY + timedelta(400)
SCENARIO = Scenario(
    name="<b>Tern</b> [red]",
    days=700,
    decay=Decay(fouling_law="linear", fouling_pct=30),
    noise=Noise(gross_error_share=0),
    reports_fuel=True,
    reports_in_port=True,
    reports_distance=True,
    other_consumers=OtherConsumers(3.5, 6),
    declared={"hull": {"deadweight_t": 37_500}, "docking": {"due": DUE, "earliest": DUE}},
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    fleet = tmp_path_factory.mktemp("fleet")
    write_fleet({"tern": simulate(SCENARIO, 5)}, fleet)
    return fleet / "tern"


@pytest.fixture(scope="module")
def analysis(folder):
    return analyze_vessel(folder).analysis


def asked(analysis, **given):
    return answer(analysis, ask({name: str(value) for name, value in given.items()}))


def dates(outcome, kind):
    return [job.date for job in outcome.jobs if job.kind == kind]


def test_asking_for_what_the_plan_does_changes_nothing(analysis):
    found, ship = asked(analysis, dock_on=DUE, clean_on=TODAY, fuel_per_t=600), analysis.assessment
    assert found.answer.startswith("This costs the same as the plan.")
    assert found.what_if == found.plan
    assert found.plan.least_margin_pct == ship.plan.least_margin_pct
    assert list(found.plan.cii.values()) == [year.with_plan for year in ship.carbon.years]


def test_putting_off_the_cleaning_costs_money_margin_and_carbon(analysis):
    found = asked(analysis, clean_on=TODAY + timedelta(130))
    assert dates(found.what_if, "hull_cleaning")[0] == TODAY + timedelta(130)
    assert found.extra_money.value > 0 > found.margin_change_pct
    assert found.what_if.cii[2027].attained.value > found.plan.cii[2027].attained.value


def test_a_dearer_fuel_costs_in_proportion(analysis):
    found = asked(analysis, fuel_per_t=660)
    assert found.extra_money.value == pytest.approx(0.1 * found.plan.fuel_money, rel=0.03)


def test_a_lower_speed_saves_the_fuel_that_it_truly_would_and_costs_time(analysis):
    usual_kn = analysis.trend.outlook.service.speed_kn
    found = asked(analysis, speed_kn=0.9 * usual_kn)
    plan, slower = found.plan, found.what_if
    hull, sea = simulate(SCENARIO, 5).true_ship.hydrodynamics, Sea(SCENARIO.design.design_draught_m)
    slow_kw, usual_kw = hull.at_speed(usual_kn * np.array([0.9, 1]), sea, Wear(0.15)).power_kw
    assert slower.fuel_money / plan.fuel_money == pytest.approx(slow_kw / usual_kw / 0.9, abs=0.03)
    sea_days = 400 * analysis.trend.outlook.service.sea_share
    assert slower.time_money == pytest.approx(
        sea_days / 9 * analysis.assessment.plan.prices.off_hire_per_day
    )
    assert 0.82 < slower.cii[2028].attained.value / plan.cii[2028].attained.value < 0.92
    assert slower.cii[2028].rating < plan.cii[2028].rating
    assert found.extra_money.width > 0.05 * (plan.fuel_money - slower.fuel_money)


def test_a_docking_after_its_due_date_needs_the_consent_of_class(analysis):
    found = asked(analysis, dock_on=DUE + timedelta(100))
    assert dates(found.what_if, "dry_dock") == [found.until] == [DUE + timedelta(100)]
    assert "needs the consent of class" in found.notes[0]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"dock_on": "31/03/2027"}, "year-month-day"),
        ({"dock_on": TODAY - timedelta(1)}, "outside the plan"),
        ({"clean_on": "2040-01-01"}, "outside the plan"),
        ({"clean_on": DUE}, "too shortly before it"),
        ({"speed_kn": "nan"}, "in knots"),
        ({"speed_kn": 25}, "cannot hold 25 knots"),
        ({"speed_kn": 2}, "cannot hold 2 knots"),
        ({"fuel_per_t": "$600"}, "plain number"),
    ],
)
def test_a_question_that_cannot_be_answered_says_what_to_give(analysis, given, words):
    with pytest.raises(PropwatchError, match=words):
        asked(analysis, **given)


def test_a_plan_in_doubt_is_not_varied(analysis):
    with pytest.raises(PropwatchError, match="no plan that can be trusted"):
        asked(replace(analysis, in_doubt=frozenset({"plan"})), fuel_per_t=700)


def test_the_command(folder, analysis):
    said = " ".join(propwatch("what-if", folder, "--fuel-per-t", 700).stdout.split())
    assert said.startswith(f"<b>Tern</b> [red]: {asked(analysis, fuel_per_t=700).answer}")
    found = json.loads(propwatch("what-if", folder, "--speed-kn", 11, "--json").stdout)
    assert found["what_if"]["speed_kn"] == pytest.approx(11)
    assert propwatch("what-if", folder).returncode == 2


def test_the_served_page_and_route(folder, analysis, browser, tmp_path):
    expected = asked(analysis, fuel_per_t=700)
    with Processes(tmp_path) as processes:
        http = processes.start("serve").ready().http
        assert propwatch("send", folder, "--url", http.base_url).returncode == 0
        route = "/v1/vessels/tern/what-if"
        assert http.get(route, params={"fuel_per_t": 700}).json()["answer"] == expected.answer
        assert http.get(route).status_code == http.get(f"{route}?speed_kn=x").status_code == 422

        page = browser.new_page()
        page.goto(str(http.base_url.join("/ships/tern")))
        page.get_by_role("link", name="What if", exact=True).click()
        page.get_by_label("Fuel, a tonne").fill("700")
        page.get_by_role("button", name="Compare").click()
        assert page.locator(".verdict").inner_text().strip() == expected.answer
        assert "Set them under “" in page.content()
        assert page.locator("h1").inner_text() == "What if? <b>Tern</b> [red]"
        page.get_by_label("Speed, knots").fill("25")
        page.get_by_role("button", name="Compare").click()
        assert "cannot hold 25 knots" in page.get_by_role("alert").inner_text()
        assert page.get_by_label("Fuel, a tonne").input_value() == "700"


@pytest.mark.parametrize(("days", "kept"), [(40, []), (150, []), (250, [20])])
def test_a_cleaning_that_is_asked_for_replaces_a_booked_one_that_is_near(analysis, days, kept):
    booked = Maintenance(date=TODAY + timedelta(20), kind="hull_cleaning")
    jobs = (*analysis.maintenance, booked)
    ship = assess("a", analysis.profile, analysis.observations, jobs)
    found = asked(ship, clean_on=TODAY + timedelta(days))
    expected = [TODAY + timedelta(day) for day in (*kept, days)]
    assert dates(found.what_if, "hull_cleaning")[: len(expected)] == expected
    assert any("takes the place of" in note for note in found.notes) == (not kept)
