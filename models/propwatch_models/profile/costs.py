"""The [costs], [docking] and [advice] tables."""

import datetime
from typing import Literal, Self

from pydantic import Field, model_validator

from propwatch_models.profile.section import Section

Fuel = Literal["hfo", "lfo", "gas_oil", "lng", "methanol"]

PRICES = ("fuel_per_t", "hull_cleaning", "propeller_polish", "dry_dock", "off_hire_per_day")


class Costs(Section):
    """A price that is not given is assumed, in US dollars, and the plan says so."""

    currency: str = Field(default="USD", min_length=1, max_length=8)
    fuel: Fuel = "hfo"
    fuel_per_t: float | None = Field(default=None, gt=0, le=1e9)
    carbon_per_t_co2: float = Field(default=0, ge=0, le=1e9)
    hull_cleaning: float | None = Field(default=None, gt=0, le=1e12)
    propeller_polish: float | None = Field(default=None, gt=0, le=1e12)
    dry_dock: float | None = Field(default=None, gt=0, le=1e13)
    off_hire_per_day: float | None = Field(default=None, ge=0, le=1e12)
    hull_cleaning_days: float = Field(default=0.5, ge=0, le=30)
    propeller_polish_days: float = Field(default=0, ge=0, le=30)
    dry_dock_days: float = Field(default=14, ge=0, le=365)

    @model_validator(mode="after")
    def _keep_one_currency(self) -> Self:
        lacking = [name for name in PRICES if getattr(self, name) is None]
        if lacking and self.currency.upper() not in ("USD", "$", "US$"):
            raise ValueError(
                f"the assumed prices are in USD, so with another currency give {', '.join(lacking)}"
            )
        return self


class Docking(Section):
    """The survey window. Without dates it is counted from the last docking."""

    interval_months: int = Field(default=36, ge=12, le=90)
    due: datetime.date | None = None
    earliest: datetime.date | None = None

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.due and self.earliest and self.earliest > self.due:
            raise ValueError("earliest is after due")
        return self


class AdviceRules(Section):
    least_margin_pct: float = Field(default=2.0, ge=-5, le=10)
    """The margin wanted. A cut is considered only when docking surely leaves less."""
    planned_floor_pct: float = Field(default=0.0, ge=-5, le=10)
    """The plan does not let the margin fall below this, whatever it costs."""
    least_power_saving_pct: float = Field(default=4.0, ge=0, le=50)
    """A cleaning must save this much to be worth the trouble, and a polish half as much."""
    idle_limit_days: float = Field(default=15, ge=1, le=365)
    """Longer than this without a passage, the hull may have fouled. It is BIMCO's figure."""
