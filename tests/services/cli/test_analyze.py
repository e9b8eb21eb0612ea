import json
import subprocess
import sys

from tests.support.command import propwatch
from tests.support.folders import PROFILE, noon_csv, write_vessel


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_json_stands_alone_and_the_folder_is_left_untouched(tmp_path):
    fleet = write_vessel(tmp_path / "fleet" / "a").parent
    before = contents(fleet)
    done = propwatch("analyze", fleet, "--json", "--out", tmp_path / "out")
    (ship,) = json.loads(done.stdout)["vessels"]
    assert done.returncode == 0
    assert (ship["id"], ship["as_of"], ship["power_source"]) == (
        "a",
        "2025-05-30T12:00:00Z",
        "meter",
    )
    assert ship["margin_pct"]["low"] < 5 < ship["margin_pct"]["high"]
    assert {
        "heaviness_pct",
        "margin_after_docking_pct",
        "added_power_pct",
        "detected_events",
    } <= set(ship)
    assert (tmp_path / "out" / "ships" / "a.html").is_file()
    assert contents(fleet) == before


def test_a_bad_row_is_named_and_the_rest_goes_on(tmp_path):
    text = noon_csv().replace("2025-01-03T12:00Z,24,", "2025-01-03T12:00Z,24,9", 1)
    done = propwatch("analyze", ".", cwd=write_vessel(tmp_path / "a", files={"noon/a.csv": text}))
    assert done.returncode == 1
    assert "a/noon/a.csv, line 4" in done.stderr
    assert "Too little data" in done.stdout


def test_exit_status_is_2_when_nothing_could_be_done(tmp_path):
    missing = propwatch("analyze", tmp_path / "nowhere")
    broken = propwatch("analyze", write_vessel(tmp_path / "a", "[engine"))
    assert (missing.returncode, broken.returncode) == (2, 2)
    assert "does not exist" in missing.stderr
    assert "vessel.toml" in broken.stderr


def test_an_output_folder_that_cannot_be_made_is_explained(tmp_path):
    ship = write_vessel(tmp_path / "a")
    done = propwatch("analyze", ship, "--out", ship / "vessel.toml")
    assert done.returncode == 2
    assert "--out" in done.stderr


def test_a_name_cannot_drive_the_terminal(tmp_path):
    ship = write_vessel(tmp_path / "a", 'name = "[/red]\\u001b[2J"\n' + PROFILE)
    printed = propwatch("analyze", ship).stdout
    assert "[/red]" in printed
    assert "\x1b" not in printed


def test_the_demo_does_not_write_among_real_ships(tmp_path):
    write_vessel(tmp_path / "fleet" / "a")
    assert propwatch("demo", "--out", tmp_path).returncode == 2
    assert [path.name for path in (tmp_path / "fleet").iterdir()] == ["a"]


def test_help_and_analyze_load_only_what_they_need(tmp_path):
    def loaded(*arguments):
        command = [sys.executable, "-X", "importtime", "-m", "propwatch", *map(str, arguments)]
        lines = subprocess.run(
            command, capture_output=True, text=True, check=True
        ).stderr.splitlines()
        return {line.rpartition("|")[2].strip().partition(".")[0] for line in lines}

    assert not loaded("--help") & {"numpy", "pydantic", "polars"}
    assert not loaded("analyze", write_vessel(tmp_path / "a")) & {
        "faust",
        "fastapi",
        "influxdb_client",
    }
