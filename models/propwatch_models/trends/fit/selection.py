"""Which rows a trend is fitted on, and whether they are enough."""

from dataclasses import dataclass

import numpy as np

from propwatch_models.observations.table import Observations
from propwatch_models.profile import VesselProfile
from propwatch_models.trends.fit.results import NoTrend
from propwatch_models.units import DAY_S

LEAST_SEA_DAYS = 30

_PITCH_WINDOW = 0.08
_DESIGN_PITCH_PCT = 100.0


@dataclass(frozen=True)
class Selection:
    rows: Observations
    pitch_pct: float | None = None
    """The pitch to which a controllable propeller's rows are corrected."""
    notes: tuple[str, ...] = ()

    @property
    def at_design_pitch(self) -> bool:
        return self.pitch_pct in (None, _DESIGN_PITCH_PCT)


def select_rows(profile: VesselProfile, observations: Observations) -> Selection | NoTrend:
    rows = observations.take(
        observations.usable & (observations.rpm > 0) & (observations.power_kw > 0)
    )
    days = _sea_days(rows)
    if days < LEAST_SEA_DAYS:
        have = {0: "No day at sea has", 1: "Only 1 day at sea has"}.get(
            days, f"Only {days} days at sea have"
        )
        return NoTrend(
            f"{have} steady rpm and power or fuel. A trend needs {LEAST_SEA_DAYS}, since one "
            "voyage's errors can be as large as a year's fouling."
        )
    return Selection(rows) if profile.propeller.kind == "fixed" else _at_one_pitch(rows)


def _at_one_pitch(rows: Observations) -> Selection | NoTrend:
    """The rows near full pitch if the ship mostly runs there, else those near its usual pitch."""
    rows = rows.take(rows.pitch_pct > 0)
    if not len(rows):
        return NoTrend(
            "A controllable-pitch propeller's margin means something only at a known pitch, and "
            "the data gives none. Add a pitch_pct column."
        )
    pitches_pct = np.r_[_DESIGN_PITCH_PCT, np.unique(np.maximum(rows.pitch_pct.round(), 1))]
    distance = np.abs(np.log(rows.pitch_pct / pitches_pct[:, None]))
    nearness = np.maximum(1 - (distance / _PITCH_WINDOW) ** 2, 0).sum(axis=1)
    nearness[0] *= 2
    best = int(np.argmax(nearness))
    pitch_pct, near = float(pitches_pct[best]), rows.take(distance[best] <= _PITCH_WINDOW)
    if _sea_days(near) < LEAST_SEA_DAYS:
        return NoTrend(
            "A controllable-pitch propeller's margin means something only at a known pitch. A "
            f"trend needs {LEAST_SEA_DAYS} days near one pitch, and the most is {_sea_days(near)}, "
            f"near {pitch_pct:g} %."
        )
    note = (
        f"The propeller's pitch is controllable. The figures hold at {pitch_pct:g} % pitch, and "
        f"rest on the {_sea_days(near)} days near it; less pitch gives more margin."
    )
    if pitch_pct != _DESIGN_PITCH_PCT:
        note += " Sea trials and the design margin are for full pitch, so they are not used."
    return Selection(near, pitch_pct, (note,))


def _sea_days(rows: Observations) -> int:
    """Dates with a row; or, where reports cover several days each, their hours in days."""
    dates = len(np.unique(rows.time_s // DAY_S))
    return max(dates, min(int(np.nansum(rows.hours) / 24), 3 * dates))
