"""What changes from day to day: wind, waves, water temperature and depth.

Each effect is a loss of log speed at constant rpm. Torque rises in proportion, by a ratio that
belongs to the propeller. The starting values are assumed, and each ship's data moves them.
"""

from dataclasses import dataclass

import numpy as np

from propwatch_models.hull.friction import friction_coefficient, reynolds_number
from propwatch_models.observations.table import Observations
from propwatch_models.profile import VesselProfile
from propwatch_models.trends.fit.channels import Deviations
from propwatch_models.units import DAY_S, Floats, Mask

UNKNOWN_WIND_LOSS = 0.018
"""The speed lost on an average day at sea."""

_UNIT_WIND_KN = 20.0
_MOST_WIND_KN = 60.0
_MOST_WAVE_M = 8.0
# Mean and standard deviation for each column of `wind_columns`.
_WIND_PRIOR = (
    (0.021, 0.015),
    (0.016, 0.012),
    (0.0, 0.004),
    (0.0, 0.005),
    (0.0, 0.004),
    (0.0, 0.012),
    (0.0, 0.02),
    (0.0, 0.01),
)
# The say that nearby reports have in a report's wind, and the days over which it fades. They suit
# errors of about 0.7 Beaufort and 30°, in weather that lasts two or three days. Assumed.
_NEARBY_FORCE = 0.25, 1.5
_NEARBY_HEADING = 0.4, 3.0
_NEARBY_REPORTS = 8
_USUAL_WEIGHT = 0.1
_SPEED_LOSS_PER_FRICTION = 0.2
_USUAL_SEA_TEMP_C = 19.0


@dataclass(frozen=True)
class Weather:
    """Regressors, rows by effects, and a normal prior for each. The wind's come first."""

    columns: Floats
    mean: Floats
    sd: Floats


def wind_columns(
    wind_kn: Floats, angle_deg: Floats, log_rpm: Floats, log_draught: Floats
) -> Floats:
    """A square law by heading, with room for another exponent and for draught and speed.

    An unknown heading stands for the average over all headings.
    """
    strength = np.minimum(wind_kn, _MOST_WIND_KN) / _UNIT_WIND_KN
    slow = np.clip(log_rpm, -0.5, 0.2)
    ahead = np.nan_to_num(np.cos(np.radians(angle_deg)))
    fore_and_aft = np.nan_to_num(np.cos(2 * np.radians(angle_deg)))
    steeper = np.minimum(strength, 2) - 1
    heading = 1 + 0.7 * ahead
    shapes = (
        np.ones_like(ahead),
        ahead,
        fore_and_aft,
        steeper,
        steeper * ahead,
        heading * log_draught,
        heading * slow,
    )
    squared = np.column_stack(shapes) * (strength**2 * np.exp(-1.5 * slow))[:, None]
    # The ship's own speed adds to a head wind, which gives a term in the first power.
    return np.column_stack([squared, strength * ahead])


def likely_wind(rows: Observations) -> tuple[Floats, Floats]:
    """Each row's wind speed and angle, with reports drawn towards those of the days around.

    A report gives one glance at a whole day's wind. Taken as exact, its errors flatten the fitted
    response, and a windy voyage then passes for fouling. A logger's wind is left as measured.
    """

    def steadied(values: Floats, share: float, fading_days: float) -> Floats:
        reported = ~rows.from_telemetry & ~np.isnan(values)
        values = values.copy()
        if reported.any():
            nearby = _nearby_mean(values[reported], rows.time_s[reported] / DAY_S, fading_days)
            values[reported] += share * (nearby - values[reported])
        return values

    # Errors are about even on Beaufort's scale, which goes with speed to the power 2/3.
    force = steadied(np.clip(rows.wind_speed_kn, 0, _MOST_WIND_KN) ** (2 / 3), *_NEARBY_FORCE)
    ahead = steadied(np.cos(np.radians(rows.wind_angle_deg)), *_NEARBY_HEADING)
    return force**1.5, np.degrees(np.arccos(np.clip(ahead, -1, 1)))


def weather_effects(data: Deviations) -> Weather:
    """The last effect is the allowance for rows that give no wind."""
    rows = data.rows
    wind = wind_columns(*likely_wind(rows), data.log_rpm, data.log_draught)
    unknown = np.isnan(rows.wind_speed_kn)
    wind[unknown] = 0
    waves = _waves_beyond_wind(rows.wave_height_m, wind[:, 0], unknown)
    given_c = rows.sea_temp_c[~np.isnan(rows.sea_temp_c)]
    usual_c = float(np.median(given_c)) if len(given_c) else _USUAL_SEA_TEMP_C
    sea_temp_c = np.nan_to_num(rows.sea_temp_c, nan=usual_c)
    friction = friction_coefficient(reynolds_number(14, 200, sea_temp_c))
    colder = np.log(friction / friction_coefficient(reynolds_number(14, 200)))
    shallow = np.minimum(rows.draught_m / rows.depth_m, 0.5) ** 2
    others = (
        (waves, 0.002, 0.006),
        (waves * np.cos(np.radians(rows.wind_angle_deg)), 0.001, 0.004),
        (colder, _SPEED_LOSS_PER_FRICTION, 0.06),
        (shallow, 0.15, 0.2),
        # Swell and steering cost a little even on a day with no wind. The doubt also covers
        # water that is some 5 °C warmer or colder than assumed.
        (np.ones(len(rows)), 0.002, 0.003),
        (unknown, UNKNOWN_WIND_LOSS, 0.008),
    )
    mean, sd = np.array([*_WIND_PRIOR, *(other[1:] for other in others)]).T
    return Weather(np.nan_to_num(np.column_stack([wind, *(o[0] for o in others)])), mean, sd)


def typical_torque_per_speed(profile: VesselProfile) -> float:
    """−dlnKQ/dlnJ at the service point: fine, fast hulls work further down the torque curve."""
    block = profile.hull.block_coefficient
    if block is None:
        block = {"container": 0.65, "tanker": 0.82, "bulk_carrier": 0.83}.get(profile.type, 0.74)
    return float(np.interp(block, [0.62, 0.84], [1.35, 0.72]))


def _nearby_mean(values: Floats, day: Floats, fading_days: float) -> Floats:
    """Of the other rows, weighted by nearness. With none near, it is the mean of them all."""
    weights = np.full(len(values), _USUAL_WEIGHT)
    total = weights * values.mean()
    for lag in range(1, _NEARBY_REPORTS + 1):
        weight = np.exp((1 - (day[lag:] - day[:-lag])) / fading_days)
        total[lag:] += weight * values[:-lag]
        total[:-lag] += weight * values[lag:]
        weights[lag:] += weight
        weights[:-lag] += weight
    return np.asarray(total / weights)


def _waves_beyond_wind(height_m: Floats, wind: Floats, no_wind: Mask) -> Floats:
    """Wave energy less what this wind usually raises, so that a missing height counts as usual."""
    energy = (np.minimum(height_m, _MOST_WAVE_M) / 2.5) ** 2
    known = ~np.isnan(energy)
    if not known.any():
        return energy
    both = known & ~no_wind
    per_wind = energy[both].sum() / max(wind[both].sum(), 1e-9)
    return np.asarray(energy - np.where(no_wind, energy[known].mean(), per_wind * wind))
