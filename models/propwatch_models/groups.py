"""Statistics of consecutive rows that share a key, such as a block or a day."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from propwatch_models.units import Floats, Ints, Mask


@dataclass(frozen=True)
class Groups:
    """A group's result depends on its own rows alone, so batching cannot change it."""

    first: Ints
    size: Ints

    @classmethod
    def of(cls, keys: Ints | Floats | Mask) -> Self:
        """Runs of equal keys. There must be at least one row."""
        first = np.append(0, np.flatnonzero(keys[1:] != keys[:-1]) + 1)
        return cls(first, np.diff(first, append=len(keys)))

    @classmethod
    def by_step(cls, time_s: Ints, step_s: int) -> Self:
        """The rows of each block, hour or day that has any. The times must be in order."""
        if time_s[-1] - time_s[0] > step_s * len(time_s) // 8:
            return cls.of(time_s // step_s)
        starts_s = np.arange(time_s[0] // step_s * step_s, time_s[-1] + 1, step_s)
        first = np.searchsorted(time_s, starts_s)
        size = np.diff(first, append=len(time_s))
        return cls(first[size > 0], size[size > 0])

    @property
    def last(self) -> Ints:
        return self.first + self.size - 1

    def spread(self, per_group: Floats) -> Floats:
        """Each group's value on each of its rows."""
        return np.repeat(per_group, self.size)

    def count(self, rows: Mask) -> Ints:
        if rows.all() or not rows.any():
            return self.size * int(rows[0])
        return np.add.reduceat(rows, self.first, dtype=np.int64)

    def sum(self, values: Floats, rows: Mask) -> Floats:
        return np.add.reduceat(values if rows.all() else np.where(rows, values, 0), self.first)

    def mean(self, values: Floats, rows: Mask | None = None) -> Floats:
        """The mean of the given values among these rows; NaN where there are none."""
        rows = ~np.isnan(values) if rows is None else rows & ~np.isnan(values)
        count = self.count(rows)
        return self.sum(values, rows) / np.where(count > 0, count, np.nan)

    def geometric_mean(self, values: Floats, rows: Mask) -> Floats:
        return np.exp(self.mean(np.log(np.where(values > 0, values, np.nan)), rows))

    def range(self, values: Floats, rows: Mask) -> Floats:
        chosen = np.where(rows, values, np.nan)
        return np.fmax.reduceat(chosen, self.first) - np.fmin.reduceat(chosen, self.first)
