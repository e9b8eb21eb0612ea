"""Each rule of the signal layer, through the processor. At 90 rpm the limit is 8,376 kW."""

import numpy as np
import pytest

from propwatch.processor import Observed, Withdrawn, process, process_all
from propwatch_models.observations.table import Use
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import Readings
from propwatch_models.units import to_time_s
from tests.support.voyage import (
    DAY,
    HOUR,
    MINUTE,
    START_S,
    VESSEL,
    analysis_of,
    assessment_of,
    hold,
    logged,
    plant,
    profile_with,
    profiled,
    reported,
    reports,
    steaming,
)

OVER = {"rpm": 90, "power_kw": 8600}
OVERLOADED = plant(steaming(3), HOUR, 30 * MINUTE, **OVER)


def ship(*logs, **rules):
    profile = VesselProfile.model_validate({"engine": profile_with().engine, "signals": rules})
    return assessment_of([profiled(profile), *map(logged, logs)])


def minutes(*times):
    return tuple(round((to_time_s(time) - START_S) / MINUTE) for time in times)


def spans(found):
    return [minutes(one.start, one.end) for one in found]


def faults(assessment):
    return [(f.kind, f.channel, *minutes(f.start, f.end)) for f in assessment.signals.faults]


def only(name, samples, late_s=0, every=1):
    return Readings(samples.time_s + late_s, {name: samples[name]}).take(slice(None, None, every))


def without(samples, after_s, lasting_s):
    since_s = samples.time_s - START_S - after_s
    return samples.take((since_s < 0) | (since_s >= lasting_s))


def on_change(name, samples, by):
    kept = [0]
    for row, value in enumerate(samples[name]):
        if abs(value - samples[name][kept[-1]]) >= by:
            kept.append(row)
    return only(name, samples).take(np.array(kept))


def noisy(hours, **changes):
    """With a power that moves by 40 kW now and then, and an overload in the last hour but one."""
    samples = steaming(hours, step_s=10, **changes)
    over = np.abs(samples.time_s - START_S - (hours - 1.75) * HOUR) <= 15 * MINUTE
    return Readings(
        samples.time_s, {**samples.columns, "power_kw": samples["power_kw"] + 2100 * over}
    )


