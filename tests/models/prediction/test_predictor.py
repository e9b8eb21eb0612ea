"""A made-up ship whose needs are known exactly, apart from the simulator and its laws."""

import datetime
from dataclasses import replace

import numpy as np
import pytest

from propwatch_models.maintenance import Maintenance, MaintenanceKind
from propwatch_models.observations.noon import observe_noon
from propwatch_models.prediction.predictor import Predictor, sea_days
from propwatch_models.prediction.rows import predict_rows
from propwatch_models.prediction.table import speed_tables
from propwatch_models.prediction.track_record import track_record
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import Readings
from propwatch_models.units import DAY_S, to_time_s

PROFILE = VesselProfile.model_validate({"engine": {"mcr_kw": 10_000, "mcr_rpm": 100}})
START = datetime.date(2022, 1, 1)
DAYS = 600


def power_kw(speed_kn, draught_m=12, wind_kn=13):
    return 4 * speed_kn**3 * (draught_m / 12) ** 0.6 * np.exp(0.2 * (wind_kn / 20) ** 2)


def fuel_t(power_kw):
    """Three tonnes a day go whatever the load."""
    return 3 + power_kw * 24 * 160e-6


def reports(days=DAYS, rpm=(50, 90), drag=1.0, luck_sd=0.015, without=()):
    rng = np.random.default_rng(7)
    day = np.arange(days)
    rpm = rng.uniform(*rpm, days)[day // 5]
    draught_m, wind_kn = np.where(day // 20 % 2, 12.0, 8.0), rng.uniform(0, 28, days)
    resistance = drag * power_kw(1, draught_m, wind_kn) / 4
    speed_kn = rpm / 7.5 * resistance**-0.25
    power = drag * power_kw(speed_kn, draught_m, wind_kn)
    columns = {
        "rpm": rpm,
        "power_kw": power * rng.lognormal(0, 0.02, days),
        "fuel_me_t_per_day": fuel_t(power) * rng.lognormal(0, 0.02, days),
        "stw_kn": speed_kn * rng.lognormal(0, luck_sd, days),
        "draught_m": draught_m,
        "wind_speed_kn": wind_kn,
    }
    kept = {name: column for name, column in columns.items() if name not in without}
    return observe_noon(Readings(to_time_s(START) + DAY_S * day + DAY_S // 2, kept), PROFILE)


def predict(observations, jobs=(), held=True, day=DAYS, **given):
    given = {"draught_m": 12, "wind_speed_kn": 13} | given
    arrays = np.broadcast_arrays(*(np.atleast_1d(x).astype(float) for x in given.values()))
    time_s = np.full(len(arrays[0]), to_time_s(START) + day * DAY_S)
    rows = observe_noon(Readings(time_s, dict(zip(given, arrays, strict=True))), PROFILE)
    return predict_rows(Predictor(PROFILE, sea_days(observations), jobs), rows, held=held)


def job(day, kind):
    return Maintenance(date=START + datetime.timedelta(day), kind=kind)


def cautions(found, row):
    return {(f.code, f.figures.get("name")) for f, rows in found.cautions if rows[row]}


def test_it_learns_speed_draught_and_wind_through_gross_errors():
    rows = reports()
    rows.power_kw[::25] *= 0.5
    rows.stw_kn[7::25] *= 1.5
    speed, draught, wind = np.array([[8, 11, 11, 11], [12, 12, 8, 12], [13, 13, 13, 26]])
    found = predict(rows, stw_kn=speed, draught_m=draught, wind_speed_kn=wind)
    assert found.power_kw.value == pytest.approx(power_kw(speed, draught, wind), rel=0.04)


def test_fuel_at_low_load_is_learned_to_lie_above_the_cubic():
    speed = np.array([7, 9, 11.5])
    fuel = predict(reports(), stw_kn=speed).fuel_t_per_day.value
    assert fuel == pytest.approx(fuel_t(power_kw(speed)), rel=0.04)
    assert fuel[0] > 1.25 * fuel[2] * (7 / 11.5) ** 3


def test_rpm_gives_a_narrower_range_than_speed():
    by_rpm, by_speed = (predict(reports(), **x).power_kw for x in ({"rpm": 75}, {"stw_kn": 9.8}))
    assert by_rpm.value == pytest.approx(by_speed.value, rel=0.04)
    assert by_rpm.at(0).width < by_speed.at(0).width / 1.5


def test_a_condition_left_out_widens_the_range():
    found = predict(reports(), stw_kn=10, draught_m=[10, np.nan])
    assert found.power_kw.at(1).width > 1.3 * found.power_kw.at(0).width


def test_a_days_speed_is_partly_luck_but_a_held_speed_is_not():
    steady, speed = reports(rpm=(79.9, 80.1), luck_sd=0.05), np.arange(5, 14, 0.25)
    held, reported = (predict(steady, held=x, stw_kn=speed).power_kw.value for x in (True, False))
    slow, usual = np.searchsorted(speed, [9.75, 10.5])
    assert held[slow] / held[usual] == pytest.approx((9.75 / 10.5) ** 3, rel=0.03)
    assert reported[slow] / reported[usual] > 0.92
    assert (np.diff(reported) > 0).all()
    assert reported[0] == pytest.approx(held[0], rel=0.1)


def test_it_follows_a_change_that_no_one_logged():
    fouled = reports(drag=np.where(np.arange(DAYS) > 520, 1.3, 1))
    assert predict(fouled, stw_kn=10).power_kw.value == pytest.approx(1.3 * power_kw(10), rel=0.06)


def test_a_docking_after_the_newest_data_takes_off_the_growth_from_its_date():
    fouling, docking = reports(drag=np.exp(np.arange(DAYS) / 3000)), job(610, "dry_dock")
    before, after = (predict(fouling, [docking], day=d, stw_kn=10).power_kw for d in (605, 615))
    assert before.value == pytest.approx(np.exp(0.2) * power_kw(10), rel=0.04)
    assert after.value == pytest.approx(power_kw(10), rel=0.12)
    assert after.high / after.low > before.high / before.low


def test_an_inspection_changes_nothing():
    seen, unseen = (
        predict(reports(), jobs, stw_kn=10).power_kw.at(0)
        for jobs in ([job(599, MaintenanceKind.FOUND_FOULED)], [])
    )
    assert seen == unseen


def test_without_a_meter_or_without_fuel_each_comes_from_the_other():
    on_fuel = predict(reports(without=["power_kw"]), stw_kn=10)
    assert on_fuel.fuel_t_per_day.value == pytest.approx(fuel_t(power_kw(10)), rel=0.04)
    assert on_fuel.power_kw.value * 24 * 180e-6 == pytest.approx(on_fuel.fuel_t_per_day.value)
    metered = predict(reports(without=["fuel_me_t_per_day"]), stw_kn=10)
    fuel, power = metered.fuel_t_per_day, metered.power_kw
    assert fuel.value == pytest.approx(power.value * 24 * 180e-6)
    assert fuel.high / fuel.value > 1.03 * power.high / power.value


def test_rows_outside_what_was_sailed_say_so():
    found = predict(
        reports(),
        stw_kn=[10, 4.5, 10, 10, 15, 40, 0],
        draught_m=[12, 12, 15, 12, 12, 12, 12],
        wind_speed_kn=[0, 13, 13, 40, 13, 13, 13],
    )
    assert cautions(found, 0) == set()
    assert ("not_sailed", "speed") in cautions(found, 1)
    assert ("not_sailed", "draught") in cautions(found, 2)
    assert ("not_sailed", "wind") in cautions(found, 3)
    assert ("beyond_engine", None) in cautions(found, 4)
    assert [cautions(found, row) for row in (5, 6)] == [
        {("no_such_setting", None)},
        {("not_under_way", None)},
    ]
    assert np.isnan(found.power_kw.value).tolist() == [False] * 5 + [True] * 2
    late = predict(reports(), day=DAYS + 200, stw_kn=10)
    assert cautions(late, 0) == {("long_after_the_data", None)}


def test_a_ship_that_reports_only_rpm_and_power_is_predicted_and_tabled_by_rpm():
    bare = reports(without=["stw_kn", "draught_m", "wind_speed_kn", "fuel_me_t_per_day"])
    found = predict(bare, rpm=[75, np.nan], stw_kn=[np.nan, 10])
    assert found.power_kw.value[0] == pytest.approx(4000, rel=0.08)
    assert cautions(found, 0) == {("input_ignored", "draught"), ("typical_effect", "wind")}
    assert cautions(found, 1) == {("speed_never_reported", None)}
    (table,) = speed_tables(Predictor(PROFILE, sea_days(bare), ()))
    assert (table.draught_m, table.wind_bft, table.speed_kn) == (None, None, None)
    assert table.prediction.rpm == pytest.approx(np.arange(50, 95, 5))
    last = track_record(PROFILE, bare, ())[-1]
    assert (last.predicted, last.given) == ("power_kw", "rpm")


def test_the_table_is_for_the_usual_draughts_in_good_weather():
    tables = speed_tables(Predictor(PROFILE, sea_days(reports()), ()))
    assert [table.draught_m for table in tables] == [12, 8]
    for table in tables:
        expected = power_kw(table.speed_kn, table.draught_m)
        assert table.prediction.power_kw.value == pytest.approx(expected, rel=0.06)


def test_the_track_record_scores_each_finished_quarter_and_its_ranges_hold():
    record = track_record(PROFILE, reports(), ())
    assert [(str(q.start), str(q.end), q.days) for q in (record[0], record[-1])] == [
        ("2022-04-01", "2022-06-30", 91),
        ("2023-04-01", "2023-06-30", 91),
    ]
    assert {(q.predicted, q.given) for q in record} == {("fuel_me_t_per_day", "speed")}
    assert 2.5 < np.mean([q.error_pct for q in record]) < 5
    assert 92 < np.mean([q.within_range_pct for q in record]) < 100


def test_a_quarter_is_predicted_blind_to_its_own_readings():
    rows = reports()
    more = np.where(rows.time_s >= to_time_s(datetime.date(2023, 4, 1)), 1.25, 1)
    honest, surprised = (
        track_record(PROFILE, x, ())[-1]
        for x in (rows, replace(rows, fuel_power_kw=rows.fuel_power_kw * more))
    )
    assert 1 + surprised.bias_pct / 100 == pytest.approx((1 + honest.bias_pct / 100) / 1.25, 1e-3)
    assert surprised.within_range_pct < 20


@pytest.mark.parametrize("days", [280, 366, 500])
def test_later_data_and_work_change_no_earlier_entry(days):
    rows = reports(drag=np.where(np.arange(DAYS) > 400, 1.4, 1))
    jobs = [job(150, "hull_cleaning"), job(days + 3, "dry_dock")]
    early = track_record(PROFILE, rows.take(slice(days)), jobs[:1])
    assert len(early) == days // 91 - 1
    assert track_record(PROFILE, rows, jobs)[: len(early)] == early
