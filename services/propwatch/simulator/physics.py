"""A ship's steady running: resistance against thrust, on open-water curves.

It shares no formula for weather or deterioration with the trend, which it is there to test.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from propwatch.simulator.designs import Design
from propwatch_models.engine.margin import REFERENCE_LOAD
from propwatch_models.propeller.open_water import OpenWater, wageningen_b
from propwatch_models.units import AIR_KG_M3, GRAVITY_M_S2, M_S_PER_KN, SEA_WATER_KG_M3, Floats

Values = Floats | float

_BISECTIONS = 10  # then a straight line across what is left, which is good to 1e-6


@dataclass(frozen=True)
class Sea:
    """Draught and weather. The defaults are those of a trial."""

    draught_m: Values
    wind_m_s: Values = 0.0
    wind_angle_deg: Values = 0.0
    wave_height_m: Values = 0.0
    sea_temp_c: Values = 15.0
    added_resistance: Values = 0.0
    """As a share of calm-water resistance."""
    added_wake: Values = 0.0


@dataclass(frozen=True)
class Wear:
    """The state of hull and propeller, as shares. The defaults are a new ship's."""

    added_friction: Values = 0.0
    added_blade_torque: Values = 0.0
    pitch_cut: Values = 0.0


@dataclass(frozen=True)
class OperatingPoint:
    speed_kn: Floats
    rpm: Floats
    power_kw: Floats


