"""Whether two sets of rows can be one ship's, by their figures. The thresholds are assumed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from propwatch.readers import limits
from propwatch.readers.cells.numbers import read_numbers
from propwatch.readers.records.opening import Opened
from propwatch_models.units import HOUR_S, Floats, Ints, Mask

_MOST_ROWS = 50_000
_MOST_OF_A_DAY_H = 15
_SAME_CURVE = 0.1
"""In log power at one rpm. A docking at a change of name may move it by nearly as much."""


@dataclass(frozen=True)
class Series:
    """The rows of all sheets, roughly read."""

    time_s: Floats
    has_clock: Mask
    log_rpm: Floats
    hours: Floats
    curve: Floats
    """The log of power, or of fuel, over rpm cubed: it differs more between ships than in one."""

    @classmethod
    def of(cls, tables: Sequence[Opened], most: int = limits.ROWS) -> Self:
        """Of each sheet's first rows."""

        def figures(*quantities: str) -> Floats:
            return np.concatenate([_figures(table, quantities, most) for table in tables])

        log_rpm, hours = np.log(figures("rpm")), figures("hours")
        power = figures("power_kw", "fuel_me_t_per_day")
        if np.isnan(power).all():
            power = figures("fuel_me_t") / np.nan_to_num(hours, nan=24)
        time_s = np.concatenate([table.stamps.local_s[:most] for table in tables])
        has_clock = ~np.concatenate([table.stamps.date_only[:most] for table in tables])
        return cls(time_s, has_clock, log_rpm, hours, np.log(power) - 3 * log_rpm)

    def are_rivals(self, one: Mask, other: Mask) -> bool:
        """They claim the same hours; or, giving no hours, they take turns on different curves."""
        a, b = self._running(one), self._running(other)
        if not (len(a) and len(b)):
            return False
        day_s = 24 * HOUR_S * (not np.isnan(self.hours[a]).all())
        start_s, end_s = (
            max(self.time_s[[a[0], b[0]]]) - day_s,
            min(self.time_s[[a[-1], b[-1]]]) + day_s,
        )
        a, b = (
            r[(self.time_s[r] >= start_s) & (self.time_s[r] <= end_s)][:_MOST_ROWS] for r in (a, b)
        )
        if not (len(a) and len(b)):
            return False
        a, b = sorted((a, b), key=len)
        has_hours = np.isfinite(self.hours[a]).any()
        return self._claim_the_same_hours(a, b) or (not has_hours and self._take_turns(a, b))

    def _running(self, rows: Mask) -> Ints:
        found = np.flatnonzero(rows & np.isfinite(self.log_rpm + self.time_s))
        return found[np.argsort(self.time_s[found], kind="stable")]

    def _claim_the_same_hours(self, a: Ints, b: Ints) -> bool:
        after = np.searchsorted(self.time_s[b], self.time_s[a])
        either = b[np.clip([after - 1, after], 0, len(b) - 1)]
        gaps_h = np.abs(self.time_s[either] - self.time_s[a]) / HOUR_S
        nearest, gap_h = either[gaps_h.argmin(axis=0), np.arange(len(a))], gaps_h.min(axis=0)
        apart = np.abs(self.log_rpm[a] - self.log_rpm[nearest])
        whole_days = np.minimum(self.hours[a], self.hours[nearest]) >= _MOST_OF_A_DAY_H
        clash = whole_days & (gap_h <= 12) & (apart > 0)
        clash |= (gap_h == 0) & self.has_clock[a] & (apart > 0.01)
        return bool(clash.sum() >= max(2, 0.4 * len(a)))

    def _take_turns(self, a: Ints, b: Ints, *, by_rpm: bool = True) -> bool:
        """Each is far smoother than both together; in rpm, where there is no curve."""
        both = np.concatenate([a, b])
        has_curve = np.isfinite(self.curve[both]).mean() > 0.5
        if not (has_curve or by_rpm):
            return False
        level = self.curve if has_curve else self.log_rpm
        a, b = (rows[np.isfinite(level[rows])] for rows in (a, b))
        both = np.concatenate([a, b])
        order = np.argsort(self.time_s[both], kind="stable")
        switches = np.diff(order < len(a))
        if min(len(a), len(b)) < 3 or switches.mean() < 0.3:
            return False
        within = np.median(np.abs(np.concatenate([np.diff(level[a]), np.diff(level[b])])))
        between = np.median(np.abs(np.diff(level[both[order]]))[switches])
        return bool(between > max(4 * within, _SAME_CURVE))

    def alternate(self) -> bool:
        """Whether every other row is another ship's, though nothing says so."""
        found = self._running(np.isfinite(self.time_s))
        a, b = found[::2], found[1::2]
        return (
            len(b) >= 3
            and self._take_turns(a, b, by_rpm=False)
            and self._claim_the_same_hours(b, a)
        )

    def run_alike(self, one: Mask, other: Mask) -> bool:
        """Nothing in the figures says that they are different ships."""
        curves = [self.curve[rows & np.isfinite(self.curve)] for rows in (one, other)]
        if not all(map(len, curves)):
            return True
        return bool(abs(np.median(curves[0]) - np.median(curves[1])) <= _SAME_CURVE)


def _figures(opened: Opened, quantities: Sequence[str], most: int) -> Floats:
    """The first of these that the table gives, where it is above zero."""
    table = opened.table
    quantity = next((name for name in quantities if name in table.choice.columns), None)
    total = np.zeros(min(most, len(table.rows)))
    for column in table.choice.columns.get(quantity or "", ()):
        values = read_numbers(table.body.cells[column.index][:most], column.meaning.quantity).values
        total += np.nan_to_num(values, posinf=0) * (
            column.meaning.unit.factor if column.meaning.unit else 1
        )
    return np.where(total > 0, total, np.nan)
