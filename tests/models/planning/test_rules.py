"""Each rule of the advice, on either side of its threshold, and their order."""

import numpy as np
import pytest

from propwatch_models.estimate import Estimate
from propwatch_models.planning.rules import recommend
from propwatch_models.propeller import Option, PitchAdvice, Study
from propwatch_models.sensors.checks import DetectedEvent
from propwatch_models.trends.fit.results import MaintenanceEffect
from propwatch_models.wording.sentences import say
from tests.support.made_up import (
    TODAY,
    cost_a_day,
    logger_reading_more,
    made_up,
    on,
    readings_of_margin,
)

HEAVY = {"margin": (0, 1), "docked": (0.5, 1.5)}
FOULED = {"outlook": {"hull": 6}}
CONTROLLABLE = {"propeller": {"kind": "controllable"}}
NO_PLAN = {"docked": None, "trend": {"design_source": "own_data"}}
FAULT = DetectedEvent(kind="sensor_step", date=TODAY, description="It stepped.", ongoing=True)
MARGINS = {"margin_pct", "heaviness_pct", "margin_after_docking_pct"}


def decided(study=None, **facts):
    ship = made_up(**facts)
    if study:
        vars(ship)["study"] = study
    return recommend(ship)


def action(**facts):
    return decided(**facts).action


def reason(**facts):
    return say(*decided(**facts).findings)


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
        ({"trend": {"detected_events": (FAULT,)}}, "check_sensors", "sensor_fault"),
        (
            {"trend": {"detected_events": (FAULT,)}, "on_fuel": True},
            "check_sensors",
            "sensor_fault",
        ),
        ({"docked": (-9, -8)}, "check_sensors", "margin_not_credible"),
        ({"docked": (-9, -8), "on_fuel": True}, "measure_power", "margin_not_credible"),
        ({"rows": logger_reading_more(6)}, "check_sensors", "logger_disagrees"),
    ],
)
@pytest.mark.parametrize("otherwise", [{}, HEAVY, FOULED])
def test_a_margin_in_doubt_stops_all_other_advice(facts, expected, code, otherwise):
    decision = decided(**otherwise | facts)
    assert (decision.action, [finding.code for finding in decision.findings]) == (expected, [code])
    assert decision.in_doubt == {*MARGINS, "added_power_pct", "plan"}


CUT_DOUBTS = [
    (
        {"jobs": [("dry_dock", -300), ("propeller_modification", -9)]},
        "insufficient_data",
        "It takes 30 days",
    ),
    ({"jobs": []}, "insufficient_data", "no docking on record"),
    ({"rows": logger_reading_more(3)}, "check_sensors", "the logger shows 3.0 % more"),
    ({"meter_error_pct": 2}, "check_sensors", "may read 2.0 % high"),
    ({"trend": {"points": readings_of_margin(np.full(90, 4))}}, "check_sensors", "ran with 4.0 %"),
]


@pytest.mark.parametrize(("facts", "expected", "words"), CUT_DOUBTS)
def test_each_doubt_holds_back_a_cut_but_not_a_cleaning(facts, expected, words):
    decision = decided(**HEAVY, **FOULED, **facts)
    said = say(*decision.findings)
    assert decision.action == expected
    assert words in said
    assert said.startswith("The margin after docking comes out at only 1.0 %") != ("30" in words)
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
    ("part", "margin", "least_pct", "expected"),
    [
        ("hull", (1, 3), 4, "clean_hull"),
        ("hull", (1, 2.98), 2, "clean_hull"),
        ("blades", (1, 3), 2, "polish_propeller"),
        ("blades", (1, 2.98), 1, "polish_propeller"),
    ],
)
def test_work_afloat_must_save_enough_and_half_as_much_if_the_margin_is_short(
    part, margin, least_pct, expected
):
    assert action(margin=margin, outlook={part: least_pct - 0.01}) == "none"
    assert action(margin=margin, outlook={part: least_pct + 0.01}) == expected


def test_the_least_saving_is_a_setting():
    assert action(advice={"least_power_saving_pct": 6.1}, **FOULED) == "none"


