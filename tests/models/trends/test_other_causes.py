"""Changes that are not wear, planted in an honest simulated ship, from the rows to the advice."""

import numpy as np
import pytest

from propwatch.simulator.scenario import Decay, SensorFault, Spell
from propwatch_models.maintenance import Maintenance
from propwatch_models.trends.fit import priors
from tests.support.trends import DOCKED, SCENARIO, ship

CLEAN = {"decay": Decay("linear", 1, 0.2, 0.2), "reports_fuel": True}
LATELY = 1330


def failed(assessment):
    return [check.name for check in assessment.checks if check.outcome == "failed"]


def holds(estimate, truth):
    return estimate.low <= truth <= estimate.high


def job(kind, day):
    return Maintenance(date=SCENARIO.date_of(day), kind=kind)


def stepped(honest, day, power=1.0, speed=1.0, fuel=None, meter=None):
    """The columns of a ship whose readings at the same rpm change by these factors on a day."""
    rows = honest.observations
    factors = {"power_kw": meter or power, "fuel_power_kw": fuel or power}
    factors |= {"stw_kn": speed, "sog_kn": speed}
    after = rows.time_s > SCENARIO.noon_s(day)
    return {name: getattr(rows, name) * factor**after for name, factor in factors.items()}


@pytest.mark.parametrize("changes", [CLEAN, {"reports_fuel": True}])
def test_an_honest_ship_passes_every_check(changes):
    assert {check.outcome for check in ship(**changes).assessed().checks} == {"passed"}


@pytest.mark.parametrize("factor", [1.09, 0.94])
def test_an_offset_on_a_new_ship_is_a_measuring_error(factor):
    honest = ship(**CLEAN)
    read = honest.assessed(**stepped(honest, -1, factor))
    truth = honest.truth("margin_pct")
    assert failed(read) == ["matches_trials_when_clean"]
    assert read.margin_pct.value == pytest.approx(truth, abs=0.5)
    assert holds(read.margin_pct, (100 + truth) / factor ** (1 / 3) - 100)
    assert holds(read.added_power_pct, honest.truth("added_power_pct"))


def test_with_no_trials_the_margin_follows_an_offset_and_its_interval_covers_the_design():
    honest = ship(**CLEAN, has_trials=False)
    profile = honest.simulated.profile
    propeller = profile.propeller.model_copy(update={"design_margin_pct": 5})
    designed = profile.model_copy(update={"propeller": propeller})
    read = honest.assessed(designed, **stepped(honest, -1, 1.12))
    assert read.margin_pct.value == pytest.approx(honest.truth("margin_pct") - 3.9, abs=0.6)
    assert holds(read.margin_pct, honest.truth("margin_pct"))
    assert read.advice.action == "check_sensors"


@pytest.mark.parametrize("logged", [False, True])
def test_a_lighter_propeller_at_a_docking_is_followed_by_meter_and_fuel_together(logged):
    honest = ship(reports_fuel=True)
    jobs = [job("retrofit", DOCKED)] * logged
    read = honest.assessed(jobs=jobs, **stepped(honest, DOCKED, 1.05**-3, 1.05**-0.94))
    assert failed(read) == ["no_step_at_docking"] * (not logged)
    assert holds(read.margin_pct, 1.05 * (100 + honest.truth("margin_pct")) - 100)
    assert read.margin_pct.width < 1.5


def test_a_new_ship_with_no_trials_that_reads_heavy_is_not_cut():
    honest = ship(**CLEAN, has_trials=False)
    read = honest.assessed(**stepped(honest, -1, 1.14))
    assert (read.advice.action, failed(read)) == ("check_sensors", ["matches_trials_when_clean"])
    assert holds(read.margin_pct, honest.truth("margin_pct"))


