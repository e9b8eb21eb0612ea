"""Tests of a logger's samples. Each gives a mask that is true where a sample is not to be believed.

A test of one channel takes that channel's own samples, in order and without blanks. The thresholds
are assumed, and were checked on a real ship's one-minute log and its hourly means.
"""

from collections.abc import Callable, Collection, Sequence

import numpy as np

from propwatch_models.groups import Groups
from propwatch_models.units import HOUR_S, Floats, Ints, Mask

FILL_CODES = (999, 999.9, 999.99, 3276.7, 6553.5, 8888, 9999, 9999.9, 9999.99, 32767, 65535, 99999)

Running = Callable[[Floats], Mask]
"""Tells which of a channel's values show the engine running."""
Series = Callable[[], Floats]
"""Works out another quantity at the same times, if it is needed."""

_BY_CHANCE = 1e-8
"""A run of equal values is a fault if the channel's own habits make it less likely than this."""
_BY_CHANCE_IN_DOUBT = 1e-3
"""The same for a run that began with a jump, or that is still going on and might raise an alert."""
_RUNS_AROUND = 60
_LEAST_RUNS_AROUND = 4
_RUNS_TO_KNOW_A_CHANNEL = 20
_LEAST_REPEATS_ALONE = 5  # fewer can never be beyond chance, with so many runs around
_LEAST_LEVELS = 5  # a channel with fewer was made up, by stepping it between steady values


def is_one_of(values: Floats, codes: Collection[float]) -> Mask:
    """Equality in single precision, in which samples are stored."""
    found = np.zeros(len(values), bool)
    if codes and len(values):
        least, most = float(values.min()) - 1, float(values.max()) + 1
        for code in (code for code in codes if least <= code <= most):
            found |= values.astype(np.float32) == np.float32(code)
    return found


def fill_values(values: Floats, *, near: float = 0.03) -> Mask:
    """Codes for "no reading", such as 9999, unless a reading beside them is within `near`."""
    coded = is_one_of(values, FILL_CODES)
    if not coded.any():
        return coded
    runs = Groups.of(coded)
    others = np.pad(np.where(coded, np.nan, values), 1, constant_values=np.nan)
    beside = others[[runs.first, runs.last + 2]]
    is_reading = (np.abs(beside - values[runs.first]) <= near * np.abs(beside)).any(axis=0)
    return np.asarray(coded & ~np.repeat(is_reading, runs.size))


def stuck_values(values: Floats, running: Running, driver: Series | None = None) -> Mask:
    """Repeats of one value, in a channel that usually varies. The first of them is a reading.

    A coarse channel, such as whole rpm, can stand still for hours. It is stuck only if its
    `driver`, a quantity that it must follow, moves by more than 5 % meanwhile.
    """
    same = values[1:] == values[:-1]
    first, last = _runs_of_repeats(same, 2)
    if not running(values[first]).any():
        return np.zeros(len(values), bool)
    jumped = (np.abs(values[first] - values[first - 1]) > 0.05 * np.abs(values[first])) & (
        first > 0
    )
    is_well_known = len(same) - np.count_nonzero(same) >= _RUNS_TO_KNOW_A_CHANNEL
    in_doubt = (jumped & is_well_known) | (last == len(values) - 1)
    tested = running(values[first]) & (in_doubt | (last - first >= _LEAST_REPEATS_ALONE))
    first, last, in_doubt = first[tested], last[tested], in_doubt[tested]
    if len(first) == 0:
        return np.zeros(len(values), bool)
    chance, is_fine = _chance_of_a_repeat(values, running, first)
    if driver and (coarse := np.flatnonzero(~is_fine & (chance < 1))).size:
        driven_by = driver()
        for run in coarse:
            meanwhile = np.abs(driven_by[first[run] : last[run] + 1])
            is_fine[run] = meanwhile.min() < 0.95 * meanwhile.max()
    return _repeats_beyond_chance(first, last, np.where(is_fine, chance, 1), in_doubt, len(values))


