"""The advice, as an ordered list of rules. The first that applies decides; see `RULES`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from propwatch_models.actions import Action
from propwatch_models.estimate import from_draws
from propwatch_models.findings import Finding
from propwatch_models.planning.case import Case
from propwatch_models.planning.plan import Plan, PlannedJob
from propwatch_models.planning.schedule import CLEAN, POLISH
from propwatch_models.propeller.results import Study

# All assumed.
_MOST_BY_TRIM_PCT, _MOST_BY_REPITCH_PCT = 5.0, 5.5
"""The most rpm that each cut gives, for a propeller too little known to be studied."""
_PITCH_WORTH_RESETTING_PCT = 3.0
_PLAINLY_FOULED = 3
"""Added power of this many times the least saving is too much to be ageing alone."""


@dataclass(frozen=True)
class Decision:
    action: Action
    findings: Sequence[Finding | None]
    """The reason, in the order that it is told."""
    in_doubt: frozenset[str] = frozenset()
    """The assessment's figures that this advice does not trust."""
    rpm_gain_needed_pct: float | None = None


def distrust_the_margin(ship: Case) -> Decision | None:
    """A check of the margin has failed: nothing else is advised until that is settled."""
    if not (doubt := ship.margin_doubt):
        return None
    no_meter_to_check = ship.on_fuel and doubt.finding.code == "margin_not_credible"
    action = Action.MEASURE_POWER if no_meter_to_check else doubt.action
    return Decision(action, [doubt.finding], doubt.in_doubt)


def hold_back_a_cut(ship: Case) -> Decision | None:
    """The figures call for a cut, but a check before a cut has failed."""
    if not (ship.needs_a_cut and (doubt := ship.cut_doubt)):
        return None
    short = Finding("seems_short_after_docking", docked=ship.trend.margin_after_docking_pct)
    predicted = doubt.finding.code == "modification_untried"  # no figure has been measured yet
    findings = [None if predicted else short, doubt.finding, _meanwhile(ship)]
    return Decision(doubt.action, findings, doubt.in_doubt)


def change_the_propeller(ship: Case) -> Decision | None:
    """Even a docking surely leaves too little margin. The study chooses the change."""
    if not ship.needs_a_cut:
        return None
    study, best = ship.study, ship.study.best
    if best:
        action, how = (
            best.action,
            Finding("change_sized", gain_pct=best.rpm_gain_pct, size=best.size),
        )
    else:
        action = _change_without_a_size(study, ship.profile.propeller.ducted)
        how = Finding(
            "change_not_sized",
            gain_pct=study.gain_pct,
            least_gain_pct=study.least_gain_pct,
            why=study.conclusion,
        )
    findings = [_short_after_docking(ship), how, _meanwhile(ship)]
    return Decision(action, findings, rpm_gain_needed_pct=study.gain_pct)


def ease_an_overloading_pitch(ship: Case) -> Decision | None:
    """A controllable-pitch propeller usually runs with too much torque or rpm."""
    if (pitch := ship.pitch) and "too_high" in (pitch.torque_is, pitch.rpm_is):
        return Decision(Action.ADJUST_PITCH, [Finding("reset_pitch", summary=pitch.summary)])
    return None


def measure_a_short_margin(ship: Case) -> Decision | None:
    """On power from fuel, the margin may be short, and no cleaning or docking would settle it."""
    may_be_short = ship.trend.margin_pct.low < ship.least_margin_pct
    hull_work = ship.upkeep.docks or CLEAN in ship.upkeep.work_now or _may_be_fouled(ship)
    if not (ship.on_fuel and (ship.shortfall_pct or (may_be_short and not hull_work))):
        return None
    rough = Finding("fuel_too_rough", margin=ship.trend.margin_pct, least_pct=ship.least_margin_pct)
    return Decision(Action.MEASURE_POWER, [rough, _meanwhile(ship)])


def ease_pitch_in_place_of_a_cut(ship: Case) -> Decision | None:
    """Even a docking surely leaves too little margin, and the pitch is controllable."""
    if not ship.shortfall_pct or ship.fixed_pitch:
        return None
    findings = [_short_after_docking(ship), Finding("ease_pitch"), _meanwhile(ship)]
    return Decision(Action.ADJUST_PITCH, findings)


def dock(ship: Case) -> Decision | None:
    """Fouling costs enough, and docking now is cheapest or the survey is nearly due."""
    if not (ship.upkeep.docks and (plan := ship.plan)):
        return None
    pays = Finding(
        "docking_pays",
        required=plan.jobs[-1].required,
        due=plan.window.due,
        docked=ship.trend.margin_after_docking_pct,
        repays=_repays(plan.jobs[-1]),
    )
    return Decision(Action.DRY_DOCK, [_fouling_costs(ship, plan), pays])


