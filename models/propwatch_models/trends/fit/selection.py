"""Which rows a trend is fitted on, and whether they are enough."""

from dataclasses import dataclass

import numpy as np

from propwatch_models.findings import Finding
from propwatch_models.observations.table import Observations
from propwatch_models.profile import VesselProfile
from propwatch_models.trends.fit import priors
from propwatch_models.trends.fit.priors import LEAST_SEA_DAYS, PITCH_WINDOW
from propwatch_models.trends.fit.results import NoTrend
from propwatch_models.units import DAY_S

_DESIGN_PITCH_PCT = 100.0


@dataclass(frozen=True)
class Selection:
    rows: Observations
    pitch_pct: float | None = None
    """The pitch to which a controllable propeller's rows are corrected."""
    notes: tuple[Finding, ...] = ()

    @property
    def at_design_pitch(self) -> bool:
        return self.pitch_pct in (None, _DESIGN_PITCH_PCT)


def select_rows(profile: VesselProfile, observations: Observations) -> Selection | NoTrend:
    rows = observations.take(
        observations.usable & (observations.rpm > 0) & (observations.power_kw > 0)
    )
    days = _sea_days(rows)
    if days < LEAST_SEA_DAYS:
        code = "few_sea_days" if days > 1 else "one_sea_day" if days else "no_sea_days"
        return NoTrend(Finding(code, days=days, needed=LEAST_SEA_DAYS))
    return Selection(rows) if profile.propeller.kind == "fixed" else _at_one_pitch(rows)


def _at_one_pitch(rows: Observations) -> Selection | NoTrend:
    """The rows near full pitch if the ship mostly runs there, else those near its usual pitch."""
    rows = rows.take(rows.pitch_pct > 0)
    if not len(rows):
        return NoTrend(Finding("no_pitch"))
    pitches_pct = np.r_[_DESIGN_PITCH_PCT, np.unique(np.maximum(rows.pitch_pct.round(), 1))]
    distance = np.abs(np.log(rows.pitch_pct / pitches_pct[:, None]))
    nearness = np.maximum(1 - (distance / PITCH_WINDOW) ** 2, 0).sum(axis=1)
    nearness[0] *= priors.FULL_PITCH_PREFERENCE
    best = int(np.argmax(nearness))
    pitch_pct, near = float(pitches_pct[best]), rows.take(distance[best] <= PITCH_WINDOW)
    days = _sea_days(near)
    if days < LEAST_SEA_DAYS:
        return NoTrend(
            Finding("few_days_at_one_pitch", days=days, needed=LEAST_SEA_DAYS, pitch_pct=pitch_pct)
        )
    trials = None if pitch_pct == _DESIGN_PITCH_PCT else Finding("trials_not_used")
    note = Finding("at_one_pitch", pitch_pct=pitch_pct, days=days, trials=trials)
    return Selection(near, pitch_pct, (note,))


def _sea_days(rows: Observations) -> int:
    """Dates with a row; or, where reports cover several days each, their hours in days."""
    dates = len(np.unique(rows.time_s // DAY_S))
    return max(dates, min(int(np.nansum(rows.hours) / 24), priors.MOST_DAYS_PER_REPORT * dates))
