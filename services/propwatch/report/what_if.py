"""A what-if beside the plan, as the rows of a table and as a page."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any, NamedTuple

from pydantic import ValidationError

from propwatch.errors import PropwatchError
from propwatch_models.assessment import Analysis
from propwatch_models.assessment.what_if import (
    CannotAnswerError,
    Outcome,
    Question,
    WhatIf,
    what_if,
)
from propwatch_models.carbon.results import Projected
from propwatch_models.wording.phrases import day, figure

_WANTED = {
    "dock_on": "Give the docking's date as year-month-day, such as 2027-03-31.",
    "clean_on": "Give the cleaning's date as year-month-day, such as 2027-03-31.",
    "speed_kn": "Give the speed in knots, from 1 to 45, such as 11.5.",
    "fuel_per_t": "Give the price of a tonne of fuel as a plain number above zero, such as 650.",
}
_WORK = {
    "hull_cleaning": "clean",
    "propeller_polish": "polish",
    "propeller_modification": "modify",
    "dry_dock": "dock",
}


class Row(NamedTuple):
    label: str
    plan: str
    what_if: str
    difference: str = ""


def ask(given: Mapping[str, str | None]) -> Question | None:
    """From what a user typed. None if all of it is blank."""
    typed = {name: text.strip() for name, text in given.items() if text and text.strip()}
    try:
        return Question.model_validate(typed) if typed else None
    except ValidationError as error:
        wanted = (_WANTED[str(fault["loc"][0])] for fault in error.errors())
        raise PropwatchError(" ".join(wanted)) from None


def answer(analysis: Analysis, question: Question) -> WhatIf:
    try:
        return what_if(analysis, question)
    except CannotAnswerError as error:
        raise PropwatchError(str(error)) from None


def comparison(found: WhatIf) -> list[Row]:
    plan, other = found.plan, found.what_if

    def row(label: str, name: str, decimals: int, unit: float = 1) -> Row:
        before, after = (getattr(outcome, name) / unit for outcome in (plan, other))
        change = f"{after - before:+z,.{decimals}f}" if round(after - before, decimals) else ""
        return Row(label, figure(before, decimals), figure(after, decimals), change)

    thousands = f"1,000 {found.currency}"
    return [
        Row("Work", _jobs(plan), _jobs(other)),
        *([row("Speed, knots", "speed_kn", 1)] if plan.speed_kn else []),
        row(f"Fuel, {found.currency} a tonne", "fuel_per_t", 0),
        row(f"Main engine's fuel and carbon, {thousands}", "fuel_money", 0, 1000),
        row(f"Work and off-hire, {thousands}", "work_money", 0, 1000),
        *([row(f"Time at sea, {thousands}", "time_money", 0, 1000)] if other.time_money else []),
        row(f"In all to {day(found.until)}, {thousands}", "money", 0, 1000),
        row("Lowest margin before the docking, %", "least_margin_pct", 1),
        *(_carbon(year, plan.cii[year], other.cii[year]) for year in plan.cii),
    ]


def what_if_context(analysis: Analysis, given: Mapping[str, str | None]) -> dict[str, Any]:
    """For the form with its answer, or with the reason that the question was refused."""
    found, refusal = None, ""
    try:
        found = answer(analysis, question) if (question := ask(given)) else None
    except PropwatchError as error:
        refusal = str(error)
    trend = analysis.trend
    return {
        "ship": analysis.assessment,
        "usual_kn": trend.outlook.service.speed_kn if trend and trend.outlook else None,
        "given": given,
        "found": found,
        "rows": comparison(found) if found else [],
        "refusal": refusal,
    }


def _jobs(outcome: Outcome) -> str:
    by_date = groupby(outcome.jobs, key=lambda job: job.date)
    return "\n".join(
        f"{day(date)}: {', '.join(_WORK[job.kind] for job in jobs)}" for date, jobs in by_date
    )


def _carbon(year: int, plan: Projected, other: Projected) -> Row:
    def cell(projected: Projected) -> str:
        ends = sorted([*projected.could_be, projected.rating or ""])
        could_be = f" ({ends[0]} to {ends[-1]})" if projected.could_be else ""
        return f"{figure(projected.attained.value, 2)} {projected.rating or ''}{could_be}".strip()

    change_pct = round(100 * (other.attained.value / plan.attained.value - 1), 1)
    return Row(
        f"Carbon intensity in {year}",
        cell(plan),
        cell(other),
        f"{change_pct:+} %" if change_pct else "",
    )
