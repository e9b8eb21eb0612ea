"""What a check can say, and what its failure does to the advice."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from propwatch_models.actions import Action
from propwatch_models.findings import Finding

POWER_PCT_PER_POINT = 3
"""Of margin, since power goes with rpm cubed."""
HARMLESS_POWER_PCT = 2.0
"""A departure no larger than this fails no check, though the intervals allow for it. Assumed."""

# What a failed check puts in doubt, by the names of the assessment's fields.
AFTER_DOCKING = frozenset({"margin_after_docking_pct"})
TODAY = frozenset({"margin_pct", "heaviness_pct", "added_power_pct"})
MARGINS = AFTER_DOCKING | {"margin_pct", "heaviness_pct"}
ALL_FIGURES = MARGINS | TODAY | {"plan"}


class Outcome(StrEnum):
    FAILED = "failed"
    NOT_POSSIBLE = "not_possible"
    PASSED = "passed"


@dataclass(frozen=True)
class Verdict:
    """Any failure stops a cut. One with an action stops an all-clear too, and one that puts the
    plan in doubt stops all other advice."""

    outcome: Outcome
    finding: Finding
    action: Action | None = None
    """What would settle it. None if the figures already allow for it."""
    in_doubt: frozenset[str] = frozenset()


def passed(finding: Finding) -> Verdict:
    return Verdict(Outcome.PASSED, finding)


def not_possible(finding: Finding) -> Verdict:
    return Verdict(Outcome.NOT_POSSIBLE, finding)


def failed(
    finding: Finding, action: Action | None = None, in_doubt: frozenset[str] = frozenset()
) -> Verdict:
    return Verdict(Outcome.FAILED, finding, action, in_doubt)


def failures(verdicts: Mapping[str, Verdict]) -> list[Verdict]:
    return [verdict for verdict in verdicts.values() if verdict.outcome is Outcome.FAILED]