class TestAlignment:
    @pytest.mark.parametrize(
        ("late_s", "rpm_every", "power_every"), [(0, 1, 1), (7, 1, 4), (3, 4, 1), (7, 40, 1)]
    )
    def test_channels_may_come_apart_at_any_rates(self, late_s, rpm_every, power_every):
        rpm = only("rpm", noisy(3), late_s, rpm_every)
        found = ship(rpm, only("power_kw", noisy(3), every=power_every))
        assert spans(found.overloads) == [pytest.approx((60, 90), abs=1)]
        assert (faults(found), found.signals.watched_pct > 95) == ([], True)

    def test_an_rpm_from_before_a_change_of_speed_is_not_used(self):
        faster = plant(steaming(3, rpm=70, power_kw=3100), 61 * MINUTE, DAY, rpm=90, power_kw=6500)
        assert ship(only("rpm", faster, every=80), only("power_kw", faster)).overloads == ()

    def test_a_blank_erases_nothing_and_a_withdrawal_hides_only_older_values(self):
        events = [logged(only("rpm", OVERLOADED), 1), logged(only("power_kw", OVERLOADED), 3)]
        gone = Withdrawn(vessel=VESSEL, revision=2, kind="telemetry", start_s=0, end_s=2 * START_S)
        assert spans(assessment_of([profiled(), *events[::-1]]).overloads) == [(60, 90)]
        for order in ([gone, *events], [*events, gone]):
            assert faults(assessment_of([profiled(), *order])) == [("missing", "rpm", 0, 180)]

    @pytest.mark.parametrize("power_by", [0, 40])
    def test_an_rpm_logged_on_change_stands_for_more_than_a_day(self, power_by):
        samples = noisy(50)
        found = ship(on_change("rpm", samples, 1), on_change("power_kw", samples, power_by))
        assert spans(found.overloads) == [pytest.approx((48 * 60, 48.5 * 60), abs=1)]

    def test_three_changes_of_power_beside_a_periodic_rpm_are_held(self):
        found = ship(only("rpm", noisy(3)), on_change("power_kw", noisy(3), 200))
        assert spans(found.overloads) == [(60, 90)]

    def test_whole_rows_written_on_change_are_held_too(self):
        samples = noisy(3)
        rows = np.isin(samples.time_s, on_change("power_kw", samples, 30).time_s)
        assert spans(ship(samples.take(rows)).overloads) == [(60, 90)]

    def test_a_periodic_logger_that_drops_samples_is_not_held_across_a_gap(self):
        samples = without(noisy(3), 70 * MINUTE, 10 * MINUTE)
        found = ship(samples.take(np.random.default_rng(0).random(len(samples)) < 0.5))
        assert spans(found.overloads) == [pytest.approx(s, abs=1) for s in ((60, 70), (80, 90))]

    def test_an_rpm_that_dies_is_not_held(self):
        faster = plant(steaming(30, rpm=70, power_kw=3100), 2 * HOUR, 2 * DAY, power_kw=6500)
        found = ship(plant(faster, HOUR, 2 * DAY, rpm=np.nan))
        assert (found.overloads, faults(found)) == ((), [("missing", "rpm", 60, 1800)])

    def test_settings_say_that_a_power_stands_and_for_how_long(self):
        changes = Readings(
            START_S + MINUTE * np.array([0, 20, 60, 70]),
            {"rpm": np.full(4, 90.0), "power_kw": np.array([6500.0, 8600, 6500, 6600])},
        )
        assert ship(changes).overloads == ()
        assert spans(ship(changes, logged_on_change=True).overloads) == [(20, 59)]
        assert ship(changes, logged_on_change=True, longest_hold_minutes=30).overloads == ()


