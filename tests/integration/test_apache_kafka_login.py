"""A broker that wants TLS or a login, and limits what an account may do."""

import asyncio
import shutil
import subprocess

import pytest
from aiokafka.protocol.admin import CreateAclsRequest

from propwatch.stream.topics import create_topics
from tests.support.broker import running_broker
from tests.support.command import propwatch
from tests.support.folders import write_vessel
from tests.support.influx import free_port
from tests.support.live import WARNING_KW, hours_ago
from tests.support.needs import unavailable
from tests.support.processes import Processes, wait_until
from tests.support.ships import Ship
from tests.support.webhook import running_webhook

USER, PASSWORD = "fleet", "made-up-for-this-test"
MODULES = "org.apache.kafka.common.security"


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    """Two authorities, of which `ours` has signed the broker's certificate."""
    if not shutil.which("openssl"):
        unavailable("openssl is needed to make certificates")
    folder = tmp_path_factory.mktemp("keys")

    def certify(name, *options):
        new = f"req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN={name}"
        files = ["-keyout", f"{name}.key", "-out", f"{name}.pem"]
        command = ["openssl", *new.split(), *files, *options]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)

    for authority in ("ours", "other"):
        certify(authority, "-addext", "keyUsage=critical,keyCertSign")
    signed = ["-CA", "ours.pem", "-CAkey", "ours.key"]
    certify("broker", *signed, "-addext", "subjectAltName=IP:127.0.0.1")
    both = [(folder / name).read_text() for name in ("broker.key", "broker.pem")]
    (folder / "keystore.pem").write_text("".join(both))
    return folder


@pytest.fixture(scope="module")
def listeners():
    return {name: f"127.0.0.1:{free_port()}" for name in ("SSL", "SASL_SSL", "SASL_PLAINTEXT")}


@pytest.fixture(scope="module")
def broker(tmp_path_factory, keys, listeners):
    properties = {
        "ssl.keystore.type": "PEM",
        "ssl.keystore.location": keys / "keystore.pem",
        "sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-512",
        "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
        "super.users": "User:ANONYMOUS",  # the tests' own clients, and those with TLS alone
    }
    for name in ("sasl_ssl", "sasl_plaintext"):
        properties |= {
            f"listener.name.{name}.plain.sasl.jaas.config": (
                f'{MODULES}.plain.PlainLoginModule required user_{USER}="{PASSWORD}";'
            ),
            f"listener.name.{name}.scram-sha-512.sasl.jaas.config": (
                f"{MODULES}.scram.ScramLoginModule required;"
            ),
        }
    with running_broker(
        tmp_path_factory.mktemp("broker"),
        kind="apache",
        properties=properties,
        listeners=listeners,
        format_options=["--add-scram", f"SCRAM-SHA-512=[name={USER},password={PASSWORD}]"],
    ) as broker:
        yield broker


def allow(kafka, *more):
    """The least that the account needs, on names that start with the prefix."""
    topic, group, prefixed, allowed = 2, 3, 4, 3
    operations = {"read": 3, "write": 4, "create": 5, "describe configs": 10}
    rights = [(group, "read"), *((topic, name) for name in ("read", "write", "create", *more))]
    for kind, name in rights:
        request = CreateAclsRequest(
            kind, kafka.prefix, prefixed, f"User:{USER}", "*", operations[name], allowed
        )
        reply = kafka.administer(lambda admin, request=request: admin._send_request(request))
        assert reply.creation_responses[0][0] == 0


@pytest.fixture
def variables(listeners, keys):
    def variables(kafka, protocol, **changes):
        given = {"CA_FILE": "ours"} if "SSL" in protocol else {}
        given |= {"USER": USER, "PASSWORD": PASSWORD} if "SASL" in protocol else {}
        given = {name: value for name, value in (given | changes).items() if value}
        if "CA_FILE" in given:
            given["CA_FILE"] = str(keys / f"{given['CA_FILE']}.pem")
        own = {f"PROPWATCH_KAFKA_{name}": value for name, value in given.items()}
        return kafka.environment | own | {"PROPWATCH_KAFKA": listeners[protocol]}

    return variables


@pytest.mark.parametrize(
    ("protocol", "mechanism"),
    [
        pytest.param("SSL", None, marks=pytest.mark.soak),
        ("SASL_SSL", "SCRAM-SHA-512"),
        pytest.param("SASL_PLAINTEXT", "PLAIN", marks=pytest.mark.soak),
    ],
)
def test_an_overload_is_told(broker, variables, tmp_path, protocol, mechanism):
    kafka = broker.new_topics(partitions=1)
    allow(kafka)
    with running_webhook() as webhook, Processes(tmp_path) as processes:
        env = variables(kafka, protocol, MECHANISM=mechanism) | {"PROPWATCH_NOTIFY": webhook.url()}
        gateway, worker = processes.start("serve", env), processes.start("worker", env)
        ship = Ship("tug", gateway.ready().http)
        ship.give_profile()
        ship.log(hours_ago(1), 20, WARNING_KW)
        wait_until(lambda: worker.ready() and webhook.received, "the alert")
        assert "tug" in gateway.http.get("/").raise_for_status().text
        checked = propwatch("doctor", env=env, cwd=tmp_path)
    assert webhook.titles() == ["tug: torque overload"]
    assert checked.returncode == 0, checked.stdout
    assert ("does not show the settings" in checked.stdout) == bool(mechanism)
    assert PASSWORD not in gateway.log + worker.log + checked.stdout


def test_an_account_that_may_not_mend_a_topic_is_warned(broker, variables, tmp_path):
    kafka = broker.new_topics(partitions=1)
    allow(kafka, "describe configs")
    asyncio.run(create_topics(kafka.settings))
    kafka.configure(kafka.topics.state, {"cleanup.policy": "compact", "segment.ms": "86400000"})
    env = variables(kafka, "SASL_SSL")
    sent = propwatch("send", write_vessel(tmp_path / "tug"), env=env, cwd=tmp_path)
    assert (sent.returncode, "segment.ms to 600000" in sent.stderr) == (0, True), sent.stderr


@pytest.mark.parametrize(
    ("protocol", "changes", "says"),
    [
        ("SASL_SSL", {"PASSWORD": "wrong"}, "PROPWATCH_KAFKA_PASSWORD"),
        ("SASL_SSL", {"PASSWORD": "wrong", "MECHANISM": "SCRAM-SHA-512"}, "KAFKA_PASSWORD"),
        ("SASL_SSL", {"MECHANISM": "SCRAM-SHA-256"}, "PROPWATCH_KAFKA_MECHANISM"),
        ("SSL", {"CA_FILE": "other"}, "PROPWATCH_KAFKA_CA_FILE"),
        ("SSL", {"CA_FILE": None}, "PROPWATCH_KAFKA_TLS"),
        ("SASL_PLAINTEXT", {"USER": None}, "a login"),
        ("SASL_SSL", {}, "Let this account create, read and write"),
    ],
)
def test_a_refusal_says_what_to_fix(broker, variables, tmp_path, protocol, changes, says):
    env = variables(broker.new_topics(), protocol, **changes)
    failed = propwatch("worker", env=env, cwd=tmp_path)
    assert (failed.returncode, says in failed.stderr.splitlines()[-1]) == (2, True), failed.stderr
