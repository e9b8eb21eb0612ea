"""Figures that carry their uncertainty."""

from dataclasses import dataclass

import numpy as np
from pydantic import BaseModel, ConfigDict

from propwatch_models.units import Floats

SD_PER_MEDIAN_ERROR = 1.4826
"""For normal errors. The median is not moved by a few gross ones."""
MEDIANS_SD_PER_MEDIAN_ERROR = 1.86
"""The same for the median of n such errors, times √n."""


class Result(BaseModel):
    """A frozen result that can be written as JSON. What is unknown is None, never NaN."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Estimate(Result):
    """A value and its 95 % interval."""

    value: float
    low: float
    high: float

    @property
    def width(self) -> float:
        return self.high - self.low


@dataclass(frozen=True)
class Band:
    """An estimate at each of a series of times."""

    value: Floats
    low: Floats
    high: Floats

    def at(self, index: int) -> Estimate:
        return Estimate(
            value=float(self.value[index]), low=float(self.low[index]), high=float(self.high[index])
        )


def from_draws(draws: Floats) -> Estimate:
    """The median and the middle 95 % of equally likely values."""
    low, value, high = np.quantile(draws, [0.025, 0.5, 0.975]).tolist()
    return Estimate(value=value, low=low, high=high)


def student_t_975(freedom: float) -> float:
    """The half-width of a 95 % interval in standard errors, by the Cornish-Fisher expansion.

    Within 1 % from 2 degrees of freedom up. scipy has it exactly, but is slow to import.
    """
    z = 1.959964
    terms = (
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
    )
    return z + sum(term / freedom**power for power, term in enumerate(terms, start=1))
