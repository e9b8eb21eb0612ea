"""Signs in the reports that a ship has changed its trade.

The fit corrects for wind, speed and draught, but from how the ship has been run so far. Where
these leave their usual range the correction is least sure, and unreported things change too.
"""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from propwatch_models.trends.fit import priors
from propwatch_models.trends.fit.channels import Deviations
from propwatch_models.units import Floats, Ints, Mask

TradeSign = Literal["wind", "rpm", "draught", "sea_temp"]


def trade_changes(data: Deviations, starts: Ints) -> Mapping[TradeSign, Mask]:
    """For each break between voyages, which conditions differ clearly on its two sides."""
    conditions: Mapping[TradeSign, Floats] = {
        "wind": data.rows.wind_speed_kn,
        "rpm": data.log_rpm,
        "draught": data.log_draught,
        "sea_temp": data.rows.sea_temp_c,
    }
    day = data.day[starts]
    apart_days = day - day[1:, None]
    before_days, after_days = priors.TRADE_WINDOWS
    before = (apart_days < 0) & (apart_days >= -before_days)
    after = (apart_days >= 0) & (apart_days < after_days)

    def differs(name: TradeSign, column: Floats) -> Mask:
        given = ~np.isnan(column)
        rows = np.add.reduceat(given.astype(float), starts)
        means = np.add.reduceat(np.nan_to_num(column), starts) / np.maximum(rows, 1)
        sides = [side * rows for side in (before, after)]
        totals = [np.maximum(side.sum(axis=1), 1e-9) for side in sides]
        old, new = (side @ means / total for side, total in zip(sides, totals, strict=True))
        variance = (sides[0] * (means - old[:, None]) ** 2).sum(axis=1) / totals[0]
        share = sum(
            (side**2).sum(axis=1) / total**2 for side, total in zip(sides, totals, strict=True)
        )
        clear = np.maximum(
            priors.TRADE_SDS * np.sqrt(variance * share), priors.LEAST_TRADE_CHANGE[name]
        )
        return np.asarray(
            (np.abs(new - old) > clear) & (np.minimum(*totals) >= priors.LEAST_ROWS_AROUND)
        )

    return {name: differs(name, column) for name, column in conditions.items()}
