"""From a fitted trend to the plan, the propeller study and the advice."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from propwatch_models.actions import Action, Advice
from propwatch_models.engine.overloads import Episode
from propwatch_models.maintenance import Maintenance
from propwatch_models.observations.table import Observations
from propwatch_models.planning.advice import advise
from propwatch_models.planning.decision import Situation, decide_steadily
from propwatch_models.planning.economics import Economics
from propwatch_models.planning.plan import Plan, make_plan
from propwatch_models.planning.urgency import recent_episodes
from propwatch_models.profile import VesselProfile
from propwatch_models.propeller.in_service import in_service
from propwatch_models.propeller.results import Study
from propwatch_models.propeller.study import study_propeller
from propwatch_models.sensors.checks import examine_sensors
from propwatch_models.trends.fit.results import NoTrend
from propwatch_models.trends.trend import Trend, fit_trend
from propwatch_models.units import to_datetime, to_time_s
from propwatch_models.wording.phrases import counted, duration
from propwatch_models.wording.sentences import say

_MONTHS_REMEMBERED = 2


@dataclass(frozen=True)
class Recommendation:
    advice: Advice
    plan: Plan | None = None
    study: Study | None = None


def recommend(
    profile: VesselProfile,
    observations: Observations,
    maintenance: Sequence[Maintenance],
    episodes: Sequence[Episode],
    trend: Trend | NoTrend,
) -> Recommendation:
    if isinstance(trend, NoTrend):
        advice = Advice(action=Action.INSUFFICIENT_DATA, reason=say(trend.finding))
        return Recommendation(_with_overloads(advice, observations, episodes))
    now = situation_of(profile, trend, observations, maintenance)
    decision = decide_steadily(now, lambda: _at_month_starts(profile, observations, maintenance))
    plan = make_plan(now, now.economics, decision) if now.economics else None
    study = None
    if decision.action.changes_propeller or not now.fixed_pitch:
        study = study_propeller(profile, service=in_service(profile, trend, observations, episodes))
    advice = advise(now, decision, plan, study)
    return Recommendation(_with_overloads(advice, observations, episodes), plan, study)


def situation_of(
    profile: VesselProfile,
    trend: Trend,
    observations: Observations,
    maintenance: Sequence[Maintenance],
) -> Situation:
    found = (
        Maintenance(date=e.date, kind=e.kind) for e in trend.maintenance_effects if not e.logged
    )
    economics = None
    if trend.outlook and trend.margin_after_docking_pct:
        economics = Economics(profile, trend.outlook, (*maintenance, *found))
    return Situation(profile, trend, observations, maintenance, economics)


def _at_month_starts(
    profile: VesselProfile, observations: Observations, maintenance: Sequence[Maintenance]
) -> Iterator[Situation]:
    """The ship as its data showed it at the start of this month, and of the one before."""
    month_start = to_datetime(observations.time_s[-1]).date().replace(day=1)
    for _ in range(_MONTHS_REMEMBERED):
        known = observations.take(observations.time_s < to_time_s(month_start))
        jobs = [job for job in maintenance if job.date < month_start]
        trend = (
            fit_trend(
                profile, known, jobs, examine_sensors(profile, known, jobs), int(known.time_s[-1])
            )
            if len(known)
            else None
        )
        if isinstance(trend, Trend):
            yield situation_of(profile, trend, known, jobs)
        month_start = (month_start - datetime.timedelta(days=1)).replace(day=1)


def _with_overloads(
    advice: Advice, observations: Observations, episodes: Sequence[Episode]
) -> Advice:
    """Fresh overloads call for a word to the ship, whatever is advised for the hull."""
    recent = recent_episodes(episodes, to_datetime(observations.time_s[-1])) if episodes else []
    if not recent:
        return advice
    remedies = {
        "torque": "ease the rpm in heavy weather",
        "power": "keep within the power limit",
        "overspeed": "keep under the speed limit",
        "barred_range": "pass quickly through the barred range",
    }
    orders = " and to ".join(
        text for kind, text in remedies.items() if any(e.kind == kind for e in recent)
    )
    warning = (
        f"The last 30 days had {counted(len(recent), 'overload')}, "
        f"{duration(sum(episode.hours for episode in recent))} in all: tell the ship to {orders}."
    )
    return advice.model_copy(update={"reason": f"{advice.reason} {warning}"})
