"""The [engine] and [overload] tables."""

import datetime
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from propwatch_models.profile.section import Section

_Points = tuple[tuple[float, float], ...]


def _limit_curve(points: _Points) -> _Points:
    if len(points) < 2 or any(a[0] >= b[0] for a, b in pairwise(points)):
        raise ValueError("give two or more [rpm %, power %] points, in rising order of rpm")
    if not all(0 <= figure <= 150 for point in points for figure in point) or not all(
        figure >= 50 for figure in points[-1]
    ):
        raise ValueError("points are in per cent of the MCR, such as [[60, 36], [100, 100]]")
    return points


def _sfoc_curve(points: _Points) -> _Points:
    if not points or any(a[0] >= b[0] for a, b in pairwise(points)):
        raise ValueError("give [load %, g/kWh] points in rising order of load")
    if not all(5 <= load <= 120 and 100 <= sfoc <= 500 for load, sfoc in points):
        raise ValueError("points are [load %, g/kWh], such as [[50, 178], [75, 172]]")
    return points


def _curve_or_single(given: Any) -> str:
    return "curve" if isinstance(given, list | tuple) else "value"


_LimitCurve = Annotated[_Points, AfterValidator(_limit_curve)]
_Limits = Annotated[
    Annotated[Literal["man", "wingd", "four_stroke"], Tag("value")]
    | Annotated[_LimitCurve, Tag("curve")],
    Discriminator(_curve_or_single),
]
_Sfoc = Annotated[
    Annotated[float, Field(ge=100, le=500), Tag("value")]
    | Annotated[_Points, AfterValidator(_sfoc_curve), Tag("curve")],
    Discriminator(_curve_or_single),
]


class Engine(Section):
    """The main engine. Its speeds are the crankshaft's; those in data files are the shaft's."""

    mcr_kw: float = Field(ge=50, le=120_000)
    mcr_rpm: float = Field(ge=30, le=4000)
    limits: _Limits = "man"
    overload_limits: _LimitCurve | None = None
    speed_limit_pct: float | None = Field(default=None, ge=90, le=125)
    barred_rpm: tuple[float, float] | None = None
    power_limit_kw: float | None = Field(default=None, gt=0)
    power_limit_from: datetime.date | None = None
    """The limitation holds from the start of this UTC day; without it, it always has."""
    power_limit_on: Literal["engine", "shaft"] = "engine"
    """On the shaft, it leaves out the drive's losses and what a shaft generator takes."""
    gear_ratio: float = Field(default=1.0, ge=1, le=30)
    """Engine rpm over shaft rpm."""
    drive_efficiency: float = Field(default=1.0, ge=0.8, le=1)
    """Power at the torque meter over the engine power that produces it."""
    sfoc_g_kwh: _Sfoc | None = None
    sfoc_lcv_mj_kg: float = Field(default=42.7, ge=15, le=55)
    """The fuel for which `sfoc_g_kwh` is stated. Makers use ISO 3046's reference fuel."""
    power_accuracy_pct: float | None = Field(default=None, ge=0, le=30)
    """The 95 % bound of the systematic error in power."""
    power_from: Literal["meter", "fuel", "rpm"] | None = None
    """Where the power in the files comes from. If not given, it is judged from the data."""

    @property
    def rated_shaft_rpm(self) -> float:
        return self.mcr_rpm / self.gear_ratio

    @property
    def rated_shaft_power_kw(self) -> float:
        return self.mcr_kw * self.drive_efficiency

    @model_validator(mode="after")
    def _check_against_rating(self) -> Self:
        if self.barred_rpm and not 0 < self.barred_rpm[0] < self.barred_rpm[1] <= self.mcr_rpm:
            raise ValueError("barred_rpm is [lowest, highest] in engine rpm, at most mcr_rpm")
        if self.power_limit_kw and not 0.1 * self.mcr_kw <= self.power_limit_kw <= self.mcr_kw:
            raise ValueError("power_limit_kw is in kW, between a tenth of mcr_kw and mcr_kw")
        if not self.power_limit_kw and (self.power_limit_from or self.power_limit_on == "shaft"):
            raise ValueError("power_limit_from and power_limit_on need a power_limit_kw")
        return self


class OverloadRules(Section):
    """When running beyond a limit becomes an episode, and when that is critical."""

    counts_after_minutes: float = Field(default=5, ge=0, le=120)
    ends_after_minutes: float = Field(default=5, gt=0, le=120)
    allowed_hours: float = Field(default=1, gt=0, le=24)
    in_any_hours: float = Field(default=12, gt=0, le=24)
