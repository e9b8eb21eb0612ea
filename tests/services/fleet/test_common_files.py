"""Files at the top of a fleet folder, and one fleet written in every shape."""

import json
import random
from datetime import datetime, timedelta

import pytest

from propwatch.fleet import analyze_fleet, analyze_vessel
from propwatch.report import render_fleet, render_ship
from tests.support.command import propwatch
from tests.support.folders import PROFILE, write_vessel
from tests.support.tables import as_csv, mail, workbook

DAYS = 70
SHIPS = {
    "alpha": {"name": "Test Alpha", "imo": "9000001", "mmsi": "111111111", "call_sign": "AAAA"},
    "bravo": {"name": "Test Bravo", "imo": "9000002", "mmsi": "222222222", "call_sign": "BBBB"},
}
SPELLINGS = (
    ("Date/Time (UTC)", "Ship reporting date time"),
    ("Steaming time (h)", "Hours run"),
    ("ME RPM", "Speed propeller"),
    ("Shaft power (kW)", "ShaftPowerKw"),
    ("ME VLSFO (t)", "M/E HFO cons"),
    ("Log speed (kn)", "SpeedlogSpeed"),
    ("Wind force", "Beaufort"),
)


def fleet_in(folder):
    for vessel, ids in SHIPS.items():
        profile = "".join(f'{key} = "{value}"\n' for key, value in ids.items()) + PROFILE
        write_vessel(folder / vessel, profile, files={})
    return folder


def reports_of(rng, margin):
    rows = []
    for day in range(DAYS):
        rpm, hours = rng.uniform(85, 95), rng.choice([24, 24, 24, 23, 25])
        power_kw = 10_000 * (rpm / (100 + margin - day / 100)) ** 3 * rng.gauss(1, 0.01)
        fuel_t = 185e-6 * power_kw * hours * rng.gauss(1, 0.02)
        when = datetime.fromisoformat("2025-01-01 12:00") + timedelta(day)
        figures = (round(rpm, 1), round(power_kw), round(fuel_t, 2), round(rpm / 7, 1), day % 5)
        rows.append([when, hours, *figures])
    return rows


def csv_bytes(rows):
    return as_csv(rows).encode()


def in_every_shape(rng):
    """For each shape, its files by their paths in the fleet folder."""
    headings = [rng.choice(ways) for ways in SPELLINGS]
    reports = {vessel: reports_of(rng, rng.uniform(2, 6)) for vessel in SHIPS}
    called = {vessel: rng.choice([vessel, *ids.values()]) for vessel, ids in SHIPS.items()}
    named = [[called[vessel], *row] for vessel, rows in reports.items() for row in rows]
    shuffled = rng.sample(named, len(named))
    forms = [[("Vessel", row[0]), *zip(headings, row[1:], strict=True)] for row in shuffled]
    lines = ["".join(f"{label}: {value}\n" for label, value in form) for form in forms]
    sideways = {called[v]: list(zip(headings, *rows, strict=True)) for v, rows in reports.items()}
    tags = [[*row[:2], *pair] for row in named for pair in zip(headings[1:], row[2:], strict=True)]
    pooled = csv_bytes([["Vessel", *headings], *shuffled])
    merged = [f"A2:A{DAYS + 1}", f"A{DAYS + 2}:A{2 * DAYS + 1}"]
    return {
        "own": {f"{v}/noon/a.csv": csv_bytes([headings, *rows]) for v, rows in reports.items()},
        "column": {"all.csv": pooled},
        "unnamed column": {"all.csv": pooled.replace(b"Vessel", b"Einheit")},
        "copied to each ship": {f"{vessel}/noon/all.csv": pooled for vessel in SHIPS},
        "merged": {"all.xlsx": workbook(merged, Noon=[["Vessel", *headings], *named])},
        "sheets": {"all.xlsx": workbook(**{called[v]: [headings, *r] for v, r in reports.items()})},
        "sideways": {"all.xlsx": workbook(**sideways)},
        "tags": {"all.csv": csv_bytes([["Vessel", headings[0], "Tag", "Value"], *tags])},
        "forms": {"all.xlsx": workbook(**{f"R{n}": form for n, form in enumerate(forms)})},
        "text": {"all.txt": "\n".join(lines).encode()},
        "mail": {f"{n}.eml": mail(text) for n, text in enumerate(lines)},
        "attachment": {"all.eml": mail("Attached.", all_csv=pooled)},
    }