def still_while(
    values: Floats, running: Running, driver: Series, moves: Callable[[Floats], bool]
) -> Mask:
    """Repeats of one value while its `driver` moves. This needs no history of noise."""
    found = np.zeros(len(values), bool)
    first, last = _runs_of_repeats(values[1:] - values[:-1] == 0, _LEAST_LEVELS)
    under_way = running(values[last])
    if not under_way.any():
        return found
    first, last, driven_by = first[under_way], last[under_way], driver()
    # Most runs are cheaply seen to be calm, each taken with the rows up to the next.
    stirs = np.maximum.reduceat(driven_by, first) > 1.05 * np.minimum.reduceat(driven_by, first)
    for start, end in zip(first[stirs], last[stirs] + 1, strict=True):
        found[start + 1 : end] = moves(driven_by[start:end])
    return found


def speed_moves(speed: Floats) -> bool:
    """By more than 5 %, which moves a propeller's torque by 10 % and its power by 15 %."""
    return _moves(speed, 1.05)


def power_drifts(power: Floats) -> bool:
    """Gradually, and by more than the weather can do to a fixed propeller at one speed."""
    power = power[
        power > 0.1
    ]  # of the rating: a ship that is still slowing down needs next to none
    return _moves(power, 1.6) and bool(np.abs(np.diff(power)).max() < np.ptp(power) / 3)


def _moves(values: Floats, times: float) -> bool:
    """Whether the most is so many `times` the least, with the noise allowed for."""
    beyond = values.max(initial=0) - times * values.min(initial=np.inf)
    return bool(
        beyond > 0
        and beyond > 4 * np.median(np.abs(np.diff(values)))
        and len(np.unique(values)) >= _LEAST_LEVELS
    )


def stuck_torque(
    load: Floats, speed: Floats, was_stuck: Mask, *, within: float = 0.002, least: int = 10
) -> Mask:
    """Power that a meter works out from a stuck torque, so that it still moves with the rpm.

    The speed moves, but for at `least` so many samples power over speed stays `within` so much,
    where it varied before, or else moves by no more than the rounding of the power. Where it
    `was_stuck` at that value the day before, the speed need not move.
    """
    found, rows = np.zeros(len(load), bool), ((speed > 0.35) & (load > 0)).nonzero()[0]
    load, speed = load[rows], speed[rows]
    if len(rows) <= least or (speed.max() < 1.05 * speed.min() and not was_stuck.any()):
        return found
    torque, changes = load / speed, np.abs(np.diff(load))
    rounding = np.clip(changes.min(where=changes > 0, initial=1) / load, 1e-5, 0.01)
    steps = np.abs(np.diff(torque)) / torque[1:]
    for bar in (within, 1.1 * rounding[1:]):
        for first, last in zip(*_runs_of_repeats(steps < bar, least), strict=True):
            run = slice(first, last + 1)
            if was_stuck[rows[last]] or speed_moves(speed[run]):
                spread = np.ptp(np.quantile(torque[run], [0.05, 0.95])) / torque[first]
                varied = first >= least and np.median(steps[first - least : first]) > within
                if spread < max(rounding[run].max(), 4 * within * varied):
                    found[rows[first + 1 : last + 1]] = True
    return found


def plateaus(time_s: Ints, engine: Sequence[Floats], *, longest_s: int = HOUR_S) -> Mask:
    """Rows in which rpm and power both stand still, between a jump of 5 % in and another out.

    A hang repeats the last real reading, so it seldom starts with a jump: these were made up.
    `engine` holds the rpm first.
    """
    found = np.zeros(len(time_s), bool)
    first, last = _runs_of_repeats(repeated_rows(engine)[1:], 2)
    if len(first) == 0:
        return found
    levels = np.abs([values[first] for values in engine])
    may_be = (time_s[last] - time_s[first] <= longest_s) & (levels[1:] > 0).any(axis=0)
    if not may_be.any():
        return found
    away = np.arange(1, 11)[:, None]
    beside = np.clip([first - away, last + away], 0, len(time_s) - 1)
    steps = np.abs([values[beside] - values[first] for values in engine])  # channel, side, row, run
    kept = (
        may_be
        & (steps[:, :, 0] > 0.05 * levels[:, None]).any(axis=0).all(axis=0)
        # An rpm that is mostly the same outside is only coarse, and the power may be a code.
        & ((steps[0] > 0).mean(axis=(0, 1)) >= 0.5)
    )
    for start, end in zip(first[kept], last[kept] + 1, strict=True):
        found[start:end] = True
    return found


