"""Power from a meter, from torque or from fuel."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from propwatch_models.profile import Engine
from propwatch_models.readings import Readings, first_given
from propwatch_models.units import Floats, Mask

DEFAULT_SFOC_G_KWH = 180.0
"""Assumed where the profile gives none: a diesel engine in service, on residual fuel."""
RESIDUAL_FUEL_MJ_KG = 40.2


class PowerSource(StrEnum):
    METER = "meter"
    FUEL = "fuel"


@dataclass(frozen=True)
class Power:
    """Each row's power, NaN where it has none."""

    propeller_kw: Floats
    """At the torque meter. Margin and heaviness use this."""
    engine_kw: Floats
    """At the flywheel, with a shaft generator's take-off. Overloads use this."""
    from_fuel: Mask
    by_fuel_kw: Floats
    """Propeller power as the fuel gives it, even where there is a meter to check it against."""


def power_accuracy_pct(engine: Engine, source: PowerSource) -> float:
    """The 95 % bound of the systematic error: the profile's, else 1 metered and 6 from fuel."""
    if engine.power_accuracy_pct is not None:
        return engine.power_accuracy_pct
    return 1.0 if source is PowerSource.METER else 6.0


def power_from_torque_kw(torque_knm: Floats, rpm: Floats) -> Floats:
    """P = 2πnQ."""
    return torque_knm * rpm * (2 * np.pi / 60)


def sfoc_g_kwh(engine_kw: Floats, engine: Engine) -> Floats:
    """Specific consumption at an engine power; beyond a curve's ends, the nearest end's."""
    if isinstance(engine.sfoc_g_kwh, tuple):
        load_pct, sfoc = np.array(engine.sfoc_g_kwh).T
        return np.asarray(np.interp(100 * engine_kw / engine.mcr_kw, load_pct, sfoc))
    return np.full_like(engine_kw, engine.sfoc_g_kwh or DEFAULT_SFOC_G_KWH)


def fuel_t_per_day(engine_kw: Floats, lcv_mj_kg: Floats | float, engine: Engine) -> Floats:
    """What the engine burns at a power. `power_from_fuel_kw` is its inverse."""
    return engine_kw * sfoc_g_kwh(engine_kw, engine) * (24 / 1e6) / _energy_ratio(lcv_mj_kg, engine)


def power_from_fuel_kw(t_per_day: Floats, lcv_mj_kg: Floats | float, engine: Engine) -> Floats:
    """Engine power that burns this much fuel, of this lower calorific value."""
    fuel_g_per_hour = t_per_day * (1e6 / 24) * _energy_ratio(lcv_mj_kg, engine)
    power_kw = fuel_g_per_hour / DEFAULT_SFOC_G_KWH
    for _ in range(8 if isinstance(engine.sfoc_g_kwh, tuple) else 1):  # the curve is nearly flat
        power_kw = fuel_g_per_hour / sfoc_g_kwh(power_kw, engine)
    return power_kw


def fuel_rate_t_per_day(readings: Readings) -> Floats:
    """The rate as given, else a report's fuel over its hours (24 where it gives none)."""
    rate = _zero_as_missing(readings["fuel_me_t_per_day"])
    if "fuel_me_t" not in readings.columns:
        return rate
    hours = _zero_as_missing(np.nan_to_num(readings["hours"], nan=24))
    return first_given(rate, 24 * _zero_as_missing(readings["fuel_me_t"]) / hours)


def derive_power(readings: Readings, engine: Engine) -> Power:
    """Power from `power_kw`, else torque, else fuel. A zero gives way to the next source."""
    metered_kw = _zero_as_missing(readings["power_kw"])
    if "torque_knm" in readings.columns:
        by_torque_kw = power_from_torque_kw(readings["torque_knm"], readings["rpm"])
        metered_kw = first_given(metered_kw, _zero_as_missing(by_torque_kw))
    worked_out_kw = None
    if engine.power_from in ("fuel", "rpm"):
        worked_out_kw = metered_kw if engine.power_from == "fuel" else None
        metered_kw = np.full(len(readings), np.nan)
    take_off_kw: Floats | float = 0.0
    if "shaft_generator_kw" in readings.columns:
        take_off_kw = np.nan_to_num(readings["shaft_generator_kw"])
    propeller_kw, from_fuel = metered_kw, np.zeros(len(readings), bool)
    by_fuel_kw = np.broadcast_to(np.nan, len(readings))
    if readings.has("fuel_me_t_per_day") or readings.has("fuel_me_t"):
        engine_kw = power_from_fuel_kw(
            fuel_rate_t_per_day(readings), readings["fuel_lcv_mj_kg"], engine
        )
        by_fuel_kw = at_propeller_kw(engine_kw, readings["shaft_generator_kw"], engine)
    if worked_out_kw is not None:
        by_fuel_kw = first_given(by_fuel_kw, worked_out_kw)
    if not np.isnan(by_fuel_kw).all():
        propeller_kw = first_given(metered_kw, by_fuel_kw)
        from_fuel = np.isnan(metered_kw) & ~np.isnan(by_fuel_kw)
    return Power(
        propeller_kw=propeller_kw,
        engine_kw=propeller_kw / engine.drive_efficiency + take_off_kw,
        from_fuel=from_fuel,
        by_fuel_kw=by_fuel_kw,
    )


def _energy_ratio(lcv_mj_kg: Floats | float, engine: Engine) -> Floats:
    """Over the fuel that the consumption is stated for, or 1 for a fuel of unknown grade."""
    stated_mj_kg = RESIDUAL_FUEL_MJ_KG if engine.sfoc_g_kwh is None else engine.sfoc_lcv_mj_kg
    return np.asarray(np.nan_to_num(lcv_mj_kg / stated_mj_kg, nan=1))


def _zero_as_missing(column: Floats) -> Floats:
    zero = column == 0
    return np.where(zero, np.nan, column) if zero.any() else column


def at_propeller_kw(engine_kw: Floats, shaft_generator_kw: Floats, engine: Engine | None) -> Floats:
    """What is left of the engine's power after the take-off and the losses of the drive."""
    return (engine_kw - np.nan_to_num(shaft_generator_kw)) * (
        engine.drive_efficiency if engine else 1
    )