@pytest.mark.parametrize(
    ("day", "power", "speed", "words"),
    [(DOCKED, 1.1, 1, "take-off"), (LATELY, 0.97**-3, 0.97**-0.94, "rpm counter")],
)
def test_a_step_in_what_is_reported_is_not_called_a_refit(day, power, speed, words):
    honest = ship(**CLEAN)
    read = honest.assessed(**stepped(honest, day, power, speed))
    assert read.advice.action == "check_sensors"
    assert words in read.advice.reason
    assert holds(read.margin_pct, honest.truth("margin_pct"))


def test_the_last_few_days_can_stop_an_all_clear():
    honest = ship(**CLEAN)
    rows = honest.observations
    day = int(rows.time_s[rows.usable][-6] - SCENARIO.noon_s(0)) // 86400
    assert honest.assessed(**stepped(honest, day, 1.09, 0.92)).advice.action == "inspect"


def test_more_torque_from_one_day_on_is_damage_until_it_is_repaired():
    honest = ship(**CLEAN)
    read = honest.assessed(**stepped(honest, LATELY, 1.09))
    assert (read.advice.action, failed(read)) == ("inspect", ["no_step_at_sea"])
    assert holds(read.margin_pct, honest.truth("margin_pct") - 3)

    bent = stepped(honest, 1100, 1.09)
    after = honest.observations.time_s > SCENARIO.noon_s(LATELY)
    mended = {
        name: np.where(after, getattr(honest.observations, name), bent[name]) for name in bent
    }
    read = honest.assessed(jobs=[job("propeller_repair", LATELY)], **mended)
    assert (read.advice.action, failed(read)) == ("none", [])
    assert holds(read.maintenance_effects[-1].margin_gain_pct, 3)


@pytest.mark.parametrize("logged", [False, True])
def test_another_fuel_is_no_change_of_margin(logged):
    honest = ship(has_meter=False)
    read = honest.assessed(jobs=[job("fuel_change", 1200)] * logged, **stepped(honest, 1200, 0.84))
    assert failed(read) == ["no_step_at_sea"] * (not logged)
    assert read.margin_pct.value == pytest.approx(honest.trend.margin_pct.value, abs=1)
    assert (read.margin_pct.width < 6) == logged


def test_with_no_fuel_a_drifting_meter_is_told_by_the_speed():
    drifting = ship(faults=(SensorFault("power_meter", "drift", 500, 4),))
    read = drifting.assessed()
    assert failed(read) == ["meter_is_sound"]
    assert holds(read.margin_pct, drifting.truth("margin_pct"))


@pytest.mark.parametrize(
    ("found", "action"),
    [(None, "inspect"), ("found_clean", "none"), ("found_fouled", "clean_hull")],
)
def test_more_resistance_with_no_idle_spell_takes_a_diver_to_settle(found, action):
    honest = ship(**CLEAN)
    jobs = [job(found, 1470)] if found else []
    read = honest.assessed(jobs=jobs, **stepped(honest, LATELY, 1.035, 0.965))
    assert read.advice.action.replace("dry_dock", "clean_hull") == action
    assert holds(read.added_power_pct, honest.truth("added_power_pct")) == (action != "clean_hull")
    assert (read.added_power_pct.high > 14) == (action != "none")


def test_a_current_is_not_fouling_on_a_ship_with_no_log():
    honest = ship(**CLEAN)
    columns = stepped(honest, LATELY, speed=0.95)
    read = honest.assessed(**columns | {"stw_kn": np.nan * columns["stw_kn"]})
    assert (read.advice.action, read.urgency) == ("none", "watch")
    assert "put down to a current" in read.advice.reason


def test_one_voyage_shows_the_fouling_of_a_long_idle_spell():
    honest = ship(**CLEAN, idle_spells=(Spell(1410, 1480),))
    read = honest.assessed(**stepped(honest, 1440, 1.11, 0.93))
    assert read.advice.action in ("clean_hull", "dry_dock")
    assert "all at once, around" in read.advice.reason
    assert 35 < read.added_power_pct.value < 55
    assert honest.assessed().advice.action == "none"


