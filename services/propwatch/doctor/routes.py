"""What `doctor` says about the alert routes."""

import asyncio
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress

from pydantic import TypeAdapter

from propwatch.alerts.routes import Notifier, RouteStatus, notifiers
from propwatch.doctor.findings import Finding
from propwatch.gateway.database import FILE_NAME, Database
from propwatch.live.storage import StorageError
from propwatch.sender.targets import Server
from propwatch.settings import Settings

_MEND = "Check its address, recipients and credentials in PROPWATCH_NOTIFY."


def check_routes(settings: Settings, *, test_alert: bool) -> Iterator[Finding]:
    routes = notifiers(settings.notify)
    for route in routes:
        yield _tested(route) if test_alert else _understood(route)
    with suppress(StorageError):  # another check reports a server or a broker that is down
        for status in _latest_deliveries(settings, routes):
            if status.failure:
                yield Finding(False, status.problem, f"{_MEND} This clears at its next success.")


def _understood(route: Notifier) -> Finding:
    fix = "To try it, run 'propwatch doctor --test-alert'."
    return Finding(True, f"The URL of {route.label} is understood.", fix)


def _tested(route: Notifier) -> Finding:
    sent = route.notify("propwatch: test alert", "This route works. There is nothing to do.")
    if sent.failure:
        text = f"A test alert was not taken by {route.label}: {sent.failure.reason}."
        return Finding(False, text, _MEND)
    return Finding(True, f"A test alert was sent by {route.label}.")


def _latest_deliveries(settings: Settings, routes: Sequence[Notifier]) -> list[RouteStatus]:
    """From wherever the running propwatch records them."""
    if settings.kafka and routes:
        from propwatch.stream.routes import route_statuses

        statuses = asyncio.run(route_statuses(settings))
        return [statuses[route.key] for route in routes if route.key in statuses]
    if "url" in settings.model_fields_set:
        reply = Server(settings).request("GET", "/v1/routes")
        with suppress(ValueError):  # any other answer is for the check of the server to explain
            return TypeAdapter(list[RouteStatus]).validate_json(reply.content)
    elif routes and (settings.data_dir / FILE_NAME).is_file():
        with closing(Database(settings.data_dir)) as database:
            return [status for route in routes if (status := database.route_status(route.key))]
    return []
