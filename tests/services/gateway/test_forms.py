"""The pages that change a ship, on a real `serve`."""

import gzip
import itertools
import os
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from propwatch.gateway.held_files import HELD_FOR_S, HeldFiles
from tests.support.folders import PROFILE, noon_csv
from tests.support.forms import form_of, mistakes_of, text_of
from tests.support.live import SAFE_KW, as_csv, hours_ago, minutes
from tests.support.processes import Processes

RATING = {"engine.mcr_kw": "10000", "engine.mcr_rpm": "100"}
PROPELLER = "[propeller]\ndiameter_m = 6.6\npitch_m = 5.1\nblades = 4\narea_ratio = 0.55\n"
TRIALS = "[[trials]]\npoints = [{ speed_kn = 14, rpm = 95, power_kw = 7500 }]\n"
MARKUP = '<i id="x">"&'
_numbers = itertools.count()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("forms")


@pytest.fixture(scope="module")
def http(folder):
    with Processes(folder) as processes:
        server = processes.start("serve", {"PROPWATCH_MAX_BODY_MB": "0.5"}).ready()
        server.http.follow_redirects = True
        yield server.http


@pytest.fixture
def ship(http):
    """The id of a new ship that has a profile."""
    vessel = f"ship-{next(_numbers)}"
    http.put(f"/v1/vessels/{vessel}", content=PROFILE).raise_for_status()
    return vessel


def held(http, ship, kind="noon_reports"):
    return http.get(f"/v1/vessels/{ship}").json()["data"][kind]


def opened(http, ship):
    return form_of(http.get(f"/ships/{ship}/profile").text)


def send(http, path, content, name="file.csv"):
    return http.post(path, files={"file": (name, content)})


def confirm(http, preview):
    return http.post(preview.url, data=form_of(preview.text) | {"do": "store"})


def test_a_ship_is_added_once_and_told_what_comes_next(http):
    with ThreadPoolExecutor() as pool:
        forms = [RATING | {"name": "Océan Star", "hull.beam_m": beam} for beam in ("20", "30")]
        replies = list(pool.map(lambda form: http.post("/add-ship", data=form), forms))
    added, refused = sorted(replies, key=lambda reply: reply.status_code)
    assert added.url.path == "/ships/ocean-star"
    assert re.search("has been added.*Send her noon reports", text_of(added))
    assert (refused.status_code, list(mistakes_of(refused))) == (409, ["id"])
    assert opened(http, "ocean-star")["hull.beam_m"] != form_of(refused.text)["hull.beam_m"]
    assert http.post("/add-ship", data=RATING | {"id": "OCEAN-STAR"}).status_code == 409


def test_mistakes_lose_nothing_that_was_typed(http):
    typed = {"name": MARKUP, "id": "a b", "engine.mcr_kw": "7,860", "trials.0.points.0.rpm": "x"}
    reply = http.post("/add-ship", data=typed)
    assert reply.status_code == 422
    assert {"id", "engine.mcr_kw", "trials.0.points.0.rpm"} < set(mistakes_of(reply))
    assert typed.items() < form_of(reply.text).items()


def test_a_vessel_toml_fills_the_form_and_stores_nothing(http):
    file = {"file": ("vessel.toml", PROFILE + TRIALS)}
    form = form_of(http.post("/add-ship", data={"id": "from-toml"}, files=file).text)
    assert http.get("/ships/from-toml").status_code == 404
    http.post("/add-ship", data=form).raise_for_status()
    assert opened(http, "from-toml")["trials.0.points.0.power_kw"] == "7500"
    assert "mcr_kw" in mistakes_of(send(http, "/add-ship", "[engine]"))["file"]


def test_two_people_editing_keep_each_others_changes(http, ship):
    form, path = opened(http, ship), f"/ships/{ship}/profile"
    assert "Nothing was changed" in text_of(http.post(path, data=form))
    assert "has been saved" in text_of(http.post(path, data=form | {"hull.beam_m": "30"}))
    second = http.post(path, data=form | {"hull.length_m": "180"})
    assert second.status_code == 409
    assert "Hull: Beam, m: set to 30" in text_of(second)
    assert opened(http, ship)["hull.length_m"] == ""
    http.post(path, data=form_of(second.text)).raise_for_status()
    assert {"hull.beam_m": "30", "hull.length_m": "180"}.items() < opened(http, ship).items()


def test_a_ship_with_data_alone_is_given_a_profile(http):
    http.post("/v1/vessels/bare/noon", content=noon_csv(5)).raise_for_status()
    assert "no profile" in text_of(reply := http.get("/ships/bare"))
    assert reply.status_code == 404
    assert "Not assessed" in text_of(http.get("/ships/bare/reports"))
    http.post("/ships/bare/profile", data=opened(http, "bare") | RATING).raise_for_status()
    assert held(http, "bare") == 5


