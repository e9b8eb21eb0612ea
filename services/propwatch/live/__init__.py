"""Shared by `serve` and `worker`: runs the processor with durable state, alerts and InfluxDB."""
