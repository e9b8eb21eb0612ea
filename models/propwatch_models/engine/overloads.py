"""Overload episodes, from spells of telemetry and from noon reports."""

import datetime
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from propwatch_models.engine.power import PowerSource, power_accuracy_pct
from propwatch_models.engine.spells import (
    EnginePoints,
    Limit,
    Spell,
    describe,
    is_beyond,
    shares_of_limits,
)
from propwatch_models.estimate import Result
from propwatch_models.profile import Engine, OverloadRules, VesselProfile
from propwatch_models.units import DAY_S, HOUR_S, Mask, to_datetime

OverloadKind = Literal["torque", "power", "overspeed", "barred_range"]

_OF_AVERAGES: tuple[Limit, ...] = ("load", "speed")
_REPORTS_TOUCH_S = 2 * HOUR_S  # ship's noon moves with the clocks
_CLEARLY_PAST_LIMITATION, _LIMITATION_COUNTS_AFTER_S = 1.05, 60  # assumed

# For a single noon report, all assumed.
_ONE_REPORT_HOURS = 30
_REPORT_ERROR_PCT = 2.0  # from its rounded rpm and hours, beside the error in its power
_RECENT_S = 10 * DAY_S
_LEAST_RECENT_REPORTS = 3
_MOST_CHANGE = 0.1  # in power at the same rpm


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
    peak_limited_power_kw: float | None = None
    """If so, the most power, at the engine or on the shaft as the limitation has it."""
    shaft: int | None = None
    """Of two shafts, 1 for the port one or 2. The powers are then that engine's alone."""

    @property
    def is_one_report(self) -> bool:
        return self.source == "noon_report" and self.hours < _ONE_REPORT_HOURS

    def as_doubtful(self) -> Self:
        """What probably never happened is never critical."""
        return self.model_copy(update={"doubtful": True, "severity": "warning"})


@dataclass(frozen=True)
class NoonAverages:
    """Noon reports. Those that are not to be judged have no rpm."""

    points: EnginePoints
    followed: Mask
    """The time after the report is known, from the next report or from the logger."""


def telemetry_episodes(
    spells: Iterable[Spell], profile: VesselProfile, now_s: int
) -> list[Episode]:
    """Join spells across midnight, and keep those that were beyond the limit long enough to count.

    `now_s` is how far the logger's time is known to have got.
    """
    rules = profile.overload
    pause_s = 60 * rules.ends_after_minutes

    def continues(before: Spell, after: Spell) -> bool:
        apart_s = after.start_s - before.end_s
        return before.sequel == "goes_on" and apart_s <= before.silence_s + pause_s

    ordered = sorted(spells, key=lambda spell: spell.start_s)
    episodes = []
    for limit, shaft in dict.fromkeys((spell.limit, spell.shaft) for spell in ordered):
        counted: list[tuple[int, int]] = []
        alike = [spell for spell in ordered if (spell.limit, spell.shaft) == (limit, shaft)]
        for chain in _chains(alike, continues):
            start_s, end_s = chain[0].start_s, chain[-1].end_s
            if end_s - start_s - sum(s.paused_s for s in chain) < _counts_after_s(chain, profile):
                continue
            counted.append((start_s, end_s))
            episode = _episode(chain, (end_s - start_s) / HOUR_S, "telemetry")
            spent = _hours_spent(counted, rules) >= rules.allowed_hours
            episodes.append(_concluded(episode, spent, *_state(chain[-1], now_s)))
    return episodes


def noon_episodes(reports: NoonAverages, profile: VesselProfile, newest_s: int) -> list[Episode]:
    """Reports whose average is beyond a limit; reports that follow on make one episode.

    The barred range is not judged: an average can lie in it though the engine never did.
    """
    averages = reports.points
    hours = np.broadcast_to(averages.period_s, len(averages.time_s)) / HOUR_S
    shares = shares_of_limits(averages, profile.engine)
    start_s = averages.time_s - np.round(hours * HOUR_S).astype(np.int64)
    episodes = []
    for limit in _OF_AVERAGES:
        beyond = np.flatnonzero(is_beyond(shares[limit]))
        apart = (np.diff(beyond) > 1) | (
            start_s[beyond[1:]] - averages.time_s[beyond[:-1]] > _REPORTS_TOUCH_S
        )
        for rows in np.split(beyond, np.flatnonzero(apart) + 1) if len(beyond) else ():
            spell = describe(averages, rows, limit, shares[limit], profile.engine)
            spell = spell.model_copy(update={"start_s": int(start_s[rows[0]])})
            episode = _episode([spell], float(hours[rows].sum()), "noon_report")
            ongoing = spell.end_s >= newest_s
            lost_s = None if ongoing or reports.followed[rows[-1]] else spell.end_s
            spent = episode.hours >= profile.overload.allowed_hours
            episode = _concluded(episode, spent, ongoing, lost_s)
            if len(rows) == 1 and not _stands_alone(episode, averages, rows[0], profile.engine):
                episode = episode.model_copy(update={"severity": "warning"})
            episodes.append(episode)
    return episodes


