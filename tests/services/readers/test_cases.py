"""Made-up vessel folders, each with one way in which real reports are awkward."""

import shutil
from pathlib import Path

import pytest

from propwatch.errors import PropwatchError
from propwatch.fleet import analyze_vessel
from propwatch.readers import read_profile, read_table
from propwatch_models.engine.power import derive_power
from tests.support.tables import column, noted, times

CASES = Path(__file__).with_name("cases")
RPM = [108.2, 109.0, 107.6, 108.8, 109.4]
NOONS = [f"2024-03-{day} 12:00:00" for day in range(13, 18)]
HOURS = [24, 23.9, 24.2, 23.5, 24.3, 6.75]


def profile(case):
    return read_profile(CASES / case / "vessel.toml", name="vessel.toml")


def read(case):
    [path] = (CASES / case).glob("*/*")
    return read_table(path, name=path.name, profile=profile(case))


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("fuel-unknown-grades", {"fuel_me_t": [18] * 5}),
        ("ovd-total-consumption", {"fuel_me_t": [17.8, 18.2, 17.5, 18.1, 18.4]}),
        ("ships-vsl", {"rpm": RPM[:3]}),
        ("ships-merged-name", {"rpm": RPM[:3]}),
        ("ships-sheet-each", {"rpm": RPM[:3]}),
        ("dates-merged", {"rpm": [*RPM, 108]}),
        ("layout-transposed", {"rpm": RPM, "time": NOONS}),
        ("layout-form", {"rpm": RPM, "time": NOONS}),
        ("dates-1904", {"time": NOONS}),
        ("profile-type-case", {"rpm": RPM}),
        ("hours-1900-date", {"hours": [24, 23, 24, 25, 24]}),
        ("hours-zero-for-24", {"hours": [24, 23, 24, 23, 24], "sog_kn": [12] * 5}),
        ("event-same-time", {"rpm": RPM, "hours": [24] * 5, "draught_m": [9.8] * 5}),
        *(
            (case, {"hours": HOURS, "sog_kn": [12] * 6, "fuel_me_t_per_day": [19.2] * 6})
            for case in ("hours-dot-minutes", "hours-and-minutes-columns")
        ),
        *(
            (case, {"time": NOONS[:1], "hours": [24], "power_kw": [4120], "fuel_me_t": [17.8]})
            for case in ("email-text", "email-eml")
        ),
        *(
            (case, {"time": [f"2024-03-{13 + n} 0{h}:00:00" for n, h in enumerate("44332")]})
            for case in ("zone-utc-plus-minus", "zone-column")
        ),
        (
            "svd-headings",
            {
                "time": NOONS,
                "rpm": RPM,
                "hours": [24] * 5,
                "distance_nm": [300, 301, 302, 303, 304],
            },
        ),
    ],
)
def test_the_right_figures(case, expected):
    table = read(case)
    found = {name: times(table) if name == "time" else column(table, name) for name in expected}
    assert (found, table.kind, table.rejected) == (expected, "noon", ())


def test_power_from_fuel_allows_for_each_grade():
    power = derive_power(read("fuel-dual-lng").readings, profile("fuel-dual-lng").engine)
    assert power.engine_kw == pytest.approx([5000, 5000, 4999, 4999, 4993, 4993], abs=1)


def test_ships_that_the_profile_cannot_tell_apart_are_refused():
    with pytest.raises(PropwatchError, match="'Call sign', several ships"):
        read("ships-call-sign")


def test_both_noons_at_the_date_line_are_kept():
    table = read("date-line")
    assert column(table, "rpm")[:4] == RPM[:4]
    assert len(table.readings) == 6
    assert "repeated at the date line" in noted(table)


def test_sectors_with_no_key_are_left_out():
    table = read("wind-sectors")
    assert not table.readings.has("rel_wind_angle_deg")
    assert "sectors 1 to 8, whose numbering is not given" in noted(table)


def test_a_report_in_the_future_changes_nothing(tmp_path):
    without = shutil.copytree(CASES / "date-in-future", tmp_path / "date-in-future")
    april = without / "noon/2024-04.csv"
    april.write_text("".join(line for line in april.open() if not line.startswith("2042")))
    found, expected = (analyze_vessel(f).as_json() for f in (CASES / "date-in-future", without))
    assert len(found["data"]["rejected"]) == 1
    assert found["as_of"].startswith("2024-04-06")
    assert found | {"data": None} == expected | {"data": None}


def test_a_loggers_plain_wind_speed_is_relative_like_its_direction():
    readings = read("ordinary-headings").readings
    assert not readings.has("wind_speed_kn")
    for name in ("stw_kn", "rel_wind_speed_kn"):
        assert readings[name].mean() == pytest.approx(13.4, abs=0.2)
