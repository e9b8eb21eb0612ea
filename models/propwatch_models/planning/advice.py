"""A decision in words: one action, and the figures behind it."""

from propwatch_models.actions import Action, Advice
from propwatch_models.planning.decision import Decision, Situation
from propwatch_models.planning.plan import Plan, PlannedJob, from_draws
from propwatch_models.planning.schedule import CLEAN, DOCK, POLISH
from propwatch_models.propeller.results import PitchAdvice, Study
from propwatch_models.wording.phrases import day, figure, month, percent, roughly

# The most rpm that each cut gives, for a propeller too little known to be studied. Assumed.
_MOST_BY_TRIM_PCT, _MOST_BY_REPITCH_PCT = 5.0, 5.5
_WORTH_RESETTING_PCT = 3.0


def advise(
    situation: Situation, decision: Decision, plan: Plan | None, study: Study | None
) -> Advice:
    """`study` is that of the propeller, if it is too heavy or of controllable pitch."""
    action = decision.action
    pitch = study.pitch if study and not situation.on_fuel else None
    if action.changes_propeller:
        assert study is not None
        return _modify(situation, decision, study)
    if decision.doubt:
        trusted = decision.doubt is not situation.margin_doubt
        return Advice(
            action=action, reason=decision.doubt.reason + (_meanwhile(decision) if trusted else "")
        )
    if pitch and _pitch_comes_first(pitch, action):
        return Advice(action=Action.ADJUST_PITCH, reason=pitch.summary)
    if action is Action.MEASURE_POWER:
        reason = _measure_power(situation) + _meanwhile(decision)
    elif action is Action.ADJUST_PITCH:
        reason = _ease_pitch(situation) + _meanwhile(decision)
    elif plan is None:
        reason = _without_plan(situation, action)
    elif action is Action.NONE:
        reason = _nothing(situation, plan)
    elif action is Action.DRY_DOCK:
        reason = _dock(situation, plan)
    else:
        reason = _afloat(situation, decision, plan)
    return Advice(action=action, reason=reason)


def _pitch_comes_first(pitch: PitchAdvice, otherwise: Action) -> bool:
    worth_it = (pitch.power_saving_pct or 0) >= _WORTH_RESETTING_PCT
    return "too_high" in (pitch.torque_is, pitch.rpm_is) or (worth_it and otherwise is Action.NONE)


def _margin(situation: Situation) -> str:
    return f"The margin is {percent(situation.trend.margin_pct)}"


def _even_docked(situation: Situation) -> str:
    docked, least_pct = (
        situation.trend.margin_after_docking_pct,
        situation.profile.advice.least_margin_pct,
    )
    assert docked is not None
    return (
        f"Even a docking would leave a margin of only {percent(docked)}, "
        f"under the {least_pct:g} % wanted."
    )


def _meanwhile(decision: Decision) -> str:
    jobs = ((DOCK, "docking"), (CLEAN, "cleaning the hull"), (POLISH, "polishing the propeller"))
    work = " and ".join(name for kind, name in jobs if kind in decision.work_now)
    return f" Meanwhile, {work} now would pay." if work else ""


def _modify(situation: Situation, decision: Decision, study: Study) -> Advice:
    gain_pct, best = study.gain_pct or 0, study.best
    if best:
        action, needed_pct = best.action, best.rpm_gain_pct or gain_pct
        how = f"For {figure(needed_pct)} % more rpm, {best.size}. Maker and class must confirm it."
    else:
        least_pct = study.least_gain_pct or gain_pct
        ruled_out = study.options and not study.warnings
        if ruled_out or least_pct > _MOST_BY_TRIM_PCT:
            repitch = least_pct <= _MOST_BY_REPITCH_PCT and not situation.profile.propeller.ducted
            action = Action.REPITCH if repitch and not ruled_out else Action.NEW_PROPELLER
        else:
            action = Action.TRIM_TRAILING_EDGE
        how = (
            f"The propeller needs {figure(gain_pct)} % more rpm, "
            f"and {figure(least_pct)} % at least. {study.conclusion}"
        )
    reason = f"{_even_docked(situation)} {how}{_meanwhile(decision)}"
    return Advice(action=action, reason=reason, rpm_gain_needed_pct=gain_pct)


