"""Ships drawn at random, to test on many."""

from typing import get_args

import numpy as np

from propwatch.simulator.designs import DESIGNS
from propwatch.simulator.scenario import Decay, FittedLaw, Job, Scenario, Spell, TradeChange
from propwatch_models.maintenance import MaintenanceKind


def ordinary_scenario(rng: np.random.Generator) -> Scenario:
    """Four to five years of noon reports from an exact meter, with every job logged.

    Three ships in ten are years old at their first report. Some have a gap in the record, a
    change of trade or speed, or a stormy season.
    """
    days = int(rng.integers(1460, 1826))
    age_days = int(rng.integers(400, 2900)) if rng.uniform() < 0.3 else 0

    def spells(count: int, shortest: int, longest: int) -> tuple[Spell, ...]:
        first_days = rng.integers(60, days - longest - 15, count).tolist()
        return tuple(Spell(day, day + int(rng.integers(shortest, longest))) for day in first_days)

    change = TradeChange(
        day=int(rng.integers(200, days - 60)),
        load_change=rng.uniform(-0.2, 0.1),
        sea_temp_change_c=rng.uniform(-7, 7),
        current_kn=rng.normal(0, 0.12),
        cargo_share=rng.uniform(0.7, 1),
    )
    return Scenario(
        design=DESIGNS[rng.integers(len(DESIGNS))],
        design_margin_pct=rng.uniform(3.5, 6.5),
        days=days,
        age_days=age_days,
        load=rng.uniform(0.45, 0.66),
        port_days=rng.uniform(3, 7),
        sea_temp_c=rng.uniform(15, 26),
        decay=Decay(
            fouling_law=get_args(FittedLaw)[rng.integers(4)],
            fouling_pct=rng.uniform(8, 36),
            ageing_pct_per_year=rng.uniform(0.8, 3.5),
            blade_torque_pct_per_year=rng.uniform(0.5, 2.5),
        ),
        jobs=_routine_jobs(-age_days, days, rng),
        idle_spells=spells(rng.poisson(1.5), 15, 60),
        stormy_spells=spells(int(rng.uniform() < 0.3), 60, 120),
        trade_change=change if rng.uniform() < 0.35 else None,
        gaps=spells(int(rng.uniform() < 0.3), 30, 150),
        reports_fuel=bool(rng.uniform() < 0.5),
        reports_sea=bool(rng.uniform() < 0.4),
        reports_in_port=bool(rng.uniform() < 0.4),
    )


def _routine_jobs(first_day: int, end_day: int, rng: np.random.Generator) -> tuple[Job, ...]:
    """A docking every 28 to 36 months, with cleanings and polishes between."""
    jobs = []
    docked = first_day
    while docked < end_day:
        next_docking = docked + int(rng.integers(850, 1095))
        cleaning = docked + int(rng.integers(330, 720))
        if rng.uniform() < 0.75:
            jobs.append(Job(cleaning, MaintenanceKind.HULL_CLEANING, rng.uniform(0.4, 0.85)))
            if rng.uniform() < 0.3:
                jobs.append(Job(cleaning, MaintenanceKind.PROPELLER_POLISH, 0.9))
        polishes = docked + np.cumsum(rng.integers(170, 420, 4))
        jobs += [
            Job(day, MaintenanceKind.PROPELLER_POLISH, rng.uniform(0.7, 1))
            for day in polishes.tolist()
            if day < next_docking - 90 and day != cleaning
        ]
        jobs.append(Job(next_docking, MaintenanceKind.DRY_DOCK))
        docked = next_docking
    return tuple(job for job in jobs if job.day < end_day - 10)
