"""Canonical columns that a file gives only by way of others."""

import re

import numpy as np

from propwatch.readers.headings.units import PCT_OF_MCR
from propwatch.readers.headings.vocabulary import FUEL_OF_THE_SHIP
from propwatch.readers.records import counters
from propwatch.readers.records.table import Table
from propwatch.readers.results import Kind
from propwatch_models.engine.power import at_propeller_kw
from propwatch_models.readings import CHANNELS, COUNTERS, Readings, first_given
from propwatch_models.units import Floats, Ints

_OVER_A_PERIOD = ("hours", "fuel_me_t", "distance_nm", "water_distance_nm", *FUEL_OF_THE_SHIP)
_MAKING_WAY_KN = 3


def drop_unusable_columns(table: Table, kind: Kind) -> None:
    """Drop the columns from which nothing canonical can be had."""
    choice, chosen = table.choice, table.choice.columns
    if kind == "telemetry":
        if "fuel_me_t" in chosen:
            table.note(
                f"{choice.label('fuel_me_t')} was left out: a logger's fuel must be a rate or a "
                "counter. Under [columns], name it as fuel_me_t_per_day or fuel_counter_t."
            )
        for quantity in _OVER_A_PERIOD:
            choice.drop(quantity, "only a noon report has a period")
    else:
        choice.drop("quality", "")
    if "heading_deg" not in chosen:
        choice.drop(
            "wind_direction_deg",
            "a compass direction needs the ship's heading; if it is off the bow, "
            "name it as wind_angle_deg under [columns]",
        )
    if "wind_direction_deg" not in chosen:
        choice.drop("heading_deg", "needed only with a compass direction of the wind")
    power = chosen.get("power_kw")
    is_load = power and "load" in power[0].meaning.terms and not power[0].is_mapped
    if is_load and "energy_kwh" in choice.filled:
        choice.drop("power_kw", "the energy is used instead, as a load may be a snapshot")


def without_shared_amounts(table: Table, quantities: dict[str, Floats], time_s: Ints) -> None:
    """An amount in a cell that is merged over several reports is no one report's."""
    for quantity in quantities.keys() & {*_OVER_A_PERIOD, "energy_kwh", "revolutions"}:
        for column in table.choice.columns.get(quantity, ()):
            merged = table.body.merged.get(column.index)
            if merged is None:
                continue
            values = quantities[quantity]
            runs_on = merged[1:] & merged[:-1] & (np.diff(values) == 0) & (np.diff(time_s) != 0)
            shared = np.append(runs_on, False) | np.append(False, runs_on)
            label = table.choice.label(quantity)
            table.rows.remark(
                shared, f"{label} was left blank where one cell spans several reports"
            )
            quantities[quantity] = np.where(shared, np.nan, values)


def scale_daily_fuel(table: Table, quantities: dict[str, Floats]) -> None:
    """Only its heading shows that a report's fuel is for each 24 hours."""
    headings = (column.heading for column in table.choice.columns.get("fuel_me_t", ()))
    if "hours" in quantities and any(re.search(r"(?i)(/|\bper|\bpor)\s*24", h) for h in headings):
        hours = np.nan_to_num(quantities["hours"], nan=24)
        quantities["fuel_me_t"] = quantities["fuel_me_t"] * hours / 24
        table.choice.explain("fuel_me_t", "a rate for 24 hours, scaled to each report's hours")