@pytest.mark.parametrize(
    ("part", "expected"), [("hull", "clean_hull"), ("blades", "polish_propeller")]
)
def test_work_afloat_must_pay_in_four_futures_of_five(part, expected):
    assert action(outlook={part: [0] * 4 + [7] * 16}) == expected
    assert action(outlook={part: [0] * 5 + [7] * 15}) == "none"


@pytest.mark.parametrize(("due_days", "counted_days"), [(800, 365.25), (200, 200), (61, 61)])
def test_a_cleaning_must_repay_within_a_year_and_before_the_docking(due_days, counted_days):
    for share, expected in ((0.999, "clean_hull"), (1.001, "none")):
        costs = {"hull_cleaning": share * counted_days * cost_a_day(6)}
        assert action(costs=costs, docking={"due": on(due_days)}, **FOULED) == expected


def test_nothing_is_done_afloat_within_two_months_of_a_docking():
    assert action(docking={"due": on(60)}, costs={"hull_cleaning": 1}, **FOULED) == "none"


@pytest.mark.parametrize(
    ("part", "kind", "expected"),
    [("hull", "hull_cleaning", "clean_hull"), ("blades", "propeller_polish", "polish_propeller")],
)
def test_off_hire_is_part_of_the_price(part, kind, expected):
    spare = 365.25 * cost_a_day(6) - 100_000
    for share, advised in ((0.99, expected), (1.01, "none")):
        costs = {kind: 100_000, f"{kind}_days": 4, "off_hire_per_day": share * spare / 4}
        assert action(costs=costs, outlook={part: 6}) == advised


def test_a_cleaning_takes_a_polish_with_it():
    assert reason(costs={"hull_cleaning": 16_000}, **FOULED) == (
        "The margin is 4.5 % (4.0 to 5.0), and fouling costs about 770 USD a day. A cleaning would "
        "save 6 % (6 to 6) of the power and repay itself in about 3 weeks."
    )
    both = {"outlook": {"hull": 6, "blades": 3}, "costs": {"hull_cleaning": 16_000}}
    assert action(**both) == "clean_hull"
    assert reason(**both).endswith("about 3 weeks. Polish the propeller at the same time.")


@pytest.mark.parametrize(
    ("part", "last", "rest_days", "expected"),
    [
        ("hull", "hull_cleaning", 180, "clean_hull"),
        ("hull", "dry_dock", 180, "clean_hull"),
        ("hull", "delivery", 180, "clean_hull"),
        ("blades", "propeller_polish", 120, "polish_propeller"),
        ("blades", "dry_dock", 120, "polish_propeller"),
    ],
)
def test_work_afloat_is_not_soon_repeated(part, last, rest_days, expected):
    assert action(outlook={part: 6}, jobs=[(last, -rest_days)]) == expected
    assert action(outlook={part: 6}, jobs=[(last, 1 - rest_days)]) == "none"
    assert action(outlook={part: 6}, jobs=[(last, 0)]) == "none"


def test_the_rest_is_given_as_the_reason_only_where_it_is_the_reason():
    jobs = [("dry_dock", -170), ("hull_cleaning", -100)]
    assert reason(jobs=jobs, outlook={"hull": 7}) == (
        "The margin is 4.5 % (4.0 to 5.0). A cleaning would save 7 % (7 to 7) of the power, but is "
        "not advised before 22 Mar 2026, which is 180 days after the hull cleaning of 23 Sep 2025. "
        "Next in the plan is a hull cleaning, around May 2026."
    )
    assert "too little to gain" in reason(jobs=jobs, outlook={"hull": 1})
    polish = {"jobs": jobs, "outlook": {"hull": 7, "blades": 3}}
    assert action(**polish) == "polish_propeller"
    assert "is not advised before 22 Mar 2026" in reason(**polish)


@pytest.mark.parametrize(("logged", "expected"), [(False, "none"), (True, "clean_hull")])
def test_a_cleaning_found_in_the_data_starts_the_rest(logged, expected):
    found = MaintenanceEffect(
        date=on(-50),
        kind="hull_cleaning",
        logged=logged,
        margin_gain_pct=None,
        power_saving_pct=None,
    )
    assert action(trend={"maintenance_effects": (found,)}, **FOULED) == expected


