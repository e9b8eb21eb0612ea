"""Panels that draw: figures over time, and the load diagram."""

from collections.abc import Mapping, Sequence
from typing import Any

from grafana_foundation_sdk.builders import common, timeseries, xychart
from grafana_foundation_sdk.builders.dashboard import FieldColor, ThresholdsConfig
from grafana_foundation_sdk.models import common as kinds
from grafana_foundation_sdk.models import dashboard as models
from grafana_foundation_sdk.models.xychart import SeriesMapping, XYShowMode

from dashboards.generator import styles
from dashboards.generator.panels import Size, framed, override
from dashboards.generator.queries import IN_RANGE, SHIP, Column, Query, trusted
from dashboards.generator.styles import Style
from propwatch.report import labels

Look = dict[str, Any]
"""Field overrides, by their ids."""

_DASHED = {"custom.lineStyle": {"fill": "dash", "dash": [8, 6]}}
_PAST, _AHEAD = "\"period\" != 'forecast'", "\"period\" != 'history'"
_LOW, _HIGH = "95 % low", "95 % high"
_GREY = "#8e8e8e"
_CAUSE_COLOURS = {"ageing": _GREY, "hull_fouling": "green", "blade_roughness": "orange"}


def line(colour: str, *, dashed: bool = False, width: int = 2) -> Look:
    look = {"color": {"mode": "fixed", "fixedColor": colour}, "custom.lineWidth": width}
    return look | (_DASHED if dashed else {})


def dots(colour: str, size: int = 3) -> Look:
    return line(colour) | {"custom.drawStyle": "points", "custom.pointSize": size}


def over_time(
    title: str,
    about: str,
    size: Size,
    style: Style,
    queries: Sequence[Query],
    looks: Mapping[str, Look],
    *,
    red_line: float | None = None,
) -> timeseries.Panel:
    panel = (
        framed(timeseries.Panel(), title, about, size, queries)
        .unit(style.unit or "none")
        .no_value("No figures in this time range")
        .color_scheme(FieldColor().mode(models.FieldColorModeId.PALETTE_CLASSIC))
        .draw_style(kinds.GraphDrawStyle.LINE)
        .line_width(2)
        .fill_opacity(0)
        .show_points(kinds.VisibilityMode.NEVER)
        .legend(_legend())
        .tooltip(_tooltip())
    )
    if red_line is not None:
        steps = [models.Threshold(None, "transparent"), models.Threshold(red_line, "red")]
        panel.axis_soft_min(red_line).axis_soft_max(red_line)  # so that the line is in view
        panel.thresholds(ThresholdsConfig().mode(models.ThresholdsMode.ABSOLUTE).steps(steps))
        dashed = kinds.GraphThresholdsStyleMode.DASHED
        panel.thresholds_style(common.GraphThresholdsStyleConfig().mode(dashed))
    for name, look in looks.items():
        override(panel, name, look)
    return panel


def readings(
    title: str,
    about: str,
    size: Size,
    style: Style,
    name: str,
    reducer: str,
    red_line: float | None = None,
) -> timeseries.Panel:
    """As dots, since a line would run across the gaps."""
    where = [SHIP, IN_RANGE, "\"use\" != 'impossible'"]
    logged = Column(f'{reducer}("{name}")', "Telemetry")
    queries = [
        Query("report", [Column(name, "Noon reports")], where),
        Query("block", [logged], where, "GROUP BY time($__interval) fill(none)"),
    ]
    looks = {"Noon reports": dots("orange"), "Telemetry": dots("blue")}
    return over_time(title, about, size, style, queries, looks, red_line=red_line).interval("10m")


def margin_over_time(size: Size) -> timeseries.Panel:
    queries, looks = _fitted_and_forecast("margin_pct", "Margin")
    others = [
        Column("margin_after_docking_pct", "After a docking"),
        Column("least_margin_pct", "Least to keep"),
    ]
    looks |= {
        "After a docking": line("green", width=1),
        "Least to keep": line("orange", dashed=True, width=1),
    }
    return over_time(
        "Propeller margin, and where it is heading",
        "In calm water, at design draught and 75 % of MCR, with its 95 % band. The forecast "
        "assumes that no work is done. Below the red line, the propeller is heavier than the "
        "engine's nominal curve.",
        size,
        styles.PERCENT,
        [*queries, Query("trend", others, [SHIP, IN_RANGE])],
        looks,
        red_line=0,
    )


def margin_under_plan(size: Size) -> timeseries.Panel:
    where = [SHIP, IN_RANGE, trusted("plan"), trusted("margin_pct"), "\"period\" = 'forecast'"]
    planned = [
        Column("margin_pct_high", _HIGH),
        Column("margin_pct_low", _LOW),
        Column("dockings_alone_pct", "Dockings alone"),
        Column("least_margin_pct", "Least to keep"),
        Column("margin_pct", "With the plan"),
    ]
    unmodified = Column("without_modification_pct", "Without the modification")
    queries = [
        Query("planned_margin", planned, where),
        Query("planned_margin", [unmodified], [*where, f'"{unmodified.selected}" != "margin_pct"']),
        Query("trend", [Column("margin_pct", "So far")], [SHIP, IN_RANGE, _PAST]),
    ]
    looks = _band() | {
        "So far": line("blue"),
        "With the plan": line("blue", dashed=True),
        unmodified.title: line("purple", dashed=True),
        "Dockings alone": line(_GREY, dashed=True, width=1),
        "Least to keep": line("orange", dashed=True, width=1),
    }
    return over_time(
        "Propeller margin under the plan",
        "Every four weeks, with its 95 % band. 'Dockings alone' has no cleaning, polish or "
        "modification. Nothing is drawn ahead while the plan or the margin is in doubt.",
        size,
        styles.PERCENT,
        queries,
        looks,
        red_line=0,
    )


