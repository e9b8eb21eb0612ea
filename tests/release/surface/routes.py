"""HTTP routes as /openapi.json gives them, with the schemas of the assessment, study and alert."""

import re

from tests.release.surface import schemas
from tests.support.processes import Processes

breaks = schemas.breaks


def describe(folder, released):
    with Processes(folder) as processes:
        api = processes.start("serve").ready().http.get("/openapi.json").json()
    table = {}
    for path, operations in api["paths"].items():
        for method, operation in operations.items():
            route = f"{method.upper()} {re.sub(r'{[^}]*}', '{}', path)}"
            table |= {route: {}} | _request(operation, route, path, api)
            for media, content in operation["responses"]["200"].get("content", {}).items():
                table |= schemas.fields(content["schema"], f"{route} gives {media}", api)
    return table


def _request(operation, route, path, api):
    table = {}
    for parameter in operation.get("parameters", ()):
        name = parameter["name"]
        if parameter["in"] == "path":  # known by its place, as users never write its name
            name = re.findall(r"{([^}]*)}", path).index(name) + 1
        at, required = f"{route}.{parameter['in']} {name}", parameter["required"]
        table |= schemas.fields(parameter["schema"], at, api, given=True, required=required)
    bodies = operation.get("requestBody", {}).get("content", ())
    return table | {f"{route} takes {media}": {} for media in bodies}
