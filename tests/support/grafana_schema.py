"""Type-checks dashboards against @grafana/schema, the types that Grafana publishes."""

import json
import re
import shutil
import subprocess
from pathlib import Path

from tests.support.needs import unavailable

MODULES = Path(__file__).parents[2] / ".tools" / "grafana" / "node_modules"
_CUSTOM = {
    "stat": "{}",
    "table": 'Omit<table.FieldConfig, "hideFrom"> & { hideFrom: { viz: boolean } }',
    "timeseries": "grafana.GraphFieldConfig",
    "xychart": "xychart.FieldConfig",
}
_PANEL_TYPES = {"stat": "Stat", "table": "Table", "timeseries": "TimeSeries", "xychart": "XYChart"}
_PRELUDE = """
import * as grafana from "@grafana/schema";
// JSON holds an enum's value, where TypeScript wants its member.
type Json<T> = T extends string ? `${T}` : T extends object ? { [K in keyof T]: Json<T[K]> } : T;
type Field<Custom> = Omit<grafana.FieldConfig, "custom"> & { custom?: Partial<Custom> };
type Note = Omit<grafana.AnnotationQuery, "target"> & { target: object };
type Page = Omit<grafana.Dashboard, "annotations"> & { annotations?: { list?: Note[] } };
"""


def type_errors(dashboards, scratch):
    """The compiler's complaints, by the name of each dashboard that has any."""
    (scratch / "node_modules").symlink_to(MODULES)
    for name, dashboard in dashboards.items():
        (scratch / f"{name}.ts").write_text(_typescript(dashboard), encoding="utf-8")
    options = "--noEmit --strict --skipLibCheck --module preserve --lib es2020 --pretty false"
    files = [f"{name}.ts" for name in dashboards]
    command = [node(), MODULES / "typescript" / "bin" / "tsc", *options.split(), *files]
    done = subprocess.run(command, cwd=scratch, capture_output=True, text=True, timeout=600)
    errors = {}
    for name, message in re.findall(r"^([\w-]+)\.ts\(.*?\): (.*)", done.stdout, re.MULTILINE):
        errors.setdefault(name, []).append(message)
    assert bool(errors) == bool(done.returncode), done.stdout + done.stderr
    return errors


def unit_ids():
    node()
    units = MODULES / "@grafana/data/dist/esm/valueFormats/categories.mjs"
    return set(re.findall(r'\bid: "([^"]+)"', units.read_text(encoding="utf-8")))


def field_configs(panel):
    """A panel's defaults, and each override in the same form."""
    config = panel.get("fieldConfig", {"defaults": {}, "overrides": []})
    yield config["defaults"]
    for override in config["overrides"]:
        nested = {}
        for setting in override["properties"]:
            *parents, last = setting["id"].split(".")
            place = nested
            for parent in parents:
                place = place.setdefault(parent, {})
            place[last] = setting["value"]
        yield nested


def node():
    if not (MODULES.parent / "installed").exists() or not shutil.which("node"):
        unavailable(
            "no Grafana libraries: run tools/install-grafana-libraries, which needs Node.js"
        )
    return shutil.which("node")


def _typescript(dashboard):
    typed = [("Page", dashboard | {"panels": []})]
    for panel in dashboard["panels"]:
        kind = panel["type"]
        typed += [("grafana.Panel", panel), (f"{kind}.Options", panel["options"])]
        typed += [(f"Field<{_CUSTOM[kind]}>", config) for config in field_configs(panel)]
    imports = [
        f'import * as {kind} from "@grafana/schema/dist/esm/raw/composable/{kind}/panelcfg/x/'
        f'{name}PanelCfg_types.gen";'
        for kind, name in _PANEL_TYPES.items()
    ]
    constants = [
        f"export const part{number}: Json<{kind}> = {json.dumps(value)};"
        for number, (kind, value) in enumerate(typed)
    ]
    return "\n".join([*imports, _PRELUDE, *constants])
