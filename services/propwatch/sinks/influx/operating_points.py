"""Blocks, days and noon reports as points."""

import numpy as np

from propwatch.processor.results import Observed
from propwatch.sinks.influx.points import Key, Measurement, SpanPoints, rows_of
from propwatch_models.engine.margin import light_running_margin_pct
from propwatch_models.engine.spells import EnginePoints, shares_of_limits
from propwatch_models.observations.table import Use
from propwatch_models.units import DAY_S

_MEASUREMENTS = {
    "block": Measurement("block", page_s=DAY_S),
    "day": Measurement("day"),
    "report": Measurement("report"),
}
_MEANS = (
    "rpm",
    "engine_power_kw",
    "pitch_pct",
    "stw_kn",
    "sog_kn",
    "draught_m",
    "wind_speed_kn",
    "wind_angle_deg",
    "wave_height_m",
)
_DAILY = ("hours", "hours_stopped", "fuel_power_kw", "trim_m", "sea_temp_c", "depth_m")
_USES = np.array([Use(number).name.lower() for number in range(len(Use))])


def observed_points(observed: Observed) -> SpanPoints:
    rows, engine = observed.observations, observed.profile.engine
    with np.errstate(all="ignore"):
        running = EnginePoints(
            rows.time_s, rows.rpm, rows.engine_power_kw, rows.power_kw, rows.from_fuel
        )
        share_of_limit = shares_of_limits(running, engine)["load"]
        margin_pct = light_running_margin_pct(rows.rpm, rows.power_kw, engine)
    names = _MEANS if observed.period == "block" else _MEANS + _DAILY
    columns = {
        "use": _USES[rows.use],
        "from_fuel": rows.from_fuel,
        **{name: getattr(rows, name) for name in names},
        # The processor takes a power of 0 as not given, but a shaft at rest does deliver none.
        "power_kw": np.where((rows.rpm == 0) & np.isnan(rows.power_kw), 0, rows.power_kw),
        "pct_of_limit": np.where(rows.use == Use.IMPOSSIBLE, np.nan, 100 * share_of_limit),
        "margin_pct": np.where(rows.usable, margin_pct, np.nan),
    }
    # A day's own time is that of its last sample, which moves as the day fills.
    time_s = rows.time_s // DAY_S * DAY_S if observed.period == "day" else rows.time_s
    points = dict(zip(map(Key, time_s.tolist()), rows_of(columns), strict=True))
    return SpanPoints(_MEASUREMENTS[observed.period], points, (observed.start_s, observed.end_s))
