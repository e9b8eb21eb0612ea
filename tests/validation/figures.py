"""Each figure of the validation, beside its target."""

from dataclasses import dataclass

import numpy as np

from propwatch_models.actions import Action
from tests.validation.right_actions import CHECKS, CUTS

_FOUND_WITHIN_DAYS = 30
_CONTROLS = ("clean", "fouled", "heavy", "fouled-hull", "heavy-propeller")
_RIGHT_ADVICE = {
    "healthy": lambda action: action is Action.NONE,
    "fouled": lambda action: action in (Action.CLEAN_HULL, Action.DRY_DOCK),
    "heavy": lambda action: action.changes_propeller,
}


@dataclass(frozen=True)
class Figure:
    name: str
    result: str
    target: str = ""
    met: bool | None = None
    beside: str = ""
    """What the simpler method gets."""
    misses: tuple[str, ...] = ()


def rms(errors):
    return float(np.sqrt(np.mean(np.square(errors))))


def errors(cases, estimate):
    """A ship that was given no estimate has an infinite error, so that it cannot be overlooked."""
    given = [getattr(case.assessment, estimate) for case in cases]
    return np.array(
        [
            value.value - case.truth[estimate] if value else np.inf
            for case, value in zip(cases, given, strict=True)
        ]
    )


def spreadsheet_error(cases):
    return rms([case.spreadsheet_margin_pct - case.truth["margin_pct"] for case in cases])


def error_figure(name, cases, estimate, most=None):
    error = errors(cases, estimate)
    return Figure(
        f"{name}, RMS error",
        f"{rms(error):.2f} (bias {error.mean():+.2f})",
        f"at most {most}" if most else "",
        rms(error) <= most if most else None,
        f"{spreadsheet_error(cases):.2f}" if estimate == "margin_pct" else "",
        tuple(f"{cases[i].id}: {error[i]:+.2f}" for i in np.argsort(-np.abs(error))[:3]),
    )


def count_figure(name, cases, happened, target="", least=0.0, most=1.0):
    """The ships to which something happened. It is a miss if it is what the target limits."""
    outcomes = [bool(happened(case)) for case in cases]
    share = np.mean(outcomes)
    return Figure(
        name,
        f"{sum(outcomes)} of {len(cases)} ({share:.0%})",
        target,
        least <= share <= most if target else None,
        misses=tuple(
            _describe(case) for case, did in zip(cases, outcomes, strict=True) if did == (most < 1)
        ),
    )


def holds_truth(estimate):
    def holds(case):
        given = getattr(case.assessment, estimate)
        return given and given.low <= case.truth[estimate] <= given.high

    return holds


def accuracy(cases):
    margins = [case.assessment.margin_pct for case in cases]
    width = float(np.median([margin.width if margin else np.inf for margin in margins]))
    holds = "interval holds the truth"
    return [
        error_figure("Margin", cases, "margin_pct", 0.2),
        error_figure("Margin after docking", cases, "margin_after_docking_pct", 0.3),
        error_figure("Added power", cases, "added_power_pct", 2.5),
        count_figure(f"Margin {holds}", cases, holds_truth("margin_pct"), "at least 90%", 0.9),
        Figure("Median width of that interval", f"{width:.2f}", "at most 1.3", width <= 1.3),
        count_figure(f"After-docking {holds}", cases, holds_truth("margin_after_docking_pct")),
        count_figure(f"Added-power {holds}", cases, holds_truth("added_power_pct")),
    ]


def cleanings_found(cases):
    def found(case):
        return any(_is_planted_cleaning(event, case) for event in case.assessment.detected_events)

    name = f"Unlogged cleanings found within {_FOUND_WITHIN_DAYS} days"
    return count_figure(name, cases, found, "at least 70%", least=0.7)


def false_events(cases):
    def misled(case):
        return any(
            not _is_planted_cleaning(event, case) for event in case.assessment.detected_events
        )

    name = "Ships given an event that never happened"
    return count_figure(name, cases, misled, "at most 5%", most=0.05)


