"""Which action a ship's condition calls for."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property

from propwatch_models.actions import Action
from propwatch_models.engine.power import PowerSource
from propwatch_models.maintenance import MaintenanceKind
from propwatch_models.planning.doubts import Doubt, Evidence, doubt_about_cut, doubt_about_margin
from propwatch_models.planning.economics import STEP_DAYS, Economics
from propwatch_models.planning.schedule import CLEAN, DOCK, POLISH
from propwatch_models.units import YEAR_DAYS

LEAST_CHANCE = 0.8
"""Work is advised only if it pays in this share of the ship's possible futures."""

_EAGER, _EVEN, _WARY = 0.75, 1.0, 1.33
_CUT_HESITATION_PCT = 0.35  # points of margin for each unit of caution


@dataclass(frozen=True)
class Situation(Evidence):
    """`economics` is None where the data cannot tell what work would give back."""

    economics: Economics | None

    @property
    def on_fuel(self) -> bool:
        return self.trend.power_source is PowerSource.FUEL

    @property
    def fixed_pitch(self) -> bool:
        return self.profile.propeller.kind == "fixed"

    @cached_property
    def margin_doubt(self) -> Doubt | None:
        return doubt_about_margin(self)

    @cached_property
    def cut_doubt(self) -> Doubt | None:
        return doubt_about_cut(self)


@dataclass(frozen=True)
class Decision:
    """`TRIM_TRAILING_EDGE` stands for any change to the propeller: the study picks which."""

    action: Action
    work_now: frozenset[MaintenanceKind] = field(default_factory=frozenset)
    doubt: Doubt | None = None


def decide_steadily(now: Situation, earlier: Callable[[], Iterable[Situation]]) -> Decision:
    """A decision that does not flip on noise, yet depends on nothing but the facts.

    A clear case is decided on today's figures. A close one keeps to the stronger action only if
    the data up to the start of a recent month, fitted afresh, already called for it.
    """
    eager, wary = decide(now, _EAGER), decide(now, _WARY)
    if eager.action is not wary.action and any(
        decide(then).action is eager.action for then in earlier()
    ):
        return eager
    return wary


def decide(situation: Situation, caution: float = _EVEN) -> Decision:
    """`caution` scales every price and threshold."""
    trend, least_pct = situation.trend, situation.profile.advice.least_margin_pct
    upkeep = _upkeep(situation, caution)
    docked = trend.margin_after_docking_pct
    if docked and docked.high < least_pct - _CUT_HESITATION_PCT * (caution - _EAGER):
        if situation.on_fuel:
            action = Action.MEASURE_POWER
        else:
            action = Action.TRIM_TRAILING_EDGE if situation.fixed_pitch else Action.ADJUST_PITCH
    elif situation.on_fuel and trend.margin_pct.low < least_pct + 1 - caution:
        slight = upkeep.action in (Action.NONE, Action.POLISH_PROPELLER)
        action = Action.MEASURE_POWER if slight else upkeep.action
    else:
        action = upkeep.action
    doubt = situation.margin_doubt or (situation.cut_doubt if action.changes_propeller else None)
    return Decision(doubt.action if doubt else action, upkeep.work_now, doubt)


def _upkeep(situation: Situation, caution: float) -> Decision:
    economics, margin = situation.economics, situation.trend.margin_pct
    rules = situation.profile.advice
    if economics is None:
        added = situation.trend.added_power_pct
        fouled = added and added.low >= 3 * caution * rules.least_power_saving_pct
        short = margin.high < rules.least_margin_pct + 1 - caution and not situation.on_fuel
        return Decision(Action.CLEAN_HULL if fouled or short else Action.NONE)

    if economics.in_hand.keys() & {DOCK, CLEAN}:
        return Decision(Action.NONE)
    # With the margin short, half the gain is worth the trouble.
    bar = caution * (0.5 if margin.value < rules.least_margin_pct + 1 - caution else 1)
    if economics.power_saving_pct(DOCK).mean() >= 2 * bar * rules.least_power_saving_pct:
        jobs = economics.cheapest(docking_price_factor=caution)
        days = min((economics.days_to(job.date) for job in jobs if job.kind is DOCK), default=None)
        if days == 0 or (
            days and days < 1.5 * STEP_DAYS and economics.days_to(economics.window.due) <= days
        ):
            return Decision(Action.DRY_DOCK, frozenset([DOCK] if days == 0 else []))
    work = frozenset(kind for kind in (CLEAN, POLISH) if _pays_now(economics, kind, bar, caution))
    if CLEAN in work:
        return Decision(Action.CLEAN_HULL, work)
    return Decision(Action.POLISH_PROPELLER if work else Action.NONE, work)


def _pays_now(economics: Economics, kind: MaintenanceKind, bar: float, caution: float) -> bool:
    """Whether the job repays itself within a year, and before the ship docks anyway."""
    days = min(economics.days_to(economics.window.due), YEAR_DAYS)
    if days < STEP_DAYS or kind in economics.in_hand or not economics.rested(kind):
        return False
    if economics.power_saving_pct(kind).mean() < bar * economics.least_saving_pct(kind):
        return False
    _, saved = economics.fuel_saved([economics.job(kind)], [], 0, days)
    return bool((saved[:, -1] > caution * economics.prices.of(kind)).mean() >= LEAST_CHANCE)
