"""What a column that was not understood may be, by its heading and its figures.

The thresholds are assumed.
"""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from propwatch.readers.cells.numbers import median_size
from propwatch.readers.cells.zones import find_zone
from propwatch.readers.headings.grades import FUEL_GRADES
from propwatch.readers.headings.vocabulary import FUEL_AMOUNTS, terms_of, unit_in
from propwatch.readers.records.table import Table
from propwatch.readers.results import Kind
from propwatch_models.readings import OF_SHAFT, Readings
from propwatch_models.units import HOUR_S, Floats, Mask

_USUAL_SFOC_T_KWH = 180e-6
_USUAL_DENSITY_KG_M3 = 900
_MEASURES = frozenset(
    {"temp", "kind", "lcv", "speed", "distance", "power", "load", "water", "wind"}
)


@dataclass(frozen=True)
class Unknown:
    heading: str
    figures: Floats
    first_texts: list[str]
    index: int

    @property
    def terms(self) -> frozenset[str]:
        return terms_of(self.heading)

    def is_headed_as_fuel(self, whose: frozenset[str]) -> bool:
        has_unit = any(unit_in(self.heading, quantity) for quantity in FUEL_AMOUNTS)
        is_fuel = has_unit or self.terms & {"fuel", "used"} or self.terms & FUEL_GRADES
        is_not = self.terms & {"other", "aside", "hours", "time", "?nm", *_MEASURES}
        return bool(is_fuel and self.terms & whose and not is_not)