def added_power_over_time(size: Size) -> timeseries.Panel:
    return over_time(
        "Added power at the same speed",
        "Against the clean, new ship, with its 95 % band. The forecast assumes no work.",
        size,
        styles.PERCENT,
        *_fitted_and_forecast("added_power_pct", "Added power"),
    )


def added_power_by_cause(size: Size) -> timeseries.Panel:
    query = Query(
        "added_power",
        [Column("added_power_pct", "Added power")],
        [SHIP, IN_RANGE],
        'GROUP BY "cause"',
        series_name="$tag_cause",
    )
    looks = {
        cause: line(_CAUSE_COLOURS.get(cause, "blue"), width=1) | {"displayName": label}
        for cause, label in labels.CAUSE.items()
    }
    panel = over_time(
        "Added power by cause",
        "A docking removes fouling and blade roughness, but not ageing. Causes that the data "
        "cannot separate are shown together. After the newest data, this is the forecast with no "
        "work done.",
        size,
        styles.PERCENT,
        [query],
        looks,
    )
    stacking = common.StackingConfig().mode(kinds.StackingMode.NORMAL).group("A")
    return panel.fill_opacity(60).stacking(stacking).min(0)


def load_diagram(size: Size) -> xychart.Panel:
    rpm = Column("rpm", "Shaft speed")

    def points(measurement: str, title: str, *where: str, tail: str = "") -> Query:
        # The chart would draw an empty cell as zero, so each series has a query of its own.
        running = ['"engine_power_kw" > 0', '"rpm" > 0', "\"use\" != 'impossible'"]
        columns = [rpm, Column("engine_power_kw", title)]
        return Query(measurement, columns, [SHIP, *running, *where], tail)

    curves = {
        ("overload_limit_kw", "Overload limit"): line("dark-red", dashed=True, width=1),
        ("continuous_limit_kw", "Continuous limit"): line("red"),
        ("nominal_kw", "Nominal curve"): line(_GREY, dashed=True, width=1),
        ("designed_kw", "Designed curve"): line("green"),
        ("after_docking_kw", "After a docking"): line("green", dashed=True, width=1),
        ("present_kw", "Today, in calm water"): line("orange"),
    }
    peaks = [Column("peak_rpm", rpm.title), Column("peak_power_kw", "Overload peaks")]
    queries = [
        points("report", "Noon reports", IN_RANGE),
        points("day", "Days of telemetry", IN_RANGE),
        points("block", "Newest 10-minute means", IN_RANGE, tail="ORDER BY time DESC LIMIT 1000"),
        Query("episode", peaks, [SHIP, IN_RANGE, '"peak_power_kw" > 0', '"doubtful" = false']),
        *(Query("curve", [rpm, Column(*c)], [SHIP, f'"{c[0]}" >= 0']) for c in curves),
    ]
    by_speed = xychart.MatcherConfig().id("byName").options(rpm.title)
    panel = (
        framed(
            xychart.Panel(),
            "Load diagram",
            "Engine power against shaft speed. Points above the red line are beyond the engine's "
            "continuous limit. The further today's curve lies to the left of the designed one, "
            "the heavier the propeller runs.",
            size,
            queries,
        )
        .unit(styles.POWER.unit or "")
        .axis_label("Engine power")
        .mapping(SeriesMapping.AUTO)
        .series([xychart.XYSeriesConfig().x(xychart.XychartXYSeriesConfigX().matcher(by_speed))])
        .show(XYShowMode.POINTS)
        .point_size(xychart.XychartFieldConfigPointSize().fixed(4))
        .point_stroke_width(0)
        .legend(_legend())
        .tooltip(_tooltip())
    )
    override(panel, rpm.title, {"unit": styles.RPM.unit, "custom.axisLabel": rpm.title})
    override(panel, "Noon reports", line(_GREY))
    override(panel, "Days of telemetry", line("purple"))
    override(panel, "Newest 10-minute means", line("blue"))
    override(panel, "Overload peaks", line("red") | {"custom.pointSize.fixed": 9})
    for (_, title), look in curves.items():
        override(panel, title, look | {"custom.show": "lines"})
    return panel


def _fitted_and_forecast(name: str, title: str) -> tuple[list[Query], dict[str, Look]]:
    """A figure's corrected readings, its trend with a band, and its forecast."""
    where = [SHIP, IN_RANGE]
    queries = [
        Query("corrected", [Column(name, "Readings, corrected")], [*where, '"outlier" = false']),
        Query("trend", [Column(f"{name}_high", _HIGH), Column(f"{name}_low", _LOW)], where),
        Query("trend", [Column(name, title)], [*where, _PAST]),
        Query("trend", [Column(name, "Forecast")], [*where, _AHEAD]),
    ]
    looks = {
        "Readings, corrected": dots(_GREY, size=2),
        **_band(),
        title: line("blue"),
        "Forecast": line("blue", dashed=True),
    }
    return queries, looks


def _band() -> dict[str, Look]:
    edge = line("blue", width=0) | {
        "custom.hideFrom": {"legend": True, "tooltip": False, "viz": False}
    }
    return {_HIGH: edge | {"custom.fillBelowTo": _LOW, "custom.fillOpacity": 20}, _LOW: edge}


def _legend() -> common.VizLegendOptions:
    return (
        common.VizLegendOptions()
        .show_legend(True)
        .display_mode(kinds.LegendDisplayMode.LIST)
        .placement(kinds.LegendPlacement.BOTTOM)
    )


def _tooltip() -> common.VizTooltipOptions:
    return (
        common.VizTooltipOptions().mode(kinds.TooltipDisplayMode.SINGLE).sort(kinds.SortOrder.NONE)
    )
