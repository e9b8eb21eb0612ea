"""A ship's page: the answer in words, then the evidence."""

from collections import defaultdict
from typing import Any

from propwatch.fleet import VesselAnalysis
from propwatch.report import labels
from propwatch.report.answers import answer_questions
from propwatch.report.charts.load_diagram import load_diagram
from propwatch.report.charts.plan import planned_margin
from propwatch.report.charts.style import Figure
from propwatch.report.charts.trends import added_power_by_cause, added_power_trend, margin_trend
from propwatch.report.confirmation import confirmation_runs, least_depth_m
from propwatch.report.page import render
from propwatch.report.power_limitation import power_limitation_csv, uses_of_reserve
from propwatch.report.predictions import summarise_record
from propwatch.report.work_done import list_work_done
from propwatch_models.assessment import Analysis


def render_ship(
    vessel: VesselAnalysis, *, fleet_url: str | None = None, what_if_url: str | None = None
) -> str:
    return render("ship.html", fleet_url=fleet_url, **ship_context(vessel, what_if_url))


def ship_context(vessel: VesselAnalysis, what_if_url: str | None = None) -> dict[str, Any]:
    analysis = vessel.analysis
    return {
        "ship": analysis.assessment,
        "in_doubt": analysis.in_doubt,
        "profile": analysis.profile,
        "work_done": list_work_done(analysis),
        "record_summary": summarise_record(analysis.assessment.track_record),
        "runs": confirmation_runs(analysis),
        "depth_m": least_depth_m(analysis.profile),
        "files": vessel.files,
        "file_notes": list(vessel.in_files(lambda file: file.notes).items()),
        "ignored": _ignored_headings(vessel),
        "reserve_uses": uses_of_reserve(analysis),
        "reserve_csv": power_limitation_csv(analysis),
        "answers": answer_questions(analysis),
        "what_if_url": what_if_url,
        "labels": labels,
        "charts": _charts(analysis),
    }


def _ignored_headings(vessel: VesselAnalysis) -> dict[tuple[str, tuple[str, ...]], list[str]]:
    """By their reason and their files."""
    headings = defaultdict(list)
    for column, names in vessel.in_files(lambda file: file.ignored).items():
        headings[column.why_ignored, tuple(names)].append(column.heading)
    return dict(headings)


def _charts(analysis: Analysis) -> dict[str, Figure]:
    charts = {"load": load_diagram(analysis)}
    if trend := analysis.trend:
        charts["margin"] = margin_trend(analysis, trend)
        if trend.history.added_power_pct:
            charts["power"] = added_power_trend(analysis, trend)
        if len(trend.history.added_power_by_cause_pct) > 1:
            charts["causes"] = added_power_by_cause(analysis, trend)
    if (plan := analysis.assessment.plan) and not {"plan", "margin_pct"} & analysis.in_doubt:
        charts["plan"] = planned_margin(plan, analysis.profile.advice.least_margin_pct)
    return charts
