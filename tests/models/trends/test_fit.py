from dataclasses import replace

import numpy as np
import pytest

from propwatch.simulator.scenario import Decay, Job, SensorFault, Spell, TradeChange
from propwatch_models.maintenance import MaintenanceKind
from propwatch_models.observations.days import join_sources
from propwatch_models.observations.table import Observations, Use
from propwatch_models.observations.telemetry import observe_telemetry
from propwatch_models.profile import VesselProfile
from propwatch_models.trends.fit.weather import likely_wind
from propwatch_models.units import DAY_S
from propwatch_models.wording.sentences import say
from tests.support.trends import CLEANED, DOCKED, SCENARIO, arrays_in, ship

ESTIMATES = ("margin_pct", "margin_after_docking_pct", "added_power_pct")


def says(trend, words):
    return any(words in note for note in trend.notes)


@pytest.mark.parametrize("law", ["saturating", "linear", "coating_failure", "idle_driven"])
def test_intervals_hold_the_truth_whatever_the_shape_of_growth(law):
    fleet = [ship(seed, decay=Decay(law)) for seed in range(3)]
    held = [one.holds_truth(one.trend, estimate) for one in fleet for estimate in ESTIMATES]
    assert sum(held) >= len(held) - 1
    assert max(one.trend.margin_pct.width for one in fleet) < 1.3


def test_history_follows_the_true_margin():
    truth, past = ship().simulated.truth, ship().trend.history
    errors = past.margin_pct.value - np.interp(past.time_s, truth.time_s, truth.margin_pct)
    assert np.median(np.abs(errors)) < 0.2


def test_the_same_facts_give_the_same_trend_in_any_order():
    again = ship().fit(maintenance=ship().simulated.maintenance[::-1] * 2)
    assert again.margin_pct == ship().trend.margin_pct
    for ours, theirs in zip(arrays_in(again), arrays_in(ship().trend), strict=True):
        np.testing.assert_array_equal(ours, theirs)


def test_gross_errors_are_marked_and_move_nothing():
    rows = ship().observations
    wrong = np.arange(len(rows)) % 20 == 7
    trend = ship().fit(power_kw=np.where(wrong, 1.4, 1) * rows.power_kw)
    assert trend.margin_pct.value == pytest.approx(ship().trend.margin_pct.value, abs=0.1)
    assert trend.points.outlier[wrong[rows.usable]].mean() > 0.9


def test_a_stormy_end_and_a_new_trade_are_not_wear():
    changed = ship(
        stormy_spells=(Spell(1400, 1500),), trade_change=TradeChange(1200, load_change=-0.15)
    )
    assert changed.holds_truth(changed.trend, "margin_pct")
    assert changed.trend.detected_events == ()


def test_the_meters_stated_error_widens_the_margin_but_not_the_added_power():
    exact = ship().simulated.profile
    engine = exact.engine.model_copy(update={"power_accuracy_pct": 3})
    trend = ship().fit(exact.model_copy(update={"engine": engine}))
    assert trend.margin_pct.width == pytest.approx(
        np.hypot(2, ship().trend.margin_pct.width), rel=0.1
    )
    assert trend.added_power_pct.width < 1.2 * ship().trend.added_power_pct.width


def test_power_from_fuel_gives_a_wide_margin_that_holds_the_truth():
    by_fuel = ship(has_meter=False)
    assert by_fuel.trend.power_source == "fuel"
    assert by_fuel.trend.margin_pct.width > 3
    assert by_fuel.holds_truth(by_fuel.trend, "margin_pct")


def test_a_change_from_meter_to_fuel_is_not_a_change_of_margin():
    rows = ship().observations
    later = np.arange(len(rows)) > 700
    trend = ship().fit(from_fuel=later, power_kw=rows.power_kw * np.where(later, 1.06, 1))
    assert trend.margin_pct.value == pytest.approx(ship().truth("margin_pct"), abs=0.7)


