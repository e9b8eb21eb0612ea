"""How far the logger could be believed."""

import datetime
from collections import defaultdict
from collections.abc import Sequence

from propwatch_models.estimate import Result
from propwatch_models.findings import Finding
from propwatch_models.observations.days import TelemetryDays
from propwatch_models.observations.faults import Fault, FaultKind, FaultyChannel, join_faults
from propwatch_models.units import HOUR_S, to_datetime
from propwatch_models.wording.sentences import say


class SignalFault(Result):
    """A span of samples that were no evidence of an overload, and did not feed the trend."""

    kind: FaultKind
    channel: FaultyChannel
    shaft: int | None
    start: datetime.datetime
    end: datetime.datetime
    hours: float
    samples: int
    description: str


class SignalQuality(Result):
    """Of the time that the logger covers."""

    running_hours: float
    watched_hours: float
    """Running, with a good rpm and a good power."""
    unknown_hours: float
    """Not known to be running or at rest: without a good rpm, or in a gap of a few hours."""
    watched_pct: float | None
    """The watched hours over the running and the unknown ones."""
    faults: tuple[SignalFault, ...]


def judge_signals(days: TelemetryDays, faults: Sequence[Fault]) -> SignalQuality:
    running, watched, unknown = (
        float(days.logged[name].sum())
        for name in ("running_hours", "watched_hours", "unknown_hours")
    )
    return SignalQuality(
        running_hours=round(running, 2),
        watched_hours=round(watched, 2),
        unknown_hours=round(unknown, 2),
        watched_pct=round(100 * watched / (running + unknown), 1) if running + unknown else None,
        faults=tuple(map(_described, join_faults(faults))),
    )


def signal_notes(signals: SignalQuality | None) -> list[str]:
    """One note for each kind of fault in each channel, which tells of its longest span."""
    alike = defaultdict(list)
    for fault in signals.faults if signals else ():
        alike[fault.kind, fault.channel, fault.shaft].append(fault)
    notes = []
    for spans in alike.values():
        longest = max(spans, key=lambda fault: (fault.hours, fault.end))
        more = Finding("more_signal_faults", count=len(spans) - 1, several=len(spans) > 2)
        notes.append(f"{longest.description} {say(more)}" if spans[1:] else longest.description)
    return notes


def _described(fault: Fault) -> SignalFault:
    hours = (fault.end_s - fault.start_s) / HOUR_S
    return SignalFault(
        kind=fault.kind,
        channel=fault.channel,
        shaft=fault.shaft,
        start=to_datetime(fault.start_s),
        end=to_datetime(fault.end_s),
        hours=round(hours, 4),
        samples=fault.samples,
        description=say(
            Finding("signal_of_shaft", shaft=fault.shaft) if fault.shaft else None,
            _finding(fault, hours),
        ),
    )


def _finding(fault: Fault, hours: float) -> Finding:
    start, end = to_datetime(fault.start_s), to_datetime(fault.end_s)
    when = Finding("signal_span" if hours else "signal_moment", start=start, end=end)
    channel, count, several = fault.channel, fault.samples, fault.samples > 1
    findings: dict[FaultKind, Finding] = {
        "missing": Finding("signal_missing", when=when, channel=channel),
        "unsteady_mean": Finding("signal_unsteady_mean", when=when, count=count, several=several),
        "impossible": Finding("signal_impossible", when=when, count=count, several=several),
        "spike": Finding("signal_spike", when=when, channel=channel, count=count, several=several),
        "stuck": Finding("signal_stuck", when=when, channel=channel),
        "hung": Finding("signal_hung", when=when, hours=hours, count=count),
        "flagged": Finding("signal_flagged", when=when, count=count, several=several),
        "fill_value": Finding(
            "signal_fill_value",
            when=when,
            channel=channel,
            count=count,
            several=several,
            value=fault.value,
        ),
    }
    return findings[fault.kind]
