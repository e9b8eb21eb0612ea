"""Faults in a logger's samples."""

SHAFT_NAMES = {1: "shaft 1 (port or ME1)", 2: "shaft 2 (starboard or ME2)"}

SENTENCES = {
    "signal_of_shaft": "Shaft {shaft}:",
    "signal_span": "from {start:moment} to {end:moment} UTC",
    "signal_moment": "at {start:moment} UTC",
    "signal_missing": "There was no usable {channel:signal} {when}, so an overload would have "
    "gone unseen.",
    "signal_unsteady_mean": "{count:,} {several:means|mean} of changing speed {when} cannot be "
    "judged: a mean of stops and running reads as heavier than the engine ever ran.",
    "signal_impossible": "{count:,} {several:samples|sample} {when} gave an rpm or a power that "
    "this engine cannot give, and {several:were|was} left out.",
    "signal_spike": "{count:,} lone {several:spikes|spike} in the {channel:signal} {when} "
    "{several:were|was} left out.",
    "signal_stuck": "The {channel:signal_source} was stuck on one value {when}, so an overload "
    "would have gone unseen.",
    "signal_hung": "The logger hung for {hours:exact_duration}, {when}: {count:,} rows only repeat "
    "an earlier one, and are not counted as running time.",
    "signal_fill_value": "{count:,} {several:values|value} of {value:g} in the {channel:signal} "
    "{when} {several:were|was} taken as not given.",
    "signal_flagged": "{count:,} {several:rows|row} marked Bad by the logger {when} "
    "{several:were|was} left out.",
    "more_signal_faults": "There {several:are|is} {count:,} more such {several:spans|span}.",
}
TERMS = {
    "signal": {"rpm": "rpm", "power": "power", "fuel": "fuel rate"},
    "signal_source": {"rpm": "rpm sensor", "power": "torque meter", "fuel": "fuel meter"},
}
