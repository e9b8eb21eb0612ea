"""What every dashboard has: its links to the others, its choice of ship and its marks of work."""

import json
from collections.abc import Sequence
from typing import Any

from grafana_foundation_sdk.builders import dashboard as builders
from grafana_foundation_sdk.cog.encoder import JSONEncoder
from grafana_foundation_sdk.models import dashboard as models
from grafana_foundation_sdk.models.common import DataSourceRef

from dashboards.generator import status
from dashboards.generator.panels import Panel
from dashboards.generator.queries import DATA_SOURCE, IN_RANGE, SHIP, Column, Query, Target

FLEET = "propwatch-fleet"
ONE_SHIP = "propwatch-ship"
OVERLOADS = "propwatch-overloads"
PLANNING = "propwatch-planning"
PROPELLER = "propwatch-propeller"
CARBON = "propwatch-carbon"
BUDGET = "propwatch-budget"
DATA_HEALTH = "propwatch-data-health"

_TITLES = {
    FLEET: "Fleet overview",
    BUDGET: "Calendar and budget",
    ONE_SHIP: "Ship",
    OVERLOADS: "Overloads",
    PLANNING: "Planning",
    PROPELLER: "Propeller",
    CARBON: "Carbon, speed and fuel",
    DATA_HEALTH: "Checks and data",
}
_OF_FLEET = (FLEET, BUDGET)
_SOURCE = DataSourceRef(DATA_SOURCE["type"], DATA_SOURCE["uid"])
_PLUGIN_VERSION = "12.4.0"  # without one, Grafana migrates an XY chart as if it were very old


def page(
    uid: str,
    about: str,
    content: Sequence[Panel],
    *,
    time: tuple[str, str],
) -> dict[str, Any]:
    """Panels fill each line from the left."""
    builder = (
        builders.Dashboard(_TITLES[uid])
        .uid(uid)
        .description(about)
        .tags(["propwatch"])
        .timezone("utc")
        .time(*time)
        .refresh("1m")
        .tooltip(models.DashboardCursorSync.CROSSHAIR)
        .links([_link(other, uid) for other in _TITLES if other != uid])
    )
    if uid not in _OF_FLEET:
        builder.with_variable(_vessel()).annotation(_work_done())
        content = [status.of_one_ship(), *content]
    for number, panel in enumerate(content, 1):
        panel.id(number).build().plugin_version = _PLUGIN_VERSION
        builder.with_panel(panel)
    return _without_sdk_extras(json.loads(json.dumps(builder.build(), cls=JSONEncoder)))


def _link(uid: str, origin: str) -> builders.DashboardLink:
    return (
        builders.DashboardLink(_TITLES[uid])
        .type(models.DashboardLinkType.LINK)
        .icon("dashboard")
        .url(f"/d/{uid}")
        .as_dropdown(False)
        .include_vars(uid not in _OF_FLEET and origin not in _OF_FLEET)
    )


def _vessel() -> builders.QueryVariable:
    return (
        builders.QueryVariable("vessel")
        .label("Ship")
        .datasource(_SOURCE)
        .query('SELECT "id_and_name" FROM "vessel"')
        .regex(r"/^(?<value>\S+) (?<text>.+)$/")
        .refresh(models.VariableRefresh.ON_DASHBOARD_LOAD)
        .sort(models.VariableSort.NATURAL_ASC)
        .allow_custom_value(False)
    )


def _work_done() -> builders.AnnotationQuery:
    """Grafana renders an annotation as HTML, so it shows our label and never a user's note."""
    return (
        builders.AnnotationQuery()
        .name("Work done")
        .datasource(_SOURCE)
        .icon_color("purple")
        .target(Target(Query("job", [Column("label", "text")], [SHIP, IN_RANGE])))
    )


def _without_sdk_extras(dashboard: dict[str, Any]) -> dict[str, Any]:
    """The SDK writes defaults that Grafana's own schema does not have."""
    for variable in dashboard["templating"].get("list", ()):
        for name in ("auto", "auto_min", "auto_count"):
            variable.pop(name, None)
    for panel in dashboard["panels"]:
        panel.get("options", {}).pop("footer", None)
    return dashboard
