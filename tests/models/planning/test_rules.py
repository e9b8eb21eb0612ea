"""Each rule of the advice, on either side of its threshold, and their order."""

import numpy as np
import pytest

from propwatch_models.estimate import Estimate
from propwatch_models.propeller import Option, PitchAdvice, Study
from propwatch_models.wording.sentences import say
from tests.support.made_up import (
    FOULED,
    HEAVY,
    action,
    days_at_sea,
    decided,
    departing,
    faulty,
    logger_reading_more,
    made_up,
    on,
    readings_of_margin,
    reason,
)

CONTROLLABLE = {"propeller": {"kind": "controllable"}}
NO_PLAN = {"docked": None, "trend": {"design_source": "own_data"}}
MARGINS = {"margin_pct", "heaviness_pct", "margin_after_docking_pct"}


def pitch(torque_is="within", rpm_is="within", saving_pct=None):
    advice = PitchAdvice(
        rpm=88,
        power_kw=5000,
        rpm_is=rpm_is,
        torque_is=torque_is,
        cause=None,
        power_saving_pct=saving_pct,
        summary="Reset it.",
    )
    return {"study": Study(conclusion="", pitch=advice), **CONTROLLABLE}


def test_a_sound_ship_is_left_alone():
    assert (action(), decided().in_doubt) == ("none", set())
    assert reason() == (
        "The margin is 4.5 % (4.0 to 5.0), and there is too little to gain from work now. "
        "Next in the plan is the docking, around March 2028."
    )


@pytest.mark.parametrize(("margin", "short"), [((1, 3), False), ((1, 2.98), True)])
def test_a_short_margin_is_named_even_with_no_work(margin, short):
    assert ("under the 2 % wanted, but no work" in reason(margin=margin)) == short


@pytest.mark.parametrize(
    ("facts", "expected", "code"),
    [
        (faulty(), "check_sensors", "sensor_fault"),
        (
            faulty() | {"on_fuel": True},
            "check_sensors",
            "sensor_fault",
        ),
        ({"docked": (-9, -8)}, "check_sensors", "margin_not_credible"),
        ({"docked": (-9, -8), "on_fuel": True}, "measure_power", "margin_not_credible"),
        ({"rows": logger_reading_more(6)}, "check_sensors", "logger_disagrees"),
        (departing(misfit_pct=(4, 0)), "inspect", "readings_disagree"),
        (departing(offset_pct=15.1), "check_sensors", "off_designed_curve"),
    ],
)
@pytest.mark.parametrize("otherwise", [{}, HEAVY, FOULED])
def test_a_margin_in_doubt_stops_all_other_advice(facts, expected, code, otherwise):
    decision = decided(**otherwise | facts)
    assert (decision.action, {finding.code for finding in decision.findings}) == (expected, {code})
    assert decision.in_doubt == {*MARGINS, "added_power_pct", "plan"}


CUT_DOUBTS = [
    (
        {"jobs": [("dry_dock", -300), ("propeller_modification", -9)]},
        "insufficient_data",
        "It takes 30 days",
    ),
    ({"jobs": [("dry_dock", -300)], "rows": days_at_sea(9)}, "insufficient_data", "takes 10 days"),
    ({"jobs": []}, "insufficient_data", "no docking on record"),
    ({"rows": logger_reading_more(3)}, "check_sensors", "the logger shows 3.0 % more"),
    ({"meter_error_pct": 2}, "check_sensors", "may read 2.0 % high"),
    ({"trend": {"points": readings_of_margin(np.full(90, 4))}}, "check_sensors", "margin of 4.0 %"),
]


@pytest.mark.parametrize(("facts", "expected", "words"), CUT_DOUBTS)
def test_each_doubt_holds_back_a_cut_but_not_a_cleaning(facts, expected, words):
    decision = decided(**HEAVY, **FOULED, **facts)
    said = say(*decision.findings)
    assert decision.action == expected
    assert words in said
    assert said.index(words) < said.index("The margin after docking comes out at only 1.0 %")
    assert said.endswith("Meanwhile, cleaning the hull now would pay.")
    doubted = MARGINS if expected == "check_sensors" else {"margin_after_docking_pct"}
    assert decision.in_doubt == doubted
    assert made_up(**HEAVY, **facts).plan.modify_propeller == "cannot_tell"
    assert action(**FOULED, **facts) == "clean_hull"


@pytest.mark.parametrize("least_pct", [2, 3])
def test_a_cut_needs_the_whole_interval_after_docking_to_be_short(least_pct):
    facts = {"margin": (-2, -1), "advice": {"least_margin_pct": least_pct}}
    assert action(docked=(-1, least_pct), **facts) == "none"
    assert action(docked=(-1, least_pct - 0.01), **facts) == "trim_trailing_edge"


def test_a_cut_is_the_best_option_of_the_study_and_comes_before_a_cleaning():
    best = Option(action="crop", feasible=True, size="crop it", rpm_gain_pct=3.5)
    decision = decided(Study(options=[best], conclusion="", gain_pct=4), **HEAVY, **FOULED)
    assert (decision.action, decision.rpm_gain_needed_pct, decision.in_doubt) == ("crop", 4, set())
    assert say(*decision.findings) == (
        "Even a docking would leave a margin of only 1.0 % (0.5 to 1.5), under the 2 % wanted. "
        "For 3.5 % more rpm, crop it. Maker and class must confirm it. "
        "This is subject to a confirmation run in calm water, which the ship's page sets out. "
        "The data did not allow these checks: “No step at a docking” and “Ageing can explain the "
        "loss”. "
        "Meanwhile, cleaning the hull now would pay."
    )


