"""Grafana's HTTP interface, through grafana-api, with errors that say what to fix."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlsplit

from propwatch.errors import PropwatchError
from propwatch.grafana.definitions import DATA_SOURCE_UID, Document
from propwatch.grafana.settings import GrafanaSettings
from propwatch.sinks.influx.settings import without_secrets

_TIMEOUT_S = 30
_CHECK_URL = "Set PROPWATCH_GRAFANA_URL to the address at which a browser shows Grafana."


class GrafanaError(PropwatchError):
    def __init__(self, problem: str, fix: str, status: int | None = None) -> None:
        super().__init__(f"{problem} {fix}")
        self.problem, self.status = problem, status


class Server:
    """`client` is grafana-api's. Use it only inside `explaining_errors`."""

    def __init__(self, settings: GrafanaSettings, other_secrets: Sequence[str] = ()) -> None:
        from grafana_api.grafana_face import GrafanaFace

        token = settings.token.get_secret_value()
        if not settings.url:
            raise GrafanaError("Grafana's address is not set.", _CHECK_URL)
        if not token:
            raise GrafanaError(
                "There is no token for Grafana.",
                "Make a service account with the Admin role, under Administration > Users and "
                "access, and put its token in PROPWATCH_GRAFANA_TOKEN.",
            )
        self.url = settings.url
        self._secrets = [token, *other_secrets]
        address = urlsplit(settings.url)
        self.client: Any = GrafanaFace(
            tuple(token.encode().split(b":", 1)) if ":" in token else token,
            protocol=address.scheme,
            host=address.netloc,
            url_path_prefix=f"{address.path}/".lstrip("/"),
            timeout=_TIMEOUT_S,
        )
        self.client.api.s.max_redirects = 0  # following one would turn a POST into a GET

    @contextmanager
    def explaining_errors(self, task: str) -> Iterator[None]:
        """Turns failures into GrafanaError. `task` completes "Grafana could not ..."."""
        from grafana_api.grafana_api import GrafanaException

        try:
            yield
        except GrafanaException as error:
            raise self._refused(task, error.status_code, error.response) from None
        except (ValueError, TypeError, LookupError):  # as grafana-api fails on a page of HTML
            raise GrafanaError(f"What answers at {self.url} is not Grafana.", _CHECK_URL) from None
        except OSError as error:
            moved = getattr(error, "response", None) is not None
            problem = (
                "redirects elsewhere" if moved else f"does not answer ({type(error).__name__})"
            )
            raise GrafanaError(f"Grafana at {self.url} {problem}.", _CHECK_URL) from None

    def version(self) -> str:
        with self.explaining_errors("give its version"):
            health = self.client.api.GET("/health")
            return self._printable(health.get("version", "")) if health["database"] else ""

    def find(self, path: str, what: str, absent: Sequence[int] = (404,)) -> Document | None:
        try:
            with self.explaining_errors(f"look for {what}"):
                return dict(self.client.api.GET(path))
        except GrafanaError as error:
            if error.status in absent:
                return None
            raise

    def test_data_source(self) -> None:
        try:
            with self.explaining_errors("read InfluxDB"):
                self.client.api.GET(f"/datasources/uid/{DATA_SOURCE_UID}/health")
        except GrafanaError as error:
            if error.status != 400:
                raise
            raise GrafanaError(
                error.problem,
                "If Grafana reaches InfluxDB at another address, as it does from a container, set "
                "PROPWATCH_GRAFANA_INFLUX_URL. Check the token and the bucket, then push again.",
            ) from None

    def _refused(self, task: str, status: int, answer: object) -> GrafanaError:
        said = answer.get("message", answer) if isinstance(answer, dict) else answer
        fix = {
            401: "Check PROPWATCH_GRAFANA_TOKEN.",
            403: "The token's service account needs the Admin role.",
            404: f"{_CHECK_URL} propwatch needs Grafana 12 or later.",
            409: "Rename or remove what is in the way, then push again.",
        }.get(status, "Grafana's own log may say more.")
        problem = f"Grafana at {self.url} could not {task} ({status}: {self._printable(said)})."
        return GrafanaError(problem, fix, status)

    def _printable(self, said: object) -> str:
        return without_secrets(str(said), self._secrets)
