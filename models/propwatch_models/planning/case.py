"""A ship's evidence, with its checks, its plan and its propeller study."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from propwatch_models.engine.overloads import Episode
from propwatch_models.estimate import Estimate
from propwatch_models.planning import checks
from propwatch_models.planning.checks.verdict import Verdict, failures
from propwatch_models.planning.evidence import Evidence
from propwatch_models.planning.plan import Plan, PropellerVerdict, make_plan
from propwatch_models.propeller.in_service import in_service
from propwatch_models.propeller.results import PitchAdvice, Study
from propwatch_models.propeller.study import study_propeller


@dataclass(frozen=True)
class Case(Evidence):
    episodes: Sequence[Episode]
    """The overloads that count."""

    @cached_property
    def verdicts(self) -> Mapping[str, Verdict]:
        """By the check's name. Those before a cut count only where the figures call for one."""
        found = checks.run(checks.CHECKS_OF_THE_RECORDS, self)
        found |= checks.run(checks.CHECKS_OF_THE_FIT, self)
        return found | self._before_a_cut if self.needs_a_cut else found

    @property
    def failures(self) -> list[Verdict]:
        return failures(self.verdicts)

    @cached_property
    def _before_a_cut(self) -> dict[str, Verdict]:
        return checks.run(checks.CHECKS_BEFORE_A_CUT, self)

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
        if any("margin_after_docking_pct" in doubt.in_doubt for doubt in self.failures):
            return "cannot_tell"
        if self.on_fuel:
            return "no" if docked_pct.low >= self.least_margin_pct else "cannot_tell"
        if docked_pct.high < self.least_margin_pct:
            return "cannot_tell" if self.failures or failures(self._before_a_cut) else "yes"
        return "possibly" if docked_pct.value < self.least_margin_pct else "no"
