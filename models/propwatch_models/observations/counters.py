"""Rates from a logger's counters of revolutions, energy and fuel, however coarse their steps."""

import numpy as np

from propwatch_models.engine.power import at_propeller_kw
from propwatch_models.groups import Groups
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import COUNTERS, OF_SHAFT, Readings, first_given
from propwatch_models.units import HOUR_S, Floats, Ints, Mask

# All assumed.
_LEAST_STEPS = 50  # so that one step more or less is 2 %
_LEAST_STEPS_OF_A_PEAK = 20
_STEADY_WITHIN = 0.05
_LONGEST_STALL_H = 5 / 60
_LONGEST_GAP_ROWS = 10


def with_rates(samples: Readings, profile: VesselProfile) -> Readings:
    """The samples with each counter's rate, where that channel is not itself given.

    A counter stays among them only if it is the source of most of its channel.
    """
    columns = dict(samples.columns)
    for names in ({}, *OF_SHAFT.values()):
        for counter, (channel, _) in COUNTERS.items():
            own, name = names.get(counter, counter), names.get(channel, channel)
            if own not in columns:
                continue
            rows, rate = ~np.isnan(samples[own]), np.full(len(samples), np.nan)
            given = ~np.isnan(samples[name])
            if rows.sum() <= 2 * given.sum():
                del columns[own]
            if given[rows].all():
                continue
            rate[rows], _ = counter_rates(counter, samples.time_s[rows], samples[own][rows])
            if channel == "power_kw" and profile.files.power_at == "engine":
                taken_kw = samples[names.get("shaft_generator_kw", "shaft_generator_kw")]
                rate = at_propeller_kw(rate, taken_kw, profile.engine)
            columns[name] = first_given(samples[name], rate)
    return Readings(samples.time_s, columns)


def counter_rates(counter: str, time_s: Ints, counts: Floats) -> tuple[Floats, bool]:
    """The rate up to each reading, in order of time, and whether the counter is coarse.

    A rate is not known at the start, a reset or a gap. A coarse counter gains few steps a row, or
    is updated less often than logged, so its rate is taken over several rows.
    """
    (channel, factor), rates = COUNTERS[counter], np.full(len(counts), np.nan)
    if len(counts) < 2:
        return rates, False
    gains, gaps_h = np.diff(counts), np.diff(time_s) / HOUR_S
    gains[(gains < 0) | (gaps_h > _LONGEST_GAP_ROWS * np.median(gaps_h))] = np.nan
    moves, step = np.flatnonzero(gains > 0), _step_of(counts, gains)
    is_coarse = len(moves) > 0 and bool(
        np.median(gains[moves]) < _LEAST_STEPS * step or _rows_a_move(moves) > 1
    )
    exponent = -2 if channel == "rpm" else 1
    rates[1:] = _coarse_rates(gains, gaps_h, step, exponent) if is_coarse else gains / gaps_h
    return factor * rates, is_coarse


def _step_of(counts: Floats, gains: Floats) -> float:
    """The counter's resolution, to a millionth of its unit. Few readings make it seem coarser."""
    seen = np.unique(np.round(gains[gains >= 0].clip(0, 1e12), 6))
    apart = np.diff(seen)
    if not (apart > 1e-5).any():
        seen = counts.clip(-1e12, 1e12)
    elif (np.abs((seen / (least := apart[apart > 1e-5].min()) + 0.5) % 1 - 0.5) < 0.01).all():
        return float(least)  # a change of unit may have left it no round figure
    return float(np.gcd.reduce(np.round(1e6 * seen).astype(np.int64))) / 1e6


def _rows_a_move(moves: Ints) -> float:
    return float(np.median(np.diff(moves))) if len(moves) > 1 else 1


