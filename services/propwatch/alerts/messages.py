"""What people are told of an incident: its start, what makes it worse, reminders, and its end.

An incident that is past when its data arrives gets one summary instead. Incidents are worked out
afresh at each step, and matched by overlap in time with what has been told.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, Self

from propwatch.alerts import wording
from propwatch.alerts.alert import Alert, AlertType, Stored, alert_id
from propwatch.alerts.coverage import Coverage
from propwatch.alerts.incidents import (
    RECURRING_FACTOR,
    Incident,
    Status,
    find_incidents,
    grounds_of,
    limit_of,
    worst,
)
from propwatch.alerts.overloads import AlertedEpisode, is_replay
from propwatch.processor import EpisodesFound
from propwatch.settings import Severity
from propwatch_models.engine.overloads import Episode, OverloadKind
from propwatch_models.observations.blocks import BLOCK_S
from propwatch_models.units import DAY_S, HOUR_S, to_datetime, to_time_s

_SUMMARISED_WITHIN_S = 7 * DAY_S
_MOST_ACKNOWLEDGEMENTS, _MOST_FORMER_NAMES = 5, 10


class Acknowledgement(Stored):
    revision: int
    by: str | None
    """The token's label. None if it was published straight to Kafka."""
    note: str
    grounds: frozenset[str]
    """What was known of the incident to whoever acknowledged it."""
    until_s: int
    """How far the incident had got."""


class ToldIncident(Stored):
    """What has been said of an incident, and by whom it was acknowledged."""

    name: str
    source: str
    kind: OverloadKind
    start_s: int
    end_s: int
    grounds: frozenset[str] | None
    """None is anything at all."""
    told_until_s: int = 0
    """Where it ended at the last message."""
    messages: int = 0
    sight_lost: bool = False
    """The last message said so."""
    sight_lost_before: bool = False
    closed: bool = False
    cut_short: bool = False
    """It was summarised before the data had shown its end."""
    summary: Alert | None = None
    """Held back until the rest of the upload has come."""
    ends_with_episode: bool = False
    what: str = ""
    account: str = ""
    """What a message would now say. With `what` and `status`, it is for the incident's page."""
    status: Status | Literal["withdrawn", "muted"] | None = None
    former_names: tuple[str, ...] = ()
    """Of the incidents that have become part of it."""
    acknowledgements: tuple[Acknowledgement, ...] = ()

    @classmethod
    def of_episode(cls, known: AlertedEpisode) -> Self:
        """An episode that was told before there were incidents. It is still owed its own end."""
        limit = limit_of(known.kind)
        grounds = {limit, f"{limit} critical", "overload limit"} if known.critical else {limit}
        return cls(
            **known.model_dump(include={"name", "source", "kind", "start_s", "end_s"}),
            grounds=None if known.ended else frozenset(grounds),
            told_until_s=known.end_s,
            closed=known.ended,
            ends_with_episode=True,
        )

    @classmethod
    def all_until(cls, source: str, end_s: int) -> Self:
        return cls(
            name="", source=source, kind="torque", start_s=0, end_s=end_s, grounds=None, closed=True
        )

    @property
    def severity(self) -> Severity:
        critical = any(ground.endswith("critical") for ground in self.grounds or ())
        return "critical" if critical else "warning"

    @property
    def names(self) -> tuple[str, ...]:
        return self.name, *self.former_names

    @property
    def is_acknowledged(self) -> bool:
        """One that has got worse since must be acknowledged again."""
        known = frozenset().union(*(one.grounds for one in self.acknowledgements))
        return bool(self.acknowledgements) and (self.grounds or frozenset()) <= known

    def acknowledged(self, *more: Acknowledgement) -> Self:
        """A repeat changes nothing."""
        each = {one.revision: one for one in (*more, *self.acknowledgements)}
        newest = tuple(each[revision] for revision in sorted(each)[-_MOST_ACKNOWLEDGEMENTS:])
        return self.model_copy(update={"acknowledgements": newest})

    def taking_over(self, others: Sequence[Self]) -> Self:
        """With the names and acknowledgements of incidents that have proved to be this one."""
        names = dict.fromkeys(name for one in (self, *others) for name in one.names)
        former = tuple(names)[1:][-_MOST_FORMER_NAMES:]
        told = self.acknowledged(*(each for one in others for each in one.acknowledgements))
        return told.model_copy(update={"former_names": former})

    def has_told(self, grounds: frozenset[str]) -> bool:
        return self.grounds is None or grounds <= self.grounds

    def is_near(self, start_s: int, end_s: int, within_s: float = 0) -> bool:
        return self.start_s - within_s <= end_s and start_s <= self.end_s + within_s

    def covers(self, episode: Episode) -> bool:
        end_s = to_time_s(episode.end)
        goes_on = end_s > self.end_s + (0 if episode.ongoing else BLOCK_S)
        overlaps = self.is_near(to_time_s(episode.start), end_s)
        return overlaps and not goes_on and self.has_told(grounds_of(episode))


