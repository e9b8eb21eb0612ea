"""`propwatch export`, from a real `serve`, from its file, and from a server that misbehaves."""

import asyncio
import io
import json
import shutil
import sqlite3
import threading
import zipfile
from contextlib import closing, contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from propwatch.cli.export import choose_source
from propwatch.errors import PropwatchError
from propwatch.export.archive import zipped
from propwatch.export.files import ship_files
from propwatch.export.folder import NOTE_FILE, check_is_free, write_export
from propwatch.export.server import server_source
from propwatch.export.sources import Source
from propwatch.fleet import analyze_fleet, analyze_vessel
from propwatch.gateway.database import FILE_NAME
from propwatch.gateway.database_export import file_source
from propwatch.live.commands import Removed
from propwatch.settings import Settings
from tests.release.pins import PINS
from tests.support.command import propwatch
from tests.support.exports import data_files, export_from, stored
from tests.support.folders import PROFILE, noon_csv
from tests.support.live import CRITICAL_KW, as_rows, hours_ago, minutes
from tests.support.processes import Processes
from tests.support.voyage import VESSEL, logged, profiled, steaming

RELEASED = PINS[0].folder / "serve/data"
ALL, READER, WRITER = (letter * 16 for letter in "abc")
FILES = [("vessel.toml", PROFILE.encode())]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("export")


@pytest.fixture(scope="module")
def servers(folder):
    """One on the file that the release left, with a new ship too; and an empty one."""
    shutil.copytree(RELEASED, folder / "data")
    with Processes(folder) as processes:
        tokens = {"PROPWATCH_TOKENS": f"{ALL}@anna,{READER}:read,{WRITER}:write"}
        started = processes.start("serve", tokens), processes.start("serve", data="empty")
        http = started[0].ready().http
        http.headers["Authorization"] = f"Bearer {ALL}"
        http.put("/v1/vessels/noon", content=f'name = "=1+1"\n{PROFILE}').raise_for_status()
        http.post("/v1/vessels/noon/noon", content=noon_csv()).raise_for_status()
        overload = as_rows(minutes(hours_ago(0.3), (15, CRITICAL_KW)))
        http.post("/v1/vessels/noon/telemetry", json=overload).raise_for_status()
        [incident] = http.get("/v1/vessels/noon/incidents").json()
        path = f"/v1/vessels/noon/incidents/{incident['id']}/acknowledge"
        http.post(path, json={"note": "-10 rpm ordered"}).raise_for_status()
        http.delete("/v1/vessels/yawl").raise_for_status()
        yield [server.ready() for server in started]


@pytest.fixture(scope="module")
def backup(servers, folder):
    url = servers[0].url
    done = propwatch("export", folder / "backup", "--url", url, env={"PROPWATCH_TOKEN": READER})
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith(f"6 ships exported from the server at {url}")
    return folder / "backup"


def test_analyze_gives_the_served_figures(servers, backup):
    fleet, served = analyze_fleet(backup), servers[0].http.get("/v1/vessels").json()
    figures = {ship["id"]: ship for ship in fleet.as_json()["vessels"]}
    assert figures == {ship["id"]: ship for ship in served["vessels"]}
    assert figures.keys() == {"barge", "ferry", "noon", "quiet", "tug"}
    assert [ship.id for ship in fleet.failed] == ["stray"]
    assert not [line for ship in fleet.vessels for file in ship.files for line in file.problems()]


def test_an_empty_server_that_is_sent_it_gives_the_same_files(servers, backup, tmp_path):
    url = servers[1].url
    sent = propwatch("send", backup, "--url", url, env={"PROPWATCH_DATA_DIR": str(tmp_path)})
    assert (sent.returncode, sent.stderr) == (0, "")
    again = export_from(server_source(Settings(url=url), tmp_path), tmp_path / "again")
    assert data_files(again) == data_files(backup)


def test_the_file_gives_the_same_while_its_server_runs(backup, folder, tmp_path):
    assert data_files(export_from(file_source(folder / "data"), tmp_path)) == data_files(backup)


def test_the_releases_file_is_exported_without_being_touched(backup, tmp_path):
    data = shutil.copytree(RELEASED, tmp_path / "data")
    done = propwatch("export", tmp_path / "out", env={"PROPWATCH_DATA_DIR": str(data)})
    assert done.returncode == 0
    assert f"from the file {data / FILE_NAME}" in done.stdout
    assert data_files(data) == data_files(RELEASED)
    assert data_files(tmp_path / "out/tug") == data_files(backup / "tug")


def test_changes_alerts_and_acknowledgements_are_written_as_text(backup):
    log = backup / "noon.ship-1" / "log"
    assert ",added,name,,'=1+1\n" in (log / "changes.csv").read_text()
    assert ",critical,overload_" in (log / "alerts.csv").read_text()
    assert (log / "incidents.csv").read_text().endswith("Z,anna,'-10 rpm ordered\n")