RULED_OUT = {"options": [Option(action="crop", feasible=False, size="")]}


@pytest.mark.parametrize(
    ("gain_pct", "found", "ducted", "expected"),
    [
        (5, {}, False, "trim_trailing_edge"),
        (5.01, {}, False, "repitch"),
        (5.5, {}, False, "repitch"),
        (5.51, {}, False, "new_propeller"),
        (5, {}, True, "trim_trailing_edge"),
        (5.01, {}, True, "new_propeller"),
        (3, RULED_OUT, False, "new_propeller"),
        (3, RULED_OUT | {"warnings": ["Check the pitch."]}, False, "trim_trailing_edge"),
    ],
)
def test_a_change_that_cannot_be_sized_goes_by_the_gain(gain_pct, found, ducted, expected):
    study = Study(conclusion="", gain_pct=8, least_gain_pct=gain_pct, **found)
    assert action(study=study, propeller={"ducted": ducted}, **HEAVY) == expected


@pytest.mark.parametrize("otherwise", [{}, FOULED, CONTROLLABLE, {"jobs": []}])
def test_power_from_fuel_never_leads_to_a_cut(otherwise):
    assert action(on_fuel=True, **HEAVY, **otherwise) == "measure_power"


def test_controllable_pitch_is_eased_in_place_of_a_cut():
    assert action(docked=(0, 2), **pitch()) == "none"
    assert action(docked=(0, 1.99), jobs=[], **pitch()) == "adjust_pitch"
    assert "never cut: take off pitch" in reason(**HEAVY, **FOULED, **pitch())


@pytest.mark.parametrize(
    ("facts", "expected"),
    [
        ({"margin": (2, 6)}, "none"),
        ({"margin": (1.99, 6)}, "measure_power"),
        ({"margin": (1.99, 6), "on_fuel": False}, "none"),
        ({"margin": (1.99, 6), "outlook": {"blades": 3}}, "measure_power"),
        ({"margin": (2, 6), "outlook": {"blades": 3}}, "polish_propeller"),
        ({"margin": (1.99, 6), **FOULED}, "clean_hull"),
        ({"margin": (1.99, 6), "outlook": {"hull": 9}, "docking": {"due": on(70)}}, "dry_dock"),
        ({"margin": (1.99, 6), "added": (12, 20), **NO_PLAN}, "clean_hull"),
        ({"margin": (-1, 1), **NO_PLAN}, "measure_power"),
    ],
)
def test_a_margin_from_fuel_that_may_be_short_is_measured_unless_the_hull_needs_work(
    facts, expected
):
    assert action(**{"on_fuel": True} | facts) == expected


@pytest.mark.parametrize(
    ("facts", "expected"),
    [
        (pitch(torque_is="too_high") | FOULED, "adjust_pitch"),
        (pitch(rpm_is="too_high") | FOULED, "adjust_pitch"),
        (pitch(torque_is="too_low", rpm_is="too_low"), "none"),
        (pitch(torque_is="too_high") | {"on_fuel": True}, "none"),
        (pitch(saving_pct=3), "adjust_pitch"),
        (pitch(saving_pct=2.99), "none"),
        (pitch(saving_pct=9) | FOULED, "clean_hull"),
        (pitch(saving_pct=9) | NO_PLAN | {"added": (12, 20)}, "clean_hull"),
    ],
)
def test_a_pitch_that_overloads_comes_first_and_one_that_wastes_comes_last(facts, expected):
    assert action(**facts) == expected


def test_a_pitch_that_overloads_is_the_reason_even_on_a_heavy_ship():
    assert reason(**HEAVY, **pitch(torque_is="too_high")) == "Reset it."


@pytest.mark.parametrize(
    ("facts", "expected"),
    [
        ({"added": (12, 20)}, "clean_hull"),
        ({"added": (11.99, 20)}, "insufficient_data"),
        ({"added": (6, 20), "advice": {"least_power_saving_pct": 2}}, "clean_hull"),
        ({"margin": (0, 1.99), "added": None}, "clean_hull"),
        ({"margin": (0, 2), "added": None}, "insufficient_data"),
    ],
)
def test_with_no_clean_ship_to_go_by_only_plain_fouling_is_cleaned(facts, expected):
    assert action(**NO_PLAN, **facts) == expected
    assert "cannot tell fouling from ageing" in reason(**NO_PLAN, **facts)
    assert ("added power is 1" in reason(**NO_PLAN, **facts)) == bool(facts["added"])
    assert action(**facts) == "none"


@pytest.mark.parametrize(
    ("docked", "facts", "expected"),
    [
        ((1, 2, 3), {}, "no"),
        ((1, 1.99, 3), {}, "possibly"),
        ((1, 1.5, 2), {}, "possibly"),
        ((1, 1.5, 1.99), {}, "yes"),
        ((2, 4, 6), {"on_fuel": True}, "no"),
        ((1.99, 4, 6), {"on_fuel": True}, "cannot_tell"),
        ((4, 5, 6), faulty(), "cannot_tell"),
        ((0, 1, 1.5), CONTROLLABLE, "never_cut"),
    ],
)
def test_the_verdict_on_the_propeller_at_the_next_docking(docked, facts, expected):
    low, value, high = docked
    assert made_up(**facts).propeller_verdict(Estimate(value=value, low=low, high=high)) == expected
