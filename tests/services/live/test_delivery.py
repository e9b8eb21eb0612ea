"""Faulty routes, against a real webhook and a real mail server."""

import asyncio
import socket
from contextlib import asynccontextmanager

import pytest

from propwatch.alerts.alert import Alert
from propwatch.alerts.outbox import Outbox
from propwatch.alerts.routes import notifiers
from propwatch.live import steps
from propwatch.live.commands import Acknowledged
from propwatch.live.runtime import Runtime
from propwatch.settings import Route, Settings
from propwatch.sinks.influx import InfluxSettings
from propwatch_models.profile.alerts import AlertRules
from propwatch_models.units import to_datetime
from tests.support.live import WARNING_KW, DictStorage, hours_ago, minutes
from tests.support.mail import PASSWORD, running_mailbox
from tests.support.processes import PATIENCE_S
from tests.support.voyage import START_S, logged, profile_with, profiled
from tests.support.webhook import running_webhook

GOOD, BAD, COPY = (f"{name}@example.com" for name in ("good", "bad", "copy"))


@pytest.fixture(autouse=True)
def _short_pauses(monkeypatch):
    monkeypatch.setattr("propwatch.live.delivery._LONGEST_PAUSE_S", 0.05)


@pytest.fixture
def webhook():
    with running_webhook() as webhook:
        yield webhook


def alert(title, vessel="ship", **fields):
    severity = "critical" if title.isupper() else "warning"
    fields = {"time": to_datetime(START_S), "type": "overload_started", "body": "."} | fields
    return Alert(id=title, vessel=vessel, severity=severity, title=title, **fields)


class Running:
    def __init__(self, url, storage, **settings):
        self.storage = storage
        self.runtime = Runtime(
            storage, Settings(notify=[Route(url=url)], **settings), InfluxSettings(url=None)
        )

    async def raise_(self, *alerts):
        ships = self.runtime.ships
        for one in alerts:
            await ships.ingest(one.vessel, [profiled().model_copy(update={"vessel": one.vessel})])
            ship = ships.get(one.vessel)
            async with ship.lock:
                await ships.commit(ship, steps.Step(ship.pending, [one]))

    async def settled(self):
        await until(lambda: not self.runtime.ships_waiting()["alerts"])

    @property
    def failure(self):
        return next((status.failure for status in self.runtime.routes()), None)


@asynccontextmanager
async def running(url, storage=None, **settings):
    site = Running(url, storage or DictStorage(), **settings)
    site.runtime.start()
    try:
        yield site
    finally:
        await site.runtime.stop()


async def until(condition):
    async with asyncio.timeout(PATIENCE_S / 6):
        while not condition():
            await asyncio.sleep(0.01)


def run(test):
    return asyncio.run(test())


@pytest.mark.parametrize("status", [400, 404, 413])
def test_a_message_refused_for_good_is_set_aside_and_blocks_nothing(webhook, status, caplog):
    webhook.statuses["BAD"] = status

    @run
    async def _():
        async with running(webhook.url("path-secret?token=query-secret")) as site:
            await site.raise_(alert("BAD"))
            await site.settled()
            assert f"HTTP {status}" in site.failure
        async with running(webhook.url("path-secret?token=query-secret"), site.storage) as site:
            assert f"HTTP {status}" in site.failure
            await site.raise_(alert("NEXT"))
            await site.settled()
            assert site.failure is None
        [(vessel, original, reason)] = site.storage.aside
        assert (vessel, Alert.model_validate_json(original)) == ("ship", alert("BAD"))
        assert site.runtime.ships.get("ship").outbox.entries[0].set_aside == (reason,)

    assert (webhook.refused, [one["title"] for one in webhook.received]) == (1, ["NEXT"])
    assert f"HTTP {status}" in caplog.text
    assert not any("secret" in r.getMessage() for r in caplog.records if "urllib3" not in r.name)


@pytest.mark.parametrize("status", [401, 429, 500])
def test_a_message_refused_for_now_is_retried_and_blocks_nothing(webhook, status):
    webhook.statuses["STUCK"] = status

    @run
    async def _():
        async with running(webhook.url()) as site:
            await site.raise_(alert("STUCK"), alert("NEXT"), alert("last"))
            await until(lambda: len(webhook.received) == 2)
            webhook.statuses.clear()
            await site.settled()
        assert site.storage.aside == []

    assert webhook.titles() == ["NEXT", "last", "STUCK (delayed)"]


def test_after_an_outage_the_fleets_criticals_go_first_and_old_news_says_so(webhook):
    waiting = [alert("a", "tug"), alert("b"), alert("C"), alert("D", "yawl")]

    @run
    async def _():
        site = Running(webhook.url(), DictStorage())
        await site.raise_(*waiting)
        async with running(webhook.url(), site.storage) as site:
            await site.settled()

    assert webhook.titles() == ["C", "D", "b (delayed)", "a"]


def test_a_webhook_that_takes_over_four_seconds_gets_a_message_once(webhook):
    webhook.takes_s = 4.5

    @run
    async def _():
        async with running(webhook.url()) as site:
            await site.raise_(alert("slow"))
            await site.settled()
            assert site.failure is None

    assert webhook.titles() == ["slow"]


