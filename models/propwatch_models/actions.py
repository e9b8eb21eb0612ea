"""What a superintendent can be told to do."""

from enum import StrEnum

from propwatch_models.wording.sentences import TERMS


class Action(StrEnum):
    NONE = "none"
    INSUFFICIENT_DATA = "insufficient_data"
    CHECK_SENSORS = "check_sensors"
    MEASURE_POWER = "measure_power"
    INSPECT = "inspect"
    POLISH_PROPELLER = "polish_propeller"
    CLEAN_HULL = "clean_hull"
    DRY_DOCK = "dry_dock"
    TRIM_TRAILING_EDGE = "trim_trailing_edge"
    REPITCH = "repitch"
    CROP = "crop"
    FIT_SPARE = "fit_spare"
    NEW_PROPELLER = "new_propeller"
    ADJUST_PITCH = "adjust_pitch"

    @property
    def label(self) -> str:
        """The action as a heading."""
        return TERMS["action"][self]

    @property
    def changes_propeller(self) -> bool:
        return self in _MODIFICATIONS


UNSURE_OF_MARGIN = (Action.CHECK_SENSORS, Action.MEASURE_POWER)
"""With this advice, a low margin raises no alarm until it has been confirmed."""

_MODIFICATIONS = frozenset(
    {Action.TRIM_TRAILING_EDGE, Action.REPITCH, Action.CROP, Action.FIT_SPARE, Action.NEW_PROPELLER}
)
