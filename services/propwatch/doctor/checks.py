"""Every check, in the order in which data flows."""

import asyncio
import os
import shutil
from collections.abc import Callable, Iterator, Sequence

from propwatch import grafana
from propwatch.alerts.routes import notifiers
from propwatch.errors import PropwatchError
from propwatch.sender.targets import Server
from propwatch.settings import Settings, load
from propwatch.sinks.influx import Finding, InfluxSettings, InfluxSink

_LEAST_FREE_BYTES = 100e6


def check_all(*, test_alert: bool) -> Iterator[tuple[str, Sequence[Finding]]]:
    """Each subject with its findings. One that is not in use has none."""
    checks: dict[str, Callable[[], Sequence[Finding]]] = {
        "InfluxDB": _influx,
        "Grafana": _grafana,
    }
    try:
        settings = load(Settings)
    except PropwatchError as error:
        yield "Settings", [Finding(False, str(error))]
    else:
        own: dict[str, Callable[[], Sequence[Finding]]] = {
            "Data folder": lambda: _data_folder(settings),
            "Server": lambda: _server(settings),
            "Kafka": lambda: _kafka(settings),
            "Alerts": lambda: _routes(settings, test_alert),
        }
        checks = own | checks
    for subject, check in checks.items():
        try:
            yield subject, check()
        except PropwatchError as error:
            yield subject, [Finding(False, str(error))]


def _data_folder(settings: Settings) -> list[Finding]:
    folder, fix = settings.data_dir.absolute(), "Set PROPWATCH_DATA_DIR to another folder."
    nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        return [Finding(False, f"{folder} cannot be written.", fix)]
    free = shutil.disk_usage(nearest).free
    if free < _LEAST_FREE_BYTES:
        return [Finding(False, f"The disk of {folder} is all but full.", f"Make room. Or: {fix}")]
    return [Finding(True, f"{folder} can be written, and has {free / 1e9:,.1f} GB free.")]


def _server(settings: Settings) -> list[Finding]:
    if "url" not in settings.model_fields_set:
        return []
    server = Server(settings)
    status = server.request("GET", "/healthz").status_code
    if status != 200:
        fix = "Check that this is the address of 'propwatch serve', and read its log."
        return [Finding(False, f"{server.url}/healthz gives {status}.", fix)]
    if server.request("GET", "/metrics").status_code == 401:
        fix = "Set PROPWATCH_TOKEN to one of the server's PROPWATCH_TOKENS."
        return [Finding(False, f"{server.url} answers, but wants a token that it knows.", fix)]
    return [Finding(True, f"propwatch answers at {server.url}.")]


def _kafka(settings: Settings) -> list[Finding]:
    if not settings.kafka:
        return []
    from propwatch.doctor.kafka import check_kafka

    return asyncio.run(check_kafka(settings))


def _routes(settings: Settings, test_alert: bool) -> list[Finding]:
    findings = []
    for route in notifiers(settings.notify):
        if not test_alert:
            fix = "To try it, run 'propwatch doctor --test-alert'."
            findings.append(Finding(True, f"The URL of {route.label} is understood.", fix))
        elif route.notify("propwatch: test alert", "This route works. There is nothing to do."):
            findings.append(Finding(True, f"A test alert was sent by {route.label}."))
        else:
            fix = "Check its host and credentials; 'apprise -vv -b test URL' gives the details."
            findings.append(Finding(False, f"A test alert was not taken by {route.label}.", fix))
    return findings


def _influx() -> Sequence[Finding]:
    settings = load(InfluxSettings)
    return InfluxSink(settings).check() if settings.url else []


def _grafana() -> Sequence[Finding]:
    settings = load(grafana.GrafanaSettings)
    return grafana.check(settings) if settings.url else []
