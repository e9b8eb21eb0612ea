"""`serve` alone, with a real InfluxDB and a real webhook."""

import json
import socket
from itertools import pairwise
from types import SimpleNamespace

import pytest

from propwatch.fleet import analyze_vessel
from tests.support.command import propwatch
from tests.support.folders import PROFILE, noon_csv, write_vessel
from tests.support.influx import environment, query, running_influxd
from tests.support.live import CRITICAL_KW, SAFE_KW, WARNING_KW, as_rows, hours_ago, minutes
from tests.support.processes import Processes, wait_until
from tests.support.webhook import running_webhook

TOKEN = "a-token-for-these-tests"


class Site(SimpleNamespace):
    def start(self):
        self.server = self.processes.start("serve", self.env).ready()
        self.server.http.headers["Authorization"] = f"Bearer {TOKEN}"

    def put(self, vessel, profile=PROFILE):
        self.server.http.put(f"/v1/vessels/{vessel}", content=profile).raise_for_status()

    def post(self, vessel, kind, **body):
        self.server.http.post(f"/v1/vessels/{vessel}/{kind}", **body).raise_for_status()

    def send(self, *arguments):
        env = {"PROPWATCH_TOKEN": TOKEN}
        return propwatch("send", *arguments, "--url", self.server.url, env=env, cwd=self.folder)

    def rows(self, measurement, vessel):
        wait_until(self.server.is_idle, "InfluxDB to be filled")
        return query(self.database, f"SELECT * FROM {measurement} WHERE vessel = '{vessel}'")

    def titles(self, vessel, path="hook"):
        wait_until(self.server.is_idle, "alerts to be delivered")
        return [title for title in self.webhook.titles(path) if title.startswith(vessel)]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    with (
        running_influxd(folder / "influxdb") as influxd,
        running_webhook() as webhook,
        Processes(folder) as processes,
    ):
        routes = [
            webhook.url(),
            {"url": webhook.url("night-secret"), "severity": "critical"},
            {"url": webhook.url("tugs"), "vessels": ["tug-*"]},
        ]
        site = Site(folder=folder, webhook=webhook, processes=processes)
        site.database = influxd.new_database()
        site.env = environment(site.database) | {
            "PROPWATCH_NOTIFY": json.dumps(routes),
            "PROPWATCH_TOKENS": TOKEN,
            "PROPWATCH_LOG_LEVEL": "debug",
        }
        site.start()
        yield site


def test_what_was_acknowledged_survives_kill_9_and_so_does_what_is_owed(site):
    site.put("killed")
    site.post("killed", "noon", content=noon_csv())
    site.webhook.failing = True
    site.post("killed", "telemetry", json=as_rows(minutes(hours_ago(1), (10, WARNING_KW))))
    wait_until(lambda: site.webhook.refused, "a failed delivery")
    site.post("killed", "noon", content=noon_csv(151))
    site.server.kill()
    site.start()
    site.webhook.failing = False
    [exported] = site.rows("assessment", "killed")
    assert (exported["data_noon_reports"], exported["data_telemetry_samples"]) == (151, 10)
    assert site.server.http.get("/v1/vessels/killed").json()["data"]["noon_reports"] == 151
    assert site.titles("killed") == ["killed: torque overload"]


def test_after_a_restart_the_fleet_is_shown_without_a_fit(site):
    site.put("shown")
    site.post("shown", "noon", content=noon_csv())
    assert site.rows("assessment", "shown")
    before = site.server.http.get("/v1/vessels").json()
    site.server.stop()
    site.start()
    assert site.server.http.get("/v1/vessels").json() == before
    assert "ships/shown" in site.server.http.get("/").text
    assert site.server.metric("propwatch_assessment_seconds_count") == 0


def test_a_bucket_that_has_lost_its_data_is_refilled(site):
    site.put("refilled")
    site.post("refilled", "noon", content=noon_csv())
    site.post("refilled", "telemetry", json=as_rows(minutes(hours_ago(1), (30, SAFE_KW))))

    def held():
        return [site.rows(name, "refilled") for name in ("report", "block", "assessment")]

    before = held()
    assert all(before)
    query(site.database, f'DROP DATABASE "{site.database.bucket}"')
    query(site.database, f'CREATE DATABASE "{site.database.bucket}"')
    wait_until(lambda: held() == before, "the bucket to be refilled")


def test_it_stops_cleanly_when_asked(site):
    site.server.stop()
    assert "Traceback" not in site.server.log
    site.start()


