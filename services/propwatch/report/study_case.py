"""A propeller study, set against what the assessment advises for the ship."""

from dataclasses import dataclass, replace
from typing import Any

from propwatch_models.actions import Action
from propwatch_models.assessment import Analysis
from propwatch_models.engine.power import PowerSource
from propwatch_models.propeller import InService, Study, propeller_warnings, study_propeller
from propwatch_models.propeller.in_service import in_service
from propwatch_models.propeller.matching import missing_particulars

GAINS_PCT = (0.5, 20)
"""The least and the most that a what-if may ask for."""
NOTICE = (
    "This is an estimate from standard series and simplified rules. The propeller's maker and "
    "the classification society must confirm it before any work is done."
)


@dataclass(frozen=True)
class StudyCase:
    analysis: Analysis
    service: InService
    study: Study
    advised: bool
    """The assessment calls for this work. A what-if is never advised."""
    heading: str
    standing: str
    """How the study stands with the assessment, in a sentence or two."""

    @property
    def lacks_facts(self) -> bool:
        """A study was called for, and none could be made."""
        wanted = self.advised or self.study.what_if
        return wanted and not self.study.options and self.study.pitch is None

    def as_json(self) -> dict[str, Any]:
        ship = self.analysis.assessment
        return {
            "id": ship.id,
            "advised": self.advised,
            "advice": ship.advice.model_dump(mode="json"),
            **self.study.model_dump(mode="json"),
            "notice": NOTICE,
        }


def build_case(analysis: Analysis, gain_pct: float | None = None) -> StudyCase:
    """Size a cut only where the assessment advises one, or as a what-if for `gain_pct`."""
    profile, action = analysis.profile, analysis.assessment.advice.action
    service = _trusted_service(analysis)
    advised = gain_pct is None and (action.changes_propeller or action is Action.ADJUST_PITCH)
    if advised or gain_pct is not None or profile.propeller.kind == "controllable":
        study = study_propeller(profile, gain_pct=gain_pct, service=service)
    elif planned := analysis.assessment.propeller_study:
        study = planned
    else:
        study = Study(
            conclusion="To see what a change would involve, give --gain-pct.",
            missing=missing_particulars(profile),
            warnings=propeller_warnings(profile),
        )
    heading = _heading(study, advised)
    return StudyCase(
        analysis, service, study, advised, heading, _standing(analysis, study, advised)
    )


def _trusted_service(analysis: Analysis) -> InService:
    """Power from fuel or a suspect sensor would move every figure, so the trials stand in."""
    ship = analysis.assessment
    service = in_service(
        analysis.profile,
        analysis.trend,
        analysis.observations,
        ship.overloads,
        analysis.maintenance,
    )
    if ship.power_source is not PowerSource.FUEL and "margin_pct" not in analysis.in_doubt:
        doubted = "margin_after_docking_pct" in analysis.in_doubt
        return replace(service, margin_after_docking_pct=None) if doubted else service
    return replace(
        service,
        margin_pct=None,
        margin_after_docking_pct=None,
        design_margin_pct=None,
        overloads=(),
    )


def _heading(study: Study, advised: bool) -> str:
    if study.what_if:
        return f"What if the propeller turned {study.gain_pct:g} % faster?"
    if study.pitch and not advised:
        return "Pitch and rpm"
    if not advised:
        later = "The propeller will need more rpm by the next docking"
        return later if study.gain_pct else "No change to the propeller is advised"
    if study.best:
        return study.best.action.label
    return "No option is feasible" if study.options else "The propeller needs more rpm"


def _standing(analysis: Analysis, study: Study, advised: bool) -> str:
    ship = analysis.assessment
    docked = ship.margin_after_docking_pct
    if advised and docked and study.gain_pct:
        return (
            f"Even after docking the margin would be {docked.value:z.1f} %. The aim is "
            f"{study.gain_pct:g} % more rpm at the same power, and {study.least_gain_pct:g} % "
            "at least."
        )
    says = f"The assessment says: {ship.advice.action.label.lower()}. {ship.advice.reason}"
    if not study.what_if:
        return says
    basis = says if ship.as_of else "There is no operating data to show that a change is needed."
    return f"This is a what-if, not advice. {basis}"
