"""Whole days of samples, reduced to blocks, days, spells beyond a limit and faulty spans."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from propwatch_models.engine.power import derive_power
from propwatch_models.engine.spells import Spell, Timing, find_spells
from propwatch_models.groups import Groups
from propwatch_models.observations.blocks import observe_blocks
from propwatch_models.observations.channels import Carry, Quality, rows_of_day
from propwatch_models.observations.conditions import screen
from propwatch_models.observations.counters import with_rates
from propwatch_models.observations.days import Logged, TelemetryDays, reduce_to_days
from propwatch_models.observations.faults import Fault, find_faults, measure_watch
from propwatch_models.observations.shafts import gives_shafts, one_shaft, shaft_profile
from propwatch_models.observations.signals import (
    CONTEXT_S,
    Signals,
    join_shafts,
    read_signals,
)
from propwatch_models.observations.table import Observations
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import EARLIEST_TIME_S, LATEST_TIME_S, SHAFTS, Readings
from propwatch_models.units import DAY_S, Ints, Mask

CARRIED_FOR_S = 32 * DAY_S
"""After a longer silence, nothing is assumed of the sensors."""


@dataclass(frozen=True)
class Telemetry:
    blocks: Observations
    days: TelemetryDays
    spells: tuple[Spell, ...]
    faults: tuple[Fault, ...]
    carries: tuple[tuple[Carry, Carry], ...]
    """What each day took from the one before, and what it leaves to the next."""


@dataclass(frozen=True)
class _Judged:
    signals: Signals
    spells: tuple[Spell, ...]
    faults: tuple[Fault, ...]
    uneven: Mask
    """Two shafts do not both drive alike."""


@dataclass(frozen=True)
class _Day:
    readings: Readings
    logged: Logged
    spells: tuple[Spell, ...]
    faults: tuple[Fault, ...]
    frozen: Mask
    unsteady: Mask
    carries: tuple[Carry, Carry]


def observe_telemetry(
    samples: Readings,
    profile: VesselProfile,
    span: tuple[int, int] = (EARLIEST_TIME_S, LATEST_TIME_S),
    carried: Mapping[int, Carry] | None = None,
    ahead_s: Ints | None = None,
) -> Telemetry:
    """Reduce the UTC days of a span that has a sample. Those around it are only context.

    `carried` is what earlier days left, by their number. `ahead_s` are the times of samples that
    are known to be ahead of the clock.
    """
    if "fuel_me_t" in samples.columns:  # tonnes mean nothing without the hours that burned them
        fuel_t = np.where(np.isnan(samples["hours"]), np.nan, samples["fuel_me_t"])
        samples = Readings(samples.time_s, {**samples.columns, "fuel_me_t": fuel_t})
    ahead_s = samples.time_s[:0] if ahead_s is None else ahead_s
    days = list(_days(samples, profile, span, dict(carried or {}), ahead_s))
    running = screen(Readings.concatenate([day.readings for day in days]), profile.engine)
    blocks = observe_blocks(
        running,
        np.repeat([d.logged.interval_s for d in days], [len(d.readings) for d in days]),
        profile,
        frozen=np.concatenate([day.frozen for day in days]),
        unsteady=np.concatenate([day.unsteady for day in days]),
    )
    return Telemetry(
        blocks,
        reduce_to_days(blocks, [day.logged for day in days]),
        tuple(spell for day in days for spell in day.spells),
        tuple(fault for day in days for fault in day.faults),
        tuple(day.carries for day in days),
    )


def carry_into(day: int, left: Mapping[int, Carry]) -> Carry:
    """What the latest earlier day left, unless that is long ago."""
    earlier = (left[d] for d in range(day - 1, day - 1 - CARRIED_FOR_S // DAY_S, -1) if d in left)
    return next(earlier, {})


def _days(
    samples: Readings,
    profile: VesselProfile,
    span: tuple[int, int],
    left: dict[int, Carry],
    ahead_s: Ints,
) -> Iterator[_Day]:
    time_s = samples.time_s
    for day in (time_s[Groups.by_step(time_s, DAY_S).first] // DAY_S).tolist():
        if not span[0] <= day * DAY_S < span[1]:
            continue
        edges = time_s.searchsorted([day * DAY_S - CONTEXT_S, (day + 1) * DAY_S + CONTEXT_S])
        around, taken = samples.take(slice(*edges)), carry_into(day, left)
        around = with_rates(around, profile)
        judge = _judge_two_shafts if gives_shafts(around, profile) else _judge
        judged = judge(around, day, profile, taken)
        signals = judged.signals
        today, left[day] = rows_of_day(signals.raw.time_s, day), signals.carry
        of_power = signals.power_quality[today] * ~signals.stopped[today]
        frozen = (of_power == Quality.STUCK.value) | (of_power == Quality.HUNG.value)
        yield _Day(
            readings=signals.readings.take(today),
            logged=_logged(around.time_s, day, signals, frozen, ahead_s, profile),
            spells=judged.spells,
            faults=judged.faults,
            frozen=frozen,
            unsteady=judged.uneven[today] | (of_power == Quality.UNSTEADY_MEAN.value),
            carries=(taken, signals.carry),
        )


def _judge(samples: Readings, day: int, profile: VesselProfile, carried: Carry) -> _Judged:
    signals = read_signals(samples, day, profile, carried)
    faults = tuple(find_faults(signals, rows_of_day(signals.raw.time_s, day)))
    return _Judged(
        signals, _spells(signals, day, profile), faults, np.zeros(len(signals.raw), bool)
    )


def _judge_two_shafts(
    samples: Readings, day: int, profile: VesselProfile, carried: Carry
) -> _Judged:
    """Each shaft against its own limits, and the two together against a certified limitation."""
    shafts = {}
    for shaft in SHAFTS:
        own = {key[2:]: value for key, value in carried.items() if key.startswith(f"{shaft}:")}
        shafts[shaft] = _judge(one_shaft(samples, shaft), day, shaft_profile(profile), own)
    both, uneven = join_shafts(shafts[1].signals, shafts[2].signals, profile.engine)
    carry = {f"{n}:{key}": v for n, one in shafts.items() for key, v in one.signals.carry.items()}
    spells = [spell for spell in _spells(both, day, profile) if spell.peak_limited_kw]
    faults: list[Fault] = []
    for shaft, one in shafts.items():
        spells += [spell.model_copy(update={"shaft": shaft}) for spell in one.spells]
        faults += [fault.model_copy(update={"shaft": shaft}) for fault in one.faults]
    return _Judged(replace(both, carry=carry), tuple(spells), tuple(faults), uneven)


def _spells(signals: Signals, day: int, profile: VesselProfile) -> tuple[Spell, ...]:
    today = rows_of_day(signals.raw.time_s, day)
    timing = Timing(signals.interval_s, signals.gap_s, signals.silence_s)
    return tuple(find_spells(signals.points, today, timing, profile))


def _logged(
    row_s: Ints, day: int, signals: Signals, frozen: Mask, ahead_s: Ints, profile: VesselProfile
) -> Logged:
    rows, today = rows_of_day(row_s, day), rows_of_day(signals.raw.time_s, day)
    frozen_kw = np.nan
    if frozen.any():
        repeated = signals.raw.take(today).take(frozen)
        frozen_kw = float(derive_power(repeated, profile.engine).propeller_kw[-1])
    sure_s = row_s[: rows.stop]
    sure_s = np.setdiff1d(sure_s, ahead_s) if len(ahead_s) else sure_s
    return Logged(
        first_sample_s=int(row_s[rows.start]),
        last_sample_s=int(row_s[rows.stop - 1]),
        reached_s=_reached_s(sure_s, signals.silence_s, 60 * profile.overload.ends_after_minutes),
        interval_s=signals.interval_s,
        samples=rows.stop - rows.start - signals.hung_rows,
        impossible_samples=int(
            np.count_nonzero(signals.rpm_quality[today] == Quality.IMPOSSIBLE.value)
        ),
        frozen_kw=frozen_kw,
        **vars(measure_watch(signals, today)),
    )


def _reached_s(row_s: Ints, silence_s: float, least_s: float) -> int:
    """The end of the last stretch of some length. A stray row says nothing of what time it is."""
    if len(row_s) == 0:
        return 0
    gaps = (row_s[1:] - row_s[:-1] > silence_s).nonzero()[0]
    if len(gaps) == 0:
        return int(row_s[-1]) if row_s[-1] - row_s[0] >= least_s else 0
    first_s, last_s = row_s[np.append(0, gaps + 1)], row_s[np.append(gaps, -1)]
    return int(last_s[last_s - first_s >= least_s].max(initial=0))
