"""What a ship's newest data shows of her engine: inside its limits, beyond them, or unknown.

It is kept whatever her alert settings, and however old the data is.
"""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from propwatch.alerts.alert import Stored
from propwatch.alerts.coverage import shows_load
from propwatch.alerts.incidents import BLIND_S, worst
from propwatch.alerts.silence import believed_rows
from propwatch.processor import EpisodesFound, Observed
from propwatch_models.engine.overloads import Episode
from propwatch_models.observations.blocks import BLOCK_S
from propwatch_models.observations.days import may_hide_overload
from propwatch_models.observations.table import Use
from propwatch_models.profile.alerts import AlertRules
from propwatch_models.units import DAY_S, HOUR_S, to_time_s

_OVERLOAD_STANDS_S = HOUR_S
"""With no logger data for this long, an overload is no longer known to go on. Assumed."""
_REPORT_OUTLASTS_BLANKS_S = 12 * HOUR_S
"""A report of an event, such as a pilot's boarding, often has no figures of the engine."""


@dataclass(frozen=True)
class EngineNow:
    state: Literal["inside", "beyond", "unknown"]
    why_unknown: Literal["no_profile", "no_data", "not_judged", "silent", "no_power"] | None = None
    seen_s: int = 0
    """When her data last showed the engine, by our clock; 0 if it is not known to have."""
    by_report: bool = False
    stopped: bool = False
    overload: Episode | None = None
    """The one that she is in, or was in when she was last seen."""


class Source(Stored):
    """The newest of the logger's data, or of the reports. No time is ahead of our clock."""

    heard_s: int = 0
    seen_s: int = 0
    """Of the newest row that could be judged against the load limit."""
    stopped: bool = False
    episodes: tuple[Episode, ...] = ()
    """Those that go on, or else the last."""

    def after_rows(self, observed: Observed, now_s: float) -> Self:
        rows = believed_rows(observed, now_s)
        if not len(rows) or observed.end_s <= self.seen_s:
            return self
        time_s = rows.time_s + (BLOCK_S if observed.period == "block" else 0)
        time_s = time_s - max(time_s[-1] - int(now_s), 0)
        changes: dict[str, object] = {"heard_s": max(int(time_s[-1]), self.heard_s)}
        shown = shows_load(rows)
        if observed.period == "report":
            shown &= ~may_hide_overload(rows, observed.profile.engine)
        if len(judged := np.flatnonzero(shown)):
            changes["seen_s"] = int(time_s[judged[-1]])
            changes["stopped"] = bool(rows.use[judged[-1]] == Use.STOPPED)
        elif self.seen_s > observed.start_s - (observed.period == "report"):
            changes["seen_s"] = 0  # what showed the load has been replaced, or has proved bad
        return self.model_copy(update=changes)

    def after_episodes(self, found: EpisodesFound, source: str) -> Self:
        known = [e for e in self.episodes if not found.start_s <= to_time_s(e.start) < found.end_s]
        known += [episode for episode in found.episodes if episode.source == source]
        ongoing = [episode for episode in known if episode.ongoing]
        last = sorted(known, key=lambda episode: episode.end)[-1:]
        return self.model_copy(update={"episodes": tuple(ongoing or last)})


class Sight(Stored):
    logger: Source = Source()
    reports: Source = Source()

    def updated(self, result: Observed | EpisodesFound, now_s: float) -> Self:
        logger, reports = self.logger, self.reports
        if isinstance(result, EpisodesFound):
            logger = logger.after_episodes(result, "telemetry")
            reports = reports.after_episodes(result, "noon_report")
        elif result.period == "block":
            logger = logger.after_rows(result, now_s)
        elif result.period == "report":
            reports = reports.after_rows(result, now_s)
        return type(self)(logger=logger, reports=reports)

    def engine_now(self, rules: AlertRules, inside_at_s: int, now_s: float) -> EngineNow:
        """`inside_at_s` is the time of the newest routine sample that waits, or 0."""
        if not (self.logger.heard_s or self.reports.heard_s or inside_at_s):
            return EngineNow("unknown", "no_data")
        logged = _by_logger(self.logger, rules, inside_at_s, now_s)
        reported = _by_reports(self.reports, rules, now_s)
        if logged.state == "beyond" or self.reports.heard_s <= logged.seen_s:
            return logged
        if reported.state == "beyond":
            return reported
        # A day's average cannot show the end of an overload that was going on during that day.
        too_soon = logged.overload and reported.seen_s < logged.seen_s + DAY_S
        if logged.state == "inside" or (too_soon and not reported.stopped):
            return logged
        return reported


def _by_logger(logger: Source, rules: AlertRules, inside_at_s: int, now_s: float) -> EngineNow:
    is_blind = logger.heard_s - logger.seen_s >= BLIND_S
    stands_s = rules.logger_silent_hours * HOUR_S
    if inside_at_s and not is_blind:  # a logger that has hung goes on sending routine samples
        is_fresh = now_s - inside_at_s <= stands_s
        now = EngineNow("inside", seen_s=inside_at_s)
        return now if is_fresh else replace(now, state="unknown", why_unknown="silent")
    silent_s = now_s - max(logger.heard_s, inside_at_s)
    if ongoing := [episode for episode in logger.episodes if episode.ongoing]:
        now = EngineNow("beyond", seen_s=logger.heard_s, overload=worst(ongoing))
        is_fresh = silent_s <= min(stands_s, _OVERLOAD_STANDS_S)
        return now if is_fresh else replace(now, state="unknown", why_unknown="silent")
    lost = _lost_sight_of(logger, within_s=BLOCK_S)
    now = EngineNow("inside", seen_s=logger.seen_s, stopped=logger.stopped, overload=lost)
    if silent_s > stands_s:
        return replace(now, state="unknown", why_unknown="silent")
    return replace(now, state="unknown", why_unknown="no_power") if is_blind or lost else now


def _by_reports(reports: Source, rules: AlertRules, now_s: float) -> EngineNow:
    now = EngineNow("inside", seen_s=reports.seen_s, by_report=True, stopped=reports.stopped)
    if reports.heard_s - reports.seen_s >= _REPORT_OUTLASTS_BLANKS_S:
        lost = _lost_sight_of(reports, within_s=0)
        now = replace(now, state="unknown", why_unknown="no_power", overload=lost)
    elif newest := [e for e in reports.episodes if to_time_s(e.end) >= reports.seen_s]:
        now = replace(now, state="beyond", overload=worst(newest))
    is_fresh = now_s - reports.heard_s <= rules.reports_silent_hours * HOUR_S
    return now if is_fresh else replace(now, state="unknown", why_unknown="silent")


def _lost_sight_of(source: Source, within_s: int) -> Episode | None:
    """The block in which sight was lost has good samples, but from before the loss."""
    for episode in source.episodes:
        if episode.sight_lost_at and source.seen_s <= to_time_s(episode.sight_lost_at) + within_s:
            return episode
    return None
