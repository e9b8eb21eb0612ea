"""The [alerts] table."""

from typing import Literal

from pydantic import Field

from propwatch_models.profile.section import Section

AlertSubject = Literal["torque", "power", "overspeed", "barred_range", "advice", "silence", "idle"]


class AlertRules(Section):
    """Which of a ship's news is sent. Where it goes is a setting of the server."""

    enabled: bool = True
    mute: tuple[AlertSubject, ...] = ()
    every_episode: bool = False
    """Send messages for each episode, instead of for each incident."""
    incident_ends_after_hours: float = Field(default=1, ge=0.25, le=4)
    remind_every_hours: float = Field(default=6, ge=1, le=24 * 7)
    history_after_hours: float = Field(default=24, gt=0, le=24 * 90)
    """What is older than this when it arrives is history, and pages no one."""
    logger_silent_hours: float = Field(default=6, gt=0, le=24 * 90)
    reports_silent_hours: float = Field(default=48, gt=0, le=24 * 90)
    """For a ship that sends noon reports alone."""

    def wants(self, subject: AlertSubject) -> bool:
        return self.enabled and subject not in self.mute
