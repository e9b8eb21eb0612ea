"""One ship: the answer, and then the evidence."""

from typing import Any

from dashboards.generator import charts, pages, styles
from dashboards.generator.panels import Panel, figures, listing
from dashboards.generator.queries import IN_RANGE, SHIP, Column, Query, trusted, with_interval
from dashboards.generator.styles import Style
from propwatch_models.planning.checks.verdict import ALL_FIGURES

_AT_REFERENCE = "In calm water, at design draught and 75 % of MCR, with its 95 % interval."


def dashboard() -> dict[str, Any]:
    now = [
        Column("overload_now", "Overload", styles.OVERLOAD_NOW),
        Column("newest_ms", "Newest data", styles.AGO),
    ]
    content: list[Panel | str] = [
        advice(),
        figures("Engine", "As the newest data shows it.", (6, 4), Query("vessel", now, [SHIP])),
        estimate(
            "Propeller margin",
            f"How much faster the shaft turns than the engine's nominal curve. {_AT_REFERENCE}",
            "margin_pct",
            styles.MARGIN,
        ),
        estimate(
            "Margin after a docking",
            f"If the ship left dock today. {_AT_REFERENCE}",
            "margin_after_docking_pct",
            styles.MARGIN,
        ),
        estimate(
            "Added power",
            f"For the same speed, against the clean, new ship. {_AT_REFERENCE}",
            "added_power_pct",
            styles.WHOLE_PERCENT,
        ),
        charts.load_diagram((12, 14)),
        charts.margin_over_time((12, 14)),
        charts.added_power_over_time((12, 10)),
        charts.added_power_by_cause((12, 10)),
        "Condition",
        estimate(
            "Heaviness",
            f"The share of the designed curve's rpm that is lost. {_AT_REFERENCE}",
            "heaviness_pct",
            styles.PERCENT,
        ),
        estimate(
            "Equivalent hull roughness",
            "The roughness that would cost what ageing and fouling do. New paint is 150 µm.",
            "hull_roughness_um",
            Style("suffix:µm", 0),
        ),
        estimate(
            "Head wind that reaches the limit",
            "The force in which holding the service speed takes the engine to its continuous "
            "limit. 0 means in calm water, and 12 that no wind takes it there.",
            "wind_limit_now_bft",
            styles.FORCE,
        ),
        estimate(
            "The same, after a docking",
            "The head wind that would reach the limit if the ship left dock today.",
            "wind_limit_after_docking_bft",
            styles.FORCE,
        ),
        _indicators(),
        "Running",
        _readings("Engine power", "engine_power_kw", styles.POWER),
        _readings("Shaft speed", "rpm", styles.RPM),
        _readings("Speed through the water", "stw_kn", styles.SPEED),
        _readings("True wind", "wind_speed_kn", styles.SPEED),
    ]
    about = "What to do about one ship, with its load diagram and trends."
    return pages.page(pages.ONE_SHIP, about, content, time=("now-3y", "now+1y"), ships="one")


def advice() -> Panel:
    columns = [
        Column("name", "Ship", width=200),
        Column("urgency_rank", "Urgency", styles.URGENCY, 100),
        Column("action", "Advice", styles.ACTION, 200),
        Column("reason", "Why"),
        Column("as_of_ms", "Data as of", styles.DATE, 120),
    ]
    return listing(
        "What to do",
        "The advice of the newest assessment, whatever the time range.",
        (24, 6),
        Query("assessment", columns, [SHIP]),
        empty="This ship has not been assessed yet.",
    )


def estimate(title: str, about: str, name: str, style: Style) -> Panel:
    """A figure with no doubt of its own is withheld with the margin."""
    columns = with_interval(Column(name, "Likeliest", style))
    sure = trusted(name if name in ALL_FIGURES else "margin_pct")
    return figures(
        title, about, (6, 4), Query("assessment", columns, [SHIP, sure]), empty="Not known"
    )


def _indicators() -> Panel:
    columns = [
        Column("title", "Indicator", width=200),
        *with_interval(Column("speed_change_pct", "Change in speed", styles.PERCENT, 90)),
        Column("explanation", "What is compared"),
        Column("evaluation_period_start_ms", "From", styles.DATE, 110),
        Column("evaluation_period_end_ms", "To", styles.DATE, 110),
        Column("evaluation_period_values", "Values", styles.COUNT, 80),
        Column("reference_period_start_ms", "Reference from", styles.DATE, 110),
        Column("reference_period_end_ms", "Reference to", styles.DATE, 110),
        Column("reference_period_values", "Reference values", styles.COUNT, 100),
    ]
    return listing(
        "ISO 19030 indicators",
        "Speed at the same power, in one period against another. Negative is a loss.",
        (24, 9),
        Query("indicator", columns, [SHIP]),
        empty="There is too little data for a trend.",
    )


def _readings(title: str, name: str, style: Style) -> Panel:
    where = [SHIP, IN_RANGE, "\"use\" != 'impossible'"]
    mean = Column(f'mean("{name}")', "Telemetry")
    queries = [
        Query("report", [Column(name, "Noon reports")], where),
        Query("block", [mean], where, "GROUP BY time($__interval) fill(none)"),
    ]
    looks = {"Noon reports": charts.dots("orange"), "Telemetry": charts.dots("blue")}
    about = "As measured. Drag across the chart to see telemetry down to 10-minute means."
    return charts.over_time(title, about, (12, 8), style, queries, looks).interval("10m")