@dataclass(frozen=True)
class Hydrodynamics:
    """One ship, which differs in hidden ways from its sisters and from its own profile."""

    design: Design
    pitch_m: float
    curves: OpenWater
    wake: float
    wake_per_friction: float
    """A rough hull drags more water along: the rise in wake if friction were doubled."""
    light_wake_rise: float
    wave_making_exponent: float
    seakeeping: float
    """A factor on the resistance in waves."""
    form_factor: float = 1.0

    @classmethod
    def build(cls, design: Design, margin_pct: float, rng: np.random.Generator) -> Self:
        """Choose the pitch that gives this margin, and the resistance that gives the speed."""
        wake = design.wake + rng.uniform(-0.02, 0.02)
        kt_factor, kq_factor = rng.uniform(0.98, 1.02), rng.uniform(0.96, 1.01)
        power_kw = REFERENCE_LOAD * design.mcr_kw
        rps = design.mcr_rpm / 60 * REFERENCE_LOAD ** (1 / 3) * (1 + margin_pct / 100)
        speed_m_s, diameter_m = design.speed_kn * M_S_PER_KN, design.diameter_m
        j = speed_m_s * (1 - wake) / (rps * diameter_m)
        kq = 1000 * power_kw / (2 * np.pi * SEA_WATER_KG_M3 * rps**3 * diameter_m**5)

        def curves(pitch_ratio: float) -> OpenWater:
            series = wageningen_b(design.blades, design.area_ratio, pitch_ratio)
            kt, kq = kt_factor * series.kt_samples, kq_factor * series.kq_samples
            return replace(series, kt_samples=kt, kq_samples=kq)

        ratios = np.linspace(0.55, 1.25, 29)
        absorbed = np.nan_to_num([curves(ratio).kq(j) for ratio in ratios])
        pitch_ratio = float(np.interp(kq, absorbed, ratios))
        ship = cls(
            design,
            pitch_ratio * diameter_m,
            curves(pitch_ratio),
            wake,
            wake_per_friction=rng.uniform(0.0, 0.12),
            light_wake_rise=rng.uniform(0.01, 0.07),
            wave_making_exponent=rng.uniform(2, 4.5),
            seakeeping=rng.uniform(0.7, 1.4),
        )
        thrust_n = ship.curves.kt(j) * SEA_WATER_KG_M3 * rps**2 * diameter_m**4
        trial, speed = Sea(design.design_draught_m), np.array(speed_m_s)
        in_water_n = thrust_n * ship._thrust_share - ship._air_n(speed, trial)
        return replace(ship, form_factor=float(in_water_n / ship._water_n(speed, trial, Wear())))

    def at_speed(self, speed_kn: Floats, sea: Sea, wear: Wear) -> OperatingPoint:
        """Rpm and power by thrust identity."""
        design, speed_m_s = self.design, speed_kn * M_S_PER_KN
        water_n = self._water_n(speed_m_s, sea, wear) * (1 + sea.added_resistance)
        weather_n = self._air_n(speed_m_s, sea) + self._waves_n(speed_m_s, sea)
        thrust_n = np.maximum(water_n + weather_n, water_n / 2) / self._thrust_share
        wake = (
            self.wake
            + self.wake_per_friction * wear.added_friction
            + self.light_wake_rise * 2 * (1 - sea.draught_m / design.design_draught_m)
            + sea.added_wake
        )
        inflow_m_s = speed_m_s * (1 - wake)
        # Rough blades drag: they take more torque and give a little less thrust.
        thrust_n = thrust_n / (1 - 0.3 * wear.added_blade_torque)
        j = self.curves.j_at_thrust(
            thrust_n / (SEA_WATER_KG_M3 * (inflow_m_s * design.diameter_m) ** 2)
        )
        rps = inflow_m_s / (j * design.diameter_m)
        kq = self.curves.kq(j) * (1 + wear.added_blade_torque)
        power_kw = 2 * np.pi * SEA_WATER_KG_M3 * kq * rps**3 * design.diameter_m**5 / 1000
        # Less pitch does the same work at more rpm, for a little more power.
        return OperatingPoint(
            speed_kn, 60 * rps * (1 + 0.64 * wear.pitch_cut), power_kw * (1 + 0.15 * wear.pitch_cut)
        )

    def solve(
        self, excess: Callable[[OperatingPoint], Floats], sea: Sea, wear: Wear
    ) -> OperatingPoint:
        """The point at which `excess`, which rises with speed, is zero."""
        low, high = np.array(0.5), np.array(1.5 * self.design.speed_kn)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            too_fast = excess(self.at_speed(middle, sea, wear)) > 0
            low, high = np.where(too_fast, low, middle), np.where(too_fast, middle, high)
        below, above = (excess(self.at_speed(speed, sea, wear)) for speed in (low, high))
        share = np.clip(below / (below - above), 0, 1)
        return self.at_speed(low + share * (high - low), sea, wear)

    def at_power(self, power_kw: Values, sea: Sea, wear: Wear) -> OperatingPoint:
        return self.solve(lambda point: point.power_kw - power_kw, sea, wear)

    @property
    def _thrust_share(self) -> float:
        """One less the thrust deduction."""
        return 1 - 0.62 * self.wake

    def _water_n(self, speed_m_s: Floats, sea: Sea, wear: Wear) -> Floats:
        """Friction on the ITTC 1957 line, and wave making that grows as a power of speed."""
        design = self.design
        design_m_s = design.speed_kn * M_S_PER_KN
        wetted_m2 = design.length_m * (
            1.7 * sea.draught_m + design.block_coefficient * design.beam_m
        )
        share = design.wave_making_share
        wave_making = (share / (1 - share) * self._friction(design_m_s, 15.0)) * (
            speed_m_s / design_m_s
        ) ** self.wave_making_exponent
        friction = self._friction(speed_m_s, sea.sea_temp_c) * (1 + wear.added_friction)
        pressure_pa = 0.5 * SEA_WATER_KG_M3 * speed_m_s**2
        return np.asarray(self.form_factor * pressure_pa * wetted_m2 * (friction + wave_making))

    def _friction(self, speed_m_s: Values, sea_temp_c: Values) -> Floats:
        viscosity_m2_s = 1.83e-6 / (1 + 0.0337 * sea_temp_c + 0.00017 * sea_temp_c**2)
        reynolds = speed_m_s * self.design.length_m / viscosity_m2_s
        return np.asarray(0.075 / (np.log10(reynolds) - 2) ** 2)

    def _air_n(self, speed_m_s: Floats, sea: Sea) -> Floats:
        design, angle = self.design, np.radians(sea.wind_angle_deg)
        ahead_m_s = speed_m_s + sea.wind_m_s * np.cos(angle)
        relative_m_s = np.hypot(ahead_m_s, sea.wind_m_s * np.sin(angle))
        area_m2 = design.frontal_area_m2 + design.beam_m * (design.design_draught_m - sea.draught_m)
        return np.asarray(0.5 * AIR_KG_M3 * 0.85 * area_m2 * relative_m_s * ahead_m_s)

    def _waves_n(self, speed_m_s: Floats, sea: Sea) -> Floats:
        """Reflection at the bow, ρ·g·H²·B·√(B/L)/16, eased away from head seas and at low speed."""
        design = self.design
        head_sea_n = (
            SEA_WATER_KG_M3 * GRAVITY_M_S2 * sea.wave_height_m**2 * design.beam_m / 16
        ) * np.sqrt(design.beam_m / design.length_m * design.block_coefficient)
        heading = 0.15 + 0.85 * np.cos(np.radians(sea.wind_angle_deg) / 2) ** 4
        pace = 0.5 + 0.5 * speed_m_s / (design.speed_kn * M_S_PER_KN)
        return np.asarray(self.seakeeping * head_sea_n * heading * pace)
