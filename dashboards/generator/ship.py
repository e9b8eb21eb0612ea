"""One ship: the answer, and then the evidence."""

from typing import Any

from dashboards.generator import charts, pages, styles
from dashboards.generator.panels import Panel, figures, listing
from dashboards.generator.queries import SHIP, Column, Query, trusted, with_interval
from dashboards.generator.styles import Style
from propwatch_models.planning.checks.verdict import ALL_FIGURES

_AT_REFERENCE = "In calm water, at design draught and 75 % of MCR, with its 95 % interval."


def dashboard() -> dict[str, Any]:
    content = [
        listing(
            "What to do",
            "The reason for the newest assessment's advice.",
            (24, 6),
            Query("assessment", [Column("reason", "Why")], [SHIP]),
            empty="This ship has not been assessed.",
        ),
        _estimate(
            "Propeller margin",
            f"How much faster the shaft turns than the engine's nominal curve. {_AT_REFERENCE}",
            "margin_pct",
            styles.MARGIN,
        ),
        _estimate(
            "Margin after a docking",
            f"If the ship left dock today. {_AT_REFERENCE}",
            "margin_after_docking_pct",
            styles.MARGIN,
        ),
        _estimate(
            "Added power",
            f"For the same speed, against the clean, new ship. {_AT_REFERENCE}",
            "added_power_pct",
            styles.WHOLE_PERCENT,
        ),
        _estimate(
            "Head wind that reaches the limit",
            "The force in which holding the service speed takes the engine to its continuous "
            "limit. 0 means in calm water, and 12 that no wind takes it there.",
            "wind_limit_now_bft",
            styles.FORCE,
        ),
        charts.load_diagram((12, 11)),
        charts.margin_over_time((12, 11)),
        charts.added_power_over_time((12, 9)),
        charts.added_power_by_cause((12, 9)),
        _readings("Engine power", "engine_power_kw", styles.POWER),
        _readings("Speed through the water", "stw_kn", styles.SPEED),
        _indicators(),
    ]
    about = "What to do about one ship, with its load diagram and trends."
    return pages.page(pages.ONE_SHIP, about, content, time=("now-3y", "now+1y"))


def _estimate(title: str, about: str, name: str, style: Style) -> Panel:
    """A figure with no doubt of its own is withheld with the margin."""
    columns = with_interval(Column(name, "Likeliest", style))
    sure = trusted(name if name in ALL_FIGURES else "margin_pct")
    return figures(title, about, (6, 3), Query("assessment", columns, [SHIP, sure]))


def _indicators() -> Panel:
    columns = [
        Column("title", "Indicator", width=200),
        *with_interval(Column("speed_change_pct", "Change in speed", styles.PERCENT, 90)),
        Column("explanation", "What is compared"),
        Column("evaluation_period_start_ms", "From", styles.DATE, 120),
        Column("evaluation_period_end_ms", "To", styles.DATE, 120),
        Column("reference_period_start_ms", "Reference from", styles.DATE, 120),
        Column("reference_period_end_ms", "Reference to", styles.DATE, 120),
    ]
    return listing(
        "ISO 19030 indicators",
        "Speed at the same power, in one period against another. Negative is a loss.",
        (24, 9),
        Query("indicator", columns, [SHIP]),
        empty="Not known: there is no trend yet.",
    )


def _readings(title: str, name: str, style: Style) -> Panel:
    about = "As measured. Drag across the chart to see telemetry down to 10-minute means."
    return charts.readings(title, about, (12, 7), style, name, "mean")
