"""When the next docking is due."""

import datetime
from collections.abc import Sequence

from propwatch_models.estimate import Result
from propwatch_models.maintenance import OUT_OF_DOCK, Maintenance
from propwatch_models.profile.costs import Docking
from propwatch_models.units import YEAR_DAYS
from propwatch_models.wording.phrases import day

_RENEWAL_MONTHS = 60
_EARLY_MONTHS = 15  # a docking this far ahead of its due date is still that docking
_SET_IT = "Set due under [docking] to be sure."


class SurveyWindow(Result):
    earliest: datetime.date
    due: datetime.date
    interval_days: float
    basis: str


def survey_window(
    rules: Docking, maintenance: Sequence[Maintenance], today: datetime.date
) -> SurveyWindow:
    """The bottom is inspected twice in five years, at most 36 months apart.

    The intermediate inspection may be done afloat, so a ship that is past its interval with no
    docking on record is taken to dock at the five-year renewal.
    """
    dockings = [job.date for job in maintenance if job.kind in OUT_OF_DOCK]
    last = max((date for date in dockings if date <= today), default=None)
    booked = min((date for date in dockings if date > today), default=None)
    months = rules.interval_months
    if booked:
        due, basis = booked, "The maintenance list has a docking after the newest data."
    elif rules.due and rules.due >= today:
        due, basis = rules.due, "The profile gives the date."
    elif rules.due and not (last and _later(last, _EARLY_MONTHS) >= rules.due):
        due = today
        basis = f"The profile gives {day(rules.due)}, which has passed with no docking on record."
    elif last and _later(last, months) >= today:
        due, basis = _later(last, months), f"That is {months} months from {day(last)}. {_SET_IT}"
    elif last and _later(last, _RENEWAL_MONTHS) >= today:
        due, months = _later(last, _RENEWAL_MONTHS), _RENEWAL_MONTHS
        basis = (
            f"That is five years from {day(last)}, with one survey taken as done afloat. {_SET_IT}"
        )
    else:
        due = _later(today, months / 2)
        basis = (
            f"No recent docking is on record, so half an interval is assumed to remain. {_SET_IT}"
        )
    return SurveyWindow(
        earliest=booked or min(max(rules.earliest or today, today), due),
        due=due,
        interval_days=months * YEAR_DAYS / 12,
        basis=basis,
    )


def _later(date: datetime.date, months: float) -> datetime.date:
    return date + datetime.timedelta(days=round(months * YEAR_DAYS / 12))
