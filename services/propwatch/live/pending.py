"""The work that is still to be done for a ship. It is stored with the data, so a crash loses none.

Pending InfluxDB writes are kept as spans of time, not as points. So the record stays small however
long InfluxDB is down, and the points are computed when it is back.
"""

from collections.abc import Iterable, Sequence
from typing import Literal, Self

from propwatch.alerts.alert import Stored, StoredFormat
from propwatch.alerts.state import AlertState
from propwatch.live.commands import Acknowledged, Message
from propwatch.processor import (
    Assessed,
    AssessmentAsked,
    Observed,
    Result,
    TelemetryLogged,
)
from propwatch.processor.derive import Span, merge_spans
from propwatch_models.readings import EARLIEST_TIME_S, LATEST_TIME_S
from propwatch_models.units import HOUR_S

Due = Literal["soon", "routine"]

_MOST_SPANS = 100
_BACKLOG_S = 6 * HOUR_S


class Unexported(Stored):
    """The results that may not have reached InfluxDB yet."""

    telemetry: tuple[Span, ...] = ()
    noon: tuple[Span, ...] = ()
    assessment: bool = False

    def __bool__(self) -> bool:
        return bool(self.telemetry or self.noon or self.assessment)

    @property
    def spans(self) -> tuple[Span, ...]:
        return self.telemetry + self.noon

    def __or__(self, other: Self) -> Self:
        return type(self)(
            telemetry=_capped([*self.telemetry, *other.telemetry]),
            noon=_capped([*self.noon, *other.noon]),
            assessment=self.assessment or other.assessment,
        )

    @classmethod
    def everything(cls) -> Self:
        all_time = ((EARLIEST_TIME_S, LATEST_TIME_S),)
        return cls(telemetry=all_time, noon=all_time, assessment=True)

    @classmethod
    def of(cls, results: Sequence[Result]) -> Self:
        seen = [result for result in results if isinstance(result, Observed)]
        return cls(
            telemetry=_capped((s.start_s, s.end_s) for s in seen if s.period == "block"),
            noon=_capped((s.start_s, s.end_s) for s in seen if s.period == "report"),
            assessment=any(isinstance(result, Assessed) for result in results),
        )


class Removal(Stored):
    """A ship's latest removal, and how far it has got."""

    revision: int
    erased: bool = False
    deleted_from_influx: bool = False
    has_returned: bool = False
    """Something newer has been sent for her."""


class PendingWork(Stored):
    """Stored under the key `<vessel>/ledger`."""

    format: StoredFormat = 2
    assessment_due: Due | None = None
    assessment_version: int = 1
    """Of the ship's last assessment, or of the one that is due."""
    exported_to: str = ""
    """Names the InfluxDB bucket, and after a space which filling of it. When either changes, the
    whole history is exported again."""
    unexported: Unexported = Unexported()
    alerts: AlertState = AlertState()
    removal: Removal | None = None

    @property
    def is_removed(self) -> bool:
        return self.removal is not None and not self.removal.has_returned

    @property
    def is_being_erased(self) -> bool:
        return self.removal is not None and not self.removal.erased

    @property
    def must_leave_influx(self) -> bool:
        return self.removal is not None and not self.removal.deleted_from_influx

    def admits(self, message: Message) -> bool:
        """Whether it is newer than the ship's removal, so that no replay brings her back."""
        if isinstance(message, Acknowledged) and self.is_removed:
            return False
        if isinstance(message, AssessmentAsked):
            return not self.is_removed
        return self.removal is None or message.revision > self.removal.revision

    def noting_removal(self, **progress: bool) -> Self:
        removal = self.removal and self.removal.model_copy(update=progress)
        return self.model_copy(update={"removal": removal})

    def exporting_to(self, bucket: str) -> Self:
        if bucket == self.exported_to:
            return self
        due = Unexported.everything() if bucket else Unexported()
        return self.model_copy(update={"exported_to": bucket, "unexported": due})


def assessment_due(events: Sequence[Message]) -> Due:
    """Routine telemetry hardly moves the trend, so its fit can wait. Anything else is urgent."""
    logged = [event.readings.time_s for event in events if isinstance(event, TelemetryLogged)]
    if len(logged) < len(events):
        return "soon"
    ends_s = [int(end) for time_s in logged if len(time_s) for end in (time_s.min(), time_s.max())]
    return "soon" if ends_s and max(ends_s) - min(ends_s) > _BACKLOG_S else "routine"


def more_urgent(one: Due | None, other: Due | None) -> Due | None:
    return "soon" if "soon" in (one, other) else one or other


def _capped(spans: Iterable[Span]) -> tuple[Span, ...]:
    merged = merge_spans(spans)
    return tuple(merged) if len(merged) <= _MOST_SPANS else ((merged[0][0], merged[-1][1]),)