@pytest.mark.parametrize(
    ("part", "kind", "within_days", "otherwise"),
    [
        ("hull", "hull_cleaning", 45, "clean_hull"),
        ("blades", "hull_cleaning", 45, "polish_propeller"),
        ("blades", "propeller_polish", 45, "polish_propeller"),
        ("hull", "dry_dock", 90, "clean_hull"),
    ],
)
def test_booked_work_is_not_asked_for_again(part, kind, within_days, otherwise):
    for days in (1, within_days):
        assert "is already entered for" in reason(outlook={part: 6}, jobs=[(kind, days)])
    assert action(outlook={part: 6}, jobs=[(kind, within_days + 1)]) == otherwise


def test_only_booked_work_on_the_hull_stops_a_cleaning():
    for kind in ("propeller_polish", "sensor_calibration"):
        assert action(jobs=[(kind, 1)], **FOULED) == "clean_hull"
    first = reason(jobs=[("dry_dock", 30), ("propeller_polish", 10)])
    assert "A propeller polish is already entered for 11 Jan 2026" in first


@pytest.mark.parametrize(("margin", "least_pct"), [((1, 3), 8), ((1, 2.98), 4)])
def test_a_docking_must_save_twice_what_a_cleaning_must(margin, least_pct):
    facts = {"margin": margin, "docking": {"due": on(30)}}
    assert action(outlook={"hull": least_pct - 0.01}, **facts) == "none"
    assert action(outlook={"hull": least_pct + 0.01}, **facts) == "dry_dock"


@pytest.mark.parametrize(("due_days", "expected"), [(91, "dry_dock"), (92, "clean_hull")])
def test_a_survey_within_three_months_is_the_time_to_dock(due_days, expected):
    assert action(outlook={"hull": 9}, docking={"due": on(due_days)}) == expected


def test_a_docking_is_brought_forward_only_if_that_is_cheapest_today():
    facts = {"outlook": {"hull": 9}, "jobs": [("dry_dock", -300)]}
    cheap = {"dry_dock": 10_000, "hull_cleaning": 50_000}
    assert action(costs=cheap | {"dry_dock": 100_000}, **facts) == "clean_hull"
    assert action(costs=cheap, **facts) == "dry_dock"
    assert reason(costs=cheap | {"hull_cleaning": 5e6}, **facts).endswith(
        "Do not wait for the survey in March 2028: docking would bring the margin back to 5.0 % "
        "and repay itself in about a week."
    )
    assert action(costs=cheap, docking={"due": on(800), "earliest": on(30)}, **facts) != "dry_dock"


@pytest.mark.parametrize(("due_days", "now"), [(0, True), (80, False)])
def test_a_docking_is_mentioned_beside_a_cut_only_if_it_is_for_now(due_days, now):
    facts = {"outlook": {"hull": 9}, "docking": {"due": on(due_days)}}
    assert "The docking is due by" in reason(**facts)
    assert ("Meanwhile, docking now would pay" in reason(**HEAVY, **facts)) == now


@pytest.mark.parametrize(
    ("facts", "expected"),
    [
        ({"added": (12, 20)}, "clean_hull"),
        ({"added": (11.99, 20)}, "none"),
        ({"added": (6, 20), "advice": {"least_power_saving_pct": 2}}, "clean_hull"),
        ({"margin": (0, 1.99), "added": None}, "clean_hull"),
        ({"margin": (0, 2), "added": None}, "none"),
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
        ((4, 5, 6), {"trend": {"detected_events": (FAULT,)}}, "cannot_tell"),
        ((0, 1, 1.5), CONTROLLABLE, "never_cut"),
    ],
)
def test_the_verdict_on_the_propeller_at_the_next_docking(docked, facts, expected):
    low, value, high = docked
    assert made_up(**facts).propeller_verdict(Estimate(value=value, low=low, high=high)) == expected


def test_work_on_the_day_of_the_newest_data_is_past_and_not_booked():
    assert "180 days after the hull cleaning of 1 Jan 2026" in reason(
        jobs=[("hull_cleaning", 0)], **FOULED
    )
    assert "already entered" not in reason(jobs=[("sensor_calibration", 1)])