def test_a_log_that_always_reads_high_hides_no_added_power():
    trend = ship().fit(stw_kn=1.04 * ship().observations.stw_kn)
    assert trend.added_power_pct.value == pytest.approx(ship().trend.added_power_pct.value, abs=2)


@pytest.mark.parametrize(
    "fault",
    [SensorFault("power_meter", "drift", 600, 3), SensorFault("speed_log", "step", 1200, 5)],
    ids=lambda fault: fault.sensor,
)
def test_a_faulty_sensor_is_reported_and_allowed_for(fault):
    faulty = ship(faults=(fault,), reports_fuel=True)
    assert fault.sensor in [event.sensor for event in faulty.trend.detected_events]
    assert all(faulty.holds_truth(faulty.trend, estimate) for estimate in ESTIMATES)


def test_readings_before_a_calibration_may_be_wrong():
    calibration = Job(1100, MaintenanceKind.SENSOR_CALIBRATION)
    mended = ship(
        jobs=(*SCENARIO.jobs, calibration), faults=(SensorFault("power_meter", "step", 0, 7),)
    )
    assert mended.holds_truth(mended.trend, "margin_pct")


def test_a_modification_is_measured_and_outlasts_a_docking():
    cut = Job(1150, MaintenanceKind.PROPELLER_MODIFICATION, pitch_cut_pct=6)
    modified = ship(jobs=(*SCENARIO.jobs, cut))
    gain = modified.trend.maintenance_effects[-1].margin_gain_pct
    true_gain = modified.truth("margin_pct", 1151) - modified.truth("margin_pct", 1148)
    assert gain.low < true_gain < gain.high
    assert gain.width < 1.5
    assert modified.holds_truth(modified.trend, "margin_after_docking_pct")


@pytest.mark.parametrize(("index", "day"), [(1, CLEANED), (2, DOCKED)])
def test_each_job_shows_what_it_gave_back(index, day):
    effect = ship().trend.maintenance_effects[index]
    true_gain = ship().truth("margin_pct", day + 1) - ship().truth("margin_pct", day - 2)
    assert effect.date == SCENARIO.date_of(day)
    assert 0 < effect.margin_gain_pct.low < true_gain < effect.margin_gain_pct.high


def test_a_cleaning_that_did_nothing_is_not_credited():
    dud = Job(1380, MaintenanceKind.HULL_CLEANING, removes=0)
    effects = ship(jobs=(*SCENARIO.jobs, dud)).trend.maintenance_effects
    assert effects[-1].power_saving_pct.low < 0
    assert effects[-1].power_saving_pct.value < effects[1].power_saving_pct.value / 3


@pytest.mark.parametrize(
    ("jobs", "causes"),
    [
        (SCENARIO.jobs, ["ageing", "hull_fouling", "blade_roughness"]),
        (SCENARIO.jobs[2:], ["ageing", "hull_and_blades"]),
        ((), ["all_causes"]),
    ],
)
def test_causes_are_split_only_as_far_as_the_jobs_tell_them_apart(jobs, causes):
    trend = ship(jobs=jobs).trend
    for curves in (trend.history, trend.forecast):
        assert list(curves.added_power_by_cause_pct) == causes
        total = sum(curves.added_power_by_cause_pct.values())
        assert total == pytest.approx(curves.added_power_pct.value)
    assert says(trend, "one sum") == (len(causes) < 3)


def test_without_trials_the_ships_own_clean_data_is_the_designed_curve():
    trend = ship().fit(VesselProfile(engine=ship().simulated.profile.engine))
    assert trend.design_source == "own_data"
    assert trend.design_margin_pct == pytest.approx(SCENARIO.design_margin_pct, abs=0.6)
    assert says(trend, "own data after docking")
    assert trend.hull_roughness_um is None


def test_with_neither_trials_nor_a_docking_no_docking_is_promised_anything():
    young = ship(days=400, jobs=())
    trend = young.fit(VesselProfile(engine=young.simulated.profile.engine), maintenance=())
    assert trend.margin_after_docking_pct is None
    assert trend.history.added_power_pct.value[0] == pytest.approx(0)


