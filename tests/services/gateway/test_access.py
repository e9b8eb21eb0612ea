"""Who may do what, on every route that the application has."""

import json
import re
import time
from collections import defaultdict

import pytest
from fastapi.routing import iter_route_contexts

from propwatch.gateway.app import create_app
from propwatch.settings import Settings
from tests.support.command import propwatch
from tests.support.folders import PROFILE, noon_csv, write_vessel
from tests.support.processes import Processes

OPEN = {"/healthz", "/docs", "/openapi.json", "/static/{name}"}
SENDING = {
    "POST /v1/fleet/{kind}",
    *(
        f"POST /v1/vessels/{{vessel}}/{end}"
        for end in ("telemetry", "noon", "maintenance", "events")
    ),
}
REMOVING = {"DELETE /v1/vessels/{vessel}", "POST /ships/{vessel}/remove"}

ROUTES = sorted(
    f"{method} {route.path}"
    for route in iter_route_contexts(create_app(Settings(), None).routes)
    for method in route.methods or ["GET"]  # a mounted folder has none
)
GUARDED = [route for route in ROUTES if route.split()[1] not in OPEN]
CHANGING = [route for route in ROUTES if route.split()[0] not in ("GET", "HEAD")]
FORMS = [route for route in CHANGING if " /v1/" not in route]

RIGHTS = [
    "all",
    *(
        right + ship
        for right in ("read", "write", "send", "read+write")
        for ship in ("", ":tug", ":barge")
    ),
]
TOKENS = {name: name.replace(":", "-").ljust(20, "0") for name in (*RIGHTS, "send:ferry")}
SHIP = "/v1/vessels/tug"


@pytest.fixture(scope="module")
def servers(tmp_path_factory):
    entries = [f"{TOKENS['all']}@office", f"{TOKENS['read+write:tug']}:read:tug@Søren"]
    for name in list(TOKENS)[1:]:
        rights, colon, ship = name.partition(":")
        entries += (f"{TOKENS[name]}:{right}{colon}{ship}" for right in rights.split("+"))
    with Processes(tmp_path_factory.mktemp("access")) as processes:
        guarded = processes.start("serve", {"PROPWATCH_TOKENS": " ".join(entries)})
        unguarded = processes.start("serve", data="open")
        yield guarded.ready(), unguarded.ready()


@pytest.fixture
def http(servers):
    """The server with tokens. It holds `tug`, even after a test has removed her."""
    http = servers[0].http
    http.put(SHIP, content=PROFILE, headers=bearer("all")).raise_for_status()
    return http


def bearer(name):
    return {"Authorization": f"Bearer {TOKENS[name]}"}


def password(name):
    return ("anyone", TOKENS[name])


def ask(http, route, **options):
    method, path = route.split()
    parts = defaultdict(lambda: "1", vessel="tug", kind="noon", name="charts.js")
    return http.request(method, re.sub(r":\w+}", "}", path).format_map(parts), **options)


def rights_that_open(route):
    """By the manual, and not by the route's own guards."""
    rights = {"read+write"}
    if route not in FORMS:
        rights.add("read" if route.startswith("GET") else "write")
    if route in SENDING:
        rights.add("send")
    if "{vessel}" in route and route not in REMOVING:
        rights |= {f"{right}:tug" for right in rights}
    return {"all", *rights}


def history(http, vessel="tug"):
    return http.get(f"/v1/vessels/{vessel}/history", headers=bearer("all")).json()


@pytest.mark.parametrize("route", GUARDED)
def test_a_route_opens_to_the_rights_that_it_should_and_to_no_other(http, route):
    for stranger in ({}, {"headers": {"Authorization": "Bearer " + "x" * 20}}, {"auth": ("x", "")}):
        assert ask(http, route, **stranger).status_code == 401
    statuses = {right: ask(http, route, headers=bearer(right)).status_code for right in RIGHTS}
    assert {right for right in RIGHTS if statuses[right] != 403} == rights_that_open(route)
    assert not {401, 405, 500} & set(statuses.values())

    if route in CHANGING and route not in FORMS:
        assert ask(http, route, auth=password("all")).status_code == 401
    else:
        assert ask(http, route, auth=password("all")).status_code not in (401, 403)
        assert ask(http, route, auth=password("read+write:barge")).status_code == 403


