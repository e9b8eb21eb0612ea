"""The HTTP interface of a real `serve`."""

import gzip
import itertools
import json
import socket
import sqlite3

import pytest

from propwatch.fleet import analyze_vessel
from propwatch.gateway.database import FILE_NAME, Database
from tests.support.command import propwatch
from tests.support.folders import PROFILE, noon_csv, write_vessel
from tests.support.processes import Processes

ALL, READER, TUG = "all-" + "a" * 16, "reader-" + "b" * 16, "tug-" + "c" * 16
REPORT = {"time": "2025-01-01T12:00:00Z", "hours": 24, "rpm": 90, "power_kw": 6500}

_numbers = itertools.count()


@pytest.fixture(scope="module")
def servers(tmp_path_factory):
    limited = {
        "PROPWATCH_TOKENS": f"{ALL},{READER}:read,{TUG}:write:tug",
        "PROPWATCH_LOG_LEVEL": "debug",
    }
    with Processes(tmp_path_factory.mktemp("serve")) as processes:
        started = [
            processes.start("serve", {"PROPWATCH_MAX_BODY_MB": "0.5"}),
            processes.start("serve", limited, data="guarded"),
        ]
        yield [server.ready() for server in started]


@pytest.fixture
def http(servers):
    return servers[0].http


@pytest.fixture
def guarded(servers):
    return servers[1]


@pytest.fixture
def ship(http):
    """The path of a new ship that has a profile."""
    path = f"/v1/vessels/ship-{next(_numbers)}"
    http.put(path, content=PROFILE).raise_for_status()
    return path


def reports_held(http, ship):
    return http.get(ship).json()["data"]["noon_reports"]


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def test_the_assessment_is_that_of_analyze_as_soon_as_data_is_acknowledged(http, tmp_path):
    ship = "/v1/vessels/same"
    assert "no profile" in http.post(f"{ship}/noon", content=noon_csv()).json()["notes"][-1]
    assert http.get(ship).status_code == 404
    http.put(ship, json={"engine": {"mcr_kw": 10_000, "mcr_rpm": 100}}).raise_for_status()
    expected = analyze_vessel(write_vessel(tmp_path / "same")).as_json()
    assert expected["margin_pct"]
    assert http.get(ship).json() == expected


def test_the_reply_names_each_refused_row(http, ship):
    rows = [REPORT, REPORT | {"time": "soon"}, REPORT | {"time": "2025-01-03T12:00Z", "rpm": 9000}]
    reply = http.post(f"{ship}/noon", json=rows)
    assert (reply.status_code, reply.json()["rows_accepted"]) == (200, 1)
    refused = reply.json()["rejected"]
    assert [row["line"] for row in refused] == [2, 3]
    assert "soon" in refused[0]["reason"]
    assert "9000" in refused[1]["reason"]
    assert http.post(f"{ship}/noon", json=rows[2:]).status_code == 422
    assert reports_held(http, ship) == 1


def test_a_row_from_the_future_is_refused_however_it_comes(http, ship):
    reply = http.post(f"{ship}/noon", json=[REPORT, REPORT | {"time": "2095-01-03T12:00Z"}]).json()
    assert [(row["line"], "future" in row["reason"]) for row in reply["rejected"]] == [(2, True)]
    event = {
        "type": "noon",
        "vessel": ship.rpartition("/")[2],
        "revision": 1,
        "readings": {"time_s": [4_000_000_000], "rpm": [90]},
    }
    assert "future" in http.post(f"{ship}/events", json=event).json()["detail"]
    assert reports_held(http, ship) == 1


def test_withdrawing_from_a_mistyped_ship_makes_no_ship(http):
    span = {"start": "2025-01-03", "end": "2025-01-05"}
    assert http.delete("/v1/vessels/typo/noon", params=span).status_code == 404
    assert "typo" not in http.get("/v1/vessels").text


def test_a_file_is_read_as_its_ships_profile_says(http, ship):
    http.put(ship, content=PROFILE + '[columns]\nrpm = "N_ME"\n').raise_for_status()
    body = gzip.compress(noon_csv(20).replace("rpm", "N_ME").encode())
    assert http.post(f"{ship}/noon", content=body).json()["rows_accepted"] == 20


def test_records_can_be_withdrawn_and_sent_again(http, ship):
    http.post(f"{ship}/noon", content=noon_csv(10))
    span = {"start": "2025-01-03", "end": "2025-01-05T12:00:00Z"}
    http.delete(f"{ship}/noon", params=span).raise_for_status()
    assert reports_held(http, ship) == 8
    http.post(f"{ship}/noon", content=noon_csv(10))
    assert reports_held(http, ship) == 10


