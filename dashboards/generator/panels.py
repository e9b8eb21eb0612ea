"""Panels that show figures and words: stats and tables."""

from collections.abc import Mapping, Sequence
from string import ascii_uppercase
from typing import Any, TypeVar

from grafana_foundation_sdk.builders import common, stat, table, timeseries, xychart
from grafana_foundation_sdk.builders.dashboard import FieldColor, ThresholdsConfig
from grafana_foundation_sdk.models import common as kinds
from grafana_foundation_sdk.models import dashboard as models

from dashboards.generator.queries import DATA_SOURCE, SHIP_ID, Column, Query, Target
from dashboards.generator.styles import PLAIN

Panel = stat.Panel | table.Panel | timeseries.Panel | xychart.Panel
_P = TypeVar("_P", stat.Panel, table.Panel, timeseries.Panel, xychart.Panel)

Size = tuple[int, int]
"""Width, out of 24, and height in rows of 38 pixels."""

_LETTER_PX = 7
_TIME = "Time"  # the column with which Grafana starts every InfluxQL table


def framed(panel: _P, title: str, about: str, size: Size, queries: Sequence[Query]) -> _P:
    """What every panel has."""
    return (
        panel.title(title)
        .description(about)
        .span(size[0])
        .height(size[1])
        .datasource(kinds.DataSourceRef(DATA_SOURCE["type"], DATA_SOURCE["uid"]))
        .targets([Target(*pair) for pair in zip(queries, ascii_uppercase, strict=False)])
        .thresholds(
            ThresholdsConfig()
            .mode(models.ThresholdsMode.ABSOLUTE)
            .steps([models.Threshold(None, PLAIN)])
        )
    )


def override(panel: Panel, name: str, properties: Mapping[str, Any]) -> None:
    panel.override_by_name(name, [models.DynamicConfigValue(*item) for item in properties.items()])


def figures(
    title: str, about: str, size: Size, query: Query, *, empty: str = "Not known"
) -> stat.Panel:
    """The columns of a query's one row, in large type."""
    several = len(query.columns) > 1
    panel = (
        framed(stat.Panel(), title, about, size, [query])
        .no_value(empty)
        .color_scheme(FieldColor().mode(models.FieldColorModeId.THRESHOLDS))
        .color_mode(kinds.BigValueColorMode.VALUE)
        .graph_mode(kinds.BigValueGraphMode.NONE)
        .justify_mode(kinds.BigValueJustifyMode.CENTER)
        .orientation(kinds.VizOrientation.VERTICAL)
        .wide_layout(False)
        .text_mode(
            kinds.BigValueTextMode.VALUE_AND_NAME if several else kinds.BigValueTextMode.VALUE
        )
        .text(common.VizTextDisplayOptions().title_size(13).value_size(18 if several else 22))
        .reduce_options(common.ReduceDataOptions().calcs(["lastNotNull"]).fields("/.*/"))
    )
    _transform(panel, "organize", excludeByName={_TIME: True})
    for column in query.columns:
        override(panel, column.title, column.style.properties())
    return panel


def listing(
    title: str,
    about: str,
    size: Size,
    *queries: Query,
    empty: str,
    time: Column | None = None,
    order: Sequence[str] = (),
    only: Sequence[tuple[str, float, float]] = (),
) -> table.Panel:
    """A table. Several queries, each grouped by vessel, are joined into a row for each ship.

    `time` shows the points' own time; `order` is titles, with "-" for descending; `only` keeps the
    rows in which any of its columns lies between the two values given with it.
    """
    panel = (
        framed(table.Panel(), title, about, size, queries)
        .no_value(empty)
        .color_scheme(FieldColor().mode(models.FieldColorModeId.THRESHOLDS))
        .cell_height(kinds.TableCellHeight.SM)
        .inspect(False)
    )
    columns: dict[str, Column] = {}
    for column in (column for query in queries for column in query.columns):
        columns.setdefault(column.title, column)
    shown = list(columns.values())
    if len(queries) > 1:
        _join(panel, shown)
        shown.append(SHIP_ID)
    if only:
        filters = [
            {"fieldName": name, "config": {"id": "between", "options": {"from": low, "to": high}}}
            for name, low, high in only
        ]
        _transform(panel, "filterByValue", type="include", match="any", filters=filters)
    # Grafana sorts by one column at a time, and keeps the order of ties.
    for name in reversed(order):
        _transform(panel, "sortBy", sort=[{"field": name.lstrip("-"), "desc": name[0] == "-"}])
    if time:
        override(panel, _TIME, _cell(time) | {"displayName": time.title})
    else:
        _transform(panel, "organize", excludeByName={_TIME: True})
    for column in shown:
        override(panel, column.title, _cell(column))
    return panel


def _join(panel: table.Panel, columns: Sequence[Column]) -> None:
    """InfluxQL cannot join. Unlike joinByField, this works whichever queries have no rows."""
    fields = {c.title: {"operation": "aggregate", "aggregations": [c.reducer]} for c in columns}
    titles = {f"{c.title} ({c.reducer})": c.title for c in columns}
    places = {name: place for place, name in enumerate(titles)}
    _transform(panel, "merge")
    _transform(panel, "groupBy", fields=fields | {"vessel": {"operation": "groupby"}})
    _transform(panel, "organize", renameByName=titles, indexByName=places)


def _cell(column: Column) -> dict[str, Any]:
    if column.width == 0:
        return {"custom.hideFrom.viz": True}
    cell = column.style.properties() | {"custom.wrapHeaderText": True}
    # Grafana sizes a row by the stored value, so the words shown in its place must fit one line.
    least_px = max((_LETTER_PX * len(w) + 16 for w in column.style.words.values()), default=0)
    if column.width:
        cell["custom.width"] = max(column.width, least_px)
    else:
        cell["custom.minWidth"] = max(100, least_px)
    if column.style.unit == "string":
        cell["custom.wrapText"] = True
    if column.style.words or column.style.unit == "string":
        cell["custom.align"] = "left"
    if column.style.is_coloured:
        cell["custom.cellOptions"] = {"type": "color-text"}
    return cell


def _transform(panel: Panel, kind: str, **options: Any) -> None:
    panel.with_transformation(models.DataTransformerConfig(kind, options=options))
