"""The checks and the confirmation run, as the ship's page shows them."""

from propwatch.fleet import FleetAnalysis, VesselAnalysis
from propwatch.report import write_report
from propwatch.simulator.scenario import Scenario
from propwatch.simulator.ship import simulate
from propwatch_models.assessment import assess, observe_noon


def page_of(scenario, folder, open_offline):
    ship = simulate(scenario, 1)
    analysis = assess("a", ship.profile, observe_noon(ship.noon, ship.profile), ship.maintenance)
    index = write_report(FleetAnalysis((VesselAnalysis(analysis, ()),)), folder)
    return analysis.assessment, open_offline(index.parent / "ships" / "a.html")


def test_a_cut_names_what_was_not_checked_and_sets_out_its_run(tmp_path, open_offline):
    ship, page = page_of(Scenario(days=500, design_margin_pct=0), tmp_path, open_offline)
    assert ship.advice.action.changes_propeller
    assert "Power meter is sound" in page.locator(".verdict").inner_text()
    checks = page.locator("#checks")
    assert "Not possible\tPower meter is sound" in checks.inner_text()
    assert checks.locator("tr").count() == len(ship.checks)

    nominal_rpm = 129 * 0.75 ** (1 / 3)
    top_run = page.locator("#confirmation tr", has_text="75 % of MCR").locator("td")
    assert top_run.nth(1).inner_text() == "5,900"
    low_rpm = float(top_run.nth(2).inner_text().split()[0])
    assert abs(low_rpm - nominal_rpm * (1 + ship.margin_pct.low / 100)) < 0.1


def test_a_sound_ship_is_not_sent_on_a_run(tmp_path, open_offline):
    _, page = page_of(Scenario(days=200), tmp_path, open_offline)
    assert page.locator("#confirmation").count() == 0
