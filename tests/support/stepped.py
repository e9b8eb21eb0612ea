"""A ship whose messages go through the live steps, on a clock of her own."""

from propwatch.live import steps
from propwatch.live.pending import PendingWork
from propwatch.live.ship import Ship
from propwatch.live.storage import StagedState
from propwatch_models.profile import VesselProfile
from tests.support.live import DictStorage, minutes
from tests.support.voyage import START_S, VESSEL, logged, profiled


class SteppedShip:
    def __init__(self, now_s=START_S, **profile):
        self.now_s, self.storage, self.messages = now_s, DictStorage(), []
        self.held = Ship.load(VESSEL, self.state, "")
        self.give_profile(**profile)

    @property
    def state(self):
        return StagedState(self.storage, VESSEL)

    @property
    def alerts(self):
        return self.held.pending.alerts

    def give_profile(self, **profile):
        engine = {"mcr_kw": 10_000, "mcr_rpm": 100}
        self.profile = VesselProfile.model_validate({"engine": engine, **profile})
        self.send(profiled(self.profile, revision=self.now_s))

    def send(self, *messages):
        return self._keep(steps.ingest(messages, self.held.pending, self.state, self.now_s))

    def sail(self, *legs):
        """From now, each leg is sent as it ends."""
        for count, power_kw in legs:
            readings = minutes(self.now_s, (count, power_kw))
            self.now_s += 60 * count
            self.send(logged(readings))
        return self

    def begin_assessment(self):
        self._keep(steps.begin_assessment(VESSEL, self.held.pending, self.state, self.now_s)[0])

    def forget(self, field):
        """As if an earlier version had stored her."""
        stored = self.held.pending.model_dump_json(exclude={"alerts": {field}})
        self.held.pending = PendingWork.model_validate_json(stored)

    def _keep(self, step):
        """By way of JSON, so each step is also a restart."""
        self.storage.values |= step.writes
        self.held.pending = PendingWork.model_validate_json(step.pending.model_dump_json())
        self.messages += [alert for alert in step.alerts if alert.notifies]
        return step
