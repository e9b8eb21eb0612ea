from dataclasses import replace
from typing import get_args

import numpy as np
import pytest

from propwatch.simulator.scenario import (
    Conditions,
    Decay,
    Job,
    Misreport,
    Noise,
    OtherLaw,
    PowerLimit,
    Scenario,
    ShipChange,
    Spell,
)
from propwatch.simulator.ship import simulate
from propwatch_models.maintenance import MaintenanceKind

DOCKING = Job(300, MaintenanceKind.DRY_DOCK)
PLAIN = Scenario(days=400, noise=Noise(*[0] * 9), reports_fuel=True, jobs=(DOCKING,))
SPELL = Spell(100, 200)


def ship(**changes):
    return simulate(replace(PLAIN, **changes), 1)


def days_of(ship):
    return (ship.noon.time_s - ship.scenario.noon_s(0)) // 86_400


def ratio_in_spell(changed, column):
    """To the plain ship's readings, which must be matched outside the spell."""
    inside, plain = SPELL.holds(days_of(changed)), ship().noon[column]
    np.testing.assert_equal(changed.noon[column][~inside], plain[~inside])
    return np.median(changed.noon[column][inside] / plain[inside])


def added_power_pct(law, **changes):
    scenario = Scenario(days=1100, decay=Decay(law, 25, 0, 0), **changes)
    return simulate(scenario, 1).truth.added_power_pct


def test_damage_lasts_until_the_docking_and_no_cleaning_mends_it():
    plain, bent = ship().truth, ship(changes=(ShipChange(100, blade_torque_pct=9),)).truth
    lost_pct = plain.margin_pct - bent.margin_pct
    assert lost_pct[[99, 100, 299, 300]] == pytest.approx([0, 3, 3, 0], abs=0.3)
    np.testing.assert_equal(bent.margin_after_docking_pct, plain.margin_after_docking_pct)
    assert bent.cleaning_saves_pct[200] == pytest.approx(plain.cleaning_saves_pct[200], abs=0.1)
    assert 9 < bent.blade_work_saves_pct[200] < 14


def test_a_retrofit_outlasts_the_docking():
    plain = ship().truth
    lighter = ship(changes=(ShipChange(100, pitch_cut_pct=5),)).truth
    gain_pct = lighter.margin_after_docking_pct - plain.margin_after_docking_pct
    assert gain_pct[[99, 100, 399]] == pytest.approx([0, 3, 3], abs=0.3)
    ducted = ship(changes=(ShipChange(100, lasting_friction_pct=-5),)).truth
    assert ducted.added_power_pct[399] - plain.added_power_pct[399] == pytest.approx(-5, abs=1)


def test_a_burst_of_growth_builds_up_and_a_cleaning_saves_what_the_truth_says():
    burst = (ShipChange(100, over_days=50, friction_pct=30),)
    extra_pct = ship(changes=burst).truth.added_power_pct - ship().truth.added_power_pct
    assert extra_pct[[99, 124, 149, 300]] == pytest.approx([0, 16, 32, 0], abs=2)
    fouled, cleaned = (
        ship(changes=burst, jobs=(Job(200, MaintenanceKind.HULL_CLEANING, removes),)).truth
        for removes in (0, 0.7)
    )
    left = (100 + cleaned.added_power_pct[200]) / (100 + fouled.added_power_pct[200])
    assert 100 * (1 - left) == pytest.approx(fouled.cleaning_saves_pct[200], abs=0.1)


@pytest.mark.parametrize(
    ("sizes", "column", "least", "most"),
    [
        ({"resistance_pct": 20}, "stw_kn", 0.92, 0.97),
        ({"wake": 0.04}, "power_kw", 1.005, 1.05),
        ({"swell_m": 4}, "stw_kn", 0.9, 0.99),
        ({"wind_bft": 2}, "wind_bft", 1.3, 1.7),
        ({"sea_temp_c": -15}, "power_kw", 1.002, 1.02),
        ({"current_kn": 1}, "sog_kn", 1.06, 1.1),
        ({"load": -0.2}, "power_kw", 0.55, 0.75),
    ],
)
def test_conditions_change_the_readings_for_their_spell(sizes, column, least, most):
    changed = ship(conditions=(Conditions(SPELL, **sizes),))
    inside = SPELL.holds(days_of(changed))
    ratio = (changed.noon[column] + 1e-9) / (ship().noon[column] + 1e-9)
    assert least < np.median(ratio[inside]) < most
    assert (ratio[days_of(changed) < SPELL.first_day] == 1).all()


def test_two_screws_take_twice_the_power_and_one_alone_runs_heavy():
    twin = ship(screws=2, conditions=(Conditions(SPELL, shafts_trailing=1),))
    single, trailing = ship(), SPELL.holds(days_of(twin))
    torque = twin.noon["power_kw"] / twin.noon["rpm"] ** 3
    ratio = torque / (single.noon["power_kw"] / single.noon["rpm"] ** 3)
    assert ratio[~trailing] == pytest.approx(2, abs=0.01)
    assert 1.1 < np.median(ratio[trailing]) < 1.4
    assert twin.profile.engine.mcr_kw == 2 * single.profile.engine.mcr_kw
    powers_kw = [each.profile.trials[0].points[0].power_kw for each in (twin, single)]
    assert powers_kw[0] == pytest.approx(2 * powers_kw[1], abs=1)


def test_a_power_limit_is_declared_and_obeyed_from_its_day():
    limited = ship(power_limit=PowerLimit(200, 0.5))
    over = limited.noon["power_kw"] > limited.profile.engine.power_limit_kw
    assert over.any()
    assert days_of(limited)[over].max() < 200


def test_a_misreport_changes_the_reports_and_not_the_ship():
    padding = Misreport(SPELL, lambda read, rng: {"fuel_me_t": 1.1 * read["fuel_me_t"]})
    padded = ship(misreports=(padding,), unreported=("stw_kn",))
    assert ratio_in_spell(padded, "fuel_me_t") == pytest.approx(1.1, abs=0.005)
    assert ratio_in_spell(padded, "power_kw") == 1
    assert not padded.noon.has("stw_kn")
    np.testing.assert_equal(padded.truth.margin_pct, ship().truth.margin_pct)


@pytest.mark.parametrize("law", get_args(OtherLaw))
def test_other_laws_foul_about_as_much_and_a_cleaning_leaves_some(law):
    assert 12 < added_power_pct(law)[550:900].mean() < 45
    cleaned = added_power_pct(law, jobs=(Job(600, MaintenanceKind.HULL_CLEANING, removes=0.9),))
    assert cleaned[600:].min() > 0.1


def test_each_other_law_has_its_own_shape():
    seasonal, sloughing = added_power_pct("seasonal"), added_power_pct("sloughing")
    assert (seasonal[120:] - seasonal[:-120]).min() < -5
    assert (sloughing[15:] - sloughing[:-15]).min() < -3
    jumps = np.sort(np.diff(added_power_pct("jumps")))
    assert jumps[-10:].sum() > 0.6 * jumps.sum()
    accelerating = added_power_pct("accelerating")
    assert accelerating[1000] > 3 * accelerating[500]
