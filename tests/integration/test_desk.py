"""A superintendent's work, alike with SQLite and with Kafka. The tests go in order."""

import asyncio
import re
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import pytest
from aiokafka import AIOKafkaConsumer, TopicPartition
from playwright.sync_api import expect

from propwatch.fleet import analyze_vessel
from propwatch.gateway.database import FILE_NAME
from propwatch.processor import encode_event
from tests.support.broker import running_broker
from tests.support.browser import running_chromium
from tests.support.command import propwatch
from tests.support.folders import PROFILE, noon_csv
from tests.support.influx import environment, everything, running_influxd
from tests.support.live import CRITICAL_KW, SAFE_KW, WARNING_KW, as_csv, as_rows, hours_ago, minutes
from tests.support.processes import PATIENCE_S, Processes, wait_until
from tests.support.voyage import profile_with, profiled
from tests.support.webhook import running_webhook

TOKEN = "office-" + "a" * 16


class Office:
    def __init__(self, folder, processes, webhook, bucket, kafka):
        self.folder, self.webhook, self.bucket, self.kafka = folder, webhook, bucket, kafka
        self._processes = processes
        self.env = environment(bucket) | (kafka.environment if kafka else {})
        self.env |= {"PROPWATCH_NOTIFY": webhook.url(), "PROPWATCH_TOKENS": f"{TOKEN}@anna"}
        self.start()

    def start(self):
        self.server = self._processes.start("serve", self.env)
        self.running = [self.server]
        if self.kafka:
            linked = self.env | {"PROPWATCH_PUBLIC_URL": self.server.url}
            self.running.append(self._processes.start("worker", linked))
        for running in self.running:
            running.ready()
        self.http = self.server.http
        self.http.headers["Authorization"] = f"Bearer {TOKEN}"

    def settle(self):
        def is_settled():
            return not (self.kafka and self.kafka.backlog()) and self.running[-1].is_idle()

        with ThreadPoolExecutor(1) as thread:  # a browser has an event loop running in this one
            thread.submit(wait_until, is_settled, "all work to be done").result()

    def keys_held(self, vessel):
        """In the file, or in the compacted topics once Kafka has compacted them."""
        if not self.kafka:
            with closing(sqlite3.connect(self.folder / "data" / FILE_NAME)) as database:
                keys = [key for (key,) in database.execute("SELECT key FROM state")]
        else:
            topics = self.kafka.topics
            held = map(self.kafka.records, (topics.state, topics.pieces, topics.profiles))
            latest = {record.key.decode(): record.value for topic in held for record in topic}
            keys = [key for key, value in latest.items() if value and b'"removal"' not in value]
        return {key for key in keys if key.partition("/")[0] == vessel}

    def ships_in_influx(self):
        return {row.get("vessel") for rows in everything(self.bucket).values() for row in rows}

    def rewind(self):
        """Have the workers take every event again."""

        async def rewind():
            kafka = self.kafka
            partitions = [TopicPartition(kafka.topics.events, n) for n in range(kafka.partitions)]
            options = {"group_id": kafka.prefix, "enable_auto_commit": False}
            async with AIOKafkaConsumer(bootstrap_servers=kafka.servers, **options) as consumer:
                consumer.assign(partitions)
                await consumer.commit(dict.fromkeys(partitions, 0))

        asyncio.run(rewind())


@pytest.fixture(scope="module")
def influxd(tmp_path_factory):
    with running_influxd(tmp_path_factory.mktemp("influx")) as influxd:
        yield influxd


@pytest.fixture(scope="module", params=["sqlite", "kafka"])
def office(request, tmp_path_factory, influxd):
    folder = tmp_path_factory.mktemp(request.param)
    with ExitStack() as stack:
        broker = request.param == "kafka" and stack.enter_context(running_broker(folder))
        kafka = broker.new_topics(partitions=2) if broker else None
        webhook, processes = map(stack.enter_context, (running_webhook(), Processes(folder)))
        yield Office(folder, processes, webhook, influxd.new_database(), kafka)


