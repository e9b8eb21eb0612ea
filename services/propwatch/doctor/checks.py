"""Every check, in the order in which data flows."""

import os
import shutil
from collections.abc import Iterator

from propwatch.doctor.findings import Finding, until_error
from propwatch.doctor.grafana import check_grafana
from propwatch.doctor.influx import check_influx
from propwatch.doctor.routes import check_routes
from propwatch.errors import PropwatchError
from propwatch.gateway.database import check_no_ships_are_stranded
from propwatch.grafana.settings import GrafanaSettings
from propwatch.sender.targets import Server, field_of
from propwatch.settings import Settings, load
from propwatch.sinks.influx import InfluxSettings

_LEAST_FREE_BYTES = 100e6


def check_all(*, test_alert: bool) -> Iterator[tuple[str, list[Finding]]]:
    """Each subject with its findings. One that is not in use has none."""
    try:
        settings = load(Settings)
    except PropwatchError as error:
        yield "Settings", [Finding(False, str(error))]
    else:
        yield "Data folder", until_error(_data_folder(settings))
        if settings.tokens:
            yield "Tokens", list(_tokens(settings))
        yield "Server", until_error(_server(settings))
        yield "Kafka", until_error(_kafka(settings))
        yield "Alerts", until_error(check_routes(settings, test_alert=test_alert))
    yield "InfluxDB", until_error(_influx())
    yield "Grafana", until_error(_grafana())


def _data_folder(settings: Settings) -> Iterator[Finding]:
    yield _room(settings)
    if settings.kafka:
        check_no_ships_are_stranded(settings.data_dir)


def _room(settings: Settings) -> Finding:
    folder, fix = settings.data_dir.absolute(), "Set PROPWATCH_DATA_DIR to another folder."
    nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        return Finding(False, f"{folder} cannot be written.", fix)
    free = shutil.disk_usage(nearest).free
    if free < _LEAST_FREE_BYTES:
        return Finding(False, f"The disk of {folder} is all but full.", f"Make room. Or: {fix}")
    return Finding(True, f"{folder} can be written, and has {free / 1e9:,.1f} GB free.")


def _tokens(settings: Settings) -> Iterator[Finding]:
    """The only way to tell which token an unnamed label in the history stands for."""
    for count, grant in enumerate(settings.tokens, 1):
        rights = f"{grant.action or 'read and write'} for {grant.vessel or 'all ships'}"
        yield Finding(True, f"Entry {count} is known as '{grant.known_as}', and may {rights}.")


def _server(settings: Settings) -> Iterator[Finding]:
    if "url" not in settings.model_fields_set:
        return
    server = Server(settings)
    reply = server.request("GET", "/healthz")
    if reason := reply.status_code == 503 and field_of(reply, "status"):
        yield Finding(False, f"{server.url} cannot take data. {reason}.", "Read its log.")
    elif reply.status_code != 200:
        fix = "Check that this is the address of 'propwatch serve', and read its log."
        yield Finding(False, f"{server.url}/healthz gives {reply.status_code}.", fix)
    elif server.request("GET", "/metrics").status_code == 401:
        fix = "Set PROPWATCH_TOKEN to one of the server's PROPWATCH_TOKENS."
        yield Finding(False, f"{server.url} answers, but wants a token that it knows.", fix)
    else:
        yield Finding(True, f"propwatch answers at {server.url}.")


def _kafka(settings: Settings) -> Iterator[Finding]:
    if settings.kafka:
        from propwatch.doctor.kafka import check_kafka

        yield from check_kafka(settings)


def _influx() -> Iterator[Finding]:
    if (settings := load(InfluxSettings)).url:
        yield from check_influx(settings)


def _grafana() -> Iterator[Finding]:
    if (settings := load(GrafanaSettings)).url:
        yield from check_grafana(settings)
