"""InfluxQL, for which the SDK has no builder."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from grafana_foundation_sdk.cog.builder import Builder
from grafana_foundation_sdk.cog.variants import Dataquery

from dashboards.generator import styles
from dashboards.generator.styles import Style
from propwatch.grafana.definitions import DATA_SOURCE_UID

DATA_SOURCE = {"type": "influxdb", "uid": DATA_SOURCE_UID}

SHIP = "\"vessel\" = '${vessel:percentencode}'"
"""An id is the same when encoded. "All", several ids or a quote then match no ship."""
IN_RANGE = "$timeFilter"
BY_SHIP = 'GROUP BY "vessel"'
STALE = "time < now() - 3d"
"""A ship has one assessment, timed at its newest data."""


def trusted(figure: str) -> str:
    """Leaves out a ship whose advice doubts this figure, and any point that lacks the field."""
    return f'"{figure}_in_doubt" = false'


@dataclass(frozen=True)
class Column:
    """`selected` is the name of a field or tag, or an expression with its names in quotes."""

    selected: str
    title: str
    style: Style = styles.TEXT
    width: int | None = None
    """In pixels. Columns without one share what is left, and text wraps. 0 hides the column."""
    reducer: str = "lastNotNull"
    """How a table that joins queries combines a ship's values under this title."""

    @property
    def clause(self) -> str:
        expression = self.selected if '"' in self.selected else f'"{self.selected}"'
        return f'{expression} AS "{self.title}"'


def with_interval(column: Column, low: str = "At least", high: str = "At most") -> list[Column]:
    """An estimate's column, and the two ends of its 95 % interval."""
    plain = replace(column.style, steps=(), unknown="–")
    return [
        column,
        Column(f"{column.selected}_low", low, plain, column.width and 80),
        Column(f"{column.selected}_high", high, plain, column.width and 80),
    ]


def ship_column(dashboard_uid: str, width: int | None = None) -> Column:
    """Links to a dashboard. The link needs the id, so the table must have SHIP_ID too."""
    url = f"/d/{dashboard_uid}?var-vessel=${{__data.fields.vessel}}"
    return Column("name", "Ship", replace(styles.TEXT, link=url), width)


SHIP_ID = Column("vessel", "vessel", width=0)


@dataclass(frozen=True)
class Query:
    measurement: str | tuple[str, ...]
    columns: Sequence[Column]
    where: Sequence[str] = ()
    tail: str = ""
    """GROUP BY, ORDER BY and LIMIT."""
    series_name: str | None = None
    """Gives a series for each group, named by this pattern, in place of one table."""

    @property
    def text(self) -> str:
        selected = ", ".join(column.clause for column in self.columns)
        where = f"WHERE {' AND '.join(self.where)}" if self.where else ""
        names = [self.measurement] if isinstance(self.measurement, str) else self.measurement
        source = ", ".join(f'"{name}"' for name in names)
        return " ".join(filter(None, [f"SELECT {selected} FROM {source}", where, self.tail]))


@dataclass(frozen=True)
class Target(Dataquery, Builder[Dataquery]):
    """A query as Grafana's InfluxDB data source takes it. It is its own SDK builder."""

    query: Query
    ref_id: str = "A"

    def build(self) -> "Target":
        return self

    def to_json(self) -> dict[str, Any]:
        name = self.query.series_name
        return {
            "refId": self.ref_id,
            "datasource": DATA_SOURCE,
            "rawQuery": True,
            "query": self.query.text,
            **(
                {"resultFormat": "time_series", "alias": name}
                if name
                else {"resultFormat": "table"}
            ),
        }
