"""The propeller study: what to do, by when, and at what cost."""

from dataclasses import replace
from typing import Any

from dashboards.generator import pages, styles
from dashboards.generator.panels import Panel, listing
from dashboards.generator.queries import SHIP, Column, Query, trusted, with_interval
from dashboards.generator.styles import Style
from propwatch_models.actions import Action

_NO_STUDY = "There is no study."
_OPTION = Style(
    words={a.value: a.label for a in Action if a.changes_propeller or a is Action.ADJUST_PITCH}
)
_TO_CONFIRM = "An estimate, for the maker and class to confirm."


def dashboard() -> dict[str, Any]:
    content = [_conclusion(), _dates(), _options(), _doing_nothing(), _notes()]
    about = "Whether to change the propeller, by when to decide, and what each option costs."
    return pages.page(pages.PROPELLER, about, content, time=("now-3y", "now"))


def _conclusion() -> Panel:
    columns = [
        Column("plan_modify_propeller", "Modify at the next docking?", styles.MODIFY, 160),
        Column("propeller_conclusion", "Conclusion", replace(styles.TEXT, unknown=_NO_STUDY)),
        Column("rpm_gain_needed_pct", "Rpm gain needed", styles.PERCENT, 110),
    ]
    return listing(
        "What to do to the propeller: for the maker and class to confirm",
        "A controllable-pitch propeller is never cut: this gives its best setting instead.",
        (24, 6),
        Query("assessment", columns, [SHIP, trusted("margin_after_docking_pct")]),
        empty="Not known: the ship has too little data, or its figures are in doubt.",
    )


def _dates() -> Panel:
    name = "plan_modification"
    columns = [
        Column(f"{name}_action", "Work", styles.ACTION),
        Column(f"{name}_confirm_by_ms", "Confirm by", styles.DATE, 120),
        Column(f"{name}_class_approval_by_ms", "Class approval by", styles.DATE, 120),
        Column(f"{name}_order_by_ms", "Order by", styles.DATE, 120),
        Column(f"{name}_date_ms", "Docking", styles.DATE, 120),
        Column(f"{name}_short_of_time", "Short of time", styles.YES_IS_BAD, 80),
        *with_interval(Column(f"{name}_margin_pct", "Margin with it", styles.MARGIN, 90)),
        Column(f"{name}_margin_without_pct", "Margin without", styles.MARGIN, 90),
    ]
    return listing(
        "The modification's dates",
        "The notice that each step needs is assumed, so ask the maker and class. A date that has "
        "passed is given as that of the newest data. Margins are those on leaving the dock.",
        (24, 4),
        Query("assessment", columns, [SHIP, trusted("plan"), trusted("margin_after_docking_pct")]),
        empty="No modification is planned, or there is no sure plan.",
    )


def _doing_nothing() -> Panel:
    columns = [
        Column("propeller_doing_nothing_summary", "What it gives up"),
        Column("propeller_doing_nothing_margin_pct", "Margin, clean hull", styles.MARGIN, 90),
    ]
    return listing(
        "Doing nothing: a lifetime cost of 0",
        "The options' costs are counted from this choice. It needs no work and no more fuel.",
        (24, 5),
        Query("assessment", columns, [SHIP]),
        empty=_NO_STUDY,
    )


def _options() -> Panel:
    columns = [
        Column("action", "Option", _OPTION, 160),
        Column("size", "Size"),
        Column("lifetime_cost", "Lifetime cost", Style("short", unknown="Ruled out"), 100),
        Column("cost", "Work and off-hire", styles.MONEY, 90),
        Column("currency", "Currency", width=90),
        Column("fuel_change_t_per_year", "More fuel, a year", Style("masst", 0), 90),
        Column("margin_pct", "Margin, clean hull", styles.MARGIN, 90),
        Column("overspeeds_in_ballast", "Overspeeds in ballast", styles.YES_IS_BAD, 110),
        Column("why_not", "Why not"),
    ]
    return listing(
        "The options, cheapest first",
        "The lifetime cost is the work, its off-hire, and the change in fuel and carbon over the "
        f"ship's remaining years, discounted. {_TO_CONFIRM} The study has the cut table.",
        (24, 11),
        Query("propeller_option", columns, [SHIP]),
        empty=_NO_STUDY,
    )


def _notes() -> Panel:
    about = Style(
        words={
            "propeller_caution": "Caution",
            "propeller_assumption": "Assumed",
            "propeller_missing": "Missing",
        },
        colours={"propeller_caution": "orange"},
    )
    columns = [Column("about", "Kind", about, 100), Column("text", "Note")]
    return listing(
        "Cautions and assumptions",
        "Of the study, and of its best option.",
        (24, 8),
        Query("note", columns, [SHIP, "\"about\" != 'trend'"]),
        empty=_NO_STUDY,
    )
