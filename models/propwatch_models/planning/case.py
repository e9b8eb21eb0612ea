"""A ship's evidence, with what the rules work out from it. Each part is worked out once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from propwatch_models.engine.overloads import Episode
from propwatch_models.estimate import Estimate
from propwatch_models.maintenance import Maintenance
from propwatch_models.planning import checks
from propwatch_models.planning.economics import Economics
from propwatch_models.planning.evidence import Evidence
from propwatch_models.planning.plan import Plan, PropellerVerdict, make_plan
from propwatch_models.planning.upkeep import Upkeep, find_upkeep
from propwatch_models.propeller.in_service import in_service
from propwatch_models.propeller.results import PitchAdvice, Study
from propwatch_models.propeller.study import study_propeller


@dataclass(frozen=True)
class Case(Evidence):
    episodes: Sequence[Episode]
    """The overloads that count."""

    @cached_property
    def margin_doubt(self) -> checks.Doubt | None:
        return checks.first_doubt(self, checks.CHECKS_OF_THE_MARGIN)

    @cached_property
    def cut_doubt(self) -> checks.Doubt | None:
        return checks.first_doubt(self, checks.CHECKS_BEFORE_A_CUT)

    @property
    def needs_a_cut(self) -> bool:
        """By the figures alone, before any check."""
        return self.shortfall_pct > 0 and self.fixed_pitch and not self.on_fuel

    @property
    def margin_is_short(self) -> bool:
        return self.trend.margin_pct.value < self.least_margin_pct

    @cached_property
    def economics(self) -> Economics | None:
        """None where the data cannot tell what work would give back."""
        trend = self.trend
        if not (trend.outlook and trend.margin_after_docking_pct):
            return None
        unlogged = (effect for effect in trend.maintenance_effects if not effect.logged)
        found = (Maintenance(date=effect.date, kind=effect.kind) for effect in unlogged)
        return Economics(self.profile, trend.outlook, (*self.maintenance, *found))

    @cached_property
    def upkeep(self) -> Upkeep:
        return find_upkeep(self.economics, self.margin_is_short) if self.economics else Upkeep()

    @cached_property
    def plan(self) -> Plan | None:
        docked = self.trend.margin_after_docking_pct
        if not (self.economics and docked):
            return None
        return make_plan(self.economics, self.upkeep.work_now, docked, self.propeller_verdict)

    @cached_property
    def study(self) -> Study:
        service = in_service(self.profile, self.trend, self.observations, self.episodes)
        return study_propeller(self.profile, service=service)

    @property
    def pitch(self) -> PitchAdvice | None:
        """A controllable-pitch propeller's setting. Power from fuel is too rough to judge it."""
        return None if self.fixed_pitch or self.on_fuel else self.study.pitch

    def propeller_verdict(self, docked_pct: Estimate) -> PropellerVerdict:
        """Whether to change the propeller at a docking that is expected to leave this margin."""
        if not self.fixed_pitch:
            return "never_cut"
        if self.margin_doubt:
            return "cannot_tell"
        if self.on_fuel:
            return "no" if docked_pct.low >= self.least_margin_pct else "cannot_tell"
        if docked_pct.high < self.least_margin_pct:
            return "cannot_tell" if self.cut_doubt else "yes"
        return "possibly" if docked_pct.value < self.least_margin_pct else "no"
