"""A quick test that a few new samples cannot be an overload, without the rest of their day."""

import numpy as np

from propwatch_models.engine.power import derive_power
from propwatch_models.engine.spells import EnginePoints, shares_of_limits
from propwatch_models.observations.shafts import gives_shafts, one_shaft, shaft_profile
from propwatch_models.profile import Engine, VesselProfile
from propwatch_models.readings import COUNTERS, SHAFTS, Readings

_OF_ONE_ENGINE = (
    "rpm",
    "power_kw",
    "torque_knm",
    "fuel_me_t_per_day",
    "shaft_generator_kw",
)
_DECIDING = ("fuel_lcv_mj_kg", *(n + end for n in _OF_ONE_ENGINE for end in ("", "_1", "_2")))
_BITS = {name: 1 << place for place, name in enumerate(_DECIDING)}  # stored: add only at the end
_LONGEST_LEAD_IN_S = 60


def deciding_channels(samples: Readings) -> int:
    """A bit for each channel that the samples give and that the limits are judged by."""
    return sum(_BITS[name] for name in samples.columns if name in _BITS and samples.has(name))


def surely_inside_limits(samples: Readings, profile: VesselProfile) -> bool:
    """True only if every sample is inside every limit, whichever of them are later believed.

    A blank may be filled from a neighbour, so it counts as the worst value of its column. Without
    both an rpm and a power, or with a blank that a counter or an earlier sample may fill, nothing
    is sure. The samples must give all the `deciding_channels` that the ship has lately given.
    """
    engine = profile.engine
    if gives_shafts(samples, profile):
        each = (surely_inside_limits(one_shaft(samples, n), shaft_profile(profile)) for n in SHAFTS)
        return not engine.power_limit_kw and all(each)
    if "rpm" not in samples.columns:
        return False
    table = np.array(list(samples.columns.values()))
    blank = np.isnan(table)
    if not blank.any():
        return _all_inside(samples, engine)
    first_given_s = samples.time_s[blank.argmin(axis=1)][[n in _BITS for n in samples.columns]]
    begins_late = first_given_s.max() > samples.time_s[0] + _LONGEST_LEAD_IN_S
    if begins_late or not samples.columns.keys().isdisjoint(COUNTERS):
        return False
    filled = np.where(blank, np.fmax.reduce(table, axis=1, keepdims=True), table)
    highest, rpm = dict(zip(samples.columns, filled, strict=True)), samples["rpm"]
    slowest = highest | {"rpm": np.where(np.isnan(rpm), np.fmin.reduce(rpm), rpm)}
    return all(_all_inside(Readings(samples.time_s, own), engine) for own in (highest, slowest))


def _all_inside(samples: Readings, engine: Engine) -> bool:
    power = derive_power(samples, engine)
    points = EnginePoints(
        samples.time_s, samples["rpm"], power.engine_kw, power.propeller_kw, power.from_fuel
    )
    return all(share.max() <= 1 for share in shares_of_limits(points, engine).values())