def test_maintenance_adds_up_unless_it_replaces(http, ship):
    def knows_a_docking():
        return not any("last docking" in m["what"] for m in http.get(ship).json()["missing"])

    polish = "date,kind\n2024-06-01,propeller_polish\n"
    http.post(f"{ship}/maintenance", json=[{"date": "2024-01-15", "kind": "dry_dock"}])
    http.post(f"{ship}/maintenance", content=polish)
    http.post(f"{ship}/maintenance?replace=true", content=polish + "never,dry_dock\n")
    assert knows_a_docking()
    http.post(f"{ship}/maintenance?replace=true", content=polish)
    assert not knows_a_docking()


@pytest.mark.parametrize(
    ("method", "path", "body", "says"),
    [
        ("PUT", "", "[engine]\nmcr_kv = 1", "mcr_kw"),
        ("PUT", "", "{", "profile"),
        ("POST", "/noon", "", "empty"),
        ("POST", "/noon", b"\x1f\x8bnot gzip at all", "gzip"),
        ("POST", "/telemetry", bytes(range(256)), "body"),
        ("POST", "/maintenance", "[1, 2", "body"),
        ("POST", "/events", "{}", "not a propwatch event"),
        ("POST", "/events", '{"type": "assess", "vessel": "other"}', "other"),
        ("POST", ".x/noon", "a", "vessel"),
        ("DELETE", "/noon", "", "start"),
        ("DELETE", "/noon?start=2025-01-01&end=later", "", "end is not a date"),
        ("DELETE", "/noon?start=2025-01-01&end=2025-01-01", "", "later than"),
    ],
    ids=range(12),
)
def test_a_mistake_is_explained(http, ship, method, path, body, says):
    reply = http.request(method, ship + path, content=body)
    assert reply.status_code == 422
    assert says in reply.json()["detail"]


def test_an_event_from_a_clock_far_ahead_is_refused(http, ship):
    event = {"type": "maintenance", "vessel": ship.split("/")[-1], "jobs": [], "revision": 2**62}
    assert "clock" in http.post(f"{ship}/events", content=json.dumps(event)).json()["detail"]


def test_a_large_body_is_refused_before_it_is_sent(http, ship):
    with socket.create_connection(("127.0.0.1", http.base_url.port), timeout=120) as client:
        head = f"POST {ship}/noon HTTP/1.1\r\nHost: localhost\r\nContent-Length: 500001\r\n\r\n"
        client.sendall(head.encode())
        assert client.recv(12) == b"HTTP/1.1 413"


def test_the_limit_holds_for_chunks_and_for_gzip(http, ship):
    assert http.post(f"{ship}/noon", content=iter([b"x" * 500_001])).status_code == 413
    assert http.post(f"{ship}/noon", content=gzip.compress(b"x" * 10**7)).status_code == 413