def test_a_file_is_stored_only_when_it_is_confirmed(http, ship):
    http.post(f"/v1/vessels/{ship}/noon", content=noon_csv(3))
    file = noon_csv(10).replace("wind_bft", "Cook") + "soon,24,90,6000,13,1\n"
    preview = send(http, f"/ships/{ship}/upload", file)
    for words in (
        "10 noon reports, 1 Jan 2025 to 10 Jan 2025",
        "replace 3 noon reports",
        "Line 12:",
        "power_kw Shaft power kW",
        "ignored Cook",
    ):
        assert words in text_of(preview)
    assert held(http, ship) == 3
    assert "has been stored" in text_of(confirm(http, preview))
    assert held(http, ship) == 10
    assert confirm(http, preview).status_code == 410


def test_a_file_that_now_reads_otherwise_is_shown_again(http, ship):
    preview = send(http, f"/ships/{ship}/upload", noon_csv(5).replace("power_kw", "Power"))
    http.put(f"/v1/vessels/{ship}", content=f'{PROFILE}[units]\npower_kw = "metric_hp"')
    again = confirm(http, preview)
    assert (again.status_code, held(http, ship)) == (409, 0)
    confirm(http, again).raise_for_status()
    assert held(http, ship) == 5


def test_the_kind_is_found_and_another_ships_name_is_pointed_out(http, ship):
    path, samples = f"/ships/{ship}/upload", as_csv(minutes(hours_ago(5), (30, SAFE_KW)))
    assert "30 logger samples" in text_of(send(http, path, samples))
    assert "1 job, 11 Mar 2024" in text_of(send(http, path, "Date,Job\n2024-03-11,Dry dock\n"))
    named = "Vessel,time,hours,rpm,power_kw\nAurora,2025-01-01T12:00Z,24,90,6500\n"
    assert "calls the ship “Aurora”" in text_of(send(http, path, named))


def test_a_fleets_file_goes_to_each_ship(http, ship):
    rows = [f"{name},2025-01-0{day}T12:00Z,24,90,6500" for name in (ship, "Ghost") for day in "123"]
    preview = send(http, "/upload", "\n".join(["Vessel,time,hours,rpm,power_kw", *rows]))
    assert "'Ghost' is no known ship" in text_of(preview)
    confirm(http, preview).raise_for_status()
    assert held(http, ship) == 3


@pytest.mark.parametrize(
    "file",
    [b"1" * 600_000, b"1" * 3_000_000, gzip.compress(b"1" * 600_000)],
    ids=["large", "huge", "packed"],
)
def test_a_file_keeps_to_the_body_limit(http, ship, file):
    reply = send(http, f"/ships/{ship}/upload", file)
    assert reply.status_code == 413
    assert "0.5 MB" in mistakes_of(reply)["file"]


def test_held_files_outlast_a_restart_but_are_few_and_short_lived(tmp_path):
    keys = [HeldFiles(tmp_path, "a").hold(b"x") for _ in range(30)]
    paths = list((tmp_path / "uploads").iterdir())
    assert len(paths) == 20
    assert HeldFiles(tmp_path, "a").get(keys[-1]) == b"x"
    assert HeldFiles(tmp_path, "b").get(keys[-1]) is None
    for path in paths:
        os.utime(path, (0, path.stat().st_mtime - HELD_FOR_S - 1))
    assert HeldFiles(tmp_path, "a").get(keys[-1]) is None


def test_striking_a_job_leaves_the_others_of_its_date(http, ship):
    path, job = f"/ships/{ship}/jobs", {"date": "2024-03-11", "kind": "hull_cleaning"}
    http.post(path, data=job | {"kind": "propeller_polish", "note": "kept"}).raise_for_status()
    assert "2 jobs" in text_of(http.post(path, data=job))
    assert http.post(path, data=job | {"note": "another"}).status_code == 409
    asked = http.get(f"{path}/strike", params=job)
    left = text_of(http.post(f"{path}/strike", data=form_of(asked.text)))
    assert re.search("struck out.*1 job logged.*Propeller polish kept", left)
    history = text_of(http.get(f"/ships/{ship}/history"))
    assert re.findall(r"(\w+) of 11 Mar 2024 struck out", history) == ["cleaning"]
    assert http.post(f"{path}/strike", data=job).status_code == 404


def test_reports_are_paged_with_their_use_and_one_is_withdrawn(http, ship):
    file = noon_csv(60) + "2025-03-02T12:00Z,0,0,0,0,1\n"
    http.post(f"/v1/vessels/{ship}/noon", content=file)
    path = f"/ships/{ship}/reports"
    first, used = http.get(path), held(http, ship, "used_in_trend")
    assert re.search(f"uses {used}.*2 Mar 2025 12:00 No. In port.*1 Mar 2025", text_of(first))
    assert http.get(path, params={"page": 2}).text.count("withdraw?time") == 11
    asked = http.get(f"{path}/{re.search(r'withdraw[?]time=[0-9]+', first.text)[0]}")
    assert held(http, ship) == 61
    after = text_of(http.post(f"{path}/withdraw", data=form_of(asked.text)))
    assert held(http, ship) == 60
    assert "2 Mar 2025" not in after


