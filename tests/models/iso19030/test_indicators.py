import datetime
from dataclasses import replace

import numpy as np
import pytest

from propwatch.simulator.scenario import Decay, Job, Scenario, SensorFault
from propwatch.simulator.ship import simulate
from propwatch_models.assessment import assess
from propwatch_models.iso19030.indicators import (
    Indicators,
    iso_19030_indicators,
    performance_values,
)
from propwatch_models.maintenance import Maintenance, MaintenanceKind
from propwatch_models.observations.noon import observe_noon
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import Readings
from propwatch_models.units import DAY_S, to_time_s

DELIVERY = datetime.date(2020, 1, 1)
POINTS = [
    {"speed_kn": 12, "rpm": 100, "power_kw": 3200},
    {"speed_kn": 14, "rpm": 118, "power_kw": 5300},
]
PROFILE = VesselProfile(
    engine={"mcr_kw": 7860, "mcr_rpm": 129}, trials=[{"draught_m": 11, "points": POINTS}]
)
DAY = np.arange(1500)


def on(day):
    return DELIVERY + datetime.timedelta(days=day)


def job(day, kind):
    return Maintenance(date=on(day), kind=kind)


JOBS = (job(0, "delivery"), job(800, "dry_dock"), job(1300, "hull_cleaning"))
SPEED_CHANGE_PCT = np.select(
    [DAY < 365, DAY < 800, DAY < 1165, DAY < 1300], [0, -4, -1, -5], default=-2
)


def reports(change_pct, **columns):
    count = len(change_pct)
    steady = {"rpm": 118, "power_kw": 5300, "draught_m": 11, "stw_kn": 14 * (1 + change_pct / 100)}
    steady["stw_kn"] = steady["stw_kn"] + 1e-4 * (-1) ** np.arange(count)  # or it would be frozen
    steady["power_kw"] += 0.01 * (-1) ** np.arange(count)
    table = {
        name: np.broadcast_to(v, count).astype(float) for name, v in (steady | columns).items()
    }
    time_s = to_time_s(DELIVERY) + DAY_S // 2 + DAY_S * np.arange(count)
    return observe_noon(Readings(time_s, table), PROFILE)


def values(indicators):
    return [i.speed_change_pct and i.speed_change_pct.value for _, i in indicators]


def test_each_indicator_is_the_planted_difference():
    indicators = iso_19030_indicators(PROFILE, reports(SPEED_CHANGE_PCT), JOBS)
    in_service = (135 * -5 + 200 * -2) / 335 + 1
    assert values(indicators) == pytest.approx([-1, in_service, -1, 3], abs=0.01)
    assert Indicators.model_validate_json(indicators.model_dump_json()) == indicators


def test_periods_and_counts_leave_out_windy_days():
    windy = reports(SPEED_CHANGE_PCT, wind_bft=np.where(DAY % 7 == 0, 5, 3))
    effect = iso_19030_indicators(PROFILE, windy, JOBS).maintenance_effect
    periods = [*effect.reference_periods, effect.evaluation_period]
    assert [(p.start, p.end, p.values) for p in periods] == [
        (on(1209), on(1299), 78),
        (on(1300), on(1390), 78),
    ]
    assert "hull cleaning of 24 July 2023" in effect.explanation


def test_expected_speed_follows_displacement():
    deeper = performance_values(PROFILE, reports(np.zeros(2), draught_m=11 * 1.04))
    assert deeper.speed_change_pct == pytest.approx(100 * (1.04 ** (2 / 9) - 1), abs=0.01)


def test_a_slip_of_the_pen_does_not_move_an_indicator():
    slipped = np.where(DAY == 1490, 120, SPEED_CHANGE_PCT)
    trigger = iso_19030_indicators(PROFILE, reports(slipped), JOBS).maintenance_trigger
    assert trigger.speed_change_pct.value == pytest.approx(-1, abs=0.01)


def test_a_ship_just_out_of_dock_is_compared_over_the_same_days():
    indicators = iso_19030_indicators(PROFILE, reports(SPEED_CHANGE_PCT[:900]), JOBS)
    assert indicators.dry_docking_performance.reference_periods[0].end == on(99)
    assert "less than a year" in indicators.in_service_performance.explanation
    assert "less than six months" in indicators.maintenance_trigger.explanation
    assert values(indicators) == [pytest.approx(-1, 0.01), None, None, pytest.approx(3, 0.01)]


@pytest.mark.parametrize(
    ("profile", "observations", "jobs", "reason"),
    [
        (PROFILE.model_copy(update={"trials": ()}), reports(SPEED_CHANGE_PCT), JOBS, "[[trials]]"),
        (PROFILE, reports(SPEED_CHANGE_PCT, draught_m=7), JOBS, "reference conditions"),
        (PROFILE, reports(np.zeros(0)), JOBS, "reference conditions"),
        (PROFILE, reports(SPEED_CHANGE_PCT), (), "maintenance list"),
        (PROFILE, reports(SPEED_CHANGE_PCT, wind_bft=6 * (DAY % 99 > 0)), JOBS, "too few values"),
    ],
    ids=["no trials", "other draught", "no data", "no dates", "few values"],
)
def test_what_cannot_be_given_has_a_reason(profile, observations, jobs, reason):
    trigger = iso_19030_indicators(profile, observations, jobs).maintenance_trigger
    assert trigger.speed_change_pct is None
    assert reason in trigger.explanation


def of_simulated(scenario, seed):
    ship = simulate(scenario, seed)
    observations = observe_noon(ship.noon, ship.profile)
    return assess("a", ship.profile, observations, ship.maintenance).assessment.iso_19030


def test_intervals_hold_zero_for_ships_that_never_deteriorate():
    jobs = (Job(800, MaintenanceKind.DRY_DOCK), Job(1400, MaintenanceKind.HULL_CLEANING))
    pristine = Scenario(decay=Decay("linear", 0, 0, 0), jobs=jobs)
    given = [i.speed_change_pct for seed in range(30) for _, i in of_simulated(pristine, seed)]
    holds = [change.low <= 0 <= change.high for change in given if change]
    assert len(holds) > 90
    assert np.mean(holds) >= 0.9


def test_a_stepping_log_is_not_read_as_a_loss_of_speed():
    sound = Scenario(days=1000)
    stepped = replace(sound, faults=(SensorFault("speed_log", "step", 365, -9),))
    right, allowed_for = (values(of_simulated(scenario, 3))[1] for scenario in (sound, stepped))
    assert allowed_for == pytest.approx(right, abs=1.5)
