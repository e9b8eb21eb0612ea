"""A stand-in for Grafana, with the routes, checks and errors of its HTTP API that propwatch meets.

Where versions differ it takes the stricter: no data source by numeric id, and in a group of alert
rules no unknown uid and no mix of locked and editable ones.
"""

import json
import re
from base64 import b64encode

import urllib3

TOKEN = "glsa_admin_0123456789"
VIEWER_TOKEN = "glsa_viewer_0123456789"
LOGIN = "admin:pässword"

_RULE_KEYS = {
    "folderUID",
    "ruleGroup",
    "title",
    "condition",
    "data",
    "noDataState",
    "execErrState",
    "for",
}


def _error(status, message):
    return status, {"message": message}


class Grafana:
    def __init__(self, prefix=""):
        self.prefix = prefix
        self.folders, self.data_sources, self.dashboards, self.rules = {}, {}, {}, {}
        self.intervals_s = {}
        self._routes = {
            "GET /folders/([^/]+)": self._get_folder,
            "GET /folders": lambda: (200, list(self.folders.values())),
            "POST /folders": self._post_folder,
            "GET /datasources/uid/([^/]+)": self._get_data_source,
            "GET /datasources/uid/([^/]+)/health": self._test_data_source,
            "POST /datasources": self._post_data_source,
            "PUT /datasources/uid/([^/]+)": self._put_data_source,
            "GET /dashboards/uid/([^/]+)": self._get_dashboard,
            "POST /dashboards/db": self._post_dashboard,
            "GET /v1/provisioning/alert-rules/([^/]+)": self._get_rule,
            "POST /v1/provisioning/alert-rules": self._post_rule,
            "PUT /v1/provisioning/folder/([^/]+)/rule-groups/([^/]+)": self._put_group,
        }

    def __call__(self, request):
        if not request.path.startswith(f"{self.prefix}/api/"):
            return 404, b"<html>No such page, and no message.</html>"
        asked = f"{request.method} {request.path.removeprefix(f'{self.prefix}/api')}"
        if asked == "GET /health":
            return 200, {"database": "ok", "version": "12.4.15"}
        given = request.headers["Authorization"]
        if given == f"Bearer {VIEWER_TOKEN}":
            return _error(403, "You'll need additional permissions to perform this action.")
        if given not in (f"Bearer {TOKEN}", f"Basic {b64encode(LOGIN.encode()).decode()}"):
            return _error(401, "Invalid API key")
        self._provenance = "" if "X-Disable-Provenance" in request.headers else "api"
        for pattern, route in self._routes.items():
            if match := re.fullmatch(pattern, asked):
                return route(*match.groups(), *([json.loads(request.body)] if request.body else []))
        return _error(404, "Not found")

    def _get_folder(self, uid):
        return (200, self.folders[uid]) if uid in self.folders else _error(404, "folder not found")

    def _post_folder(self, folder):
        if folder["uid"] in self.folders:
            return _error(412, "the folder has been changed by someone else")
        self.folders[folder["uid"]] = folder
        return 200, folder

    def _get_data_source(self, uid):
        if uid not in self.data_sources:
            return _error(404, "Data source not found")
        shown = {k: v for k, v in self.data_sources[uid].items() if k != "secureJsonData"}
        return 200, {"readOnly": False} | shown

    def _post_data_source(self, source):
        if any(source["name"] == other["name"] for other in self.data_sources.values()):
            return _error(409, "data source with the same name already exists")
        if source["uid"] in self.data_sources:
            return _error(409, "data source with the same uid already exists")
        return self._save_data_source(source)

    def _put_data_source(self, uid, source):
        if self.data_sources[uid].get("readOnly"):
            return _error(403, "Cannot update read-only data source")
        return self._save_data_source(source)

    def _save_data_source(self, source):
        if not {"name", "type", "access"} <= source.keys():
            return _error(400, "bad request data")
        self.data_sources[source["uid"]] = {"isDefault": False} | source
        return 200, {"message": "Datasource saved", "name": source["name"]}

    def _test_data_source(self, uid):
        """It really asks InfluxDB, with the address, database and header that it was given."""
        source = self.data_sources[uid]
        settings, secrets = source["jsonData"], source.get("secureJsonData", {})
        name = settings.get("httpHeaderName1")
        try:
            reply = urllib3.request(
                "GET",
                f"{source['url']}/query",
                fields={"db": settings["dbName"], "q": "SHOW measurements"},
                headers={name: secrets["httpHeaderValue1"]} if name else {},
                retries=False,
                timeout=60,
            )
            error = reply.json().get("error")
        except urllib3.exceptions.HTTPError:
            error = "connection refused"
        if error:
            return 400, {"status": "ERROR", "message": f"{error} error performing influxQL query"}
        return 200, {"status": "OK", "message": "datasource is working."}

    def _get_dashboard(self, uid):
        found = self.dashboards.get(uid)
        return (200, found) if found else _error(404, "Dashboard not found")

    def _post_dashboard(self, request):
        dashboard = request["dashboard"]
        present = self.dashboards.get(dashboard["uid"])
        if request["folderUid"] not in self.folders:
            return _error(400, "folder not found")
        if dashboard.get("id") or not re.fullmatch(r"[\w-]{1,40}", dashboard["uid"]):
            return _error(400, "uid contains illegal characters, or the id is unknown")
        if present and present["meta"]["provisioned"]:
            return _error(400, "Cannot save provisioned dashboard")
        if present and not request.get("overwrite"):
            return _error(412, "The dashboard has been changed by someone else")
        meta = {"folderUid": request["folderUid"], "provisioned": False}
        self.dashboards[dashboard["uid"]] = {"dashboard": dashboard, "meta": meta}
        return 200, {"status": "success", "uid": dashboard["uid"]}

    def _get_rule(self, uid):
        return (200, self.rules[uid]) if uid in self.rules else (404, b"")

    def _post_rule(self, rule):
        if rule["uid"] in self.rules or not self._is_valid(rule):
            return _error(400, "invalid alert rule")
        group = [other for other in self.rules.values() if other["ruleGroup"] == rule["ruleGroup"]]
        if any(other["provenance"] != self._provenance for other in group):
            return _error(409, "a group cannot mix provisioned rules with others")
        self.rules[rule["uid"]] = rule | {"provenance": self._provenance}
        return 201, self.rules[rule["uid"]]

    def _put_group(self, folder, name, group):
        rules = {r["uid"]: r | {"folderUID": folder, "ruleGroup": name} for r in group["rules"]}
        if group["interval"] % 10 or not all(map(self._is_valid, rules.values())):
            return _error(400, "invalid alert rule")
        if any(self.rules.get(uid, {}).get("provenance") not in ("", "api") for uid in rules):
            return _error(500, "could not find alert rule, or cannot change its provenance")
        others = {
            uid: rule
            for uid, rule in self.rules.items()
            if (rule["folderUID"], rule["ruleGroup"]) != (folder, name)
        }
        marked = {"provenance": self._provenance}
        self.rules = others | {uid: rule | marked for uid, rule in rules.items()}
        self.intervals_s[name] = group["interval"]
        return 200, group

    def _is_valid(self, rule):
        queries = [step for step in rule.get("data", ()) if step["datasourceUid"] != "__expr__"]
        return (
            rule.keys() >= _RULE_KEYS
            and len(rule["uid"]) <= 40
            and rule["folderUID"] in self.folders
            and rule["condition"] in [step["refId"] for step in rule["data"]]
            and rule["noDataState"] in ("Alerting", "NoData", "OK")
            and rule["execErrState"] in ("Alerting", "Error", "OK", "KeepLast")
            and all(step["datasourceUid"] in self.data_sources for step in queries)
            and all(q["relativeTimeRange"]["from"] > q["relativeTimeRange"]["to"] for q in queries)
        )
