"""Where a ship's data departs from plain wear, in the figures that the checks need."""

import datetime
from dataclasses import dataclass

import numpy as np

from propwatch_models.trends.fit import priors
from propwatch_models.trends.fit.estimates import FittedShip
from propwatch_models.trends.fit.timeline import StepCause
from propwatch_models.trends.fit.trade import TradeSign, trade_changes
from propwatch_models.trends.fit.uncertain import percent_more
from propwatch_models.units import DAY_S, to_datetime


@dataclass(frozen=True)
class FoundStep:
    """A step that no one logged. Its sizes are what is left of it in the newest readings."""

    date: datetime.date
    cause: StepCause
    """The likeliest."""
    power_pct: float = 0
    """More power at the same rpm."""
    speed_pct: float = 0
    """Less speed at the same rpm."""
    cost_pct: float = 0
    """More power at the same speed."""
    fouling_or_damage: float = 0
    """The chance that a diver would find its cause."""
    at_docking: bool = False
    signs: tuple[TradeSign, ...] = ()
    """What else the reports show to have changed then."""

    @property
    def is_in_the_ship(self) -> bool:
        """Beyond fair doubt, it is fouling or damage."""
        return self.fouling_or_damage >= 1 - priors.RIVAL_CHANCE

    @property
    def size_pct(self) -> float:
        return max(abs(self.power_pct), abs(self.cost_pct))


@dataclass(frozen=True)
class Departures:
    steps: tuple[FoundStep, ...] = ()
    offset_pct: float | None = 0
    """Power read above the designed curve, apart from wear. None with no such curve."""
    offset_error_pct: float = 0
    seen_new: bool = True
    """The data begins with a new ship that has trials, so the offset is put down to measuring."""
    unexplained_power_pct: float | None = 0
    """Slowly gained, with no loss of speed to match. None with no speed."""
    misfit_pct: tuple[float, float] | None = (0, 0)
    """The latest readings' power above the fit, and speed below it. None if they are too few."""


def find_departures(ship: FittedShip) -> Departures:
    numbers = (number for number, step in enumerate(ship.timeline.steps) if step.chances)
    offset = ship.offset
    misfit = ship.misfit and percent_more(ship.misfit.value).tolist()
    return Departures(
        steps=tuple(sorted((_found(ship, n) for n in numbers), key=lambda step: step.date)),
        offset_pct=float(percent_more(offset.value)) if offset else None,
        offset_error_pct=float(100 * priors.Z_95 * offset.sd) if offset else 0,
        seen_new=ship.seen_new,
        unexplained_power_pct=100 * ship.now.unexplained_torque[0] if ship.data.has_speed else None,
        misfit_pct=(misfit[0], misfit[1]) if misfit else None,
    )


def _found(ship: FittedShip, number: int) -> FoundStep:
    timeline, data, starts = ship.timeline, ship.data, ship.posterior.model.voyages.starts
    step = timeline.steps[number]
    torque, speed = ship.step(number, np.array([timeline.last_day])).value[:, 0]
    row = np.searchsorted(data.day, step.day)
    near = np.abs(data.day[starts[1:]] - data.day[row]) <= priors.SAME_JOB_DAYS
    return FoundStep(
        date=to_datetime(step.day * DAY_S).date(),
        cause=step.cause,
        power_pct=float(percent_more(torque)),
        speed_pct=float(-percent_more(-speed)),
        cost_pct=float(percent_more(torque + ship.exponents[1] * speed)),
        fouling_or_damage=step.chance(StepCause.FOULING, StepCause.DAMAGE),
        at_docking=step.day in timeline.dockings and step.cause is not StepCause.METER_DRIFT,
        signs=tuple(sign for sign, at in trade_changes(data, starts).items() if at[near].any()),
    )
