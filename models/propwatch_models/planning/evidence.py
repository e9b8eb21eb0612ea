"""All that the advice may rest on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from propwatch_models.engine.power import PowerSource
from propwatch_models.estimate import Estimate
from propwatch_models.maintenance import Maintenance, MaintenanceKind
from propwatch_models.observations.table import Observations
from propwatch_models.profile import VesselProfile
from propwatch_models.sensors.disagreement import logger_disagreement
from propwatch_models.trends.trend import Trend
from propwatch_models.units import DAY_S, to_time_s


@dataclass(frozen=True)
class Evidence:
    profile: VesselProfile
    trend: Trend
    observations: Observations
    maintenance: Sequence[Maintenance]
    unproven_meter_error_pct: Estimate | None
    """What the meter reads too high, if it has a drift that the fuel hints at but cannot prove."""

    @property
    def on_fuel(self) -> bool:
        return self.trend.power_source is PowerSource.FUEL

    @property
    def fixed_pitch(self) -> bool:
        return self.profile.propeller.kind == "fixed"

    @property
    def least_margin_pct(self) -> float:
        return self.profile.advice.least_margin_pct

    @property
    def shortfall_pct(self) -> float:
        """The points of margin that are surely still lacking after a docking; 0 if none are."""
        docked = self.trend.margin_after_docking_pct
        return max(self.least_margin_pct - docked.high, 0) if docked else 0

    @cached_property
    def logger_excess_pct(self) -> float:
        """How much more power the logger shows than the noon reports; 0 if that is not known."""
        calibrations = (j for j in self.maintenance if j.kind is MaintenanceKind.SENSOR_CALIBRATION)
        days = np.array([to_time_s(job.date) / DAY_S for job in calibrations])
        return float(100 * np.expm1(logger_disagreement(self.observations, days) or 0))

    def last(self, *kinds: MaintenanceKind) -> Maintenance | None:
        jobs = (job for job in self.maintenance if job.kind in kinds)
        return max(jobs, key=lambda job: job.date, default=None)
