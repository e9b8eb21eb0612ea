"""An alert, as it is stored and as it appears on the alerts topic."""

import datetime
from hashlib import sha256
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict

from propwatch.settings import Severity
from propwatch_models.assessment.results import Advice
from propwatch_models.engine.overloads import Episode

AlertType = Literal[
    "overload_started",
    "overload_critical",
    "overload_ended",
    "overload_sight_lost",
    "overload_withdrawn",
    "incident_started",
    "incident_escalated",
    "incident_continues",
    "incident_sight_lost",
    "incident_ended",
    "incident_withdrawn",
    "incident_summary",
    "advice_changed",
    "ship_silent",
    "ship_idle",
]

StoredFormat = Annotated[Literal[1, 2], AfterValidator(lambda _: 2)]
"""Of a ship's pending work and outbox. Format 2 only adds fields, so format 1 reads as it."""


class Stored(BaseModel):
    model_config = ConfigDict(frozen=True)


class Alert(Stored):
    format: Literal[1] = 1
    id: str
    """The same at every attempt to deliver it."""
    vessel: str
    type: AlertType
    severity: Severity
    """An overload ends at the severity that it reached, so that whoever was paged hears of it."""
    time: datetime.datetime
    """By the ship's data, not by the clock."""
    title: str
    body: str
    episode: Episode | None = None
    advice: Advice | None = None
    notifies: bool = True
    """Whether it is a message for people. If not, it is only listed."""
    incident: str | None = None
    """The id of the incident that it belongs to."""
    url: str | None = None
    """Of the incident's page, or else the ship's. It is added as the alert is given out."""

    def linked(self, public_url: str | None) -> Self:
        url = public_url and f"{public_url}/{page_path(self.vessel, self.incident)}"
        return self.model_copy(update={"url": url})

    @property
    def is_of_overload(self) -> bool:
        return self.type.startswith(("overload", "incident"))


def page_path(vessel: str, incident: str | None = None) -> str:
    return f"ships/{vessel}/incidents/{incident}" if incident else f"ships/{vessel}"


def alert_id(vessel: str, *facts: object) -> str:
    return sha256(" ".join(map(str, (vessel, *facts))).encode()).hexdigest()[:16]
