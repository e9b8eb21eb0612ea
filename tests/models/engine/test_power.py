import numpy as np
import pytest

from propwatch_models.engine.margin import heaviness_pct, light_running_margin_pct
from propwatch_models.engine.power import derive_power, fuel_t_per_day
from tests.support.voyage import profile_with, reports

NAN = np.nan


def test_power_comes_from_the_meter_then_torque_then_fuel():
    rows = reports(
        range(5),
        rpm=90,
        power_kw=[6000, NAN, 0, NAN, NAN],
        torque_knm=[1, 700, 700, NAN, NAN],
        fuel_me_t=[1, 1, 1, 30, 0],
        hours=25,
    )
    power = derive_power(rows, profile_with(sfoc_g_kwh=200).engine)
    assert power.propeller_kw == pytest.approx(
        [6000, 6597.3, 6597.3, 6000, NAN], abs=0.1, nan_ok=True
    )
    assert power.from_fuel.tolist() == [False, False, False, True, False]


def test_an_sfoc_curve_is_read_at_the_load_that_results():
    engine = profile_with(sfoc_g_kwh=[[25, 200], [75, 170], [100, 176]]).engine
    rows = reports([0], rpm=80, fuel_me_t_per_day=5000 * 185 * 24 / 1e6)
    assert derive_power(rows, engine).engine_kw == pytest.approx([5000], abs=0.01)


def test_a_shaft_generator_loads_the_engine_but_not_the_propeller():
    engine = profile_with(drive_efficiency=0.98, sfoc_g_kwh=200).engine
    rows = reports(
        [0, 1], rpm=90, power_kw=[4900, NAN], fuel_me_t_per_day=26.4, shaft_generator_kw=500
    )
    power = derive_power(rows, engine)
    assert power.propeller_kw == pytest.approx([4900, 4900])
    assert power.engine_kw == pytest.approx([5500, 5500])


def test_margin_is_wingds_and_allows_for_a_gearbox():
    geared = profile_with(mcr_rpm=500, gear_ratio=5, drive_efficiency=0.97).engine
    margin = light_running_margin_pct(np.array([84.0]), np.array([0.97 * 5120]), geared)
    assert margin == pytest.approx([5])
    assert heaviness_pct(np.array([1.4]), 5.0) == pytest.approx([3.43], abs=0.01)


@pytest.mark.parametrize(
    ("settings", "lcv_mj_kg", "g_kwh"),
    [
        ({"sfoc_g_kwh": 170}, 40.2, 180.6),
        ({"sfoc_g_kwh": 170}, NAN, 170),
        ({"sfoc_g_kwh": 170, "sfoc_lcv_mj_kg": 40.2}, 40.2, 170),
        ({}, 40.2, 180),
        ({}, 19.9, 363.6),
    ],
)
def test_fuel_counts_by_its_calorific_value(settings, lcv_mj_kg, g_kwh):
    engine, t_per_day = profile_with(**settings).engine, 5000 * g_kwh * 24 / 1e6
    rows = reports([0], rpm=80, fuel_me_t_per_day=t_per_day, fuel_lcv_mj_kg=lcv_mj_kg)
    assert derive_power(rows, engine).engine_kw == pytest.approx([5000], rel=1e-3)
    assert fuel_t_per_day(np.array([5000.0]), lcv_mj_kg, engine) == pytest.approx([t_per_day], 1e-3)


@pytest.mark.parametrize(
    ("declared", "power_kw", "from_fuel"),
    [
        ("meter", [7000, 7000], [False, False]),
        ("fuel", [6000, 7000], [True, True]),
        ("rpm", [6000, NAN], [True, False]),
    ],
)
def test_power_that_is_declared_calculated_is_no_meter(declared, power_kw, from_fuel):
    rows = reports(range(2), rpm=90, power_kw=7000, fuel_me_t=[30, NAN], hours=25)
    power = derive_power(rows, profile_with(sfoc_g_kwh=200, power_from=declared).engine)
    assert power.propeller_kw == pytest.approx(power_kw, nan_ok=True)
    assert power.from_fuel.tolist() == from_fuel
