"""Events as messages of a modest size, and back."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field, TypeAdapter, ValidationError

from propwatch.errors import PropwatchError
from propwatch.live.commands import Message
from propwatch.processor import MaintenanceLogged, NoonReported, TelemetryLogged

LARGEST_MESSAGE = 400_000

_VALUES_A_MESSAGE = 12_000  # each takes 25 bytes at most
_JOBS_A_MESSAGE = 25  # each may have a note of 12 kB
_MESSAGE: TypeAdapter[Message] = TypeAdapter(Annotated[Message, Field(discriminator="type")])


def to_messages(event: Message) -> Iterator[bytes]:
    for part in _parts(event):
        message = part.model_dump_json().encode()
        if len(message) > LARGEST_MESSAGE:
            raise PropwatchError(
                f"the {event.type} of {event.vessel} takes {len(message) // 1000:,} kB, "
                f"and {LARGEST_MESSAGE // 1000} kB is the most: leave out what is not needed."
            )
        yield message


def from_message(message: bytes) -> Message:
    """Raises PropwatchError, with a short reason, for anything that is not an event."""
    try:
        return _MESSAGE.validate_json(message)
    except ValidationError as error:
        fault = error.errors(include_input=False)[0]
        place = ".".join(map(str, fault["loc"]))
        problem = fault["msg"].removeprefix("Value error, ")
        reason = f"{place}: {problem}" if place else problem
    except Exception as error:  # whatever a validator lets through, the message is the cause
        reason = repr(error)
    raise PropwatchError(f"not a propwatch event: {reason[:500]}")


def _parts(event: Message) -> Iterator[Message]:
    if isinstance(event, TelemetryLogged | NoonReported):
        yield from event.in_batches(_VALUES_A_MESSAGE // (len(event.readings.columns) + 1))
    elif isinstance(event, MaintenanceLogged) and event.jobs:
        for first in range(0, len(event.jobs), _JOBS_A_MESSAGE):
            yield event.model_copy(update={"jobs": event.jobs[first : first + _JOBS_A_MESSAGE]})
    else:
        yield event
