"""Tests of a logger's samples. Each gives a mask that is true where a sample is not to be believed.

A test of one channel takes that channel's own samples, in order and without blanks. The thresholds
are assumed, and were checked on a real ship's one-minute log and its hourly means.
"""

from collections.abc import Callable, Collection, Sequence

import numpy as np

from propwatch_models.groups import Groups
from propwatch_models.units import Floats, Ints, Mask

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


def stuck_torque(load: Floats, speed: Floats, *, within: float = 0.002, least: int = 10) -> Mask:
    """Power that a meter works out from a stuck torque, so that it still moves with the rpm.

    Power over speed varied before, then stays `within` so much for at `least` so many samples,
    while the speed moves by more than 5 %. A fixed propeller's torque would move by 10 %.
    """
    found, rows = np.zeros(len(load), bool), np.flatnonzero((speed > 0.35) & (load > 0))
    speed, torque = speed[rows], load[rows] / speed[rows]
    steps = np.abs(np.diff(torque)) / torque[1:]
    for first, last in zip(*_runs_of_repeats(steps < within, least), strict=True):
        run = slice(first, last + 1)
        if (
            first >= least
            and speed[run].min() < 0.95 * speed[run].max()
            and np.ptp(torque[run]) < 4 * within * torque[first]
            and np.median(steps[first - least : first]) > within
        ):
            found[rows[first + 1 : last + 1]] = True
    return found


def whole_means(values: Floats, are_means: bool) -> Mask:
    """Whole numbers among means: the mean of a whole rpm may stand still for hours.

    Values that are often whole, and otherwise have several decimals, are taken to be means too.
    """
    off_whole, off_tenths = (np.abs(v - np.round(v)) > 0.001 for v in (values, 10 * values))
    often_whole = (~off_whole[Groups.of(values).first]).mean() > 0.05
    return np.asarray(~off_whole & (are_means or (often_whole and off_tenths.any())))


def hung_rows(engine: Sequence[tuple[Floats, Running]], others: Sequence[Floats]) -> Mask:
    """Rows that repeat the one before in every column, where the engine's figures usually vary.

    `engine` holds each of its channels, with its test for running. Blanks are allowed.
    """
    same = repeated_rows([*(values for values, _ in engine), *others])
    if not same.any():
        return same
    first, last = _runs_of_repeats(same[1:], 2)
    chance = np.ones(len(first))
    for values, running in engine:
        stuck_before = (
            (first > 2)
            & (values[first - 2] == values[first])
            & (values[first - 1] == values[first])
        )
        if (tested := running(values[first]) & ~stuck_before).any():
            own = np.flatnonzero(~np.isnan(values))
            rows = own.searchsorted(first[tested])
            of_one, is_fine = _chance_of_a_repeat(values[own], running, rows)
            chance[tested] *= np.where(is_fine, of_one, 1)
    return _repeats_beyond_chance(first, last, chance, last == len(same) - 1, len(same))


def repeated_rows(columns: Sequence[Floats]) -> Mask:
    """Rows that equal the one before in every column."""
    rows = np.flatnonzero(~(np.abs(np.diff(columns[0])) > 0)) + 1
    for values in columns if len(rows) else ():
        now, before = values[rows], values[rows - 1]
        rows = rows[(now == before) | (np.isnan(now) & np.isnan(before))]
    found = np.zeros(len(columns[0]), bool)
    found[rows] = True
    return found


def spikes(values: Floats, least: float, *, longest: int = 2, times: float = 12) -> Mask:
    """Up to `longest` samples in a row that stand out from the median of those around them.

    This is Hampel's filter. A spike stands out by at least `least`, and by so many `times` the
    lower third of the steps nearby, so that a seaway is not mistaken for one.
    """
    found = np.zeros(len(values), bool)
    steps = np.abs(np.diff(values))
    jumps = np.flatnonzero(steps > least)
    if len(jumps) == 0 or len(values) <= 2 * longest + 1:
        return found
    rows = np.unique(_around(jumps, longest, len(values)))
    off = np.abs(values[rows] - np.median(values[_around(rows, longest, len(values))], axis=1))
    rows, off = rows[off > least], off[off > least]
    found[rows] = off > times * np.sort(steps[_around(rows, 30, len(steps))])[:, 20]
    return found


def unsteady_means(speed: Floats, *, within: float = 0.05, sea_speed: float = 0.7) -> Mask:
    """Long means during which the shaft's speed, as a share of its rating, probably changed.

    Power goes with the cube of speed, so such a mean lies above the curve that the engine kept to.
    A steady mean is `within` so much of both its neighbours, or at `sea_speed` of one of them.
    """
    agrees = np.abs(np.diff(speed)) <= within * np.abs(speed[1:] + speed[:-1]) / 2
    before, after = np.append(False, agrees), np.append(agrees, False)
    steady = np.where(speed >= sea_speed, before | after | (len(speed) == 1), before & after)
    return np.asarray(~steady)[: len(speed)]


def dead_power(load: Floats, speed: Floats, *, least: float = 0.03) -> Mask:
    """Less than the `least` share of the propeller law's power, while the shaft is well ahead."""
    return (speed > 0.35) & (load < least * speed * speed * speed)


def dead_rpm(load: Floats, speed: Floats) -> Mask:
    """A shaft that reads as at rest while it carries a fifth of the rated power."""
    return (np.abs(speed) < 0.05) & (load > 0.2)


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
    padded = np.concatenate([[False], same, [False]])
    edges = np.flatnonzero(padded[1:] != padded[:-1])
    first, last = edges[::2], edges[1::2]
    long = last - first >= least
    return first[long], last[long]


def _repeats_beyond_chance(
    first: Ints, last: Ints, chance: Floats, in_doubt: Mask, count: int
) -> Mask:
    bar = np.where(in_doubt, _BY_CHANCE_IN_DOUBT, _BY_CHANCE)
    found = np.zeros(count, bool)
    for run in np.flatnonzero(chance ** (last - first) < bar):
        found[first[run] + 1 : last[run] + 1] = True
    return found