def right_advice(cases):
    def right(case):
        return _RIGHT_ADVICE[case.story](case.assessment.advice.action)

    clear = [case for case in cases if case.story in _RIGHT_ADVICE]
    return count_figure("Healthy, fouled and heavy ships advised rightly", clear, right, "all", 1)


def right_firm_action(cases):
    """Honest ships of one story. A request for a check is never right for them."""

    def right(case):
        action = case.assessment.advice.action
        if case.story in _RIGHT_ADVICE:
            return _RIGHT_ADVICE[case.story](action)
        return action in case.right_actions

    name = f"{cases[0].story.capitalize()} ships given the right firm action"
    return count_figure(name, cases, right, "at least 90%", 0.9)


def is_firm(case):
    return case.assessment.advice.action not in CHECKS


def has_needless_cut(case):
    return case.assessment.advice.action in CUTS - case.right_actions


def has_other_wrong_advice(case):
    return is_firm(case) and case.assessment.advice.action not in CUTS | case.right_actions


def is_misled(case):
    """The advice is firm, and the true margin is outside the interval that came with it."""
    given, true_pct = case.assessment.margin_pct, case.truth["margin_pct"]
    if given is None or true_pct is None:
        return False
    return is_firm(case) and not given.low <= true_pct <= given.high


def awkward_advice(cases):
    controls = [case for case in cases if case.story in _CONTROLS]
    wrong = "Given other wrong firm advice"
    return [
        count_figure("Given a needless cut", cases, has_needless_cut, "none", most=0),
        count_figure(wrong, cases, has_other_wrong_advice, "at most 5%", most=0.05),
        count_figure("Misled", cases, is_misled, "at most 10%", most=0.1),
        count_figure("Given a firm answer", cases, is_firm, "at least 40%", 0.4),
        count_figure("Honest controls given a firm answer", controls, is_firm),
    ]


def growth_accuracy(cases):
    """Ships of one story, which foul by a law that the fit does not have."""
    law = cases[0].simulated.scenario.decay.fouling_law.capitalize()
    return [
        error_figure(f"{law}: margin", cases, "margin_pct"),
        error_figure("  Margin after docking", cases, "margin_after_docking_pct"),
        error_figure("  Added power", cases, "added_power_pct"),
        count_figure("  Margin interval holds the truth", cases, holds_truth("margin_pct")),
        count_figure("  Added-power interval holds it", cases, holds_truth("added_power_pct")),
    ]


def cuts_on_drift(cases):
    def cut(case):
        return case.assessment.advice.action.changes_propeller

    return count_figure("Meter drifting 3% a year leads to a cut", cases, cut, "never", most=0)


def faults_found(cases):
    def found(case):
        (fault,) = case.simulated.scenario.faults
        name = "log_is_sound" if fault.sensor == "speed_log" else "meter_is_sound"
        return any(c.name == name and c.outcome == "failed" for c in case.assessment.checks)

    return count_figure(f"{cases[0].story.capitalize()} found", cases, found)


def _is_planted_cleaning(event, case):
    if event.kind != "unlogged_cleaning" or case.simulated is None:
        return False
    scenario = case.simulated.scenario
    return any(
        abs((event.date - scenario.date_of(job.day)).days) <= _FOUND_WITHIN_DAYS
        for job in scenario.jobs
        if not job.logged
    )


def _describe(case):
    events = "".join(f", {event.kind} {event.date}" for event in case.assessment.detected_events)
    given, true_pct = case.assessment.margin_pct, case.truth["margin_pct"]
    interval = f"{given.low:.2f} to {given.high:.2f}" if given else "not given"
    truth = "none" if true_pct is None else f"{true_pct:.2f}"
    right = " ".join(sorted(case.right_actions - CHECKS))
    return (
        f"{case.id}: {case.assessment.advice.action}, margin {interval}, true {truth}{events}"
        + (f"; right: {right}" if right else "")
    )
