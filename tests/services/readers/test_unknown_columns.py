"""A column that could change the answer is understood, or stops the file with the line to add."""

import re
import tomllib

import pytest

from tests.support.tables import as_csv, column, noted, read, refusal, ship

RPM = [96, 110, 104, 115, 100, 108]
POWER = [round(7860 * (rpm / 135) ** 3) for rpm in RPM]
FUEL = [round(24 * 180e-6 * kw, 1) for kw in POWER]
BIO = [0, 0, 6, FUEL[3], 0, 5]
FOSSIL = [round(total - bio, 1) for total, bio in zip(FUEL, BIO, strict=True)]
HOURS = [24, 24, 12, 24, 18, 24]
SO_FAR = [round(fuel * hours / 24, 2) for fuel, hours in zip(FUEL, HOURS, strict=True)]


def reports(columns):
    columns = {"Date": [f"2024-03-1{n} 12:00" for n in range(6)], "ME RPM": RPM} | columns
    rows = [columns, *zip(*columns.values(), strict=True)]
    return as_csv(rows)


@pytest.mark.parametrize(
    ("columns", "quantity", "expected"),
    [
        ({"ME HFO (t)": FOSSIL, "ME Xyz (t)": BIO}, "fuel_me_t", FUEL),
        ({"ME fuel (t)": FOSSIL, "GoodFuels": BIO}, "fuel_me_t", FUEL),
        ({"ME1 fuel (t)": FOSSIL, "ME2 fuel (t)": BIO}, "fuel_me_t", FUEL),
        ({"ME HFO (t)": FOSSIL, "MGO cons": BIO}, "fuel_me_t", FUEL),
        (
            {"ME HFO": [round(f - 1.5, 1) for f in FUEL], "ME Distillate": [1.5] * 6},
            "fuel_me_t",
            FUEL,
        ),
        ({"Verbrauch": FUEL}, "fuel_me_t", FUEL),
        ({"VLSFO": FUEL}, "fuel_me_t", FUEL),
        ({"ME fuel": FUEL, "Kyma power": POWER}, "power_kw", POWER),
        ({"ME fuel": FUEL, "Leistung": POWER}, "power_kw", POWER),
        ({"ME fuel": SO_FAR, "Fahrzeit": HOURS}, "hours", HOURS),
    ],
)
def test_the_line_that_the_refusal_gives_settles_it(columns, quantity, expected):
    message = refusal(reports(columns), ship())
    assert f"'{list(columns)[-1]}'" in message
    line = re.search(rf'{quantity} = (\[.*?\]|".*?")', message)[0]
    assert column(read(reports(columns), ship(columns=tomllib.loads(line))), quantity) == expected
    assert len(read(reports(columns), ship(files={"ignore": list(columns)[-1:]})).readings) == 6


def test_a_power_whose_unit_is_misread_stops_even_a_short_file():
    content = "Date,RPM,ME fuel,Power (x W)\n2025-03-17,108,22,5427\n"
    assert "may be the shaft's power" in refusal(content, ship())
    assert column(read(content.replace("x W", "K W"), ship()), "power_kw") == [5427]


def test_an_unknown_zone_stops_the_file_only_if_the_times_name_none():
    content = reports({"Zeitzone": ["+8", "+8", "+9", "+9", "+10", "+10"]})
    assert 'utc_offset = "Zeitzone"' in refusal(content)
    assert len(read(content.replace("Date", "Date (UTC)")).readings) == 6


@pytest.mark.parametrize(
    "other",
    [
        {"HFO ROB": [900 - 20 * n for n in range(6)]},
        {"T/C RPM": [3 * kw for kw in POWER]},
        {"ME cyl oil cons (t)": [0.2] * 6},
        {"ME FOC ISO corrected (t)": [round(0.96 * fuel, 1) for fuel in FUEL]},
        {"Engine speed (kn)": [round(rpm / 8, 1) for rpm in RPM]},
        {"Luft": [24, 23, 24, 25, 22, 24]},
        {"Clocks": ["0", "+1", "0", "+1", "0", "0"]},
        {"ME Xyz (t)": [0] * 6},
        {"ME Sys Oil Cons (ltrs)": [20, 25, 20, 30, 20, 25]},
        {"Rating (kW)": [5000] * 6},
        {"Bound": ["West"] * 6},
        {"Officer": ["A", "B"] * 3},
    ],
    ids=lambda other: next(iter(other)),
)
def test_a_column_that_cannot_change_the_answer_is_only_listed(other):
    table = read(reports({"ME HFO (t)": FUEL} | other), ship())
    assert column(table, "fuel_me_t") == FUEL
    assert [found.heading for found in table.ignored] == list(other)