def test_the_open_routes_are_open_and_only_read(http):
    assert {ask(http, f"GET {path}").status_code for path in OPEN} == {200}
    assert not [route for route in CHANGING if route.split()[1] in OPEN]


@pytest.mark.parametrize("route", CHANGING)
def test_another_site_can_change_nothing(servers, route):
    guarded, unguarded = servers
    for server, auth in [(unguarded, None)] + [(guarded, password("all"))] * (route in FORMS):
        for headers in (
            {"Sec-Fetch-Site": "cross-site", "Origin": "https://site.example"},
            {"Sec-Fetch-Site": "same-site", "Origin": "http://127.0.0.1:1"},
            {"Sec-Fetch-Site": "cross-site", "Origin": server.url},
            {"Sec-Fetch-Site": "cross-site"},
            {"Origin": "http://site.example"},
            {"Origin": "http://127.0.0.1:1"},
            {"Origin": "null"},
        ):
            assert ask(server.http, route, headers=headers, auth=auth).status_code == 403, headers


@pytest.mark.parametrize("route", [route for route in FORMS if route not in REMOVING])
def test_our_own_form_is_taken_on_a_lan_and_behind_a_proxy(servers, http, route):
    for headers in (
        {"Host": "desk.example:8000", "Origin": "http://desk.example:8000"},
        {"X-Forwarded-Host": "desk.example", "Origin": "http://desk.example"},
        {"Sec-Fetch-Site": "same-origin", "Origin": "https://desk.example"},
    ):
        assert ask(http, route, headers=headers, auth=password("all")).status_code not in (401, 403)
    own = {"Sec-Fetch-Site": "same-origin", "Origin": servers[1].url}
    assert ask(servers[1].http, route, headers=own).status_code not in (401, 403)


def test_a_link_in_an_alert_opens_its_page(servers, http):
    followed = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "navigate"}
    assert http.get("/ships/tug", headers=followed, auth=password("read:tug")).status_code == 200
    assert servers[1].http.get("/", headers=followed).status_code == 200


