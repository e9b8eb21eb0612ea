"""Where Grafana is, and how it reaches InfluxDB."""

from typing import Annotated

from pydantic import AfterValidator, SecretStr
from pydantic_settings import SettingsConfigDict

from propwatch.settings import EnvironmentSettings
from propwatch.sinks.influx.settings import Token, checked_url

_Url = Annotated[str, AfterValidator(lambda url: checked_url(url, "http://localhost:3000"))]


class GrafanaSettings(EnvironmentSettings):
    """The PROPWATCH_GRAFANA_* variables. Without a URL, Grafana is not in use."""

    model_config = SettingsConfigDict(env_prefix="PROPWATCH_GRAFANA_")

    url: _Url | None = None
    token: Token = SecretStr("")
    """A service account's token, or `user:password`."""
    influx_url: _Url | None = None
    """InfluxDB's address as Grafana sees it, where that differs from PROPWATCH_INFLUX_URL."""
    influx_token: Token = SecretStr("")
    """A read-only token for Grafana to use in place of PROPWATCH_INFLUX_TOKEN."""