def whole_means(values: Floats, are_means: bool) -> Mask:
    """Whole numbers among means: the mean of a whole rpm may stand still for hours.

    Values that are often whole, and otherwise have several decimals, are taken to be means too.
    """
    off_whole, off_tenths = (np.abs(v - np.round(v)) > 0.001 for v in (values, 10 * values))
    often_whole = (~off_whole[Groups.of(values).first]).mean() > 0.05
    return np.asarray(~off_whole & (are_means or (often_whole and off_tenths.any())))


def hung_rows(
    engine: Sequence[tuple[Floats, Running]], others: Sequence[Floats], plateau: Mask
) -> Mask:
    """Rows that repeat the one before in every column, where the columns usually vary.

    `engine` holds each of its channels, with its test for running. Blanks are allowed. A fine one
    of them is evidence enough, except on a `plateau`; otherwise two columns must have frozen.
    """
    same = repeated_rows([*(values for values, _ in engine), *others])
    if not same.any():
        return same
    first, last = _runs_of_repeats(same[1:], 2)
    under_way = np.any([running(values[first]) for values, running in engine], axis=0)
    if not under_way.any():
        return np.zeros(len(same), bool)
    first, last = first[under_way], last[under_way]
    goes_on, chance, witnesses = last == len(same) - 1, np.ones(len(first)), np.zeros(len(first))
    columns: list[tuple[Floats, Running]] = [*engine, *((values, np.isfinite) for values in others)]
    for column, (values, running) in enumerate(columns):
        if (tested := running(values[first])).any():
            own = np.flatnonzero(~np.isnan(values))
            rows, runs = own.searchsorted(first[tested]), Groups.of(values[own])
            of_one, is_fine = _chance_of_a_repeat(values[own], running, rows)
            earlier = rows - runs.first[runs.first.searchsorted(rows, side="right") - 1]
            # A coarse channel stands still far longer when it sits in the middle of a step.
            fair = np.where(is_fine, of_one, of_one**0.25)
            froze = (fair < 1) & ((earlier < 2) | (fair**earlier > _BY_CHANCE_IN_DOUBT))
            is_engine = column < len(engine)
            witnesses[tested] += froze * (1 + (is_fine & is_engine))
            counts = froze & ~(plateau[first[tested]] & is_engine)
            chance[tested] *= np.where(goes_on[tested], of_one, fair) ** counts
    chance[witnesses < 2] = 1
    return _repeats_beyond_chance(first, last, chance, goes_on, len(same))


def repeated_rows(columns: Sequence[Floats]) -> Mask:
    """Rows that equal the one before in every column."""
    found = np.ones(len(columns[0]), bool)
    found[:1], same = False, found[1:]
    for values in columns:
        if not np.count_nonzero(same):
            break
        blank = np.isnan(values)
        same &= (values[1:] == values[:-1]) | (blank[1:] & blank[:-1])
    return found


def spikes(values: Floats, least: float, *, longest: int = 2, times: float = 12) -> Mask:
    """Up to `longest` samples in a row that stand out from those around them.

    This is Hampel's filter. A spike stands out by at least `least`, and by so many `times` the
    lower third of the steps nearby, so that a seaway is not mistaken for one. Frequent spikes
    would pass for noise, so steps over two and three samples are tried too. Where every other
    sample stands out, none can be believed.
    """
    found, count = np.zeros(len(values), bool), len(values)
    jumps = (np.abs(values[1:] - values[:-1]) > least).nonzero()[0]
    if len(jumps) == 0 or count <= 2 * longest + 1:
        return found
    rows = np.unique(_around(jumps, longest, count))
    off = np.abs(values[rows] - _middle(values[_around(rows, longest, count)]))
    three = values[_around(rows, 1, count)]
    before, own, after = three.T
    alone = np.abs(own - _middle(three)) / 2  # as noise can zigzag too
    off = np.maximum(off, alone * (np.minimum(before, after) > least))
    rows, off = rows[off > least], off[off > least]
    for lag in (1, 2, 3) if len(rows) else ():
        steps = np.abs(values[lag:] - values[:-lag])
        found[rows] |= off > times * np.sort(steps[_around(rows, 30, len(steps))])[:, 20]
    return found


def swing(values: Floats, reach: int) -> Floats:
    """The range of the samples within reach of each."""
    return np.asarray(np.ptp(values[_around(np.arange(len(values)), reach, len(values))], axis=1))


