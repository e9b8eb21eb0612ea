"""Telemetry in 10-minute blocks, following ISO 19030-2 as public implementations give it."""

from functools import cache
from statistics import NormalDist

import numpy as np

from propwatch_models.groups import Groups
from propwatch_models.hull.wind import off_bow_deg
from propwatch_models.observations.conditions import Running, classify, observe, screen
from propwatch_models.observations.reference import MOST_RUDDER_DEG
from propwatch_models.observations.table import Observations, Use
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import CHANNELS, Readings
from propwatch_models.units import HOUR_S, Floats, Mask

BLOCK_S = 600
_MOST_DEVIATION = {"rpm": 3.0, "stw_kn": 0.5, "sog_kn": 0.5, "rudder_deg": 1.0}


@cache
def _chauvenet_deviations(count: int) -> float:
    """The z at which N·erfc(z/√2) falls to ½. A lone sample is never an outlier."""
    return NormalDist().inv_cdf(1 - 0.25 / max(count, 2))


def filtered_mean(values: Floats, blocks: Groups, is_angle: bool = False) -> tuple[Floats, Floats]:
    """Each block's mean and standard deviation after one pass of Chauvenet's criterion.

    Angles, in degrees, are measured round the circle from their circular mean.
    """
    missing = np.isnan(values)
    count = blocks.size - blocks.count(missing) if missing.any() else blocks.size

    def total(of: Floats) -> Floats:
        if count is not blocks.size:
            of = np.where(missing, 0, of)
        return np.add.reduceat(of, blocks.first).astype(float)

    if is_angle:
        radians = np.radians(values, dtype=np.float32)  # far quicker, and only a first guess
        centre = np.degrees(np.arctan2(total(np.sin(radians)), total(np.cos(radians))))
    else:
        centre = total(values) / np.maximum(count, 1)
    offset = blocks.spread(centre)
    np.subtract(values, offset, out=offset)
    if is_angle:
        turns = offset * (1 / 360)
        offset -= np.multiply(np.rint(turns, out=turns), 360, out=turns)
    square = offset * offset
    offsets, squares = total(offset) if is_angle else 0.0, total(square)

    # Outliers are few, so it is quicker to take them out of the sums than to sum again.
    counts, which = np.unique(count, return_inverse=True)
    deviations = np.array([_chauvenet_deviations(number) for number in counts.tolist()])[which]
    dropped = np.flatnonzero(square > blocks.spread(deviations**2 * squares / np.maximum(count, 1)))
    block = np.searchsorted(blocks.first, dropped, side="right") - 1
    kept = count - np.bincount(block, minlength=len(count))
    divisor = np.where(kept > 0, kept, np.nan)
    shift = (offsets - np.bincount(block, offset[dropped], len(count))) / divisor
    variance = (squares - np.bincount(block, square[dropped], len(count))) / divisor - shift**2
    return centre + shift, np.sqrt(np.maximum(variance, 0))


def observe_blocks(
    samples: Running, interval_s: Floats, profile: VesselProfile, *, frozen: Mask, unsteady: Mask
) -> Observations:
    """One observation for each block that has a sample, timed at the start of the block.

    The trend leaves out a block only for unsteady rpm or a turn, since a noisy log or a busy
    autopilot does not move the margin. The reference values must pass every filter.
    `frozen` and `unsteady` are the signal layer's verdicts on the samples.
    """
    time_s = samples.readings.time_s
    blocks = Groups.by_step(time_s, BLOCK_S)
    means, wavering = {}, {}
    for name, column in samples.readings.columns.items():
        values = samples.where_possible(column)
        means[name], deviation = filtered_mean(values, blocks, CHANNELS[name].is_angle)
        wavering[name] = deviation > _MOST_DEVIATION.get(name, np.inf)

    running = screen(Readings(time_s[blocks.first] // BLOCK_S * BLOCK_S, means), profile.engine)
    turning = off_bow_deg(running.readings["rudder_deg"]) > MOST_RUDDER_DEG
    use = classify(running, profile.engine, unsteady=turning | wavering.get("rpm", False))
    use[(use == Use.NO_POWER) & (blocks.count(frozen) > 0)] = Use.FROZEN
    use[np.isin(use, (Use.USABLE, Use.NO_POWER)) & (blocks.count(unsteady) > 0)] = Use.UNSTEADY
    use[blocks.count(samples.impossible) == blocks.size] = Use.IMPOSSIBLE
    steady = ~np.any([turning, *wavering.values()], axis=0)
    hours = np.maximum(interval_s[blocks.first], BLOCK_S) / HOUR_S
    return observe(running, use, hours, profile, steady=steady, from_telemetry=True)
