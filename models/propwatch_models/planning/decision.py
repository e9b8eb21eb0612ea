"""What a rule decides, and how failed checks enter it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from propwatch_models.actions import Action
from propwatch_models.findings import Finding
from propwatch_models.planning.checks.verdict import Verdict


@dataclass(frozen=True)
class Decision:
    action: Action
    findings: Sequence[Finding | None]
    """The reason, in the order that it is told."""
    in_doubt: frozenset[str] = frozenset()
    """The assessment's figures that this advice does not trust."""
    rpm_gain_needed_pct: float | None = None


def settle(doubts: Sequence[Verdict], *findings: Finding | None) -> Decision | None:
    """The action of the first doubt that has one."""
    action = next((doubt.action for doubt in doubts if doubt.action), None)
    in_doubt = frozenset().union(*(doubt.in_doubt for doubt in doubts))
    return Decision(action, findings, in_doubt) if action else None


def led_by(doubts: Sequence[Verdict], decision: Decision) -> Decision:
    """Failed checks come first in the reason, and first of all those that decided it."""
    doubts = sorted(doubts, key=lambda doubt: doubt.action is not decision.action)
    return replace(decision, findings=[*(doubt.finding for doubt in doubts), *decision.findings])
