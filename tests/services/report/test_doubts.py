"""Nothing that a superintendent reads states a figure that the advice has rejected."""

from dataclasses import replace
from functools import cache

import pytest

from propwatch.alerts.wording import advice_changed
from propwatch.cli.terminal import print_fleet
from propwatch.fleet import FleetAnalysis, VesselAnalysis, analyze_vessel
from propwatch.fleet.summary import ShipSummary
from propwatch.report import write_report
from propwatch.report.answers import answer_questions
from propwatch.report.study_case import build_case
from propwatch.simulator.folders import write_fleet
from propwatch.simulator.scenario import Scenario
from propwatch.simulator.ship import simulate
from propwatch_models.assessment import Action, Readings, assess, observe_noon
from propwatch_models.wording.phrases import interval


@cache
def analysed(power_factor):
    """1.36 is horsepower read as kilowatts."""
    ship = simulate(Scenario(days=500, load=0.45), 1)
    columns = {**ship.noon.columns, "power_kw": power_factor * ship.noon["power_kw"]}
    rows = observe_noon(Readings(ship.noon.time_s, columns), ship.profile)
    return assess("a", ship.profile, rows, ship.maintenance)


@pytest.mark.parametrize(("power_factor", "trusted"), [(1, True), (1.36, False)])
def test_a_rejected_margin_is_withheld(power_factor, trusted, tmp_path, open_offline, capsys):
    analysis = analysed(power_factor)
    assert (analysis.assessment.advice.action != "check_sensors") == trusted
    margin = interval(analysis.assessment.margin_pct)
    fleet = FleetAnalysis((VesselAnalysis(analysis, ()),))
    index = write_report(fleet, tmp_path)

    page = open_offline(index.parent / "ships" / "a.html")
    assert (margin in page.locator(".tiles").first.inner_text()) == trusted
    answers = page.locator(".answers").inner_text()
    assert "runs heavy even in calm water" not in answers
    for words in ("With no work, the margin", "A margin of", "should leave"):
        assert (words in answers) == trusted
    for words in ("the lowest margin expected", "Chance that it pays"):
        assert (words in page.locator("main").inner_text()) == trusted

    page = open_offline(index)
    assert (margin in page.locator("td.number").first.inner_text()) == trusted
    assert page.locator("#chart-margins").count() == trusted
    assert ("by what can be saved" in page.locator("main").inner_text()) == trusted

    alert = advice_changed(analysis, Action.CROP)[1]
    assert ("Light running margin: in doubt" in alert) != trusted
    print_fleet(map(ShipSummary.of, fleet.vessels))
    assert ("in doubt" in capsys.readouterr().out) != trusted


def test_a_doubt_about_docking_leaves_todays_margin_standing():
    analysis = replace(analysed(1), in_doubt=frozenset({"margin_after_docking_pct"}))
    answers = {answer.question: answer.text for answer in answer_questions(analysis)}
    assert interval(analysis.assessment.margin_pct) in answers["How much margin is left?"]
    assert "cannot be judged" in answers["What would docking give back?"]
    assert "cannot be judged" in answers["Must the propeller be changed?"]
    service = build_case(analysis, gain_pct=3).service
    assert (service.margin_pct, service.margin_after_docking_pct) == (
        analysis.assessment.margin_pct,
        None,
    )


@pytest.mark.parametrize("dated", [False, True])
def test_a_power_limitation_with_no_date_is_said_to_count_all_history(dated, tmp_path):
    ship = simulate(Scenario(days=90), 1)
    limit = {"power_limit_kw": 3000, "power_limit_from": Scenario().last_date if dated else None}
    engine = ship.profile.engine.model_copy(update=limit)
    write_fleet(
        {"a": replace(ship, profile=ship.profile.model_copy(update={"engine": engine}))}, tmp_path
    )
    analysis = analyze_vessel(tmp_path / "a").analysis
    assert ("whose date is not given" in answer_questions(analysis)[0].text) != dated
    assert any("power_limit_from" in lack.what for lack in analysis.assessment.missing) != dated
    assert (analysis.assessment.overload_hours_last_year > 0) != dated