@pytest.mark.parametrize("seed", [1, 2])
def test_a_fleet_gives_the_same_assessment_in_every_shape(tmp_path, seed):
    results = {}
    for shape, files in in_every_shape(random.Random(seed)).items():
        folder = fleet_in(tmp_path / shape)
        for path, content in files.items():
            (folder / path).parent.mkdir(exist_ok=True)
            (folder / path).write_bytes(content)
        fleet = analyze_fleet(folder)
        assert not fleet.refused_input, shape
        results[shape] = [vessel.analysis.assessment for vessel in fleet.vessels]
    assert all(ship.margin_pct and ship.data.noon_reports == DAYS for ship in results["own"])
    assert [shape for shape, ships in results.items() if ships != results["own"]] == []


POOLED = """Vessel,Date,RPM,Power (kW),Slip
Test Alpha,2025-01-01,90,6500,3
Test Alpha,2025-01-02,91,6700,3
<b>Charlie,2025-01-01,80,4500,3
<b>Charlie,2025-01-02,81,4600,3
"""


@pytest.fixture
def fleet(tmp_path):
    (fleet_in(tmp_path) / "all.csv").write_text(POOLED)
    return tmp_path


def test_rows_that_match_no_ship_are_named(fleet):
    done = propwatch("analyze", fleet, "--json")
    assert done.returncode == 1
    assert "all.csv, line 4: '<b>Charlie' is no known ship, which costs 2 rows" in done.stderr
    assert [(rows["ship"], rows["rows"]) for rows in json.loads(done.stdout)["unmatched"]] == [
        ("<b>Charlie", 2)
    ]
    assert "&lt;b&gt;Charlie" in render_fleet(analyze_fleet(fleet), ship_url=str)


def test_a_ship_read_alone_has_her_rows_and_her_own_files_correct_them(fleet):
    write_vessel(fleet / "alpha", PROFILE, {"noon/a.csv": "Date,RPM,Power\n2025-01-02,92,6900\n"})
    (fleet / "alpha/vessel.toml").write_text(f'name = "Test Alpha"\n{PROFILE}')
    assert analyze_vessel(fleet / "alpha").analysis.observations.rpm.tolist() == [90, 92]


JOBS = {
    "Test Alpha": [["03/04/2024", "dry dock"]],
    "Test Bravo": [["25/05/2024", "hull cleaning"]],
    "Charlie": [["26/05/2024", "dry dock"]],
}


@pytest.mark.parametrize(
    "sheets",
    [
        {"Jobs": [["Ship", "Date", "Work"], *([ship, *jobs[0]] for ship, jobs in JOBS.items())]},
        {ship: [["Date (dd/mm/yyyy)", "Work"], *jobs] for ship, jobs in JOBS.items()},
    ],
    ids=["column", "sheets"],
)
@pytest.mark.parametrize("place", ["", "alpha"])
def test_a_fleets_maintenance_list_gives_each_ship_her_own_jobs(fleet, sheets, place):
    (fleet / "all.csv").write_text(POOLED.partition("<b>")[0])
    (fleet / place / "maintenance.xlsx").write_bytes(workbook(**sheets))
    (fleet / "bravo/maintenance.csv").write_text("date,kind\n2020-01-01,delivery\n")
    found = analyze_fleet(fleet)
    alpha, bravo = ([str(job.date) for job in v.analysis.maintenance] for v in found.vessels)
    assert alpha == ["2024-04-03"]
    assert bravo == ["2020-01-01", "2024-05-25"][: 1 if place else 2]
    assert [rows["ship"] for rows in found.as_json()["unmatched"]] == ([] if place else ["Charlie"])


def test_a_file_that_names_no_ship_is_only_mentioned(fleet):
    (fleet / "all.csv").write_text("Date,RPM\n2025-01-01,90\n")
    found = analyze_fleet(fleet)
    assert not found.refused_input
    assert "names a known ship" in found.as_json()["files_not_read"][0]["reason"]
    assert "Not read: all.csv" in render_fleet(found, ship_url=str)


def test_what_was_ignored_or_assumed_is_in_the_json_and_on_the_page(fleet):
    alpha = analyze_fleet(fleet).vessels[0]
    [ignored] = alpha.as_json()["data"]["columns_ignored"]
    assert (ignored["heading"], ignored["files"]) == ("Slip", ["all.csv"])
    assert "<td>Slip</td>" in render_ship(alpha)


@pytest.mark.parametrize(
    ("name", "date", "refused"),
    [("Test Bravo", "02-01", True), ("Delta", "01-02", True), ("Former Name", "02-01", False)],
)
def test_a_misfiled_file_is_refused(fleet, name, date, refused):
    (fleet / "alpha/noon").mkdir()
    for file, row in (("a", f"{name},2025-{date}"), ("b", "Test Alpha,2025-01-02")):
        (fleet / f"alpha/noon/{file}.csv").write_text(f"Vessel,Date,RPM\n{row},90\n")
    errors = [file.error for file in analyze_vessel(fleet / "alpha").files if file.error]
    assert [f"it is for '{name}'" in error for error in errors] == [True] * refused
