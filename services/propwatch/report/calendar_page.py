"""The page of the fleet's calendar and budget, and the words that its files share."""

from typing import Any

from propwatch.fleet.budget import Entry, FleetCalendar
from propwatch.report.page import render
from propwatch_models.wording.phrases import day, figure, roughly


def render_calendar(calendar: FleetCalendar, *, fleet_url: str) -> str:
    return render("calendar.html", fleet_url=fleet_url, charts={}, **calendar_context(calendar))


def calendar_context(calendar: FleetCalendar) -> dict[str, Any]:
    return {
        "calendar": calendar,
        "answer": budget_answer(calendar),
        "basis": budget_basis(calendar),
        "remarks": lambda entry: remarks(entry, calendar),
    }


def budget_answer(calendar: FleetCalendar) -> str:
    if not any(entry.work and entry.quarter for entry in calendar.entries):
        return "No work can be budgeted yet."
    year = calendar.next_12_months
    if not (year.cash or year.off_hire_days):
        return "No work is budgeted for the next 12 months."
    return (
        f"The next 12 months need about {roughly(year.cash)} {calendar.currency} in cash, "
        f"and {year.off_hire_days:g} {'day' if year.off_hire_days == 1 else 'days'} off hire."
    )


def budget_basis(calendar: FleetCalendar) -> list[str]:
    notes = [
        "Cash is paid to yards, makers and divers, and is counted in the quarter of the job. "
        "Off-hire is earnings lost. Both are at today's prices, and leave out fuel."
    ]
    if calendar.total.cash_assumed or calendar.total.off_hire_assumed:
        notes.append("Assumed prices are rough, and are not quotations. Set yours under [costs].")
    if rates := [f"{rate:g} {name}" for name, rate in calendar.per_usd.items()]:
        notes.append(f"One US dollar is taken as {' and '.join(rates)}.")
    return notes


def remarks(entry: Entry, calendar: FleetCalendar) -> str:
    """All that the reader of one entry must know before relying on it."""
    notes = [entry.note]
    if calendar.as_of and entry.as_of and entry.date < calendar.as_of:
        notes.append(f"Not known to have been done: her data ends on {day(entry.as_of)}.")
    if entry.work and not entry.quarter:
        notes.append("Not in the budget.")
    elif entry.work and entry.cash is None:
        notes.append(f"Its {figure(entry.work.price, 0)} {entry.currency} is not in the budget.")
    return " ".join(filter(None, notes))
