"""A ship whose events go through the real processor and the alert rules, on a clock of its own."""

from propwatch.alerts.state import AlertState
from propwatch.processor import AssessmentAsked, Withdrawn, process_all
from propwatch_models.profile import VesselProfile
from tests.support.voyage import HOUR, START_S, VESSEL, logged, profiled


class Ship:
    def __init__(self, now_s=START_S + 2 * HOUR, **profile):
        self.now_s, self.state, self.alert_state, self.alerts = now_s, {}, AlertState(), []
        self.profile = VesselProfile.model_validate(
            {"engine": {"mcr_kw": 10_000, "mcr_rpm": 100}, **profile}
        )
        self.send(profiled(self.profile))

    @property
    def messages(self):
        return [alert for alert in self.alerts if alert.notifies]

    @property
    def titles(self):
        return [message.title.removeprefix("ship: ") for message in self.messages]

    def send(self, *events):
        """The types of the alerts that follow."""
        withdrawal = any(isinstance(event, Withdrawn) for event in events)
        return self.hear(process_all(events, self.state), withdrawal)

    def hear(self, results, withdrawal=False):
        return self._keep(*self.alert_state.updated(results, self.now_s, withdrawal=withdrawal))

    def live(self, readings, rows=10):
        """Sends each batch as the clock reaches its last sample."""
        for first in range(0, len(readings), rows):
            batch = readings.take(slice(first, first + rows))
            self.now_s = int(batch.time_s[-1]) + 1
            self.send(logged(batch, revision=self.now_s * 10**6))

    def rest(self):
        """What the background tasks do once nothing more comes."""
        self.send(AssessmentAsked(vessel=VESSEL))
        self.raise_summaries()

    def raise_summaries(self):
        self._keep(*self.alert_state.raise_summaries())

    def wait(self, seconds):
        self.now_s += seconds
        while (due_s := self.alert_state.due_s) and due_s <= self.now_s:
            self._keep(*self.alert_state.raise_due(VESSEL, self.profile))

    def _keep(self, alert_state, alerts):
        self.alert_state = AlertState.model_validate_json(alert_state.model_dump_json())
        self.alerts += alerts
        return [alert.type for alert in alerts]
