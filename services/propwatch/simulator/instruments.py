"""The errors and faults of a simulated ship's sensors."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from propwatch.simulator.scenario import Scenario, SensorFault
from propwatch.simulator.voyages import Voyages, correlated_noise
from propwatch_models.maintenance import MaintenanceKind
from propwatch_models.units import YEAR_DAYS, Floats, Ints, Mask

SFOC_G_KWH = 176.0
"""What the profile says. The engine does otherwise."""

_CHANNELS = {"power_meter": "power_kw", "speed_log": "stw_kn", "rpm": "rpm"}
_GAS_OIL_SAVING = 0.055


@dataclass(frozen=True)
class SystematicErrors:
    """Factors that last a passage or longer, one for each day. Reports and telemetry share them."""

    power: Floats
    speed_log: Floats
    sfoc: Floats
    best_load: float
    """The share of MCR at which the engine burns least."""

    @classmethod
    def draw(cls, scenario: Scenario, voyages: Voyages, rng: np.random.Generator) -> Self:
        noise, count = scenario.noise, len(voyages.day)
        power_pct = noise.power_voyage_pct * voyages.each_passage(rng)
        speed_pct = noise.speed_voyage_pct * voyages.each_passage(rng)
        # Each stem of bunkers has its own calorific value, and some passages burn gas oil.
        bunkers = rng.normal(0, 0.009, count)[voyages.passage // 3]
        gas_oil = rng.uniform(size=count)[voyages.passage] < rng.uniform(0, 0.12)
        years = np.maximum(voyages.day, 0) / YEAR_DAYS
        engine = rng.normal(0, 0.02) + rng.uniform(0, 0.004) * years
        engine += 0.004 * correlated_noise(count, 150, rng)
        fuel = noise.fuel_voyage_pct / 100 * voyages.each_passage(rng) + bunkers
        return cls(
            power=1 + (power_pct + (scenario.meter_bias_pct or 0)) / 100,
            speed_log=1 + speed_pct / 100,
            sfoc=1 + engine + fuel - _GAS_OIL_SAVING * gas_oil,
            best_load=rng.uniform(0.6, 0.8),
        )

    def fuel_t_per_day(self, power_kw: Floats, mcr_kw: float, rows: Ints) -> Floats:
        off_best = 1 + 0.3 * (power_kw / mcr_kw - self.best_load) ** 2
        return np.asarray(power_kw * SFOC_G_KWH * off_best * self.sfoc[rows] * 24e-6)


def apply_faults(
    columns: dict[str, Floats], day: Floats, running: Mask, scenario: Scenario
) -> None:
    """Spoil the readings of each faulty sensor, in place."""
    for fault in scenario.faults:
        name = _CHANNELS[fault.sensor]
        rows = running & (day >= fault.day) & (day < _repair_day(fault, scenario))
        if name not in columns or not rows.any():
            continue
        if fault.kind == "frozen":
            columns[name][rows] = columns[name][rows][0]
        else:
            times = (day[rows] - fault.day) / YEAR_DAYS if fault.kind == "drift" else 1
            columns[name][rows] *= 1 + fault.size_pct / 100 * times


def recorded(day: Floats, scenario: Scenario) -> Mask:
    """Days outside every gap in the record."""
    kept = day >= 0
    for gap in scenario.gaps:
        kept &= ~gap.holds(day)
    return kept


def _repair_day(fault: SensorFault, scenario: Scenario) -> int:
    calibrations = (
        job.day for job in scenario.jobs if job.kind is MaintenanceKind.SENSOR_CALIBRATION
    )
    return min((day for day in calibrations if day > fault.day), default=scenario.days)
