"""Which alerts have been raised for one ship, so that none is raised twice."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Self

from propwatch.alerts import doubts
from propwatch.alerts.advice import AdviceState, track_advice
from propwatch.alerts.alert import Alert, AlertType, Stored
from propwatch.alerts.coverage import Coverage
from propwatch.alerts.idle import IdleState
from propwatch.alerts.messages import Acknowledgement, ToldIncident, track_incidents
from propwatch.alerts.overloads import AlertedEpisode, track_episodes
from propwatch.alerts.sight import Sight
from propwatch.alerts.silence import SilenceState
from propwatch.processor import Assessed, EpisodesFound, Observed, Result
from propwatch_models.observations.blocks import BLOCK_S
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import EARLIEST_TIME_S, LATEST_TIME_S
from propwatch_models.units import HOUR_S, to_time_s

_CLOCKS_DIFFER_S = 120
_MOST_PAST = 30
_SAME_NEWS: Mapping[AlertType, tuple[AlertType, ...]] = {
    "incident_started": ("overload_started", "overload_critical"),
    "incident_escalated": ("overload_started", "overload_critical"),
    "incident_sight_lost": ("overload_sight_lost",),
    "incident_ended": ("overload_ended",),
    "incident_withdrawn": ("overload_withdrawn",),
}


class AlertState(Stored):
    episodes: tuple[AlertedEpisode, ...] = ()
    incidents: tuple[ToldIncident, ...] | None = None
    """None in format 1, when each episode was told on its own."""
    past: tuple[ToldIncident, ...] = ()
    """The newest of the incidents that are no longer followed, kept for their pages."""
    sight: Sight | None = None
    """None until her data has been looked at by a version that keeps it."""
    coverage: Coverage = Coverage()
    ahead_s: int = 0
    """How far the ship's clock is ahead of ours, going by its latest overload."""
    confirmed: tuple[str, ...] = ()
    """The critical noon reports that the fit does not doubt."""
    advice: AdviceState | None = None
    contact: SilenceState = SilenceState()
    idle: IdleState = IdleState()

    def updated(
        self,
        results: Iterable[Result],
        now_s: float,
        *,
        withdrawal: bool = False,
        overtaken: bool = False,
    ) -> tuple[Self, list[Alert]]:
        """The state after these results, and the alerts that they call for.

        `overtaken` says that more data came while the assessment among them was being made.
        """
        state, alerts = self, []
        for result in results:
            match result:
                case Observed():
                    contact = state.contact.updated(result, now_s)
                    state = state._with(contact=contact, coverage=state.coverage.updated(result))
                    state = state._seeing(result, now_s)
                case EpisodesFound():
                    if state.incidents is None:
                        state = state._with(incidents=self._told_as_episodes(result, now_s))
                    state, raised = state._after_episodes(result, now_s, withdrawal)
                    alerts += raised
                case Assessed():
                    state, raised = state._after_assessment(result, now_s, overtaken)
                    alerts += raised
        return state, alerts

    def seen_afresh(self, newest: Iterable[Result], now_s: float) -> Self:
        """With the sight that the results for her newest data give. It raises no alert."""
        state = self._with(sight=Sight())
        for result in newest:
            if isinstance(result, EpisodesFound):
                state = state._seeing(self._believed(result), now_s)
            elif isinstance(result, Observed):
                state = state._seeing(result, now_s)
        return state

    @property
    def listed(self) -> list[ToldIncident]:
        """The incidents that have a page, oldest first."""
        told = [one for one in (*self.past, *(self.incidents or ())) if _has_page(one)]
        former = {name for one in told for name in one.former_names}
        return sorted((one for one in told if one.name not in former), key=lambda one: one.start_s)

    def incident(self, name: str | None) -> ToldIncident | None:
        return next((told for told in self.listed if name in told.names), None)

    def acknowledging(
        self, name: str, revision: int, by: str | None, note: str, grounds: frozenset[str]
    ) -> Self:
        """Nothing changes if the incident is no longer on file."""
        if (told := self.incident(name)) is None:
            return self
        known = grounds & (told.grounds or frozenset())
        after = told.acknowledged(
            Acknowledgement(revision=revision, by=by, note=note, grounds=known, until_s=told.end_s)
        )
        return self._with(
            incidents=tuple(after if one is told else one for one in self.incidents or ()),
            past=tuple(after if one is told else one for one in self.past),
        )

    def is_spared(self, alert: Alert) -> bool:
        """Whether it is a reminder that was raised before its incident was acknowledged."""
        told = self.incident(alert.incident) if alert.type == "incident_continues" else None
        given = told.acknowledgements if told else ()
        return any(to_time_s(alert.time) <= one.until_s for one in given)

    @property
    def held(self) -> list[ToldIncident]:
        """The incidents whose summaries are yet to be raised."""
        return [told for told in self.incidents or () if told.summary]

    @property
    def open_incident(self) -> ToldIncident | None:
        opened = (told for told in self.incidents or () if not told.closed)
        return max(opened, key=lambda told: told.end_s, default=None)

    @property
    def awaits_samples(self) -> bool:
        """Whether samples inside the limits could call for an alert, or alter one."""
        unsettled = any(told.summary or not told.closed for told in self.incidents or ())
        return unsettled or not all(known.ended for known in self.episodes)

    @property
    def due_s(self) -> float | None:
        """When the lack of new data will itself call for an alert."""
        return min(filter(None, (self.contact.silent_at_s, self.idle.due_s)), default=None)

    def raise_due(self, vessel: str, profile: VesselProfile) -> tuple[Self, list[Alert]]:
        """Call it once `due_s` has passed."""
        if self.due_s == self.idle.due_s:
            idle, alerts = self.idle.raise_alert()
            return self._with(idle=idle), alerts
        overload = self.open_incident.severity if self.open_incident else None
        contact, alert = self.contact.raise_alert(vessel, profile, overload)
        incident = self.open_incident.name if self.open_incident else None
        return self._with(contact=contact), [alert.model_copy(update={"incident": incident})]

    def raise_summaries(self) -> tuple[Self, list[Alert]]:
        incidents = tuple(
            told.model_copy(update={"summary": None}) for told in self.incidents or ()
        )
        return self._with(incidents=incidents), [told.summary for told in self.held if told.summary]

    def _with(self, **changes: object) -> Self:
        return self.model_copy(update=changes)

    def _seeing(self, result: Observed | EpisodesFound, now_s: float) -> Self:
        return self._with(sight=self.sight and self.sight.updated(result, now_s))

    def _believed(self, found: EpisodesFound) -> EpisodesFound:
        believed = (doubts.capped(episode, self.confirmed) for episode in found.episodes)
        return replace(found, episodes=tuple(believed))

    def _past_beside(self, followed: Sequence[ToldIncident]) -> tuple[ToldIncident, ...]:
        """One that is dropped while open has had its kind muted."""
        names = {name for told in followed for name in told.names}
        muted = {"closed": True, "status": "muted"}
        left = (told for told in self.listed if told.name not in names)
        return tuple(t if t.closed else t.model_copy(update=muted) for t in left)[-_MOST_PAST:]

    def _with_incident(self, alert: Alert) -> Alert:
        """An episode's alert belongs to the incident that the episode is part of."""
        if episode := alert.episode:
            start_s, end_s = to_time_s(episode.start), to_time_s(episode.end)
            for told in reversed(self.listed):
                if told.source == episode.source and told.is_near(start_s, end_s):
                    return alert.model_copy(update={"incident": told.name})
        return alert

    def _told_as_episodes(self, found: EpisodesFound, now_s: float) -> tuple[ToldIncident, ...]:
        """Format 1 forgot an episode once it was history, so all history that it had is told."""
        history_s = int(now_s - found.profile.alerts.history_after_hours * HOUR_S)
        held_until_s = {
            "telemetry": self.contact.logger.time_s + BLOCK_S,
            "noon_report": self.contact.reports.time_s,
        }
        history = []
        for source, until_s in held_until_s.items():
            opened = (e.start_s - BLOCK_S - 1 for e in self.episodes if e.is_open_in(source))
            history.append(ToldIncident.all_until(source, min([until_s, history_s, *opened])))
        return (*history, *map(ToldIncident.of_episode, self.episodes))

    def _after_episodes(
        self, found: EpisodesFound, now_s: float, withdrawal: bool
    ) -> tuple[Self, list[Alert]]:
        ends_s = (to_time_s(e.end) for e in found.episodes if e.source == "telemetry")
        ahead_s = max(
            [self.ahead_s if self.open_incident else 0, *(e - int(now_s) for e in ends_s)]
        )
        ships_now_s = now_s + ahead_s + _CLOCKS_DIFFER_S
        coverage = self.coverage.begun_by(ships_now_s)
        found = self._believed(found)

        episodes, listed = track_episodes(self.episodes, found, now_s, withdrawal=withdrawal)
        incidents, messages = track_incidents(
            self.incidents or (), found, coverage, now_s, withdrawal=withdrawal, past=self.past
        )
        past = self._past_beside(incidents)
        state = self._with(episodes=episodes, incidents=incidents, past=past, ahead_s=ahead_s)
        state = state._seeing(found, now_s)
        listed = list(map(state._with_incident, listed))
        rules = found.profile.alerts
        if not rules.enabled:
            return state, []
        return state, listed if rules.every_episode else _joined(listed, messages)

    def _after_assessment(
        self, assessed: Assessed, now_s: float, overtaken: bool
    ) -> tuple[Self, list[Alert]]:
        analysis, ship = assessed.analysis, assessed.analysis.assessment
        advice, alerts = track_advice(self.advice, analysis, now_s)
        idle, idle_alerts = self.idle.updated(analysis, now_s)
        alerts += idle_alerts
        if overtaken:  # its episodes are out of date, and the next assessment will confirm them
            return self._with(advice=advice, idle=idle), alerts
        confirmed = doubts.confirmed_among(ship.overloads)
        state = self._with(advice=advice, idle=idle, confirmed=confirmed)
        if confirmed != self.confirmed and ship.as_of and self.incidents is not None:
            all_time = EARLIEST_TIME_S, LATEST_TIME_S
            found = EpisodesFound(
                ship.id, analysis.profile, *all_time, ship.overloads, to_time_s(ship.as_of)
            )
            state, raised = state._after_episodes(found, now_s, withdrawal=False)
            alerts = [*raised, *alerts]
        return state, alerts


def _has_page(told: ToldIncident) -> bool:
    """Not while its summary is held, nor if it is only a further part of one that was told."""
    return not told.summary and bool(told.account or told.messages or not told.closed)


def _joined(listed: Sequence[Alert], messages: Sequence[Alert]) -> list[Alert]:
    """Episodes' alerts are only listed, but for one that a message is about: the two become one."""
    alerts = [alert.model_copy(update={"notifies": False}) for alert in listed]
    after = -1
    for message in messages:
        same = [
            index
            for index, alert in enumerate(alerts)
            if index > after
            and alert.type in _SAME_NEWS.get(message.type, ())
            and alert.episode == message.episode
        ]
        if same:
            after = same[-1]
            identity = alerts[after].model_dump(include={"id", "type", "time"})
            alerts[after] = message.model_copy(update=identity)
        else:
            after = len(alerts)
            alerts.append(message)
    return alerts
