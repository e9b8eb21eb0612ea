"""The five years of the plan: its work by quarter, and the margin that it keeps.

Jobs come and go with each fit, so they are gathered at fixed times, where a new fit overwrites the
last with no delete. Those times start with the year, and so drop out only once a year.
"""

import datetime
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

import numpy as np

from propwatch.sinks.influx.points import (
    Fields,
    Key,
    Measurement,
    SpanPoints,
    fields_of,
    flatten,
    rows_of,
    undated,
)
from propwatch_models.assessment import Analysis
from propwatch_models.units import DAY_S, to_time_s
from propwatch_models.wording.phrases import day

if TYPE_CHECKING:
    from propwatch.fleet.jobs import Job

_QUARTER = Measurement("quarter", tags=("currency",))
_PLANNED_MARGIN = Measurement("planned_margin")
_COATING_AGE = Measurement("coating_age")
_STEP_S = 28 * DAY_S
_COATING_STEP_MONTHS = 6


def plan_points(analysis: Analysis) -> Iterator[SpanPoints]:
    yield SpanPoints(_QUARTER, _quarters(analysis))
    yield SpanPoints(_PLANNED_MARGIN, _planned_margin(analysis))
    yield undated(_COATING_AGE, _coating_ages(analysis))


def _quarters(analysis: Analysis) -> dict[Key, Fields]:
    # The fleet's package loads the file readers, which most importers of the sink never need.
    from propwatch.fleet.jobs import YEARS_AHEAD, ShipJobs

    ship, own = analysis.assessment, ShipJobs.of(analysis)
    if not ship.as_of:
        return {}
    today = ship.as_of.date()
    count = 4 * YEARS_AHEAD + (today.month - 1) // 3 + 1
    starts = [datetime.date(today.year + n // 4, 3 * (n % 4) + 1, 1) for n in range(count + 1)]
    # InfluxQL adds up only by a tag, and a currency's name is the user's own text.
    tags = (quote(own.currency_code, safe="") or "unnamed",)
    shared = {"name": ship.name, "from_plan": own.no_plan is None}
    return {
        Key(to_time_s(start), tags): fields_of(
            shared | _work([job for job in own.jobs if start <= max(job.date, today) < end], start)
        )
        for start, end in pairwise(starts)
    }


def _work(jobs: Sequence["Job"], start: datetime.date) -> dict[str, Any]:
    """A quarter with no work has every field too."""
    priced = [(job.work, job.price_assumed) for job in jobs if job.work]
    days = (
        f"{day(date)}{' (date assumed)' * assumed}: {', '.join(job.title for job in same)}."
        for (date, assumed), same in groupby(jobs, lambda j: (j.date, j.date_basis == "assumed"))
    )
    return {
        "jobs": len(jobs),
        "work": " ".join(days) or "None.",  # Grafana would cut off a second short line
        "first_date_ms": 1000 * to_time_s(jobs[0].date if jobs else start),
        "cash": sum(work.price for work, _ in priced),
        "cash_assumed": sum(work.price for work, assumed in priced if assumed),
        "off_hire_days": sum(work.off_hire_days for work, _ in priced),
        "off_hire": sum(work.off_hire for work, _ in priced),
    }


def _planned_margin(analysis: Analysis) -> dict[Key, Fields]:
    """Times that have passed hold the fitted margin."""
    ship, trend = analysis.assessment, analysis.trend
    if not (trend and ship.as_of and ship.plan and (ahead := ship.plan.forecast)):
        return {}
    ahead_s, fitted = [to_time_s(point.date) for point in ahead], trend.history.margin_pct
    first_s = max(to_time_s(datetime.date(ship.as_of.year, 1, 1)), trend.history.time_s[0])
    time_s = np.arange(first_s // _STEP_S + 1, ahead_s[-1] // _STEP_S + 1) * _STEP_S
    passed = time_s <= to_time_s(ship.as_of)
    planned = [point.margin_pct for point in ahead]
    unmodified = [
        p.margin_pct.value if p.without_modification_pct is None else p.without_modification_pct
        for p in ahead
    ]
    curves = {
        "margin_pct": (fitted.value, [margin.value for margin in planned]),
        "margin_pct_low": (fitted.low, [margin.low for margin in planned]),
        "margin_pct_high": (fitted.high, [margin.high for margin in planned]),
        "without_modification_pct": (fitted.value, unmodified),
        "dockings_alone_pct": (fitted.value, [point.dockings_alone_pct for point in ahead]),
    }
    columns = {
        name: np.where(
            passed,
            np.interp(time_s, trend.history.time_s, past),
            np.interp(time_s, ahead_s, coming),
        ).round(2)
        for name, (past, coming) in curves.items()
    }
    columns["period"] = np.where(passed, "history", "forecast")
    shared = {
        "least_margin_pct": float(analysis.profile.advice.least_margin_pct),
        **{f"{name}_in_doubt": name in analysis.in_doubt for name in ("plan", "margin_pct")},
    }
    rows = zip(time_s.tolist(), rows_of(columns), strict=True)
    return {Key(stamp_s): row | shared for stamp_s, row in rows}


def _coating_ages(analysis: Analysis) -> list[dict[str, Any]]:
    """For comparing sisters. A ship whose added power is in doubt has no figures."""
    from propwatch.fleet.sisters import Fouling

    if not (fouling := Fouling.of(analysis)):
        return []
    added = fouling.added_power_pct
    return [
        {
            "name": analysis.assessment.name,
            **flatten(fouling),
            "age_months": months,
            "added_power_pct": added[months].value,
            "added_power_pct_low": added[months].low,
            "added_power_pct_high": added[months].high,
            "cleanings": sum(age <= months for age in fouling.cleaned_at_months),
        }
        for months in range(_COATING_STEP_MONTHS, len(added), _COATING_STEP_MONTHS)
    ]
