"""What the forecast says."""

import datetime

from propwatch_models.estimate import Estimate, Result


class MarginCrossing(Result):
    """When the margin falls below a level, if no work is done.

    A date is None if it lies beyond the forecast, and that of the newest data if it has passed.
    """

    level_pct: float
    earliest: datetime.date | None
    likeliest: datetime.date | None
    latest: datetime.date | None


class WindLimit(Result):
    """The head wind in which holding the service speed takes the engine to its continuous limit.

    Force 0 means that it is there in calm water, and 12 that no wind brings it there.
    """

    service_speed_kn: float | None
    now_bft: Estimate
    after_docking_bft: Estimate | None
    strongest_seen_bft: float
    """Beyond this force the ship's response is extrapolated."""
