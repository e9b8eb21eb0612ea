"""What the data shows and no log mentions."""

import datetime
from typing import Literal

from propwatch_models.estimate import Result
from propwatch_models.wording.sentences import Worded


class DetectedEvent(Result):
    """Something that the data shows and no log mentions."""

    kind: Literal["unlogged_cleaning", "sensor_drift", "sensor_step", "sensor_frozen"]
    date: datetime.date
    description: Worded
    """One or two plain sentences with the figures."""
    sensor: Literal["speed_log", "power_meter", "rpm"] | None = None
    ongoing: bool = False
    """A sensor fault that still affects the newest data."""