class TestQuality:
    @pytest.mark.parametrize("step_s", [15, 600, HOUR])
    def test_steady_made_up_data_is_not_stuck(self, step_s):
        samples = hold(steaming(50, step_s), 0, 3 * DAY, rpm=90, power_kw=6500)
        found = ship(hold(samples, 10 * HOUR, 30 * HOUR + 1, power_kw=8600))
        assert (spans(found.overloads), faults(found)) == ([(600, 2400)], [])

    def test_whole_rpm_may_stand_still_for_hours(self):
        samples = hold(OVERLOADED, 40 * MINUTE, DAY, rpm=90)
        rounded = (samples["rpm"] - 90) * 4 + 90
        found = ship(Readings(samples.time_s, {**samples.columns, "rpm": rounded.round()}))
        assert (spans(found.overloads), faults(found)) == ([(60, 90)], [])

    def test_a_meter_that_is_read_more_often_than_it_updates_is_not_stuck(self):
        repeated = {name: np.repeat(noisy(3)[name][::6], 6) for name in OVER}
        found = ship(Readings(noisy(3).time_s, repeated))
        assert (spans(found.overloads), faults(found)) == ([(60, 91)], [])

    def test_a_coarse_power_is_stuck_only_if_the_rpm_moves(self):
        samples = steaming(3, power_kw=6450)
        coarse = Readings(
            samples.time_s, {**samples.columns, "power_kw": samples["power_kw"].round(-2)}
        )
        coarse = hold(coarse, HOUR, DAY, power_kw=6500)
        assert faults(ship(coarse)) == []
        slower = ship(plant(coarse, 2 * HOUR, DAY, rpm=70))
        assert (slower.overloads, faults(slower)) == ((), [("stuck", "power", 60, 180)])

    @pytest.mark.parametrize("order", [1, -1])
    @pytest.mark.parametrize(
        ("held", "fault"), [(OVER, ("hung", "logger")), ({"power_kw": 8600}, ("stuck", "power"))]
    )
    def test_a_fault_of_days_is_one_span_whichever_day_comes_first(self, held, fault, order):
        samples = hold(steaming(120, 60), DAY - 2 * MINUTE, 80 * HOUR + 1, **held)
        days = [logged(samples.take(slice(1440 * day, 1440 * (day + 1)))) for day in range(5)]
        analysis = analysis_of([profiled(), *days[::order]])
        assert analysis.assessment.overloads == ()
        assert (*fault, 1438, 1438 + 80 * 60) in faults(analysis.assessment)
        assert analysis.observations.use[1:4].tolist() == [Use.FROZEN] * 3

    def test_power_that_is_worked_out_from_a_stuck_torque_is_stuck(self):
        samples = steaming(3, 60)
        rpm = samples["rpm"] - np.interp(np.arange(180), [90, 110], [0, 25])
        torque = np.random.default_rng(0).normal(72, 0.4, 180)
        torque[60:] = 71
        found = ship(Readings(samples.time_s, {"rpm": rpm, "power_kw": (torque * rpm).round()}))
        assert (found.overloads, faults(found)) == ((), [("stuck", "power", 60, 179)])

    def test_a_stuck_meter_is_still_stuck_after_a_stay_in_port(self):
        first = hold(steaming(6, 60), HOUR, DAY, power_kw=8600)
        later = hold(steaming(6, 60, START_S + 5 * DAY), 0, 9 * DAY, power_kw=8600)
        assert ship(later, first).overloads == ()

    def test_a_hang_never_pages_while_it_is_in_doubt(self):
        samples = hold(
            plant(steaming(2, 60), 58 * MINUTE, HOUR, **OVER), HOUR, HOUR, rpm=90.1, power_kw=8610
        )
        state = {}
        process_all([profiled(), logged(samples.take(slice(55)))], state)
        for row in range(55, 75):
            results = process(logged(samples.take(slice(row, row + 1))), state)
            assert results[-1].episodes == ()

    def test_a_code_among_true_readings_near_it_is_a_reading(self):
        samples = steaming(1, rpm=100, power_kw=9960)
        assert faults(ship(hold(samples, 30 * MINUTE, 15, power_kw=9999))) == []

    def test_three_equal_samples_after_a_jump_are_no_readings(self):
        assert ship(hold(steaming(8, 600), 4 * HOUR, 30 * MINUTE, power_kw=9191)).overloads == ()

    def test_the_profile_may_name_a_fill_value(self):
        samples = hold(hold(steaming(2), 0, DAY, power_kw=6500), HOUR, 30 * MINUTE, power_kw=8700)
        assert len(ship(samples).overloads) == 1
        assert faults(ship(samples, fill_values=[8700])) == [("fill_value", "power", 60, 90)]

    def test_a_spike_does_not_make_a_warning_critical(self):
        (found,) = ship(plant(OVERLOADED, 70 * MINUTE, 15, power_kw=9100)).overloads
        assert (found.severity, minutes(found.start, found.end)) == ("warning", (60, 90))

    def test_short_bursts_count_only_by_their_own_time(self):
        samples = steaming(2, power_kw=8300)
        for minute in range(60, 100, 4):
            samples = plant(samples, minute * MINUTE, 15, power_kw=8450)
        assert ship(samples).overloads == ()

    def test_a_seaway_is_not_spikes(self):
        samples = steaming(3)
        swing = 1 + np.random.default_rng(0).normal(0, 0.05, len(samples))
        rough = Readings(
            samples.time_s, {**samples.columns, "power_kw": samples["power_kw"] * swing}
        )
        assert faults(ship(rough)) == []

    def test_snapshots_of_a_slow_logger_are_judged_at_any_speed(self):
        rpm = np.array([90, 90, 55, 45, 38, 0.0])
        samples = Readings(START_S + HOUR * np.arange(6), {"rpm": rpm, "power_kw": 68 * rpm})
        assert ship(samples).overloads == ()
        assert spans(ship(samples, snapshots=True).overloads) == [(120, 240)]

    def test_a_meter_that_is_stuck_leaves_blocks_without_power_and_the_trend_without_a_day(self):
        samples = hold(steaming(24), 30 * MINUTE, DAY, power_kw=7000)
        results = process_all([profiled(), logged(samples)], {})
        blocks, day = (
            r.observations for r in results if isinstance(r, Observed) and len(r.observations)
        )
        assert np.isnan(blocks.power_kw[4:]).all()
        assert not np.isnan(blocks.rpm).any()
        assert day.use.tolist() == [Use.FROZEN]


