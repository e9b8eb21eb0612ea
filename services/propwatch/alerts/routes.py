"""Delivery through apprise: e-mail, Teams, Slack, webhooks and many more."""

import asyncio
import datetime
import logging
import sys
from collections.abc import Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from fnmatch import fnmatchcase
from hashlib import sha256
from typing import Any, get_args

from apprise import Apprise, AppriseAsset, NotifyFormat, NotifyType
from apprise.plugins.email import NotifyEmail

from propwatch.alerts import wording
from propwatch.alerts.alert import Alert, Stored
from propwatch.alerts.failures import Failure, failures_in
from propwatch.alerts.outbox import Attempt
from propwatch.errors import PropwatchError
from propwatch.settings import Route, Severity
from propwatch_models.wording.phrases import day

_RANKS: tuple[Severity, ...] = get_args(Severity)
_TYPES = {"info": NotifyType.INFO, "warning": NotifyType.WARNING, "critical": NotifyType.FAILURE}
_ALL_CLEAR = ("overload_ended", "overload_withdrawn", "incident_ended", "incident_withdrawn")
_ANSWER_WITHIN_S = 30


class RouteStatus(Stored):
    """How the latest attempt to use a route went."""

    route: str
    time: datetime.datetime
    failure: str | None = None
    set_aside: bool = False
    """The message was given up."""

    @property
    def problem(self) -> str:
        fate = "That message was set aside" if self.set_aside else "Its messages are being retried"
        when = f"{day(self.time)} {self.time:%H:%M} UTC"
        return f"Delivery by {self.route} is failing. On {when}, {self.failure}. {fate}."


class Notifier:
    """One apprise URL, and the routes that lead to it."""

    def __init__(self, routes: Sequence[Route], number: int) -> None:
        _keep_apprise_log_private()
        url = routes[0].url.get_secret_value()
        self._routes = routes
        asset = AppriseAsset(app_id="propwatch", app_desc="propwatch", service_timeout=0)
        self._apprise = Apprise(asset=asset)
        if not self._apprise.add(url):
            raise PropwatchError(
                f"PROPWATCH_NOTIFY, entry {number}: apprise does not understand this URL. "
                "A webhook is json://HOST/PATH (jsons:// with TLS), and e-mail is "
                "mailtos://USER:PASSWORD@HOST?to=ADDRESS."
            )
        self._thread = ThreadPoolExecutor(1)  # its own, so that a slow route delays no other
        self.key = sha256(url.encode()).hexdigest()[:8]
        self.label = f"route {number} ({self._apprise[0].service_name})"
        for service in self._apprise:
            _prepare(service, url)

    def wants(self, alert: Alert) -> bool:
        return alert.notifies and any(
            _RANKS.index(alert.severity) >= _RANKS.index(route.severity)
            and any(fnmatchcase(alert.vessel, pattern) for pattern in route.vessels)
            for route in self._routes
        )

    def comes_first(self, alert: Alert) -> bool:
        return alert.severity == "critical"

    async def deliver(self, alert: Alert, reached: Collection[str]) -> Attempt:
        kind = NotifyType.SUCCESS if alert.type in _ALL_CLEAR else _TYPES[alert.severity]
        body = "\n".join([alert.body, *wording.link(alert), f"Alert {alert.id}"])
        return await asyncio.get_running_loop().run_in_executor(
            self._thread, self.notify, alert.title, body, kind, reached
        )

    def notify(
        self,
        title: str,
        body: str,
        kind: NotifyType = NotifyType.INFO,
        reached: Collection[str] = (),
    ) -> Attempt:
        newly: list[str] = []
        failures: list[Failure] = []

        def key_of(recipient: object) -> str:
            return sha256(f"{self.key} {recipient!r}".encode()).hexdigest()[:12]

        # Apprise spares those who have a message only within one call. This does so between calls.
        for service in self._apprise:
            vars(service).update(
                is_delivered=lambda recipient, *_, **__: key_of(recipient) in reached,
                mark_delivered=lambda recipient, *_, **__: newly.append(key_of(recipient)),
            )
        taken = self._apprise.notify(
            body,
            title,
            notify_type=kind,
            body_format=NotifyFormat.TEXT,
            log_level=logging.DEBUG,
            log_callback=lambda line, _: failures.extend(
                failures_in(line.message, sys.exception())
            ),
        )
        return Attempt(None if taken else Failure.of_all(failures), tuple({*newly} - {*reached}))


def _keep_apprise_log_private() -> None:
    """It quotes URLs, which hold the secrets. But only it says why a delivery failed."""
    log = logging.getLogger("apprise")
    log.handlers, log.propagate = [logging.NullHandler()], False
    log.setLevel(logging.DEBUG)


def _prepare(service: Any, url: str) -> None:
    service.retry = 0  # retries are ours
    if "rto=" not in url:
        service.socket_read_timeout = _ANSWER_WITHIN_S
    if isinstance(service, NotifyEmail):
        # With a copy each, a refused address cannot make the others get the message again.
        copies = (service.cc | service.bcc) - {address for _, address in service.targets}
        service.targets += [(False, address) for address in sorted(copies)]
        service.cc, service.bcc = set(), set()
        if "cto=" not in url:  # for e-mail, this one covers the answers too
            service.socket_connect_timeout = _ANSWER_WITHIN_S


def notifiers(routes: Sequence[Route]) -> list[Notifier]:
    """One for each URL, so that two routes to one place do not page it twice."""
    urls = [route.url for route in routes]
    return [
        Notifier([route for route in routes if route.url == url], urls.index(url) + 1)
        for url in dict.fromkeys(urls)
    ]
