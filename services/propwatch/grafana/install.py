"""Puts the data source, dashboards and alert rules in Grafana. Safe to repeat."""

from collections.abc import Iterator

from propwatch.errors import PropwatchError
from propwatch.grafana import definitions
from propwatch.grafana.definitions import DATA_SOURCE_UID, FOLDER, Document
from propwatch.grafana.server import Server
from propwatch.grafana.settings import GrafanaSettings
from propwatch.sinks.influx.settings import InfluxSettings, authorisation

_FROM_FILES = "left alone, as Grafana provisions it from a file"
_EDITABLE = {"X-Disable-Provenance": "true"}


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
    folder = _find_folder(server)
    if not folder:
        with server.explaining_errors("create the folder"):
            folder = server.client.folder.create_folder(FOLDER, uid=FOLDER)["uid"]
    for dashboard in definitions.dashboards():
        yield f"Dashboard '{dashboard['title']}': {_put_dashboard(server, dashboard, folder)}"
    if alert_rules:
        yield f"Alert rule group: {_put_rules(server, definitions.alert_group(), folder)}"


def _find_folder(server: Server) -> str:
    """Its uid, if there is one. Grafana gives a folder that it provisions a random uid."""
    # Grafana answers 403 for a folder that does not exist, unless the asker may see every folder.
    if server.find(f"/folders/{FOLDER}", "the folder", absent=(403, 404)):
        return FOLDER
    with server.explaining_errors("list its folders"):
        folders = server.client.folder.get_all_folders()
        return next((folder["uid"] for folder in folders if folder["title"] == FOLDER), "")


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


def _put_dashboard(server: Server, dashboard: Document, folder: str) -> str:
    present = server.find(f"/dashboards/uid/{dashboard['uid']}", "a dashboard")
    if present and present.get("meta", {}).get("provisioned"):
        return _FROM_FILES
    request = {
        "dashboard": dashboard,
        "folderUid": folder,
        "overwrite": True,
        "message": "propwatch grafana push",
    }
    with server.explaining_errors(f"save the dashboard '{dashboard['title']}'"):
        server.client.dashboard.update_dashboard(request)
    return "updated" if present else "created"


def _put_rules(server: Server, group: Document, folder: str) -> str:
    """Older versions refuse a group that holds an unknown uid, so new rules are posted first."""
    rules = [rule | {"folderUID": folder, "ruleGroup": group["name"]} for rule in group["rules"]]
    present = [server.find(f"/v1/provisioning/alert-rules/{r['uid']}", "a rule") for r in rules]
    if any(rule and rule.get("provenance") == "file" for rule in present):
        return _FROM_FILES
    known = [rule for rule, found in zip(rules, present, strict=True) if found]
    interval_s = int(group["interval"].removesuffix("s"))
    request = {"title": group["name"], "folderUid": folder, "interval": interval_s}
    path = f"/v1/provisioning/folder/{folder}/rule-groups/{group['name']}"
    with server.explaining_errors("save the alert rules"):
        # A group may not mix locked rules with editable ones, and only this call unlocks them.
        if any(rule and rule.get("provenance") for rule in present):
            server.client.api.PUT(path, json=request | {"rules": known}, headers=_EDITABLE)
        for rule in (rule for rule in rules if rule not in known):
            server.client.api.POST("/v1/provisioning/alert-rules", json=rule, headers=_EDITABLE)
        server.client.api.PUT(path, json=request | {"rules": rules}, headers=_EDITABLE)
    return "updated" if known else "created"
