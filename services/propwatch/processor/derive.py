"""From stored samples and reports to blocks, days and episodes, for a span at a time."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from propwatch.processor.events import RecordKind
from propwatch.processor.results import EpisodesFound, Observed
from propwatch.processor.store import PERIOD_S, VesselStore, periods_between
from propwatch.processor.tables import Records
from propwatch_models.engine.overloads import Episode, noon_episodes, telemetry_episodes
from propwatch_models.observations.days import noon_averages
from propwatch_models.observations.noon import observe_noon
from propwatch_models.observations.shafts import (
    gives_shafts,
    one_shaft,
    rows_by_shaft,
    shaft_profile,
)
from propwatch_models.observations.signals import CONTEXT_S
from propwatch_models.observations.table import Observations
from propwatch_models.observations.telemetry import CARRIED_FOR_S, carry_into, observe_telemetry
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import CHANNELS, SHAFTS, Readings
from propwatch_models.units import DAY_S, HOUR_S, Ints, to_time_s

Span = tuple[int, int]
"""From a time up to, but not at, a later one."""

_REACH_S = int(CHANNELS["hours"].high) * HOUR_S + DAY_S
"""How far off a record can change an episode: the longest report, and the hour-in-12 window."""

_LEAST_CLOCK_REVISION = 10**15  # microseconds since 1970, in 2001
_CLOCKS_DIFFER_S = 60

_NO_OBSERVATIONS = Observations.of(np.empty(0, np.int64))


def merge_spans(spans: Iterable[Span], step_s: int = 1) -> list[Span]:
    """The spans widened to whole steps, in order, with those that touch made one."""
    merged: list[Span] = []
    for start_s, end_s in sorted(
        (a // step_s * step_s, -(-b // step_s) * step_s) for a, b in spans
    ):
        if merged and start_s <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], end_s))
        else:
            merged.append((start_s, end_s))
    return merged


def _ahead_of_clock_s(records: Records) -> Ints:
    """The samples that are dated later than they were sent, where the revision is a clock's."""
    if records.revision.max() < _LEAST_CLOCK_REVISION:
        return records.readings.time_s[:0]
    time_s, sent_s = records.readings.time_s, records.revision // 1_000_000
    return time_s[
        (records.revision >= _LEAST_CLOCK_REVISION) & (time_s > sent_s + _CLOCKS_DIFFER_S)
    ]


