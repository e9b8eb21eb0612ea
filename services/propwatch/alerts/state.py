"""Which alerts have been raised for one ship, so that none is raised twice."""

from collections.abc import Iterable
from typing import Self

from propwatch.alerts.advice import AdviceState, track_advice
from propwatch.alerts.alert import Alert, Stored
from propwatch.alerts.overloads import AlertedEpisode, track_episodes
from propwatch.alerts.silence import SilenceState
from propwatch.processor import Assessed, EpisodesFound, Observed, Result


class AlertState(Stored):
    episodes: tuple[AlertedEpisode, ...] = ()
    advice: AdviceState | None = None
    contact: SilenceState = SilenceState()

    def updated(
        self, results: Iterable[Result], now_s: float, *, withdrawal: bool = False
    ) -> tuple[Self, list[Alert]]:
        """The state after these results, and the alerts that they call for."""
        episodes, advice, contact = self.episodes, self.advice, self.contact
        alerts: list[Alert] = []
        for result in results:
            match result:
                case Observed():
                    contact = contact.updated(result, now_s)
                case EpisodesFound():
                    episodes, raised = track_episodes(
                        episodes, result, now_s, withdrawal=withdrawal
                    )
                    alerts += raised if result.profile.alerts.enabled else []
                case Assessed():
                    advice, raised = track_advice(advice, result.analysis, now_s)
                    alerts += raised
        return type(self)(episodes=episodes, advice=advice, contact=contact), alerts
