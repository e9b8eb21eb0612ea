"""From local time to UTC."""

import re
from functools import cache, lru_cache
from zoneinfo import available_timezones

import numpy as np
import polars as pl

from propwatch_models.units import DAY_S, HOUR_S, Floats

Zone = int | str
"""Seconds ahead of UTC, or the name of an IANA time zone."""

_OFFSET = re.compile(r"(?:UTC|GMT|Z)?\s*(?:([-+]?)\s*(\d\d?)(?::?([0-5]\d)(?::00)?|[.,](\d\d?))?)?")
_NOT_THE_ZONE = re.compile(r"(?i)^(?:LT|SMT)[ (=]+|(?<=\d) ?(?:h|hrs?|hours?|horas?)\.?$")
# Only those with one meaning: IST, CST and BST have several.
_ABBREVIATIONS = {"WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "MSK": 3}
_ABBREVIATIONS |= {"SGT": 8, "HKT": 8, "JST": 9, "KST": 9, "EST": -5, "EDT": -4, "PDT": -7}


_names = cache(available_timezones)


@lru_cache(maxsize=256)
def find_zone(text: str) -> Zone | None:
    """'+05:30', 'UTC-3', '5.5', 'CEST' or 'Europe/Madrid'; None for anything else."""
    text = _NOT_THE_ZONE.sub("", text[:80].replace("−", "-").strip(" ()[]"))
    if text.upper() in _ABBREVIATIONS:
        return _ABBREVIATIONS[text.upper()] * HOUR_S
    if match := text and _OFFSET.fullmatch(text.upper().split("[")[0]):
        hours = float(f"{match[2] or 0}.{match[4] or 0}") + int(match[3] or 0) / 60
        is_real = hours <= 14 and hours % 0.25 == 0
        return round(hours * HOUR_S) * (-1 if match[1] == "-" else 1) if is_real else None
    if re.fullmatch(r"[A-Za-z]+(/[A-Za-z0-9_+-]+)+", text):
        text = next((name for name in _names() if name.lower() == text.lower()), text)
        try:
            pl.Series([0], dtype=pl.Datetime("ms")).dt.replace_time_zone(text)
        except pl.exceptions.PolarsError:
            return None
        return text
    return None


def to_utc(local_s: Floats, zone: Zone) -> Floats:
    """UTC of times in the order in which they happened. One that the clocks skipped is NaN."""
    if isinstance(zone, int):
        return local_s - zone
    clock = (pl.Series(local_s, nan_to_null=True).cast(pl.Int64) * 1000).cast(pl.Datetime("ms"))
    first, second = (
        clock.dt.replace_time_zone(zone, ambiguous=which, non_existent="null")
        .dt.epoch("s")
        .cast(pl.Float64)
        .to_numpy(writable=True)
        for which in ("earliest", "latest")
    )
    twice = np.flatnonzero(first < second)
    for night in np.unique(local_s[twice] // DAY_S):
        rows = twice[local_s[twice] // DAY_S == night]
        steps = np.diff(local_s[rows])
        # There is no step back with one sample an hour, or in a file sorted by its local time.
        again = rows[np.argmin(steps) + 1 :] if (steps < 0).any() else rows[1:][steps == 0]
        first[again] = second[again]
    return first
