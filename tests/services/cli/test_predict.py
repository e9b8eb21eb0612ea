import csv
import io
import json

import pytest

from propwatch.errors import PropwatchError
from propwatch.fleet import analyze_vessel
from propwatch.readers import read_profile
from propwatch.readers.conditions import read_conditions
from propwatch.report.ship_page import render_ship
from tests.support.command import propwatch
from tests.support.folders import PROFILE, noon_csv, write_vessel

FIGURES = [
    f"{name}{end}" for name in ("power_kw", "fuel_me_t_per_day") for end in ("", "_low", "_high")
]
BARE = read_profile(PROFILE.encode(), name="vessel.toml")


@pytest.fixture
def ship(tmp_path):
    return write_vessel(tmp_path / "a", files={"noon/a.csv": noon_csv(200)})


def write(tmp_path, text):
    (tmp_path / "asked.csv").write_text(text, encoding="utf-8")
    return tmp_path / "asked.csv"


def predict(ship, text, *flags):
    done = propwatch("predict", ship, write(ship.parent, text), *flags)
    return done, list(csv.DictReader(io.StringIO(done.stdout)))


def test_the_table_gives_each_speed_and_says_what_it_rests_on(ship):
    done = propwatch("predict", ship)
    line = next(line for line in done.stdout.splitlines() if line.split()[:1] == ["13"])
    assert done.returncode == 0
    assert float(line.split()[2].replace(",", "")) == pytest.approx(6510, rel=0.1)
    said = " ".join(done.stdout.split())
    assert "The ship reports no fuel" in said
    assert "In the last quarter scored, a day's power was predicted from its speed" in said


def test_every_row_comes_back_in_its_place_with_figures_or_a_reason(ship):
    rows = [
        ("2025-07-25,13,,2,1,=1+1", ""),
        ("2025-07-21,,91,2,,twice", ""),
        ("2025-07-21,,91,2,,twice", ""),
        ("2025-07-22,fast,,2,,", "stw_kn 'fast' is not a number"),
        (",,,,,", "No prediction"),
        ("soon,13,,44,,", "'soon' is not a date"),
        ("2025-07-23,13", "cut off"),
        (",9,,,,", "outside what the ship has sailed"),
    ]
    text = "time,stw_kn,rpm,wind_bft,power_kw,remark\n" + "".join(f"{row}\n" for row, _ in rows)
    done, found = predict(ship, text + "\n")
    assert done.returncode == 1
    assert list(found[0])[4:] == ["power_kw_given", "remark", *FIGURES, "note"]
    assert [row["time"] for row in found] == [row.split(",")[0] for row, _ in rows]
    assert [bool(row["power_kw"]) for row in found] == [1, 1, 1, 0, 0, 1, 0, 1]
    for row, (_, note) in zip(found, rows, strict=True):
        assert note in row["note"] if note else not row["note"]
    assert found[0]["remark"] == "'=1+1"
    for row in found[:3]:
        value, low, high = (float(row[name]) for name in FIGURES[:3])
        assert low < 6510 < high
        assert value == pytest.approx(6510, rel=0.03)


def test_a_long_file_is_predicted_row_by_row(ship):
    done, found = predict(ship, "stw_kn\n" + "12.5\n13\n13.5\n" * 700, "--held")
    assert (done.returncode, len(found)) == (0, 2100)
    assert found[:3] == found[-3:]
    assert float(found[0]["power_kw"]) < float(found[2]["power_kw"])


def test_too_little_data_is_refused(tmp_path):
    done = propwatch("predict", write_vessel(tmp_path / "a", files={"noon/a.csv": noon_csv(6)}))
    assert (done.returncode, done.stdout) == (2, "")
    assert "needs 10 days" in done.stderr


def test_conditions_are_read_in_a_ships_own_headings_and_units(tmp_path):
    text = "Date;Log speed (km/h);Mean draft (ft);Power (hp)\n25.07.2025;18,52;32,8;9000\n"
    readings = read_conditions(write(tmp_path, text), BARE, 0).readings
    assert readings.time_s[0] // 86_400 == 20_294
    assert {name: x[0] for name, x in readings.columns.items()} == pytest.approx(
        {"stw_kn": 10, "draught_m": 10}, rel=0.001
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [("time,draught_m\n2025-07-25,9\n", "no speed or rpm"), ("time,stw_kn\n", "no rows")],
)
def test_a_file_that_asks_nothing_is_refused(tmp_path, text, words):
    with pytest.raises(PropwatchError, match=words):
        read_conditions(write(tmp_path, text), BARE, 0)


def test_the_track_record_is_in_the_json_and_on_the_page(ship):
    vessel = analyze_vessel(ship)
    (quarter,) = json.loads(json.dumps(vessel.as_json()))["track_record"]
    assert (quarter["start"], quarter["days"]) == ("2025-04-01", 91)
    row = render_ship(vessel).partition("Apr to Jun 2025")[2].partition("</tr>")[0]
    assert f"{quarter['error_pct']:.1f} %" in row