@pytest.fixture
def page(office):
    """Signed in. The test fails if a script does, or if anything is fetched from elsewhere."""
    url, faults = office.server.url, []
    with running_chromium() as browser:
        page = browser.new_page(base_url=url, http_credentials={"username": "", "password": TOKEN})
        page.set_default_timeout(1000 * PATIENCE_S)
        expect.set_options(timeout=1000 * PATIENCE_S)
        page.on("request", lambda sent: sent.url.startswith(url) or faults.append(sent.url))
        page.on("pageerror", lambda error: faults.append(str(error)))
        yield page
    assert faults == []


def follow(page, *links):
    for name in links:
        page.get_by_role("link", name=name, exact=True).first.click()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def shows(page, text):
    expect(page.locator("main")).to_contain_text(text)


def send_file(page, name, text, understood_as):
    follow(page, "Send a file")
    file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    page.get_by_label("Drop a file here").set_input_files(file)
    press(page, "Read the file")
    shows(page, understood_as)
    press(page, "Confirm and store")
    shows(page, "The file has been stored")


def test_from_an_empty_server_to_an_acknowledged_overload_in_a_browser(office, page):
    page.goto("/")
    shows(page, "There are no ships yet")
    follow(page, "Add a ship")
    page.locator("[name=name]").fill("Ægir <b>Star</b>")
    page.locator("[name=id]").fill("star")
    page.locator("[name='engine.mcr_kw']").fill("10000")
    page.locator("[name='engine.mcr_rpm']").fill("fast")
    press(page, "Add the ship")
    expect(page.locator("[name='engine.mcr_rpm']")).to_have_attribute("aria-invalid", "true")
    page.locator("[name='engine.mcr_rpm']").fill("100")
    page.keyboard.press("Enter")
    shows(page, "She has no data yet")

    send_file(page, "noon.csv", noon_csv(), "150 noon reports")
    follow(page, "Jobs")
    page.get_by_label("Date").fill("2024-12-20")
    page.get_by_label("Job", exact=True).select_option("dry_dock")
    press(page, "Log the job")
    shows(page, "She has 1 job logged")
    follow(page, "Noon reports")
    page.get_by_role("link", name="Withdraw").first.click()
    page.get_by_role("button", name="Withdraw").click()
    shows(page, "The report has been withdrawn")
    shows(page, "149")
    follow(page, "Report")
    margin = page.locator(".tile", has_text="Margin today").locator(".value").inner_text()
    assert float(margin.removesuffix("%")) == pytest.approx(5, abs=0.3)
    expect(page.locator("#chart-margin .main-svg").first).to_be_visible()
    follow(page, "Fleet")
    shows(page, "1 ship cannot be seen")
    shows(page, "Old figures")

    follow(page, "Ægir <b>Star</b>")
    overload = minutes(hours_ago(9), (30, SAFE_KW), (15, CRITICAL_KW), (495, WARNING_KW))
    send_file(page, "log.csv", as_csv(overload.take(slice(60))), "60 logger samples")
    wait_until(lambda: "CRITICAL" in str(office.webhook.titles()), "the alert")
    [alert] = [alert for alert in office.webhook.received if "CRITICAL" in alert["title"]]
    page.goto(re.search(r"http://\S+", alert["message"])[0])
    page.get_by_label("Note").fill("Chief told to ease <i>down</i>")
    press(page, "Acknowledge")
    shows(page, "Acknowledged by anna")
    shows(page, "Chief told to ease <i>down</i>")

    send_file(page, "log.csv", as_csv(overload), "540 logger samples")  # a reminder falls due
    follow(page, "Fleet")
    expect(page.locator("#overloaded")).to_contain_text("1 engine is overloaded now")
    expect(page.locator("#overloaded")).to_contain_text("Ægir <b>Star</b>")
    follow(page, "Incidents")
    shows(page, "Acknowledged")
    office.settle()
    assert [a for a in office.webhook.received if "overload" in a["title"]] == [alert]
    follow(page, "History")
    shows(page, "anna")
    assert TOKEN not in page.content()


