"""What people ask of a running propwatch. Commands travel with the events, but are no facts
about the ship, so the processor never sees them."""

from typing import Literal

from propwatch.processor import Event
from propwatch.processor.events import Revised


class Removed(Revised):
    """Erases the ship. Events of a lower revision are dropped from then on."""

    type: Literal["removal"] = "removal"


Command = Removed
Message = Event | Command
