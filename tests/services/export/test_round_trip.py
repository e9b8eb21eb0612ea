"""What is stored, exported and read again is the same, and gives the same figures."""

import csv
import gzip
import io
import re
from datetime import date
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from propwatch.errors import PropwatchError
from propwatch.export import files
from propwatch.fleet import analyze_fleet, analyze_vessel
from propwatch.fleet.paths import find_vessels, vessel_id
from propwatch.live.commands import Removed
from propwatch.processor import MaintenanceLogged, Withdrawn
from propwatch.processor.store import VesselStore
from propwatch.readers import read_maintenance, read_profile, read_table
from propwatch.readers.conditions import read_conditions
from propwatch.readers.exported import jobs_csv, readings_csv
from propwatch.readers.profiles import exact_toml
from propwatch_models.maintenance import Maintenance, MaintenanceKind
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import COLUMNS, COUNTER_COLUMNS, Readings
from tests.support.exports import data_files, events_in, exported, served, stored
from tests.support.folders import PROFILE, write_vessel
from tests.support.voyage import DAY, START_S, VESSEL, hold, logged, profiled, reported, steaming

CASES = [
    ship
    for ship in sorted(Path(__file__).parents[1].glob("*/cases/*"))
    if re.search(
        "counter|twin|fill|quality|hung|change|rates|fuel|hours-d|zone|ovd|wind", ship.name
    )
]
ENGINE = {"mcr_kw": 10_000, "mcr_rpm": 100}
SPAN = (START_S - 100 * DAY, START_S + 100 * DAY)


def check_round_trip(ships, vessel, tmp_path):
    first = exported(ships, tmp_path / "first")
    figures, expected = analyze_vessel(first / vessel).as_json(), served(ships, vessel)
    rows = sum(
        len(event.readings) for event in events_in(first / vessel) if "readings" in dict(event)
    )
    expected["data"]["rows_read"] = rows  # a server leaves a hung logger's repeats out of this
    assert figures == expected
    second = exported(stored(events_in(first / vessel)), tmp_path / "second")
    assert data_files(second) == data_files(first)
    return first / vessel


def facts(ships):
    state = ships.state(VESSEL)
    store = VesselStore(state, VESSEL)
    tables = {kind: store.readings(kind, *SPAN) for kind in ("noon", "telemetry")}
    figures = {
        (kind, name): np.nan_to_num(table[name], nan=1e99).tolist()
        for kind, table in tables.items()
        for name in COLUMNS
    }
    return figures, [table.time_s.tolist() for table in tables.values()], store.maintenance()


@pytest.mark.parametrize("ship", CASES, ids=lambda ship: ship.name)
def test_files_that_need_guesses_and_conversions(ship, tmp_path):
    check_round_trip(stored(events_in(ship, latest_s=START_S + 400 * DAY)), ship.name, tmp_path)


def test_a_real_ship(outside_data, tmp_path):
    check_round_trip(stored(events_in(outside_data / "field-data/capesize")), "capesize", tmp_path)


def test_the_profiles_settings_are_kept_but_apply_only_to_her_own_files(tmp_path):
    profile = PROFILE + (
        'gear_ratio = 2\ndrive_efficiency = 0.9\n[columns]\nrpm = "N"\nsog_kn = "stw_kn"\n'
        '[units]\nrpm = "engine_rpm"\npower_kw = "metric_hp"\n[files]\ntime_zone = "+08:00"\n'
        'date_order = "day_first"\ndecimal_mark = ","\npower_at = "engine"\nignore = ["hours"]\n'
    )
    report = "Date;N;Power;stw_kn\n0{}/02/2025 12:00;90;9000;13,5\n".format
    ship = write_vessel(tmp_path / "ship", profile, {"noon/a.csv": report(1)})
    folder = check_round_trip(stored(events_in(ship)), "ship", tmp_path)
    (folder / "noon" / "later.csv").write_text(report(2))

    given, old, new = events_in(folder)
    assert given.profile == read_profile(profile.encode(), name="")
    assert (old.readings["rpm"], old.readings["sog_kn"]) == (45, 13.5)
    assert old.readings["power_kw"] == new.readings["power_kw"] == pytest.approx(5957.5, abs=1)
    assert new.readings.time_s - old.readings.time_s == DAY


