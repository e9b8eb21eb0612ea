"""Sudden changes. Wear grows slowly, so a step in the readings has a cause of its own.

Each cause leaves its own mark on the four channels, and lasts in its own way. `search` looks for
steps that no one logged; the maintenance list gives the rest.
"""

from collections.abc import Iterator

import numpy as np

from propwatch_models.trends.fit import priors
from propwatch_models.trends.fit.channels import SPEED, TORQUE, Channel, Deviations
from propwatch_models.trends.fit.condition import share_remaining
from propwatch_models.trends.fit.priors import StudentT
from propwatch_models.trends.fit.terms import LIGHTER_PROPELLER, ONLY, Term
from propwatch_models.trends.fit.timeline import StepCause, Timeline
from propwatch_models.trends.fit.voyages import weather_channels
from propwatch_models.units import YEAR_DAYS, Floats


def marks(cause: StepCause, torque_per_speed: float) -> Floats:
    """The ways in which a cause moves the channels, each of its usual size: ways by channels."""
    hull = weather_channels(priors.HULL_TORQUE_FACTOR.median * torque_per_speed)
    blades = TORQUE + priors.BLADE_SPEED_PER_TORQUE.median * SPEED
    ways = {
        StepCause.FOULING: (hull, TORQUE),
        StepCause.COATING: (hull,),
        StepCause.TRADE: (weather_channels(torque_per_speed), TORQUE),
        StepCause.DAMAGE: (blades, SPEED),
        StepCause.POLISH: (-blades,),
        StepCause.RETROFIT: (LIGHTER_PROPELLER, TORQUE, SPEED),
        StepCause.CURRENT: (ONLY[Channel.GROUND],),
        StepCause.METER: (ONLY[Channel.METER],),
        StepCause.METER_DRIFT: (ONLY[Channel.METER],),
        StepCause.FUEL: (ONLY[Channel.FUEL],),
        StepCause.LOG: (ONLY[Channel.LOG],),
        StepCause.RPM: (SPEED - priors.PROPELLER_LAW_EXPONENT * TORQUE, SPEED),
        StepCause.TAKE_OFF: (TORQUE,),
    }
    return np.asarray(np.array(ways[cause]) * np.array(priors.STEP_SIZES[cause])[:, None])


def share_left(timeline: Timeline, cause: StepCause, since: Floats, day: Floats) -> Floats:
    """How much of a step on each `since` is there on each day: days by since."""
    after = day[:, None] >= since
    if cause is StepCause.FOULING:
        return np.asarray(after * share_remaining(timeline, since, day))
    ends = {
        StepCause.DAMAGE: np.union1d(timeline.dockings, timeline.repairs),
        StepCause.POLISH: np.union1d(timeline.dockings, timeline.polishes),
        StepCause.METER: timeline.calibrations,
        StepCause.METER_DRIFT: timeline.calibrations,
        StepCause.LOG: timeline.calibrations,
        StepCause.RPM: timeline.calibrations,
    }.get(cause, np.empty(0))
    unmended = np.equal.outer(*(np.searchsorted(ends, at, side="right") for at in (day, since)))
    left, days = (after & unmended).astype(float), np.maximum(day[:, None] - since, 0)
    if cause is StepCause.METER_DRIFT:
        left *= days / YEAR_DAYS
    if cause is StepCause.POLISH:
        left *= np.exp(-days / priors.POLISH_LASTS_DAYS)
    return np.asarray(left)


def term_name(step: int, way: int) -> str:
    return f"step {step} {way}"


def step_terms(timeline: Timeline, data: Deviations, torque_per_speed: float) -> Iterator[Term]:
    for number, step in enumerate(timeline.steps):
        column = share_left(timeline, step.cause, np.array([step.day]), data.day)
        for way, channels in enumerate(marks(step.cause, torque_per_speed)):
            yield Term(term_name(number, way), StudentT(1, priors.STEP_DOF), column, channels)
