"""What deterioration costs, and what work to do when."""

from dataclasses import replace
from typing import Any

from dashboards.generator import charts, pages, styles
from dashboards.generator.panels import Panel, figures, listing
from dashboards.generator.queries import SHIP, Column, Query, trusted, with_interval

_NO_PLAN = "There is too little data for a plan, or the figures are in doubt."
_SURE_AFTER_DOCKING = trusted("margin_after_docking_pct")
_CURRENCY = Column("plan_prices_currency", "Currency")


def dashboard() -> dict[str, Any]:
    saving = with_interval(Column("plan_saving_next_year", "Likeliest", styles.MONEY))
    daily = Column("plan_recoverable_per_day_money", "Fouling, a day", styles.MONEY)
    docking = [
        Column("plan_window_due_ms", "Due", styles.DATE),
        Column("plan_modify_propeller", "Modify the propeller?", styles.MODIFY),
        Column("plan_full_blast_advised", "Full blast?", styles.YES_NO),
    ]
    content = [
        figures(
            "The plan saves, in the next 12 months",
            "Net of the work, against doing nothing until the docking is due. The 95 % interval "
            "covers the ship's condition, not future prices. Beside it is what fouling and blade "
            "roughness cost a day now.",
            (14, 3),
            Query("assessment", [*saving, daily, _CURRENCY], [SHIP, trusted("plan")]),
        ),
        figures(
            "The next docking",
            "The ship's report gives the reasons.",
            (10, 3),
            Query("assessment", docking, [SHIP, trusted("plan"), _SURE_AFTER_DOCKING]),
        ),
        _jobs(),
        charts.margin_under_plan((14, 8)),
        _crossings(),
        _past_work(),
        _prices(),
    ]
    about = "The cheapest schedule that keeps the margin."
    return pages.page(pages.PLANNING, about, content, time=("now-2y", "now+5y"))


def _jobs() -> Panel:
    columns = [
        Column("date_ms", "When", styles.DATE, 120),
        Column("kind", "Job", styles.JOB),
        Column("cost", "Cost, with off-hire", styles.MONEY, 110),
        *with_interval(Column("fuel_money_saved", "Saves in fuel", styles.MONEY, 110)),
        Column("payback_days", "Pays back in", styles.DAYS, 110),
        Column("chance_pays_pct", "Chance that it pays", styles.WHOLE_PERCENT, 110),
        Column("required", "Needed anyway", styles.YES_NO, 100),
    ]
    return listing(
        "The plan, up to the next docking",
        "A docking that is due for survey need not pay, nor need a change to the propeller. "
        "A docking that is brought forward costs only the share of the docking interval "
        "that is thrown away.",
        (24, 9),
        Query("planned_job", columns, [SHIP, trusted("plan")]),
        empty=_NO_PLAN,
    )


def _crossings() -> Panel:
    date = replace(styles.DATE, unknown="Not in sight")
    columns = [
        Column("level_pct", "Margin below", styles.PERCENT, 80),
        Column("likeliest_ms", "Likeliest by", date),
        Column("earliest_ms", "Earliest", date),
        Column("latest_ms", "Latest", date),
    ]
    return listing(
        "When the margin runs out",
        "If no work is done. The date of the newest data means that it already has.",
        (10, 8),
        Query("margin_crossing", columns, [SHIP, trusted("margin_pct")]),
        empty="There is no forecast, or the margin is in doubt.",
    )


def _past_work() -> Panel:
    columns = [
        Column("label", "Job", width=200),
        *with_interval(
            Column("margin_gain_pct", "Margin gained", styles.POINTS, 110),
            "Gained at least",
            "Gained at most",
        ),
        Column("planned_gain_pct", "Gain planned", styles.PERCENT, 90),
        *with_interval(
            Column("power_saving_pct", "Power saved", styles.PERCENT, 90),
            "Saved at least",
            "Saved at most",
        ),
        Column("note", "Note"),
    ]
    return listing(
        "What each job gave back",
        "Measured from the ship's data on both sides of the job, with 95 % intervals.",
        (24, 7),
        Query("job", columns, [SHIP], "ORDER BY time DESC"),
        empty="The maintenance list is empty.",
        time=Column("time", "Date", styles.DATE, 120),
    )


def _prices() -> Panel:
    prices = {
        "fuel_per_t": "Fuel, a tonne",
        "carbon_per_t_co2": "CO₂, a tonne",
        "propeller_polish": "Polish",
        "hull_cleaning": "Cleaning",
        "dry_dock": "Docking",
        "off_hire_per_day": "Off-hire, a day",
    }
    columns = [
        replace(_CURRENCY, width=90),
        *(Column(f"plan_prices_{name}", title, styles.COUNT, 90) for name, title in prices.items()),
        Column("prices_assumed", "Prices that are assumed"),
        Column("plan_window_due_ms", "Docking due", styles.DATE, 120),
        Column("plan_window_basis", "Where that date comes from"),
    ]
    return listing(
        "Prices and dates behind the plan",
        "Each job's price includes its off-hire. Set your own under [costs] in the profile.",
        (24, 6),
        Query("assessment", columns, [SHIP, '"plan_window_due_ms" > 0']),
        empty=_NO_PLAN,
    )
