import os

import pytest

from propwatch.alerts.routes import notifiers
from propwatch.errors import PropwatchError
from propwatch.settings import Settings, load

SECRET = "0123456789abcdef"


@pytest.fixture
def settings_from(monkeypatch):
    def read(**variables):
        for name in [name for name in os.environ if name.startswith("PROPWATCH_")]:
            monkeypatch.delenv(name)
        for name, value in variables.items():
            monkeypatch.setenv(f"PROPWATCH_{name}", value)
        return load(Settings)

    return read


def test_empty_variables_count_as_unset(settings_from):
    settings = settings_from(KAFKA="", NOTIFY="", TOKENS="", FAUST_OPTIONS="")
    assert (settings.kafka, settings.notify, settings.tokens) == ((), (), ())


def test_brokers_are_read_as_kafka_and_faust_write_them(settings_from):
    assert settings_from(KAFKA="kafka://a:1;kafka://b, c:3").kafka == ("a:1", "b:9092", "c:3")


def test_a_list_of_routes_may_hold_commas_of_its_own(settings_from):
    routes = settings_from(NOTIFY="mailto://localhost?to=a@x,b@x, json://localhost/x").notify
    assert [route.url.get_secret_value() for route in routes] == [
        "mailto://localhost?to=a@x,b@x",
        "json://localhost/x",
    ]


def test_tokens_have_limits(settings_from):
    grants = settings_from(TOKENS=f"{SECRET}, {SECRET}:read {SECRET}:write:tug-1").tokens
    assert [(g.action, g.vessel) for g in grants] == [
        (None, None),
        ("read", None),
        ("write", "tug-1"),
    ]
    assert SECRET not in repr(grants)


def test_a_token_keeps_its_label_wherever_it_is_listed(settings_from):
    other = SECRET.upper()
    grants = settings_from(TOKENS=f"{SECRET}:read {other} {SECRET}:send:tug@chief").tokens
    assert [grant.known_as for grant in grants] == ["chief", "token ad9b8d", "chief"]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("TOKENS", f"{SECRET}:admin"),
        ("TOKENS", SECRET[:10]),
        ("TOKENS", f"{SECRET}@anna {SECRET}:read@bert"),
        ("TOKENS", f"{SECRET}@is-{SECRET}"),
        ("TOKENS", f"the-superintendent@{SECRET * 2}"),
        ("KAFKA", f"user:{SECRET}@broker"),
        ("NOTIFY", f'[{{"url": "json://localhost/{SECRET}", "severity": "loud"}}]'),
        ("NOTIFY", f'["json://localhost/{SECRET}"'),
        ("NOTIFY", f"nonsense://{SECRET}"),
        ("FAUST_OPTIONS", f'["{SECRET}"]'),
    ],
)
def test_a_mistake_names_the_variable_and_not_its_value(settings_from, name, value):
    with pytest.raises(PropwatchError, match=f"PROPWATCH_{name}") as raised:
        notifiers(settings_from(**{name: value}).notify)
    assert SECRET[:10] not in str(raised.value)