def test_a_span_of_logger_data_is_counted_and_then_withdrawn(http, ship):
    http.post(f"/v1/vessels/{ship}/telemetry", content=as_csv(minutes(1735689000, (60, SAFE_KW))))
    path = f"/ships/{ship}/reports/logger"
    asked = http.post(path, data={"start": "2024-12-31T23:55", "end": "2025-01-01T00:15"})
    assert "20 samples" in text_of(asked)
    assert held(http, ship, "telemetry_samples") == 60
    http.post(path, data=form_of(asked.text)).raise_for_status()
    assert held(http, ship, "telemetry_samples") == 40


def test_removal_needs_her_id_and_stays_in_the_history(http, ship, folder):
    changes = {"engine.limits.value": "wingd", "trials.0.points.0.rpm": "95"}
    changes["trials.0.points.0.power_kw"] = "7500"
    http.post(f"/ships/{ship}/profile", data=opened(http, ship) | changes).raise_for_status()
    preview = send(http, f"/ships/{ship}/upload", noon_csv(3))
    assert http.post(f"/ships/{ship}/remove", data={"id": "yes"}).status_code == 422
    assert "has been removed" in text_of(http.post(f"/ships/{ship}/remove", data={"id": ship}))
    assert http.get(f"/v1/vessels/{ship}").status_code == 404
    assert confirm(http, preview).status_code == 404
    assert list(folder.glob(f"data/uploads/*.{ship}")) == []
    history = text_of(http.get("/history"))
    assert f"{ship} (removed): Ship removed" in history
    assert "Load diagram: from MAN two-stroke to WinGD two-stroke" in history
    assert "Shaft power, kW: 7500" in history


def test_the_report_and_the_study_are_single_files(http, ship):
    http.post(f"/v1/vessels/{ship}/noon", content=noon_csv(40))
    served = text_of(http.get(f"/ships/{ship}"))
    assert not re.search(r"propwatch [a-z]|\.csv|\[[a-z]+\]", served)
    lacking = http.get(f"/ships/{ship}/study.html?gain_pct=3")
    assert lacking.status_code == 422
    assert "Diameter, m" in text_of(lacking)
    http.put(f"/v1/vessels/{ship}", content=PROFILE + PROPELLER + TRIALS)
    for name in ("report.html", "study.html?gain_pct=3"):
        file = http.get(f"/ships/{ship}/{name}")
        assert file.headers["content-disposition"].startswith("attachment")
        assert "Plotly.newPlot" in file.text
        assert "<script src" not in file.text


@pytest.mark.parametrize(
    "text",
    ["", "\0", "-1", "nan", "9" * 5000, "²", "0001-01-01T00:00+23:00"],
    ids=lambda text: ascii(text[:9]),
)
def test_nonsense_is_refused(http, ship, text):
    names = "id before held date kind time start end confirmed gain_pct page engine.mcr_kw"
    sent = dict.fromkeys(names.split(), text)
    own = "profile upload jobs jobs/strike reports/withdraw reports/logger remove"
    for path in ("/add-ship", "/upload", *(f"/ships/{ship}/{page}" for page in own.split())):
        assert 400 <= http.post(path, data=sent).status_code < 500, path
        broken = {"Content-Type": "multipart/form-data; boundary=x"}
        assert 400 <= http.post(path, content=text, headers=broken).status_code < 500, path
    for page in ("jobs/strike", "reports/withdraw", "reports", "history", "study.html"):
        assert 400 <= http.get(f"/ships/{ship}/{page}", params=sent).status_code < 500, page
    assert send(http, f"/ships/{ship}/upload", text).status_code == 422


def test_the_pages_fit_a_phone_keep_text_as_text_and_work_by_keyboard(http, browser):
    page = browser.new_page(viewport={"width": 375, "height": 700}, base_url=str(http.base_url))
    name = MARKUP + "w" * 80

    def check():
        page.evaluate("document.querySelectorAll('details').forEach(own => own.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, page.url
        assert page.locator("#x").count() == 0, page.url
        unlabelled = "all => all.filter(own => own.labels?.length === 0).length"
        assert page.locator("input, select, textarea").evaluate_all(unlabelled) == 0, page.url

    page.goto("/add-ship")
    page.get_by_label("Name", exact=True).focus()
    for text in (name, "Tug", "", "10000", "100"):
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    page.keyboard.type("phone\n")
    page.get_by_text("The ship has been added.").wait_for()
    check()
    http.post("/ships/phone/jobs", data={"date": "2024-03-11", "kind": "dry_dock", "note": name})
    page.goto("/ships/phone/upload")
    file = noon_csv(40).replace("wind_bft", name.replace('"', "")).encode()
    page.set_input_files("[type=file]", {"name": name, "mimeType": "text/csv", "buffer": file})
    page.get_by_role("button", name="Read the file").press("Enter")
    page.get_by_role("button", name="Confirm and store").wait_for()
    check()
    page.get_by_role("button", name="Confirm and store").press("Enter")
    page.get_by_text("The file has been stored.").wait_for()
    for own in ("", "/profile", "/upload", "/jobs", "/reports", "/history", "/remove", "/study"):
        page.goto(f"/ships/phone{own}")
        check()
    page.close()
