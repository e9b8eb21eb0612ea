"""Each check, on either side of its threshold."""

import numpy as np
import pytest

from propwatch_models.observations.table import Use
from propwatch_models.planning import checks
from propwatch_models.wording.sentences import TERMS, say
from tests.support.made_up import (
    FOULED,
    HEAVY,
    action,
    days_at_sea,
    departing,
    faulty,
    idle_for,
    logger_reading_more,
    made_up,
    readings_of_margin,
    stepped,
)

CHECKS = {
    check.__name__: check
    for check in (
        *checks.CHECKS_OF_THE_RECORDS,
        *checks.CHECKS_OF_THE_FIT,
        *checks.CHECKS_BEFORE_A_CUT,
    )
}
OWN_DATA = {"design_source": "own_data"}
MODIFIED = [("dry_dock", -300), ("propeller_modification", -200)]


def failure(name, ship):
    """The finding, if the check fails."""
    verdict = CHECKS[name](ship)
    return verdict.finding if verdict and verdict.outcome == "failed" else None


def test_every_check_has_a_label():
    assert CHECKS.keys() == TERMS["check"].keys()


def test_the_checks_before_a_cut_are_made_only_when_one_is_in_question():
    assert "ageing_can_explain_the_loss" not in made_up().verdicts
    assert "ageing_can_explain_the_loss" in made_up(**HEAVY).verdicts


@pytest.mark.parametrize(
    ("name", "facts"),
    [
        ("meter_is_sound", faulty("power_meter")),
        ("meter_is_sound", faulty("rpm")),
        ("meter_is_sound", stepped("meter")),
        ("meter_is_sound", stepped("meter", at_docking=True)),
        ("meter_is_sound", stepped("meter_drift")),
        ("log_is_sound", faulty("speed_log")),
        ("log_is_sound", stepped("log", 0, speed_pct=3, cost_pct=9)),
        ("no_step_at_sea", stepped("damage")),
        ("no_step_at_sea", stepped("fuel", -2.01)),
        ("no_step_at_docking", stepped("retrofit", -9, at_docking=True, cost_pct=0)),
        ("trade_is_unchanged", stepped("trade")),
        ("trade_is_unchanged", stepped("current", 0, speed_pct=3, cost_pct=9)),
        ("trade_is_unchanged", stepped("fouling", fouling_or_damage=0.94)),
        ("matches_trials_when_clean", departing(offset_pct=2.01)),
        ("matches_trials_when_clean", departing(offset_pct=-2.01)),
        ("power_agrees_with_speed", departing(unexplained_power_pct=2.01)),
        ("fit_agrees_with_readings", departing(misfit_pct=(4, 0))),
        ("fit_agrees_with_readings", departing(misfit_pct=(0, -3))),
        ("fit_agrees_with_inspection", FOULED | {"jobs": [("found_clean", -91)]}),
        ("no_long_idle_spell", idle_for(16, sea_days_since=0)),
        ("no_long_idle_spell", idle_for(16, sea_days_since=6)),
        ("no_long_idle_spell", idle_for(16, 0) | {"jobs": [("found_clean", 3)]}),
        ("no_long_idle_spell", idle_for(6, 0) | {"advice": {"idle_limit_days": 5}}),
        ("meter_is_sound", stepped("rpm")),
        ("no_step_at_docking", stepped("take_off", at_docking=True)),
        (None, {}),
        (None, departing(offset_pct=3, offset_error_pct=3)),
        (None, idle_for(20, 0) | {"jobs": [("dry_dock", 3)]}),
        (None, faulty(ongoing=False)),
        (None, stepped("fuel", 2)),
        (None, stepped("fouling", 30, fouling_or_damage=0.96)),
        (None, departing(offset_pct=2, unexplained_power_pct=2)),
        (None, FOULED | {"jobs": [("found_clean", -92)]}),
        (None, FOULED | {"jobs": [("found_fouled", -20)]}),
        (None, {"jobs": [("found_clean", -20)]}),
        (None, idle_for(15, sea_days_since=0)),
        (None, idle_for(60, sea_days_since=7)),
        (None, idle_for(60, 0) | {"jobs": [("found_clean", -3)]}),
    ],
)
def test_each_sign_fails_its_own_check_and_no_other(name, facts):
    verdicts = made_up(**facts).verdicts
    assert [key for key in verdicts if verdicts[key].outcome == "failed"] == [name] * bool(name)
    assert all(say(verdict.finding).endswith(".") for verdict in verdicts.values())


@pytest.mark.parametrize(
    ("name", "facts"),
    [
        ("power_is_measured", {"rows": days_at_sea(from_fuel=True)}),
        ("meter_is_sound", {"meter_error_pct": None}),
        ("log_is_sound", {"sensors": {"log_compared": False}}),
        ("matches_trials_when_clean", departing(offset_pct=None)),
        ("power_agrees_with_speed", departing(unexplained_power_pct=None)),
        ("fit_agrees_with_readings", departing(misfit_pct=None)),
    ],
)
def test_a_check_without_its_data_does_not_pass(name, facts):
    assert made_up().verdicts[name].outcome == "passed"
    assert made_up(**facts).verdicts[name].outcome == "not_possible"


@pytest.mark.parametrize(
    ("facts", "least_pct"),
    [
        ({}, 5 - 9),
        ({"trend": {"design_margin_pct": -2}}, -10),
        ({"trend": OWN_DATA}, -3),
    ],
)
def test_the_least_credible_margin_after_docking(facts, least_pct):
    assert not failure(
        "margin_is_credible", made_up(margin=(-20, -19), docked=(-19, least_pct), **facts)
    )
    assert failure("margin_is_credible", made_up(docked=(-19, least_pct - 0.01), **facts))