def test_each_route_gets_exactly_its_alerts_of_a_planted_overload(site):
    legs = (10, SAFE_KW), (2, CRITICAL_KW), (10, SAFE_KW), (10, WARNING_KW), (5, CRITICAL_KW)
    story = as_rows(minutes(hours_ago(2), *legs, (70, SAFE_KW)))
    site.put("tanker")
    site.post("tanker", "telemetry", json=as_rows(minutes(hours_ago(200), (30, CRITICAL_KW))))
    for first, end in pairwise([*range(0, 56, 4), len(story)]):
        site.post("tanker", "telemetry", json=story[first:end])
        site.titles("tanker")
    site.post("tanker", "telemetry", json=story)
    titles = [f"tanker: torque overload{stage}" for stage in ("", " is CRITICAL", " has ended")]
    assert site.titles("tanker") == titles
    assert site.titles("tanker", "night-secret") == titles[1:]
    assert site.titles("tanker", "tugs") == []
    listed = site.server.http.get("/v1/vessels/tanker/alerts").json()
    assert [entry["alert"]["title"] for entry in listed if entry["alert"]["notifies"]] == titles
    assert [entry["alert"]["type"] for entry in listed][2:] == ["overload_ended", "incident_ended"]


def test_a_late_upload_in_many_parts_gets_one_summary(site):
    story = as_rows(
        minutes(hours_ago(72), (20, WARNING_KW), (20, SAFE_KW), (10, CRITICAL_KW), (200, SAFE_KW))
    )
    site.put("late")
    for first in range(0, len(story), 50):
        site.post("late", "telemetry", json=story[first : first + 50])
    [title] = site.titles("late")
    assert title.endswith("was CRITICAL (reported late, now over)")


def test_sight_that_is_lost_is_told_and_is_no_all_clear(site):
    story = as_rows(minutes(hours_ago(1), (10, CRITICAL_KW), (30, 0.0)))
    site.put("blind")
    for part in (story[:10], story[10:]):
        site.post("blind", "telemetry", json=part)
    assert site.titles("blind", "night-secret") == [
        "blind: torque overload is CRITICAL",
        "blind: torque overload was CRITICAL; sight of the engine was lost",
    ]


def test_a_route_that_refuses_is_shown_until_it_takes_a_message(site):
    def shown():
        envs = (
            {"PROPWATCH_URL": site.server.url, "PROPWATCH_TOKEN": TOKEN},
            {
                "PROPWATCH_NOTIFY": site.env["PROPWATCH_NOTIFY"],
                "PROPWATCH_DATA_DIR": str(site.folder / "data"),
            },
        )
        texts = [site.server.http.get("/").text, *(propwatch("doctor", env=e).stdout for e in envs)]
        assert not any("night-secret" in text for text in texts)
        return [text.count("HTTP 400") for text in texts], site.server.metric(
            "propwatch_route_failing"
        )

    site.webhook.statuses["refused:"] = 400
    for vessel, failing in (("refused", 2), ("taken", 0)):
        site.put(vessel)
        site.post(vessel, "telemetry", json=as_rows(minutes(hours_ago(1), (10, CRITICAL_KW))))
        site.titles(vessel)
        assert shown() == ([failing] * 3, failing)
    listed = site.server.http.get("/v1/vessels/refused/alerts").json()[-1]
    assert (listed["waiting"], len(listed["set_aside"])) == (False, 2)


def test_a_failed_delivery_is_retried_and_its_url_is_never_logged(site):
    site.put("tug-1")
    refused, site.webhook.failing = site.webhook.refused, True
    site.post("tug-1", "telemetry", json=as_rows(minutes(hours_ago(1), (10, CRITICAL_KW))))
    wait_until(lambda: site.webhook.refused >= refused + 6, "failed deliveries")
    site.webhook.failing = False
    assert site.titles("tug-1", "tugs") == ["tug-1: torque overload is CRITICAL"]
    assert "did not take alert" in site.server.log
    assert "night-secret" not in site.server.log
    assert TOKEN not in site.server.log


def test_a_ship_under_way_that_falls_silent_is_missed(site):
    site.put("quiet", PROFILE + "[alerts]\nlogger_silent_hours = 0.0005\n")
    site.post("quiet", "telemetry", json=as_rows(minutes(hours_ago(0), (5, SAFE_KW))))
    [title] = wait_until(lambda: site.titles("quiet"), "the alert")
    assert "no telemetry" in title


