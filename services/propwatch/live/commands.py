"""What people ask of a running propwatch. Commands travel with the events, but are no facts
about the ship, so the processor never sees them."""

from typing import Literal

from pydantic import Field

from propwatch.errors import PropwatchError
from propwatch.processor import Event
from propwatch.processor.events import Revised

LONGEST_NOTE = 500


class Removed(Revised):
    """Erases the ship. Events of a lower revision are dropped from then on."""

    type: Literal["removal"] = "removal"


class SentBeforeRemovalError(PropwatchError):
    def __init__(self, vessel: str) -> None:
        super().__init__(
            f"{vessel} has been removed, and this was sent before that, going by the sender's "
            "clock. To add her again, check that clock, and send again in a few minutes."
        )


class Acknowledged(Revised):
    """Someone has an incident in hand, and needs no reminders of it."""

    type: Literal["acknowledgement"] = "acknowledgement"
    incident: str = Field(max_length=100)
    note: str = Field(default="", max_length=LONGEST_NOTE)
    grounds: frozenset[str] = frozenset()
    """What they knew of it. So a replay, or a page left open, cannot acknowledge worse news."""


Command = Removed | Acknowledged
Message = Event | Command
