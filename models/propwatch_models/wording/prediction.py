"""Why a row has no prediction, or why its prediction is in doubt."""

SENTENCES = {
    "not_under_way": "No prediction: it needs an rpm, or a speed of at least {least_kn} kn.",
    "speed_never_reported": "No prediction: the ship's data has too few speeds, so give the rpm.",
    "no_such_setting": "No prediction: this engine cannot run at that rpm or speed.",
    "beyond_engine": "This is more power than the engine may give.",
    "not_sailed": "The {name:condition} is outside what the ship has sailed ({low:,g} to {high:,g} "
    "{name:condition_unit}).",
    "input_ignored": "The ship's data has no {name:condition}, so it was not used.",
    "typical_effect": "The ship's data has no {name:condition}, so a typical ship's loss is used.",
    "before_the_data": "The date is before the data that was used.",
    "long_after_the_data": "The date is over six months after the ship's newest data.",
}
TERMS = {
    "condition": {
        "speed": "speed",
        "rpm": "shaft speed",
        "power": "power",
        "draught": "draught",
        "wind": "wind",
        "waves": "wave height",
    },
    "condition_unit": {
        "speed": "kn",
        "rpm": "rpm",
        "power": "kW",
        "draught": "m",
        "wind": "kn",
        "waves": "m",
    },
}
