"""The answer for one ship, and what goes into it."""

from propwatch_models.actions import Action
from propwatch_models.assessment.assemble import assess
from propwatch_models.assessment.results import Analysis, Assessment
from propwatch_models.estimate import Estimate
from propwatch_models.maintenance import Maintenance, MaintenanceKind
from propwatch_models.observations.noon import observe_noon
from propwatch_models.observations.table import Observations
from propwatch_models.readings import Readings
from propwatch_models.trends.trend import Trend

__all__ = [
    "Action",
    "Analysis",
    "Assessment",
    "Estimate",
    "Maintenance",
    "MaintenanceKind",
    "Observations",
    "Readings",
    "Trend",
    "assess",
    "observe_noon",
]
