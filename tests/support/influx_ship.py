"""One small ship, whose facts a test sends through the processor to an InfluxDB sink."""

import numpy as np

from propwatch.processor import (
    AssessmentAsked,
    NoonReported,
    ProfileGiven,
    TelemetryLogged,
    Withdrawn,
    process,
    process_all,
)
from propwatch.sinks.influx import InfluxSink
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import Readings
from propwatch_models.units import DAY_S
from tests.support.influx import everything, query

START_S = 20_000 * DAY_S
NOON_S = START_S + DAY_S // 2
PROFILE = {"engine": {"mcr_kw": 10_000, "mcr_rpm": 100}}


class Ship:
    """Its telemetry comes once a minute. At 90 rpm, the limit is 8,376 kW."""

    def __init__(self, settings, vessel="ship", profile=PROFILE):
        self.settings, self.vessel = settings, vessel
        self.state, self.events = {}, []
        self.restart()
        if profile:
            self.give_profile(**profile)

    def restart(self):
        self.sink = InfluxSink(self.settings)

    def send(self, event):
        """Gives the points that were set aside."""
        self.events.append(event)
        self.results = process(event, self.state)
        return self.sink.write(self.results)

    def give_profile(self, **profile):
        return self._fact(ProfileGiven, profile=VesselProfile.model_validate(PROFILE | profile))

    def log(self, start_s, minutes, **columns):
        time_s = start_s + 60 * np.arange(minutes)
        return self._fact(TelemetryLogged, readings=_readings(time_s, columns))

    def report(self, time_s, **columns):
        readings = _readings(np.atleast_1d(time_s), {"hours": 24, **columns})
        return self._fact(NoonReported, readings=readings)

    def withdraw(self, kind, start_s, end_s):
        return self._fact(Withdrawn, kind=kind, start_s=start_s, end_s=end_s)

    def assess(self, routine=False):
        [assessed] = process(AssessmentAsked(vessel=self.vessel), self.state)
        assert self.sink.write([assessed], routine=routine) == []
        return assessed.analysis

    def rows(self, measurement):
        return query(
            self.settings, f"SELECT * FROM \"{measurement}\" WHERE vessel = '{self.vessel}'"
        )

    def assert_nothing_is_stale(self, server, *, assessed=True):
        """InfluxDB holds just what an empty one is given for the same facts, all at once."""
        settings = server.new_database()
        asked = [AssessmentAsked(vessel=self.vessel)] if assessed else []
        assert InfluxSink(settings).write(process_all([*self.events, *asked], {})) == []
        assert everything(self.settings) == everything(settings)

    def _fact(self, event_type, **parts):
        return self.send(event_type(vessel=self.vessel, revision=len(self.events) + 10, **parts))


def _readings(time_s, columns):
    columns = {"rpm": 90, "power_kw": 6500, **columns}
    return Readings(
        time_s,
        {name: np.broadcast_to(v, time_s.shape).astype(float) for name, v in columns.items()},
    )
