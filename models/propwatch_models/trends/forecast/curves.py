"""Where the ship is heading if no work is done."""

import datetime
from collections.abc import Callable

import numpy as np

from propwatch_models.estimate import Band
from propwatch_models.trends.fit.channels import Channel
from propwatch_models.trends.fit.condition import AGEING, BLADES, HULL, TORQUE_MEMORY_DAYS
from propwatch_models.trends.fit.estimates import FittedShip, Uncertain, percent_more
from propwatch_models.trends.fit.growth import CLEANING_SD, COATING_SD
from propwatch_models.trends.fit.history import no_less_than, split_by_cause
from propwatch_models.trends.fit.results import Curves
from propwatch_models.trends.fit.terms import Z_95
from propwatch_models.trends.forecast.outlook import STEP_DAYS, STEPS, Cause, Loss, Outlook, Service
from propwatch_models.trends.forecast.results import MarginCrossing
from propwatch_models.units import DAY_S, YEAR_DAYS, Floats, Mask, to_datetime

DRAWS = 200

_FORECAST_DAYS = np.linspace(0, 3 * 365, 74)
_SEED = 19030


def normal_draws(count: int, stream: int = 0) -> Floats:
    """Draws by `count` standard normal numbers: always the same, and in opposite pairs."""
    half = np.random.default_rng([_SEED, stream]).standard_normal((count, DRAWS // 2)).T
    half /= np.sqrt((half**2).mean(axis=0))
    return np.concatenate([half, -half])


def drawn(quantity: Uncertain) -> Floats:
    """Draws of a quantity at one time, along the last axis but one."""
    normal = normal_draws(quantity.errors.shape[-1])
    return np.asarray(quantity.value[..., None] + quantity.errors @ normal.T).swapaxes(-1, -2)


def last_year(ship: FittedShip) -> Mask:
    """The rows that show how the ship is run today."""
    sound = ship.posterior.model.voyages.row_weight[:, : Channel.LOG].max(axis=1) > 0.5
    recent = ship.data.day > ship.data.day[-1] - YEAR_DAYS
    return np.asarray(recent & sound if (recent & sound).any() else recent)


def draw_outlook(ship: FittedShip, as_of_s: int) -> Outlook:
    """Futures that start from the fitted present and grow by each draw's own law."""
    posterior, timeline = ship.posterior, ship.timeline
    condition = posterior.model.condition
    parameters = posterior.draw(normal_draws(posterior.model.size))
    constants = parameters[:, -condition.growth.size :]
    law = condition.growth.law(constants)
    days = np.linspace(0, STEPS * STEP_DAYS, STEPS + 1)
    by_law = condition.growth.causes(constants, timeline.last_day + days)

    by_rpm, by_speed = ship.exponents
    state = ship.state(np.array([timeline.last_day]))
    loadings = condition.loadings(parameters[:, posterior.model.of_condition])
    torque, speed = loadings * state.at_speed_factors[..., None]
    costs = [
        Loss(*cost) for cost in zip(torque + by_speed * speed, loadings[0] / by_rpm, strict=True)
    ]
    log_power, log_rpm = drawn(state.log_power), drawn(state.log_rpm)
    now = np.maximum(np.concatenate([drawn(state.speed[:BLADES]), drawn(state.torque[BLADES:])]), 0)
    step_sd = posterior.learned_sd("hull walk") * np.sqrt(STEP_DAYS / YEAR_DAYS)
    hull_walk = np.pad(np.cumsum(step_sd * normal_draws(STEPS, 1), axis=1), ((0, 0), (1, 0)))
    amounts = now + by_law - by_law[:, :, :1]
    amounts[HULL] += hull_walk
    fading = np.exp(-days / TORQUE_MEMORY_DAYS)
    # Unexplained lightness is expected to pass. Unexplained heaviness is not counted on to.
    passing = np.minimum(state.unexplained_torque, 0) * (fading - 1)
    passing = passing + posterior.learned_sd("blade walk") * np.sqrt(1 - fading**2) * normal_draws(
        1, 2
    )
    amounts[BLADES] += passing
    ageing, hull, blades = (Cause(np.maximum(a, 0), c) for a, c in zip(amounts, costs, strict=True))
    # Whatever the three amounts leave out of each draw's present state, no work will change.
    present = ageing.loss(now[AGEING]) + hull.loss(now[HULL]) + blades.loss(now[BLADES])
    beside = drawn(state.modified_log_power - ship.datum[1])
    coating, cleaning, sensor = normal_draws(3, 3).T[:, :, None]
    clean = drawn(state.clean_log_rpm + ship.sensor_error) - ship.sensor_error.value
    return Outlook(
        as_of_s=as_of_s,
        service=_service(ship),
        _law=law,
        _clean_margin_pct=ship.margin_pct(clean + ship.stated_error_sd * sensor),
        _fixed=Loss(
            log_power.sum(axis=0) + beside - present.log_power,
            log_rpm.sum(axis=0) - present.log_rpm,
        ),
        _ageing=ageing,
        _hull=hull,
        _blades=blades,
        _next_coating=np.maximum(
            np.exp(COATING_SD * coating) * law.hull_fouling(days, days) + hull_walk, 0
        ),
        _cleaning_share=np.clip(law.cleaning_share + CLEANING_SD * cleaning, 0, 1),
    )


def forecast(ship: FittedShip, outlook: Outlook) -> Curves:
    """The present figures, moved and widened as the outlook's draws move and spread."""
    time_s = outlook.as_of_s + (DAY_S * _FORECAST_DAYS).astype(np.int64)
    causes = outlook.ageing(time_s), outlook.hull(time_s), outlook.blades(time_s)
    whole = causes[AGEING] + causes[HULL] + causes[BLADES]
    state = ship.state(np.array([ship.timeline.last_day]))

    lost = state.clean_log_rpm + state.log_rpm.total()
    margin_pct = _ahead(lost.value, ship.absolute_sd(lost), whole.log_rpm, ship.margin_pct)
    after_docking = _ahead(*ship.after_docking(state), causes[AGEING].log_rpm, ship.margin_pct)
    after_docking = no_less_than(after_docking, margin_pct)
    added = _ahead(*ship.added_power(state), whole.log_power, percent_more)
    means = np.array([cause.log_power.mean(axis=0) for cause in causes])
    by_cause = state.log_power.value + means - means[:, :1]
    return Curves(
        time_s=time_s,
        margin_pct=margin_pct,
        margin_after_docking_pct=after_docking if ship.knows_clean_ship else None,
        added_power_pct=added,
        added_power_by_cause_pct=split_by_cause(ship, by_cause, added.value),
    )


def margin_crossing(ahead: Curves, level_pct: float) -> MarginCrossing:
    """When the bottom of the forecast's band, its middle and its top fall below a level."""

    def first_below(margin_pct: Floats) -> datetime.date | None:
        falling = np.minimum.accumulate(margin_pct)
        if falling[-1] >= level_pct:
            return None
        return to_datetime(np.interp(-level_pct, -falling, ahead.time_s)).date()

    margin = ahead.margin_pct
    return MarginCrossing(
        level_pct=level_pct,
        earliest=first_below(margin.low),
        likeliest=first_below(margin.value),
        latest=first_below(margin.high),
    )


def _ahead(now: Floats, sd: Floats, draws: Floats, figure: Callable[[Floats], Floats]) -> Band:
    """A figure of a logarithmic loss. The band is lopsided: fouling can run away, but not back."""
    scale = sd / max(float(draws[:, 0].std()), 1e-9)
    start = draws[:, :1] - draws[:, 0].mean()
    low, middle, high = np.quantile(draws - start, [0.025, 0.5, 0.975], axis=0)
    # An error in the present level tends to go with an error in the rate, and adds to it.
    shared = 2 * np.maximum(scale * (start * (draws - draws[:, :1])).mean(axis=0), 0) * Z_95**2
    below, above = (np.sqrt((Z_95 * sd) ** 2 + (end - middle) ** 2 + shared) for end in (low, high))
    value = now + np.maximum.accumulate(middle - middle[0])
    ends = (
        figure(np.maximum.accumulate(value - below)),
        figure(value + np.maximum.accumulate(above)),
    )
    return Band(figure(value), np.minimum(*ends), np.maximum(*ends))


def _service(ship: FittedShip) -> Service:
    recent = last_year(ship)
    rows, day = ship.data.rows.take(recent), ship.data.day[recent]
    hours = np.maximum(np.nan_to_num(rows.hours, nan=24), 1)
    power_kw = float(np.average(rows.power_kw, weights=hours))
    speeds_kn = np.r_[rows.stw_kn, rows.sog_kn]
    speeds_kn = speeds_kn[speeds_kn > 0]
    through_year = ship.state(np.quantile(day, np.linspace(0.04, 0.96, 12)))
    return Service(
        sea_share=ship.timeline.sea_share,
        power_kw=power_kw,
        load=power_kw / ship.profile.engine.rated_shaft_power_kw,
        rpm=float(np.median(rows.rpm)),
        speed_kn=float(np.median(speeds_kn)) if len(speeds_kn) else None,
        log_added_power=float(ship.added_power(through_year)[0].mean()),
    )
