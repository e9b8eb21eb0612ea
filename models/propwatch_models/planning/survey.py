"""When the next docking is due."""

import datetime
from collections.abc import Sequence

from propwatch_models.estimate import Result
from propwatch_models.findings import Finding
from propwatch_models.maintenance import OUT_OF_DOCK, Maintenance
from propwatch_models.profile.costs import Docking
from propwatch_models.units import YEAR_DAYS
from propwatch_models.wording.sentences import Worded

_RENEWAL_MONTHS = 60
_EARLY_MONTHS = 15  # a docking this far ahead of its due date is still that docking


class SurveyWindow(Result):
    earliest: datetime.date
    due: datetime.date
    interval_days: float
    basis: Worded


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
        due, basis = booked, Finding("docking_booked")
    elif rules.due and rules.due >= today:
        due, basis = rules.due, Finding("due_given")
    elif rules.due and not (last and _later(last, _EARLY_MONTHS) >= rules.due):
        due, basis = today, Finding("due_passed", due=rules.due)
    elif last and _later(last, months) >= today:
        due, basis = _later(last, months), Finding("due_by_interval", months=months, last=last)
    elif last and _later(last, _RENEWAL_MONTHS) >= today:
        months = _RENEWAL_MONTHS
        due, basis = _later(last, months), Finding("due_at_renewal", last=last)
    else:
        due, basis = _later(today, months / 2), Finding("due_assumed")
    return SurveyWindow(
        earliest=booked or min(max(rules.earliest or today, today), due),
        due=due,
        interval_days=months * YEAR_DAYS / 12,
        basis=basis,
    )


def _later(date: datetime.date, months: float) -> datetime.date:
    return date + datetime.timedelta(days=round(months * YEAR_DAYS / 12))
