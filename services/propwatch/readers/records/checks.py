"""Figures that cannot be right: a cell is blanked, a row refused, or the whole file."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from propwatch.readers.cells.numbers import median_size
from propwatch.readers.diagnostics import printable
from propwatch.readers.headings.units import UNITS, unit_names
from propwatch.readers.records.table import Table
from propwatch.readers.results import Kind
from propwatch_models.engine.plausibility import Impossible, beyond_engine, out_of_range
from propwatch_models.engine.power import derive_power
from propwatch_models.observations.quality import FILL_CODES, is_one_of
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import CHANNELS, Readings
from propwatch_models.units import Floats, Mask

_ENGINE = {"rpm", "power_kw", "torque_knm", "fuel_me_t", "fuel_me_t_per_day", "hours"}
_ENGINE |= {"revolutions", "energy_kwh", "fuel_counter_t"}
ESSENTIAL: Mapping[Kind, set[str]] = {"telemetry": _ENGINE, "noon": _ENGINE | {"stw_kn", "sog_kn"}}
"""A bad value in one of these rejects the row. In any other column, the cell is blanked."""
_ROWS_TO_JUDGE_A_COLUMN = 3
_ROWS_AT_ONCE = 1 << 16
_ROWS_TO_JUDGE_A_PART = 30
# Shares of the propeller law's power, or of the MCR. No ship under way takes less.
_LEAST_OF_CURVE = 0.15
_LEAST_LOAD_CONTROLLABLE = 0.02
_LEAST_POWER_KW = 40


def _is_in_another_unit(share: Floats, least: float, mcr_kw: float) -> bool:
    """Whether many figures are all too low, by just as much as thousands or per cent would be."""
    share = share[share > 0]
    if len(share) < _ROWS_TO_JUDGE_A_PART or (share >= least).mean() > 0.05:
        return False
    return any(0.3 < np.median(share) * factor < 1.5 for factor in (1000, mcr_kw / 100))


class Checks:
    def __init__(self, table: Table, kind: Kind, *, sets_aside: bool = True) -> None:
        self._table = table
        self._rows = table.rows
        self._kind = kind
        self._sets_aside = sets_aside

    def unreadable(self, quantities: dict[str, Floats]) -> None:
        for quantity, values in quantities.items():
            rows = np.isinf(values)
            if not rows.any():
                continue
            if quantity in ESSENTIAL[self._kind] and self._is_most(rows, ~np.isnan(values)):
                raise self._rows.error(
                    f"most cells under {self._table.choice.label(quantity)} are not numbers: "
                    f"{self._examples(rows, quantity)}. If this is the wrong column, name the "
                    "right one under [columns] in the profile, or list it in [files] ignore."
                )
            fault = Impossible(rows, quantity, "is not a number")
            quantities[quantity] = self._set_aside(fault, values, self._cell(quantity))

    def impossible(self, readings: Readings, origins: Mapping[str, str]) -> Readings:
        """Check columns against what any ship can do. `origins` are those of derived columns."""
        columns = dict(readings.columns)
        for fault in out_of_range(readings):
            values, origin = readings[fault.column], origins.get(fault.column, fault.column)
            if self._is_wrong_column(fault, values):
                raise self._wrong_column(fault, origin, readings)
            columns[fault.column] = self._set_aside(
                fault, values, self._figure(fault.column, origin, readings), origin
            )
        return Readings(readings.time_s, columns)

    def for_this_ship(self, readings: Readings, origins: Mapping[str, str]) -> None:
        profile = self._table.profile
        if profile is None:
            self._without_profile(readings, origins)
            return
        self._check_draught(readings, profile)
        for fault in _beyond_engine(readings, profile):
            column, origin = fault.column, origins.get(fault.column, fault.column)
            if self._kind == "telemetry":  # the signal layer reports these as what they are
                codes = (*FILL_CODES, *profile.signals.fill_values)
                fault.rows[fault.rows] = ~is_one_of(readings[column][fault.rows], codes)
            running = (np.abs(readings[column]) > 0) & ~self._rows.refused
            if self._is_most(fault.rows & ~self._rows.refused, running):
                raise self._wrong_column(fault, origin, readings)
            figure = self._figure(column, origin, readings)
            self._set_aside(fault, readings[column], figure, origin)
        self._check_power_level(readings, origins, profile)

    def _is_most(self, rows: Mask, among: Mask) -> bool:
        costs_good_rows = self._table.is_part and not (rows.all() and self._sets_aside)
        least = _ROWS_TO_JUDGE_A_PART if costs_good_rows else _ROWS_TO_JUDGE_A_COLUMN
        return bool(rows.sum() >= least and 2 * rows.sum() > among.sum())

    def _is_wrong_column(self, fault: Impossible, values: Floats) -> bool:
        """A dead sensor in a context column is only blanked; a wrong unit refuses the file."""
        if not self._is_most(fault.rows, np.abs(values) > 0):
            return False
        if fault.column in ESSENTIAL[self._kind]:
            return True
        bad, channel = values[fault.rows], CHANNELS[fault.column]
        is_stuck = bad.min() == bad.max() and self._kind == "telemetry"
        size = float(np.median(bad))
        return not (is_stuck and not fault.column.startswith("draught")) and (
            fault.column == "wind_bft"
            or any(
                channel.low <= size * unit.factor + unit.offset <= channel.high
                for unit in UNITS[fault.column]
            )
        )

    def _set_aside(
        self, fault: Impossible, values: Floats, figure: Callable[[int], str], origin: str = ""
    ) -> Floats:
        label = self._table.choice.label(origin or fault.column)
        if self._sets_aside and fault.column in ESSENTIAL[self._kind]:
            self._rows.refuse(fault.rows, lambda row: f"{label} {figure(row)} {fault.reason}")
        elif self._sets_aside:
            self._rows.remark(fault.rows, f"left blank where {label} {fault.reason}", figure)
        return np.where(fault.rows, np.nan, values)

    def _cell(self, quantity: str) -> Callable[[int], str]:
        return lambda row: self._table.cell(quantity, row)

    def _figure(self, column: str, origin: str, readings: Readings) -> Callable[[int], str]:
        """The cell as written, with what it comes to if that is another figure."""
        unit = self._table.choice.units.get(origin)
        if origin == column and unit == UNITS[column][0]:
            return self._cell(origin)
        values, name = readings[column], CHANNELS[column].unit
        return lambda row: f"{self._table.cell(origin, row)}, or {values[row]:,.6g} {name},"

    def _examples(self, rows: Mask, quantity: str) -> str:
        return self._rows.examples(np.flatnonzero(rows), self._cell(quantity))

    def _wrong_column(self, fault: Impossible, origin: str, readings: Readings) -> Exception:
        row = int(np.argmax(fault.rows))
        figure = self._figure(fault.column, origin, readings)(row)
        label = self._table.choice.label(origin)
        unit = self._table.choice.units[origin].name
        others = ", ".join(f'"{name}"' for name in unit_names(origin) if name != unit)
        fix = f"If it is not in {unit}, set [units] {origin} in the profile to one of {others}."
        if origin == "wind_bft":
            heading = printable(self._table.choice.columns[origin][0].heading)
            fix = f'If it is a speed, set [columns] wind_speed_kn = "{heading}" in the profile.'
        if "engine of" in fault.reason:
            fix += " Check mcr_kw, mcr_rpm and gear_ratio too."
        return self._rows.error(
            f"most figures under {label} cannot be right: at {self._rows.counted_in} "
            f"{self._rows.lines[row]}, {figure} {fault.reason}. {fix}"
        )

    def _check_draught(self, readings: Readings, profile: VesselProfile) -> None:
        """Feet can pass for metres in a small ship."""
        design_m = profile.hull.design_draught_m
        for name in ("draught_m", "draught_aft_m", "draught_fore_m"):
            if (
                design_m
                and name in readings.columns
                and median_size(readings[name]) > 1.6 * design_m
            ):
                reason = f"is too deep for a design_draught_m of {design_m:g}"
                fault = Impossible(readings[name] > 1.6 * design_m, name, reason)
                if fault.rows.sum() >= _ROWS_TO_JUDGE_A_COLUMN:
                    raise self._wrong_column(fault, name, readings)

    def _check_power_level(
        self, readings: Readings, origins: Mapping[str, str], profile: VesselProfile
    ) -> None:
        """Megawatts or per cent under a heading of kW, and the like."""
        engine, step = profile.engine, max(1, len(readings) // 20_000)
        for name in ("power_kw", "torque_knm", "fuel_me_t_per_day", "fuel_me_t"):
            if not readings.has(name):
                continue
            needed = [key for key in (name, "rpm", "hours") if key in readings.columns]
            sample = Readings(readings.time_s[::step], {k: readings[k][::step] for k in needed})
            speed = sample["rpm"] / engine.rated_shaft_rpm
            expected = np.where((speed > 0.4) & ~self._rows.refused[::step], speed**3, np.nan)
            load = derive_power(sample, engine).engine_kw / engine.mcr_kw
            is_fixed = profile.propeller.kind == "fixed"
            share = load / expected if is_fixed else np.where(np.isnan(expected), np.nan, load)
            least = _LEAST_OF_CURVE if is_fixed else _LEAST_LOAD_CONTROLLABLE
            origin, usual = origins.get(name, name), median_size(share)
            if usual < least:
                rows = np.zeros(len(readings), np.bool_)
                rows[::step] = (share > 0) & (share < least)
                reason = f"is far too little at that rpm for an engine of {engine.mcr_kw:,g} kW"
                fault = Impossible(rows, name, reason)
                if self._table.is_part and not _is_in_another_unit(share, least, engine.mcr_kw):
                    self._table.note(
                        f"{self._table.choice.label(origin)} mostly {reason}. The rows were kept, "
                        "as the meter may have failed; if it has not, check the unit and mcr_kw."
                    )
                elif rows.sum() >= _ROWS_TO_JUDGE_A_COLUMN or rows.all():
                    raise self._wrong_column(fault, origin, readings)
            elif name == "power_kw" and is_fixed and usual > 1.2:
                self._table.note(
                    f"{self._table.choice.label(origin)} is mostly {usual - 1:.0%} above "
                    "the engine's nominal curve. Horsepower read as kW looks just so: check the "
                    "unit, mcr_kw and mcr_rpm before you believe that the ship runs this heavy."
                )
            return

    def _without_profile(self, readings: Readings, origins: Mapping[str, str]) -> None:
        if "rpm" not in readings.columns:
            return
        rpm = readings["rpm"]
        if "power_kw" in readings.columns and median_size(readings["power_kw"]) < _LEAST_POWER_KW:
            running = (rpm > 40) & (readings["power_kw"] > 0)
            rows = running & (readings["power_kw"] < _LEAST_POWER_KW)
            if self._is_most(rows, running) or (rows.any() and rows.all()):
                fault = Impossible(rows, "power_kw", "is far too little for a ship under way")
                raise self._wrong_column(fault, origins.get("power_kw", "power_kw"), readings)
        if self._kind == "noon" and (rpm > 0).sum() >= 20:
            high = float(np.quantile(rpm[rpm > 0], 0.9))
            reason = f"is far above the other reports, nine in ten of which are {high:.4g} or less"
            origin = origins.get("rpm", "rpm")
            fault = Impossible(rpm > 3 * high, "rpm", reason)
            self._set_aside(fault, rpm, self._figure("rpm", origin, readings), origin)


def _beyond_engine(readings: Readings, profile: VesselProfile) -> list[Impossible]:
    """In pieces that stay in the processor's cache, which is several times faster."""
    found: dict[str, Impossible] = {}
    for start in range(0, len(readings), _ROWS_AT_ONCE):
        piece = slice(start, start + _ROWS_AT_ONCE)
        for fault in beyond_engine(readings.take(piece), profile.engine):
            if fault.column not in found:
                found[fault.column] = replace(fault, rows=np.zeros(len(readings), np.bool_))
            found[fault.column].rows[piece] = fault.rows
    return sorted(found.values(), key=lambda fault: fault.column != "rpm")
