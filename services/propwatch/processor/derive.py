"""From stored samples and reports to blocks, days and episodes, for a span at a time."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from propwatch.processor.events import RecordKind
from propwatch.processor.results import EpisodesFound, Observed
from propwatch.processor.store import PERIOD_S, VesselStore, periods_between
from propwatch_models.engine.overloads import Episode, noon_episodes, telemetry_episodes
from propwatch_models.engine.spells import EnginePoints
from propwatch_models.observations.blocks import BLOCK_S
from propwatch_models.observations.noon import observe_noon
from propwatch_models.observations.table import Observations
from propwatch_models.observations.telemetry import observe_telemetry
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import CHANNELS
from propwatch_models.units import DAY_S, HOUR_S, to_time_s

Span = tuple[int, int]
"""From a time up to, but not at, a later one."""

_REACH_S = int(CHANNELS["hours"].high) * HOUR_S + DAY_S
"""How far off a record can change an episode: the longest report, and the hour-in-12 window."""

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

    def telemetry(self, touched: Iterable[Span]) -> Iterator[Observed]:
        """Work out afresh, and store, each day that was touched."""
        changed = list(self.within_periods("telemetry", merge_spans(touched, BLOCK_S)))
        for start_s, end_s in self.within_periods("telemetry", merge_spans(changed, DAY_S)):
            samples = self.store.readings("telemetry", start_s, end_s)
            if len(samples):
                seen = observe_telemetry(samples, self.profile)
                self.store.replace_days(start_s, end_s, seen.days, seen.spells)
                blocks, days = seen.blocks, seen.days.observations
            else:
                self.store.replace_days(start_s, end_s, None, ())
                blocks = days = _NO_OBSERVATIONS
            inside = [span for span in changed if start_s <= span[0] < end_s]
            first_s, last_s = inside[0][0], inside[-1][1]
            blocks = blocks.take((blocks.time_s >= first_s) & (blocks.time_s < last_s))
            yield Observed(self.store.vessel, self.profile, first_s, last_s, "block", blocks)
            yield Observed(self.store.vessel, self.profile, start_s, end_s, "day", days)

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
        newest_sample_s = self.newest_s("telemetry")
        newest_s = max(newest_sample_s, self.newest_s("noon"))
        # A report may be timed some hours ahead of the logger; a day ahead, the logger is silent.
        logger_now_s = max(newest_sample_s, newest_s - DAY_S)
        found = telemetry_episodes(self.store.spells(*span), self.profile.overload, logger_now_s)
        reports = self.reports(span)
        if len(reports):
            days = self.store.days(periods_between(span[0] - _REACH_S, span[1] + DAY_S))
            judged = reports.usable & ~days.cover(reports, days.measured_hours)
            rpm = np.where(judged, reports.rpm, np.nan)
            averages = EnginePoints(reports.time_s, rpm, reports.engine_power_kw, reports.from_fuel)
            found += noon_episodes(averages, reports.hours, self.profile, newest_s)
        return sorted(found, key=lambda episode: (episode.start, episode.kind, episode.source))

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
