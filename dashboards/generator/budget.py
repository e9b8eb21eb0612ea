"""The fleet's work for five years, and what it costs by quarter."""

from typing import Any

from dashboards.generator import pages, styles
from dashboards.generator.panels import Panel, listing, override
from dashboards.generator.queries import IN_RANGE, SHIP_ID, Column, Query, ship_column
from dashboards.generator.styles import Style

_NO_WORK = "No assessed ship has work in this time range."
_QUARTER = Column("time", "Quarter", styles.QUARTER, 100)
_SUMS = [
    Column("cash", "To pay", styles.MONEY, 110),
    Column("cash_assumed", "Of which at assumed prices", styles.MONEY, 130),
    Column("off_hire", "Earnings lost", styles.MONEY, 110),
    Column("off_hire_days", "Days off hire", Style("none", 1), 90),
]


def dashboard() -> dict[str, Any]:
    about = "Every ship's dockings and jobs for five years, and their cost by quarter."
    content = [_budget(), _calendar()]
    return pages.page(pages.BUDGET, about, content, time=("now-180d", "now+6y"))


def _budget() -> Panel:
    columns = [Column(f'sum("{c.selected}")', c.title, c.style) for c in _SUMS]
    panel = listing(
        "Budget by quarter",
        "Each currency has its own rows: the report's calendar page converts them to one. Sums are "
        "not discounted or inflated. A quarter that has passed holds work that was still to be "
        "done when a ship's data ended.",
        (24, 11),
        Query(
            "quarter", columns, [IN_RANGE, '"cash" > 0'], 'GROUP BY time(1d), "currency" fill(none)'
        ),
        empty=_NO_WORK,
        time=_QUARTER,
        order=["Time"],
    )
    # Grafana gives a tag of GROUP BY a column under the tag's own name.
    override(panel, "currency", {"displayName": "Currency", "custom.width": 100})
    return panel


def _calendar() -> Panel:
    basis = Style(words={"true": "Her plan", "false": "No sure plan"}, colours={"false": "orange"})
    columns = [
        Column("first_date_ms", "From", styles.DATE, 120),
        ship_column(pages.PLANNING, 240),
        Column("work", "Work"),
        _SUMS[0],
        Column("currency", "Currency", width=90),
        _SUMS[-1],
        Column("from_plan", "Rests on", basis, 120),
        SHIP_ID,
    ]
    return listing(
        "Calendar",
        "A row is one ship's work in one quarter. A ship with no plan, or with one that is in "
        "doubt, has only her dockings and booked work. Checks and paperwork are not priced.",
        (24, 18),
        Query("quarter", columns, [IN_RANGE, '"jobs" > 0']),
        empty=_NO_WORK,
        order=["From"],
    )
