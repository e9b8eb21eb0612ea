"""Each row as four deviations from the designed curve at its rpm and draught.

Rpm is the figure that ships record best, so it is the regressor. At a given rpm, more
resistance shows twice, with independent errors: as more torque, and as less speed.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from propwatch_models.engine.power import PowerSource
from propwatch_models.observations.designed_curve import DesignedCurve, reference_power_kw
from propwatch_models.observations.table import Observations
from propwatch_models.profile import VesselProfile
from propwatch_models.trends.fit import priors
from propwatch_models.units import DAY_S, Floats, Mask


class Channel(IntEnum):
    METER = 0
    FUEL = 1
    LOG = 2
    GROUND = 3


TORQUE = np.array([1.0, 1.0, 0.0, 0.0])
"""The channels that read log power over the designed curve's."""
SPEED = 1 - TORQUE
"""The channels that read log speed lost."""


@dataclass(frozen=True)
class Deviations:
    """The rows that are fitted. Arrays of two dimensions are rows by `Channel`."""

    rows: Observations
    day: Floats
    value: Floats
    """Zero where not given."""
    given: Mask
    log_rpm: Floats
    """Over the rpm at which this ship takes the reference load."""
    heavy_log_rpm: float
    """How far that rpm lies below the designed curve's, on a typical day."""
    log_draught: Floats
    """Over the reference draught; zero where the ship gives none."""
    log_pitch: Floats
    """Over the pitch at which figures are stated; zero for a fixed propeller."""
    load: Floats
    speed_scale: float
    """What turns the designed curve's speed into knots, where it gives only the shape."""
    ship_has_meter: bool
    """True even if none of its readings could be used."""

    def has(self, channel: Channel) -> bool:
        return bool(self.given[:, channel].any())

    @property
    def has_speed(self) -> bool:
        return self.has(Channel.LOG) or self.has(Channel.GROUND)

    @property
    def power_source(self) -> PowerSource:
        """The meter, if it gave a fair share of the recent rows."""
        metered = self.given[-priors.RECENT_ROWS :, Channel.METER].mean() >= priors.METERED_SHARE
        return PowerSource.METER if metered or not self.has(Channel.FUEL) else PowerSource.FUEL

    @property
    def power_channel(self) -> Channel:
        return Channel.METER if self.power_source is PowerSource.METER else Channel.FUEL

    @property
    def speed_channel(self) -> Channel:
        logged = self.given[-priors.RECENT_ROWS :, Channel.LOG].mean() >= priors.METERED_SHARE
        return Channel.LOG if logged or not self.has(Channel.GROUND) else Channel.GROUND


def deviations(
    rows: Observations,
    curve: DesignedCurve,
    profile: VesselProfile,
    pitch_pct: float | None,
    ship_has_meter: bool,
) -> Deviations:
    """Compare usable rows with the designed curve."""
    day = rows.time_s / DAY_S
    draught_m = _fill_draught(rows.draught_m, day, curve.draught_m)
    meter_kw = np.where(rows.from_fuel, np.nan, rows.power_kw)
    fuel_kw = np.where(rows.from_fuel, rows.power_kw, rows.fuel_power_kw)
    read = np.c_[meter_kw, fuel_kw, rows.stw_kn, rows.sog_kn]
    given = read > priors.LEAST_SPEED_KN * SPEED
    # Some reports copy one speed into both columns; that is one reading, not two.
    both = given[:, Channel.LOG] & given[:, Channel.GROUND]
    if both.any() and np.mean(rows.stw_kn[both] == rows.sog_kn[both]) > priors.COPIED_SPEED_SHARE:
        given[both, Channel.LOG] = False

    designed = np.outer(curve.power_kw(rows.rpm, draught_m), TORQUE)
    designed += np.outer(curve.speed_kn(rows.rpm, draught_m), SPEED)
    value = np.log(np.where(given, read, designed) / designed) * (TORQUE - SPEED)
    speeds = given & (SPEED > 0)
    unknown_loss = np.median(value[speeds]) if speeds.any() and not curve.gives_speed else 0.0
    heavy_log_rpm = float(np.median(value[given & (TORQUE > 0)])) / priors.PROPELLER_LAW_EXPONENT
    return Deviations(
        rows=rows,
        day=day,
        value=np.where(given, value - unknown_loss * SPEED, 0),
        given=given,
        log_rpm=np.log(rows.rpm / curve.rpm(reference_power_kw(profile))) + heavy_log_rpm,
        heavy_log_rpm=heavy_log_rpm,
        log_draught=np.nan_to_num(np.log(draught_m / (curve.draught_m or np.nan))),
        log_pitch=np.log(rows.pitch_pct / pitch_pct) if pitch_pct else np.zeros(len(rows)),
        load=rows.power_kw / profile.engine.rated_shaft_power_kw,
        speed_scale=float(np.exp(-unknown_loss)),
        ship_has_meter=ship_has_meter,
    )


def _fill_draught(draught_m: Floats, day: Floats, reference_m: float | None) -> Floats:
    """A missing or absurd draught is taken from the rows around it."""
    known = np.abs(np.log(draught_m / (reference_m or np.nan))) < np.log(priors.ABSURD_DRAUGHT)
    if not known.any():
        return np.full(len(day), np.nan)
    return np.where(known, draught_m, np.interp(day, day[known], draught_m[known]))
