"""Prometheus metrics. No label holds a vessel id."""

from functools import cache

from prometheus_client import Counter, Gauge, Summary

from propwatch.live.commands import Message
from propwatch.processor import NoonReported, TelemetryLogged

EVENTS = Counter("propwatch_events", "Events stored", ["type"])
ROWS = Counter("propwatch_rows", "Samples and reports stored", ["type"])
SET_ASIDE = Counter("propwatch_set_aside", "Messages, alerts and InfluxDB points set aside")
ALERTS_RAISED = Counter("propwatch_alerts_raised", "Alerts raised", ["type"])
ALERTS_DELIVERED = Counter("propwatch_alerts_delivered", "Deliveries of alerts")
ROUTE_FAILING = Gauge("propwatch_route_failing", "1 if the latest delivery failed", ["route"])
FAILURES = Counter("propwatch_failures", "Attempts that failed and will be made again", ["work"])
ASSESSING = Summary("propwatch_assessment_seconds", "Time spent fitting trends")
SHIPS = Gauge("propwatch_ships", "Ships that this process answers for")
SHIPS_WAITING = Gauge("propwatch_ships_waiting", "Ships for which work is owed", ["work"])
LAG = Gauge("propwatch_lag_messages", "Messages waiting in this worker's partitions")
REQUESTS = Counter("propwatch_http_requests", "HTTP requests answered", ["method", "status"])

_events_of_type, _rows_of_type = cache(EVENTS.labels), cache(ROWS.labels)


def count_stored(event: Message) -> None:
    _events_of_type(event.type).inc()
    if isinstance(event, TelemetryLogged | NoonReported):
        _rows_of_type(event.type).inc(len(event.readings))