@dataclass(frozen=True)
class Understood:
    """The rest of the table, at the same rows. Each test gives the quantity, or None."""

    table: Table
    readings: Readings
    kind: Kind

    def gives(self, *names: str) -> bool:
        of_shafts = (own[name] for own in OF_SHAFT.values() for name in names if name in own)
        return any(name in self.readings.columns for name in (*names, *of_shafts))

    @cached_property
    def is_metered(self) -> bool:
        return self.gives("power_kw", "torque_knm", "energy_kwh")

    @cached_property
    def _running(self) -> Mask:
        return (self.readings["rpm"] > 0) & ~(self.readings["hours"] < 3)

    @cached_property
    def _usual_kw(self) -> Floats:
        """By the propeller law; with no profile, in no particular unit."""
        rpm = np.where(self._running, self.readings["rpm"], np.nan)
        if profile := self.table.profile:
            return profile.engine.mcr_kw * (rpm / profile.engine.rated_shaft_rpm) ** 3
        return rpm**3

    @cached_property
    def _usual_fuel_t(self) -> Floats:
        return _USUAL_SFOC_T_KWH * self._usual_kw * np.nan_to_num(self.readings["hours"], nan=24)

    def _stands_still(self, column: Unknown) -> bool:
        """A figure that is the same at any rpm is a rating or a setting."""
        figures, rpm = column.figures[self._running], self.readings["rpm"][self._running]
        return len(figures) >= 3 and np.ptp(figures) == 0 and np.ptp(rpm) > 0.05 * rpm.max()

    def _share(self, figures: Floats, usual: Floats) -> float:
        """NaN with no profile to say what is usual."""
        return median_size(figures) / median_size(usual) if self.table.profile else np.nan

    def _follows(self, figures: Floats, usual: Floats) -> bool:
        """Whether the figures are of the usual size, and rise and fall with rpm as those do."""
        both = (figures > 0) & (usual > 0)
        if both.sum() < 3 or not 0.5 < self._share(figures[both], usual[both]) < 1.6:
            return False
        log_ratio = np.log(figures[both] / usual[both])
        scatter = np.median(np.abs(log_ratio - np.median(log_ratio)))
        return bool(scatter < 0.35 * np.log(usual[both]).std())

    def as_power(self, column: Unknown) -> str | None:
        if (
            self.is_metered
            or not self.gives("rpm")
            or "generator" in column.terms
            or self._stands_still(column)
        ):
            return None
        if column.terms & {"torque", "?knm"}:
            return "torque_knm"
        unit = unit_in(column.heading, "power_kw")
        factor = unit.factor if unit and not unit.needs else 0
        figures = column.figures * (factor or 1)
        share = self._share(figures, self._usual_kw)
        is_headed = factor or "power" in column.terms
        is_sized = (
            median_size(figures) > 40
            if np.isnan(share) or (unit and not factor)
            else 0.3 < share < 2 or 0.3 < share / (factor or 1) < 2  # the unit may be misread
        )
        follows = any(self._follows(figures * scale, self._usual_kw) for scale in (1, 1000))
        return "power_kw" if (is_headed and is_sized) or follows else None

    def as_fuel(self, column: Unknown) -> str | None:
        """A part of the main engine's, or all of it. A logger with a meter can do without."""
        if (self.kind == "telemetry" and self.is_metered) or column.terms & _MEASURES:
            return None
        is_rate = self.kind == "telemetry" or unit_in(column.heading, "fuel_me_t_per_day")
        quantity = "fuel_me_t_per_day" if is_rate else "fuel_me_t"
        figures = column.figures
        if unit := unit_in(column.heading, quantity):
            figures = figures * unit.factor * (_USUAL_DENSITY_KG_M3 if unit.needs else 1)
        share = self._share(figures, self._usual_fuel_t)
        if share > 3 or share < 0.005:  # a stock or a cargo; an oil
            return None
        if self.gives(*FUEL_AMOUNTS):
            return self._as_part_of_fuel(column, figures)
        if self._stands_still(column):
            return None
        whose = frozenset(
            {"engine"} if self.is_metered else {"engine", "fuel", "used", *FUEL_GRADES}
        )
        follows = not self.is_metered and self._follows(figures, self._usual_fuel_t)
        return quantity if column.is_headed_as_fuel(whose) or follows else None

    def _as_part_of_fuel(self, column: Unknown, figures: Floats) -> str | None:
        """By its heading, beside other grades; or by making up for days when they fall short."""
        chosen = self.table.choice.columns
        quantity = "fuel_me_t" if "fuel_me_t" in chosen else "fuel_me_t_per_day"
        by_grade = all(
            c.meaning.terms & FUEL_GRADES and not c.is_mapped for c in chosen.get(quantity, ())
        )
        ratio = (figures / self.readings[quantity])[self._running]
        is_copy = len(ratio) > 1 and (np.abs(ratio - 1) < 0.1).all()  # corrected, or a total
        is_beside = any(abs(c.index - column.index) == 1 for c in chosen.get(quantity, ()))
        is_bare = {term for term in column.terms if term[0] != "?"} == {"engine"}
        is_like = is_beside and is_bare and 0 < median_size(ratio) < 1 and (figures % 1 > 0).any()
        is_headed = (
            by_grade
            and not is_copy
            and (is_like or column.is_headed_as_fuel(frozenset({"engine"})))
        )
        return quantity if is_headed else self.filling_the_gaps(quantity, figures)

    def filling_the_gaps(self, quantity: str, more_t: Floats) -> str | None:
        """If fuel goes far more steadily with rpm once this column is added to it."""
        fuel_t, more_t = np.nan_to_num(self.readings[quantity]), np.nan_to_num(more_t)
        rows = np.isfinite(self._usual_fuel_t) & (fuel_t + more_t > 0)
        if rows.sum() < 3:
            return None
        alone, together = ((t / self._usual_fuel_t)[rows] for t in (fuel_t, fuel_t + more_t))
        is_no_more = np.median(together) < 1.15 * alone.max()
        is_steadier = alone.std() > max(2 * together.std(), 0.03 * alone.mean())
        return quantity if is_no_more and is_steadier else None

    def as_hours(self, column: Unknown) -> str | None:
        """Without its hours, a report's fuel and distance are taken as 24 hours'."""
        amount = next(filter(self.readings.has, ("distance_nm", "fuel_me_t")), None)
        is_headed = column.terms & {"hours", "time"} or unit_in(column.heading, "hours")
        is_other = column.terms & _MEASURES and not is_headed
        if self.kind != "noon" or self.gives("hours") or not amount or is_other:
            return None
        rows = self._running & (column.figures > 0) & (self.readings[amount] > 0)
        hours, amounts = column.figures[rows], self.readings[amount][rows]
        if not 12 <= median_size(hours) <= 25 or hours.max() > 26 or (hours == 24).all():
            return None
        gaps_h = np.abs(np.diff(self.readings.time_s, prepend=0))[rows] / HOUR_S
        fills_the_days = ((hours == 24) | (np.abs(hours - gaps_h) < 0.1)).mean() >= 0.3
        steadies = np.log(amounts / hours).std() < 0.7 * np.log(amounts).std()
        return "hours" if is_headed or (len(hours) >= 3 and fills_the_days and steadies) else None


def as_zone(column: Unknown) -> str | None:
    """A ship's zone moves an hour or two at a time."""
    texts = column.first_texts
    zones = list(map(find_zone, texts))
    if not any(zones) or None in zones:
        return None
    hours = np.array([zone / HOUR_S for zone in zones if isinstance(zone, int)])
    is_named = any(re.match(r"UTC|GMT|[A-Za-z]+/", text) for text in texts)
    signs = {text[0] for text in texts}
    is_signed = "+" in signs and signs <= set("+-0") and len(hours) > 1 and np.abs(hours).max() >= 3
    creeps = len(hours) < 2 or np.median(np.abs(np.diff(hours))) <= 1
    is_zone = creeps and (is_named or is_signed or column.terms & {"zone", "utc", "local"})
    return "utc_offset" if is_zone else None
