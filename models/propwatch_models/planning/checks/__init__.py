"""Checks that the fitted figures can be acted on. docs/checks.md explains each.

A check gives a verdict, or None where it does not apply. Its function's name is its name in the
results. Of those that fail, the first in these tables decides the advice.
"""

from collections.abc import Callable, Iterable
from typing import TypeVar

from propwatch_models.planning.checks import causes, cut, records, steps
from propwatch_models.planning.checks.verdict import Verdict
from propwatch_models.planning.evidence import Records

_Ship = TypeVar("_Ship", bound=Records)

CHECKS_OF_THE_RECORDS = (
    records.pitch_is_as_declared,
    records.power_is_measured,
    records.meter_is_sound,
    records.log_is_sound,
    records.logger_agrees_with_reports,
)
CHECKS_OF_THE_FIT = (
    causes.margin_is_credible,
    causes.fit_agrees_with_readings,
    causes.fit_agrees_with_inspection,
    steps.no_step_at_sea,
    steps.trade_is_unchanged,
    causes.no_long_idle_spell,
    steps.no_step_at_docking,
    causes.matches_trials_when_clean,
    causes.power_agrees_with_speed,
    causes.blade_roughness_is_credible,
)
CHECKS_BEFORE_A_CUT = (
    cut.last_modification_was_tried,
    cut.last_docking_was_tried,
    cut.docking_is_on_record,
    cut.logger_cannot_explain_shortfall,
    cut.meter_drift_cannot_explain_shortfall,
    cut.ageing_can_explain_the_loss,
)


def run(checks: Iterable[Callable[[_Ship], Verdict | None]], ship: _Ship) -> dict[str, Verdict]:
    return {check.__name__: verdict for check in checks if (verdict := check(ship))}
