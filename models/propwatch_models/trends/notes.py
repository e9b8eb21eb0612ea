"""What the fit assumed, doubted or could not separate, in plain sentences."""

from collections.abc import Iterator, Sequence

import numpy as np

from propwatch_models.engine.power import PowerSource
from propwatch_models.sensors.results import DetectedEvent
from propwatch_models.trends.fit import terms
from propwatch_models.trends.fit.channels import Channel
from propwatch_models.trends.fit.estimates import FittedShip
from propwatch_models.trends.fit.history import separation

_STALE_DAYS = 60
_FAR_FROM_TRIALS_PCT = 0.7
_WORTH_SAYING_PCT = 0.3
_UNEXPLAINED_TORQUE_PCT = 2.0


def fit_notes(ship: FittedShip, faults: Sequence[DetectedEvent]) -> Iterator[str]:
    yield from _reference(ship)
    yield from _causes(ship)
    yield from _missing(ship)
    yield from _extrapolated(ship)
    yield from _faults(ship, faults)


def _reference(ship: FittedShip) -> Iterator[str]:
    source = ship.curve.source
    if not ship.knows_clean_ship:
        yield (
            "With no sea trials, design margin or docking to go by, heaviness and added power are "
            "counted from the ship's own first data, when it may already have been fouled. What a "
            "docking would give back cannot be told."
        )
    elif source == "own_data":
        yield (
            "With no sea trials or design margin, the designed curve is taken from the ship's own "
            "data after docking. Ageing from before the records began is not counted."
        )
    else:
        off_pct = 100 * ship.term(terms.CURVE_TORQUE, np.ones((1, 1))).value[0] / ship.exponents[0]
        if abs(off_pct) > _FAR_FROM_TRIALS_PCT:
            yield (
                f"Apart from wear, the ship runs {abs(off_pct):.1f} % "
                f"{'heavier' if off_pct > 0 else 'lighter'} than its "
                f"{'sea trials say' if source == 'trials' else 'design margin says'}. The margin "
                "follows the measurements; check the profile and the power figures."
            )
    if ship.data.power_source is PowerSource.FUEL:
        accuracy_pct = terms.accuracy_pct(ship.profile, ship.data, PowerSource.FUEL)
        yield (
            f"Power is worked out from fuel and may be {accuracy_pct:g} % out, which is "
            f"{accuracy_pct / 3:.1f} points of margin. Changes over time are surer than the level, "
            "though a change of fuel or of the engine's condition also shows in them."
        )
    error_pct = 100 * ship.sensor_error.value[0]
    if abs(error_pct) > _WORTH_SAYING_PCT:
        yield (
            f"Against the designed curve, power seems to read {3 * abs(error_pct):.1f} % "
            f"{'high' if error_pct > 0 else 'low'}. The margin allows for that."
        )


def _causes(ship: FittedShip) -> Iterator[str]:
    told = separation(ship)
    if told == "none" and ship.knows_clean_ship:
        yield (
            "Ageing and fouling are given as one sum: it takes a docking, and an earlier clean "
            "ship to compare it with, to show what stays. The margin after docking therefore "
            "rests partly on typical rates of ageing."
        )
    if told == "ageing_only":
        yield (
            "Hull fouling and blade roughness are given as one sum: no cleaning or polish was "
            "done alone, so the data cannot tell them apart."
        )


def _missing(ship: FittedShip) -> Iterator[str]:
    data = ship.data
    if not data.has_speed:
        yield (
            "With no speed in the data, added power is inferred from torque by a typical "
            "propeller's behaviour, and is rough."
        )
    elif not data.has(Channel.LOG):
        yield "Speed is over the ground, so currents widen the interval of the added power."
    if np.isnan(data.rows.wind_speed_kn).all():
        yield "With no wind in the data, an allowance for average weather was taken off."
    if np.isnan(data.rows.draught_m).all():
        yield "With no draught in the data, the figures are for the ship's average loading."


def _extrapolated(ship: FittedShip) -> Iterator[str]:
    data, timeline = ship.data, ship.timeline
    if (timeline.logged_jobs > data.day[-1]).any():
        yield (
            "There is no usable data since the latest job, so its effect is predicted and not "
            "yet measured."
        )
    silent_days = timeline.last_day - data.day[-1]
    if silent_days > _STALE_DAYS:
        yield f"The last usable day at sea was {silent_days:.0f} days before the newest data."
    highest_load = np.quantile(data.load, 0.95)
    if highest_load < 0.6:
        yield (
            f"The ship seldom runs above {100 * highest_load:.0f} % of MCR, so the figures at "
            "75 % are extrapolated."
        )


def _faults(ship: FittedShip, faults: Sequence[DetectedEvent]) -> Iterator[str]:
    now = ship.state(np.array([ship.timeline.last_day]))
    unexplained_pct = 100 * now.unexplained_torque[0]
    if unexplained_pct > _UNEXPLAINED_TORQUE_PCT:
        yield (
            f"The shaft takes about {unexplained_pct:.0f} % more power than the loss of speed and "
            "ordinary blade roughness explain. That may be a fouled or damaged propeller, or an "
            "error in the power figures: have both checked before acting on the margin."
        )
    sensors = {fault.sensor for fault in faults if fault.kind != "sensor_frozen"}
    if "power_meter" in sensors:
        yield "The torque meter's readings were corrected against the fuel burned."
    if "speed_log" in sensors:
        yield "The speed log's readings were corrected against speed over the ground."
