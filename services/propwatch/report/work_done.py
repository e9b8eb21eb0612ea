"""The maintenance list, with what the trend found each job to give back."""

import datetime
from dataclasses import dataclass

from propwatch_models.assessment import Analysis
from propwatch_models.estimate import Estimate
from propwatch_models.maintenance import MaintenanceKind
from propwatch_models.wording.phrases import figure


@dataclass(frozen=True)
class WorkDone:
    date: datetime.date
    kind: MaintenanceKind
    note: str
    margin_gain_pct: Estimate | None = None
    power_saving_pct: Estimate | None = None


def list_work_done(analysis: Analysis) -> list[WorkDone]:
    """Logged jobs and those found in the data, newest first."""
    logged = {(job.date, job.kind): job for job in analysis.maintenance}
    rows = {key: WorkDone(*key, job.note) for key, job in logged.items()}
    for effect in analysis.assessment.maintenance_effects:
        key = (effect.date, effect.kind)
        note = logged[key].note if key in logged else "Found in the data; not in the log."
        if effect.planned_gain_pct is not None:
            note = f"{_against_plan(effect.margin_gain_pct, effect.planned_gain_pct)} {note}"
        rows[key] = WorkDone(*key, note, effect.margin_gain_pct, effect.power_saving_pct)
    return [rows[key] for key in sorted(rows, reverse=True)]


def _against_plan(achieved_pct: Estimate | None, planned_pct: float) -> str:
    planned = f"{figure(planned_pct)} % of rpm was planned"
    if achieved_pct is None:
        return f"{planned}; there is too little data to tell what was achieved."
    if achieved_pct.high < planned_pct:
        return f"{planned}; the gain fell short of it."
    if achieved_pct.low > planned_pct:
        return f"{planned}; the gain was more."
    return f"{planned}; the gain agrees with it, within its interval."
