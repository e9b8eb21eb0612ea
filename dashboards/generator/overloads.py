"""How often one engine has been beyond its limits."""

from typing import Any

from dashboards.generator import charts, pages, styles
from dashboards.generator.panels import Panel, listing
from dashboards.generator.queries import IN_RANGE, SHIP, Column, Query
from dashboards.generator.styles import Style
from propwatch.report import labels


def dashboard() -> dict[str, Any]:
    about = "Running beyond the torque, power and speed limits, or in the barred range."
    return pages.page(pages.OVERLOADS, about, [_load(), _episodes()], time=("now-90d", "now"))


def _load() -> Panel:
    return charts.readings(
        "Power as a share of the continuous limit",
        "The limit is that for the rpm at the time. These are means over 10 minutes or a whole "
        "report, so an episode's own peak is higher. A gap is time that was not seen.",
        (24, 9),
        styles.PERCENT,
        "pct_of_limit",
        "max",
        red_line=100,
    )


def _episodes() -> Panel:
    columns = [
        Column("kind", "Limit", Style(words=labels.OVERLOAD)),
        Column("shaft", "Shaft", styles.SHAFT, 85),
        Column("severity", "Severity", styles.SEVERITY, 90),
        Column("hours", "Lasted", styles.HOURS, 90),
        Column("ongoing", "Still on", styles.YES_IS_BAD, 70),
        Column("sight_lost_at_ms", "Lost from sight", styles.MOMENT, 160),
        Column("peak_pct_of_limit", "Peak, of the limit", styles.OF_LIMIT, 90),
        Column("peak_rpm", "Rpm at the peak", styles.RPM, 100),
        Column("peak_power_kw", "Power at the peak", styles.POWER, 100),
        Column("source", "Seen in", styles.SOURCE, 120),
        Column("doubtful", "Doubtful", styles.YES_NO, 90),
    ]
    return listing(
        "Episodes, newest first",
        "One that was lost from sight is not known to be over. A doubtful one rests on a noon "
        "report that does not fit the ship's others, and may be a slip of the pen. The newest "
        "1,000 in the time range are listed.",
        (24, 10),
        Query("episode", columns, [SHIP, IN_RANGE], "ORDER BY time DESC LIMIT 1000"),
        empty="None was seen to start in this time range. The chart shows when the ship was seen.",
        time=Column("time", "Start, UTC", styles.MOMENT, 160),
    )
