"""The [signals] table."""

from pydantic import Field

from propwatch_models.profile.section import Section


class SignalRules(Section):
    """What a logger's samples do not always show about themselves."""

    logged_on_change: bool | None = None
    """A value is written only when it changes. By default, the samples decide."""
    longest_hold_minutes: float | None = Field(default=None, gt=0, le=180)
    """How long a power that is logged on change may stand. By default, the samples decide."""
    fill_values: tuple[float, ...] = Field(default=(), max_length=20)
    """Figures that always mean "no reading", beside the usual ones."""
    snapshots: bool = False
    """The rows of a slow logger are readings of one moment, and not means."""
