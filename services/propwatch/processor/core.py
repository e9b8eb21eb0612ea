"""The one processor. It does no I/O, so every way of running propwatch gives the same answer."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from hashlib import sha256
from typing import TYPE_CHECKING

import numpy as np

from propwatch.processor.derive import Deriver, Span, merge_spans
from propwatch.processor.events import (
    AssessmentAsked,
    Event,
    MaintenanceLogged,
    NoonReported,
    ProfileGiven,
    RecordKind,
    TelemetryLogged,
    Withdrawn,
)
from propwatch.processor.results import Assessed, Result
from propwatch.processor.state import State
from propwatch.processor.store import PERIOD_S, VesselStore
from propwatch.processor.tables import Records
from propwatch_models.groups import Groups
from propwatch_models.observations.days import join_sources
from propwatch_models.observations.signals import CONTEXT_S
from propwatch_models.readings import EARLIEST_TIME_S, LATEST_TIME_S
from propwatch_models.units import DAY_S, Ints

if TYPE_CHECKING:
    from propwatch_models.assessment import Analysis

_METHOD_VERSION = b"3"
"""Raise this when blocks, days or spells are computed differently, to recompute history."""

_MEASURED: tuple[RecordKind, ...] = ("telemetry", "noon")
_ALL_TIME = (EARLIEST_TIME_S, LATEST_TIME_S)


def process(event: Event, state: State) -> list[Result]:
    """Add an event's facts to the state, and give what follows from them.

    Results depend on the set of facts alone: not on their order, batching or repetition, nor on
    the clock. Data that comes before its vessel's profile is kept, and gives no results until then.
    """
    return process_all([event], state)


def process_all(events: Iterable[Event], state: State) -> list[Result]:
    """`process` for several events, working out each day and assessment only once, at the end."""
    by_vessel: dict[str, list[Event]] = defaultdict(list)
    for event in events:
        by_vessel[event.vessel].append(event)
    return [
        result
        for vessel, own in by_vessel.items()
        for result in _process_vessel(own, VesselStore(state, vessel))
    ]


def prepare_assessment(store: VesselStore) -> tuple[list[Result], Callable[[], "Analysis"] | None]:
    """What `AssessmentAsked` does, but with the fit left to be made apart from the state."""
    results, profile = list(_process_vessel((), store)), store.profile()
    return results, _fit_to_make(Deriver(store, profile)) if profile else None


def is_outdated(store: VesselStore) -> bool:
    """Whether the history was worked out with another profile or method, if at all."""
    return store.derived_from != _fingerprint(store)


def _fingerprint(store: VesselStore) -> bytes:
    return sha256(_METHOD_VERSION + store.profile_text()).hexdigest().encode()


def _process_vessel(events: Sequence[Event], store: VesselStore) -> Iterator[Result]:
    touched = record(events, store)
    profile = store.profile()
    if profile is None:
        return
    deriver = Deriver(store, profile)
    if is_outdated(store):
        touched = {kind: [_ALL_TIME] for kind in _MEASURED}
    yield from derive(deriver, touched)
    store.mark_derived_from(_fingerprint(store))  # last, so a half-finished pass is done again
    if any(isinstance(event, AssessmentAsked) for event in events):
        yield Assessed(store.vessel, _fit_to_make(deriver)())


def derive(deriver: Deriver, touched: Mapping[RecordKind, Sequence[Span]]) -> Iterator[Result]:
    """The results for these spans of telemetry and of noon reports, worked out afresh."""
    changed = list(deriver.within_periods("noon", touched["noon"]))
    for observed in deriver.telemetry(touched["telemetry"]):
        changed.append((observed.start_s, observed.end_s))
        yield observed
    yield from deriver.noon(touched["noon"])
    yield from deriver.episodes_near(changed)


def record(events: Sequence[Event], store: VesselStore) -> dict[RecordKind, list[Span]]:
    """Store the facts, and say where samples and reports may have changed."""
    touched: dict[RecordKind, list[Span]] = defaultdict(list)
    given: dict[RecordKind, list[Records]] = defaultdict(list)
    for event in events:
        match event:
            case ProfileGiven():
                store.add_profile(event.profile, event.revision)
            case MaintenanceLogged():
                if event.complete:
                    store.withdraw("maintenance", -LATEST_TIME_S, LATEST_TIME_S, event.revision)
                store.add_maintenance(event.jobs, event.revision)
            case TelemetryLogged() | NoonReported() if len(event.readings):
                revision = np.full(len(event.readings), event.revision)
                given[event.type].append(Records(event.readings, revision))
            case Withdrawn() if event.start_s < event.end_s:
                store.withdraw(event.kind, event.start_s, event.end_s, event.revision)
                touched[event.kind].append((event.start_s, event.end_s))
    for kind, parts in given.items():
        records = Records.concatenate(parts)
        store.add_readings(kind, records)
        touched[kind] += _spans_of(records.readings.time_s)
    # A sample has a say in the verdict on its neighbours, across midnight too.
    touched["telemetry"] = [(a - CONTEXT_S, b + CONTEXT_S) for a, b in touched["telemetry"]]
    return {kind: merge_spans(touched[kind]) for kind in _MEASURED}


def _spans_of(time_s: Ints) -> list[Span]:
    """A span for each day, so that one stray time does not touch all the years between."""
    time_s = np.sort(time_s, kind="stable")  # far the quickest when already in order
    days = Groups.by_step(time_s, DAY_S)
    return list(zip(time_s[days.first].tolist(), (time_s[days.last] + 1).tolist(), strict=True))


def _fit_to_make(deriver: Deriver) -> Callable[[], "Analysis"]:
    from propwatch_models.assessment import assess  # slow to load, and no other event needs it
    from propwatch_models.assessment.signals import judge_signals

    store = deriver.store
    periods = sorted({*store.periods("telemetry"), *store.periods("noon")}) or [0]
    history = (periods[0] * PERIOD_S, (periods[-1] + 1) * PERIOD_S)
    days = store.days(store.periods("telemetry"))
    return partial(
        assess,
        store.vessel,
        deriver.profile,
        join_sources(deriver.reports(history), days),
        store.maintenance(),
        deriver.episodes(history),
        samples=int(days.logged["samples"].sum()),
        impossible_samples=int(days.logged["impossible_samples"].sum()),
        signals=judge_signals(days, store.faults(*history)) if len(days.logged) else None,
    )
