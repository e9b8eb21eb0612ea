"""A real InfluxDB that the product has filled with simulated ships."""

from contextlib import contextmanager
from dataclasses import dataclass

from propwatch.processor import Assessed
from propwatch.sinks.influx import InfluxSettings, InfluxSink
from propwatch_models.units import to_time_s
from tests.support.influx import running_influxd


@dataclass(frozen=True)
class Fleet:
    database: InfluxSettings
    vessels: list
    assessments: dict

    @property
    def now_s(self):
        """Ten minutes after the newest data."""
        return 600 + max(to_time_s(ship.as_of) for ship in self.assessments.values() if ship.as_of)


@contextmanager
def stored(results_by_vessel, folder):
    with running_influxd(folder) as server:
        database, assessments = server.new_database(), {}
        sink = InfluxSink(database)
        for vessel, results in results_by_vessel.items():
            assert sink.write(results) == []
            if isinstance(results[-1], Assessed):
                assessments[vessel] = results[-1].analysis.assessment
        yield Fleet(database, list(results_by_vessel), assessments)