def _coarse_rates(gains: Floats, gaps_h: Floats, step: float, exponent: int) -> Floats:
    """Each row's gain an hour. A NaN gain is a break, and a long stall is a stop."""
    rates, runs = np.full(len(gains), np.nan), Groups.of(gains == 0)
    usual_h = _rows_a_move(np.flatnonzero(gains > 0)) * float(np.median(gaps_h))
    at_rest = runs.spread(runs.sum(gaps_h, gains == 0)) > max(_LONGEST_STALL_H, 5 * usual_h)
    rates[at_rest] = 0
    stretches = Groups.of(np.isnan(gains) | at_rest)
    for first, size in zip(stretches.first.tolist(), stretches.size.tolist(), strict=True):
        rows = slice(first, first + size)
        if (gains[rows] > 0).sum() > 1 and not np.isnan(gains[first]):
            rates[rows] = _running_rates(gains[rows], gaps_h[rows], step, exponent)
    return rates


def _running_rates(gains: Floats, gaps_h: Floats, step: float, exponent: int) -> Floats:
    """The steadiest rates that the readings allow, but NaN where they change too fast to tell.

    The share of the torque limit goes with the rate to this `exponent`. A short peak of that share
    is kept, since it can only be understated.
    """
    moves = np.flatnonzero(gains > 0)
    usual = float(np.median(gains[moves]))
    # A count is best known when it has just moved: to a step, or to one row's gain if less.
    error = abs(exponent) * min(step, usual / _rows_a_move(moves))
    # A reading that has not moved is only stale, unless it is the step that holds it back.
    rows = moves if usual > 1.5 * step else np.arange(len(gains))
    time_h, count = np.cumsum(gaps_h)[rows], np.cumsum(gains)[rows]
    bends, slopes = _taut_string(time_h, count, step)
    piece = (rows[bends].searchsorted(np.arange(len(gains))) - 1).clip(0, len(slopes) - 1)
    ends = count[bends]
    rise = exponent * np.diff(slopes) / slopes[:-1].clip(1e-9)
    levels = Groups.of(np.cumsum(np.append(0, np.abs(rise) > _STEADY_WITHIN)))
    steps, rise = np.add.reduceat(np.diff(ends), levels.first) / error, rise[levels.last[:-1]]
    is_peak = np.append(False, rise > 0) & np.append(rise < 0, True)
    wanted = np.where(is_peak, _LEAST_STEPS_OF_A_PEAK, _LEAST_STEPS)
    long_enough = np.repeat(steps >= wanted, levels.size)
    reached = np.cumsum(gains)

    def steady(reach: float) -> Mask:
        near = ends[1:-1].searchsorted([reached - gains - reach, reached + reach])
        change = np.abs(exponent * (slopes[near] - slopes[piece])).max(axis=0)
        return np.asarray(change <= _STEADY_WITHIN * slopes[piece])

    known = steady(_LEAST_STEPS / 2 * error) & (steps.sum() >= _LEAST_STEPS)
    # Where the rate jumps, the moment is known only to a step or two.
    known |= long_enough[piece] & ((gains > 2 * error) | steady(error))
    return np.where(known, slopes[piece], np.nan)


def _taut_string(time_h: Floats, count: Floats, step: float) -> tuple[Ints, Floats]:
    """The shortest path that stays from `count` to a step above: where it bends, and its slopes.

    No path in that band has fewer or lower peaks of slope (Davies and Kovac, 2001).
    """
    bends, slopes, height, reach = [0], list[float](), count[0] + step / 2, 64
    while (at := bends[-1]) < len(count) - 1:
        ahead, slack = slice(at + 1, at + 1 + reach), 0 if at else step / 2
        taken_h = time_h[ahead] - time_h[at]
        least = (count[ahead] - height - slack) / taken_h
        most = (count[ahead] + step - height + slack) / taken_h
        floor, ceiling = np.maximum.accumulate(least), np.minimum.accumulate(most)
        shut = int(np.argmax(floor > ceiling))
        if shut:
            rises = least[shut] > ceiling[shut - 1]
            slope = ceiling[shut - 1] if rises else floor[shut - 1]
            bend = at + 1 + int(np.flatnonzero((most if rises else least)[:shut] == slope)[-1])
            height, reach = count[bend] + step * rises, 64
        elif ahead.stop < len(count):
            reach *= 4
            continue
        else:
            bend = len(count) - 1
            wanted = slopes[-1] if slopes else (floor[-1] + ceiling[-1]) / 2
            slope = np.clip(wanted, floor[-1], ceiling[-1])
        bends.append(bend)
        slopes.append(float(slope))
    return np.array(bends), np.array(slopes)