def test_a_ships_archive_unpacks_to_her_folder(servers, backup, tmp_path):
    http = servers[0].http
    zipfile.ZipFile(io.BytesIO(http.get("/v1/vessels/tug/export.zip").content)).extractall(tmp_path)
    assert data_files(tmp_path / "tug") == data_files(backup / "tug")
    assert http.get("/v1/vessels/yawl/export.zip").status_code == 404
    for path in ("/v1/export", "/v1/vessels/tug/export.zip"):
        assert http.get(path, headers={"Authorization": f"Bearer {WRITER}"}).status_code == 403


def test_one_damaged_ship_costs_no_other_and_the_export_says_so(tmp_path):
    data, out = shutil.copytree(RELEASED, tmp_path / "data"), tmp_path / "out"
    with closing(sqlite3.connect(data / FILE_NAME)) as database, database:
        database.execute("UPDATE state SET value = x'00' WHERE key LIKE 'barge/telemetry/%'")
        database.execute("DELETE FROM vessel WHERE id IN ('stray', 'ferry')")
    done = propwatch("export", out, env={"PROPWATCH_DATA_DIR": str(data)})
    assert done.returncode == 1
    assert "barge was not exported" in done.stderr
    assert "barge was not exported" in (out / NOTE_FILE).read_text()
    assert {path.name for path in out.iterdir()} == {NOTE_FILE, "quiet", "tug", "yawl"}
    fleet = analyze_fleet(out)
    assert (len(fleet.vessels), fleet.refused_input) == (3, True)
    assert "incomplete" in fleet.files[0].error


def test_an_export_that_is_stopped_is_marked_and_has_no_half_ship(tmp_path):
    def files(vessel):
        yield from FILES
        if vessel == "b":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        export_from(Source("", ["a", "b"], files), tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {NOTE_FILE, "a"}


def test_a_ship_that_is_removed_meanwhile_fails():
    ships = stored([profiled(), logged(steaming(1))])
    files = ship_files(ships.state(VESSEL))
    next(files)
    asyncio.run(ships.ingest(VESSEL, [Removed(vessel=VESSEL, revision=1)]))
    with pytest.raises(PropwatchError, match="removed while"):
        list(files)


def test_it_never_writes_among_other_files(backup):
    for taken in (backup, backup / "tug/vessel.toml", backup / "tug/noon/new"):
        with pytest.raises(PropwatchError, match=taken.name):
            check_is_free(taken)


def test_the_choice_of_source(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    url, named = {"url": "http://office.invalid"}, {"data_dir": tmp_path}
    assert choose_source(Settings(kafka="kafka.invalid", **url, **named)) == "kafka"
    assert choose_source(Settings(**url, **named)) == "server"
    assert choose_source(Settings(**named)) == "file"
    assert choose_source(Settings()) == "server"
    shutil.copytree(RELEASED, "propwatch-data")
    assert choose_source(Settings()) == "file"
    assert choose_source(Settings().model_copy(update=url)) == "server"


@contextmanager
def stand_in(replies):
    """Each path has a list of a status, headers and a body, which are given in turn."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            status, headers, body = replies[self.path.partition("?")[0]].pop(0)
            self.send_response(status)
            for header in headers.items():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(body)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_bad_downloads_fail_alone_and_a_rate_limit_is_waited_out(tmp_path, monkeypatch):
    def archive(vessel, files=FILES):
        return b"".join(zipped(vessel, files))

    ships = {
        "good": [(429, {"Retry-After": "7"}, b""), (200, {}, archive("good"))],
        "cut": [(200, {}, archive("cut")[:-30])],
        "dropped": [(200, {"Content-Length": "9999"}, archive("dropped"))],
        "empty": [(200, {}, archive("empty", []))],
        "misnamed": [(200, {}, archive("good"))],
        "outside": [(200, {}, archive("outside", [*FILES, ("../../../stray.csv", b"")]))],
        "refused": [(500, {}, b"")],
    }
    listing = json.dumps({"vessels": [*ships, "../up"], "workers_behind": True}).encode()
    replies = {f"/v1/vessels/{vessel}/export.zip": own for vessel, own in ships.items()}
    waits_s, out = [], tmp_path / "out"
    monkeypatch.setattr("propwatch.export.server.time.sleep", waits_s.append)
    with stand_in(replies | {"/v1/export": [(200, {}, listing)]}) as url:
        done = write_export(server_source(Settings(url=url), out), out, lambda *_: None)

    assert (done.vessels, waits_s) == (["good"], [7])
    assert len(done.problems) == 8
    assert "workers have yet to store" in done.problems[0]
    assert sum("cut short" in problem for problem in done.problems) == 2
    assert data_files(tmp_path).keys() == {f"out/{NOTE_FILE}", "out/good/vessel.toml"}
    assert analyze_vessel(out / "good").analysis.profile.engine.mcr_kw == 10_000


def test_an_archive_that_fails_part_of_the_way_does_not_open():
    def files():
        yield from FILES
        raise PropwatchError("lost")

    sent = io.BytesIO()
    with pytest.raises(PropwatchError):
        sent.writelines(zipped("tug", files()))
    assert sent.getvalue()
    assert not zipfile.is_zipfile(sent)
