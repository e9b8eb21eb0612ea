"""The curves of a ship's propeller and of others like it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from propwatch_models.findings import Finding
from propwatch_models.propeller.blade import Blade
from propwatch_models.propeller.open_water import B_BLADES, OpenWater, ka_in_nozzle, wageningen_b
from propwatch_models.units import Floats
from propwatch_models.wording.sentences import say

# Beyond these even a stated extrapolation is not worth having.
_WIDEST_PITCH_RATIOS = (0.42, 1.6)
_WIDEST_AREA_RATIOS = (0.25, 1.2)


@dataclass(frozen=True, eq=False)
class Family:
    """A series, brought into line with the ship's own open-water table and trials."""

    ducted: bool = False
    factor: float = 1.0
    """The ship's torque over that of the curves. Thrust is scaled with it."""
    table_less_series: tuple[Floats, Floats, Floats] | None = None
    """J, and by how much the table's KT and KQ pass the series' for the same propeller."""

    def curves(self, blades: int, area_ratio: float, pitch_ratio: float) -> OpenWater:
        """With a table, the table plus the change that the series predicts."""
        curves = self._series(blades, area_ratio, pitch_ratio)
        if self.table_less_series:
            j, kt, kq = self.table_less_series
            kq_samples = curves.kq_samples + np.interp(curves.j_samples, j, kq)
            curves = replace(
                curves,
                name=say(Finding("table_with_series", series=curves.name)),
                kt_samples=curves.kt_samples + np.interp(curves.j_samples, j, kt),
                kq_samples=np.minimum.accumulate(kq_samples),
            )
        return curves.scaled(self.factor, self.factor)

    def curves_of(self, blade: Blade) -> OpenWater:
        return self.curves(blade.count, blade.area_ratio, blade.pitch_m / blade.diameter_m)

    def through(self, rows: Sequence[Sequence[float]], blade: Blade) -> Self:
        """The family in which this propeller has these rows of J, KT and KQ."""
        series = self._series(blade.count, blade.area_ratio, blade.pitch_m / blade.diameter_m)
        table_j, kt, kq = np.array(sorted(map(tuple, rows))).T
        first, last = np.clip(table_j[[0, -1]], *series.j_range)
        j = np.linspace(first, last, len(series.j_samples))
        kt_over = np.interp(j, table_j, kt) - series.kt(j)
        kq_over = np.interp(j, table_j, kq) - series.kq(j)
        return replace(self, table_less_series=(j, kt_over, kq_over))

    def scaled(self, factor: float) -> Self:
        return replace(self, factor=self.factor * factor)

    def _series(self, blades: int, area_ratio: float, pitch_ratio: float) -> OpenWater:
        near = _WIDEST_PITCH_RATIOS[0] <= pitch_ratio <= _WIDEST_PITCH_RATIOS[1]
        if self.ducted:
            return ka_in_nozzle(pitch_ratio, extrapolate=near)
        near &= _WIDEST_AREA_RATIOS[0] <= area_ratio <= _WIDEST_AREA_RATIOS[1]
        return wageningen_b(
            blades, area_ratio, pitch_ratio, extrapolate=near and blades <= B_BLADES[1]
        )
