"""One ship's carbon rating by year, and its speed and consumption beside the charter party's."""

from dataclasses import replace
from typing import Any

from dashboards.generator import pages, styles
from dashboards.generator.panels import Panel, listing
from dashboards.generator.queries import SHIP, Column, Query, trusted, with_interval
from dashboards.generator.styles import Style

_YEAR = Column("year", "Year", Style("none", 0), 70)
_NO_RATING = "There is no rating."
_TRUSTED = [SHIP, trusted("added_power_pct")]


def dashboard() -> dict[str, Any]:
    content = [
        _answer(),
        _ahead(),
        _allowances(),
        _reported(),
        _warranties(),
        _speeds(),
    ]
    about = "The carbon rating to 2030, and whether the ship keeps to her charter party."
    return pages.page(pages.CARBON, about, content, time=("now-3y", "now"))


def _answer() -> Panel:
    columns = [
        Column("carbon_answer", "This year"),
        Column("carbon_details", "Ahead"),
        Column("carbon_corrections_not_applied", "Corrections that are not applied"),
    ]
    return listing(
        "Carbon intensity (CII)",
        "This is not the verified figure: the corrections that are not applied may lower it.",
        (24, 7),
        Query("assessment", columns, [SHIP]),
        empty="This ship has not been assessed yet.",
    )


def _ahead() -> Panel:
    columns = [
        _YEAR,
        Column("with_plan_ratings", "Rating with the plan", width=120),
        Column("without_plan_ratings", "Rating without", width=120),
        Column("with_plan_attained", "Intensity with the plan", styles.INTENSITY),
        Column("without_plan_attained", "Intensity without", styles.INTENSITY),
        Column("required", "Required", styles.INTENSITY),
    ]
    return listing(
        "The rating to 2030, with the plan and without",
        "In g of CO₂ per tonne-mile, if she trades as in the last 12 months. Of several ratings, "
        "the first is likeliest. 'Without' has her dockings alone; if the plan is lacking or in "
        "doubt, it has her hull as it was in those months.",
        (12, 9),
        Query("carbon_year", columns, [SHIP, '"without_plan_attained" > 0']),
        empty=_NO_RATING,
    )


def _reported() -> Panel:
    errs = {"low": "Estimate: may be worse", "either_way": "Estimate"}
    columns = [
        _YEAR,
        Column("so_far", "Covers", Style(words={"true": "So far", "false": "The year"}), 90),
        Column("rating", "Rating", styles.RATING, 70),
        Column("attained", "Attained", styles.INTENSITY, 90),
        Column("required", "Required", styles.INTENSITY, 90),
        Column("errs", "Caution", Style(words=errs, colours={"low": "orange"}), 190),
        Column("why_estimate", "Why it is an estimate"),
    ]
    return listing(
        "The rating of each year, as reported",
        "In g of CO₂ per tonne-mile. Ratings began in 2023.",
        (24, 9),
        Query("carbon_year", columns, [SHIP, '"attained" > 0'], "ORDER BY time DESC"),
        empty=_NO_RATING,
    )


def _allowances() -> Panel:
    basis = Style(words={"true": "Projected", "false": "Reported"})
    columns = [
        _YEAR,
        Column("eu_projected", "Basis", basis, 110),
        Column("eu_allowances_t", "Tonnes to pay for", styles.COUNT),
        Column("eu_cost", "Cost", styles.MONEY),
        Column("eu_cost_without_plan", "Cost without the plan", styles.MONEY),
        Column("currency", "Currency", width=90),
    ]
    return listing(
        "EU allowances",
        "For the share of her trade that the profile gives. Years ahead follow the plan.",
        (12, 9),
        Query("carbon_year", columns, [SHIP, '"eu_cost" >= 0']),
        empty="Not known. Her profile must give her share of EU trade.",
    )


def _warranties() -> Panel:
    verdict = Style(
        words={"within": "Within", "beyond": "Beyond", "cannot_tell": "Cannot tell"},
        colours={"within": "green", "beyond": "red"},
    )
    condition = Style(words={"laden": "Laden", "ballast": "Ballast"})
    columns = [
        Column("condition", "Condition", condition, 90),
        Column("warranted_speed_kn", "Warranted speed", styles.SPEED, 100),
        Column("warranted_fuel_t_per_day", "Warranted fuel", styles.TONNES, 100),
        Column("least_speed_kn", "Least speed allowed", styles.SPEED, 100),
        Column("most_fuel_t_per_day", "Most fuel allowed", styles.TONNES, 100),
        *with_interval(Column("fuel_at_least_speed_t_per_day", "She burns", styles.TONNES, 90)),
        Column("verdict", "Answer", verdict, 110),
        Column("reason", "Why"),
    ]
    return listing(
        "Against the charter party",
        "Fuel is a day's, in good weather. What she burns is her average at the least speed "
        "allowed. It describes her today, and is no analysis of a claim.",
        (24, 5),
        Query("warranty", columns, _TRUSTED),
        empty="The profile has no [charter], or her readings are in doubt.",
    )


def _speeds() -> Panel:
    power = replace(styles.POWER, unknown="Beyond the engine")
    columns = [
        Column("draught_m", "Draught", Style("suffix:m", 1, unknown="Usual"), 90),
        Column("wind_bft", "Wind", Style("suffix:Bft", 0, unknown="Usual"), 90),
        Column("speed_kn", "Speed", styles.SPEED, 90),
        Column("rpm", "Shaft speed", styles.RPM, 110),
        Column("power_kw", "Power", power),
        *with_interval(
            Column("fuel_me_t_per_day", "Main engine's fuel, a day", styles.TONNES, 130)
        ),
        Column("sailed", "Within what she has sailed", styles.YES_NO, 130),
    ]
    return listing(
        "What each speed takes",
        "As she is today. The range holds 95 % of single days. If she reports only one of power "
        "and fuel, the other is worked out from it.",
        (24, 10),
        Query("speed_line", columns, _TRUSTED),
        empty="She has too few days at sea, or her readings are in doubt.",
    )
