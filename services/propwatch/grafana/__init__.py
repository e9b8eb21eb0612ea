"""Installs the data source, dashboards and alert rules in Grafana."""
