"""The fleet's page and the incidents of a real `serve`, by HTTP and in a browser."""

import re

import pytest

from tests.support.browser import browser  # noqa: F401
from tests.support.live import CRITICAL_KW, SAFE_KW, WARNING_KW, as_rows, hours_ago, minutes
from tests.support.processes import Processes, wait_until
from tests.support.webhook import running_webhook

ANNA, READER = "anna-" + "a" * 16, "reader-" + "b" * 16
MARKUP = "<b id=typed>Tern</b> & co"


@pytest.fixture(scope="module")
def webhook():
    with running_webhook() as webhook:
        yield webhook


@pytest.fixture(scope="module")
def server(tmp_path_factory, webhook):
    env = {"PROPWATCH_TOKENS": f"{ANNA}@anna {READER}:read", "PROPWATCH_NOTIFY": webhook.url()}
    with Processes(tmp_path_factory.mktemp("serve")) as processes:
        server = processes.start("serve", env).ready()
        server.http.headers["Authorization"] = f"Bearer {ANNA}"
        server.empty_page = server.http.get("/").text
        yield server


@pytest.fixture
def tab(server, browser):  # noqa: F811
    context = browser.new_context(
        base_url=server.url,
        http_credentials={"username": "", "password": ANNA},
        viewport={"width": 375, "height": 700},
    )
    tab = context.new_page()
    tab.clock.install()
    yield tab
    context.close()


def add(server, vessel, start_s, *legs, name=None):
    profile = {"name": name or vessel, "engine": {"mcr_kw": 10_000, "mcr_rpm": 100}}
    server.http.put(f"/v1/vessels/{vessel}", json=profile).raise_for_status()
    send(server, vessel, start_s, *legs)


def send(server, vessel, start_s, *legs):
    rows = as_rows(minutes(start_s, *legs))
    server.http.post(f"/v1/vessels/{vessel}/telemetry", json=rows).raise_for_status()


def incident_of(server, vessel):
    [incident] = server.http.get(f"/v1/vessels/{vessel}/incidents").json()
    return incident


def fits_the_screen(tab):
    return tab.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_an_empty_fleet_points_to_adding_a_ship(server):
    assert re.search(r'no ships yet</h2>\s*<p><a href="add-ship">', server.empty_page)


def test_the_fleet_page_names_the_overloaded_the_unseen_and_the_old_figures(server, tab):
    add(server, "hot", hours_ago(0.5), (30, WARNING_KW), name=MARKUP)
    add(server, "calm", hours_ago(0.5), (30, SAFE_KW))
    add(server, "gone", hours_ago(24 * 21), (90, SAFE_KW))
    send(server, "nameless", hours_ago(0.5), (30, SAFE_KW))
    wait_until(server.is_idle, "the fits")
    tab.goto("/")
    overloaded, unseen = tab.inner_text("#overloaded"), tab.inner_text("#unseen")
    assert MARKUP in overloaded
    assert not tab.query_selector("#typed")
    assert re.search("gone.*21 days ago.*nameless.*no profile", unseen, re.DOTALL)
    assert "calm" not in overloaded + unseen
    assert "Old figures" in tab.inner_text("tr:has-text('gone')")
    assert "Old figures" not in tab.inner_text("tr:has-text('calm')")
    assert fits_the_screen(tab)
    assert "These figures are old" in server.http.get("/ships/gone").text
    assert "These figures are old" not in server.http.get("/ships/calm").text


def test_it_refreshes_in_place_and_says_when_it_cannot(server, tab):
    add(server, "turns", hours_ago(0.5), (20, SAFE_KW))
    tab.goto("/")
    tab.focus("#figures a[href='ships/turns']")
    top = "document.activeElement.getBoundingClientRect().top"
    before = tab.evaluate(top)
    send(server, "turns", hours_ago(0.16), (10, CRITICAL_KW))
    tab.clock.fast_forward(21_000)
    tab.wait_for_selector("#overloaded:has-text('turns')")
    assert tab.evaluate("document.activeElement.getAttribute('href')") == "ships/turns"
    assert tab.evaluate(top) == pytest.approx(before, abs=2)
    for is_offline, state in ((True, "visible"), (False, "hidden")):
        tab.context.set_offline(is_offline)
        tab.clock.fast_forward(21_000)
        tab.wait_for_selector("#unreachable:has-text('cannot be reached')", state=state)


def test_an_alerts_link_leads_to_its_acknowledgement_by_keyboard(server, webhook, tab):
    add(server, "linked", hours_ago(0.5), (20, WARNING_KW))
    [sent] = wait_until(lambda: [m for m in webhook.received if "linked" in m["title"]], "an alert")
    tab.goto(re.search(r"on the computer that runs propwatch: (\S+)", sent["message"])[1])
    assert "reduce rpm" in tab.inner_text(".verdict")
    assert sent["title"] in tab.inner_text("#messages")
    tab.focus("#note")
    tab.keyboard.type(MARKUP)
    tab.keyboard.press("Tab")
    tab.keyboard.press("Enter")
    tab.wait_for_selector("text=Acknowledged by anna")
    assert (tab.inner_text(".notice .typed"), fits_the_screen(tab)) == (MARKUP, True)
    assert incident_of(server, "linked")["acknowledged"]

    add(server, "older", hours_ago(3), (20, WARNING_KW))
    tab.goto("/incidents")
    listed = [row.partition(":")[0] for row in tab.locator("tbody b").all_inner_texts()]
    assert listed.index("older") < listed.index("linked")
    assert fits_the_screen(tab)
    tab.click("text=older: torque")
    assert "Ask the ship for the engine's load now" in tab.inner_text(".verdict")


def test_a_page_left_open_does_not_acknowledge_worse_news(server):
    add(server, "worse", hours_ago(0.5), (20, WARNING_KW))
    path = f"/worse/incidents/{incident_of(server, 'worse')['id']}"
    shown = re.search('name="grounds" value="(.*?)"', server.http.get(f"/ships{path}").text)[1]
    send(server, "worse", hours_ago(0.16), (10, CRITICAL_KW))
    reply = server.http.post(f"/ships{path}", data={"grounds": shown}, follow_redirects=True)
    assert "must be acknowledged again" in reply.text
    assert server.http.post(f"/v1/vessels{path}/acknowledge").status_code == 200
    assert incident_of(server, "worse")["acknowledged"]


def test_bad_input_is_refused_and_changes_nothing(server):
    add(server, "picky", hours_ago(0.5), (20, WARNING_KW))
    http, name = server.http, incident_of(server, "picky")["id"]
    form, route = (
        f"/ships/picky/incidents/{name}",
        f"/v1/vessels/picky/incidents/{name}/acknowledge",
    )
    for path in (form, route):
        assert http.post(path, headers={"Authorization": f"Bearer {READER}"}).status_code == 403
        assert http.post(path.replace(name, "0f"), json={}).status_code == 404
    for body in (b"[", b'{"note": 5}', b'{"note": "\\ud800"}', b'{"by": "x"}', b"\xff"):
        assert http.post(route, content=body).status_code == 422
    too_long = http.post(form, data={"note": "x" * 501})
    assert (too_long.status_code, "x" * 501 in too_long.text) == (422, True)
    assert [http.get(f"/?page={n}").status_code for n in ("0", "x", "999")] == [422, 422, 200]
    assert incident_of(server, "picky")["acknowledgements"] == []
    forgotten = http.get("/ships/picky/incidents/0f")
    assert (forgotten.status_code, name in forgotten.text) == (404, True)
