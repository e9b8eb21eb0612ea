"""The little of a ship's analysis that a fleet's page, table and JSON need, fit to be stored."""

import datetime
import json
import zlib
from collections.abc import Iterable
from typing import Any, Self

from pydantic import ConfigDict

from propwatch.fleet.analysis import FailedVessel, FleetAnalysis, VesselAnalysis
from propwatch_models.actions import Action
from propwatch_models.engine.power import PowerSource
from propwatch_models.estimate import Estimate, Result
from propwatch_models.maintenance import MaintenanceKind
from propwatch_models.planning.plan import Plan
from propwatch_models.planning.urgency import Urgency


class PlanSummary(Result):
    currency: str
    prices_assumed: bool
    saving_next_year: Estimate
    money_per_day: float
    co2_t_per_day: float
    next_job: MaintenanceKind
    next_job_on: datetime.date
    docking_on: datetime.date

    @classmethod
    def of(cls, plan: Plan) -> Self:
        return cls(
            currency=plan.prices.currency,
            prices_assumed=bool(plan.prices.assumed),
            saving_next_year=plan.saving_next_year,
            money_per_day=plan.recoverable_per_day.money.value,
            co2_t_per_day=plan.recoverable_per_day.co2_t.value,
            next_job=plan.jobs[0].kind,
            next_job_on=plan.jobs[0].date,
            docking_on=plan.jobs[-1].date,
        )


class ShipSummary(Result):
    """A field that is named as one of the assessment's means the same."""

    model_config = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")

    id: str
    name: str
    as_of: datetime.datetime | None
    power_source: PowerSource | None
    design_margin_pct: float | None
    margin_pct: Estimate | None
    margin_after_docking_pct: Estimate | None
    added_power_pct: Estimate | None
    overload_hours_last_year: float
    urgency: Urgency
    action: Action
    reason: str
    in_doubt: tuple[str, ...]
    plan: PlanSummary | None
    file_refused: bool
    compressed_json: bytes

    @classmethod
    def of(cls, vessel: VesselAnalysis) -> Self:
        ship = vessel.analysis.assessment
        own = {
            "action": ship.advice.action,
            "reason": ship.advice.reason,
            "in_doubt": sorted(vessel.analysis.in_doubt),
            "plan": ship.plan and PlanSummary.of(ship.plan),
            "file_refused": any(file.error for file in vessel.files),
            "compressed_json": zlib.compress(json.dumps(vessel.as_json()).encode()),
        }
        return cls.model_validate(dict(ship) | own)

    def as_json(self) -> dict[str, Any]:
        """The same as the analysis gives."""
        document: dict[str, Any] = json.loads(zlib.decompress(self.compressed_json))
        return document


def fleet_json(ships: Iterable[ShipSummary], failed: Iterable[FailedVessel]) -> dict[str, Any]:
    """The same as `FleetAnalysis.as_json`."""
    vessels = [ship.as_json() for ship in ships]
    return FleetAnalysis((), tuple(failed)).as_json() | {"vessels": vessels}


def by_urgency(ships: Iterable[ShipSummary]) -> list[ShipSummary]:
    """Within each degree of urgency, the least margin comes first."""

    def key(ship: ShipSummary) -> tuple[int, float, str]:
        return ship.urgency.rank, ship.margin_pct.value if ship.margin_pct else 100, ship.id

    return sorted(ships, key=key)
