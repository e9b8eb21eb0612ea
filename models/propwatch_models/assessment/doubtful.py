"""Overload episodes that probably never happened. They are listed, but not counted."""

from collections.abc import Sequence

import numpy as np

from propwatch_models.engine.overloads import Episode
from propwatch_models.engine.power import PowerSource
from propwatch_models.observations.table import Observations
from propwatch_models.trends.trend import Trend
from propwatch_models.units import to_time_s


def mark_doubtful(
    episodes: Sequence[Episode],
    observations: Observations,
    corrected: Observations,
    trend: Trend | None,
) -> tuple[Episode, ...]:
    """Mark a lone report that the fit cannot explain, and what wrong power figures explain."""
    if trend is None or not episodes:
        return tuple(episodes)
    odd_s = set(trend.points.time_s[trend.points.outlier].tolist())
    true_share = np.ones(len(episodes))
    if (metered := corrected.usable & ~observations.from_fuel).any():
        shares = corrected.power_kw[metered] / observations.power_kw[metered]
        peak_s = [to_time_s(episode.peak_time) for episode in episodes]
        true_share = np.interp(peak_s, observations.time_s[metered], shares)

    def is_doubtful(episode: Episode, share: float) -> bool:
        by_meter = episode.kind in ("torque", "power") and episode.power_source is PowerSource.METER
        explained = by_meter and share < 1 and share * (episode.peak_pct_of_limit or 0) <= 100
        return explained or (episode.is_one_report and to_time_s(episode.end) in odd_s)

    return tuple(
        episode.as_doubtful() if is_doubtful(episode, share) else episode
        for episode, share in zip(episodes, true_share.tolist(), strict=True)
    )
