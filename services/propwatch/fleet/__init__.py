"""Assesses a fleet folder, or one vessel's, with no servers."""

from propwatch.fleet.analysis import (
    FailedVessel,
    FleetAnalysis,
    VesselAnalysis,
    analyze_fleet,
    analyze_vessel,
)
from propwatch.fleet.outcomes import FileOutcome

__all__ = [
    "FailedVessel",
    "FileOutcome",
    "FleetAnalysis",
    "VesselAnalysis",
    "analyze_fleet",
    "analyze_vessel",
]