def clean_or_polish(ship: Case) -> Decision | None:
    """The work saves enough, is likely to repay itself, and was not done too lately."""
    work, plan = ship.upkeep.work_now, ship.plan
    if not (work and plan and ship.economics):
        return None
    kind, action = (
        (CLEAN, Action.CLEAN_HULL) if CLEAN in work else (POLISH, Action.POLISH_PROPELLER)
    )
    pays = Finding(
        "work_afloat_pays",
        kind=kind,
        saving=from_draws(ship.economics.power_saving_pct(kind)),
        repays=_repays(next(job for job in plan.jobs if job.kind is kind)),
    )
    polish_too = Finding("polish_too") if len(work) > 1 else None
    return Decision(action, [_fouling_costs(ship, plan), pays, polish_too, *ship.upkeep.held_back])


def clean_if_fouled(ship: Case) -> Decision | None:
    """Fouling cannot be told from ageing, but added power is surely high or the margin short."""
    if not _may_be_fouled(ship):
        return None
    return Decision(Action.CLEAN_HULL, [_condition(ship), Finding("may_be_fouled")])


def reset_a_wasteful_pitch(ship: Case) -> Decision | None:
    """No work pays, but another pitch and rpm would hold the speed for less power."""
    if (pitch := ship.pitch) and (pitch.power_saving_pct or 0) >= _PITCH_WORTH_RESETTING_PCT:
        return Decision(Action.ADJUST_PITCH, [Finding("reset_pitch", summary=pitch.summary)])
    return None


RULES: Sequence[Callable[[Case], Decision | None]] = (
    distrust_the_margin,
    hold_back_a_cut,
    change_the_propeller,
    ease_an_overloading_pitch,
    measure_a_short_margin,
    ease_pitch_in_place_of_a_cut,
    dock,
    clean_or_polish,
    clean_if_fouled,
    reset_a_wasteful_pitch,
)


def recommend(ship: Case) -> Decision:
    decisions = filter(None, (rule(ship) for rule in RULES))
    return next(decisions, None) or Decision(Action.NONE, _why_no_work(ship))


def _why_no_work(ship: Case) -> list[Finding]:
    margin, plan = ship.trend.margin_pct, ship.plan
    if not (plan and ship.economics):
        return [_condition(ship), Finding("worth_unknown")]
    if booked := ship.economics.booked:
        kind = min(booked, key=booked.__getitem__)
        return [
            Finding("margin", margin=margin),
            Finding("work_booked", kind=kind, date=booked[kind]),
        ]
    if ship.upkeep.held_back:
        why = [Finding("margin", margin=margin), *ship.upkeep.held_back]
    elif ship.margin_is_short:
        why = [Finding("short_but_little_to_gain", margin=margin, least_pct=ship.least_margin_pct)]
    else:
        why = [Finding("little_to_gain", margin=margin)]
    return [*why, Finding("next_in_plan", kind=plan.jobs[0].kind, date=plan.jobs[0].date)]


def _may_be_fouled(ship: Case) -> bool:
    """For a ship with no plan, since nothing shows what it was like when clean."""
    added, rules = ship.trend.added_power_pct, ship.profile.advice
    costly = added is not None and added.low >= _PLAINLY_FOULED * rules.least_power_saving_pct
    short = ship.trend.margin_pct.high < ship.least_margin_pct and not ship.on_fuel
    return ship.economics is None and (costly or short)


def _change_without_a_size(study: Study, ducted: bool) -> Action:
    """By the gain alone, unless the study has ruled out every option on sound particulars."""
    gain_pct = study.least_gain_pct or 0
    if study.options and not study.warnings:
        return Action.NEW_PROPELLER
    if gain_pct <= _MOST_BY_TRIM_PCT:
        return Action.TRIM_TRAILING_EDGE
    return (
        Action.REPITCH if gain_pct <= _MOST_BY_REPITCH_PCT and not ducted else Action.NEW_PROPELLER
    )


def _condition(ship: Case) -> Finding:
    margin, added = ship.trend.margin_pct, ship.trend.added_power_pct
    return Finding("margin_and_added_power" if added else "margin", margin=margin, added=added)


def _short_after_docking(ship: Case) -> Finding:
    docked = ship.trend.margin_after_docking_pct
    return Finding("short_after_docking", docked=docked, least_pct=ship.least_margin_pct)


def _fouling_costs(ship: Case, plan: Plan) -> Finding:
    daily, currency = plan.recoverable_per_day.money.value, plan.prices.currency
    return Finding("fouling_costs", margin=ship.trend.margin_pct, daily=daily, currency=currency)


def _repays(job: PlannedJob) -> Finding | None:
    return None if job.payback_days is None else Finding("repays", days=job.payback_days)


def _meanwhile(ship: Case) -> Finding | None:
    work = ship.upkeep.work_now
    return Finding("meanwhile", kinds=work) if work else None
