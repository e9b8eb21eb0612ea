"""Each check, on either side of its threshold."""

import numpy as np
import pytest

from propwatch_models.observations.table import Use
from propwatch_models.planning import checks
from propwatch_models.sensors.checks import DetectedEvent
from propwatch_models.wording.sentences import say
from tests.support.made_up import (
    TODAY,
    days_at_sea,
    logger_reading_more,
    made_up,
    readings_of_margin,
)

OWN_DATA = {"design_source": "own_data"}
MODIFIED = [("dry_dock", -300), ("propeller_modification", -200)]


@pytest.mark.parametrize("ongoing", [False, True])
def test_a_sensor_fault_counts_only_while_it_lasts(ongoing):
    fault = DetectedEvent(kind="sensor_step", date=TODAY, description="Stepped.", ongoing=ongoing)
    finding = checks.sensors_are_sound(made_up(trend={"detected_events": (fault,)}))
    assert say(finding).startswith("Stepped. Afterwards") == ongoing


@pytest.mark.parametrize(
    ("facts", "least_pct"),
    [
        ({}, 5 - 9),
        ({"trend": {"design_margin_pct": -2}}, -10),
        ({"trend": OWN_DATA}, -3),
    ],
)
def test_the_least_credible_margin_after_docking(facts, least_pct):
    assert not checks.margin_is_credible(
        made_up(margin=(-20, -19), docked=(-19, least_pct), **facts)
    )
    assert checks.margin_is_credible(made_up(docked=(-19, least_pct - 0.01), **facts))


@pytest.mark.parametrize("trend", [{}, OWN_DATA])
def test_the_least_credible_margin_of_a_hull_that_may_be_foul(trend):
    assert not checks.margin_is_credible(made_up(margin=(-19, -10), docked=None, trend=trend))
    assert checks.margin_is_credible(made_up(margin=(-19, -10.01), docked=None, trend=trend))


@pytest.mark.parametrize(
    ("facts", "most_pct"), [({}, 5 + 4), ({"jobs": MODIFIED}, 18), ({"trend": OWN_DATA}, 18)]
)
def test_the_greatest_credible_margin(facts, most_pct):
    assert not checks.margin_is_credible(made_up(margin=(most_pct, 30), **facts))
    assert checks.margin_is_credible(made_up(margin=(most_pct + 0.01, 30), **facts))


def test_a_controllable_pitch_can_give_any_margin():
    assert not checks.margin_is_credible(
        made_up(margin=(30, 31), propeller={"kind": "controllable"})
    )


@pytest.mark.parametrize(("sign", "word"), [(1, "more"), (-1, "less")])
def test_logger_and_reports_may_differ_by_five_per_cent(sign, word):
    assert not checks.logger_agrees_with_reports(made_up(rows=logger_reading_more(sign * 4.95)))
    finding = checks.logger_agrees_with_reports(made_up(rows=logger_reading_more(sign * 5.1)))
    assert f"5.1 % {word} power than the noon reports, which is worth 1.7 points" in say(finding)


@pytest.mark.parametrize(
    ("job", "fails"),
    [
        (("sensor_calibration", -5), False),
        (("sensor_calibration", -50), True),
        (("hull_cleaning", -5), True),
    ],
)
def test_a_calibration_clears_the_disagreement_before_it(job, fails):
    ship = made_up(rows=logger_reading_more(8), jobs=[job])
    assert bool(checks.logger_agrees_with_reports(ship)) == fails


@pytest.mark.parametrize(("days", "fails"), [(-30, False), (-29, True), (20, True)])
def test_the_last_modification_needs_thirty_days_at_sea(days, fails):
    ship = made_up(jobs=[("propeller_modification", days), *MODIFIED])
    assert bool(checks.last_modification_was_tried(ship)) == fails


def test_days_in_port_do_not_try_a_modification():
    ship = made_up(jobs=MODIFIED, rows=days_at_sea(use=Use.STOPPED))
    assert checks.last_modification_was_tried(ship)


@pytest.mark.parametrize(
    ("kind", "trend", "fails"),
    [
        ("dry_dock", {}, False),
        ("delivery", {}, False),
        ("hull_cleaning", {}, True),
        ("hull_cleaning", {"design_margin_pct": 2}, True),
        ("hull_cleaning", {"design_margin_pct": 1.99}, False),
        ("hull_cleaning", {"design_margin_pct": 1.99, "design_source": "design_margin"}, False),
        ("hull_cleaning", {"design_margin_pct": 1.99, **OWN_DATA}, True),
    ],
)
def test_a_cut_needs_a_docking_on_record_or_a_heavy_design(kind, trend, fails):
    assert bool(checks.docking_is_on_record(made_up(jobs=[(kind, -300)], trend=trend))) == fails


@pytest.mark.parametrize(("docked_high_pct", "allowed_pct"), [(0.8, 3.6), (1.9, 2)])
def test_the_logger_may_not_explain_the_shortfall(docked_high_pct, allowed_pct):
    for more_pct, fails in ((-0.05, False), (0.05, True)):
        rows = logger_reading_more(allowed_pct + more_pct)
        ship = made_up(docked=(0, docked_high_pct), rows=rows)
        assert bool(checks.logger_cannot_explain_shortfall(ship)) == fails


@pytest.mark.parametrize(
    ("error_pct", "fails"), [(None, False), (-5, False), (1.5, False), (1.51, True)]
)
def test_an_unproven_drift_may_not_explain_the_shortfall(error_pct, fails):
    ship = made_up(docked=(0, 1.5), meter_error_pct=error_pct)
    assert bool(checks.meter_drift_cannot_explain_shortfall(ship)) == fails


def after_a_good_spell(margin_pct, days=60, jobs=(), outlier=False):
    """The spell ended 701 days ago, and the ship has had no margin since."""
    points = readings_of_margin(np.r_[np.full(days, margin_pct), np.zeros(701)], outlier)
    return checks.ageing_can_explain_the_loss(made_up(trend={"points": points}, jobs=jobs))


def test_ageing_takes_at_most_seven_tenths_of_a_point_a_year():
    allowed_pct = 2 + 0.7 * 701 / 365.25
    assert not after_a_good_spell(allowed_pct - 0.005)
    assert "ran with 3.3 % in January 2024" in say(after_a_good_spell(allowed_pct + 0.005))


def test_a_few_good_days_or_outliers_are_no_spell():
    assert after_a_good_spell(4, days=31)
    assert not after_a_good_spell(4, days=30)
    assert not after_a_good_spell(4, outlier=True)


@pytest.mark.parametrize(("days", "fails"), [(59, False), (60, True)])
def test_a_spell_is_sixty_days(days, fails):
    ship = made_up(trend={"points": readings_of_margin(np.full(days, 5))})
    assert bool(checks.ageing_can_explain_the_loss(ship)) == fails


@pytest.mark.parametrize("kind", ["sensor_calibration", "propeller_modification"])
def test_a_spell_with_another_meter_or_propeller_does_not_count(kind):
    assert after_a_good_spell(4, jobs=[(kind, -800)])
    assert not after_a_good_spell(4, jobs=[(kind, -600)])
