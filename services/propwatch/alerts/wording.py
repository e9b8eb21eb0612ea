"""What alerts say: the ship, the figures, and what to do now."""

import datetime
from collections.abc import Mapping
from dataclasses import replace
from urllib.parse import urlsplit

from propwatch.alerts.alert import Alert, AlertType
from propwatch.alerts.incidents import Incident, Status, limit_and_shaft, limit_of, worst
from propwatch.processor.derive import merge_spans
from propwatch_models.actions import Action
from propwatch_models.assessment import Analysis
from propwatch_models.engine.overloads import Episode, OverloadKind
from propwatch_models.engine.power import PowerSource
from propwatch_models.observations.idle import IdleSpell
from propwatch_models.profile import VesselProfile
from propwatch_models.units import HOUR_S, to_datetime, to_time_s
from propwatch_models.wording.phrases import day, duration, figure, percent
from propwatch_models.wording.signals import SHAFT_NAMES

Text = tuple[str, str]
"""A title and a body."""

KIND_NAMES: Mapping[OverloadKind, str] = {
    "torque": "torque overload",
    "power": "power overload",
    "overspeed": "overspeed",
    "barred_range": "running in the barred speed range",
}
_ON_SHAFT: Mapping[int | None, str] = {shaft: f" on {name}" for shaft, name in SHAFT_NAMES.items()}
_STATUS: Mapping[Status, str] = {
    "beyond": "",
    "inside": " (inside the limit for now)",
    "unknown": "; sight of the engine was lost",
    "over": " (now over)",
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
ASK_THE_SHIP = "Ask the ship for the engine's load now, and to check the meter and the logger."
_NOTIFY = (
    "Unless the reading is wrong, have the master record this use of the power reserve in the "
    "Onboard Management Manual, and notify the flag state (or the body that issued the "
    "certificate) and the port of destination without delay."
)


def title(stage: AlertType, incident: Incident, lead: Episode, *, is_news: bool = False) -> str:
    """Without the ship. `lead` is the episode that the message is about.

    Only what is known to be over may say "ended" or "over".
    """
    critical = lead.severity == "critical" and stage != "overload_started"
    if stage in ("overload_ended", "incident_ended"):
        limits = {limit_of(e.kind): KIND_NAMES[e.kind] for e in (*incident.episodes, lead)}
        what, has = " and ".join(limits.values()), "has" if len(limits) == 1 else "have"
        return f"{what} {has} ended{'; it was CRITICAL' if critical and is_news else ''}"
    what, goes_on = what_is(lead), stage == "incident_continues"
    if critical and incident.status == "beyond":
        what += " is still CRITICAL" if goes_on else " is CRITICAL"
    elif critical:
        what += " was CRITICAL again" if goes_on else " was CRITICAL"
    elif goes_on:
        what += " continues"
    return what + _STATUS[incident.status]


def summary_title(incident: Incident, lead: Episode, *, superseded: bool) -> str:
    """`superseded` says that a later incident is open, so this must not read as an all-clear."""
    began = day(to_datetime(incident.start_s))
    critical = " was CRITICAL" if lead.severity == "critical" else ""
    over = incident.status in ("inside", "over") and not superseded
    status = _STATUS["unknown"] if incident.status == "unknown" else ""
    return f"{what_is(lead)} on {began}{critical}{status} (reported late{', now over' * over})"


def body(stage: AlertType, incident: Incident, lead: Episode, profile: VesselProfile) -> str:
    alike = (e for e in incident.episodes if limit_of(e.kind) == limit_of(lead.kind))
    if stage == "incident_summary" and incident.status == "beyond":  # but that is days ago
        incident = replace(incident, status="unknown", sight_lost_s=incident.end_s)
    limited = sum(episode.passed_power_limitation for episode in incident.episodes)
    lines = [
        _period(incident),
        peak_of(max(alike, key=lambda episode: episode.peak_pct_of_limit or 0)),
        *(_why_critical(lead, profile) if stage != "overload_started" else ()),
        *([_limitation(limited, profile)] if limited else ()),
        *_status(incident),
        *caveats(lead),
        f"What to do: {_action(incident, lead, profile)}{f' {_NOTIFY}' if limited else ''}",
    ]
    return "\n".join(lines)


def link(alert: Alert) -> list[str]:
    if not alert.url:
        return []
    what = "See or acknowledge this incident" if alert.incident else "See the ship's page"
    is_local = urlsplit(alert.url).hostname in ("127.0.0.1", "::1", "localhost")
    return [f"{what}{', on the computer that runs propwatch' * is_local}: {alert.url}"]


def limits_passed(incident: Incident) -> str:
    """Such as "torque overload and overspeed"."""
    worst_last = (*incident.episodes, worst(incident.episodes))
    return " and ".join({limit_and_shaft(e): what_is(e) for e in worst_last}.values())


def withdrawn(
    kind: OverloadKind, start: datetime.datetime, vessel: str, profile: VesselProfile
) -> Text:
    return (
        f"{ship(vessel, profile)}: {KIND_NAMES[kind]} withdrawn",
        f"Newer or corrected data no longer shows the overload that began {utc(start)}.\n"
        "What to do: Nothing, unless the correction is a surprise.",
    )


def overtaken(alert: Alert) -> Alert:
    """So that an old message which arrives last is not taken for the latest news."""
    note = "This message was held up. A later one about this ship has been sent, and stands."
    return alert.model_copy(
        update={"title": f"{alert.title} (delayed)", "body": f"{note}\n{alert.body}"}
    )


def advice_changed(analysis: Analysis, before: Action) -> Text:
    assessment, profile = analysis.assessment, analysis.profile
    advice = assessment.advice
    lines = [f"What to do: {advice.action.label}. {advice.reason}"]
    if assessment.margin_pct:
        margin = "in doubt" if "margin_pct" in analysis.in_doubt else percent(assessment.margin_pct)
        lines.append(f"Light running margin: {margin}.")
    lines.append(f"The advice before was: {before.label}.")
    title = f"{ship(assessment.id, profile)}: advice is now '{advice.action.label}'"
    return title, "\n".join(lines)


def silent(
    since: datetime.datetime,
    rpm: float,
    *,
    logger: bool,
    no_power: bool,
    overloaded: bool,
    vessel: str,
    profile: VesselProfile,
) -> Text:
    rules = profile.alerts
    hours = rules.logger_silent_hours if logger else rules.reports_silent_hours
    what = "telemetry" if logger else "noon report"
    if no_power:
        lacking, ask = "usable power", "to check the power meter and what records it"
        seen = f"Data still comes, but has had no usable power since about {utc(since)}"
    else:
        lacking = what
        ask = "to check the logger and its link" if logger else "for the missing reports"
        seen = f"The last {what} is from about {utc(since)}"
    risk = "An overload would now go unseen."
    if overloaded:
        risk = "Sight of the engine was lost during an overload, which may still be going on."
    return (
        f"{ship(vessel, profile)}: no {lacking} for {duration(hours)}",
        f"{seen}, when the ship was under way at {figure(rpm)} rpm. {risk}\n"
        f"What to do: Ask the ship {ask}.",
    )


def idle(spell: IdleSpell, vessel: str, profile: VesselProfile) -> Text:
    limit = f"{profile.advice.idle_limit_days:g} days"
    period = (
        f"since {day(spell.start)}"
        if spell.ongoing
        else f"from {day(spell.start)} to {day(spell.end)}"
    )
    if spell.reported:
        what, seen = "idle", f"The ship made no sea passage {period}: {spell.days:.0f} days."
    else:
        what = "no passage reported"
        seen = f"No sea passage is on record {period}. The ship lay idle, or data is missing."
    return (
        f"{ship(vessel, profile)}: {what} for more than {limit}",
        f"{seen} A hull fouls fastest at rest. Under BIMCO's hull fouling clause, such a stay on "
        "charterers' orders suspends the speed and fuel warranties until an inspection.\n"
        f"What to do: {'Have' if spell.reported else 'If the ship was idle, have'} the hull and "
        "the propeller inspected, and check the charter party for who pays.",
    )


def ship(vessel: str, profile: VesselProfile) -> str:
    """On one line, since a title may become an e-mail's subject."""
    name = " ".join("".join(c if c.isprintable() else " " for c in profile.name or "").split())
    return f"{name} ({vessel})" if name and name != vessel else vessel


def utc(time: datetime.datetime) -> str:
    return f"{day(time)} {time:%H:%M} UTC"


def what_is(episode: Episode) -> str:
    limitation = " past the certified limitation" if episode.passed_power_limitation else ""
    return KIND_NAMES[episode.kind] + limitation + _ON_SHAFT.get(episode.shaft, "")


def _period(incident: Incident) -> str:
    """Episodes beyond two limits at once are counted as time only once."""
    start, end, episodes = (
        to_datetime(incident.start_s),
        incident.episodes[-1].end,
        incident.episodes,
    )
    spent = duration(episodes[0].hours)
    if len(episodes) > 1:
        spans = merge_spans((to_time_s(e.start), to_time_s(e.end)) for e in episodes)
        hours = sum(end_s - start_s for start_s, end_s in spans) / HOUR_S
        spent = f"{len(episodes)} episodes, together {duration(hours)}"
    so_far = "" if incident.status == "over" else " so far"
    return f"From {utc(start)} to {utc(end)}: {spent}{so_far}."


def _status(incident: Incident) -> list[str]:
    lines = []
    if incident.sight_lost_s:
        lost = f"Sight of the engine was lost at {utc(to_datetime(incident.sight_lost_s))}"
        if incident.status == "unknown":
            lines.append(f"{lost}. It is not known whether it is inside its limit.")
        else:
            lines.append(f"{lost}, so the overload may have lasted longer.")
    if incident.status == "inside":
        lines.append("The newest data shows the engine inside its limit.")
    return lines


def _limitation(times: int, profile: VesselProfile) -> str:
    limit_kw = profile.engine.power_limit_kw
    power = "Shaft power" if profile.engine.power_limit_on == "shaft" else "Power"
    size = f" of {figure(limit_kw, 0)} kW" if limit_kw else ""
    return (
        f"{power} passed the certified limitation{size}{f' {times} times' if times > 1 else ''}. "
        "No time is allowed beyond it: each use must be recorded and notified."
    )


def peak_of(episode: Episode) -> str:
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
    if episode.passed_power_limitation:
        return []
    rules = profile.overload
    return [f"The {rules.allowed_hours:g} h allowed in any {rules.in_any_hours:g} h is used up."]


def caveats(episode: Episode) -> list[str]:
    said = ["The figures do not fit the ship's other data."] if episode.doubtful else []
    if episode.source == "noon_report":
        said.append("This is a noon report's average, not a live reading: check the entry.")
    if episode.power_source is PowerSource.FUEL and episode.kind in ("torque", "power"):
        said.append("Power is worked out from fuel, not measured, and may be several per cent out.")
    return said


def _action(incident: Incident, lead: Episode, profile: VesselProfile) -> str:
    if incident.status == "unknown":
        return ASK_THE_SHIP
    if incident.status != "beyond":
        return _DO_AFTER[lead.kind]
    kind = lead.kind if lead.ongoing else incident.episodes[-1].kind
    on_pitch = profile.propeller.kind == "controllable" and limit_of(kind) == "torque"
    return _PITCH if on_pitch else _DO_NOW[kind]
