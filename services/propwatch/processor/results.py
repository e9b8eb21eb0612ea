"""What the processor gives back.

A result with a span is complete for that span, from `start_s` up to but not at `end_s`:
whatever a sink holds there and the result lacks is stale. So repeating a result is harmless.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from propwatch_models.engine.overloads import Episode
from propwatch_models.observations.table import Observations
from propwatch_models.profile import VesselProfile

if TYPE_CHECKING:
    from propwatch_models.assessment import Analysis


@dataclass(frozen=True)
class _Spanned:
    vessel: str
    profile: VesselProfile
    start_s: int
    end_s: int


@dataclass(frozen=True)
class Observed(_Spanned):
    """Operating points. A block is timed at its start, and a day at its last sample."""

    period: Literal["block", "day", "report"]
    observations: Observations


@dataclass(frozen=True)
class EpisodesFound(_Spanned):
    """Every episode that starts in the span."""

    episodes: tuple[Episode, ...]
    newest_s: int
    """The time of the ship's newest data."""


@dataclass(frozen=True)
class Assessed:
    vessel: str
    analysis: "Analysis"


Result = Observed | EpisodesFound | Assessed