class TestInsideBeyondOrUnknown:
    @pytest.mark.parametrize(
        "then",
        [{"power_kw": np.nan}, {"power_kw": 0}, {"power_kw": 4}, {"power_kw": 9999}, {"rpm": 0}],
        ids=str,
    )
    @pytest.mark.parametrize("start_s", [HOUR, DAY - 32 * MINUTE])
    def test_bad_samples_do_not_end_an_overload(self, then, start_s):
        samples = plant(steaming(start_s / HOUR + 1), start_s, DAY, **OVER)
        (found,) = ship(hold(samples, start_s + 30 * MINUTE, DAY, **then)).overloads
        assert not found.ongoing
        assert minutes(found.sight_lost_at) == (start_s / MINUTE + 30,)

    @pytest.mark.parametrize(("inside_minutes", "lost"), [(0, True), (3, True), (6, False)])
    def test_a_gap_ends_an_overload_only_after_a_pause_inside(self, inside_minutes, lost):
        (found,) = ship(without(OVERLOADED, (90 + inside_minutes) * MINUTE, HOUR)).overloads
        assert (found.ongoing, found.sight_lost_at is not None) == (False, lost)

    def test_a_stop_ends_an_overload(self):
        samples = plant(OVERLOADED, 90 * MINUTE, 2 * MINUTE, rpm=0, power_kw=0)
        (found,) = ship(without(samples, 92 * MINUTE, HOUR)).overloads
        assert (found.ongoing, found.sight_lost_at) == (False, None)

    @pytest.mark.parametrize("ahead_s", [3 * MINUTE, 20 * MINUTE, 20 * HOUR])
    def test_a_stray_sample_ahead_leaves_an_overload_ongoing(self, ahead_s):
        stray = steaming(1 / 240, start_s=START_S + HOUR + ahead_s)
        (found,) = ship(steaming(1, **OVER), stray).overloads
        assert (found.ongoing, found.sight_lost_at) == (True, None)

    def test_so_does_a_whole_batch_that_is_ahead_of_its_senders_clock(self):
        now = (START_S + HOUR) * 10**6
        logs = steaming(1, **OVER), steaming(1, start_s=START_S + 5 * HOUR)
        (found,) = assessment_of([profiled(), *(logged(log, now) for log in logs)]).overloads
        assert found.ongoing

    @pytest.mark.parametrize(
        ("days", "power_kw", "lost"),
        [([0, 1], 6500, False), ([0, 1], np.nan, True), ([0, 4], 6500, True)],
    )
    def test_a_noon_overload_is_over_on_the_next_days_report(self, days, power_kw, lost):
        noon = reported(reports(days, rpm=90, power_kw=[8600, power_kw], hours=24))
        (found,) = assessment_of([profiled(), noon]).overloads
        assert (found.ongoing, found.sight_lost_at is not None) == (False, lost)

    @pytest.mark.parametrize(
        ("power_kw", "engine", "severity"),
        [
            pytest.param([8300] * 5 + [8800], {}, "critical", id="clear, and in keeping"),
            pytest.param([8300] * 5 + [8500], {}, "warning", id="within its error"),
            pytest.param([8300] * 5 + [8800], {"power_accuracy_pct": 6}, "warning", id="from fuel"),
            pytest.param([6500] * 5 + [9400], {}, "warning", id="unlike the others"),
            pytest.param([6500] * 4 + [9400] * 2, {}, "critical", id="two in a row"),
        ],
    )
    def test_a_single_report_is_critical_live_only_if_it_can_be_believed(
        self, power_kw, engine, severity
    ):
        noon = reported(reports(range(6), rpm=90, power_kw=power_kw, hours=24))
        (found,) = process_all([profiled(profile_with(**engine)), noon], {})[-1].episodes
        assert found.severity == severity
