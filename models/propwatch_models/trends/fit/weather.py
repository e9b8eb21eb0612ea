"""What changes from day to day: wind, waves, water temperature and depth.

Each effect is a loss of log speed at constant rpm. Torque rises in proportion, by a ratio that
belongs to the propeller. The forms are empirical, and each ship's data sets their sizes.
"""

from dataclasses import dataclass

import numpy as np

from propwatch_models.hull.friction import friction_coefficient, reynolds_number
from propwatch_models.observations.table import Observations
from propwatch_models.profile import VesselProfile
from propwatch_models.trends.fit import priors
from propwatch_models.trends.fit.channels import Deviations
from propwatch_models.units import DAY_S, Floats, Mask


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

    The form is assumed, and is held constant beyond `MOST_WIND_KN` and `WIND_RPM_LIMITS`. An
    unknown heading stands for the average over all headings.
    """
    strength = np.minimum(wind_kn, priors.MOST_WIND_KN) / priors.UNIT_WIND_KN
    log_rpm = np.clip(log_rpm, *priors.WIND_RPM_LIMITS)
    ahead = np.nan_to_num(np.cos(np.radians(angle_deg)))
    fore_and_aft = np.nan_to_num(np.cos(2 * np.radians(angle_deg)))
    cubic = np.minimum(strength, priors.WIND_CUBIC_LIMIT) - 1
    heading = 1 + priors.WIND_HEADING_SHARE * ahead
    by_heading = np.ones_like(ahead), ahead, fore_and_aft
    shapes = np.c_[*by_heading, cubic, cubic * ahead, heading * log_draught, heading * log_rpm]
    squared = shapes * (strength**2 * np.exp(priors.WIND_RPM_EXPONENT * log_rpm))[:, None]
    # The ship's own speed adds to a head wind, which gives a term in the first power.
    return np.column_stack([squared, strength * ahead])


def likely_wind(rows: Observations) -> tuple[Floats, Floats]:
    """Each row's wind speed and angle, with reports drawn towards those of the days around.

    A report gives one glance at a whole day's wind. Taken as exact, its errors flatten the fitted
    response, and a windy voyage then passes for fouling. A logger's wind is left as measured.
    """

    def smoothed(values: Floats, share: float, fading_days: float) -> Floats:
        reported = ~rows.from_telemetry & ~np.isnan(values)
        values = values.copy()
        if reported.any():
            nearby = _nearby_mean(values[reported], rows.time_s[reported] / DAY_S, fading_days)
            values[reported] += share * (nearby - values[reported])
        return values

    # Errors are about even on Beaufort's scale, so it is the force that is smoothed.
    force = np.clip(rows.wind_speed_kn, 0, priors.MOST_WIND_KN) ** (1 / priors.BEAUFORT_EXPONENT)
    wind_kn = smoothed(force, *priors.FORCE_SMOOTHING) ** priors.BEAUFORT_EXPONENT
    ahead = smoothed(np.cos(np.radians(rows.wind_angle_deg)), *priors.HEADING_SMOOTHING)
    return wind_kn, np.degrees(np.arccos(np.clip(ahead, -1, 1)))


def weather_effects(data: Deviations) -> Weather:
    """The last effect is the allowance for rows that give no wind."""
    rows = data.rows
    wind = wind_columns(*likely_wind(rows), data.log_rpm, data.log_draught)
    unknown = np.isnan(rows.wind_speed_kn)
    wind[unknown] = 0
    waves = _waves_beyond_wind(rows.wave_height_m, wind[:, 0], unknown)
    given_c = rows.sea_temp_c[~np.isnan(rows.sea_temp_c)]
    usual_c = float(np.median(given_c)) if len(given_c) else priors.USUAL_SEA_TEMP_C
    sea_temp_c = np.nan_to_num(rows.sea_temp_c, nan=usual_c)
    friction = friction_coefficient(reynolds_number(*priors.TYPICAL_SHIP, sea_temp_c))
    colder = np.log(friction / friction_coefficient(reynolds_number(*priors.TYPICAL_SHIP)))
    shallow = np.minimum(rows.draught_m / rows.depth_m, priors.MOST_DRAUGHT_OVER_DEPTH) ** 2
    by_heading = priors.WIND, priors.WIND_AHEAD, priors.WIND_FORE_AND_AFT
    by_strength = priors.WIND_CUBIC, priors.WIND_CUBIC_AHEAD
    by_ship = priors.WIND_BY_DRAUGHT, priors.WIND_BY_RPM, priors.WIND_LINEAR
    columns, normals = zip(
        *zip(wind.T, (*by_heading, *by_strength, *by_ship), strict=True),
        (waves, priors.WAVES),
        (waves * np.cos(np.radians(rows.wind_angle_deg)), priors.WAVES_AHEAD),
        (colder, priors.COLD_WATER),
        (shallow, priors.SHALLOW_WATER),
        (np.ones(len(rows)), priors.SWELL_AND_STEERING),
        (unknown, priors.UNKNOWN_WIND),
        strict=True,
    )
    return Weather(np.nan_to_num(np.column_stack(columns)), *np.array(normals).T)


def typical_torque_per_speed(profile: VesselProfile) -> float:
    """−d ln KQ / d ln J in service: fine, fast hulls work further down the torque curve.

    The line is assumed, and is held level outside `FINE_AND_FULL_BLOCK`.
    """
    typical_block = priors.BLOCK_BY_TYPE.get(profile.type, priors.OTHER_BLOCK)
    block = profile.hull.block_coefficient or typical_block
    return float(np.interp(block, priors.FINE_AND_FULL_BLOCK, priors.TORQUE_PER_SPEED))


def _nearby_mean(values: Floats, day: Floats, fading_days: float) -> Floats:
    """Of the other rows, weighted by nearness. With none near, it is the mean of them all."""
    weights = np.full(len(values), priors.MEAN_WIND_WEIGHT)
    total = weights * values.mean()
    for lag in range(1, priors.SMOOTHING_REPORTS + 1):
        weight = np.exp((1 - (day[lag:] - day[:-lag])) / fading_days)
        total[lag:] += weight * values[:-lag]
        total[:-lag] += weight * values[lag:]
        weights[lag:] += weight
        weights[:-lag] += weight
    return np.asarray(total / weights)


def _waves_beyond_wind(height_m: Floats, wind: Floats, no_wind: Mask) -> Floats:
    """Wave energy less what this wind usually raises, so that a missing height counts as usual."""
    energy = (np.minimum(height_m, priors.MOST_WAVE_M) / priors.UNIT_WAVE_M) ** 2
    known = ~np.isnan(energy)
    if not known.any():
        return energy
    both = known & ~no_wind
    per_wind = energy[both].sum() / max(wind[both].sum(), 1e-9)
    return np.asarray(energy - np.where(no_wind, energy[known].mean(), per_wind * wind))