@pytest.mark.parametrize(
    ("headings", "cells", "main_t", "total_t", "lcv_mj_kg"),
    [
        ("ME HFO,AE MGO,Boiler HFO", "20,2,1", 20, 23, 40.2),
        ("ME HFO,AE1 MGO,AE2 MGO,AE total cons", "20,1,1.5,2.5", 20, 22.5, 40.2),
        ("ME FO,ME DO,AE FO,AE DO", "18,2,2,1", 20, 23, 40.45),
        ("ME HFO,ME MGO,ME fuel,Total fuel", "18,2,20,24", 20, 24, 40.45),
        ("ME B24 VLSFO,Total fuel", "20,350", 20, None, 39.432),
        ("ME MGO B7,AE MGO,AE Xyz (t)", "20,2,1", 20, None, 42.301),
        ("ME fuel,Fuel type", "20,LNG", 20, None, 48),
        ("Total consumption", "24", None, 24, None),
    ],
)
def test_each_consumers_fuel_counts_once(headings, cells, main_t, total_t, lcv_mj_kg):
    table = read(f"Date,Hours,RPM,{headings}\n2024-03-13,24,115,{cells}\n")
    found = [column(table, name)[0] for name in ("fuel_me_t", "fuel_total_t", "fuel_lcv_mj_kg")]
    assert found == [main_t, total_t, lcv_mj_kg]


def test_a_row_for_each_grade_is_one_report():
    rows = "2024-03-13,24,115,HFO,18\n2024-03-13,24,115,MGO,2\n2024-03-14,24,114,HFO,19\n"
    table = read("Date,Hours,RPM,Fuel type,ME fuel\n" + rows)
    assert (column(table, "fuel_me_t"), column(table, "fuel_lcv_mj_kg")) == (
        [20, 19],
        [40.45, 40.2],
    )


@pytest.mark.parametrize(
    ("cells", "settings", "expected"),
    [
        (["24.00", "23.30", "23.45"], {}, [24, 23.3, 23.45]),
        (["24.00", "23.30", "23.45"], {"hours": "hh.mm"}, [24, 23.5, 23.75]),
        (
            [f"23.{m:02}" for m in range(3, 51, 6)],
            {},
            [round(23 + m / 60, 4) for m in range(3, 51, 6)],
        ),
        (["1 day 1:00:00", "01/01/1900 00:00", "11:30:00 PM"], {}, [25, 24, 23.5]),
        (["1", "1", "0.5"], {}, [24, 24, 12]),
    ],
)
def test_hours_where_the_reports_are_a_day_apart(cells, settings, expected):
    rows = "".join(f"2024-03-1{day} 12:00,{cell},96\n" for day, cell in enumerate(cells))
    table = read("Date,Steaming time,RPM\n" + rows, ship(units=settings))
    assert column(table, "hours") == expected


def test_decimal_hours_that_the_distances_bear_out_stay_decimal():
    rows = "".join(
        f"2024-03-1{n},{23 + m / 100},96,12,{12 * (23 + m / 100):.1f}\n"
        for n, m in enumerate(range(13, 58, 5))
    )
    assert column(read("Date,Hours,RPM,Speed,Distance\n" + rows), "hours")[-1] == 23.53


def test_a_day_in_port_keeps_its_no_hours():
    table = read(
        "Date,Hours,RPM,Distance\n2024-03-13,0:00,0,0\n2024-03-14,1:00,60,8\n2024-03-15,1:00,96,300\n"
    )
    assert column(table, "hours") == [0, 1, 25]


@pytest.mark.parametrize(
    ("heading", "cells", "units", "expected"),
    [
        ("Rel wind dir", [1, 3, 7], {"rel_wind_angle_deg": "eighths_from_1"}, [0, 90, -90]),
        ("Rel wind dir (deg)", [1, 3, 7], {}, [1, 3, 7]),
        ("Rel wind dir", ["Head", "port quarter", "Stbd beam"], {}, [0, -135, 90]),
    ],
)
def test_wind_by_sector(heading, cells, units, expected):
    rows = "".join(f"2024-03-1{day},96,{cell}\n" for day, cell in enumerate(cells))
    assert (
        column(read(f"Date,RPM,{heading}\n{rows}", ship(units=units)), "rel_wind_angle_deg")
        == expected
    )


def test_a_reports_plain_wind_speed_stays_true_and_says_so():
    table = read("Date,RPM,Wind speed,Rel wind dir\n2024-03-13,96,18,135\n")
    assert column(table, "wind_speed_kn") == [18]
    assert 'rel_wind_speed_kn = "Wind speed"' in noted(table)


def test_a_profiles_choices_may_be_in_any_case():
    profile = ship({"limits": "WinGD"}, type="Bulk Carrier", files={"time_zone": "europe/madrid"})
    assert (profile.type, profile.engine.limits) == ("bulk_carrier", "wingd")
    assert read("time,rpm\n2024-03-13 12:00,96\n", profile).readings.time_s[0] % 86400 == 11 * 3600
