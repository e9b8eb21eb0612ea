"""The compose stack's files against each other and against propwatch. No container is run."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest
import typer.main
import yaml

from propwatch.cli import build_app
from propwatch.grafana import definitions
from propwatch.settings import Settings, load
from propwatch.sinks.influx import InfluxSettings
from tests.support.deployment import COMPOSE, DEPLOY, DOCKERFILE, ROOT, compose_file, image_sources
from tests.support.loopback import serving

OWN = ("serve", "worker", "demo")


def make_env(folder):
    subprocess.run([shutil.copy(DEPLOY / "make-env", folder)], check=True, capture_output=True)
    return dict(re.findall(r"^(\w+)=(.*)$", (folder / ".env").read_text(), re.MULTILINE))


@pytest.fixture(scope="module")
def services(tmp_path_factory):
    return compose_file(make_env(tmp_path_factory.mktemp("env")))["services"]


def test_every_secret_is_required_random_private_and_kept(tmp_path, tmp_path_factory):
    made, other = make_env(tmp_path), make_env(tmp_path_factory.mktemp("other"))
    settings = re.findall(r"^ +\w+(?:PASSWORD|TOKENS?|SECRET_KEY): (.*)", COMPOSE, re.MULTILINE)
    required = {re.match(r"\$\{(\w+):\?", value)[1] for value in settings}

    assert required == made.keys() - {"COMPOSE_PROJECT_NAME"}
    secrets = {env[name] for env in (made, other) for name in required}
    assert len(secrets) == 2 * len(required)
    assert all(re.fullmatch("[0-9a-f]{48}", secret) for secret in secrets)
    assert (tmp_path / ".env").stat().st_mode & 0o077 == 0
    assert make_env(tmp_path) == made


def test_images_are_pinned_and_ports_are_on_loopback(services):
    images = [service["image"] for name, service in services.items() if name not in OWN]
    images += re.findall(r"^FROM (\S+)", DOCKERFILE, re.MULTILINE)
    ports = [port for service in services.values() for port in service.get("ports", ())]

    assert [image for image in images if not re.search(r":\d+\.\d+\.\d+", image)] == []
    assert {port.split(":")[0] for port in ports} == {"127.0.0.1"}


def test_stores_have_volumes_and_health_checks_and_mounted_files_exist(services):
    named = yaml.safe_load(COMPOSE)["volumes"]
    mounts = {name: [m.split(":") for m in s.get("volumes", ())] for name, s in services.items()}

    for name in ("kafka", "influxdb", "grafana"):
        assert services[name]["healthcheck"]["test"]
        assert mounts[name][0][0] in named
    for source, _, *mode in (mount for own in mounts.values() for mount in own):
        assert source in named or ((DEPLOY / source).is_dir() and mode == ["ro"])
    assert os.access(DEPLOY / "influxdb" / "prepare.sh", os.X_OK)  # or the image passes it over


def test_the_image_is_not_root_and_is_built_from_nothing_but_the_package():
    allowed = re.findall(r"^!(.+)$", (ROOT / ".dockerignore").read_text(), re.MULTILINE)

    assert re.findall(r"^USER (.+)$", DOCKERFILE, re.MULTILINE) == ["10001:10001"]
    assert sorted(allowed) == sorted(image_sources())


@pytest.mark.parametrize(("status", "exit_status"), [(200, 0), (503, 1)])
def test_the_images_health_check_follows_healthz(status, exit_status):
    _, *arguments = json.loads(
        re.search(r"^HEALTHCHECK.*\n +CMD (.*)", DOCKERFILE, re.MULTILINE)[1]
    )
    with serving(lambda request: (status if request.path == "/healthz" else 404, {})) as url:
        moved = [argument.replace("8000", url.rpartition(":")[2]) for argument in arguments]

        assert subprocess.run([sys.executable, *moved], timeout=60).returncode == exit_status


@pytest.mark.parametrize("name", OWN)
def test_propwatch_accepts_each_services_command_and_settings(services, name, monkeypatch):
    command, *arguments = services[name]["command"]
    variables = services[name]["environment"]
    for variable in [variable for variable in os.environ if variable.startswith("PROPWATCH_")]:
        monkeypatch.delenv(variable)
    for variable, value in variables.items():
        monkeypatch.setenv(variable, value or "")

    typer.main.get_command(build_app()).commands[command].make_context(command, arguments)

    read = {f"PROPWATCH_{field.upper()}" for field in load(Settings).model_fields_set}
    read |= {f"PROPWATCH_INFLUX_{field.upper()}" for field in load(InfluxSettings).model_fields_set}
    assert read >= {variable for variable, value in variables.items() if value}


def test_the_services_agree_on_addresses_and_secrets(services):
    env = {name: service["environment"] for name, service in services.items()}
    [source] = yaml.safe_load((DEPLOY / "grafana/datasources/propwatch.yaml").read_text())[
        "datasources"
    ]
    [shelf] = yaml.safe_load((DEPLOY / "grafana/dashboards/propwatch.yaml").read_text())[
        "providers"
    ]
    worker, influx = env["worker"], env["influxdb"]

    for name in ("serve", "worker"):
        assert f"//{env[name]['PROPWATCH_KAFKA']}" in env["kafka"]["KAFKA_ADVERTISED_LISTENERS"]
    assert env["demo"]["PROPWATCH_TOKEN"] in env["serve"]["PROPWATCH_TOKENS"].split()
    assert worker["PROPWATCH_INFLUX_TOKEN"] == influx["DOCKER_INFLUXDB_INIT_ADMIN_TOKEN"]
    assert worker["PROPWATCH_INFLUX_ORG"] == influx["DOCKER_INFLUXDB_INIT_ORG"]
    assert worker["PROPWATCH_INFLUX_BUCKET"] == influx["DOCKER_INFLUXDB_INIT_BUCKET"]
    assert source["uid"] == definitions.DATA_SOURCE_UID
    assert source["url"] == worker["PROPWATCH_INFLUX_URL"]
    assert source["jsonData"]["dbName"] == worker["PROPWATCH_INFLUX_BUCKET"]
    password = source["secureJsonData"]["basicAuthPassword"].removeprefix("$")
    assert env["grafana"][password] == influx[password]
    assert shelf["folder"] == definitions.alert_group()["folder"]
    assert any(f":{shelf['options']['path']}:" in mount for mount in services["grafana"]["volumes"])
