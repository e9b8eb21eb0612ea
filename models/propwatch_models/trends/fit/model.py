"""Each voyage's mean readings, as a function of all the parameters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from propwatch_models.trends.fit import priors
from propwatch_models.trends.fit.channels import SPEED, TORQUE, Deviations
from propwatch_models.trends.fit.condition import BLADES, Condition, ParameterGroup
from propwatch_models.trends.fit.priors import StudentT
from propwatch_models.trends.fit.terms import Term
from propwatch_models.trends.fit.voyages import Voyages
from propwatch_models.units import Floats

_BY_CHANNEL = np.array([TORQUE, SPEED])
_BY_SETTING = "wear by draught and rpm"


def row_setting(data: Deviations, voyages: Voyages) -> Floats:
    """Log draught, log rpm and the weather's speed loss: what makes wear cost more or less."""
    weather = np.clip(voyages.weather.columns @ voyages.weather_mean, 0, priors.MOST_WEATHER_LOSS)
    return np.column_stack([data.log_draught, data.log_rpm, weather])


@dataclass(frozen=True)
class LinearPart:
    """The terms, averaged over voyages. Their parameters are standard normal a priori."""

    terms: Sequence[Term]
    columns: Floats
    """Voyages by channels by parameters."""
    expected: Floats
    setting: Floats
    """Each voyage's mean of `row_setting`."""

    @classmethod
    def of(cls, terms: Sequence[Term], data: Deviations, voyages: Voyages) -> "LinearPart":
        blocks = [voyages.average(term.columns, term.channels) for term in terms]
        pairs = list(zip(terms, blocks, strict=True))
        setting = voyages.row_share[:, None] * row_setting(data, voyages)
        return cls(
            terms,
            np.dstack([term.prior.sd * block for term, block in pairs]),
            np.sum([(term.mean * block).sum(axis=2) for term, block in pairs], axis=0),
            np.add.reduceat(setting, voyages.starts),
        )

    def plus(self, terms: Sequence[Term], voyages: Voyages) -> "LinearPart":
        """With more terms, whose prior mean is zero."""
        blocks = [term.prior.sd * voyages.average(term.columns, term.channels) for term in terms]
        return replace(
            self, terms=[*self.terms, *terms], columns=np.dstack([self.columns, *blocks])
        )


class Model:
    """Voyage means as a function of the parameters: linear terms, interactions, condition."""

    def __init__(
        self, voyages: Voyages, linear: LinearPart, condition: Condition, speed_exponent: float
    ) -> None:
        """`speed_exponent` is that of power against speed on the designed curve."""
        # Roughness adds to friction, whose share of the resistance falls as the speed rises.
        by_rpm, rpm_sd = priors.ROUGHNESS_SPEED_EXPONENT - speed_exponent, priors.WEAR_BY_RPM_SD
        torque, speed = priors.WEAR_TORQUE_BY_DRAUGHT, priors.WEAR_SPEED_BY_DRAUGHT
        by_draught = torque.mean, speed.mean
        self._by_setting = np.c_[by_draught, (by_rpm, by_rpm), priors.WEAR_BY_WEATHER]
        # How far a ship may differ in that: parameters, by torque and speed, by `row_setting`.
        self._by_setting_sd = np.array(
            [[[torque.sd, 0, 0], [0, 0, 0]], [[0, 0, 0], [speed.sd, 0, 0]], [[0, rpm_sd, 0]] * 2]
        )
        self.voyages, self.linear, self.condition = voyages, linear, condition
        self.timeline = condition.growth.timeline
        self.groups = [
            *(ParameterGroup(t.name, t.prior, t.columns.shape[1]) for t in linear.terms),
            ParameterGroup(_BY_SETTING, StudentT(1), len(self._by_setting_sd)),
            *condition.groups,
        ]
        self.counts = np.array([group.size for group in self.groups])
        self.prior_dof = np.minimum([group.prior.prior_dof for group in self.groups], 1e9)
        ends = np.cumsum(self.counts)
        self.where: Mapping[str, slice] = {
            group.name: slice(end - group.size, end)
            for group, end in zip(self.groups, ends, strict=True)
        }
        self.size = int(ends[-1])
        self.of_condition = slice(self.size - condition.size, self.size)
        self._walks = condition.walk_columns(voyages.day)

    def wear_factors(self, parameters: Floats, setting: Floats) -> Floats:
        """What wear costs at other draughts and rpm, over its cost at the reference.

        Shaped like `Condition.effects`. The blades' roughness costs the same everywhere.
        """
        own = np.tensordot(parameters[:, self.where[_BY_SETTING]], self._by_setting_sd, 1)
        hull = np.exp((self._by_setting + own) @ setting.T).swapaxes(0, 1)
        return np.stack([hull, hull, np.ones_like(hull)], axis=1)

    def wear(self, parameters: Floats, day: Floats, setting: Floats, walks: Floats) -> Floats:
        """What the ship's condition adds to the readings: sets by days by channels."""
        effects = self.condition.effects(parameters[:, self.of_condition], day, walks)
        wear = (effects * self.wear_factors(parameters, setting)).sum(axis=1)
        return np.asarray(wear.transpose(1, 2, 0) @ _BY_CHANNEL)

    def residuals(self, parameters: Floats) -> Floats:
        """Sets of parameters by voyages by channels."""
        wear = self.wear(parameters, self.voyages.day, self.linear.setting, self._walks)
        return self._unexplained(parameters) - wear

    def linearised(self, parameters: Floats) -> tuple[Floats, Floats]:
        """The residuals for one set, and the derivatives of the prediction."""
        effects, slopes = self.condition.linearised(
            parameters[self.of_condition], self.voyages.day, self._walks
        )
        factors = self.wear_factors(parameters[None], self.linear.setting)[:, :, 0]
        effects = effects * factors
        by_setting = (self._by_setting_sd @ self.linear.setting.T) * effects[:, :BLADES].sum(axis=1)
        by_condition = (slopes * factors[..., None]).sum(axis=1)
        by_wear = np.dstack([by_setting.transpose(1, 2, 0), by_condition]).swapaxes(0, 1)
        return (
            self._unexplained(parameters[None])[0] - effects.sum(axis=1).T @ _BY_CHANNEL,
            np.dstack([self.linear.columns, _BY_CHANNEL.T @ by_wear]),
        )

    def _unexplained(self, parameters: Floats) -> Floats:
        columns = self.linear.columns
        explained = np.moveaxis(columns @ parameters[:, : columns.shape[2]].T, 2, 0)
        return np.asarray(self.voyages.value - self.linear.expected - explained)
