"""Which ships need attention, where money can be saved, and how they are rated."""

from dataclasses import replace
from typing import Any

from dashboards.generator import pages, status, styles
from dashboards.generator.panels import Panel, listing
from dashboards.generator.queries import (
    BY_SHIP,
    IN_RANGE,
    SHIP_ID,
    Column,
    Query,
    ship_column,
    trusted,
    with_interval,
)
from dashboards.generator.styles import Style

_NO_SHIPS = "There are no ships yet."
_AS_OF = replace(status.NEWEST, selected="as_of_ms")
_MARGIN = replace(styles.MARGIN, unknown="Not known")


def dashboard() -> dict[str, Any]:
    content = [
        _overloaded(),
        listing(
            "Ships that cannot be seen",
            "They may be overloaded. Either no rpm and power have come for three days, or the "
            "readings failed during an overload in that time.",
            (12, 7),
            *status.engine(ship_column(pages.DATA_HEALTH)),
            empty=_NO_SHIPS,
            order=["-Engine"],
            only=status.UNSEEN,
        ),
        _by_urgency(),
        _by_saving(),
        _by_overload(),
        _sisters(),
        _by_rating(),
    ]
    about = "Every ship, most urgent first, and what can be saved."
    return pages.page(pages.FLEET, about, content, time=("now-90d", "now"))


def _overloaded() -> Panel:
    level = Style(words={"1": "Warning", "2": "Critical"}, colours={"1": "red", "2": "red"})
    columns = [
        ship_column(pages.OVERLOADS),
        Column("overload_now", "Overload", level, 110),
        status.NEWEST,
        SHIP_ID,
    ]
    return listing(
        "Engines overloaded in their newest data",
        "Reduce the rpm until the engine is back inside its limits.",
        (12, 7),
        Query("vessel", columns, ['"overload_now" > 0']),
        empty="None seen. This says nothing of the ships that cannot be seen.",
        order=["-Overload", "-Newest data"],
    )


def _by_urgency() -> Panel:
    sure = {
        "margin_pct": with_interval(Column("margin_pct", "Margin", _MARGIN, 90)),
        "margin_after_docking_pct": [
            Column("margin_after_docking_pct", "After a docking", _MARGIN, 90)
        ],
    }
    return listing(
        "Ships, most urgent first",
        "Click a ship for the reason. Margins are for calm water, design draught and 75 % of MCR; "
        "'at least' and 'at most' are the ends of the 95 % interval. One that a failed check puts "
        "in doubt is not shown. Data is old after three days.",
        (24, 12),
        *status.engine(ship_column(pages.ONE_SHIP)),
        *status.advice(),
        *(Query("assessment", columns, [trusted(name)], BY_SHIP) for name, columns in sure.items()),
        empty=_NO_SHIPS,
        order=["Urgency", "-Engine", "Margin"],
    )


def _by_saving() -> Panel:
    saving = "Saving, next 12 months"
    columns = [
        ship_column(pages.PLANNING),
        _AS_OF,
        *with_interval(Column("plan_saving_next_year", saving, styles.MONEY, 120)),
        Column("plan_prices_currency", "Currency", width=90),
        Column("next_job_kind", "Next job", styles.JOB),
        Column("next_job_date_ms", "When", styles.DATE, 120),
        Column("plan_window_due_ms", "Docking due", styles.DATE, 120),
        SHIP_ID,
    ]
    return listing(
        "Ships with a sure plan, by what it saves",
        "Net of the work, against doing nothing until the docking is due. Sums are in each ship's "
        "own currency and are not converted. Click a ship for its plan.",
        (24, 7),
        Query("assessment", columns, ['"plan_window_due_ms" > 0', trusted("plan")]),
        empty="No ship has a sure plan yet.",
        order=[f"-{saving}"],
    )


def _by_overload() -> Panel:
    count = Column('count("hours")', "Episodes", styles.COUNT, 90, "sum")
    totals = [
        count,
        Column('sum("hours")', "Hours", styles.HOURS, 90),
        Column('max("peak_pct_of_limit")', "Peak, of the limit", styles.OF_LIMIT, 90),
    ]
    ships = [ship_column(pages.OVERLOADS), replace(count, selected='"layout_version" * 0')]
    return listing(
        "Overloads that started in the time range",
        "Without the doubtful ones. Click a ship for each episode.",
        (10, 7),
        Query("vessel", ships, tail=BY_SHIP),
        Query("episode", totals, [IN_RANGE, '"doubtful" = false'], BY_SHIP),
        empty=_NO_SHIPS,
        order=["-Hours"],
        only=[(count.title, 0.5, 1e9)],
    )


def _by_rating() -> Panel:
    columns = [
        ship_column(pages.CARBON, 240),
        _AS_OF,
        Column("carbon_this_year_rating", "Heading for", styles.RATING, 110),
        Column("carbon_answer", "This year"),
        SHIP_ID,
    ]
    return listing(
        "Carbon ratings, worst first",
        "The rating (CII) that each ship is heading for. It is not the verified figure. A ship "
        "that is not listed has no projection: her own dashboard says what she lacks.",
        (24, 7),
        Query("assessment", columns, ['"carbon_this_year_required" > 0']),
        empty="No ship has a projected rating.",
        order=["-Heading for"],
    )


def _sisters() -> Panel:
    columns = [
        Column("ship_class", "Class"),
        Column("age_months", "Months out of dock", styles.COUNT, 110),
        ship_column(pages.ONE_SHIP),
        *with_interval(Column("added_power_pct", "Added by fouling", styles.PERCENT, 90)),
        Column("cleanings", "Cleanings by then", styles.COUNT, 100),
        SHIP_ID,
    ]
    return listing(
        "Sister ships, at the same age of coating",
        "The power that fouling has added since each left the dock. One is surely worse than "
        "another only if their ranges do not overlap. Figures in doubt are left out.",
        (14, 7),
        Query("coating_age", columns),
        empty="Give sisters the same class in their profiles.",
        order=["Class", "-Months out of dock", "-Added by fouling"],
    )
