"""Readings that cannot be true, for any ship or for this one."""

from dataclasses import dataclass

import numpy as np

from propwatch_models.engine.power import Power, derive_power
from propwatch_models.profile import Engine
from propwatch_models.readings import CHANNELS, Readings
from propwatch_models.units import Mask

# Shares of the rating, all assumed: beyond the overspeed trip, and beyond what the fuel pumps give.
MOST_SPEED = 1.3
MOST_POWER = 1.5
MOST_TORQUE = 1.6
STOPPED_BELOW_SPEED = 0.15
"""No diesel runs steadily slower than this; the shaft is stopped or trailing."""


@dataclass(frozen=True)
class Impossible:
    """The rows in which one column cannot be right. `reason` follows the value in a sentence."""

    rows: Mask
    column: str
    reason: str


def out_of_range(readings: Readings) -> list[Impossible]:
    """Values that no ship gives."""
    found = []
    for name, column in readings.columns.items():
        channel = CHANNELS[name]
        rows = (column < channel.low) | (column > channel.high)
        if rows.any():
            bounds = f"{channel.low:,g} to {channel.high:,g} {channel.unit}"
            found.append(Impossible(rows, name, f"is outside {bounds}"))
    return found


def beyond_engine(
    readings: Readings, engine: Engine, power: Power | None = None
) -> list[Impossible]:
    """Speeds and powers that this engine cannot give, each under the column that it came from."""
    power = power or derive_power(readings, engine)
    speed = np.abs(readings["rpm"]) / engine.rated_shaft_rpm
    load = np.abs(power.engine_kw) / engine.mcr_kw
    too_fast = speed > MOST_SPEED
    too_much = (load > MOST_POWER) | ((load > MOST_TORQUE * speed) & (speed >= STOPPED_BELOW_SPEED))
    if not np.count_nonzero(too_fast | too_much):
        return []
    rating = f"an engine of {engine.mcr_kw:,g} kW at {engine.rated_shaft_rpm:.4g} shaft rpm"
    found = [Impossible(too_fast, "rpm", f"is too fast for {rating}")]
    for name in ("power_kw", "torque_knm", "fuel_me_t_per_day", "fuel_me_t"):
        if name in readings.columns and too_much.any():
            rows = too_much & (np.abs(readings[name]) > 0)
            found.append(Impossible(rows, name, f"is too much at that rpm for {rating}"))
            too_much &= ~rows
    return [fault for fault in found if fault.rows.any()]
