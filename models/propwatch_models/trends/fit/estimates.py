"""From the posterior to the figures that a superintendent reads."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from propwatch_models.estimate import Band
from propwatch_models.observations.designed_curve import (
    design_margin_pct,
    reference_power_kw,
)
from propwatch_models.trends.fit import priors, terms
from propwatch_models.trends.fit.condition import AGEING, BLADES
from propwatch_models.trends.fit.effects import Effects
from propwatch_models.trends.fit.priors import Z_95
from propwatch_models.trends.fit.uncertain import Uncertain, band
from propwatch_models.units import Floats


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
class FittedShip(Effects):
    """A posterior, with what is needed to state its figures."""

    logger_disagreement: float | None
    """With the noon reports of the same days, in log power; None without such days."""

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
        wear = self.fitted(
            effects + slopes @ (posterior.mean - posterior.linearised_at)[own],
            posterior.errors(slopes, own),
        )
        sudden, (by_rpm, by_speed) = self.sudden(day), self.exponents
        wear += sudden.wear
        modified = (day[:, None] >= self.timeline.modifications).astype(float)
        clean = self.term(terms.CURVE_TORQUE, np.ones((len(day), 1))) * (1 / by_rpm)
        # To hold its speed the ship turns faster than it does at the reference load.
        offset = clean.value + self.sensor_error.value
        faster = wear.value[1].sum(axis=0) * by_speed / by_rpm + self.data.heavy_log_rpm - offset
        setting = np.outer(faster, [0, 1, 0])
        factors = model.wear_factors(posterior.mean[None], setting)[:, :, 0]
        at_speed = wear * factors
        gain = self.term(terms.MODIFICATION, modified) * (priors.PROPELLER_LAW_EXPONENT / by_rpm)
        return State(
            torque=wear[0],
            speed=wear[1],
            log_power=at_speed[0] + at_speed[1] * by_speed,
            log_rpm=wear[0] * (1 / by_rpm),
            clean_log_rpm=clean - gain + (sudden.refit[0] + sudden.misread) * (1 / by_rpm),
            modified_log_power=sudden.refit[0]
            + (sudden.refit[1] + self.term(terms.MODIFIED_SPEED, modified)) * by_speed,
            at_speed_factors=factors,
            unexplained_torque=walks[BLADES] @ posterior.mean[own][: walks.shape[2]],
        )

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