def test_awkward_figures_and_names_reach_influxdb(site):
    name = 'Line\nbreak a/b "quoted" \\'
    site.put("odd", f"name = {json.dumps(name)}\n{PROFILE}")
    for day, figures in enumerate(["0,0,NaN", "95,8123.5,NaN"], 1):
        row = f"time,rpm,power_kw,stw_kn\n2025-01-0{day}T12:00Z,{figures}\n"
        site.post("odd", "noon", content=row)
        reports = site.rows("report", "odd")
    assert [(row["rpm"], row.get("power_kw", 0)) for row in reports] == [(0, 0), (95, 8123.5)]
    assert not any("stw_kn" in row for row in reports)
    assert site.rows("vessel", "odd")[0]["name"].split() == name.split()


def test_send_leaves_no_stale_record_and_spares_what_came_by_other_ways(site, tmp_path):
    jobs = "date,kind\n2024-05-01,dry_dock\n"
    slip = noon_csv().replace("2025-05-30", "2025-07-30")
    folder = write_vessel(tmp_path / "sent", files={"noon/a.csv": slip, "maintenance.csv": jobs})
    assert site.send(folder).returncode == 0
    site.post("sent", "noon", json=[{"time": "2025-02-01T18:00Z", "rpm": 90, "power_kw": 6300}])
    site.post("sent", "maintenance", json=[{"date": "2024-09-01", "kind": "propeller_polish"}])
    before = {row["time"] for row in site.rows("report", "sent")}

    corrected = {"noon/a.csv": noon_csv(), "maintenance.csv": jobs.replace("05-01", "05-02")}
    assert "2 withdrawals" in site.send(write_vessel(folder, files=corrected)).stdout
    after = {row["time"] for row in site.rows("report", "sent")}
    assert (len(after), before - after) == (151, {max(before)})
    assert [row["time"] for row in site.rows("assessment", "sent")] == [max(after)]
    logged = [job["kind"] for job in site.rows("job", "sent") if job["logged"]]
    assert logged == ["dry_dock", "propeller_polish"]

    assert site.send(folder, "--replace").returncode == 0
    assert site.server.http.get("/v1/vessels/sent").json() == analyze_vessel(folder).as_json()


def test_send_goes_on_past_a_bad_ship_and_a_bad_row(site, tmp_path):
    write_vessel(tmp_path / "fleet" / "bad", profile="[engine]\n")
    write_vessel(tmp_path / "fleet" / "good", files={"noon/a.csv": noon_csv(9) + "never,1,2,3\n"})
    sent = site.send(tmp_path / "fleet")
    assert (sent.returncode, sent.stdout.split(" sent")[0]) == (1, "good: 9 rows")
    assert "bad was not sent" in sent.stderr
    assert "a.csv, line 11" in sent.stderr
    refused = propwatch("send", tmp_path / "fleet", "--url", site.server.url, cwd=tmp_path)
    assert (refused.returncode, "PROPWATCH_TOKEN" in refused.stderr) == (2, True)


def test_a_second_serve_may_not_share_the_data_folder(site):
    refused = propwatch(
        "serve", "--port", "0", env={"PROPWATCH_DATA_DIR": str(site.folder / "data")}
    )
    assert (refused.returncode, "another 'propwatch serve'" in refused.stderr) == (2, True)


@pytest.fixture
def nowhere():
    """An address of our own at which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{held.getsockname()[1]}"


def test_doctor_passes_what_works_and_says_what_to_fix(site, nowhere):
    site.put("examined")
    site.rows("vessel", "examined")
    env = site.env | {"PROPWATCH_URL": site.server.url, "PROPWATCH_TOKEN": TOKEN}
    sound = propwatch("doctor", "--test-alert", env=env)
    assert sound.returncode == 0, sound.stdout
    assert len(site.titles("propwatch: test alert")) == 1

    broken = {
        "PROPWATCH_KAFKA": nowhere,
        "PROPWATCH_NOTIFY": f"json://{nowhere}/night-secret",
        **{f"PROPWATCH_{name}URL": f"http://{nowhere}" for name in ("", "INFLUX_", "GRAFANA_")},
    }
    failing = propwatch("doctor", "--test-alert", env=env | broken)
    subjects = [line.split()[1] for line in failing.stdout.splitlines() if line.startswith("FIX")]
    assert subjects == ["Server:", "Kafka:", "Alerts:", "InfluxDB:", "Grafana:"]
    assert failing.returncode == 1
    assert "night-secret" not in failing.stdout + failing.stderr