@pytest.mark.parametrize("right", ["send", "send:tug"])
def test_a_send_token_adds_data_and_changes_nothing_else(http, right):
    def post(path, **body):
        return http.post(f"{SHIP}/{path}", headers=bearer(right), **body).status_code

    def post_events(*events):
        own = {"vessel": "tug", "revision": time.time_ns() // 1000}
        return post("events", content="\n".join(json.dumps(own | event) for event in events))

    job = {"date": "2024-03-11", "kind": "dry_dock"}
    assert post("noon", content=noon_csv(3)) == post("maintenance", json=[job]) == 200
    assert post_events({"type": "maintenance", "jobs": [job]}) == 200
    before = history(http), http.get(SHIP, headers=bearer("all")).json()

    report = {"type": "noon", "readings": {"time_s": [1_700_000_000], "rpm": [90]}}
    for event in (
        {"type": "profile", "profile": {"engine": {"mcr_kw": 20_000, "mcr_rpm": 100}}},
        {"type": "withdrawal", "kind": "noon", "start_s": 0, "end_s": 2 * 10**9},
        {"type": "maintenance", "jobs": [], "complete": True},
    ):
        assert post_events(report, event) == 403
    assert post_events({"type": "removal"}) == 422
    assert post("maintenance?replace=true", json=[job, {"date": "never"}]) == 403
    assert (history(http), http.get(SHIP, headers=bearer("all")).json()) == before


def test_send_works_on_board_day_after_day(servers, http, tmp_path):
    def send(profile, reports, *options, right="send:ferry"):
        folder = write_vessel(tmp_path / "ferry", profile, {"noon/a.csv": reports})
        env = {"PROPWATCH_TOKEN": TOKENS[right], "PROPWATCH_DATA_DIR": str(tmp_path / "sent")}
        done = propwatch("send", str(folder), "--url", servers[0].url, *options, env=env)
        held = http.get("/v1/vessels/ferry", headers=bearer("all")).json()["data"]["noon_reports"]
        return done.returncode, " ".join(done.stderr.split()), held

    http.put("/v1/vessels/ferry", content=PROFILE, headers=bearer("all"))
    assert send(PROFILE, noon_csv(5)) == (0, "", 5)

    edited = re.sub(r"2025-01-03.*\n", "", noon_csv(7))
    code, said, held = send(PROFILE.replace("10000", "12000"), edited, "--replace")
    assert (code, held) == (0, 7)
    for warning in (
        "vessel.toml was not taken",
        "nothing was replaced",
        ": 2025-01-03 12:00 (UTC)",
    ):
        assert warning in said
    assert [change["kind"] for change in history(http, "ferry")] == ["added"]

    code, said, held = send(PROFILE, noon_csv(9), right="send:barge")
    assert (code, "may not send data for this ship" in said, held) == (2, True, 7)


def test_the_history_names_a_token_by_its_label_and_never_by_what_it_claims(http):
    for day, right in enumerate(("read+write:tug", "write", "write", "send"), 1):
        job = {"date": f"2023-01-0{day}", "kind": "hull_cleaning"}
        event = {"type": "maintenance", "vessel": "tug", "jobs": [job], "by": "office"}
        event["revision"] = time.time_ns() // 1000
        http.post(f"{SHIP}/events", json=event, headers=bearer(right)).raise_for_status()
    master, first, again, other = (change["by"] for change in history(http)[-4:])
    assert master == "Søren"
    assert first == again != other
    assert re.fullmatch("token [0-9a-f]{6}", first)


@pytest.mark.parametrize("name", ["all", "read", "read:tug", "read+write:tug"])
def test_every_link_in_a_menu_opens(http, name):
    page = http.get("/ships/tug", auth=password(name))
    menus = "".join(re.findall(r"<nav.*?</nav>", page.text, re.DOTALL))
    links = re.findall(r'href="([^"]+)"', menus)
    assert "../ships/tug/what-if" in links
    assert ("../ships/tug/upload" in links) == (name in ("all", "read+write:tug"))
    for link in links:
        assert http.get(page.url.join(link), auth=password(name)).status_code == 200, link


@pytest.mark.parametrize(
    ("path", "name", "status", "says"),
    [
        ("/", None, 401, "give your token as the password"),
        ("/", "read:tug", 403, 'href="./ships/tug"'),
        ("/ships/nobody", "all", 404, "Nothing has been sent for nobody"),
        ("/no/such/page", "all", 404, "no such page"),
        ("/ships/<b>", "all", 422, "no such page"),
    ],
)
def test_a_person_is_refused_in_words(http, path, name, status, says):
    reply = http.get(path, auth=name and password(name))
    assert (reply.status_code, reply.headers["content-type"][:9]) == (status, "text/html")
    assert says in reply.text
    assert "detail" in http.get(f"/v1{path}").json()


def test_a_ship_with_no_profile_leads_to_its_form(http):
    http.post("/v1/vessels/new/noon", content=noon_csv(3), headers=bearer("send"))
    page = http.get("/ships/new", auth=password("all")).text
    assert 'ships/new/profile"' in page.partition("<main")[2]
    assert http.get("/v1/vessels/new", headers=bearer("all")).status_code == 404


def test_pages_draw_with_one_cached_library_and_nothing_from_elsewhere(servers, http, browser):
    url, faults, fetched = servers[0].url, [], []
    http.post(f"{SHIP}/noon", content=noon_csv(), headers=bearer("all"))
    signed_in = {"username": "", "password": TOKENS["all"]}
    with browser.new_context(http_credentials=signed_in) as context:
        page = context.new_page()
        page.on("console", lambda said: said.type == "error" and faults.append(said.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda sent: fetched.append(sent.url))
        for path in ("/ships/tug", "/"):
            reply = page.goto(url + path)
            page.locator(".js-plotly-plot .main-svg").first.wait_for(state="attached")
            assert "default-src 'self';" in reply.headers["content-security-policy"]
            assert len(reply.body()) < 500_000
        page.goto(f"{url}/docs")
        assert "POST /v1/vessels/{vessel}/noon" in page.inner_text("main")

    assert faults == []
    assert all(address.startswith(url) for address in fetched)
    [library] = {address for address in fetched if "plotly" in address}
    headers = http.get(library).headers
    assert ("immutable" in headers["cache-control"], headers["content-encoding"]) == (True, "gzip")
    assert http.get(f"{library}0").headers["cache-control"] == "no-store"
