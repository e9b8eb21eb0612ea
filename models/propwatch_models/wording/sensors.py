"""Sensors that drift, step or freeze."""

SENTENCES = {
    "sensor_drift": "The {sensor:sensor} drifted {size_pct:up|down} by {size_pct!m:.1f} % a year "
    "against {sensor:checked_against} from about {onset:month}, {reached_pct:.0f} % in all. {then}",
    "sensor_step": "The {sensor:sensor} stepped {size_pct:up|down} by {reached_pct:.0f} % against "
    "{sensor:checked_against} around {onset:long_day}. {then}",
    "fault_ongoing": "{sensor:sensor_remedy}",
    "fault_over": "The newest readings are not affected.",
    "sensor_frozen": "The {sensor:sensor} stood at {reading:,g} {sensor:sensor_unit} for {days} "
    "days at sea, from {first:long_day} to {last:long_day}. {then}",
    "still_frozen": "Check it and its link to the log book or logger.",
}
TERMS = {
    "sensor": {"power_meter": "torque meter", "speed_log": "speed log", "rpm": "rpm counter"},
    "sensor_unit": {"power_meter": "kW", "speed_log": "kn", "rpm": "rpm"},
    "checked_against": {"power_meter": "the fuel burned", "speed_log": "speed over the ground"},
    "sensor_remedy": {
        "power_meter": "Check its zero and calibration, and the fuel figures.",
        "speed_log": "Have it cleaned and calibrated.",
    },
}
