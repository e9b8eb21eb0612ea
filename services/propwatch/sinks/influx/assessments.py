"""An assessment as points, under the names that `analyze --json` uses."""

import datetime
from collections.abc import Iterator
from typing import Any

from propwatch.sinks.influx.carbon import carbon_summary, carbon_years
from propwatch.sinks.influx.points import (
    UNDATED_S,
    Key,
    Measurement,
    SpanPoints,
    fields_of,
    flatten,
    undated,
)
from propwatch_models.assessment import Analysis
from propwatch_models.iso19030.indicators import Period
from propwatch_models.maintenance import MaintenanceKind
from propwatch_models.planning.checks.verdict import ALL_FIGURES, Outcome
from propwatch_models.propeller.results import Study
from propwatch_models.units import to_time_s

ASSESSMENT = Measurement("assessment")
_JOB = Measurement("job", tags=("kind",))
_MOST_SIGNAL_FAULTS = 20
_PRICES = {
    "fuel_per_t": "fuel",
    "eu_allowance_per_t": "EU allowances",
    "off_hire_per_day": "off-hire",
}


def assessment_points(analysis: Analysis) -> Iterator[SpanPoints]:
    """Every measurement is given, even when empty, so that what it held before is removed."""
    ship = analysis.assessment
    time_s = to_time_s(ship.as_of) if ship.as_of else UNDATED_S
    yield SpanPoints(ASSESSMENT, {Key(time_s): fields_of(_summary(analysis))})
    yield _jobs(analysis)
    for name, rows in _tables(analysis).items():
        yield undated(Measurement(name), rows)


def _summary(analysis: Analysis) -> dict[str, Any]:
    """One wide row, as InfluxQL cannot join, with all that a table of the fleet needs."""
    ship = analysis.assessment
    least = ship.margin_crossings[0] if ship.margin_crossings else None
    next_job = ship.plan.jobs[0] if ship.plan and ship.plan.jobs else None
    study = ship.propeller_study or Study(conclusion="")
    made = [check.outcome for check in ship.checks if check.outcome is not Outcome.NOT_POSSIBLE]
    return {
        **flatten(
            ship, without=("id", "advice", "notes", "iso_19030", "propeller_study", "carbon")
        ),
        **carbon_summary(ship),
        **flatten(ship.advice),
        **flatten(least, "least_margin_", without=("level_pct",)),
        **flatten(next_job, "next_job_"),
        **_doubts(analysis),
        "prices_assumed": ship.plan and _in_words(ship.plan.prices.assumed),
        "urgency_rank": ship.urgency.rank,
        "least_margin_pct": analysis.profile.advice.least_margin_pct,
        "checks_failed": made.count(Outcome.FAILED) if made else None,
        "sensor_faults": sum(event.ongoing for event in ship.detected_events),
        "propeller_option": study.best.size if study.best else None,
        "propeller_conclusion": study.conclusion,
        "propeller_limit_warning": study.limit_warning,
        **flatten(study.doing_nothing, "propeller_doing_nothing_"),
        "propeller_doing_nothing_margin_pct": study.doing_nothing and study.margin_pct,
        **flatten(study.pricing, "propeller_pricing_"),
    }


def _in_words(price_keys: tuple[str, ...]) -> str:
    names = (_PRICES.get(key, key.replace("_", " ")) for key in price_keys)
    return ", ".join(names) or "none"


def _doubts(analysis: Analysis) -> dict[str, bool]:
    return {f"{name}_in_doubt": name in analysis.in_doubt for name in sorted(ALL_FIGURES)}


def _jobs(analysis: Analysis) -> SpanPoints:
    """Work that was logged or found in the data, with what it gave back."""
    rows: dict[tuple[datetime.date, MaintenanceKind], dict[str, Any]] = {
        (job.date, job.kind): {"logged": True, "note": job.note} for job in analysis.maintenance
    }
    for effect in analysis.assessment.maintenance_effects:
        row = rows.setdefault((effect.date, effect.kind), {})
        row |= flatten(effect, without=("date", "kind"))
    points = {}
    for (date, kind), row in rows.items():
        label = kind.replace("_", " ").capitalize() + ("" if row["logged"] else ", not in the log")
        points[Key(to_time_s(date), (kind,))] = fields_of({**row, "label": label})
    return SpanPoints(_JOB, points)


def _tables(analysis: Analysis) -> dict[str, list[dict[str, Any]]]:
    ship, doubts = analysis.assessment, _doubts(analysis)
    study = ship.propeller_study or Study(conclusion="")
    best, left_out = study.best, ship.data.left_out
    recoveries = [recovery for recovery in ship.recoveries if not recovery.called_cleaning]
    money = {"currency": analysis.profile.costs.currency}
    speed = ship.speed_and_fuel
    faults = sorted(ship.signals.faults if ship.signals else (), key=lambda fault: -fault.hours)
    return {
        "evidence_check": [flatten(check) | {"label": check.label} for check in ship.checks],
        "signal_fault": [flatten(fault) for fault in faults[:_MOST_SIGNAL_FAULTS]],
        "track_record": [flatten(quarter) for quarter in ship.track_record],
        "margin_crossing": [flatten(crossing) | doubts for crossing in ship.margin_crossings],
        "planned_job": [flatten(job) | doubts for job in (ship.plan.jobs if ship.plan else ())],
        "indicator": [
            flatten(indicator) | _periods(indicator.reference_periods)
            for _, indicator in ship.iso_19030 or ()
        ],
        "detected_event": [
            *(flatten(event) for event in ship.detected_events),
            *(flatten(recovery) | {"kind": "possible_recovery"} for recovery in recoveries),
        ],
        "propeller_option": [flatten(option) | money for option in study.options],
        "propeller_station": [flatten(station) for station in (best.stations if best else ())],
        "propeller_check": [flatten(check) for check in (best.checks if best else ())],
        "pitch_advice": [flatten(study.pitch)] if study.pitch else [],
        "carbon_year": [row | money for row in carbon_years(ship)],
        "speed_line": [
            flatten(table) | flatten(line) | doubts | {"beyond_engine": line.power_kw is None}
            for table in (speed.tables if speed else ())
            for line in table.lines
        ],
        "warranty": [flatten(check) | doubts for check in (speed.warranties if speed else ())],
        "left_out": [{"reason": reason, "days": count} for reason, count in left_out.items()],
        "missing": [flatten(missing) for missing in ship.missing],
        "note": [
            {"about": about, "text": text}
            for about, texts in (
                ("trend", ship.notes),
                ("propeller_caution", (*(best.cautions if best else ()), *study.warnings)),
                ("propeller_missing", study.missing),
                ("propeller_assumption", [study.pricing.summary] if study.pricing else ()),
                ("propeller_assumption", study.assumptions),
            )
            for text in texts
        ],
    }


def _periods(periods: tuple[Period, ...]) -> dict[str, Any]:
    """Several reference periods as one, from the first's start to the last's end."""
    if not periods:
        return {}
    whole = Period(
        start=periods[0].start,
        end=periods[-1].end,
        values=sum(period.values for period in periods),
        days=sum(period.days for period in periods),
    )
    return flatten(whole, "reference_period_")
