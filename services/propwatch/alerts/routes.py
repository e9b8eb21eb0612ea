"""Delivery through apprise: e-mail, Teams, Slack, webhooks and many more."""

import asyncio
import logging
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from fnmatch import fnmatchcase
from hashlib import sha256
from typing import get_args

from apprise import Apprise, AppriseAsset, NotifyFormat, NotifyType

from propwatch.alerts.alert import Alert
from propwatch.errors import PropwatchError
from propwatch.settings import Route, Severity

_RANKS: tuple[Severity, ...] = get_args(Severity)
_TYPES = {"info": NotifyType.INFO, "warning": NotifyType.WARNING, "critical": NotifyType.FAILURE}
_ALL_CLEAR = ("overload_ended", "overload_withdrawn")


class Notifier:
    """One apprise URL, and the routes that lead to it."""

    def __init__(self, routes: Sequence[Route], number: int) -> None:
        logging.getLogger("apprise").disabled = True  # it quotes URLs, which hold the secrets
        url = routes[0].url.get_secret_value()
        self._routes = routes
        self._apprise = Apprise(asset=AppriseAsset(app_id="propwatch", app_desc="propwatch"))
        if not self._apprise.add(url):
            raise PropwatchError(
                f"PROPWATCH_NOTIFY, entry {number}: apprise does not understand this URL. "
                "A webhook is json://HOST/PATH (jsons:// with TLS), and e-mail is "
                "mailtos://USER:PASSWORD@HOST?to=ADDRESS."
            )
        self._thread = ThreadPoolExecutor(1)  # its own, so that a slow route delays no other
        self.key = sha256(url.encode()).hexdigest()[:8]
        self.label = f"route {number} ({self._apprise[0].service_name})"

    def wants(self, alert: Alert) -> bool:
        return any(
            _RANKS.index(alert.severity) >= _RANKS.index(route.severity)
            and any(fnmatchcase(alert.vessel, pattern) for pattern in route.vessels)
            for route in self._routes
        )

    async def deliver(self, alert: Alert) -> bool:
        kind = NotifyType.SUCCESS if alert.type in _ALL_CLEAR else _TYPES[alert.severity]
        body = f"{alert.body}\nAlert {alert.id}"
        loop = asyncio.get_running_loop()
        return await loop.run_in_executor(self._thread, self.notify, alert.title, body, kind)

    def notify(self, title: str, body: str, kind: NotifyType = NotifyType.INFO) -> bool:
        return bool(
            self._apprise.notify(body, title, notify_type=kind, body_format=NotifyFormat.TEXT)
        )


def notifiers(routes: Sequence[Route]) -> list[Notifier]:
    """One for each URL, so that two routes to one place do not page it twice."""
    urls = [route.url for route in routes]
    return [
        Notifier([route for route in routes if route.url == url], urls.index(url) + 1)
        for url in dict.fromkeys(urls)
    ]
