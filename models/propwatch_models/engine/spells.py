"""Spells beyond a limit, found sample by sample within each UTC day.

`overloads` joins them across midnight and decides which of them count.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from propwatch_models.engine.limits import load_diagram
from propwatch_models.engine.plausibility import STOPPED_BELOW_SPEED
from propwatch_models.estimate import Result
from propwatch_models.groups import Groups
from propwatch_models.profile import Engine, VesselProfile
from propwatch_models.units import Floats, Ints, Mask, to_time_s

Limit = Literal["load", "speed", "barred_range"]
Sequel = Literal["goes_on", "inside", "bad_samples", "no_samples", "stop"]
"""What follows a spell: more of it after midnight; a full pause inside the limit; or, before such
a pause is complete, bad samples, none at all, or none after the shaft has stopped."""

_SAMPLES_TO_END = 10
_ROUNDING = 1 + 1e-6  # a reading exactly on a limit is inside it, even in single precision


@dataclass(frozen=True)
class EnginePoints:
    """Shaft rpm and power against time. NaN is not known; negative rpm is astern."""

    time_s: Ints
    rpm: Floats
    engine_kw: Floats
    shaft_kw: Floats
    from_fuel: Mask
    period_s: Floats | float = 0
    """For an average, how long before its time it began."""


class Spell(Result):
    """Readings beyond one limit, with no pause long enough to end an episode."""

    limit: Limit
    shaft: int | None = None
    start_s: int
    end_s: int
    readings: int
    rpm_sum: float
    power_sum_kw: float | None
    peak_s: int
    peak_share: float
    peak_rpm: float
    peak_power_kw: float | None
    passed_power_limit: bool
    passed_overload_limit: bool
    from_fuel: bool
    peak_limited_kw: float | None = None
    """The most power past a certified limitation, if it was passed."""
    paused_s: float = 0
    """Time between its readings that was spent inside the limit."""
    sequel: Sequel = "no_samples"
    seen_until_s: int = 0
    """The last of the good samples that follow on from it without a gap."""
    silence_s: float = 0
    """A longer time without a sample is a gap."""


class Timing(NamedTuple):
    interval_s: float
    gap_s: float
    """A longer time between two good samples is a gap."""
    silence_s: float


def shares_of_limits(points: EnginePoints, engine: Engine) -> Mapping[Limit, Floats]:
    """Each reading over each limit: above 1 is beyond it, NaN is not known, 0 is stopped."""
    limits = load_diagram(engine)
    speed = points.rpm / engine.rated_shaft_rpm
    stopped = speed < STOPPED_BELOW_SPEED
    allowed_kw = engine.mcr_kw * np.maximum(limits.continuous(speed), 1e-3)
    load = points.engine_kw / allowed_kw
    if engine.power_limit_kw:
        load = np.maximum(load, _limited_kw(points, engine) / engine.power_limit_kw)
    shares: dict[Limit, Floats] = {
        "load": np.where(stopped, 0, load),
        "speed": speed / limits.speed_limit,
    }
    if engine.barred_rpm:
        lowest, highest = np.array(engine.barred_rpm) / engine.mcr_rpm
        depth = np.minimum(speed / lowest, highest / np.maximum(speed, 1e-3))
        shares["barred_range"] = np.where(stopped, 0, depth)
    return shares


def _limited_kw(points: EnginePoints, engine: Engine) -> Floats:
    """The power to which a certified limitation applies; 0 before it held."""
    power_kw = points.shaft_kw if engine.power_limit_on == "shaft" else points.engine_kw
    from_s = to_time_s(engine.power_limit_from) if engine.power_limit_from else 0
    return np.where(points.time_s - points.period_s >= from_s, power_kw, 0)


def is_beyond(share: Floats) -> Mask:
    return share > _ROUNDING


def describe(
    points: EnginePoints, rows: Ints, limit: Limit, share: Floats, engine: Engine
) -> Spell:
    """The spell made of these rows, all of which are beyond the limit."""
    limits = load_diagram(engine)
    limited_kw = _limited_kw(points, engine)[rows]
    limited_kw = limited_kw[is_beyond(limited_kw / (engine.power_limit_kw or np.inf))]
    rpm, power_kw = points.rpm[rows], points.engine_kw[rows]
    load, peak = power_kw / engine.mcr_kw, int(np.argmax(share[rows]))
    has_power = not np.isnan(power_kw).any()
    return Spell(
        limit=limit,
        start_s=int(points.time_s[rows[0]]),
        end_s=int(points.time_s[rows[-1]]),
        readings=len(rows),
        rpm_sum=float(rpm.sum()),
        power_sum_kw=float(power_kw.sum()) if has_power else None,
        peak_s=int(points.time_s[rows[peak]]),
        peak_share=float(share[rows[peak]]),
        peak_rpm=float(rpm[peak]),
        peak_power_kw=None if np.isnan(power_kw[peak]) else float(power_kw[peak]),
        passed_power_limit=bool(is_beyond(load).any() or len(limited_kw)),
        peak_limited_kw=float(limited_kw.max()) if len(limited_kw) and limit == "load" else None,
        passed_overload_limit=bool(
            (load > _ROUNDING * limits.overload(rpm / engine.rated_shaft_rpm)).any()
        ),
        from_fuel=bool(points.from_fuel[rows].any()),
    )


def find_spells(
    points: EnginePoints, today: slice, timing: Timing, profile: VesselProfile
) -> Iterator[Spell]:
    """The spells among today's rows. The rows after them show what followed."""
    interval_s, gap_s, silence_s = timing
    pause_s = 60 * profile.overload.ends_after_minutes
    # A few strays, such as samples ahead of the clock, can span the pause without covering it.
    least_inside = max(min(pause_s / interval_s / 2, _SAMPLES_TO_END), 1)
    stopped_rpm = STOPPED_BELOW_SPEED * profile.engine.rated_shaft_rpm
    for limit, share in shares_of_limits(points, profile.engine).items():
        if not is_beyond(share[today]).any():
            continue
        known = today.start + np.flatnonzero(~np.isnan(share[today.start :]))
        time_s = points.time_s[known]
        stretch_ends = np.append(np.flatnonzero(np.diff(time_s) > gap_s), len(known) - 1)
        beyond = np.flatnonzero(is_beyond(share[known]))
        here, then = beyond[:-1], beyond[1:]
        inside_s = time_s[then] - time_s[here + 1]
        goes_on = (time_s[here + 1] - time_s[here] <= gap_s) & (inside_s < pause_s)
        count = int(known[beyond].searchsorted(today.stop))
        spells = Groups.of(np.append(0, np.cumsum(~goes_on))[:count])
        for first, last in zip(spells.first, spells.last, strict=True):
            end = beyond[last]
            seen = stretch_ends[stretch_ends.searchsorted(end)]
            sequels: dict[Sequel, bool] = {
                "goes_on": last < len(goes_on) and goes_on[last],
                "inside": seen - end >= least_inside and time_s[seen] - time_s[end + 1] >= pause_s,
                "stop": points.rpm[known[seen]] < stopped_rpm,
                "bad_samples": _bad_for_s(points.time_s, known, seen, gap_s) > gap_s,
                "no_samples": True,
            }
            sequel = next(name for name, holds in sequels.items() if holds)
            spell = describe(points, known[beyond[first : last + 1]], limit, share, profile.engine)
            yield spell.model_copy(
                update={
                    "paused_s": float(inside_s[first : last + (sequel == "goes_on")].sum()),
                    "sequel": sequel,
                    "seen_until_s": int(time_s[seen]),
                    "silence_s": silence_s,
                }
            )


def _bad_for_s(time_s: Ints, known: Ints, last_good: int, gap_s: float) -> int:
    """How long samples kept coming, with none good, after this one of the known rows."""
    after_s = time_s[
        known[last_good] : known[last_good + 1] if last_good + 1 < len(known) else None
    ]
    gaps = np.flatnonzero(np.diff(after_s) > gap_s)
    return int(after_s[gaps[0] if len(gaps) else -1] - after_s[0])