def test_gzip_is_taken_only_whole_and_sound(http, ship):
    text = noon_csv(200).encode()
    packed = gzip.compress(text)
    for body, status, says in (
        (packed[: len(packed) // 2], 422, "cut short"),
        (packed[:-4], 422, "cut short"),
        (packed[:-8] + bytes(8), 422, "damaged"),
        (packed[:10] + b"\xff" * 50, 422, "damaged"),
        (gzip.compress(packed), 415, "twice"),
    ):
        reply = http.post(f"{ship}/noon", content=body)
        assert (reply.status_code, says in reply.json()["detail"]) == (status, True)
    assert reports_held(http, ship) == 0

    http.post(f"{ship}/noon", content=gzip.compress(text[:999]) + gzip.compress(text[999:]))
    assert reports_held(http, ship) == 200


def test_pages_are_live_and_keep_names_as_text(http, ship):
    http.put(ship, content='name = "<b>Bold</b>"\n' + PROFILE)
    vessel = ship.split("/")[-1]
    fleet, page = http.get("/").text, http.get(f"/ships/{vessel}").text
    assert f'href="ships/{vessel}"' in fleet
    assert "&lt;b&gt;Bold" in fleet
    assert "&lt;b&gt;Bold" in page
    assert "<b>Bold" not in fleet + page


def test_it_describes_and_measures_itself(servers, http, ship):
    assert "/v1/vessels/{vessel}/telemetry" in http.get("/openapi.json").json()["paths"]
    assert http.get("/docs").status_code == 200
    before = servers[0].metric("propwatch_rows_total")
    http.post(f"{ship}/noon", json=[REPORT])
    assert servers[0].metric("propwatch_rows_total") == before + 1


@pytest.mark.parametrize("header", [{"Origin": "http://site.example"}, {"Host": "site.example"}])
def test_an_open_server_does_not_answer_other_sites(http, ship, header):
    assert http.post(f"{ship}/noon", json=[REPORT], headers=header).status_code == 403


def test_a_browser_can_read_with_a_token_as_its_password(guarded):
    assert guarded.http.get("/").headers["WWW-Authenticate"].startswith("Basic")
    assert guarded.http.get("/", auth=("anyone", READER)).status_code == 200
    assert guarded.http.put("/v1/vessels/tug", content=PROFILE, auth=("", ALL)).status_code == 401


def test_tokens_never_reach_the_log(guarded):
    guarded.http.get(f"/v1/vessels/{READER}?token={ALL}", headers=bearer(TUG))
    assert "get_assessment" in guarded.log
    assert not any(token in guarded.log for token in (ALL, READER, TUG))


def test_it_will_not_start_open_beyond_loopback(tmp_path):
    refused = propwatch("serve", "--host", "0.0.0.0", cwd=tmp_path)
    assert refused.returncode == 2
    assert "PROPWATCH_TOKENS" in refused.stderr


def test_a_database_from_a_newer_release_is_left_alone(tmp_path):
    Database(tmp_path).close()
    with sqlite3.connect(tmp_path / FILE_NAME) as database:
        database.execute("PRAGMA user_version = 2")
    refused = propwatch("serve", "--port", "0", env={"PROPWATCH_DATA_DIR": str(tmp_path)})
    assert (refused.returncode, "upgrade" in refused.stderr) == (2, True)


def test_channels_posted_apart_give_a_use_of_the_power_reserve_to_download(http, ship):
    http.put(ship, content=f"{PROFILE}power_limit_kw = 7000\n").raise_for_status()
    for name, value in (("power_kw", 7300), ("rpm", 90)):
        rows = [{"time": f"2025-01-01T12:{minute:02}:00Z", name: value} for minute in range(31)]
        http.post(f"{ship}/telemetry", json=rows).raise_for_status()
    reply = http.get(f"{ship}/power-limitation.csv")
    assert reply.headers["content-type"].startswith("text/csv")
    _, use = reply.text.splitlines()
    assert ",2025-01-01 12:00:00,2025-01-01 12:30:00,0.5,no,engine,7000.0,10000.0,7300.0," in use


def test_a_fleets_file_goes_to_each_ship(http):
    for vessel, ids in (("north", 'imo = "9000001"'), ("south", 'name = "Southern Star"')):
        http.put(f"/v1/vessels/{vessel}", content=f"{ids}\n{PROFILE}").raise_for_status()
    rows = [
        {"Ship": ship, "Slip": 3} | REPORT | {"time": f"2025-01-0{day}T12:00Z", "rpm": rpm}
        for day in (1, 2)
        for ship, rpm in (("9000001", 90), ("SOUTHERN STAR", 91), ("Stranger", 92))
    ]
    reply = http.post("/v1/fleet/noon", json=rows[:-2]).raise_for_status().json()
    assert [(v["vessel"], v["rows_accepted"]) for v in reply["vessels"]] == [
        ("north", 2),
        ("south", 1),
    ]
    assert reply["vessels"][0]["columns_ignored"][0]["heading"] == "Slip"
    assert [(rows["ship"], rows["rows"]) for rows in reply["unmatched"]] == [("Stranger", 1)]
    assert http.post("/v1/fleet/noon", json=rows[2::3]).status_code == 422
    own = http.post("/v1/vessels/south/noon", json=rows).raise_for_status().json()
    assert "4 rows of other ships left out" in own["notes"][0]
    assert [reports_held(http, f"/v1/vessels/{v}") for v in ("north", "south")] == [2, 2]
    jobs = [{"Vessel": ship, "date": "2024-03-11", "kind": "dry_dock"} for ship in ("south", "X")]
    reply = http.post("/v1/fleet/maintenance", json=jobs).raise_for_status().json()
    assert [(v["vessel"], v["rows_accepted"]) for v in reply["vessels"]] == [("south", 1)]
    assert reply["unmatched"][0]["ship"] == "X"
