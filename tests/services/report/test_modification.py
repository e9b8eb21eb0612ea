"""After a change to the propeller, the report compares the gain with the plan."""

from dataclasses import replace

import pytest

from propwatch.fleet import VesselAnalysis
from propwatch.report import render_ship
from propwatch.simulator.scenario import Job, Scenario
from propwatch.simulator.ship import simulate
from propwatch_models.assessment import assess
from propwatch_models.maintenance import MaintenanceKind
from propwatch_models.observations.noon import observe_noon

MODIFIED = MaintenanceKind.PROPELLER_MODIFICATION
DOCKED = Job(800, MaintenanceKind.DRY_DOCK)
UNCUT = Scenario(days=1200, design_margin_pct=1, jobs=(DOCKED,))


@pytest.mark.parametrize(("planned_pct", "verdict"), [(3.2, "agrees with it"), (6, "fell short")])
def test_the_gain_achieved_is_set_against_the_gain_planned(planned_pct, verdict):
    ship = simulate(replace(UNCUT, jobs=(DOCKED, Job(800, MODIFIED, pitch_cut_pct=5))), seed=3)
    true_gain_pct = ship.truth.margin_pct[-1] - simulate(UNCUT, seed=3).truth.margin_pct[-1]
    jobs = [
        job.model_copy(update={"planned_gain_pct": planned_pct}) if job.kind is MODIFIED else job
        for job in ship.maintenance
    ]
    analysis = assess("a", ship.profile, observe_noon(ship.noon, ship.profile), jobs)
    (effect,) = [e for e in analysis.assessment.maintenance_effects if e.kind is MODIFIED]
    assert effect.margin_gain_pct.low < true_gain_pct < effect.margin_gain_pct.high
    assert not analysis.assessment.advice.action.changes_propeller
    page = render_ship(VesselAnalysis(analysis))
    assert f"{planned_pct:.1f} % of rpm was planned; the gain {verdict}" in page
