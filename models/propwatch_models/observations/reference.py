"""The reference conditions and wind correction that the ISO 19030 indicators rest on."""

from collections.abc import Mapping

import numpy as np

from propwatch_models.hull.wind import frontal_area_m2, off_bow_deg, relative_wind, wind_power_kw
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import first_given
from propwatch_models.units import GRAVITY_M_S2, M_S_PER_KN, Floats, Mask

_MOST_WIND_M_S = 7.9
_LEAST_SEA_TEMP_C = 2
MOST_RUDDER_DEG = 5
_DISPLACEMENT_TOLERANCE = 0.05


def deep_water_m(beam_m: float, draught_m: Floats | float) -> Floats:
    """3·√(beam · draught), the least depth of ISO 19030, taken second-hand."""
    return np.asarray(3 * np.sqrt(beam_m * draught_m))


def in_reference_conditions(
    conditions: Mapping[str, Floats], rudder_deg: Floats, profile: VesselProfile
) -> Mask:
    """Light wind, open deep water, a straight course and a draught near that of a trial.

    Follows ISO 19030-2 as public implementations give it. Displacement is taken as
    proportional to draught. A missing channel skips its filter.
    """
    draught_m, depth_m = conditions["draught_m"], conditions["depth_m"]
    speed_m_s = first_given(conditions["stw_kn"], conditions["sog_kn"]) * M_S_PER_KN
    fails = (
        (conditions["wind_speed_kn"] * M_S_PER_KN > _MOST_WIND_M_S)
        | (conditions["sea_temp_c"] <= _LEAST_SEA_TEMP_C)
        | (depth_m <= deep_water_m(profile.hull.beam_m or np.nan, draught_m))
        | (depth_m <= 2.75 * speed_m_s**2 / GRAVITY_M_S2)
        | (off_bow_deg(rudder_deg) > MOST_RUDDER_DEG)
    )
    trial_draughts_m = [trial.draught_m for trial in profile.trials if trial.draught_m]
    if trial_draughts_m:
        nearest = np.abs(draught_m[:, None] / np.array(trial_draughts_m) - 1).min(axis=1)
        fails |= nearest > _DISPLACEMENT_TOLERANCE
    return np.asarray(~fails)


def wind_corrected_power_kw(
    power_kw: Floats, conditions: Mapping[str, Floats], profile: VesselProfile
) -> Floats:
    """Power in still air. It is left as measured where the wind or the ship's area is unknown."""
    area_m2 = frontal_area_m2(profile, conditions["draught_m"])
    if area_m2 is None:
        return power_kw
    sog_kn = first_given(conditions["sog_kn"], conditions["stw_kn"])
    felt_kn, felt_deg = relative_wind(
        conditions["wind_speed_kn"], conditions["wind_angle_deg"], sog_kn
    )
    return power_kw - np.nan_to_num(wind_power_kw(felt_kn, felt_deg, sog_kn, area_m2, profile.type))


def reference_columns(
    power_kw: Floats,
    conditions: Mapping[str, Floats],
    rudder_deg: Floats,
    usable: Mask,
    profile: VesselProfile,
) -> dict[str, Floats]:
    """The `reference_*` columns of `Observations`, for single reports or blocks."""
    corrected_kw = wind_corrected_power_kw(power_kw, conditions, profile)
    counts = usable & (corrected_kw > 0) & ~np.isnan(conditions["stw_kn"])
    counts &= in_reference_conditions(conditions, rudder_deg, profile)
    return {
        "reference_count": counts.astype(float),
        "reference_stw_kn": np.where(counts, conditions["stw_kn"], np.nan),
        "reference_power_kw": np.where(counts, corrected_kw, np.nan),
        "reference_draught_m": np.where(counts, conditions["draught_m"], np.nan),
    }