@pytest.mark.parametrize("seed", range(12))
def test_any_events_come_back_as_they_were_stored(seed, tmp_path):
    ships = stored(random_events(np.random.default_rng(seed)))
    folder = exported(ships, tmp_path / "first")
    again = stored(events_in(folder / VESSEL))
    assert facts(again) == facts(ships)
    assert data_files(exported(again, tmp_path / "second")) == data_files(folder)


def random_events(rng):
    """Any channel and any figure, sparse, overlapping and partly withdrawn."""
    for revision in rng.permutation(30).tolist():
        time_s = START_S + rng.choice([0, 15, 16, 3600, -1, -60 * DAY], 8) + rng.choice([0, DAY], 8)
        kind = rng.choice(["noon", "telemetry"]).item()
        known = [name for name in COLUMNS if kind == "telemetry" or name not in COUNTER_COLUMNS]
        columns = {
            name: rng.choice([np.nan, np.nan, 0, -9999, *rng.normal(size=4) * 10.0**power], 8)
            for name, power in zip(
                rng.choice(known, rng.integers(8)).tolist(), rng.integers(-9, 14, 8), strict=False
            )
        }
        if revision % 7:
            yield (reported if kind == "noon" else logged)(Readings(time_s, columns), revision)
        else:
            span = {"start_s": int(time_s[0]), "end_s": int(time_s[0]) + 20}
            yield Withdrawn(vessel=VESSEL, revision=revision, kind=kind, **span)


def test_samples_in_the_inbox_are_given_and_withdrawn_ones_are_not(tmp_path):
    samples = hold(steaming(2), 60, 15, rpm=90.1)
    span = {"start_s": START_S, "end_s": START_S + 60}
    ships = stored(
        [
            profiled(),
            logged(samples.take(slice(400))),
            Withdrawn(vessel=VESSEL, revision=1, kind="telemetry", **span),
            logged(samples.take(slice(400, None))),
        ]
    )
    assert ships.get(VESSEL).inbox
    lines = (check_round_trip(ships, VESSEL, tmp_path) / "telemetry/2025-03.csv").read_text()
    assert lines.splitlines()[1].startswith("2025-03-01T00:01:00Z,90.1,")
    assert lines.count("\n") == 1 + 480 - 4


def test_what_is_too_much_for_one_file_is_spread_over_several(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "_ROWS_A_FILE", 300)
    crowded = steaming(2, step_s=60, start_s=START_S - 9 * DAY)
    events = [logged(steaming(96, step_s=600)), *reported_in_halves(crowded)]
    folder = check_round_trip(stored([profiled(), *events]), VESSEL, tmp_path)
    assert {
        name: text.count(b"\n") - 1 for name, text in data_files(folder).items() if "/" in name
    } == {
        "noon/2025.csv": 100,
        "noon/2025_part-02.csv": 20,
        "telemetry/2025-03.csv": 288,
        "telemetry/2025-03_part-02.csv": 288,
    }


def reported_in_halves(readings):
    return [reported(readings.take(slice(first, None, 2))) for first in (0, 1)]


@settings(max_examples=200)
@given(st.text(max_size=30) | st.text("=+-@'\"\\;, \t\r\nnx1é", max_size=8))
def test_a_note_comes_back_the_same_and_is_never_a_formula(note):
    jobs = tuple(
        Maintenance(date=date(1950, 1, 1), kind=kind, note=note, planned_gain_pct=-1 / 3)
        for kind in sorted(MaintenanceKind)
    )
    content = jobs_csv(jobs)
    assert read_maintenance(content, name="").jobs == jobs
    for delimiter in ",;":
        rows = csv.reader(io.StringIO(content.decode()), delimiter=delimiter)
        cells = {cell for row in rows for cell in row} - {str(-1 / 3)}
        assert not any(re.match(r"\s*[-=+@]", cell) for cell in cells)