def test_a_route_that_never_answers_in_time_gets_a_message_twice_at_most(webhook):
    webhook.takes_s = 1

    @run
    async def _():
        async with running_mailbox() as mailbox:
            mailbox.takes_s = 1
            for url in (webhook.url("hook?rto=0.3"), mailbox.url(f"to={GOOD}&cto=0.5")):
                async with running(url) as site:
                    await site.raise_(alert("slow"))
                    await site.settled()
                assert "may have arrived" in site.storage.aside[0][2]
        assert mailbox.subjects(GOOD) == webhook.titles() == ["slow"] * 2


@pytest.mark.parametrize("others", [f"to={BAD},{GOOD},{COPY}", f"to={GOOD}&cc={BAD},{COPY}"])
def test_a_bad_address_costs_the_others_nothing(others):
    @run
    async def _():
        async with running_mailbox() as mailbox, running(mailbox.url(others)) as site:
            mailbox.replies[BAD] = "550 No such user"
            await site.raise_(alert("FIRST"), alert("SECOND"))
            await site.settled()
            assert site.failure == f"the mail server refused the address {BAD} (SMTP 550)"
        assert mailbox.subjects(GOOD) == mailbox.subjects(COPY) == ["FIRST", "SECOND"]
        assert mailbox.received[0][1].get_content_type() == "text/plain"


def test_a_full_mailbox_catches_up_after_a_restart_and_no_one_gets_a_repeat():
    @run
    async def _():
        async with running_mailbox() as mailbox:
            mailbox.replies[BAD], url = "452 Mailbox full", mailbox.url(f"to={GOOD},{BAD}")
            async with running(url) as site:
                await site.raise_(alert("FIRST"), alert("SECOND"))
                await until(lambda: len(mailbox.received) == 2)
            mailbox.replies.clear()
            async with running(url, site.storage) as site:
                await site.settled()
        assert mailbox.subjects(GOOD) == mailbox.subjects(BAD) == ["FIRST", "SECOND"]


def test_a_wrong_password_loses_nothing_and_is_not_logged(caplog):
    @run
    async def _():
        async with running_mailbox() as mailbox:
            async with running(mailbox.url(f"to={GOOD}", "crew:wrong-secret@")) as site:
                await site.raise_(alert("KEPT"))
                await until(lambda: site.failure)
            async with running(
                mailbox.url(f"to={GOOD}", f"crew:{PASSWORD}@"), site.storage
            ) as site:
                await site.settled()
        assert mailbox.subjects(GOOD) == ["KEPT"]

    assert "refused the login (SMTP 535)" in caplog.text
    assert "secret" not in caplog.text


@pytest.mark.parametrize("url", ["json://{}/secret", "mailto://{}?from=a@example.com"])
def test_a_closed_port_is_named_as_the_reason(url):
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        [route] = notifiers([Route(url=url.format(f"127.0.0.1:{held.getsockname()[1]}"))])
        assert route.notify("a", "b").failure.reason == "the connection failed (Connection refused)"


def test_the_outbox_keeps_a_weeks_alerts_and_the_last_hundred():
    def kept(every_s, count):
        alerts = (alert(f"n{n}", time=to_datetime(START_S + n * every_s)) for n in range(count))
        return len(Outbox().adding(alerts, []).entries)

    assert [kept(600, 400), kept(86_400, 400), kept(60, 1100)] == [400, 100, 1000]


def test_a_ship_that_is_busy_delays_no_other_ships_alert(webhook):
    async def run():
        async with running(webhook.url()) as site:
            webhook.failing = True
            await site.raise_(alert("first", "busy"), alert("second", "other"))
            async with site.runtime.ships.get("busy").lock:
                webhook.failing = False
                await site.settled()

    asyncio.run(run())
    assert sorted(webhook.titles()) == ["first", "second"]


def test_a_reminder_that_waits_is_dropped_once_acknowledged_and_the_rest_link_to_it(webhook):
    profile = profile_with().model_copy(update={"alerts": AlertRules(remind_every_hours=1)})
    readings = minutes(hours_ago(3), (180, WARNING_KW))
    webhook.failing = True

    @run
    async def _():
        async with running(webhook.url(), public_url="https://example.com/fleet/") as site:
            ships = site.runtime.ships
            await ships.ingest("ship", [profiled(profile), logged(readings.take(slice(90)))])
            await ships.ingest("ship", [logged(readings)])
            ship = ships.get("ship")
            assert ship.outbox.entries[-1].alert.type == "incident_continues"
            name = ship.pending.alerts.open_incident.name
            await ships.ingest("ship", [Acknowledged(vessel="ship", revision=1, incident=name)])
            await site.raise_(alert("advice", type="advice_changed"))
            webhook.failing = False
            await site.settled()
        assert webhook.titles() == ["ship: torque overload is CRITICAL", "advice"]
        links = [sent["message"].splitlines()[-2].split()[-1] for sent in webhook.received]
        page = "https://example.com/fleet/ships/ship"
        assert links == [f"{page}/incidents/{name}", page]
