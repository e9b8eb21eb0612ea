"""From the posterior to the figures that a superintendent reads."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from propwatch_models.estimate import Band
from propwatch_models.observations.designed_curve import (
    DesignedCurve,
    design_margin_pct,
    reference_power_kw,
)
from propwatch_models.profile import VesselProfile
from propwatch_models.trends.fit import priors, terms
from propwatch_models.trends.fit.channels import Deviations
from propwatch_models.trends.fit.condition import AGEING, BLADES, CAUSES, HULL
from propwatch_models.trends.fit.priors import Z_95
from propwatch_models.trends.fit.readings import Misfit, recent_misfit, row_residuals
from propwatch_models.trends.fit.solver import Posterior
from propwatch_models.trends.fit.steps import marks, share_left, term_name
from propwatch_models.trends.fit.timeline import StepCause, Timeline
from propwatch_models.units import Floats

_COUNTED_AS = (
    (StepCause.COATING,),  # ageing
    (StepCause.FOULING,),  # the hull
    (StepCause.DAMAGE, StepCause.POLISH),  # the blades
    (StepCause.RETROFIT,),
    (StepCause.METER, StepCause.METER_DRIFT, StepCause.FUEL, StepCause.TAKE_OFF, StepCause.RPM),
)
_REFIT, _SENSOR = range(len(CAUSES), len(_COUNTED_AS))
_OFFSET, _MISFIT, _STEPS = 0, 1, 2


@dataclass(frozen=True)
class Uncertain:
    """A normal quantity. `errors` has one more axis, of loadings on independent unit errors."""

    value: Floats
    errors: Floats

    def __add__(self, other: "Uncertain") -> "Uncertain":
        return Uncertain(self.value + other.value, self.errors + other.errors)

    def __sub__(self, other: "Uncertain") -> "Uncertain":
        return self + other * -1

    def __mul__(self, factor: Floats | float) -> "Uncertain":
        return Uncertain(self.value * factor, self.errors * np.asarray(factor)[..., None])

    def __getitem__(self, index: int | slice | tuple[int | slice | None, ...]) -> "Uncertain":
        return Uncertain(self.value[index], self.errors[index])

    def total(self) -> "Uncertain":
        """The sum over the first axis."""
        return Uncertain(self.value.sum(axis=0), self.errors.sum(axis=0))

    @property
    def sd(self) -> Floats:
        return np.asarray(np.sqrt((self.errors**2).sum(axis=-1)))


def band(value: Floats, sd: Floats, figure: Callable[[Floats], Floats]) -> Band:
    """The 95 % band of a figure that rises or falls steadily with a normal quantity."""
    ends = figure(value - Z_95 * sd), figure(value + Z_95 * sd)
    return Band(figure(value), np.minimum(*ends), np.maximum(*ends))


@dataclass(frozen=True)
class State:
    """The ship at some times, at the reference condition. Causes come first, then times."""

    torque: Uncertain
    speed: Uncertain
    log_power: Uncertain
    """Added at constant speed."""
    log_rpm: Uncertain
    """Lost at constant power."""
    clean_log_rpm: Uncertain
    """Lost against the designed curve with no wear at all: its error, and modifications."""
    modified_log_power: Uncertain
    at_speed_factors: Floats
    """What turns `torque` and `speed` into their values at the rpm that holds the speed."""
    unexplained_torque: Floats
    """The part of the blades' torque that their ordinary roughening does not account for."""

    @property
    def total_log_rpm(self) -> Uncertain:
        return self.clean_log_rpm + self.log_rpm.total()


