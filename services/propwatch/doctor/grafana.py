"""What `doctor` says about Grafana."""

from collections.abc import Iterator

from propwatch.doctor.findings import Finding
from propwatch.grafana import definitions
from propwatch.grafana.server import Server
from propwatch.grafana.settings import GrafanaSettings

_PUSH = "Run 'propwatch grafana push'."


def check_grafana(settings: GrafanaSettings) -> Iterator[Finding]:
    """Whether Grafana answers, has the dashboards and can read InfluxDB. Changes nothing."""
    server = Server(settings)
    name = f"Grafana {server.version()}".strip()
    yield Finding(True, f"{name} answers at {server.url}.")
    yield _dashboards(server)
    if server.find(f"/datasources/uid/{definitions.DATA_SOURCE_UID}", "the data source"):
        server.test_data_source()
        yield Finding(True, "Grafana can read InfluxDB.")
    else:
        yield Finding(False, "Grafana lacks propwatch's data source.", _PUSH)


def _dashboards(server: Server) -> Finding:
    missing = [
        dashboard["title"]
        for dashboard in definitions.dashboards()
        if not server.find(f"/dashboards/uid/{dashboard['uid']}", "a dashboard")
    ]
    if missing:
        return Finding(False, f"Grafana lacks these dashboards: {'; '.join(missing)}.", _PUSH)
    return Finding(True, "The dashboards are installed.")
