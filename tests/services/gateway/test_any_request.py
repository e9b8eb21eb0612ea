"""Schemathesis makes requests from the server's own description. None may give a 500.

For a longer run, set PROPWATCH_TEST_EXAMPLES to the number of requests for each route.
"""

import html
import os
import re
from collections import Counter

import schemathesis
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode

from tests.support.folders import PROFILE, noon_csv
from tests.support.forms import form_of
from tests.support.live import CRITICAL_KW, as_rows, hours_ago, minutes
from tests.support.processes import Processes, wait_until

_EXAMPLES = int(os.environ.get("PROPWATCH_TEST_EXAMPLES", "3"))
_URLENCODED = "application/x-www-form-urlencoded"
# Random text is nearly always refused at once. These get further.
_NEARLY_RIGHT = [
    *("", "0", "-1", "1", "12.5", "1e308", "1e-320", "nan", "inf", "9" * 30, "²", "on"),
    *("0001-01-01", "2025-01-03", "2030-02-28", "9999-12-31", "0001-01-01T00:00+14:00"),
    *("dry_dock", "noon", "telemetry", "maintenance", "store"),
]
_RIGHT = {
    "date": "2024-03-11",
    "kind": "dry_dock",
    "start": "2025-01-03",
    "end": "2030-01-01",
    "name": "Tug 2",
    "engine.mcr_kw": "10000",
    "engine.mcr_rpm": "100",
}


def give_her_a_past(http):
    """Returns the id of her incident."""
    ship = "/v1/vessels/tug"
    http.put(ship, content=PROFILE).raise_for_status()
    http.post(f"{ship}/noon", content=noon_csv(40)).raise_for_status()
    http.post(f"{ship}/maintenance", content="date,kind\n2024-03-11,dry_dock").raise_for_status()
    overload = as_rows(minutes(hours_ago(0.3), (15, CRITICAL_KW)))
    http.post(f"{ship}/telemetry", json=overload).raise_for_status()
    return wait_until(lambda: http.get(f"{ship}/incidents").json(), "an incident")[0]["id"]


def forms_on_pages(http):
    """OpenAPI does not describe the forms, so follow the links. Gives the boxes by address."""
    forms, seen, waiting = {}, set(), [http.base_url.join("/")]
    for url in waiting:
        if url.path in seen or "." in url.path:
            continue
        seen.add(url.path)
        page = http.get(url).raise_for_status().text
        waiting += (url.join(html.unescape(to)) for to in re.findall(r'<a href="([^":]+)"', page))
        for form in re.findall(r'<form[^>]*method="post".*?</form>', page, re.DOTALL):
            action = re.match(r'<form[^>]*action="([^"]*)"', form)
            forms[url.join(action[1] if action else "").path] = form_of(form)
    return forms


def try_route(operation, server, parts, boxes):
    """Gives the count of each status. A form is sent as it was shown, with a few boxes changed."""
    statuses, asked = Counter(), [parameter.name for parameter in operation.query]
    cases = st.one_of(*(operation.as_strategy(generation_mode=mode) for mode in GenerationMode))

    @seed(1)
    @settings(
        max_examples=_EXAMPLES,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(cases, st.randoms(use_true_random=True))
    def send(case, random):
        if not statuses or random.random() < 0.9:
            case.path_parameters |= {n: v for n, v in parts.items() if n in case.path_parameters}
        if asked and random.random() < 0.7:
            case.query = {name: _RIGHT[name] for name in asked if name in _RIGHT}
            case.query[random.choice(asked)] = random.choice(_NEARLY_RIGHT)
        if boxes and isinstance(case.body, dict):
            changed = dict(list(case.body.items())[: random.choice((0, 1, 1, 3))])
            case.body = {name: own or _RIGHT.get(name, "") for name, own in boxes.items()} | changed
        reply = case.call(base_url=server.url, allow_redirects=False)
        statuses[reply.status_code] += 1
        assert reply.status_code < 500, case.as_curl_command() + server.log[-3000:]

    send()
    return statuses


def try_every_route(server):
    parts = {"vessel": "tug", "incident": give_her_a_past(server.http)}
    api, forms = server.http.get("/openapi.json").json(), forms_on_pages(server.http)
    boxes_of = {}
    for path, methods in api["paths"].items():
        if "post" in methods and not path.startswith("/v1/"):
            boxes = boxes_of[f"POST {path}"] = forms[path.format(**parts)]
            text = {"anyOf": [{"enum": _NEARLY_RIGHT}, {"type": "string"}]}
            body = {"type": "object", "properties": dict.fromkeys(boxes, text), "maxProperties": 3}
            methods["post"]["requestBody"] = {"content": {_URLENCODED: {"schema": body}}}

    def how_much_it_changes(operation):
        return (
            operation.label in ("DELETE /v1/vessels/{vessel}", "POST /ships/{vessel}/remove"),
            ["get", "post", "put", "delete"].index(operation.method),
        )

    operations = [own.ok() for own in schemathesis.openapi.from_dict(api).get_all_operations()]
    return {
        operation.label: try_route(operation, server, parts, boxes_of.get(operation.label))
        for operation in sorted(operations, key=how_much_it_changes)
    }


def test_no_request_gives_a_500(tmp_path):
    with Processes(tmp_path) as processes:
        server = processes.start("serve", {"PROPWATCH_ASSESS_EVERY_S": "3600"}).ready()
        statuses = try_every_route(server)

        assert "Traceback" not in server.log
        assert 200 in statuses["GET /ships/{vessel}"], "the requests do not reach the ship"