@dataclass(frozen=True)
class FittedShip:
    """A posterior, with what is needed to state its figures."""

    profile: VesselProfile
    curve: DesignedCurve
    data: Deviations
    posterior: Posterior
    logger_disagreement: float | None
    """With the noon reports of the same days, in log power; None without such days."""

    @property
    def timeline(self) -> Timeline:
        return self.posterior.model.timeline

    @cached_property
    def reference_rpm(self) -> float:
        return self.curve.rpm(reference_power_kw(self.profile))

    @cached_property
    def exponents(self) -> tuple[float, float]:
        """Of power against rpm, and of power against speed."""
        power, speed = self.curve.exponents(self.reference_rpm)
        return power, power / speed

    @property
    def knows_clean_ship(self) -> bool:
        """False with neither a designed curve nor a docking: the first data is then the datum."""
        docked = bool((self.timeline.logged_dockings < self.data.day[-1]).any())
        return self.curve.source != "own_data" or docked

    @cached_property
    def now(self) -> State:
        """On the day of the newest data."""
        return self.state(np.array([self.timeline.last_day]))

    def state(self, day: Floats) -> State:
        posterior, model = self.posterior, self.posterior.model
        own = model.of_condition
        walks = model.condition.walk_columns(day)
        effects, slopes = model.condition.linearised(posterior.linearised_at[own], day, walks)
        wear = self._fitted(
            effects + slopes @ (posterior.mean - posterior.linearised_at)[own],
            posterior.errors(slopes, own),
        )
        stepped = self._steps(day)
        wear += stepped[:, :_REFIT]
        refitted, by_rpm, by_speed = stepped[:, _REFIT], *self.exponents
        modified = (day[:, None] >= self.timeline.modifications).astype(float)
        clean = self.term(terms.CURVE_TORQUE, np.ones((len(day), 1))) * (1 / by_rpm)
        # To hold its speed the ship turns faster than it does at the reference load.
        offset = clean.value + self.sensor_error.value
        faster = wear.value[1].sum(axis=0) * by_speed / by_rpm + self.data.heavy_log_rpm - offset
        setting = np.outer(faster, [0, 1, 0])
        factors = model.wear_factors(posterior.mean[None], setting)[:, :, 0]
        at_speed = wear * factors
        gain = self.term(terms.MODIFICATION, modified) * (priors.PROPELLER_LAW_EXPONENT / by_rpm)
        offset = np.asarray(self.offset.value if self.offset else 0.0)
        share = self.seen_new * min(abs(float(offset)) / priors.CLEAR_OFFSET, 1)
        misread = self._doubt(_OFFSET, offset, -share * offset)
        return State(
            torque=wear[0],
            speed=wear[1],
            log_power=at_speed[0] + at_speed[1] * by_speed,
            log_rpm=wear[0] * (1 / by_rpm),
            clean_log_rpm=clean
            - gain
            + (refitted[0] + stepped[0, _SENSOR] + misread) * (1 / by_rpm),
            modified_log_power=refitted[0]
            + (refitted[1] + self.term(terms.MODIFIED_SPEED, modified)) * by_speed,
            at_speed_factors=factors,
            unexplained_torque=walks[BLADES] @ posterior.mean[own][: walks.shape[2]],
        )

    def _steps(self, day: Floats) -> Uncertain:
        """What the steps add: torque and speed, by `_COUNTED_AS`, by days.

        Each cause takes the share of a step that is its chance, and the interval reaches to both
        all of it and none. A sensor's step is left out, but it may have been right since.
        """
        misfit = np.zeros((2, len(_COUNTED_AS), len(day)))
        if self.misfit:
            misfit[:, HULL] = np.outer(self.misfit.value, day >= self.misfit.first_day)
        total = self._doubt(_MISFIT, misfit)
        for number, step in enumerate(self.timeline.steps):
            size = self.step(number, day)[:, None]
            chances = np.array([[step.chance(*causes)] for causes in _COUNTED_AS])
            shares = chances * (np.arange(len(chances)) < _SENSOR)[:, None]
            rival = min(shares.sum(), 1 - shares.sum())
            reach = (1 - rival) * min(rival / priors.RIVAL_CHANCE, 1) * shares / (shares.sum() or 1)
            misread = chances[_SENSOR] if step.chances else 0
            reach *= 1 - misread
            reach[_SENSOR] = misread
            total += size * shares + self._doubt(_STEPS + number, size.value * reach)
        return total

    def step(self, number: int, day: Floats) -> Uncertain:
        """What one of the timeline's steps adds to the power read, and to the speed lost."""
        step, data = self.timeline.steps[number], self.data
        left = share_left(self.timeline, step.cause, np.array([step.day]), day)
        ways = marks(step.cause, self.posterior.model.voyages.torque_per_speed)
        read = ways[:, [data.power_channel, data.speed_channel], None]
        parts: list[Uncertain] = [
            self.term(term_name(number, way), left) * read[way] for way in range(len(ways))
        ]
        return sum(parts[1:], start=parts[0])

    def term(self, name: str, columns: Floats) -> Uncertain:
        """A linear term for these regressors, days by effects; zero if the ship has none."""
        posterior, model = self.posterior, self.posterior.model
        for term in model.linear.terms:
            if term.name == name:
                where = model.where[name]
                value = columns @ (term.mean + term.prior.sd * posterior.mean[where])
                return self._fitted(value, posterior.errors(term.prior.sd * columns, where))
        return self._fitted(np.zeros(len(columns)), np.zeros((len(columns), model.size)))

    def _fitted(self, value: Floats, errors: Floats) -> Uncertain:
        """The fit's errors come first. After them is one for each doubt about a cause."""
        doubts = np.zeros((*value.shape, _STEPS + len(self.timeline.steps)))
        return Uncertain(value, np.concatenate([priors.INTERVAL_WIDENING * errors, doubts], -1))

    def _doubt(self, number: int, reach: Floats, value: Floats | float = 0) -> Uncertain:
        """A quantity whose interval reaches this far, by an error that nothing else shares."""
        size = self.posterior.model.size
        doubt = self._fitted(value + 0 * reach, np.zeros((*reach.shape, size)))
        doubt.errors[..., size + number] = priors.RIVAL_REACH * reach / Z_95
        return doubt

    @cached_property
    def offset(self) -> Uncertain | None:
        """Log power read above the trials or the design margin, with no wear at all.

        With neither, it is known only of a new ship that ran heavier than ships are built.
        """
        off = self.term(terms.CURVE_TORQUE, np.ones((1, 1)))[0]
        new = self.timeline.starts_new and self.profile.propeller.kind == "fixed"
        unlikely = new and off.value > priors.HEAVIEST_AS_BUILT
        return off if self.curve.source != "own_data" or unlikely else None

    @property
    def seen_new(self) -> bool:
        """A clean, new hull that is off its trials has a measuring error, and not wear."""
        return self.curve.source == "trials" and self.timeline.starts_new

    @cached_property
    def residuals(self) -> Floats:
        return row_residuals(self.posterior, self.data)

    @cached_property
    def misfit(self) -> Misfit | None:
        return recent_misfit(self.posterior, self.data, self.residuals)

    @cached_property
    def datum(self) -> tuple[Uncertain, Uncertain]:
        """The log rpm and log power from which heaviness and added power are counted."""
        first = self.state(np.array([self.timeline.first_day]))
        rpm, power = first.log_rpm.total(), first.log_power.total()
        if self.knows_clean_ship:
            rpm, power = rpm * 0, power * 0
        if self.curve.source == "own_data":
            rpm += first.clean_log_rpm
        return rpm, power

    @cached_property
    def sensor_error(self) -> Uncertain:
        """The log rpm that the power's constant error seems to cost, as far as trials show it."""
        error = self.term(terms.sensor_error(self.data.power_channel), np.ones((1, 1)))
        return error * (1 / self.exponents[0])

    @cached_property
    def stated_error_sd(self) -> float:
        """The same, as the profile states it, and as far as logger and reports disagree.

        Either of those two may be the right one, so the interval reaches from one to the other.
        """
        accuracy_pct = terms.accuracy_pct(self.profile, self.data, self.data.power_source)
        apart = self.logger_disagreement
        if apart is None:
            offset = self.term(terms.report_offset(self.data.power_channel), np.ones((1, 1)))
            apart = float(offset.value[0])
        return float(np.hypot(accuracy_pct / 100, apart)) / Z_95 / self.exponents[0]

    @cached_property
    def _curve_margin_pct(self) -> float:
        return design_margin_pct(self.curve, self.profile)

    def margin_pct(self, log_rpm: Floats) -> Floats:
        return np.asarray((100 + self._curve_margin_pct) * np.exp(-log_rpm) - 100)

    def absolute_sd(self, log_rpm: Uncertain) -> Floats:
        """With the sensor's whole stated error, even where trials suggest that it is smaller."""
        return np.hypot((log_rpm + self.sensor_error).sd, self.stated_error_sd)

    def margin_band(self, log_rpm: Uncertain) -> Band:
        return band(log_rpm.value, self.absolute_sd(log_rpm), self.margin_pct)

    def after_docking(self, state: State) -> tuple[Floats, Floats]:
        """Log rpm lost, and its deviation. Unexplained torque may or may not go in the dock."""
        lost = state.clean_log_rpm + state.log_rpm[AGEING]
        torque_sd = state.unexplained_torque / self.exponents[0] / Z_95
        return lost.value, np.hypot(self.absolute_sd(lost), torque_sd)

    def heaviness_band(self, log_rpm: Uncertain) -> Band:
        """Against the ship's own data, the sensor's constant error cancels."""
        lost = log_rpm - self.datum[0]
        sd = lost.sd if self.curve.source == "own_data" else self.absolute_sd(lost)
        return band(lost.value, sd, lambda x: -100 * np.expm1(-x))

    def added_power(self, state: State) -> tuple[Floats, Floats]:
        """Its logarithm, and the standard deviation of that."""
        added = state.log_power.total() + state.modified_log_power - self.datum[1]
        relative_sd = priors.EXTRAPOLATION_SD * np.abs(added.value) + (
            priors.TRIALS_EXPONENT_SD if self.curve.gives_speed else priors.UNTRIED_EXPONENT_SD
        )
        return added.value, np.hypot(added.sd, relative_sd * added.value)


def percent_more(log_ratio: Floats) -> Floats:
    return 100 * np.expm1(log_ratio)
