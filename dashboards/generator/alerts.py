"""Grafana's own alert rules, in the form of its provisioning files.

They cover the state of the fleet for those who route all alerts through Grafana, and still work
when propwatch itself has stopped.
"""

from dataclasses import dataclass
from typing import Any, Literal

from dashboards.generator import pages
from dashboards.generator.queries import BY_SHIP, DATA_SOURCE, STALE, Column, Query, Target, trusted
from propwatch.grafana.definitions import FOLDER
from propwatch_models.actions import UNSURE_OF_MARGIN

_SHIP = "{{ $labels.vessel }}"
_SURE_OF_MARGIN = (trusted("margin_pct"), *(f"\"action\" != '{a}'" for a in UNSURE_OF_MARGIN))
_EXPRESSION = {"type": "__expr__", "uid": "__expr__"}


@dataclass(frozen=True)
class _Rule:
    """Fires for each ship whose figure is above or below the threshold."""

    uid: str
    title: str
    severity: Literal["warning", "critical"]
    summary: str
    dashboard: str
    measurement: str
    figure: str
    fires: tuple[Literal["gt", "lt"], float]
    where: tuple[str, ...] = ()


_RULES = (
    _Rule(
        "propwatch-overload",
        "Engine overloaded",
        "warning",
        f"The newest data from {_SHIP} shows the engine beyond a limit. Change the rpm until it is "
        "back inside.",
        pages.OVERLOADS,
        "vessel",
        'last("overload_now")',
        ("gt", 0),
    ),
    _Rule(
        "propwatch-overload-critical",
        "Engine critically overloaded",
        "critical",
        f"The engine of {_SHIP} is past its overload limit, or has used up the time allowed "
        "beyond its continuous limits. Call the ship now.",
        pages.OVERLOADS,
        "vessel",
        'last("overload_now")',
        ("gt", 1),
    ),
    _Rule(
        "propwatch-margin-low",
        "Propeller margin below the least to keep",
        "warning",
        f"The margin of {_SHIP} is below the least that its profile asks for, even at the top of "
        "its interval. See the plan.",
        pages.PLANNING,
        "assessment",
        'last("margin_pct_high") - last("least_margin_pct")',
        ("lt", 0),
        where=_SURE_OF_MARGIN,
    ),
    _Rule(
        "propwatch-margin-gone",
        "Propeller margin gone",
        "critical",
        f"The propeller of {_SHIP} is heavier than the engine's nominal curve in calm water. "
        "Expect overloads in ordinary weather.",
        pages.PLANNING,
        "assessment",
        'last("margin_pct_high")',
        ("lt", 0),
        where=_SURE_OF_MARGIN,
    ),
    _Rule(
        "propwatch-sensor-fault",
        "Sensor fault",
        "warning",
        f"A sensor on {_SHIP} is drifting, has stepped or is frozen. Have it checked.",
        pages.DATA_HEALTH,
        "assessment",
        'last("sensor_faults")',
        ("gt", 0),
    ),
    _Rule(
        "propwatch-stale",
        "No new data for three days",
        "warning",
        f"The newest assessment of {_SHIP} rests on data over three days old. Either the ship "
        "has sent nothing, or propwatch has stopped.",
        pages.DATA_HEALTH,
        "assessment",
        'count("name")',
        ("gt", 0),
        where=(STALE,),
    ),
)


def rules() -> dict[str, Any]:
    group = {
        "orgId": 1,
        "name": "propwatch",
        "folder": FOLDER,
        "interval": "60s",
        "rules": [*map(_rule, _RULES), _outage()],
    }
    return {"apiVersion": 1, "groups": [group]}


def _outage() -> dict[str, Any]:
    """Its threshold is never met: it fires only on errors, which the other rules sit out."""
    rule = _Rule(
        "propwatch-influxdb-down",
        "InfluxDB cannot be read",
        "critical",
        "Grafana has not been able to read InfluxDB for five minutes. Until it can, its other "
        "propwatch rules keep their last state, and a new overload would go unseen by them.",
        pages.FLEET,
        "bucket_marker",
        'count("id")',
        ("lt", 0),
    )
    only_errors = {"for": "5m", "execErrState": "Alerting"}
    return _rule(rule) | only_errors | {"annotations": {"summary": rule.summary}}


def _rule(rule: _Rule) -> dict[str, Any]:
    query = Query(
        rule.measurement,
        [Column(rule.figure, "value")],
        rule.where,
        BY_SHIP,
        series_name="$tag_vessel",
    )
    comparison, threshold = rule.fires
    reduce = {
        "type": "reduce",
        "expression": "A",
        "reducer": "last",
        "settings": {"mode": "dropNN"},
    }
    compare = {
        "type": "threshold",
        "expression": "B",
        "conditions": [{"evaluator": {"type": comparison, "params": [threshold]}}],
    }
    steps = [
        Target(query).to_json(),
        {"refId": "B", "datasource": _EXPRESSION, **reduce},
        {"refId": "C", "datasource": _EXPRESSION, **compare},
    ]
    return {
        "uid": rule.uid,
        "title": rule.title,
        "condition": "C",
        "for": "0s",
        "noDataState": "OK",
        "execErrState": "KeepLast",
        "labels": {"severity": rule.severity, "source": "propwatch"},
        "annotations": {
            "summary": rule.summary,
            "dashboard": f"{{{{ externalURL }}}}d/{rule.dashboard}?var-vessel={_SHIP}",
        },
        "data": [
            {
                "refId": step["refId"],
                "datasourceUid": step["datasource"]["uid"],
                # Grafana requires a range, though no query here uses it.
                "relativeTimeRange": {"from": 600 * (step["datasource"] == DATA_SOURCE), "to": 0},
                "model": step,
            }
            for step in steps
        ],
    }
