"""Why there is no trend, what a fit assumed or doubted, and recoveries with no job on record."""

_TREND_NEEDS = (
    "steady rpm and power or fuel. A trend needs {needed}, since one voyage's errors can be as "
    "large as a year's fouling."
)
_KNOWN_PITCH = "A controllable-pitch propeller's margin means something only at a known pitch"
_RECOVERED = (
    "the margin recovered by {gain.value:.1f} points ({least_gain:.1f} to {gain.high:.1f}) with no "
    "job on record."
)
_SUDDEN = "Around {date:long_day} the power needed fell by {saving.value:.0f} % and " + _RECOVERED
_NOT_ENOUGH = "There is not enough evidence to call it a cleaning"

SENTENCES = {
    "no_data": "There are no noon reports and no telemetry yet.",
    "no_sea_days": "No day at sea has " + _TREND_NEEDS,
    "one_sea_day": "Only 1 day at sea has " + _TREND_NEEDS,
    "few_sea_days": "Only {days} days at sea have " + _TREND_NEEDS,
    "no_pitch": _KNOWN_PITCH + ", and the data gives none. Add a pitch_pct column.",
    "few_days_at_one_pitch": _KNOWN_PITCH + ". A trend needs {needed} days near one pitch, and "
    "the most is {days}, near {pitch_pct:g} %.",
    "at_one_pitch": "The propeller's pitch is controllable. The figures hold at {pitch_pct:g} % "
    "pitch, and rest on the {days} days near it; less pitch gives more margin. {trials}",
    "trials_not_used": "Sea trials and the design margin are for full pitch, so they are not used.",
    "no_clean_ship": "With no sea trials, design margin or docking to go by, heaviness and added "
    "power are counted from the ship's own first data, when it may already have been fouled. What "
    "a docking would give back cannot be told.",
    "curve_from_own_data": "With no sea trials or design margin, the designed curve is taken from "
    "the ship's own data after docking. Ageing from before the records began is not counted.",
    "power_from_fuel": "Power is worked out from fuel and may be {accuracy_pct:g} % out, which is "
    "{points:.1f} points of margin. Changes over time are surer than the level, though a change "
    "of fuel or of the engine's condition also shows in them.",
    "power_offset": "Against the designed curve, power seems to read {error_pct!m:.1f} % "
    "{error_pct:high|low}. The margin allows for that.",
    "ageing_not_separated": "Ageing and fouling are given as one sum: it takes a docking, and an "
    "earlier clean ship to compare it with, to show what stays. The margin after docking "
    "therefore rests partly on typical rates of ageing.",
    "blades_not_separated": "Hull fouling and blade roughness are given as one sum: no cleaning "
    "or polish was done alone, so the data cannot tell them apart.",
    "no_speed": "With no speed in the data, added power is inferred from torque by a typical "
    "propeller's behaviour, and is rough.",
    "no_log": "Speed is over the ground, so currents widen the interval of the added power.",
    "no_wind": "With no wind in the data, an allowance for average weather was taken off.",
    "no_draught": "With no draught in the data, the figures are for the ship's average loading.",
    "job_not_measured": "There is no usable data since the latest job, so its effect is predicted "
    "and not yet measured.",
    "stale": "The last usable day at sea was {days:.0f} days before the newest data.",
    "low_load": "The ship seldom runs above {load_pct:.0f} % of MCR, so the figures at 75 % are "
    "extrapolated.",
    "meter_corrected": "The torque meter's readings were corrected against the fuel burned.",
    "log_corrected": "The speed log's readings were corrected against speed over the ground.",
    "gradual_recovery": "Between {first:month} and {last:month}, and most sharply around "
    f"{{date:month}}, {_RECOVERED} {_NOT_ENOUGH}: power and speed do not step together as they do "
    "after one. A propeller polish, a change of fuel or of trade, or a change in how power is "
    "measured could each explain it.",
    "power_fell": f"Around {{date:long_day}} {_RECOVERED} {_NOT_ENOUGH}: power fell, but speed did "
    "not rise. A propeller polish or a change in the fuel or the meter could each explain it.",
    "unlogged_cleaning": _SUDDEN + " The evidence is enough to call it a cleaning (a chance of "
    "{probability:chance}): check the ship's records and add it to the maintenance list.",
    "sudden_recovery": f"{_SUDDEN} {_NOT_ENOUGH} (a chance of {{probability:chance}}).",
}
TERMS: dict[str, dict[str, str]] = {}
