"""The changes to a ship's state. Each is computed in full before anything is stored."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from propwatch.alerts.alert import Alert
from propwatch.alerts.doubts import confirmed_among
from propwatch.errors import PropwatchError
from propwatch.live.clock import latest_credible_s
from propwatch.live.commands import Acknowledged, Command, Message, Removed
from propwatch.live.history import add_to_history
from propwatch.live.pending import (
    Due,
    PendingWork,
    Removal,
    Unexported,
    assessment_due,
    more_urgent,
)
from propwatch.live.storage import StagedState, Writes, pack
from propwatch.processor import (
    Assessed,
    AssessmentAsked,
    NoonReported,
    ProfileGiven,
    Result,
    TelemetryLogged,
    Withdrawn,
    process_all,
)
from propwatch.processor.core import derive, is_outdated, prepare_assessment
from propwatch.processor.derive import Deriver, Span
from propwatch.processor.events import RecordKind
from propwatch.processor.store import VesselStore
from propwatch_models.assessment import Analysis
from propwatch_models.units import DAY_S


@dataclass(frozen=True)
class Step:
    pending: PendingWork
    alerts: Sequence[Alert] = ()
    writes: Writes = field(default_factory=dict)
    """The processor's writes, compressed, in the order in which they must be stored."""
    unexported: Unexported = field(default_factory=Unexported)
    """What this step added to the pending InfluxDB writes."""
    results: Sequence[Result] = ()
    assessment_due: Due | None = None
    """What this step calls for."""
    writes_first: Writes = field(default_factory=dict)
    """Those that `pending` takes for granted, so that they must be stored before it."""


def takes_long(events: Sequence[Message], state: StagedState) -> bool:
    """Whether many days come, or the ship's whole history may have to be worked out again."""
    store = VesselStore(state, events[0].vessel)
    may_redo_all = any(isinstance(event, ProfileGiven | Withdrawn) for event in events)
    if store.periods("telemetry") and (may_redo_all or is_outdated(store)):
        return True
    rows = (e.readings.time_s for e in events if isinstance(e, TelemetryLogged | NoonReported))
    ends_s = [int(time_s[end]) for time_s in rows if len(time_s) for end in (0, -1)]
    return bool(ends_s) and max(ends_s) - min(ends_s) > 2 * DAY_S


def ingest(
    events: Sequence[Message], pending: PendingWork, state: StagedState, now_s: float
) -> Step:
    """Add data. A request for an assessment is only recorded: a background task does the fit."""
    if not (events := list(filter(pending.admits, events))):
        return Step(pending)
    if pending.is_removed:
        pending = pending.noting_removal(has_returned=True)
    measured = (e.readings for e in events if isinstance(e, TelemetryLogged | NoonReported))
    if any(readings.time_s.max(initial=0) > latest_credible_s(now_s) for readings in measured):
        raise PropwatchError("a row is dated in the future: check its date, and the ship's clock")
    add_to_history(events, state)
    facts = [event for event in events if not isinstance(event, AssessmentAsked | Command)]
    withdrawal = any(isinstance(event, Withdrawn) for event in events)
    step = _after(process_all(facts, state), pending, state.writes, now_s, withdrawal=withdrawal)
    alerts = step.pending.alerts
    # These can leave her newest usable data older than it was.
    if alerts.sight is None or any(isinstance(e, Withdrawn | ProfileGiven) for e in facts):
        alerts = alerts.seen_afresh(_newest_results(state), now_s)
    for one in (event for event in events if isinstance(event, Acknowledged)):
        alerts = alerts.acknowledging(one.incident, one.revision, one.by, one.note, one.grounds)
    to_fit = [event for event in events if not isinstance(event, Acknowledged)]
    due = "soon" if step.alerts else assessment_due(to_fit) if to_fit else None
    changes = {"alerts": alerts, "assessment_due": more_urgent(due, pending.assessment_due)}
    return replace(step, pending=step.pending.model_copy(update=changes), assessment_due=due)


