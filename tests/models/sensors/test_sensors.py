from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from propwatch.simulator.scenario import Job, Scenario, SensorFault, Spell, TradeChange
from propwatch.simulator.ship import simulate
from propwatch_models.maintenance import Maintenance, MaintenanceKind
from propwatch_models.observations.days import join_sources
from propwatch_models.observations.noon import observe_noon
from propwatch_models.observations.table import Use
from propwatch_models.observations.telemetry import observe_telemetry
from propwatch_models.profile import Propeller
from propwatch_models.readings import Readings
from propwatch_models.sensors.checks import examine_sensors
from tests.support.population import ordinary_scenario

CALIBRATION = MaintenanceKind.SENSOR_CALIBRATION
DOCKING = Job(900, MaintenanceKind.DRY_DOCK)
SOUND = Scenario(reports_fuel=True, jobs=(DOCKING,))


def check_sensors(profile, observations, maintenance):
    return examine_sensors(profile, observations, maintenance).events


def observe(ship):
    reports = observe_noon(ship.noon, ship.profile)
    if ship.telemetry is None:
        return reports
    return join_sources(reports, observe_telemetry(ship.telemetry, ship.profile).days)


def examine(ship):
    return examine_sensors(ship.profile, observe(ship), ship.maintenance)


def faulty(*faults, seed=1, **changes):
    return simulate(replace(SOUND, faults=faults, **changes), seed)


def summary(findings):
    return [(event.sensor, event.kind, event.ongoing) for event in findings.events]


def with_column(ship, name, column):
    return replace(ship, noon=Readings(ship.noon.time_s, {**ship.noon.columns, name: column}))


def after(ship, day):
    return ship.noon.time_s > ship.scenario.noon_s(day)


def test_sound_ships_are_seldom_accused():
    ships = (simulate(ordinary_scenario(np.random.default_rng(seed)), seed) for seed in range(80))
    assert sum(bool(examine(ship).events) for ship in ships) <= 1


@pytest.mark.parametrize("sensor", ["power_meter", "speed_log"])
@pytest.mark.parametrize("rate_pct", [3, -3])
def test_a_drift_is_found_and_sized(sensor, rate_pct):
    findings = examine(faulty(SensorFault(sensor, "drift", 240, rate_pct)))
    assert summary(findings) == [(sensor, "sensor_drift", True)]
    error_pct = findings.meter_error_pct if sensor == "power_meter" else findings.log_error_pct
    assert error_pct[-1] == pytest.approx(100 * np.log1p(4 * rate_pct / 100), abs=2.5)


@pytest.mark.parametrize("sensor", ["power_meter", "speed_log"])
def test_a_step_is_found_dated_and_taken_out(sensor):
    ship = faulty(SensorFault(sensor, "step", 1300, 8))
    findings = examine(ship)
    assert summary(findings) == [(sensor, "sensor_step", True)]
    assert abs((findings.events[0].date - SOUND.date_of(1300)).days) <= 30
    column = "power_kw" if sensor == "power_meter" else "stw_kn"
    left = getattr(findings.corrected, column) / getattr(observe(faulty()), column)
    assert np.nanmedian(left[after(ship, 1330)]) == pytest.approx(1, abs=0.02)


def test_a_drift_too_young_to_prove_still_shows_as_unproven():
    def unproven_pct(*faults):
        findings = [examine(faulty(*faults, seed=seed)) for seed in range(8)]
        return np.mean([f.unproven_meter_error_pct.value + f.meter_error_pct[-1] for f in findings])

    assert unproven_pct(SensorFault("power_meter", "drift", 1335, 3)) - unproven_pct() > 2


def test_without_fuel_the_meter_cannot_be_checked():
    findings = examine(faulty(SensorFault("power_meter", "drift", 0, 3), reports_fuel=False))
    assert findings.events == ()
    assert findings.unproven_meter_error_pct is None


def test_a_calibration_ends_a_fault():
    jobs = (DOCKING, Job(1400, CALIBRATION))
    findings = examine(faulty(SensorFault("power_meter", "drift", 100, 3), jobs=jobs))
    assert summary(findings) == [("power_meter", "sensor_drift", False)]
    assert findings.meter_error_pct[-1] == 0


def test_a_calibration_after_the_newest_data_ends_a_fault():
    ship = faulty(SensorFault("power_meter", "drift", 100, 3))
    entry = Maintenance(date=SOUND.last_date, kind=CALIBRATION)
    findings = examine(replace(ship, maintenance=(*ship.maintenance, entry)))
    assert summary(findings) == [("power_meter", "sensor_drift", False)]


def test_a_calibration_that_left_the_error_in_place_does_not_end_it():
    ship = faulty(SensorFault("power_meter", "step", 600, 10))
    entry = Maintenance(date=SOUND.date_of(1400), kind=CALIBRATION)
    findings = examine(replace(ship, maintenance=(*ship.maintenance, entry)))
    assert summary(findings) == [("power_meter", "sensor_step", True)]


def test_a_calibration_explains_a_step_and_corrects_what_went_before():
    jobs = (DOCKING, Job(1200, CALIBRATION))
    findings = examine(faulty(SensorFault("power_meter", "step", 0, 8), jobs=jobs))
    assert findings.events == ()
    assert findings.meter_error_pct[[0, -1]] == pytest.approx([7.7, 0], abs=2)


