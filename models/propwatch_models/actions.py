"""What a superintendent can be told to do."""

from enum import StrEnum

from propwatch_models.estimate import Result


class Action(StrEnum):
    NONE = "none"
    INSUFFICIENT_DATA = "insufficient_data"
    CHECK_SENSORS = "check_sensors"
    MEASURE_POWER = "measure_power"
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
        return _LABELS[self]

    @property
    def changes_propeller(self) -> bool:
        return self in _MODIFICATIONS


_LABELS = {
    Action.NONE: "No work needed",
    Action.INSUFFICIENT_DATA: "Too little data to judge",
    Action.CHECK_SENSORS: "Check the sensors",
    Action.MEASURE_POWER: "Measure shaft power",
    Action.POLISH_PROPELLER: "Polish the propeller",
    Action.CLEAN_HULL: "Clean the hull",
    Action.DRY_DOCK: "Dry-dock",
    Action.TRIM_TRAILING_EDGE: "Trim the trailing edge",
    Action.REPITCH: "Repitch the propeller",
    Action.CROP: "Crop the propeller",
    Action.FIT_SPARE: "Fit the spare propeller",
    Action.NEW_PROPELLER: "Order a new propeller",
    Action.ADJUST_PITCH: "Adjust the pitch",
}
_MODIFICATIONS = frozenset(
    {Action.TRIM_TRAILING_EDGE, Action.REPITCH, Action.CROP, Action.FIT_SPARE, Action.NEW_PROPELLER}
)


class Advice(Result):
    """One action, and why."""

    action: Action
    reason: str
    rpm_gain_needed_pct: float | None = None
    """For a change to the propeller: how much faster it must turn at the same power."""
