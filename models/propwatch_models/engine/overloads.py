"""Overload episodes, from spells of telemetry and from noon reports."""

import datetime
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Literal

import numpy as np

from propwatch_models.engine.power import PowerSource
from propwatch_models.engine.spells import (
    EnginePoints,
    Limit,
    Spell,
    describe,
    is_beyond,
    shares_of_limits,
)
from propwatch_models.estimate import Result
from propwatch_models.profile import OverloadRules, VesselProfile
from propwatch_models.units import DAY_S, HOUR_S, Floats, to_datetime

OverloadKind = Literal["torque", "power", "overspeed", "barred_range"]

_LIMITS: tuple[Limit, ...] = ("load", "speed", "barred_range")
_REPORTS_TOUCH_S = 2 * HOUR_S  # ship's noon moves with the clocks


class Episode(Result):
    """A stretch of running beyond a limit. Speeds are the shaft's, powers the engine's."""

    kind: OverloadKind
    start: datetime.datetime
    end: datetime.datetime
    severity: Literal["warning", "critical"]
    peak_pct_of_limit: float | None
    """None in the barred range, where only the time spent matters."""
    hours: float
    source: Literal["telemetry", "noon_report"]
    power_source: PowerSource
    ongoing: bool
    """The newest data does not yet show it to be over."""
    peak_time: datetime.datetime
    peak_rpm: float
    peak_power_kw: float | None
    mean_rpm: float
    mean_power_kw: float | None
    beyond_overload_limit: bool
    doubtful: bool = False
    """It rests on noon reports that do not fit the ship's other reports."""
    sight_lost_at: datetime.datetime | None = None
    """Set if bad or missing data followed it. It is then not `ongoing`, nor known to be over."""
    passed_power_limitation: bool = False
    """Power went past a certified limitation, which must be recorded and notified."""


def telemetry_episodes(
    spells: Iterable[Spell], rules: OverloadRules, newest_sample_s: int
) -> list[Episode]:
    """Join spells across midnight, and keep those that lasted long enough to count."""
    pause_s = 60 * rules.ends_after_minutes

    def continues(before: Spell, after: Spell) -> bool:
        next_s = before.next_sample_s or after.day_first_sample_s
        return (
            before.end_s // DAY_S != after.start_s // DAY_S
            and next_s - before.end_s <= before.gap_s
            and after.start_s - next_s < pause_s
        )

    ordered = sorted(spells, key=lambda spell: spell.start_s)
    episodes = []
    for limit in _LIMITS:
        counted: list[tuple[int, int]] = []
        for chain in _chains([spell for spell in ordered if spell.limit == limit], continues):
            start_s, end_s = chain[0].start_s, chain[-1].end_s
            if end_s - start_s < 60 * rules.counts_after_minutes:
                continue
            counted.append((start_s, end_s))
            episodes.append(
                _episode(
                    chain,
                    hours=(end_s - start_s) / HOUR_S,
                    spent=_hours_spent(counted, rules) >= rules.allowed_hours,
                    ongoing=_still_open(chain[-1], newest_sample_s, pause_s),
                    source="telemetry",
                )
            )
    return episodes


def noon_episodes(
    averages: EnginePoints, hours: Floats, profile: VesselProfile, newest_s: int
) -> list[Episode]:
    """Reports whose average is beyond a limit; reports that follow on make one episode.

    The barred range is not judged: an average can lie in it though the engine never did.
    """
    shares = shares_of_limits(averages, profile.engine)
    start_s = averages.time_s - np.round(hours * HOUR_S).astype(np.int64)
    episodes = []
    for limit in _LIMITS[:2]:
        beyond = np.flatnonzero(is_beyond(shares[limit]))
        apart = (np.diff(beyond) > 1) | (
            start_s[beyond[1:]] - averages.time_s[beyond[:-1]] > _REPORTS_TOUCH_S
        )
        for rows in np.split(beyond, np.flatnonzero(apart) + 1) if len(beyond) else ():
            spell = describe(averages, rows, limit, shares[limit], profile.engine)
            total_hours = float(hours[rows].sum())
            episodes.append(
                _episode(
                    [spell.model_copy(update={"start_s": int(start_s[rows[0]])})],
                    hours=total_hours,
                    spent=total_hours >= profile.overload.allowed_hours,
                    ongoing=spell.end_s >= newest_s,
                    source="noon_report",
                )
            )
    return episodes


def _chains(
    spells: Sequence[Spell], continues: Callable[[Spell, Spell], bool]
) -> Iterator[list[Spell]]:
    chain: list[Spell] = []
    for spell in spells:
        if chain and not continues(chain[-1], spell):
            yield chain
            chain = []
        chain.append(spell)
    if chain:
        yield chain


def _hours_spent(counted: Sequence[tuple[int, int]], rules: OverloadRules) -> float:
    """Time in episodes during the window that closes with the last of them."""
    opens_s = counted[-1][1] - rules.in_any_hours * HOUR_S
    spent_s = 0.0
    for start_s, end_s in reversed(counted):
        if end_s <= opens_s:
            break
        spent_s += end_s - max(start_s, opens_s)
    return spent_s / HOUR_S


def _still_open(last: Spell, newest_sample_s: int, pause_s: float) -> bool:
    inside_since_s = last.next_sample_s or last.end_s
    return inside_since_s - last.end_s <= last.gap_s and newest_sample_s - inside_since_s < pause_s


def _episode(
    chain: Sequence[Spell],
    *,
    hours: float,
    spent: bool,
    ongoing: bool,
    source: Literal["telemetry", "noon_report"],
) -> Episode:
    peak = max(chain, key=lambda spell: spell.peak_share)
    readings = sum(spell.readings for spell in chain)
    power_sums_kw = [spell.power_sum_kw for spell in chain if spell.power_sum_kw is not None]
    too_far = peak.limit == "load" and any(spell.passed_overload_limit for spell in chain)
    kinds: dict[Limit, OverloadKind] = {
        "load": "power" if any(spell.passed_power_limit for spell in chain) else "torque",
        "speed": "overspeed",
        "barred_range": "barred_range",
    }
    return Episode(
        kind=kinds[peak.limit],
        start=to_datetime(chain[0].start_s),
        end=to_datetime(chain[-1].end_s),
        severity="critical" if too_far or spent else "warning",
        peak_pct_of_limit=None if peak.limit == "barred_range" else round(100 * peak.peak_share, 2),
        hours=round(hours, 4),
        source=source,
        power_source=PowerSource.FUEL if peak.from_fuel else PowerSource.METER,
        ongoing=ongoing,
        peak_time=to_datetime(peak.peak_s),
        peak_rpm=round(peak.peak_rpm, 2),
        peak_power_kw=None if peak.peak_power_kw is None else round(peak.peak_power_kw, 1),
        mean_rpm=round(sum(spell.rpm_sum for spell in chain) / readings, 2),
        mean_power_kw=round(sum(power_sums_kw) / readings, 1)
        if len(power_sums_kw) == len(chain)
        else None,
        beyond_overload_limit=too_far,
    )