@pytest.mark.parametrize(
    ("given", "is_plain"),
    [
        ({"name": 'Ægir "2"\n=1', "trials": [], "columns": {"fuel_me_t": ["A", "B"]}}, True),
        ({"name": " e\u0301\N{NO-BREAK SPACE}x "}, False),
        ({"units": {"rpm": "furlongs"}, "files": {"time_zone": "Nowhere"}}, False),
    ],
)
def test_a_profile_comes_back_even_if_only_an_event_could_give_it(given, is_plain):
    profile = VesselProfile.model_validate({"engine": ENGINE, **given})
    text = exact_toml(profile)
    assert read_profile(text.encode(), name="") == profile
    assert text.startswith("#") != is_plain


def test_every_ship_is_kept_under_her_own_id_but_a_removed_one(tmp_path):
    ids = ["tug", "Tug", "TUG", "noon", "Telemetry", "fleet", "maintenance", "nul", "log"]
    job = Maintenance(date=date(2024, 1, 1), kind="dry_dock")
    events = [profiled().model_copy(update={"vessel": vessel}) for vessel in [*ids, "sold"]]
    events += [
        Removed(vessel="sold", revision=1),
        MaintenanceLogged(vessel="bare", revision=0, jobs=[job], complete=True),
    ]
    folder = exported(stored(events), tmp_path)

    names = [path.name.lower() for path in folder.iterdir()]
    assert len(set(names) - {"nul"}) == len(ids) + 1
    assert sorted(map(vessel_id, find_vessels(folder))) == sorted([*ids, "bare"])
    assert events_in(folder / "bare") == events[-1:]
    fleet = analyze_fleet(folder)
    assert sorted(ship.analysis.assessment.id for ship in fleet.vessels) == sorted(ids)
    assert [(ship.id, "vessel.toml is missing" in ship.reason) for ship in fleet.failed] == [
        ("bare", True)
    ]


SAMPLES = readings_csv("telemetry", hold(steaming(0.1), 0, 600, rpm=90.5))


def as_workbook(content):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in csv.reader(io.StringIO(content.decode())):
        book.active.append(row)
    book.save(out)
    return out.getvalue()


@pytest.mark.parametrize(
    ("content", "why"),
    [
        (SAMPLES[:-3], "cut short"),
        (SAMPLES.replace(b",", b";"), "headings have been changed"),
        (SAMPLES.replace(b"rpm", b"RPM"), "'RPM' is unknown"),
        (SAMPLES.replace(b"90.5", b"n/a"), "n/a"),
        (SAMPLES.replace(b"2025-03-01T", b"01/03/2025 "), "the form in which it was written"),
        (SAMPLES + SAMPLES.splitlines(True)[1], "line 26 is not later"),
        (SAMPLES.replace(b"telemetry", b"noon"), "but was given as telemetry"),
        (as_workbook(SAMPLES), "saved in another form"),
    ],
    ids=range(8),
)
def test_an_altered_file_is_refused_rather_than_guessed_at(content, why):
    with pytest.raises(PropwatchError, match=why):
        read_table(content, name="a.csv", kind="telemetry")


def test_a_packed_file_is_read_and_its_future_is_set_aside():
    read = read_table(gzip.compress(SAMPLES), name="a.csv.gz", latest_s=START_S + 60)
    assert (read.kind, read.readings["rpm"].tolist(), read.rows_rejected) == (
        "telemetry",
        [90.5] * 5,
        19,
    )


def test_predict_does_not_convert_an_exported_file_again(tmp_path):
    (tmp_path / "a.csv").write_bytes(SAMPLES)
    with pytest.raises(PropwatchError, match="an exported file can only"):
        read_conditions(tmp_path / "a.csv", profiled().profile, START_S)