def begin_removal(removed: Removed, pending: PendingWork, state: StagedState) -> Step:
    """From this step on she is gone, though what is stored of her has yet to be erased."""
    add_to_history([removed], state)
    blank = PendingWork(
        exported_to=pending.exported_to,
        assessment_version=pending.assessment_version,
        removal=Removal(revision=removed.revision),
    )
    return Step(blank, writes_first=pack(state.writes))


def begin_assessment(
    vessel: str, pending: PendingWork, state: StagedState, now_s: float
) -> tuple[Step, Callable[[], Analysis] | None]:
    """The fit that it gives needs nothing more from the state. It is None without a profile."""
    results, fit = prepare_assessment(VesselStore(state, vessel))
    if pending.alerts.sight is None:
        alerts = pending.alerts.seen_afresh(_newest_results(state), now_s)
        pending = pending.model_copy(update={"alerts": alerts})
    return _after(results, pending, state.writes, now_s), fit


def end_assessment(
    analysis: Analysis | None, pending: PendingWork, due_again: Due | None, now_s: float
) -> Step:
    """`due_again` is what the data that came during the fit calls for."""
    results = [Assessed(analysis.assessment.id, analysis)] if analysis else []
    overloads = analysis.assessment.overloads if analysis else ()
    if due_again and confirmed_among(overloads) != pending.alerts.confirmed:
        due_again = "soon"  # an alert waits for a fit that is not overtaken
    pending = pending.model_copy(update={"assessment_due": due_again})
    return _after(results, pending, {}, now_s, overtaken=due_again is not None)


def raise_silence_alert(vessel: str, pending: PendingWork, state: StagedState) -> Step:
    profile = VesselStore(state, vessel).profile()
    if profile is None:
        raise PropwatchError("it has no profile")
    alert_state, alerts = pending.alerts.raise_due(vessel, profile)
    return Step(pending.model_copy(update={"alerts": alert_state}), alerts)


def raise_summaries(pending: PendingWork) -> Step:
    alert_state, alerts = pending.alerts.raise_summaries()
    return Step(pending.model_copy(update={"alerts": alert_state}), alerts)


def next_export_batch(
    vessel: str, due: Unexported, state: StagedState
) -> tuple[list[Result], Unexported]:
    """The results for the newest 32-day period that is due, and the spans that then remain."""
    store = VesselStore(state, vessel)
    profile = store.profile()
    if profile is None:  # when one comes, everything will be exported again
        return [], Unexported()
    deriver = Deriver(store, profile)
    telemetry = list(deriver.within_periods("telemetry", due.telemetry))
    noon = list(deriver.within_periods("noon", due.noon))
    results = list(derive(deriver, {"telemetry": telemetry[-1:], "noon": noon}))
    return results, Unexported(telemetry=tuple(telemetry[:-1]))


def _newest_results(state: StagedState) -> list[Result]:
    """For her last days of telemetry and of reports. Nothing is stored."""
    store = VesselStore(state.copy(), state.vessel)
    if (profile := store.profile()) is None:
        return []
    deriver = Deriver(store, profile)

    def last(kind: RecordKind, days: int) -> list[Span]:
        newest_s = deriver.newest_s(kind)
        return [(newest_s - days * DAY_S, newest_s + 1)] if newest_s else []

    return list(derive(deriver, {"telemetry": last("telemetry", 1), "noon": last("noon", 30)}))


def _after(
    results: Sequence[Result],
    pending: PendingWork,
    writes: Writes,
    now_s: float,
    *,
    withdrawal: bool = False,
    overtaken: bool = False,
) -> Step:
    alert_state, alerts = pending.alerts.updated(
        results, now_s, withdrawal=withdrawal, overtaken=overtaken
    )
    added = Unexported.of(results) if pending.exported_to else Unexported()
    changes = {"alerts": alert_state, "unexported": pending.unexported | added}
    return Step(pending.model_copy(update=changes), alerts, pack(writes), added, results)
