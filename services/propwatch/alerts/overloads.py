"""An alert when an episode starts to count, if it turns critical, and when it ends or is lost.

Late data moves an episode's start and end, and joins and splits episodes. So an episode is
matched to an earlier alert by overlap in time, and keeps the id that it was first given.
"""

from collections.abc import Sequence

from propwatch.alerts import wording
from propwatch.alerts.alert import Alert, AlertType, Stored, alert_id
from propwatch.alerts.incidents import Incident, limit_and_shaft, limit_of
from propwatch.processor import EpisodesFound
from propwatch_models.engine.overloads import Episode, OverloadKind
from propwatch_models.units import HOUR_S, to_datetime, to_time_s

_MOST_REMEMBERED = 1000


class AlertedEpisode(Stored):
    name: str
    kind: OverloadKind
    source: str
    start_s: int
    end_s: int
    critical: bool = False
    ended: bool = False
    sight_lost: bool = False
    """It was closed without being known to be over."""
    withdrawn: bool = False
    shaft: int | None = None

    def is_open_in(self, source: str) -> bool:
        return self.source == source and not self.ended

    def overlaps(self, episode: Episode) -> bool:
        return (
            limit_of(self.kind) == limit_of(episode.kind)
            and (self.source, self.shaft) == (episode.source, episode.shaft)
            and self.start_s <= to_time_s(episode.end)
            and to_time_s(episode.start) <= self.end_s
        )


def track_episodes(
    alerted: Sequence[AlertedEpisode], found: EpisodesFound, now_s: float, *, withdrawal: bool
) -> tuple[tuple[AlertedEpisode, ...], list[Alert]]:
    """The updated list of alerted episodes, and the new alerts.

    `withdrawal` says that records were withdrawn, which can make the newest data older.
    """
    history_s = now_s - found.profile.alerts.history_after_hours * HOUR_S
    kept: list[AlertedEpisode] = []
    alerts: list[Alert] = []
    matched: list[Episode] = []
    for known in sorted(alerted, key=lambda known: known.ended):  # on a merge, the open one wins
        parts = [episode for episode in found.episodes if known.overlaps(episode)]
        if parts and parts[-1] not in matched:
            matched += parts
            kept.append(_advance(known, parts[-1], found, history_s, alerts))
        elif not parts and _is_withdrawn(known, found, withdrawal):
            alerts.append(_withdrawn(known, found))
            kept.append(known.model_copy(update={"ended": True, "withdrawn": True}))
        elif not parts or known.ended:
            kept.append(known)
    for episode in found.episodes:
        if episode not in matched and _is_alertable(episode, found, history_s):
            known = _start(episode, found, alerts, "")
            kept.append(_advance(known, episode, found, history_s, alerts))
    kept = [known for known in kept if not known.ended or known.end_s >= history_s]
    return (
        tuple(sorted(kept, key=lambda known: known.end_s)[-_MOST_REMEMBERED:]),
        sorted(alerts, key=lambda alert: alert.episode.start if alert.episode else alert.time),
    )


def _is_alertable(episode: Episode, found: EpisodesFound, history_s: float) -> bool:
    return to_time_s(episode.end) >= history_s and found.profile.alerts.wants(episode.kind)


def is_replay(told_until_s: int, found: EpisodesFound, withdrawal: bool) -> bool:
    """After a crash, what was told can be ahead of the data until that has come again."""
    return not withdrawal and found.newest_s < told_until_s


def _is_withdrawn(known: AlertedEpisode, found: EpisodesFound, withdrawal: bool) -> bool:
    """Whether an open episode is gone from the data."""
    in_span = found.start_s <= known.start_s < found.end_s
    return not known.ended and in_span and not is_replay(known.end_s, found, withdrawal)


def _start(
    episode: Episode, found: EpisodesFound, alerts: list[Alert], after: str
) -> AlertedEpisode:
    start_s, end_s = to_time_s(episode.start), to_time_s(episode.end)
    name = alert_id(found.vessel, limit_and_shaft(episode), episode.source, start_s, after)
    alerts.append(_alert("overload_started", name, episode, found))
    return AlertedEpisode(
        name=name,
        kind=episode.kind,
        source=episode.source,
        start_s=start_s,
        end_s=end_s,
        shaft=episode.shaft,
    )


def _advance(
    known: AlertedEpisode,
    episode: Episode,
    found: EpisodesFound,
    history_s: float,
    alerts: list[Alert],
) -> AlertedEpisode:
    start_s, end_s = to_time_s(episode.start), to_time_s(episode.end)
    is_alertable = _is_alertable(episode, found, history_s)
    never_ended = known.ended and episode.ongoing and end_s > known.end_s  # a gap was filled
    if (never_ended or known.withdrawn) and is_alertable:
        known = _start(episode, found, alerts, known.name)
    critical = episode.severity == "critical"
    if critical and not known.critical and (is_alertable or not known.ended):
        alerts.append(_alert("overload_critical", known.name, episode, found))
    lost = episode.sight_lost_at is not None
    closes = not episode.ongoing and (not known.ended or (known.sight_lost and not lost))
    if closes:
        stage: AlertType = "overload_sight_lost" if lost else "overload_ended"
        ended = _alert(stage, known.name, episode, found)
        alerts.append(
            ended.model_copy(update={"severity": "critical"}) if known.critical else ended
        )
    return known.model_copy(
        update={
            "kind": episode.kind,
            "start_s": min(start_s, known.start_s),
            "end_s": max(end_s, known.end_s),
            "critical": critical or known.critical,
            "ended": known.ended or not episode.ongoing,
            "sight_lost": lost if closes else known.sight_lost,
        }
    )


def _alert(stage: AlertType, name: str, episode: Episode, found: EpisodesFound) -> Alert:
    alone, ship = Incident.of_one(episode), wording.ship(found.vessel, found.profile)
    starts = stage == "overload_started"
    return Alert(
        id=f"{name}-{stage.removeprefix('overload_')}",
        vessel=found.vessel,
        type=stage,
        severity="warning" if starts else episode.severity,
        time=episode.start if starts else episode.end,
        title=f"{ship}: {wording.title(stage, alone, episode)}",
        body=wording.body(stage, alone, episode, found.profile),
        episode=episode,
    )


def _withdrawn(known: AlertedEpisode, found: EpisodesFound) -> Alert:
    start = to_datetime(known.start_s)
    title, body = wording.withdrawn(known.kind, start, found.vessel, found.profile)
    return Alert(
        id=f"{known.name}-withdrawn",
        vessel=found.vessel,
        type="overload_withdrawn",
        severity="critical" if known.critical else "warning",
        time=start,
        title=title,
        body=body,
    )
