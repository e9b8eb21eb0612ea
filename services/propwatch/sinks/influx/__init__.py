"""Keeps InfluxDB 1.x or 2.x in step with the processor's results."""

from propwatch.sinks.influx.connection import InfluxUnavailable as InfluxUnavailable
from propwatch.sinks.influx.settings import InfluxSettings as InfluxSettings
from propwatch.sinks.influx.sink import InfluxSink as InfluxSink
