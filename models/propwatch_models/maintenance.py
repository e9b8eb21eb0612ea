"""Work done on a ship, and what was found, as entered in its maintenance list."""

import datetime
from enum import StrEnum

from pydantic import BaseModel, ConfigDict, Field


class MaintenanceKind(StrEnum):
    DELIVERY = "delivery"
    DRY_DOCK = "dry_dock"
    HULL_CLEANING = "hull_cleaning"
    PROPELLER_POLISH = "propeller_polish"
    PROPELLER_MODIFICATION = "propeller_modification"
    SENSOR_CALIBRATION = "sensor_calibration"
    """A new meter too."""
    RETROFIT = "retrofit"
    """A lasting change to the hull's form or its appendages, such as a duct or a new bulb."""
    NEW_COATING = "new_coating"
    """Blasting, or another kind of paint, at a docking that is entered beside it."""
    PROPELLER_REPAIR = "propeller_repair"
    FUEL_CHANGE = "fuel_change"
    """To a fuel of another calorific value, where the reports do not give the grade."""
    FOUND_CLEAN = "found_clean"
    FOUND_FOULED = "found_fouled"
    FOUND_DAMAGED = "found_damaged"


OUT_OF_DOCK = (MaintenanceKind.DELIVERY, MaintenanceKind.DRY_DOCK)
"""After these the hull and the blades are clean."""
INSPECTIONS = (
    MaintenanceKind.FOUND_CLEAN,
    MaintenanceKind.FOUND_FOULED,
    MaintenanceKind.FOUND_DAMAGED,
)
HULL_SEEN = (*OUT_OF_DOCK, MaintenanceKind.HULL_CLEANING, *INSPECTIONS)
"""At these someone looked at the hull."""
NOT_WORK = (
    MaintenanceKind.DELIVERY,
    MaintenanceKind.SENSOR_CALIBRATION,
    MaintenanceKind.FUEL_CHANGE,
    *INSPECTIONS,
)
"""These change neither the hull nor the propeller, so they have no gain to measure."""


class Maintenance(BaseModel):
    """One job, identified by its date and kind. A docking is dated on leaving the dock."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    date: datetime.date = Field(ge=datetime.date(1950, 1, 1), lt=datetime.date(2100, 1, 1))
    kind: MaintenanceKind
    note: str = Field(default="", max_length=2000)
    planned_gain_pct: float | None = Field(default=None, gt=-20, lt=20)
    """The rpm gain that a propeller modification was meant to give."""
