"""Quantities that carry their errors, so that sums and differences have the right intervals."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from propwatch_models.estimate import Band
from propwatch_models.trends.fit.priors import Z_95
from propwatch_models.units import Floats


@dataclass(frozen=True)
class Uncertain:
    """A normal quantity. `errors` has one more axis, of loadings on independent unit errors."""

    value: Floats
    errors: Floats

    def __add__(self, other: "Uncertain") -> "Uncertain":
        return Uncertain(self.value + other.value, self.errors + other.errors)

    def __sub__(self, other: "Uncertain") -> "Uncertain":
        return self + other * -1

    def __mul__(self, factor: Floats | float) -> "Uncertain":
        return Uncertain(self.value * factor, self.errors * np.asarray(factor)[..., None])

    def __getitem__(self, index: int | slice | tuple[int | slice | None, ...]) -> "Uncertain":
        return Uncertain(self.value[index], self.errors[index])

    def total(self) -> "Uncertain":
        """The sum over the first axis."""
        return Uncertain(self.value.sum(axis=0), self.errors.sum(axis=0))

    @property
    def sd(self) -> Floats:
        return np.asarray(np.sqrt((self.errors**2).sum(axis=-1)))


def band(value: Floats, sd: Floats, figure: Callable[[Floats], Floats]) -> Band:
    """The 95 % band of a figure that rises or falls steadily with a normal quantity."""
    ends = figure(value - Z_95 * sd), figure(value + Z_95 * sd)
    return Band(figure(value), np.minimum(*ends), np.maximum(*ends))


def percent_more(log_ratio: Floats) -> Floats:
    return 100 * np.expm1(log_ratio)
