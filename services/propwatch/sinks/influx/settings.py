"""Where InfluxDB is, and the handling of addresses and tokens that Grafana shares."""

from base64 import b64encode
from collections.abc import Iterable
from typing import Annotated
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, SecretStr
from pydantic_settings import SettingsConfigDict

from propwatch.settings import EnvironmentSettings


def checked_url(url: str, example: str) -> str:
    """A server's address that is safe to print. The error never repeats what was given."""
    try:
        parts = urlsplit(url.strip())
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable or parts.query or parts.fragment:
        raise ValueError(f"give an address such as {example}")
    if "@" in parts.netloc:
        raise ValueError("leave the user and password out of the address: they go in the token")
    return parts.geturl().rstrip("/")


def checked_token(token: SecretStr) -> SecretStr:
    """An HTTP library would quote a malformed header, secret and all, in its error."""
    text = token.get_secret_value().strip()
    if not text.isprintable() or not (text.isascii() or ":" in text):
        raise ValueError("the token holds a line break or another stray character: copy it again")
    return SecretStr(text)


def authorisation(token: str) -> str:
    """The header for a 2.x token, which never holds a colon, or for 1.x's `user:password`."""
    return f"Basic {b64encode(token.encode()).decode()}" if ":" in token else f"Token {token}"


def without_secrets(message: str, tokens: Iterable[str]) -> str:
    """A server's message as one short line. An error page may repeat the request's headers."""
    for token in filter(None, tokens):
        message = message.replace(token, "***").replace(b64encode(token.encode()).decode(), "***")
    message = "".join(c if c.isprintable() else " " for c in message).rstrip(". ")
    return message if len(message) <= 400 else f"{message[:200]} … {message[-200:]}"


Token = Annotated[SecretStr, AfterValidator(checked_token)]
_Url = Annotated[str, AfterValidator(lambda url: checked_url(url, "http://localhost:8086"))]


class InfluxSettings(EnvironmentSettings):
    """The PROPWATCH_INFLUX_* variables. Without a URL, InfluxDB is not in use."""

    model_config = SettingsConfigDict(env_prefix="PROPWATCH_INFLUX_")

    url: _Url | None = None
    token: Token = SecretStr("")
    """An API token for 2.x; `user:password`, or nothing, for 1.x."""
    org: str = "propwatch"
    """1.x has no organisations."""
    bucket: str = Field(default="propwatch", pattern=r"^[^\x00-\x1f\"\\]+$")
    """In 1.x, the database."""
