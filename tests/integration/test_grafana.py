"""`grafana push` against a stand-in for Grafana, whose data source reads a real InfluxDB."""

import copy
import shutil
import subprocess
import sys
import zipfile

import pytest

from propwatch.doctor.findings import until_error
from propwatch.doctor.grafana import check_grafana
from propwatch.errors import PropwatchError
from propwatch.grafana import definitions
from propwatch.grafana.definitions import DATA_SOURCE_UID
from propwatch.grafana.install import install
from propwatch.grafana.settings import GrafanaSettings
from tests.support.command import propwatch
from tests.support.deployment import ROOT, image_sources
from tests.support.grafana import LOGIN, TOKEN, VIEWER_TOKEN, Grafana
from tests.support.influx import environment, free_port, running_influxd
from tests.support.loopback import serving

PASSWORD = "influx-s3cret"


@pytest.fixture(scope="module")
def influx(tmp_path_factory):
    with running_influxd(tmp_path_factory.mktemp("influx"), admin=f"chief:{PASSWORD}") as server:
        yield server.new_database()


@pytest.fixture
def grafana():
    stand_in = Grafana(prefix="/grafana")
    with serving(stand_in) as url:
        stand_in.url = f"{url}/grafana/"
        yield stand_in


def push(grafana, influx, *options, cwd=None, **variables):
    own = {"PROPWATCH_GRAFANA_URL": grafana.url, "PROPWATCH_GRAFANA_TOKEN": TOKEN}
    done = propwatch(
        "grafana", "push", *options, env=environment(influx) | own | variables, cwd=cwd
    )
    assert TOKEN not in done.stdout + done.stderr
    assert PASSWORD not in done.stdout + done.stderr
    return done


def settings_for(grafana, **changes):
    return GrafanaSettings(**{"url": grafana.url, "token": TOKEN} | changes)


def held(grafana):
    return copy.deepcopy([grafana.folders, grafana.data_sources, grafana.dashboards, grafana.rules])


def assert_installed(grafana):
    shown = [entry["dashboard"] for entry in grafana.dashboards.values()]
    assert shown == definitions.dashboards()
    assert len(shown) == 8
    assert list(grafana.rules) == [rule["uid"] for rule in definitions.alert_group()["rules"]]
    assert not any(rule["provenance"] for rule in grafana.rules.values())  # so they can be edited
    assert len(grafana.folders) == 1
    assert grafana.intervals_s == {"propwatch": 60}


def test_push_installs_everything_and_is_safe_to_repeat(grafana, influx):
    first = push(grafana, influx)
    after_first = held(grafana)
    second = push(grafana, influx)

    assert (first.returncode, second.returncode) == (0, 0)
    assert_installed(grafana)
    assert held(grafana) == after_first
    assert (first.stdout.count("created"), second.stdout.count("updated")) == (10, 10)


def test_push_works_from_a_wheel_built_from_what_the_image_copies(grafana, influx, tmp_path):
    source = tmp_path / "source"
    for name in image_sources():
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / name)
    build = [sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, source]
    built = subprocess.run(build, capture_output=True, text=True, timeout=600)
    assert built.returncode == 0, built.stdout + built.stderr
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")

    # `python -m` looks in its working folder first, and so finds this copy and not the checkout.
    assert push(grafana, influx, cwd=tmp_path / "installed").returncode == 0
    assert_installed(grafana)
    assert list((tmp_path / "installed" / "propwatch" / "grafana" / "generated").rglob("*.json"))


def test_push_says_so_when_grafana_cannot_reach_influxdb(grafana, influx):
    nowhere = f"http://127.0.0.1:{free_port()}"

    done = push(grafana, influx, "--no-alert-rules", PROPWATCH_GRAFANA_INFLUX_URL=nowhere)

    assert done.returncode == 1
    assert "PROPWATCH_GRAFANA_INFLUX_URL" in done.stderr
    assert (len(grafana.dashboards), grafana.rules) == (8, {})


def test_push_with_no_settings_says_which_to_set():
    done = propwatch("grafana", "push")

    assert done.returncode == 2
    assert "PROPWATCH_GRAFANA_URL" in done.stderr


