"""The PROPWATCH_* variables of `serve`, `worker`, `send` and `doctor`."""

import json
import re
from collections.abc import Callable
from functools import cache
from hashlib import pbkdf2_hmac
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, SecretStr, ValidationError
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from propwatch.errors import PropwatchError

Severity = Literal["info", "warning", "critical"]
Right = Literal["read", "write", "send"]

_BROKER = re.compile(r"(?:kafka://)?((?:[\w.-]+|\[[0-9a-fA-F:]+\]))(?::(\d{1,5}))?/?")
_GRANT = re.compile(
    r"(?P<secret>[A-Za-z0-9_.~+/=-]{16,})"
    r"(?::(?P<action>read|write|send)(?::(?P<vessel>[A-Za-z0-9_-]+))?)?"
    r"(?:@(?P<label>[\w.'-]{1,30}))?"  # too short for a token that was put there by mistake
)

_S = TypeVar("_S", bound=BaseSettings)


class Route(BaseModel):
    """Where alerts go, and which of them."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    url: SecretStr
    severity: Severity = "info"
    """The least that is sent."""
    vessels: tuple[str, ...] = ("*",)
    """Ids, in which * stands for anything."""


class Grant(BaseModel):
    """A token and its limits. None is no limit."""

    model_config = ConfigDict(frozen=True)

    secret: SecretStr
    action: Right | None = None
    vessel: str | None = None
    label: str | None = None

    def allows(self, right: Right, vessel: str | None) -> bool:
        """A `vessel` of None asks for the whole fleet."""
        has_right = self.action in (None, right) or (self.action, right) == ("write", "send")
        return has_right and self.vessel in (None, vessel)

    @property
    def known_as(self) -> str:
        """Who the history says made a change."""
        return self.label or f"token {_fingerprint(self.secret)}"


@cache
def _fingerprint(secret: SecretStr) -> str:
    """Slow to compute and short, so that it is of no use for finding even a weak token."""
    return pbkdf2_hmac("sha256", secret.get_secret_value().encode(), b"label", 50_000, 3).hex()


def _json(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise ValueError(f"this is not JSON ({error.msg}, character {error.pos + 1})") from None


def _routes(text: str) -> list[Any]:
    if text.lstrip().startswith(("[", "{")):
        routes = _json(text)
    else:  # a URL may hold commas of its own
        routes = re.split(r"[\s,]+(?=\w+://)", text.strip(", \t\r\n"))
    routes = routes if isinstance(routes, list) else [routes]
    return [{"url": route} if isinstance(route, str) else route for route in routes if route]


def _grants(text: str) -> list[dict[str, str | None]]:
    """A token that is listed several times needs its label only once."""
    entries: list[re.Match[str]] = []
    labels: dict[str, str] = {}
    for count, entry in enumerate(text.replace(",", " ").split(), 1):
        match = _GRANT.fullmatch(entry)
        if not match:
            raise ValueError(
                f"entry {count} should be TOKEN, TOKEN:RIGHT or TOKEN:RIGHT:VESSEL, and may end "
                "in @LABEL. A TOKEN has 16 or more letters and digits, such as 'openssl rand "
                "-hex 24' prints; a RIGHT is read, write or send; a LABEL has up to 30 letters, "
                "digits, dots and hyphens"
            )
        if (label := match["label"]) and labels.setdefault(match["secret"], label) != label:
            raise ValueError(f"entry {count} gives its token a second label: keep one")
        entries.append(match)
    shown = " ".join(labels.values())
    if any(match["secret"] in shown for match in entries):
        raise ValueError("a label holds a token, which the history would show: choose another")
    return [match.groupdict() | {"label": labels.get(match["secret"])} for match in entries]


def _brokers(text: str) -> list[str]:
    matches = [_BROKER.fullmatch(part) for part in re.findall(r"[^\s,;]+", text)]
    if not all(match and int(match[2] or 0) < 2**16 for match in matches):
        raise ValueError("give HOST:PORT, or several with commas between")
    return [f"{match[1]}:{match[2] or 9092}" for match in matches if match]


def _public_url(text: str) -> str:
    if not re.fullmatch(r"https?://[^\s/?#@]+(/[^\s?#]*)?", text.strip()):
        raise ValueError(
            "give the address at which people open the fleet page, with no password in it, "
            "such as https://propwatch.example.com"
        )
    return text.strip().rstrip("/")


def _parsed(parse: Callable[[str], Any]) -> BeforeValidator:
    """Parses a variable's text. A default is not text, and passes unchanged."""
    return BeforeValidator(lambda given: parse(given) if isinstance(given, str) else given)


class EnvironmentSettings(BaseSettings):
    model_config = SettingsConfigDict(env_ignore_empty=True, frozen=True, hide_input_in_errors=True)


class Settings(EnvironmentSettings):
    """docs/live.md describes each. InfluxDB and Grafana have settings of their own."""

    model_config = SettingsConfigDict(env_prefix="PROPWATCH_")

    data_dir: Path = Path("propwatch-data")
    log_level: Annotated[Literal["debug", "info", "warning", "error"], _parsed(str.lower)] = "info"
    notify: Annotated[tuple[Route, ...], NoDecode, _parsed(_routes)] = ()
    public_url: Annotated[str | None, _parsed(_public_url)] = None
    assess_every_s: float = Field(default=60, ge=0, le=86_400)

    tokens: Annotated[tuple[Grant, ...], NoDecode, _parsed(_grants)] = ()
    max_body_mb: float = Field(default=32, gt=0, le=1024)
    requests_per_minute: int = Field(default=60_000, ge=0)

    url: str = "http://127.0.0.1:8000"
    token: SecretStr | None = None

    kafka: Annotated[tuple[str, ...], NoDecode, _parsed(_brokers)] = ()
    kafka_prefix: str = Field(default="propwatch", pattern=r"^[A-Za-z0-9_.-]{1,100}$")
    kafka_partitions: int = Field(default=8, ge=1, le=1000)
    kafka_replicas: int | None = Field(default=None, ge=1, le=10)
    kafka_tls: bool = False
    kafka_ca_file: Path | None = None
    kafka_user: str | None = None
    kafka_password: SecretStr = SecretStr("")
    kafka_mechanism: Literal["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"] = "PLAIN"
    faust_options: Annotated[dict[str, Any], NoDecode, _parsed(_json)] = Field({}, repr=False)


def load(kind: type[_S]) -> _S:
    """Settings from the environment. An error names the variable, and never shows its value."""
    try:
        return kind()
    except ValidationError as error:
        problems = [_explain(kind, fault["loc"], fault["msg"]) for fault in error.errors()]
        raise PropwatchError("; ".join(problems)) from None


def _explain(kind: type[BaseSettings], place: tuple[int | str, ...], message: str) -> str:
    variable = f"{kind.model_config.get('env_prefix', '')}{place[0] if place else '*'}".upper()
    within = [f"entry {part + 1}" if isinstance(part, int) else part for part in place[1:]]
    return f"{', '.join([variable, *within])}: {message.removeprefix('Value error, ')}"
