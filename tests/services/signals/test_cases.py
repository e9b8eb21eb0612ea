"""Made-up logs, each with one fault, of an 8,000 kW, 120 rpm engine: 6,701 kW at 108 rpm."""

from functools import cache
from pathlib import Path

import pytest

from propwatch.fleet import analyze_vessel
from propwatch.report import render_ship

CASES = Path(__file__).with_name("cases")


@cache
def analysed(case):
    return analyze_vessel(CASES / case)


def ship(case):
    return analysed(case).analysis.assessment


def clock(*times):
    return " to ".join(f"{time:%H:%M:%S}".removesuffix(":00") for time in times)


def file_notes(case):
    return " ".join(entry["note"] for entry in analysed(case).as_json()["data"]["file_notes"])


@pytest.mark.parametrize(
    ("case", "severity", "when", "samples"),
    [
        ("alternating-rows", "warning", "09:00 to 09:30", 182),
        ("two-files-two-rates", "warning", "09:00:07 to 09:30:07", 491),
        ("logged-on-change", "warning", "09:00 to 09:30", 193),
        ("twelve-hour-clock", "warning", "09:00 to 09:30", 288),
        ("clock-set-back", "warning", "09:10 to 09:40", 181),
        ("gps-week-rollover", "critical", "09:00 to 09:30", 121),
        ("future-dates", "critical", "09:00 to 09:30", 118),
        ("one-tag-per-row", "warning", "09:00 to 09:30", 91),
    ],
)
def test_the_overload_is_found(case, severity, when, samples):
    (found,) = ship(case).overloads
    assert (found.kind, found.severity, clock(found.start, found.end)) == ("torque", severity, when)
    assert f"{found.start:%F}" == f"{ship(case).as_of:%F}" == "2025-03-17"
    assert found.peak_pct_of_limit == pytest.approx(104 if severity == "warning" else 111, abs=0.6)
    assert (found.ongoing, found.sight_lost_at) == (False, None)
    assert (ship(case).data.telemetry_samples, ship(case).signals.faults) == (samples, ())
    assert ship(case).urgency == ("act_now" if severity == "critical" else "watch")


@pytest.mark.parametrize(
    ("case", "fault", "note", "watched_hours"),
    [
        ("stuck-torque-meter", ("stuck", "08:45 to 10:30", 105), "torque meter was stuck", 0.77),
        ("hung-logger-over-limit", ("hung", "09:00 to 13:00", 240), "hung for 240 min", 2.02),
        ("hung-logger-inside-limit", ("hung", "09:00 to 13:00", 240), "hung for 240 min", 2.02),
        ("fill-value-9999", ("fill_value", "09:00 to 09:20", 21), "21 values of 9999", 1.17),
        ("quality-column-bad", ("flagged", "09:00 to 09:20", 21), "21 rows marked Bad", 1.17),
        ("isolated-spikes", ("spike", "09:00 to 09:40", 12), "12 lone spikes", 0.97),
        ("hourly-means-manoeuvring", ("unsteady_mean", "10:00 to 12:00", 3), "3 means", 9),
    ],
)
def test_bad_samples_are_reported_and_are_no_overload(case, fault, note, watched_hours):
    signals = ship(case).signals
    assert ship(case).overloads == ()
    assert [(f.kind, clock(f.start, f.end), f.samples) for f in signals.faults] == [fault]
    assert any(note in said for said in ship(case).notes)
    assert signals.watched_hours == watched_hours


def test_a_hang_is_not_running_time_and_the_page_says_so():
    case = "hung-logger-inside-limit"
    signals = ship(case).signals
    assert ship(case).data.telemetry_samples == 121
    assert (signals.running_hours, signals.unknown_hours, signals.watched_pct) == (2.02, 4, 33.5)
    page = render_ship(analysed(case))
    assert "<b>33.5 %</b>" in page
    assert "<td>The logger hung</td>" in page


@pytest.mark.parametrize(
    ("case", "rpm", "power_kw"),
    [("coarse-energy-counter", 108, 5400), ("coarse-revolution-counter", 114, 6350)],
)
def test_a_coarse_counter_gives_its_true_rate(case, rpm, power_kw):
    day = analysed(case).analysis.observations
    assert ship(case).overloads == ()
    assert (day.rpm[0], day.power_kw[0]) == pytest.approx((rpm, power_kw), rel=0.002)


@pytest.mark.parametrize(
    ("case", "as_of", "note"),
    [
        ("twelve-hour-clock", "23:55", "12-hour clock"),
        ("gps-week-rollover", "10:00", "GPS week rollover"),
        ("clock-set-back", "11:30", "the clock went back 60 min"),
    ],
)
def test_a_mended_clock_is_noted(case, as_of, note):
    assert clock(ship(case).as_of) == as_of
    assert note in file_notes(case)


def test_rows_dated_in_the_future_are_set_aside():
    (file,) = (file for file in analysed("future-dates").files if file.rejected)
    assert ["future" in row.reason for row in file.rejected] == [True] * 3
    assert clock(ship("future-dates").as_of) == "10:00"
    assert ship("future-dates").overload_hours_last_year == 0.5


@pytest.mark.parametrize(
    ("case", "named"),
    [("twin-shafts-port-stbd", "Stbd shaft speed"), ("twin-shafts-numbered", "ME2 RPM")],
)
def test_each_of_two_shafts_is_judged_alone(case, named):
    (found,) = ship(case).overloads
    assert (found.shaft, found.kind, found.severity) == (2, "torque", "warning")
    assert clock(found.start, found.end) == "09:00 to 09:30"
    assert found.peak_pct_of_limit == pytest.approx(104, abs=0.6)
    assert f"shaft 2 is the one with '{named}" in file_notes(case)
    assert "Torque, shaft 2 (starboard or ME2)" in render_ship(analysed(case))


def test_several_ships_are_refused_by_their_column():
    (refusal,) = (file.error for file in analysed("several-ships").files if file.error)
    assert "by 'MMSI', several ships are named, 2 in all" in refusal