def test_a_push_replaces_what_an_earlier_one_left_and_nothing_else(grafana, influx):
    list(install(settings_for(grafana, token=LOGIN), influx))
    del grafana.rules["propwatch-influxdb-down"]
    for rule in grafana.rules.values():
        rule["provenance"] = "api"
    grafana.rules["propwatch-retired"] = rule | {"uid": "propwatch-retired"}
    grafana.rules["theirs"] = rule | {"uid": "theirs", "ruleGroup": "theirs"}
    grafana.dashboards["propwatch-ship"]["dashboard"] = {"title": "Edited"}
    grafana.data_sources[DATA_SOURCE_UID]["isDefault"] = True

    list(install(settings_for(grafana, influx_token="read-only"), influx))

    assert grafana.rules.pop("theirs")
    assert_installed(grafana)
    source = grafana.data_sources[DATA_SOURCE_UID]
    assert source["isDefault"]
    assert source["secureJsonData"] == {"httpHeaderValue1": "Token read-only"}


def test_what_grafana_provisions_from_files_is_left_alone(grafana, influx):
    list(install(settings_for(grafana), influx))
    grafana.data_sources[DATA_SOURCE_UID]["readOnly"] = True
    for entry in grafana.dashboards.values():
        entry["meta"]["provisioned"] = True
    for rule in grafana.rules.values():
        rule["provenance"] = "file"
    grafana.folders = {"ae3k9x": {"uid": "ae3k9x", "title": "propwatch"}}
    before = held(grafana)

    said = list(install(settings_for(grafana), influx))

    assert ["left alone" in line for line in said] == [True] * 10
    assert held(grafana) == before


def test_a_push_uses_the_folder_that_grafana_made_for_itself(grafana, influx):
    grafana.folders = {"ae3k9x": {"uid": "ae3k9x", "title": "propwatch"}}

    list(install(settings_for(grafana), influx))

    assert_installed(grafana)
    assert {entry["meta"]["folderUid"] for entry in grafana.dashboards.values()} == {"ae3k9x"}


def test_every_dashboard_that_was_ever_pushed_is_replaced():
    """Push deletes none. So to drop one of these, first teach it to."""
    names = (
        "fleet",
        "ship",
        "overloads",
        "planning",
        "data-health",
        "propeller",
        "carbon",
        "budget",
    )
    assert {f"propwatch-{name}" for name in names} <= {d["uid"] for d in definitions.dashboards()}


@pytest.mark.parametrize(
    ("token", "fix"),
    [
        ("", "service account"),
        ("wrong", "Check PROPWATCH_GRAFANA_TOKEN"),
        (VIEWER_TOKEN, "Admin role"),
    ],
)
def test_a_token_that_will_not_do_is_explained(grafana, influx, token, fix):
    with pytest.raises(PropwatchError, match=fix):
        list(install(settings_for(grafana, token=token), influx))

    assert held(grafana) == [{}] * 4


def test_a_data_source_of_the_same_name_is_not_overwritten(grafana, influx):
    grafana.data_sources["theirs"] = {"name": "propwatch"}

    with pytest.raises(PropwatchError, match=r"same name.*Rename"):
        list(install(settings_for(grafana), influx))

    assert grafana.data_sources == {"theirs": {"name": "propwatch"}}


@pytest.mark.parametrize(
    ("answer", "problem"),
    [
        ((200, b"<html>Sign in</html>"), "is not Grafana"),
        ((200, {"hello": 1}), "is not Grafana"),
        ((404, b"<html>An error message</html>"), "is not Grafana"),
        ((302, b"", {"Location": "/login"}), "redirects"),
        ((502, f"Bad gateway for Bearer {TOKEN}".encode()), r"502: Bad gateway for Bearer \*\*\*"),
    ],
)
def test_a_server_that_is_not_grafana_is_explained(influx, answer, problem):
    with serving(lambda request: answer) as url, pytest.raises(PropwatchError, match=problem):
        list(install(GrafanaSettings(url=url, token=TOKEN), influx))


def test_a_check_finds_what_is_missing(grafana, influx):
    def fixes(**changes):
        findings = until_error(check_grafana(settings_for(grafana, **changes)))
        return [f.fix or f.text for f in findings if not f.ok]

    assert fixes() == ["Run 'propwatch grafana push'."] * 2
    list(install(settings_for(grafana, influx_token="chief:wrong"), influx))
    assert ["Check the token" in fix for fix in fixes()] == [True]
    list(install(settings_for(grafana), influx))
    assert fixes() == []
    assert "PROPWATCH_GRAFANA_URL" in fixes(url=f"http://127.0.0.1:{free_port()}")[0]