def unsteady_means(speed: Floats, *, sea_speed: float = 0.7) -> Mask:
    """Long means during which the shaft's speed, as a share of its rating, probably changed.

    Power goes with the cube of speed, so such a mean lies above the curve that the engine kept to.
    A steady mean is within 5 % of both its neighbours, or 8.5 % at `sea_speed`. So is one within
    1.5 % of a neighbour that is steady or at sea speed: a mix of speeds seldom comes so near.
    """
    at_sea = speed >= sea_speed
    near = np.pad(speed, 1, constant_values=np.nan)
    apart = np.abs([near[:-2] - speed, near[2:] - speed]) / np.maximum(np.abs(speed), 1e-3)
    steady = np.where(at_sea, ~(apart > 0.085).any(axis=0), (apart <= 0.05).all(axis=0))
    sure = np.pad(steady | at_sea, 1)
    return np.asarray(~(steady | ((apart <= 0.015) & [sure[:-2], sure[2:]]).any(axis=0)))


def dead_power(load: Floats, speed: Floats, *, least: float = 0.03) -> Mask:
    """Less than the `least` share of the propeller law's power, while the shaft is well ahead."""
    return (speed > 0.35) & (load < least * speed * speed * speed)


def dead_rpm(load: Floats, speed: Floats) -> Mask:
    """A shaft that reads as at rest while it carries a fifth of the rated power."""
    return (np.abs(speed) < 0.05) & (load > 0.2)


def _middle(rows: Floats) -> Floats:
    """The median of each row of an odd length, far quicker than `np.median` for so few."""
    ordered = np.sort(rows)
    return np.where(np.isnan(ordered[:, -1]), np.nan, ordered[:, rows.shape[1] // 2])


def _around(rows: Ints, reach: int, count: int) -> Ints:
    """For each row, those within reach, mirrored at the ends."""
    near = np.abs(rows[:, None] + np.arange(-reach, reach + 1))
    return np.asarray(np.abs(count - 1 - np.abs(count - 1 - near)) % count)


def _chance_of_a_repeat(values: Floats, running: Running, rows: Ints) -> tuple[Floats, Mask]:
    """How often a value repeats in the runs of equal values before each of these rows.

    Early in a log, later runs make up the number. The chance is 1 unless the channel goes up and
    down there. Also given: whether its resolution is fine beside both its level and its noise.
    """
    runs = Groups.of(values)
    count = min(len(runs.first) - 1, _RUNS_AROUND)
    if count < _LEAST_RUNS_AROUND:
        return np.ones(len(rows)), np.zeros(len(rows), bool)
    run = runs.first.searchsorted(rows, side="right") - 1
    near = np.maximum(run - count, 0)[:, None] + np.arange(count + 1)
    # The geometric mean of the lengths, so that one earlier fault does not make faults usual.
    lengths = np.where(
        running(values[runs.first[near]]) & (near != run[:, None]), runs.size[near], 1
    )
    chance = 1 - np.exp(-(np.log(lengths).sum(axis=1) + np.log(2)) / count)
    steps = np.diff(values[runs.first[near]])
    wavers = (steps[:, 1:] * steps[:, :-1] < 0).sum(axis=1) >= max(0.3 * count - 1, 1)
    least = np.abs(steps).min(axis=1)
    is_fine = (least < 0.003 * np.abs(values[runs.first[run]])) & (
        (np.abs(steps) > 1.5 * least[:, None]).mean(axis=1) > 1 / 3
    )
    return np.where(wavers, chance, 1), is_fine


def _runs_of_repeats(same: Mask, least: int) -> tuple[Ints, Ints]:
    """The first and last rows of runs with at least so many repeats."""
    padded = np.zeros(max(len(same) - least + 3, 2), bool)
    starts = padded[1:-1]  # where so many begin, so that short runs, which are many, cost nothing
    starts[:] = same[: len(starts)]
    for later in range(1, least):
        starts &= same[later : later + len(starts)]
    edges = (padded[1:] != padded[:-1]).nonzero()[0]
    return edges[::2], edges[1::2] + (least - 1)


def _repeats_beyond_chance(
    first: Ints, last: Ints, chance: Floats, in_doubt: Mask, count: int
) -> Mask:
    bar = np.where(in_doubt, _BY_CHANCE_IN_DOUBT, _BY_CHANCE)
    found = np.zeros(count, bool)
    for run in np.flatnonzero(chance ** (last - first) < bar):
        found[first[run] + 1 : last[run] + 1] = True
    return found
