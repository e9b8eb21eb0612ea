"""The head wind in which the engine reaches its limit at service speed."""

import numpy as np

from propwatch_models.engine.limits import engine_limits
from propwatch_models.estimate import Estimate, Result
from propwatch_models.hull.wind import beaufort_to_kn, kn_to_beaufort
from propwatch_models.trends.fit import priors, terms
from propwatch_models.trends.fit.condition import AGEING
from propwatch_models.trends.fit.estimates import FittedShip
from propwatch_models.trends.fit.weather import wind_columns
from propwatch_models.trends.forecast.curves import Stream, drawn, last_year, normal_draws
from propwatch_models.units import Floats

_FORCES_BFT = np.linspace(0, priors.TOP_FORCE_BFT, priors.WIND_LIMIT_POINTS)


class WindLimit(Result):
    """The head wind in which holding the service speed takes the engine to its continuous limit.

    Force 0 means that it is there in calm water, and 12 that no wind brings it there.
    """

    service_speed_kn: float | None
    now_bft: Estimate
    after_docking_bft: Estimate | None
    strongest_seen_bft: float
    """Beyond this force the ship's response is extrapolated."""


def wind_limit(ship: FittedShip) -> WindLimit | None:
    """At design draught, holding the speed that the usual rpm now gives in calm water.

    None unless the ship reports its wind, since the figure rests on its own response to it.
    """
    data, engine = ship.data, ship.profile.engine
    winds_kn = data.rows.wind_speed_kn[data.rows.wind_speed_kn > 0]
    if len(winds_kn) < priors.LEAST_WIND_ROWS:
        return None
    recent = last_year(ship)
    rows = data.rows.take(recent)
    rpm, reference = np.median(rows.rpm, keepdims=True), np.array([np.nan])
    take_off_kw = np.median(
        np.nan_to_num(rows.engine_power_kw - rows.power_kw / engine.drive_efficiency)
    )
    state = ship.now
    by_rpm, by_speed = ship.exponents
    log_rpm = float(np.median(data.log_rpm[recent]))
    # The fitted departure from the designed curve between the reference load and this one.
    shapes = terms.curve_shapes(np.array([log_rpm]), np.zeros(1), np.zeros(1))
    heavy = (state.clean_log_rpm + ship.sensor_error) * by_rpm + state.torque.total()
    log_heavy = drawn(heavy + ship.term(terms.TORQUE_SHAPE, shapes))
    meter_error = ship.stated_error_sd * normal_draws(1, Stream.WIND_LIMIT)
    log_heavy += by_rpm * (meter_error - ship.sensor_error.value)
    calm_kw = ship.curve.power_kw(rpm, reference) * np.exp(log_heavy)
    lost = _speed_lost(ship, log_rpm)
    by_wind = (ship.posterior.model.voyages.torque_per_speed + by_speed) * lost
    limits = engine_limits(engine)

    def force(speed_regained: Floats | float, power_saved: Floats | float) -> Estimate:
        speed = rpm * np.exp((lost - speed_regained) * by_speed / by_rpm) / engine.rated_shaft_rpm
        power_kw = calm_kw * np.exp(by_wind - power_saved) / engine.drive_efficiency + take_off_kw
        beyond = (power_kw / engine.mcr_kw > limits.continuous(speed)) | (
            speed > limits.speed_limit
        )
        beyond[:, -1] = True
        low, value, high = np.quantile(_FORCES_BFT[beyond.argmax(axis=1)], priors.QUANTILES_95)
        return Estimate(value=round(value, 1), low=round(low, 1), high=round(high, 1))

    removable = slice(AGEING + 1, None)
    speed_regained, power_saved = (
        np.maximum(drawn(part[removable].total()), 0) for part in (state.speed, state.log_power)
    )
    slower = state.speed.total() + ship.term(terms.CURVE_SPEED, np.ones((1, 1)))
    slower += ship.term(terms.SPEED_SHAPE, shapes)
    modified = np.ones((1, len(ship.timeline.modifications)))
    slower += ship.term(terms.MODIFICATION, modified) * (by_rpm / by_speed)
    speed_kn = data.speed_scale * ship.curve.speed_kn(rpm, reference) * np.exp(-slower.value)
    strongest_bft = np.quantile(kn_to_beaufort(winds_kn), priors.STRONGEST_WIND_QUANTILE)
    return WindLimit(
        service_speed_kn=float(speed_kn[0]) if data.has_speed or ship.curve.gives_speed else None,
        now_bft=force(0, 0),
        after_docking_bft=force(speed_regained, power_saved) if ship.knows_clean_ship else None,
        strongest_seen_bft=min(round(strongest_bft, 1), priors.TOP_FORCE_BFT),
    )


def _speed_lost(ship: FittedShip, log_rpm: float) -> Floats:
    """Log speed lost at constant rpm in a head wind: draws by forces."""
    posterior, voyages = ship.posterior, ship.posterior.model.voyages
    errors = posterior.draw(normal_draws(posterior.model.size))
    effects = (
        voyages.weather_mean
        + errors[:, posterior.model.where[terms.WEATHER]] @ voyages.weather_cholesky.T
    )
    zero = np.zeros_like(_FORCES_BFT)
    columns = wind_columns(beaufort_to_kn(_FORCES_BFT), zero, zero + log_rpm, zero)
    return np.clip(effects[:, : columns.shape[1]] @ columns.T, 0, 1)