def track_incidents(
    told: Sequence[ToldIncident],
    found: EpisodesFound,
    coverage: Coverage,
    now_s: float,
    *,
    withdrawal: bool,
    past: Sequence[ToldIncident] = (),
) -> tuple[tuple[ToldIncident, ...], list[Alert]]:
    """What will have been told, and the messages that tell it."""
    tracker = _Tracker(found, coverage, now_s, withdrawal, past)
    kept = [
        record
        for source in ("telemetry", "noon_report")
        for record in tracker.track(source, [one for one in told if one.source == source])
    ]
    return tuple(kept), sorted(tracker.messages, key=lambda message: message.time)


@dataclass
class _Tracker:
    found: EpisodesFound
    coverage: Coverage
    now_s: float
    withdrawal: bool
    past: Sequence[ToldIncident]
    messages: list[Alert] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.rules = self.found.profile.alerts
        self.quiet_s = self.rules.incident_ends_after_hours * HOUR_S
        self.history_s = self.now_s - self.rules.history_after_hours * HOUR_S
        self.oldest_s = min(self.history_s, self.now_s - _SUMMARISED_WITHIN_S)

    def track(self, source: str, told: list[ToldIncident]) -> list[ToldIncident]:
        found = self.found
        unsettled = [one for one in told if not one.closed or one.summary]
        if any(is_replay(one.end_s, found, self.withdrawal) for one in unsettled) or not all(
            found.start_s <= one.end_s < found.end_s for one in unsettled if not one.closed
        ):
            return told
        opened = [one for one in told if not one.closed]
        closed = [one for one in told if one.closed and not self._is_redone(one)]
        since_s = min([self.oldest_s, *(one.start_s for one in opened)])
        episodes = [
            episode
            for episode in found.episodes
            if episode.source == source
            and to_time_s(episode.end) >= since_s
            and self.rules.wants(episode.kind)
            and not any(one.covers(episode) for one in closed)
        ]
        ends_s = [one.end_s for one in closed]
        incidents = [*find_incidents(episodes, ends_s, self.coverage, found.newest_s, self.quiet_s)]
        kept = self._matched(incidents, opened, closed)
        return [one for one in kept if not one.closed or one.end_s >= self.oldest_s]

    def _is_redone(self, told: ToldIncident) -> bool:
        """A summary that is still held is written again from the data as it now stands."""
        return told.summary is not None and self.found.start_s <= told.start_s < self.found.end_s

    def _matched(
        self, incidents: list[Incident], opened: list[ToldIncident], closed: list[ToldIncident]
    ) -> list[ToldIncident]:
        def overlap(told: ToldIncident, others: Iterable[Incident]) -> bool:
            return any(told.is_near(other.start_s, other.end_s) for other in others)

        gone = (told for told in opened if not overlap(told, incidents))
        kept = [self._withdraw(told) for told in gone if self.rules.wants(told.kind)]
        for index, incident in enumerate(incidents):
            own = [told for told in opened if overlap(told, [incident])]
            later = incidents[index + 1 :]
            if any(overlap(told, later) for told in own):
                continue  # late data has split it, and the last part stands for the whole
            if own:
                told = self._advance(own[-1].taking_over(own[:-1]), incident)
                kept.append(self._described(told, incident))
            elif not incident.final and incident.end_s >= self.history_s:
                kept.append(self._described(self._start(incident, closed), incident))
            elif incident.end_s >= self.oldest_s:
                superseded = bool(later) and not later[-1].final
                kept.append(self._summarise(incident, closed, superseded=superseded))
        return [*closed, *kept]

    def _described(self, told: ToldIncident, incident: Incident) -> ToldIncident:
        stage: AlertType = "incident_summary" if told.closed else "incident_continues"
        if told.ends_with_episode and told.closed and not told.sight_lost:
            incident = Incident(incident.episodes, "over", final=True)
        account = wording.body(stage, incident, worst(incident.episodes), self.found.profile)
        what = wording.limits_passed(incident)
        return told.model_copy(update={"what": what, "account": account, "status": incident.status})

    def _new(self, incident: Incident, *facts: object) -> ToldIncident:
        first = incident.episodes[0]
        return ToldIncident(
            name=alert_id(self.found.vessel, "incident", first.source, incident.start_s, *facts),
            source=first.source,
            kind=first.kind,
            start_s=incident.start_s,
            end_s=incident.end_s,
            grounds=incident.grounds,
        )

    def _start(self, incident: Incident, closed: Sequence[ToldIncident]) -> ToldIncident:
        reopened = [told.name for told in closed if told.is_near(incident.start_s, incident.end_s)]
        told = self._new(incident, *reopened)
        same = (one for one in (*closed, *self.past) if one.name and one.source == told.source)
        for before in (one for one in same if one.is_near(incident.start_s, incident.end_s)):
            told = told.acknowledged(*before.acknowledgements)  # changed data has reopened it
        return self._tell("incident_started", told, incident, worst(incident.episodes))

    def _advance(self, before: ToldIncident, incident: Incident) -> ToldIncident:
        if before.ends_with_episode and incident.status != "beyond":
            last = Incident.of_one(incident.episodes[-1])
            if last.status == "over":
                incident = Incident(incident.episodes, "over", final=True)
        told = before.model_copy(
            update={
                "start_s": min(before.start_s, incident.start_s),
                "end_s": incident.end_s,
                "grounds": incident.grounds | (before.grounds or frozenset()),
                "sight_lost": before.sight_lost and incident.status == "unknown",
                "closed": incident.final,
            }
        )
        news = [e for e in incident.episodes if not before.has_told(grounds_of(e))]
        since = [e for e in incident.episodes if to_time_s(e.end) > before.told_until_s]
        if incident.status == "over":
            lead = worst(news or incident.episodes)
            return self._tell("incident_ended", told, incident, lead, is_news=bool(news))
        if news:
            return self._tell("incident_escalated", told, incident, worst(news))
        if self._is_loss_due(told, incident):
            return self._tell("incident_sight_lost", told, incident, incident.episodes[-1])
        remind_at_s = before.told_until_s + self.rules.remind_every_hours * HOUR_S
        if incident.end_s >= max(remind_at_s, self.history_s) and not told.is_acknowledged:
            return self._tell("incident_continues", told, incident, worst(since))
        return told

    def _is_loss_due(self, told: ToldIncident, incident: Incident) -> bool:
        """The first loss is told at once. A meter that comes and goes must then stay away."""
        if incident.status != "unknown" or told.sight_lost:
            return False
        lost_for_s = self.found.newest_s - (incident.sight_lost_s or 0)
        return not told.sight_lost_before or incident.final or lost_for_s >= self.quiet_s

    def _tell(
        self,
        stage: AlertType,
        told: ToldIncident,
        incident: Incident,
        lead: Episode,
        *,
        is_news: bool = False,
    ) -> ToldIncident:
        """Whoever was paged hears how it ends, so those messages have the severity reached."""
        lost = incident.status == "unknown"
        severity = told.severity if lost or incident.status == "over" else lead.severity
        self.messages.append(
            self._alert(
                told,
                f"{told.name}-{told.messages + 1}",
                stage,
                incident,
                lead,
                wording.title(stage, incident, lead, is_news=is_news),
                severity,
            )
        )
        return told.model_copy(
            update={
                "told_until_s": incident.end_s,
                "messages": told.messages + 1,
                "sight_lost": lost,
                "sight_lost_before": lost or told.sight_lost_before,
            }
        )

    def _summarise(
        self, incident: Incident, closed: Sequence[ToldIncident], *, superseded: bool
    ) -> ToldIncident:
        """A further part of an incident that has been told in full needs no second summary."""
        told = self._new(incident, incident.end_s, *sorted(incident.grounds))
        told = told.model_copy(update={"closed": True, "cut_short": not incident.final})
        for other in closed:
            within_s = self.quiet_s * (RECURRING_FACTOR if other.cut_short else 1)
            is_part = other.name and other.is_near(incident.start_s, incident.end_s, within_s)
            if is_part and other.has_told(incident.grounds):
                return told.model_copy(update={"grounds": other.grounds})
        told = self._described(told, incident)
        if self.rules.every_episode and incident.end_s >= self.history_s:
            return told
        lead = worst(incident.episodes)
        title = wording.summary_title(incident, lead, superseded=superseded)
        summary = self._alert(
            told, told.name, "incident_summary", incident, lead, title, told.severity
        )
        return told.model_copy(update={"summary": summary})

    def _alert(
        self,
        told: ToldIncident,
        name: str,
        stage: AlertType,
        incident: Incident,
        lead: Episode,
        title: str,
        severity: Severity,
    ) -> Alert:
        vessel, profile = self.found.vessel, self.found.profile
        return Alert(
            id=f"{name}-{stage.removeprefix('incident_')}",
            vessel=vessel,
            type=stage,
            severity=severity,
            time=to_datetime(incident.end_s),
            title=f"{wording.ship(vessel, profile)}: {title}",
            body=wording.body(stage, incident, lead, profile),
            episode=lead,
            incident=told.name,
        )

    def _withdraw(self, told: ToldIncident) -> ToldIncident:
        """It is remembered, so that its messages have new ids if the data comes back."""
        start, found = to_datetime(told.start_s), self.found
        title, body = wording.withdrawn(told.kind, start, found.vessel, found.profile)
        self.messages.append(
            Alert(
                id=f"{told.name}-{told.messages + 1}-withdrawn",
                vessel=found.vessel,
                type="incident_withdrawn",
                severity=told.severity,
                time=start,
                title=title,
                body=body,
                incident=told.name,
            )
        )
        return told.model_copy(
            update={"closed": True, "grounds": frozenset(), "status": "withdrawn", "account": body}
        )