def test_a_fault_that_was_mended_without_an_entry_is_not_ongoing():
    steps = SensorFault("speed_log", "step", 400, 10), SensorFault("speed_log", "step", 1200, -9.1)
    assert summary(examine(faulty(*steps))) == [("speed_log", "sensor_step", False)] * 2


@pytest.mark.parametrize("fuel_factor", [0.975, 0.94, 0.84], ids=["LFO", "gas oil", "LNG"])
def test_a_change_of_fuel_is_not_a_fault(fuel_factor):
    ship = faulty()
    fuel_t = ship.noon["fuel_me_t"] * np.where(after(ship, 1250), fuel_factor, 1)
    assert examine(with_column(ship, "fuel_me_t", fuel_t)).events == ()


def test_a_new_trade_a_gap_and_a_stormy_season_are_not_faults():
    ship = faulty(
        trade_change=TradeChange(1200, load_change=-0.25, current_kn=0.35, cargo_share=0.7),
        gaps=(Spell(500, 700),),
        stormy_spells=(Spell(1580, 1700),),
    )
    assert examine(ship).events == ()


def test_ground_speed_copied_into_the_log_column_is_not_a_step():
    ship = faulty()
    stw_kn = np.where(after(ship, 1200), 1.06 * ship.noon["stw_kn"], ship.noon["sog_kn"])
    assert examine(with_column(ship, "stw_kn", stw_kn)).events == ()


@pytest.mark.parametrize("sensor", ["power_meter", "speed_log", "rpm"])
def test_a_frozen_sensor_is_found_and_its_readings_set_aside(sensor):
    ship = faulty(SensorFault(sensor, "frozen", 1500))
    findings = examine(ship)
    assert summary(findings) == [(sensor, "sensor_frozen", True)]
    frozen = findings.corrected.take(after(ship, 1500))
    assert not (frozen.usable & np.isfinite(frozen.stw_kn)).any()


def test_holding_one_rpm_for_weeks_is_not_a_fault():
    ship = faulty()
    departs = np.diff(ship.noon.time_s, prepend=0) > 86_400
    held = ship.noon["rpm"][departs].round()[np.cumsum(departs) - 1]
    assert examine(with_column(ship, "rpm", held)).events == ()


def test_constant_rpm_with_controllable_pitch_is_not_a_fault():
    ship = faulty(SensorFault("rpm", "frozen", 0))
    profile = ship.profile.model_copy(update={"propeller": Propeller(kind="controllable")})
    assert examine(replace(ship, profile=profile)).events == ()


def test_coarsely_rounded_reports_are_not_frozen():
    ship = faulty()
    ship = with_column(ship, "power_kw", (ship.noon["power_kw"] / 500).round() * 500)
    assert examine(with_column(ship, "stw_kn", ship.noon["stw_kn"].round())).events == ()


@pytest.mark.parametrize("sensor", ["power_meter", "speed_log"])
def test_a_frozen_logger_channel_is_found(sensor):
    logged = {"days": 120, "jobs": (), "telemetry": Spell(0, 120), "telemetry_interval_s": 300}
    ship = faulty(SensorFault(sensor, "frozen", 95), **logged)
    ship = replace(ship, noon=faulty(**logged).noon)
    assert summary(examine(ship)) == [(sensor, "sensor_frozen", True)]


def test_a_logged_meter_is_checked_against_the_fuel_of_covered_reports():
    ship = faulty(
        SensorFault("power_meter", "drift", 200, 4),
        has_meter=False,
        telemetry=Spell(0, 1700),
        telemetry_interval_s=3600,
    )
    assert (observe(ship).use == Use.COVERED).sum() > 1000
    assert summary(examine(ship)) == [("power_meter", "sensor_drift", True)]


SHIP = simulate(replace(SOUND, days=400, jobs=()), 2)
ROWS = observe(SHIP)
MEASURED = [f.name for f in fields(ROWS) if getattr(ROWS, f.name).dtype == float]
OPTIONAL = [name for name in MEASURED if name not in ("rpm", "power_kw", "hours")]


@pytest.mark.filterwarnings("error")
@given(
    count=st.integers(0, len(ROWS)),
    every=st.integers(1, 8),
    blank=st.sets(st.sampled_from(OPTIONAL)),
    constant=st.sets(st.sampled_from(MEASURED), max_size=4),
    calibration_days=st.lists(st.integers(-10, 410), max_size=12),
)
def test_any_record_gives_the_same_finite_answer_twice(
    count, every, blank, constant, calibration_days
):
    columns = {name: np.full(len(ROWS), 10.0) for name in constant}
    columns |= {name: np.full(len(ROWS), np.nan) for name in blank}
    rows = replace(ROWS, **columns).take(slice(0, count, every))
    jobs = [Maintenance(date=SHIP.scenario.date_of(d), kind=CALIBRATION) for d in calibration_days]
    findings = examine_sensors(SHIP.profile, rows, jobs)
    assert findings.events == check_sensors(SHIP.profile, rows, jobs[::-1])
    assert np.isfinite([findings.meter_error_pct, findings.log_error_pct]).all()
