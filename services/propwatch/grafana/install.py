"""Puts the data source, dashboards and alert rules in Grafana. Safe to repeat."""

from collections.abc import Iterator

from propwatch.errors import PropwatchError
from propwatch.grafana import definitions
from propwatch.grafana.definitions import DATA_SOURCE_UID, FOLDER, Document
from propwatch.grafana.server import Server
from propwatch.grafana.settings import GrafanaSettings
from propwatch.sinks.influx.settings import InfluxSettings, authorisation

_FROM_FILES = "left alone, as Grafana provisions it from a file"


def install(
    grafana: GrafanaSettings, influx: InfluxSettings, *, alert_rules: bool = True
) -> Iterator[str]:
    """Does the work as it is iterated, and gives a line for each thing done.

    What an earlier call installed is replaced; nothing else is touched.
    """
    url = grafana.influx_url or influx.url
    token = grafana.influx_token.get_secret_value() or influx.token.get_secret_value()
    server = Server(grafana, other_secrets=[token])
    if not url:
        raise PropwatchError("The dashboards read InfluxDB: set PROPWATCH_INFLUX_URL too.")
    server.version()
    yield f"Data source: {_put_data_source(server, _data_source(url, token, influx.bucket))}"
    # Grafana answers 403 for a folder that does not exist, unless the asker may see every folder.
    if not server.find(f"/folders/{FOLDER}", "the folder", absent=(403, 404)):
        with server.explaining_errors("create the folder"):
            server.client.folder.create_folder(FOLDER, uid=FOLDER)
    for dashboard in definitions.dashboards():
        yield f"Dashboard '{dashboard['title']}': {_put_dashboard(server, dashboard)}"
    if alert_rules:
        yield f"Alert rule group: {_put_rules(server, definitions.alert_group())}"


def _data_source(url: str, token: str, bucket: str) -> Document:
    source: Document = {
        "uid": DATA_SOURCE_UID,
        "name": "propwatch",
        "type": "influxdb",
        "access": "proxy",
        "url": url,
        "jsonData": {"version": "InfluxQL", "dbName": bucket, "httpMode": "POST"},
    }
    if token:
        source["jsonData"]["httpHeaderName1"] = "Authorization"
        source["secureJsonData"] = {"httpHeaderValue1": authorisation(token)}
    return source


def _put_data_source(server: Server, source: Document) -> str:
    path = f"/datasources/uid/{DATA_SOURCE_UID}"
    present = server.find(path, "the data source")
    if present and present.get("readOnly"):
        return _FROM_FILES
    with server.explaining_errors("save the data source 'propwatch'"):
        if present:  # grafana-api updates by numeric id, which Grafana 13 turns off
            server.client.api.PUT(
                path, json=source | {"isDefault": present.get("isDefault", False)}
            )
            return "updated"
        server.client.datasource.create_datasource(source)
        return "created"


def _put_dashboard(server: Server, dashboard: Document) -> str:
    present = server.find(f"/dashboards/uid/{dashboard['uid']}", "a dashboard")
    if present and present.get("meta", {}).get("provisioned"):
        return _FROM_FILES
    request = {
        "dashboard": dashboard,
        "folderUid": FOLDER,
        "overwrite": True,
        "message": "propwatch grafana push",
    }
    with server.explaining_errors(f"save the dashboard '{dashboard['title']}'"):
        server.client.dashboard.update_dashboard(request)
    return "updated" if present else "created"


def _put_rules(server: Server, group: Document) -> str:
    """Older versions refuse a group that holds an unknown uid, so new rules are posted first."""
    rules = [rule | {"folderUID": FOLDER, "ruleGroup": group["name"]} for rule in group["rules"]]
    present = [server.find(f"/v1/provisioning/alert-rules/{r['uid']}", "a rule") for r in rules]
    if any(rule and rule.get("provenance") == "file" for rule in present):
        return _FROM_FILES
    request = {
        "title": group["name"],
        "folderUid": FOLDER,
        "interval": int(group["interval"].removesuffix("s")),
        "rules": rules,
    }
    with server.explaining_errors("save the alert rules"):
        for rule in (rule for rule, found in zip(rules, present, strict=True) if not found):
            server.client.api.POST("/v1/provisioning/alert-rules", json=rule)
        path = f"/v1/provisioning/folder/{FOLDER}/rule-groups/{group['name']}"
        server.client.api.PUT(path, json=request)
    return "updated" if any(present) else "created"