def _ease_pitch(situation: Situation) -> str:
    return (
        f"{_even_docked(situation)} A controllable-pitch propeller is never cut: "
        "take off pitch, and hold the speed with more rpm."
    )


def _measure_power(situation: Situation) -> str:
    return (
        f"{_margin(situation)}, against the {situation.profile.advice.least_margin_pct:g} % "
        "wanted. Power worked out from fuel is too rough to be sure: measure it with a torque "
        "meter before any work on the propeller."
    )


def _without_plan(situation: Situation, action: Action) -> str:
    added = situation.trend.added_power_pct
    state = _margin(situation) + (f" and added power is {percent(added, 0)}." if added else ".")
    unknown = "The data cannot tell fouling from ageing"
    if action is Action.NONE:
        return f"{state} {unknown}, so the worth of a cleaning is not known."
    return f"{state} {unknown}: have the hull inspected, and cleaned if it is fouled."


def _nothing(situation: Situation, plan: Plan) -> str:
    assert situation.economics is not None
    if in_hand := situation.economics.in_hand:
        kind = min(in_hand, key=in_hand.__getitem__)
        return (
            f"{_margin(situation)}. A {kind.replace('_', ' ')} is already entered for "
            f"{day(in_hand[kind])}, after the newest data: later reports will show what it gives."
        )
    first, least_pct = plan.jobs[0], situation.profile.advice.least_margin_pct
    short = situation.trend.margin_pct.value < least_pct
    state = (
        f"{_margin(situation)}, under the {least_pct:g} % wanted, but no work would yet gain much."
        if short
        else f"{_margin(situation)}, and there is too little to gain from work now."
    )
    names = {DOCK: "the docking", CLEAN: "a hull cleaning", POLISH: "a propeller polish"}
    return f"{state} Next in the plan is {names[first.kind]}, around {month(first.date)}."


def _fouling(situation: Situation, plan: Plan) -> str:
    cost = plan.recoverable_per_day
    return (
        f"{_margin(situation)}, and fouling costs about {roughly(cost.money.value)} "
        f"{plan.prices.currency} a day."
    )


def _repays(job: PlannedJob) -> str:
    if job.payback_days is None:
        return ""
    weeks = max(round(job.payback_days / 7), 1)
    if weeks > 12:
        wait = f"{round(job.payback_days / 30.4)} months"
    else:
        wait = f"{weeks} weeks" if weeks > 1 else "a week"
    return f" and repay itself in about {wait}"


def _dock(situation: Situation, plan: Plan) -> str:
    docking, docked = plan.jobs[-1], situation.trend.margin_after_docking_pct
    assert docked is not None
    when = "The docking is due by" if docking.required else "Do not wait for the survey in"
    return (
        f"{_fouling(situation, plan)} {when} {month(plan.window.due)}: docking would bring the "
        f"margin back to {figure(docked.value)} %{_repays(docking)}."
    )


def _afloat(situation: Situation, decision: Decision, plan: Plan) -> str:
    kind = CLEAN if decision.action is Action.CLEAN_HULL else POLISH
    job = next(job for job in plan.jobs if job.kind is kind)
    assert situation.economics is not None
    saving = from_draws(situation.economics.power_saving_pct(kind))
    also = " Polish the propeller at the same time." if len(decision.work_now) > 1 else ""
    return (
        f"{_fouling(situation, plan)} A {'cleaning' if kind is CLEAN else 'polish'} would save "
        f"{percent(saving, 0)} of the power{_repays(job)}.{also}"
    )