@pytest.mark.parametrize("trend", [{}, OWN_DATA])
def test_the_least_credible_margin_of_a_hull_that_may_be_foul(trend):
    assert not failure("margin_is_credible", made_up(margin=(-19, -10), docked=None, trend=trend))
    assert failure("margin_is_credible", made_up(margin=(-19, -10.01), docked=None, trend=trend))


@pytest.mark.parametrize(
    ("facts", "most_pct"), [({}, 5 + 4), ({"jobs": MODIFIED}, 18), ({"trend": OWN_DATA}, 18)]
)
def test_the_greatest_credible_margin(facts, most_pct):
    assert not failure("margin_is_credible", made_up(margin=(most_pct, 30), **facts))
    assert failure("margin_is_credible", made_up(margin=(most_pct + 0.01, 30), **facts))


@pytest.mark.parametrize(
    ("saving_pct", "jobs", "advised"),
    [
        (7.9, [], "polish_propeller"),
        (8.1, [], "inspect"),
        (8.1, [("found_clean", -5)], "check_sensors"),
        (8.1, [("found_fouled", -5)], "clean_hull"),
    ],
)
def test_a_polish_that_would_save_too_much_needs_a_divers_word(saving_pct, jobs, advised):
    assert action(outlook={"blades": saving_pct}, jobs=jobs) == advised


def test_a_controllable_pitch_can_give_any_margin():
    assert not failure(
        "margin_is_credible", made_up(margin=(30, 31), propeller={"kind": "controllable"})
    )


@pytest.mark.parametrize(("sign", "word"), [(1, "more"), (-1, "less")])
def test_logger_and_reports_may_differ_by_five_per_cent(sign, word):
    assert not failure("logger_agrees_with_reports", made_up(rows=logger_reading_more(sign * 4.95)))
    finding = failure("logger_agrees_with_reports", made_up(rows=logger_reading_more(sign * 5.1)))
    assert f"5.1 % {word} power than the noon reports, which is worth 1.7 points" in say(finding)


@pytest.mark.parametrize(
    ("job", "fails"),
    [
        (("sensor_calibration", -5), False),
        (("sensor_calibration", -50), True),
        (("sensor_calibration", 5), True),
        (("hull_cleaning", -5), True),
    ],
)
def test_a_calibration_clears_the_disagreement_before_it(job, fails):
    ship = made_up(rows=logger_reading_more(8), jobs=[job])
    assert bool(failure("logger_agrees_with_reports", ship)) == fails


@pytest.mark.parametrize(("days", "fails"), [(-30, False), (-29, True), (20, True)])
def test_the_last_modification_needs_thirty_days_at_sea(days, fails):
    ship = made_up(jobs=[("propeller_modification", days), *MODIFIED])
    assert bool(failure("last_modification_was_tried", ship)) == fails


def test_days_in_port_do_not_try_a_modification():
    ship = made_up(jobs=MODIFIED, rows=days_at_sea(use=Use.STOPPED))
    assert failure("last_modification_was_tried", ship)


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
    assert bool(failure("docking_is_on_record", made_up(jobs=[(kind, -300)], trend=trend))) == fails


@pytest.mark.parametrize(("docked_high_pct", "allowed_pct"), [(0.8, 3.6), (1.9, 2)])
def test_the_logger_may_not_explain_the_shortfall(docked_high_pct, allowed_pct):
    for more_pct, fails in ((-0.05, False), (0.05, True)):
        rows = logger_reading_more(allowed_pct + more_pct)
        ship = made_up(docked=(0, docked_high_pct), rows=rows)
        assert bool(failure("logger_cannot_explain_shortfall", ship)) == fails


@pytest.mark.parametrize(
    ("error_pct", "fails"), [(None, False), (-5, False), (1.5, False), (1.51, True)]
)
def test_an_unproven_drift_may_not_explain_the_shortfall(error_pct, fails):
    ship = made_up(docked=(0, 1.5), meter_error_pct=error_pct)
    assert bool(failure("meter_drift_cannot_explain_shortfall", ship)) == fails


def after_a_good_spell(margin_pct, days=60, jobs=(), outlier=False):
    """The spell ended 701 days ago, and the ship has had no margin since."""
    points = readings_of_margin(np.r_[np.full(days, margin_pct), np.zeros(701)], outlier)
    return failure("ageing_can_explain_the_loss", made_up(trend={"points": points}, jobs=jobs))


def test_ageing_takes_at_most_seven_tenths_of_a_point_a_year():
    allowed_pct = 2 + 0.7 * 701 / 365.25
    assert not after_a_good_spell(allowed_pct - 0.005)
    assert "margin of 3.3 % in January 2024" in say(after_a_good_spell(allowed_pct + 0.005))


def test_a_few_good_days_or_outliers_are_no_spell():
    assert after_a_good_spell(4, days=31)
    assert not after_a_good_spell(4, days=30)
    assert not after_a_good_spell(4, outlier=True)


@pytest.mark.parametrize(("days", "fails"), [(59, False), (60, True)])
def test_a_spell_is_sixty_days(days, fails):
    ship = made_up(trend={"points": readings_of_margin(np.full(days, 5))})
    assert bool(failure("ageing_can_explain_the_loss", ship)) == fails


@pytest.mark.parametrize("kind", ["sensor_calibration", "propeller_modification"])
def test_a_spell_with_another_meter_or_propeller_does_not_count(kind):
    assert after_a_good_spell(4, jobs=[(kind, -800)])
    assert not after_a_good_spell(4, jobs=[(kind, -600)])