@dataclass(frozen=True)
class Deriver:
    store: VesselStore
    profile: VesselProfile

    def within_periods(self, kind: RecordKind, spans: Iterable[Span]) -> Iterator[Span]:
        """The spans cut at period ends, without the periods that never held a record."""
        held = set(self.store.periods(kind))
        for start_s, end_s in spans:
            for period in periods_between(start_s, end_s):
                if period in held:
                    yield max(start_s, period * PERIOD_S), min(end_s, (period + 1) * PERIOD_S)

    def telemetry(self, touched: Sequence[Span]) -> Iterator[Observed]:
        """Work out afresh, and store, each day that was touched, and those that depend on it."""
        days = merge_spans(touched, DAY_S)
        for span in self.within_periods("telemetry", days):
            yield from self._days(span)
        since_s = days[0][0] if days else None
        while since_s is not None and (since_s := self._first_outdated_s(since_s)) is not None:
            yield from self._days((since_s, since_s + DAY_S))

    def _days(self, span: Span) -> Iterator[Observed]:
        """Whole days within one period. New samples can change the verdict on any of a day's."""
        start_s, end_s = span
        records = self.store.records("telemetry", start_s - CONTEXT_S, end_s + CONTEXT_S)
        time_s, seen = records.readings.time_s, None
        if ((time_s >= start_s) & (time_s < end_s)).any():
            earlier = self.store.carries(periods_between(start_s - CARRIED_FOR_S, start_s))
            left = {day: both[1] for day, both in earlier.items() if day * DAY_S < start_s}
            samples = records.readings.one_row_a_time()
            seen = observe_telemetry(samples, self.profile, span, left, _ahead_of_clock_s(records))
        self.store.replace_days(start_s, end_s, seen)
        blocks = seen.blocks if seen else _NO_OBSERVATIONS
        days = seen.days.observations if seen else _NO_OBSERVATIONS
        yield Observed(self.store.vessel, self.profile, start_s, end_s, "block", blocks)
        yield Observed(self.store.vessel, self.profile, start_s, end_s, "day", days)

    def _first_outdated_s(self, since_s: int) -> int | None:
        """The first day that was worked out with another carry than the day before now leaves."""
        first = (since_s - CARRIED_FOR_S) // PERIOD_S
        carries = self.store.carries(p for p in self.store.periods("telemetry") if p >= first)
        left = {day: both[1] for day, both in carries.items()}
        for day, (taken, _) in carries.items():
            if day * DAY_S >= since_s and taken != carry_into(day, left):
                return day * DAY_S
        return None

    def reports(self, span: Span) -> Observations:
        readings = self.store.readings("noon", *span)
        return observe_noon(readings, self.profile) if len(readings) else _NO_OBSERVATIONS

    def noon(self, touched: Sequence[Span]) -> Iterator[Observed]:
        periods = merge_spans(self.within_periods("noon", touched), PERIOD_S)
        for span in periods:
            inside = [(a, b) for a, b in touched if a < span[1] and b > span[0]]
            start_s = max(span[0], min(start_s for start_s, _ in inside))
            end_s = min(span[1], max(end_s for _, end_s in inside))
            reports = self.reports((start_s, end_s))
            yield Observed(self.store.vessel, self.profile, start_s, end_s, "report", reports)

    def newest_s(self, kind: RecordKind, before_s: int | None = None) -> int:
        """The time of the newest record, or 0. Of samples, only each day's last is looked at."""
        for period in reversed(self.store.periods(kind)):
            start_s = period * PERIOD_S
            if before_s is not None and start_s >= before_s:
                continue
            if kind == "telemetry":
                time_s = self.store.day_ends_s(period)
            else:
                time_s = self.store.readings(kind, start_s, start_s + PERIOD_S).time_s
            time_s = time_s if before_s is None else time_s[time_s < before_s]
            if len(time_s):
                return int(time_s[-1])
        return 0

    def episodes(self, span: Span) -> list[Episode]:
        """Episodes by their start. Those near the ends of the span may be cut short."""
        newest_report_s = self.newest_s("noon")
        newest_s = max(self.newest_s("telemetry"), newest_report_s)
        # A report or a stray sample may be some hours ahead of the logger, but not a whole day.
        latest = self.store.days(periods_between(newest_s - DAY_S, newest_s + 1))
        now_s = int(np.nanmax(np.append(latest.logged["reached_s"], newest_s - DAY_S)))
        found = telemetry_episodes(self.store.spells(*span), self.profile, now_s)
        found += self._noon_episodes(span, max(now_s, newest_report_s))
        return sorted(found, key=lambda e: (e.start, e.kind, e.source, e.shaft or 0))

    def _noon_episodes(self, span: Span, newest_s: int) -> Iterator[Episode]:
        """Where a report gives each shaft, only a certified limitation is judged on their sum."""
        readings = self.store.readings("noon", *span)
        if len(readings) == 0:
            return
        days = self.store.days(periods_between(span[0] - _REACH_S, span[1] + DAY_S))

        def found_in(reports: Readings, profile: VesselProfile) -> list[Episode]:
            averages = noon_averages(observe_noon(reports, profile), days, profile.engine)
            return noon_episodes(averages, profile, newest_s)

        by_shaft = rows_by_shaft(readings) & gives_shafts(readings, self.profile)
        for episode in found_in(readings, self.profile):
            peak = readings.time_s.searchsorted(to_time_s(episode.peak_time))
            if episode.passed_power_limitation or not by_shaft[peak]:
                yield episode
        for shaft in SHAFTS if by_shaft.any() else ():
            own = one_shaft(readings.take(by_shaft), shaft)
            for episode in found_in(own, shaft_profile(self.profile)):
                yield episode.model_copy(update={"shaft": shaft})

    def episodes_near(self, touched: Iterable[Span]) -> Iterator[EpisodesFound]:
        """Every episode that a change within these spans can have made, altered or ended."""
        spans = merge_spans(touched)
        if not spans:
            return
        kinds: tuple[RecordKind, ...] = ("telemetry", "noon")
        newest = [self.newest_s(kind) for kind in kinds]
        # New data also ends an episode that was still open when the ship fell silent.
        previous = [self.newest_s(kind, start_s) for kind in kinds for start_s, _ in spans]
        spans += [(time_s, time_s + 1) for time_s in newest + previous if time_s]
        for start_s, end_s in merge_spans((a - _REACH_S, b + _REACH_S) for a, b in spans):
            yield self._whole_episodes(start_s, end_s, max(newest))

    def _whole_episodes(self, start_s: int, end_s: int, newest_s: int) -> EpisodesFound:
        """Widen the search until no episode that overlaps the span is cut off by its ends."""
        beyond_s = 2 * _REACH_S
        while True:
            found = self.episodes((start_s - beyond_s, end_s + beyond_s))
            times = [(to_time_s(episode.start), to_time_s(episode.end)) for episode in found]
            first_s = min([start_s, *(began for began, ended in times if ended >= start_s)])
            last_s = max([end_s, *(ended for began, ended in times if began < end_s)])
            if max(start_s - first_s, last_s - end_s) + _REACH_S <= beyond_s:
                break
            beyond_s *= 2
        inside = (e for e, (began, _) in zip(found, times, strict=True) if first_s <= began < end_s)
        return EpisodesFound(
            self.store.vessel, self.profile, first_s, end_s, tuple(inside), newest_s
        )
