"""What alerts say: the ship, the figures, and what to do now."""

import datetime
from collections.abc import Mapping

from propwatch.alerts.alert import AlertType
from propwatch_models.actions import Action
from propwatch_models.assessment import Analysis
from propwatch_models.engine.overloads import Episode, OverloadKind
from propwatch_models.engine.power import PowerSource
from propwatch_models.profile import VesselProfile
from propwatch_models.wording.phrases import day, duration, figure, percent

Text = tuple[str, str]
"""A title and a body."""

_WHAT: Mapping[OverloadKind, str] = {
    "torque": "torque overload",
    "power": "power overload",
    "overspeed": "overspeed",
    "barred_range": "running in the barred speed range",
}
_STAGE: Mapping[AlertType, str] = {
    "overload_started": "",
    "overload_critical": " is CRITICAL",
    "overload_ended": " has ended",
}
_DO_NOW: Mapping[OverloadKind, str] = {
    "torque": "Have the ship reduce rpm until the engine is inside its limit.",
    "power": "Have the ship reduce rpm until the power is inside its limit.",
    "overspeed": "Have the ship reduce rpm, and check the governor and the propeller's immersion.",
    "barred_range": "Have the ship move the rpm above or below the barred range without delay.",
}
_DO_AFTER: Mapping[OverloadKind, str] = {
    "torque": "Ask the ship for the cause, and look at the propeller margin if it recurs.",
    "power": "Ask the ship for the cause, and whether the power limiter was overridden.",
    "overspeed": "Ask the ship for the cause, and have the governor checked if it recurs.",
    "barred_range": "Ask the ship why it stayed in the range; a heavy propeller slows the passage.",
}
_PITCH = "Have the ship reduce pitch until the engine is inside its limit."


def overload(stage: AlertType, episode: Episode, vessel: str, profile: VesselProfile) -> Text:
    over = not episode.ongoing
    title = f"{_ship(vessel, profile)}: {_WHAT[episode.kind]}{_STAGE[stage]}"
    if over and stage != "overload_ended":
        title = title.replace(" is CRITICAL", " was CRITICAL") + " (now over)"
    lines = [
        f"From {_moment(episode.start)} to {_moment(episode.end)}: "
        f"{duration(episode.hours)}{'' if over else ' so far'}.",
        _figures(episode),
        *(_why_critical(episode, profile) if stage != "overload_started" else ()),
        *_caveats(episode),
        f"What to do: {_action(episode, profile)}",
    ]
    return title, "\n".join(lines)


def overload_withdrawn(
    kind: OverloadKind, start: datetime.datetime, vessel: str, profile: VesselProfile
) -> Text:
    return (
        f"{_ship(vessel, profile)}: {_WHAT[kind]} withdrawn",
        f"Newer or corrected data no longer shows the episode that began {_moment(start)}.\n"
        "What to do: Nothing, unless the correction is a surprise.",
    )


def advice_changed(analysis: Analysis, before: Action) -> Text:
    assessment, profile = analysis.assessment, analysis.profile
    advice = assessment.advice
    lines = [f"What to do: {advice.action.label}. {advice.reason}"]
    if assessment.margin_pct:
        margin = "in doubt" if "margin_pct" in analysis.in_doubt else percent(assessment.margin_pct)
        lines.append(f"Light running margin: {margin}.")
    lines.append(f"The advice before was: {before.label}.")
    title = f"{_ship(assessment.id, profile)}: advice is now '{advice.action.label}'"
    return title, "\n".join(lines)


def silent(
    since: datetime.datetime, rpm: float, *, logger: bool, vessel: str, profile: VesselProfile
) -> Text:
    rules = profile.alerts
    hours = rules.logger_silent_hours if logger else rules.reports_silent_hours
    what = "telemetry" if logger else "noon report"
    ask = "to check the logger and its link" if logger else "for the missing reports"
    return (
        f"{_ship(vessel, profile)}: no {what} for {duration(hours)}",
        f"The last {what} is from about {_moment(since)}, when the ship was under way at "
        f"{figure(rpm)} rpm. An overload would now go unseen.\nWhat to do: Ask the ship {ask}.",
    )


def _ship(vessel: str, profile: VesselProfile) -> str:
    """On one line, since a title may become an e-mail's subject."""
    name = " ".join("".join(c if c.isprintable() else " " for c in profile.name or "").split())
    return f"{name} ({vessel})" if name and name != vessel else vessel


def _moment(time: datetime.datetime) -> str:
    return f"{day(time)} {time:%H:%M} UTC"


def _figures(episode: Episode) -> str:
    if episode.peak_pct_of_limit is None:
        return f"The shaft averaged {figure(episode.mean_rpm)} rpm."
    power = f"{figure(episode.peak_power_kw, 0)} kW at " if episode.peak_power_kw else ""
    return (
        f"Peak: {figure(episode.peak_pct_of_limit)} % of the limit, "
        f"with {power}{figure(episode.peak_rpm)} rpm."
    )


def _why_critical(episode: Episode, profile: VesselProfile) -> list[str]:
    if episode.severity != "critical":
        return []
    if episode.beyond_overload_limit:
        return ["The engine passed its overload limit, which it may not do even briefly."]
    rules = profile.overload
    return [f"The {rules.allowed_hours:g} h allowed in any {rules.in_any_hours:g} h is used up."]


def _caveats(episode: Episode) -> list[str]:
    caveats = []
    if episode.source == "noon_report":
        caveats.append("This is a noon report's average, not a live reading: check the entry.")
    if episode.power_source is PowerSource.FUEL and episode.kind in ("torque", "power"):
        caveats.append(
            "Power is worked out from fuel, not measured, and may be several per cent out."
        )
    return caveats


def _action(episode: Episode, profile: VesselProfile) -> str:
    if not episode.ongoing:
        return _DO_AFTER[episode.kind]
    on_pitch = profile.propeller.kind == "controllable" and episode.kind in ("torque", "power")
    return _PITCH if on_pitch else _DO_NOW[episode.kind]
