"""What only a file shows: quality columns, counters, the clock, tags and other ships."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from tests.support.tables import column, read, refusal, ship, times, workbook

START = datetime(2025, 3, 17, 8, tzinfo=UTC)
SHIP = ship({"mcr_kw": 8000, "mcr_rpm": 120})


def log(headings, rows, form="%Y-%m-%d %H:%M:%S"):
    """Each row starts with its minute."""
    lines = ([f"{START + timedelta(minutes=row[0]):{form}}", *map(str, row[1:])] for row in rows)
    return f"time,{headings}\n" + "".join(",".join(line) + "\n" for line in lines)


def steady(minutes, form="%Y-%m-%d %H:%M:%S"):
    return log("rpm,power_kw", [(m, 108, 5000 + n) for n, m in enumerate(minutes)], form)


def telemetry(content, profile=SHIP):
    return read(content, profile, "telemetry")


@pytest.mark.parametrize(
    ("heading", "good", "bad"),
    [
        ("Quality", "Good", "Bad_NotConnected"),
        ("Data quality", "OK", "Uncertain"),
        ("OPC Quality", 192, 0),
        ("Status", 0, 2147483648),
        ("Valid", "TRUE", "FALSE"),
        ("Error flag", 0, 1),
        ("QC", 0, 4),
        ("Quality", 1, 0),
        ("QualityFlag", 0, 1),
        ("Signal status", "No error", "Sensor error"),
        ("PowerQuality", "good", "bad"),
        ("Shaft power status", "A", "V"),
    ],
)
def test_a_quality_column_blanks_what_it_judges(heading, good, bad):
    rows = [(0, 108, 5400, good), (1, 108, 99_000, bad), (2, 108, 5410, good)]
    table = telemetry(log(f"rpm,power_kw,{heading}", rows))
    assert (column(table, "power_kw"), table.rejected) == ([5400, None, 5410], ())
    assert column(table, "power_flagged") == [0, 1, 0]
    assert column(table, "rpm")[1] == (108 if "power" in heading.lower() else None)
    for code, power_kw in ((good, 5400), (bad, None)):  # whatever the other rows hold
        alone = telemetry(log(f"rpm,power_kw,{heading}", [(m, 108, 5400, code) for m in range(5)]))
        assert column(alone, "power_kw") == [power_kw] * 5


@pytest.mark.parametrize("heading", ["Quality", "Flag", "QC", "Status"])
def test_what_is_assumed_of_a_bare_number_is_said_and_can_be_set(heading):
    content = log(f"rpm,power_kw,{heading}", [(0, 108, 5400, 0), (1, 108, 5410, 1)])
    assert any("good_quality" in note for note in telemetry(content).notes)
    table = telemetry(content, ship(files={"good_quality": ["0"]}))
    assert column(table, "power_kw") == [5400, None]


@pytest.mark.parametrize("states", [("At sea", "Manoeuvring"), (1, 0), ("Ballast", "Commenced")])
def test_a_status_that_is_no_verdict_blanks_nothing(states):
    rows = [(minute, 108, 5400, states[minute // 2]) for minute in range(3)]
    assert column(telemetry(log("rpm,power_kw,Status", rows)), "power_kw") == [5400] * 3


def test_the_profile_may_name_the_quality_column_and_its_good_codes():
    profile = ship(columns={"quality": "Zustand"}, files={"good_quality": ["gut"]})
    rows = [(0, 108, 5400, "Gut"), (1, 108, 5400, "Schlecht")]
    assert column(telemetry(log("rpm,power_kw,Zustand", rows), profile), "power_kw") == [5400, None]


def test_a_fill_value_is_found_before_its_unit_is_changed():
    table = telemetry(log("rpm,Power (BHP)", [(0, 108, 7200), (1, 108, 9999), (2, 108, 7210)]))
    assert column(table, "power_kw")[1] is None


def test_a_fill_value_beyond_the_engine_costs_neither_the_rows_nor_the_file():
    table = telemetry(log("rpm,power_kw", [(m, 80, 32767 if m else 2200) for m in range(9)]))
    assert (table.rows_rejected, len(table.readings)) == (0, 9)


def test_rows_that_share_a_time_are_joined():
    table = telemetry(
        log("rpm,power_kw", [(0, 108, ""), (0, "", 5400), (1, "", 5410), (1, 107, "")])
    )
    assert (column(table, "rpm"), column(table, "power_kw")) == ([108, 107], [5400, 5410])
    assert not any("replaced" in note for note in table.notes)


def test_sheets_may_hold_a_channel_each():
    def sheet(heading, value, late):
        return [["time", heading], *([f"2025-03-17 08:0{m}:0{late}", value] for m in range(4))]

    for late in (0, 7):
        table = telemetry(workbook(a=sheet("rpm", 108, 0), b=sheet("power_kw", 5400, late)))
        assert (column(table, "rpm").count(108), column(table, "power_kw").count(5400)) == (4, 4)


def test_a_file_without_rpm_is_refused_if_another_column_may_be_it():
    assert len(telemetry(log("power_kw,Thrust", [(0, 5400, 700), (1, 5410, 710)])).readings) == 2
    content = log("power_kw,N_ME", [(0, 5400, 108), (1, 5410, 107)])
    assert "no rpm column" in refusal(content, SHIP, "telemetry")


@pytest.mark.parametrize(
    ("step_kwh", "row_s", "update_s"),
    [(10, 10, 10), (100, 10, 10), (1, 1, 1), (10, 60, 60), (0.1, 10, 60)],
)
def test_a_coarse_counter_keeps_a_true_overload_and_a_stop(step_kwh, row_s, update_s):
    seconds = np.arange(0, 5 * 3600, row_s)
    true_kw = np.select(
        [seconds <= 3600, seconds <= 7200, seconds <= 14_400], [5400, 6920, 5400], 0
    )
    counts = 1e6 + np.cumsum(true_kw) * row_s / 3600
    counts = counts[seconds // update_s * update_s // row_s] // step_kwh * step_kwh
    rows = [(s / 60, 108, round(c, 1)) for s, c in zip(seconds.tolist(), counts, strict=True)]
    power_kw = telemetry(log("rpm,Energy counter (kWh)", rows)).readings["power_kw"]
    right = np.abs(power_kw - true_kw) <= 0.02 * true_kw
    assert right.mean() > 0.95
    assert np.nanmax(power_kw) < 1.015 * 6920
    assert (power_kw[true_kw == 5400] > 6700).sum() * row_s <= 120


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("minutes", [range(60, 420, 5), range(600, 2600, 10)], ids=str)
def test_a_12_hour_clock_is_put_right_by_the_order_of_its_rows(minutes, order):
    table = telemetry(steady(minutes[::order], "%Y-%m-%d %I:%M:%S"))
    assert times(table) == times(telemetry(steady(minutes)))


def test_a_12_hour_clock_that_cannot_be_placed_is_refused():
    assert "no AM or PM" in refusal(steady(range(270, 400, 5), "%Y-%m-%d %I:%M"), SHIP, "telemetry")


@pytest.mark.parametrize("rolled", [range(10, 30), range(30), range(5, 40)], ids=str)
def test_a_gps_rollover_may_come_and_go(rolled):
    era = 1024 * 7 * 1440
    table = telemetry(steady([m - era * (m in rolled) for m in range(40)]))
    assert times(table) == times(telemetry(steady(range(40))))


@pytest.mark.parametrize(
    ("first", "days", "refused"), [(10, 365, 3), (10, 31, 3), (57, 365, 3), (57, 40, 0)]
)
def test_a_few_rows_far_ahead_are_set_aside_unless_the_log_may_have_resumed(first, days, refused):
    minutes = [m + 1440 * days * (first <= m < first + 3) for m in range(60)]
    assert telemetry(steady(minutes)).rows_rejected == refused


@pytest.mark.parametrize("minutes", [range(60), range(600)], ids=str)
def test_one_channel_after_another_is_no_clock_set_back(minutes):
    rows = [(m, "", 5000 + m) for m in minutes] + [(m + 0.5, 100 + m / 100, "") for m in minutes]
    table = telemetry(log("rpm,power_kw", rows))
    assert times(table) == times(telemetry(log("rpm,power_kw", sorted(rows))))


@pytest.mark.parametrize("reset", ["1970-01-01 00:0", "1980-01-06 00:0", "2000-01-01 00:0"])
def test_a_loggers_default_date_is_set_aside(reset):
    table = telemetry(steady(range(20)).replace("2025-03-17 08:0", reset))
    assert (table.rows_rejected, times(table)[0]) == (10, "2025-03-17 08:10:00")


@pytest.mark.parametrize("back", [20, 30, 60])
def test_a_clock_set_back_loses_no_row_and_is_right_again_after_a_gap(back):
    table = telemetry(steady([*range(90), *range(90 - back, 120), *range(300, 330)]))
    assert column(table, "power_kw") == list(range(5000, 5150 + back))
    assert times(table)[-1] == "2025-03-17 13:29:00"


def test_a_repeated_export_or_a_correction_is_no_clock_set_back():
    rows = [(m, 108, 5000 + m) for m in (*range(90), *range(30, 120))]
    assert len(telemetry(log("rpm,power_kw", rows)).readings) == 120
    assert len(telemetry(steady([*range(90), *range(30, 90)])).readings) == 90


def test_a_day_lived_twice_is_refused():
    content = steady([*range(0, 2000, 10), *range(560, 3000, 10)])
    assert "the clock went back 24.0 h" in refusal(content, SHIP, "telemetry")


def test_tags_may_have_units_qualities_and_strangers_among_them():
    tags = [
        ("ME.N", 108, "rpm", "Good"),
        ("Shaft power", 5.4, "MW", "Good"),
        ("Lube", 3, "bar", "Bad"),
    ]
    rows = [(minute, *tag) for minute in range(3) for tag in tags]
    rows[4] = (1, "Shaft power", "I/O Timeout", "", "Bad")
    rows[7] = (2, "SHAFT POWER", 5.4, "mw", "Good")
    table = telemetry(log("TagName,Value,Units,Quality", rows), ship(columns={"rpm": "ME.N"}))
    assert (column(table, "rpm"), column(table, "power_kw")) == ([108] * 3, [5400, None, 5400])
    assert column(table, "power_flagged") == [0, 1, 0]


def test_noon_reports_may_have_a_tag_to_a_row():
    rows = [(1440 * day, *tag) for day in range(3) for tag in (("RPM", 100 + day), ("Hours", 24))]
    table = read(log("Parameter,Value", rows), SHIP, "noon")
    assert (column(table, "rpm"), column(table, "hours")) == ([100, 101, 102], [24] * 3)


@pytest.mark.parametrize("heading", ["IMO number", "Call sign", "Asset", "unit_ref"])
@pytest.mark.parametrize("late", [0, 0.5])
def test_interleaved_ships_are_refused_whatever_their_column_is_called(heading, late):
    rng = np.random.default_rng(0)
    rows = [
        (minute + late * n, round(rng.normal(rpm, 0.2), 1), name, 4000)
        for minute in range(40)
        for n, (name, rpm) in enumerate([(9100001, 108), (9100002, 95)])
    ]
    assert heading in refusal(log(f"rpm,{heading},power_kw", rows), SHIP, "telemetry")


def test_a_label_that_does_not_split_the_rows_is_no_ship():
    rng = np.random.default_rng(0)
    rows = [(m, round(rng.normal(108, 0.2), 1), "AB"[m % 2], 5400) for m in range(80)]
    assert len(telemetry(log("rpm,Link,power_kw", rows)).readings) == 80
