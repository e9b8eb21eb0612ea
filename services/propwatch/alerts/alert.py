"""An alert, as it is stored and as it appears on the alerts topic."""

import datetime
from hashlib import sha256
from typing import Literal

from pydantic import BaseModel, ConfigDict

from propwatch.settings import Severity
from propwatch_models.assessment.results import Advice
from propwatch_models.engine.overloads import Episode

AlertType = Literal[
    "overload_started",
    "overload_critical",
    "overload_ended",
    "overload_withdrawn",
    "advice_changed",
    "ship_silent",
]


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


def alert_id(vessel: str, *facts: object) -> str:
    return sha256(" ".join(map(str, (vessel, *facts))).encode()).hexdigest()[:16]