def test_a_fouled_hull_is_far_rougher_than_a_clean_one():
    clean = ship(decay=Decay(fouling_pct=1, ageing_pct_per_year=0.1)).trend.hull_roughness_um
    assert 150 <= clean.value < 300 < 1000 < ship().trend.hull_roughness_um.low


def test_telemetry_sharpens_the_trend():
    logged = ship(telemetry=Spell(1200, 1500), telemetry_interval_s=600)
    days = observe_telemetry(logged.simulated.telemetry, logged.simulated.profile).days
    rows = join_sources(logged.observations, days)
    trend = logged.fit(observations=rows, as_of_s=int(rows.time_s[-1]))
    assert all(logged.holds_truth(trend, estimate) for estimate in ESTIMATES)
    recent = trend.points.time_s > SCENARIO.noon_s(1210)
    assert np.diff(trend.points.margin_pct[recent]).std() < 0.5


@pytest.mark.parametrize("first_day", [0, 1380])
def test_the_interval_reaches_the_reports_when_the_logger_disagrees(first_day):
    logged = ship(telemetry=Spell(first_day, 1500), telemetry_interval_s=600)
    days = observe_telemetry(logged.simulated.telemetry, logged.simulated.profile).days
    rows = join_sources(logged.observations, days)
    agreed, apart = (
        logged.fit(observations=rows, power_kw=rows.power_kw * factor**rows.from_telemetry)
        for factor in (1.0, 1.08)
    )
    assert agreed.margin_pct.width < 1.3
    assert apart.margin_pct.low < agreed.margin_pct.value - 2.3
    assert apart.margin_pct.high > agreed.margin_pct.value - 0.3


def test_a_meters_accuracy_is_not_lent_to_fuel():
    one = ship(has_meter=False)
    engine = one.simulated.profile.engine.model_copy(update={"power_accuracy_pct": 1})
    profile = one.simulated.profile.model_copy(update={"engine": engine})
    assert says(one.fit(profile), "may be 1 % out")

    rows = one.observations
    metered = np.arange(len(rows)) < 20
    for use in (rows.use, np.where(metered, Use.UNSTEADY, rows.use)):
        trend = one.fit(profile, from_fuel=rows.from_fuel & ~metered, use=use)
        assert says(trend, "may be 6 % out")
        assert trend.margin_pct.width > 4


def test_a_reported_wind_is_drawn_towards_its_neighbours_but_a_logged_one_is_not():
    wind_kn = np.array([10, 10, 30, 10, np.nan, 10])
    rows = Observations.of(DAY_S * np.arange(6), wind_speed_kn=wind_kn)
    reported_kn, angle_deg = likely_wind(rows)
    assert 20 < reported_kn[2] < 27
    assert np.isnan(reported_kn[4])
    assert np.isnan(angle_deg).all()
    logged_kn, _ = likely_wind(replace(rows, from_telemetry=np.ones(6, bool)))
    np.testing.assert_allclose(logged_kn, wind_kn)


class TestControllablePitch:
    @pytest.fixture
    def profile(self):
        fixed = ship().simulated.profile
        propeller = fixed.propeller.model_copy(update={"kind": "controllable"})
        return fixed.model_copy(update={"propeller": propeller})

    def test_no_margin_is_given_at_an_unknown_pitch(self, profile):
        assert "known pitch" in say(ship().fit(profile).finding)

    def test_days_at_another_pitch_are_left_out(self, profile):
        rows = ship().observations
        eased = np.arange(len(rows)) % 3 == 0
        rows = replace(rows, power_kw=rows.power_kw * np.where(eased, 0.5, 1))
        trend = ship().fit(profile, rows, pitch_pct=np.where(eased, 70.0, 100.0))
        assert (trend.pitch_pct, trend.design_source) == (100, "trials")
        assert ship().holds_truth(trend, "margin_pct")

    def test_trials_do_not_apply_at_part_pitch(self, profile):
        trend = ship().fit(profile, pitch_pct=np.full(len(ship().observations), 80.0))
        assert (trend.pitch_pct, trend.design_source) == (80, "own_data")
