import numpy as np
import pytest

from propwatch_models.observations.designed_curve import design_margin_pct, designed_curve
from propwatch_models.profile import VesselProfile

ENGINE = {"mcr_kw": 8000, "mcr_rpm": 120}


def trial(draught_m, *points):
    keys = ("speed_kn", "rpm", "power_kw")
    return {"draught_m": draught_m, "points": [dict(zip(keys, p, strict=True)) for p in points]}


LADEN = trial(12, (12, 100, 4000), (13.6, 115, 6000))
BALLAST = trial(7, (13, 100, 3800), (14.7, 115, 5700))


def at(of, rpm, draught_m):
    return of(np.array([rpm], float), np.array([draught_m], float))[0]


def test_trials_are_met_exactly_and_interpolated_in_draught():
    curve = designed_curve(VesselProfile(engine=ENGINE, trials=[LADEN, BALLAST]))
    assert (curve.source, curve.draught_m) == ("trials", 12)
    assert at(curve.power_kw, 115, 7) == pytest.approx(5700)
    assert at(curve.speed_kn, 100, np.nan) == pytest.approx(12)
    assert at(curve.power_kw, 100, np.sqrt(7 * 12)) == pytest.approx(np.sqrt(4000 * 3800))


def test_beyond_the_trials_power_follows_the_cube():
    curve = designed_curve(VesselProfile(engine=ENGINE, trials=[LADEN]))
    assert at(curve.power_kw, 50, 12) == pytest.approx(500)


def test_the_design_margin_is_read_at_three_quarters_of_the_rating():
    profile = VesselProfile(engine=ENGINE, trials=[LADEN], propeller={"design_margin_pct": 1})
    expected_pct = 100 * (115 / (120 * 0.75 ** (1 / 3)) - 1)
    assert design_margin_pct(designed_curve(profile), profile) == pytest.approx(expected_pct, 1e-3)


def test_without_trials_the_nominal_curve_is_moved_by_the_design_margin():
    profile = VesselProfile(engine=ENGINE, propeller={"design_margin_pct": 4})
    curve = designed_curve(profile)
    assert (curve.source, curve.gives_speed) == ("design_margin", False)
    assert at(curve.power_kw, 1.04 * 120, np.nan) == pytest.approx(8000)


def test_with_neither_the_ships_own_data_must_say():
    assert designed_curve(VesselProfile(engine=ENGINE)).source == "own_data"
