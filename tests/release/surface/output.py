"""What commands print and routes answer when they are really run, with their statuses."""

import json
import re

from tests.release.surface import shapes
from tests.support.command import propwatch
from tests.support.folders import PROFILE, noon_csv, write_vessel
from tests.support.live import CRITICAL_KW, as_csv, hours_ago, minutes
from tests.support.processes import Processes

_TOKEN = "a-token-for-these-tests"
_PROFILE = (
    PROFILE + "[propeller]\ndiameter_m = 6.6\npitch_m = 4.9\nblades = 4\narea_ratio = 0.55\n"
    "design_margin_pct = 5\n[hull]\ndesign_draught_m = 11\n"
)
_BAD_ROW = "never,1,2,3,4,5\n"


def describe(folder, released):
    return _commands(folder) | _routes(folder)


def breaks(released, today):
    yield from shapes.breaks(
        *({p: f for p, f in t.items() if "types" in f} for t in (released, today))
    )
    for path, old in released.items():
        new = today.get(path, {})
        if "status" in old and new.get("status") != old["status"]:
            yield f"{path} was {old['status']} and is {new.get('status')}"
        if lost := set(old.get("names", ())) - set(new.get("names", ())):
            yield f"{path} has lost {sorted(lost)}"


def _commands(folder):
    files = {"noon/a.csv": noon_csv() + _BAD_ROW, "noon/b.csv": "nothing,known\n1,2\n"}
    write_vessel(folder / "fleet/ship", _PROFILE, files)
    write_vessel(folder / "fleet/bad", "[engine]\n")
    lines = {
        "analyze --json": "analyze fleet --json",
        "study --json": "study fleet/ship --gain-pct 3 --json",
        "read": "read fleet/ship/noon/a.csv --vessel fleet/ship/vessel.toml",
    }
    table = {}
    for name, line in lines.items():
        done = propwatch(*line.split(), cwd=folder)
        table[f"{name}: status"] = {"status": done.returncode}
        if name == "read":
            table["read: columns"] = {"names": done.stdout.partition("\n")[0].split(",")}
        else:
            table |= shapes.shape(json.loads(done.stdout or "{}"), name)
    return table


def _routes(folder):
    ship, overload = "/v1/vessels/ship", as_csv(minutes(hours_ago(1), (10, CRITICAL_KW)))
    requests = {
        "a profile": ("PUT", ship, _PROFILE),
        "telemetry": ("POST", f"{ship}/telemetry?name=log", overload),
        "reports with a bad row": ("POST", f"{ship}/noon", noon_csv(3) + _BAD_ROW),
        "a ship with no profile": ("POST", "/v1/vessels/stray/noon", noon_csv(3)),
        "a bad profile": ("PUT", ship, "[engine]\n"),
        "the fleet": ("GET", "/v1/vessels", ""),
        "a ship": ("GET", ship, ""),
        "alerts": ("GET", f"{ship}/alerts", ""),
        "an unknown ship": ("GET", "/v1/vessels/unknown", ""),
        "health": ("GET", "/healthz", ""),
    }
    tokens = f"{_TOKEN}:read,{_TOKEN}:write:ship,{_TOKEN}:write:stray"
    table = {}
    with Processes(folder) as processes:
        http = processes.start("serve", {"PROPWATCH_TOKENS": tokens}).ready().http
        replies = {"no token": http.get(ship)}
        http.headers["Authorization"] = f"Bearer {_TOKEN}"
        replies["no right"] = http.put("/v1/vessels/other", content=_PROFILE)
        for name, (method, path, body) in requests.items():
            replies[name] = http.request(method, path, content=body)
        metrics = re.findall(r"^# TYPE (propwatch_\w+)", http.get("/metrics").text, re.M)
    for name, reply in replies.items():
        table[f"HTTP, {name}: status"] = {"status": reply.status_code}
        table |= shapes.shape(reply.json(), f"HTTP, {name}")
    return table | {"metrics": {"names": sorted(m for m in metrics if not m.endswith("_created"))}}