def derive(
    table: Table, quantities: dict[str, Floats], time_s: Ints, kind: Kind
) -> tuple[Readings, dict[str, str]]:
    """The readings, and for a column that was worked out, the quantity that it came from."""
    given = Readings(time_s, quantities)
    columns = {name: values for name, values in quantities.items() if name in CHANNELS}
    origins: dict[str, str] = {}

    def fill(name: str, values: Floats, origin: str) -> None:
        if not given.has(name):
            origins[name] = origin
        columns[name] = first_given(columns[name], values) if name in columns else values

    for quantity, (rate, _) in COUNTERS.items():
        if quantity in quantities:
            counts = quantities[quantity]
            rates = counters.rate_from(table, quantity, counts, time_s, given["hours"], kind)
            fill(rate, rates, quantity)
    is_load = table.choice.units.get("power_kw") is PCT_OF_MCR and "power_kw" not in origins
    if "power_kw" in columns and (is_load or _is_engine_power(table, given)):
        engine = table.profile.engine if table.profile else None
        columns["power_kw"] = at_propeller_kw(
            columns["power_kw"], given["shaft_generator_kw"], engine
        )
    if kind == "noon":
        for rate, amount, values in _rates_over_hours(table, given):
            fill(rate, values, amount)
    if "wind_direction_deg" in quantities:
        angle = (quantities["wind_direction_deg"] - quantities["heading_deg"]) % 360
        fill("wind_angle_deg", angle, "wind_direction_deg")
    return Readings(time_s, {name: columns[name] for name in CHANNELS if name in columns}), origins


def _is_engine_power(table: Table, given: Readings) -> bool:
    """Beside a shaft generator, power that is headed as the engine's includes the take-off."""
    if table.settings.power_at or not given.has("shaft_generator_kw"):
        return table.settings.power_at == "engine"
    columns = table.choice.columns.get("power_kw", ())
    if not any(c.meaning.terms & {"engine", "shaft"} == {"engine"} for c in columns):
        return False
    table.note(
        f"{table.choice.label('power_kw')} was taken to include the shaft generator's take-off; "
        'if it is measured after it, set [files] power_at = "propeller"'
    )
    return True


def _rates_over_hours(table: Table, given: Readings) -> list[tuple[str, str, Floats]]:
    if "hours" not in given.columns:
        if given.has("fuel_me_t"):
            table.note("there is no column of hours, so each report's fuel is taken as 24 hours'")
        return []
    unknown = np.isnan(given["hours"]) & (given["fuel_me_t"] > 0) & (given["rpm"] > 0)
    table.rows.remark(unknown, "fuel in a report that gives no hours is taken as 24 hours'")
    hours = np.where(given["hours"] > 0, given["hours"], np.nan)
    rates = []
    for rate, amount, factor in (
        ("fuel_me_t_per_day", "fuel_me_t", 24),
        ("sog_kn", "distance_nm", 1),
        ("stw_kn", "water_distance_nm", 1),
    ):
        if given.has(amount):
            values = factor * np.where(given[amount] > 0, given[amount], np.nan) / hours
            # What is burnt or logged with the shaft stopped says nothing of those few hours.
            rates.append((rate, amount, np.where(given["rpm"] == 0, np.nan, values)))
    return rates


def zeros_as_blanks(table: Table, quantities: dict[str, Floats], kind: Kind) -> None:
    """Forms put 0 for "not given". No ship floats at no draught, or stands still at speed."""
    blanks = {name: quantities[name] == 0 for name in quantities if name.startswith("draught")}
    if kind == "noon":
        speeds = [name for name in ("stw_kn", "sog_kn") if name in quantities]
        moving = np.logical_or.reduce([quantities[name] > _MAKING_WAY_KN for name in speeds])
        if "distance_nm" in quantities and "hours" in quantities:
            moving = moving | (quantities["distance_nm"] > _MAKING_WAY_KN * quantities["hours"])
        blanks |= {name: (quantities[name] == 0) & moving for name in speeds}
    for name, rows in blanks.items():
        if rows.any():
            table.rows.remark(rows, f"0 under {table.choice.label(name)} was taken as not given")
            quantities[name] = np.where(rows, np.nan, quantities[name])


def signed_angles(readings: Readings) -> Readings:
    """Angles from 0 to 360 as -180 to 180, port negative, so that 350 is next to 10."""
    turned = {}
    for name, values in readings.columns.items():
        if CHANNELS[name].is_angle:
            turned[name] = angles = values - 360  # then in place: a long log's columns are large
            np.copyto(angles.round(9, out=angles), values, where=values <= 180)
    return Readings(readings.time_s, {**readings.columns, **turned})
