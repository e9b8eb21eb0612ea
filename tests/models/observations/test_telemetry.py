"""Blocks, days, and how they join with noon reports."""

import numpy as np
import pytest
from scipy.special import erfc

from propwatch_models.engine.margin import light_running_margin_pct
from propwatch_models.groups import Groups
from propwatch_models.observations.blocks import filtered_mean
from propwatch_models.observations.days import join_sources
from propwatch_models.observations.noon import observe_noon
from propwatch_models.observations.table import Use
from propwatch_models.observations.telemetry import observe_telemetry
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import Readings
from tests.support.voyage import HOUR, MINUTE, hold, plant, profile_with, reports, steaming

SHIP = VesselProfile.model_validate(
    {
        "engine": {"mcr_kw": 10_000, "mcr_rpm": 100},
        "hull": {"beam_m": 30, "design_draught_m": 12},
        "trials": [{"draught_m": 12, "points": [{"speed_kn": 14, "rpm": 90, "power_kw": 6300}]}],
    }
)
CALM = {
    "stw_kn": 13,
    "draught_m": 12,
    "wind_speed_kn": 10,
    "wind_angle_deg": 0,
    "sea_temp_c": 20,
    "depth_m": 500,
    "rudder_deg": 359,
}


def test_iso_19030_chauvenet_filter_matches_its_formula():
    values = np.random.default_rng(3).standard_t(2, size=(50, 40))
    mean, deviation = filtered_mean(values.ravel(), Groups.of(np.repeat(np.arange(50), 40)))
    z = np.abs(values - values.mean(1, keepdims=True)) / values.std(1, keepdims=True)
    kept = np.where(40 * erfc(z / np.sqrt(2)) < 0.5, np.nan, values)
    assert np.isnan(kept).any()
    assert mean == pytest.approx(np.nanmean(kept, axis=1))
    assert deviation == pytest.approx(np.nanstd(kept, axis=1))


def test_wind_at_350_and_10_degrees_in_one_block_is_a_head_wind():
    samples = plant(
        steaming(1 / 6, wind_speed_kn=20, wind_angle_deg=350), 0, 5 * MINUTE, wind_angle_deg=10
    )
    assert observe_telemetry(samples, SHIP).blocks.wind_angle_deg == pytest.approx([0], abs=1e-6)


@pytest.mark.parametrize(
    "change",
    [
        {"wind_speed_kn": 16},
        {"sea_temp_c": 1},
        {"depth_m": 50},
        {"rudder_deg": 7},
        {"draught_m": 11},
    ],
)
def test_iso_19030_reference_conditions(change):
    samples = plant(steaming(1, **CALM), 10 * MINUTE, 10 * MINUTE, **change)
    assert observe_telemetry(samples, SHIP).blocks.reference_count.tolist() == [1, 0, 1, 1, 1, 1]


@pytest.mark.parametrize(
    ("change", "use"),
    [({"rpm": 82}, Use.UNSTEADY), ({"stw_kn": 11.5}, Use.USABLE), ({"rudder_deg": 3}, Use.USABLE)],
)
def test_a_wavering_block_gives_no_reference_value(change, use):
    blocks = observe_telemetry(plant(steaming(1 / 3, **CALM), 0, 5 * MINUTE, **change), SHIP).blocks
    assert blocks.reference_count.tolist() == [0, 1]
    assert blocks.use.tolist() == [use, Use.USABLE]


def test_a_head_wind_is_taken_off_the_reference_power():
    blocks = observe_telemetry(steaming(1, **CALM), SHIP).blocks
    assert blocks.power_kw - blocks.reference_power_kw == pytest.approx(277.3, abs=0.5)


def test_a_change_of_speed_during_the_day_does_not_read_as_heaviness():
    samples = plant(steaming(24, rpm=94.5, power_kw=7290), 0, 12 * HOUR, rpm=63, power_kw=2160)
    day = observe_telemetry(samples, SHIP).days.observations
    assert light_running_margin_pct(day.rpm, day.power_kw, SHIP.engine) == pytest.approx(
        [5], abs=0.02
    )


def test_a_day_counts_its_running_and_idle_hours():
    samples = plant(steaming(48), 18 * HOUR, 30 * HOUR, rpm=0, power_kw=0)
    days = observe_telemetry(samples, SHIP).days.observations
    assert days.use.tolist() == [Use.USABLE, Use.STOPPED]
    assert (days.hours, days.hours_stopped) == (pytest.approx([18, 0]), pytest.approx([6, 24]))


def test_hourly_data_stands_for_whole_hours():
    assert observe_telemetry(
        steaming(24, step_s=HOUR), SHIP
    ).days.observations.hours == pytest.approx([24])


def test_a_stuck_power_meter_is_not_trended():
    days = observe_telemetry(hold(steaming(48), 24 * HOUR, 24 * HOUR, power_kw=6500), SHIP).days
    assert days.observations.use.tolist() == [Use.USABLE, Use.FROZEN]


def test_a_logger_that_repeats_itself_gives_way_to_the_noon_reports():
    samples = hold(steaming(96), 24 * HOUR, 72 * HOUR, rpm=90, power_kw=6500)
    noon = observe_noon(reports([0, 3], rpm=90, power_kw=6500), SHIP)
    joined = join_sources(noon, observe_telemetry(samples, SHIP).days)
    assert joined.use[joined.from_telemetry].tolist() == [Use.USABLE] + [Use.FROZEN] * 3
    assert joined.use[~joined.from_telemetry].tolist() == [Use.COVERED, Use.USABLE]


def test_a_day_is_not_counted_twice():
    noon = observe_noon(reports(range(5), rpm=90, power_kw=6500), SHIP)
    days = observe_telemetry(steaming(66).take(slice(6 * 240, None)), SHIP).days
    joined = join_sources(noon, days)
    usable, covered = Use.USABLE, Use.COVERED
    assert joined.use[~joined.from_telemetry].tolist() == [usable, covered, covered, usable, usable]


def test_noon_reports_that_cannot_be_trended_say_why():
    rows = reports(
        range(6),
        rpm=[90, 0, 900, 90, 90, 25],
        power_kw=[6500, 0, 6500, np.nan, 6500, 200],
        hours=[24, 0, 24, 24, 2, 24],
    )
    expected = [Use.USABLE, Use.STOPPED, Use.IMPOSSIBLE, Use.NO_POWER, Use.UNSTEADY, Use.UNSTEADY]
    assert observe_noon(rows, profile_with()).use.tolist() == expected


def test_speed_is_distance_over_hours_where_it_is_not_given():
    rows = reports([0], rpm=90, power_kw=6500, hours=25, distance_nm=300, sog_kn=0)
    assert observe_noon(rows, SHIP).sog_kn == pytest.approx([12])


def test_a_column_of_nothing_is_the_same_as_no_column():
    samples = steaming(2)
    padded = Readings(samples.time_s, {**samples.columns, "depth_m": samples["depth_m"]})
    first, second = (observe_telemetry(s, SHIP).blocks.as_readings() for s in (samples, padded))
    np.testing.assert_equal(dict(first.columns), dict(second.columns))
