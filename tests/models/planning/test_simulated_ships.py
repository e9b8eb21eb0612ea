"""Advice and plans for simulated ships whose condition is known."""

from dataclasses import replace
from datetime import timedelta
from functools import cache

import pytest

from propwatch.simulator.scenario import Decay, Job, Scenario, SensorFault
from propwatch.simulator.ship import simulate
from propwatch_models.assessment import assess
from propwatch_models.maintenance import Maintenance
from propwatch_models.observations.noon import observe_noon
from propwatch_models.planning.schedule import CLEAN, DOCK
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import Readings

SLIGHT = Decay(fouling_pct=2, ageing_pct_per_year=0.3, blade_torque_pct_per_year=0.1)
HEALTHY = Scenario(days=700, decay=SLIGHT)
FOULED = Scenario(days=700, decay=Decay(fouling_law="linear", fouling_pct=45))
HEAVY = Scenario(days=1300, design_margin_pct=0.8, jobs=(Job(900, DOCK),))
simulated = cache(simulate)


def assessed(scenario, jobs=(), columns=None, **tables):
    ship = simulated(scenario, 5)
    given = ship.profile.model_dump(exclude_defaults=True)
    for name, table in tables.items():
        given[name] = {key: v for key, v in (given.get(name, {}) | table).items() if v is not None}
    profile = VesselProfile.model_validate(given)
    noon = Readings(
        ship.noon.time_s, {**ship.noon.columns, **(columns(ship.noon) if columns else {})}
    )
    return assess("a", profile, observe_noon(noon, profile), (*ship.maintenance, *jobs)).assessment


def test_a_healthy_ship_is_left_alone():
    ship = assessed(HEALTHY)
    assert (ship.advice.action, ship.urgency, ship.plan.modify_propeller) == ("none", "sound", "no")
    assert ship.plan.jobs[0].date > ship.as_of.date()
    assert ship.plan.jobs[-1].required


def test_a_fouled_ship_is_cleaned_and_the_plan_starts_with_that():
    ship = assessed(FOULED, docking={"earliest": FOULED.last_date + timedelta(300)})
    first = ship.plan.jobs[0]
    assert (ship.advice.action, first.kind, first.date) == ("clean_hull", CLEAN, ship.as_of.date())
    assert first.chance_pays_pct > 90
    assert first.payback_days < 90
    assert ship.plan.saving_next_year.low > 0
    assert f"{ship.margin_pct.value:.1f} %" in ship.advice.reason


def test_the_daily_cost_agrees_with_the_simulated_truth():
    truth, noon = simulated(FOULED, 5).truth, simulated(FOULED, 5).noon
    last_year = noon.time_s > noon.time_s[-1] - 365 * 86_400
    burned_t = (
        (noon["power_kw"] * noon["hours"])[last_year].clip(max=24 * 8000).sum() * 175e-6 / 365
    )
    clean_t = burned_t / (1 + truth.added_power_pct[-365:].mean() / 100)
    daily = assessed(
        FOULED, costs={"fuel_per_t": 500, "carbon_per_t_co2": 100}
    ).plan.deterioration_per_day
    assert daily.fuel_t.value == pytest.approx(clean_t * truth.added_power_pct[-1] / 100, rel=0.2)
    assert daily.co2_t.value == pytest.approx(3.114 * daily.fuel_t.value)
    assert daily.money.value == pytest.approx(500 * daily.fuel_t.value + 100 * daily.co2_t.value)


def test_a_fouled_ship_docks_if_its_survey_is_near():
    due = FOULED.last_date + timedelta(70)
    ship = assessed(FOULED, docking={"due": due})
    assert ship.advice.action == "dry_dock"
    assert [job.kind for job in ship.plan.jobs] == [DOCK]
    assert ship.plan.jobs[0].date <= due


def test_a_cheap_docking_is_brought_forward_but_not_before_the_window_opens():
    costs = {"dry_dock": 30_000, "off_hire_per_day": 0}
    ship = assessed(FOULED, costs=costs)
    assert (ship.advice.action, ship.plan.jobs[0].required) == ("dry_dock", False)
    earliest = FOULED.last_date + timedelta(200)
    assert (
        assessed(FOULED, costs=costs, docking={"earliest": earliest}).plan.jobs[-1].date >= earliest
    )


def test_work_that_cannot_pay_is_not_advised():
    ship = assessed(FOULED, costs={"fuel_per_t": 1}, advice={"planned_floor_pct": -5})
    assert ship.advice.action == "none"
    assert [job.required for job in ship.plan.jobs] == [True]


def test_the_margin_is_kept_even_where_that_does_not_pay():
    plan = assessed(FOULED, costs={"fuel_per_t": 1}, advice={"planned_floor_pct": 2}).plan
    assert not plan.jobs[0].required
    assert plan.jobs[0].chance_pays_pct == 0


def test_work_entered_after_the_newest_data_is_not_asked_for_again():
    done = Maintenance(date=FOULED.last_date + timedelta(5), kind="hull_cleaning")
    ship = assessed(FOULED, jobs=[done])
    advice = ship.advice
    assert advice.action == "none"
    assert "after the newest data" in advice.reason
    assert (ship.plan.jobs[0].date, ship.plan.jobs[0].kind) == (done.date, CLEAN)


def test_heaviness_that_docking_leaves_gets_a_sized_cut():
    ship = assessed(HEAVY)
    assert ship.advice.action.changes_propeller
    assert ship.propeller_study.best.size in ship.advice.reason
    assert ship.advice.rpm_gain_needed_pct == pytest.approx(
        5 - ship.margin_after_docking_pct.value, abs=0.4
    )
    assert ship.plan.modify_propeller == "yes"


def test_without_particulars_the_cut_is_advised_with_its_gain_alone():
    ship = assessed(HEAVY, propeller={"diameter_m": None, "pitch_m": None})
    assert ship.advice.action == "trim_trailing_edge"
    assert f"{ship.advice.rpm_gain_needed_pct:.1f} % more rpm" in ship.advice.reason


def test_never_a_cut_on_power_from_fuel():
    ship = assessed(replace(HEAVY, has_meter=False, reports_fuel=True, design_margin_pct=-2))
    assert (ship.advice.action, ship.plan.modify_propeller) == ("measure_power", "cannot_tell")


def test_never_a_cut_for_a_controllable_pitch_propeller():
    ship = assessed(
        HEAVY,
        columns=lambda noon: {"pitch_pct": 100 + 0 * noon["hours"]},
        propeller={"kind": "controllable"},
    )
    assert (ship.advice.action, ship.plan.modify_propeller) == ("adjust_pitch", "never_cut")


def test_never_a_cut_on_a_drifting_meter():
    drift = SensorFault("power_meter", "drift", day=300, size_pct=3)
    assert (
        assessed(replace(HEAVY, reports_fuel=True, faults=(drift,))).advice.action
        == "check_sensors"
    )


def test_never_a_cut_on_power_in_the_wrong_unit():
    ship = assessed(HEALTHY, columns=lambda noon: {"power_kw": noon["power_kw"] / 0.7355})
    assert ship.advice.action == "check_sensors"
