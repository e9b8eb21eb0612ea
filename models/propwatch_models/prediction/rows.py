"""Predictions for rows of conditions, each with whatever its reader should be warned of."""

from dataclasses import dataclass, replace

import numpy as np

from propwatch_models.estimate import Band
from propwatch_models.findings import Finding
from propwatch_models.observations.table import Observations
from propwatch_models.prediction import priors
from propwatch_models.prediction.predictor import Predictor, speed_kn
from propwatch_models.units import DAY_S, Floats, Mask

Caution = tuple[Finding, Mask]
"""A finding, and the rows that it holds for."""


@dataclass(frozen=True)
class Prediction:
    """For each row, one day's reading and its 95 % range; NaN where none can be given."""

    rpm: Floats
    power_kw: Band
    fuel_t_per_day: Band
    beyond_engine: Mask
    cautions: tuple[Caution, ...]


def predict_rows(predictor: Predictor, rows: Observations, *, held: bool = False) -> Prediction:
    """No row affects another. See `Predictor.settings` for `held`."""
    settings = predictor.settings(rows, held=held)
    engine, rpm, power = predictor.engine, settings.rpm, predictor.power_kw(settings)
    beyond_engine = predictor.engine_kw(power.value) > (engine.power_limit_kw or engine.mcr_kw)
    doubts = [
        (Finding("beyond_engine"), beyond_engine),
        *_unsailed(predictor, replace(rows, rpm=rpm, power_kw=power.value)),
    ]
    cautions = [
        *((finding, where & ~settings.possible) for finding, where in _why_none(predictor, rows)),
        *((finding, where & settings.possible) for finding, where in doubts),
    ]
    found = tuple(caution for caution in cautions if caution[1].any())
    return Prediction(rpm, power, predictor.fuel_t_per_day(settings), beyond_engine, found)


def sailed_range(values: Floats) -> tuple[float, float] | None:
    given = values[~np.isnan(values)]
    if not len(given):
        return None
    low, high = np.quantile(given, priors.SAILED_QUANTILES)
    return float(low), float(high)


def _why_none(predictor: Predictor, rows: Observations) -> list[Caution]:
    has_rpm, has_speed = rows.rpm > 0, speed_kn(rows) > 0
    usable = has_rpm | (has_speed & predictor.knows_speed)
    return [
        (Finding("not_under_way", least_kn=priors.LEAST_SPEED_KN), ~has_rpm & ~has_speed),
        (Finding("speed_never_reported"), has_speed & ~usable),
        (Finding("no_such_setting"), usable),
    ]


def _unsailed(predictor: Predictor, rows: Observations) -> list[Caution]:
    past, margin = predictor.days, priors.SAILED_MARGIN
    last_s = past.time_s[-1] + priors.FAR_AHEAD_DAYS * DAY_S
    found = [
        (Finding("before_the_data"), rows.time_s < past.time_s[0]),
        (Finding("long_after_the_data"), rows.time_s > last_s),
    ]
    for name, sailed, asked in (
        ("speed", speed_kn(past), speed_kn(rows)),
        ("rpm", past.rpm, rows.rpm),
        ("power", past.power_kw, rows.power_kw),
        ("draught", past.draught_m, rows.draught_m),
        ("wind", past.wind_speed_kn, rows.wind_speed_kn),
        ("waves", past.wave_height_m, rows.wave_height_m),
    ):
        if ends := sailed_range(sailed):
            low, high = 0 if name in ("wind", "waves") else ends[0], ends[1]
            outside = (asked < low * (1 - margin)) | (asked > high * (1 + margin))
            decimals = 0 if name in ("rpm", "power", "wind") else 1
            ends = round(low, decimals), round(high, decimals)
            found.append((Finding("not_sailed", name=name, low=ends[0], high=ends[1]), outside))
        else:
            code = "input_ignored" if name in ("speed", "draught") else "typical_effect"
            found.append((Finding(code, name=name), ~np.isnan(asked)))
    return found