def test_an_export_gives_the_served_figures(office, tmp_path):
    env = {"PROPWATCH_TOKEN": TOKEN}
    exported = propwatch("export", tmp_path / "fleet", "--url", office.server.url, env=env)
    assert exported.returncode == 0, exported.stderr
    served = office.http.get("/v1/vessels/star").json()
    assert served["margin_pct"]
    assert analyze_vessel(tmp_path / "fleet" / "star").as_json() == served


def test_a_profile_that_a_program_sent_as_an_event_is_shown(office):
    given = profiled(profile_with(mcr_kw=12_345)).model_copy(update={"vessel": "direct"})
    if office.kafka:  # past `serve`, so the topic of profiles lacks it
        office.kafka.put([(None, encode_event(given), 0)])
    else:
        office.http.post("/v1/vessels/direct/events", content=encode_event(given))
    office.settle()
    assert 'value="12345"' in office.http.get("/ships/direct/profile").text


def test_a_removed_ship_stays_gone_after_a_restart_and_a_replay(office):
    for ship in ("/v1/vessels/sold", "/v1/vessels/sold-2"):
        office.http.put(ship, content=PROFILE).raise_for_status()
        office.http.post(f"{ship}/noon", content=noon_csv(30)).raise_for_status()
    overload = as_rows(minutes(hours_ago(0.3), (15, CRITICAL_KW)))
    office.http.post("/v1/vessels/sold/telemetry", json=overload).raise_for_status()
    office.settle()
    assert "sold" in office.ships_in_influx()
    assert any("/telemetry/" in key for key in office.keys_held("sold"))
    told = len(office.webhook.received)

    def check_she_is_gone():
        office.settle()
        for path in ("/v1/vessels/sold", "/v1/vessels/sold/alerts", "/ships/sold"):
            assert office.http.get(path).status_code == 404
        fleet = office.http.get("/v1/vessels").json()
        listed = {ship["id"] for ship in fleet["vessels"] + fleet["failed"]}
        assert listed & {"sold", "sold-2"} == {"sold-2"}
        assert office.ships_in_influx() & {"sold", "sold-2"} == {"sold-2"}
        assert office.keys_held("sold") == {"sold/ledger", "sold/history-0"}
        assert len(office.webhook.received) == told
        history = office.http.get("/v1/vessels/sold/history").json()
        assert [change["kind"] for change in history] == ["added", "removal"]

    assert office.http.delete("/v1/vessels/sold").status_code == 200
    check_she_is_gone()
    assert office.http.delete("/v1/vessels/sold").status_code == 404
    assert office.http.delete("/v1/vessels/never").status_code == 404

    for running in office.running:
        running.stop()
    if office.kafka:
        office.rewind()
    office.start()
    old = profiled(revision=1).model_copy(update={"vessel": "sold"})
    refused = office.http.post("/v1/vessels/sold/events", content=encode_event(old))
    assert (refused.status_code, "clock" in refused.text) == (422, True)
    check_she_is_gone()

    office.http.put("/v1/vessels/sold", content=PROFILE).raise_for_status()
    office.http.post("/v1/vessels/sold/noon", content=noon_csv(3)).raise_for_status()
    data = office.http.get("/v1/vessels/sold").json()["data"]
    assert (data["noon_reports"], data["telemetry_samples"]) == (3, 0)
    wait_until(lambda: "sold" in office.ships_in_influx(), "her new data to reach InfluxDB")


def test_pages_open_while_the_workers_are_stopped_and_programs_get_no_old_answer(office):
    if not office.kafka:
        pytest.skip("without Kafka there are no workers")
    office.settle()
    office.running[-1].kill()
    assert office.http.get("/v1/vessels/star").status_code == 200
    sample = as_rows(minutes(hours_ago(0), (1, SAFE_KW)))
    office.http.post("/v1/vessels/star/telemetry", json=sample).raise_for_status()
    assert "Margin today" in office.http.get("/ships/star").text
    office.http.put("/v1/vessels/unstored", content=PROFILE).raise_for_status()
    refused = office.http.get("/v1/vessels/star")
    assert refused.status_code == 503
    assert "propwatch worker" in refused.json()["detail"]
    assert "lacks 1 new ship" in office.http.get("/").text