def test_a_change_that_the_search_misses_still_stops_the_advice(monkeypatch):
    monkeypatch.setattr(priors, "MOST_STEPS", 0)
    honest = ship(**CLEAN)
    read = honest.assessed(**stepped(honest, 1474, 1.11, 0.93))
    assert (read.advice.action, failed(read)) == ("inspect", ["fit_agrees_with_readings"])
    assert "margin_pct" in read.in_doubt
    assert holds(read.margin_pct, honest.truth("margin_pct") - 3.5)


@pytest.mark.parametrize("noise", [0, 0.008])
@pytest.mark.parametrize("first_day", [0, 1200])
def test_power_from_a_formula_in_rpm_gives_way_to_the_fuel(noise, first_day):
    honest = ship(reports_fuel=True)
    rows, engine = honest.observations, honest.simulated.profile.engine
    formula_kw = engine.mcr_kw * (rows.rpm / engine.mcr_rpm) ** 2.8
    formula_kw *= np.random.default_rng(1).normal(1, noise, len(rows))
    after = rows.time_s > SCENARIO.noon_s(first_day)
    read = honest.assessed(power_kw=np.where(after, formula_kw, rows.power_kw))
    assert "power_is_measured" in failed(read)
    assert holds(read.margin_pct, honest.truth("margin_pct"))
    assert not read.advice.action.changes_propeller


def test_a_formula_is_seen_through_a_rounded_rpm_with_no_wind_to_test_it():
    honest = ship()
    rpm = honest.observations.rpm
    plain = {"rpm": rpm.round(), "wind_speed_kn": np.nan * rpm}
    assert failed(honest.assessed(**plain, power_kw=rpm**3 / 270)) == ["power_is_measured"]
    assert failed(honest.assessed(**plain)) == []


def test_a_meter_fitted_after_years_of_a_formula_is_believed():
    honest = ship(reports_fuel=True)
    rows = honest.observations
    after = rows.time_s > SCENARIO.noon_s(1300)
    read = honest.assessed(power_kw=np.where(after, rows.power_kw, rows.rpm**3 / 270))
    assert (read.power_source, "power_is_measured" in failed(read)) == ("meter", False)
    assert holds(read.margin_pct, honest.truth("margin_pct"))


def test_power_from_rpm_with_no_fuel_gives_no_margin():
    honest = ship()
    read = honest.assessed(power_kw=honest.observations.rpm**3 / 270)
    assert (read.advice.action, read.margin_pct) == ("measure_power", None)


@pytest.mark.parametrize(("declared", "source"), [(None, "fuel"), ("meter", "meter")])
def test_power_and_fuel_that_repeat_each_other_are_one_reading(declared, source):
    honest = ship(reports_fuel=True)
    profile = honest.simulated.profile
    engine = profile.engine.model_copy(update={"power_from": declared})
    copied = 1.03 * honest.observations.power_kw
    read = honest.assessed(profile.model_copy(update={"engine": engine}), fuel_power_kw=copied)
    assert read.power_source == source


@pytest.mark.parametrize("rpm_share", [0, 0.5], ids=["constant rpm", "combinator"])
def test_controllable_pitch_that_is_not_declared_gives_no_margin(rpm_share):
    rows = ship().observations
    load = np.exp(0.3 * np.sin(np.arange(len(rows)) / 9))
    jitter = np.random.default_rng(1).normal(1, 0.003, len(rows))
    read = ship().assessed(
        rpm=120 * jitter * load ** (rpm_share / 3),
        power_kw=rows.power_kw * load * (105 / rows.rpm) ** 3,
        stw_kn=rows.stw_kn * load ** (1 / 3) * 105 / rows.rpm,
    )
    assert (read.margin_pct, failed(read)[0]) == (None, "pitch_is_as_declared")


def test_a_calibration_after_the_newest_data_clears_nothing():
    faulty = ship(faults=(SensorFault("power_meter", "step", 1200, 8),), reports_fuel=True)
    for day, action in ((1510, True), (1499, False)):
        read = faulty.assessed(jobs=[job("sensor_calibration", day)])
        assert (read.advice.action == "check_sensors") == action