def _counts_after_s(chain: Sequence[Spell], profile: VesselProfile) -> float:
    """No time is allowed past a certified limitation, but an engine on its limiter wavers."""
    usual_s, limit_kw = 60 * profile.overload.counts_after_minutes, profile.engine.power_limit_kw
    peak_kw = max(spell.peak_limited_kw or 0 for spell in chain)
    is_clear = limit_kw and peak_kw > _CLEARLY_PAST_LIMITATION * limit_kw
    return min(usual_s, _LIMITATION_COUNTS_AFTER_S) if is_clear else usual_s


def _stands_alone(episode: Episode, averages: EnginePoints, row: int, engine: Engine) -> bool:
    """Whether a single report is beyond its own error, and in keeping with those before it.

    The fit judges reports better, but an alert cannot wait for it.
    """
    by_power = episode.kind != "overspeed"
    error_pct = _REPORT_ERROR_PCT + by_power * power_accuracy_pct(engine, episode.power_source)
    if (episode.peak_pct_of_limit or 0) <= 100 + error_pct:
        return False
    earlier = slice(averages.time_s.searchsorted(averages.time_s[row] - _RECENT_S), row)
    if earlier.stop - earlier.start < _LEAST_RECENT_REPORTS:
        return True
    heaviness = np.log(averages.engine_kw / averages.rpm**3)
    usual = heaviness[earlier][~np.isnan(heaviness[earlier])]
    return len(usual) > 0 and bool(abs(heaviness[row] - np.median(usual)) <= _MOST_CHANGE)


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


def _state(last: Spell, now_s: int) -> tuple[bool, int | None]:
    """Whether an episode that ends with this spell is ongoing, and when it was lost from sight."""
    seen_s = max(last.seen_until_s, last.end_s)
    if last.sequel == "inside":
        return False, None
    if last.sequel != "bad_samples" and now_s - seen_s <= last.silence_s:
        return True, None
    return False, None if last.sequel == "stop" else seen_s


def _concluded(episode: Episode, spent: bool, ongoing: bool, lost_s: int | None) -> Episode:
    """No allowance holds beyond the overload limit, nor past a certified limitation."""
    critical = spent or episode.beyond_overload_limit or episode.passed_power_limitation
    return episode.model_copy(
        update={
            "severity": "critical" if critical else "warning",
            "ongoing": ongoing,
            "sight_lost_at": None if lost_s is None else to_datetime(lost_s),
        }
    )


def _episode(
    chain: Sequence[Spell], hours: float, source: Literal["telemetry", "noon_report"]
) -> Episode:
    limited_kw = [spell.peak_limited_kw for spell in chain if spell.peak_limited_kw]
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
        shaft=peak.shaft,
        start=to_datetime(chain[0].start_s),
        end=to_datetime(chain[-1].end_s),
        severity="warning",
        peak_pct_of_limit=None if peak.limit == "barred_range" else round(100 * peak.peak_share, 2),
        hours=round(hours, 4),
        source=source,
        power_source=PowerSource.FUEL if peak.from_fuel else PowerSource.METER,
        ongoing=False,
        peak_time=to_datetime(peak.peak_s),
        peak_rpm=round(peak.peak_rpm, 2),
        peak_power_kw=None if peak.peak_power_kw is None else round(peak.peak_power_kw, 1),
        mean_rpm=round(sum(spell.rpm_sum for spell in chain) / readings, 2),
        mean_power_kw=round(sum(power_sums_kw) / readings, 1)
        if len(power_sums_kw) == len(chain)
        else None,
        beyond_overload_limit=too_far,
        passed_power_limitation=bool(limited_kw),
        peak_limited_power_kw=round(max(limited_kw), 1) if limited_kw else None,
    )
