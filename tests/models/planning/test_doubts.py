"""What a failed check, or a diver's finding, does to the advice."""

import pytest

from tests.support.made_up import (
    FOULED,
    HEAVY,
    action,
    decided,
    departing,
    idle_for,
    made_up,
    reason,
    stepped,
)

MAY_BE_FOULING = stepped("trade", 4, fouling_or_damage=0.2, signs=("wind",))
NEW_PROPELLER = stepped("retrofit", -9, at_docking=True)
NO_PLAN = {"docked": None, "trend": {"design_source": "own_data"}}
SHORT = {"margin": (1.9, 6)}
# Most futures save 6 % by a cleaning, but some save under the 4 % that makes it worthwhile.
PERHAPS_FOULED = {"outlook": {"hull": [3.9] * 2 + [6] * 18}}
DOCKED = ("dry_dock", -300)


@pytest.mark.parametrize(
    ("facts", "sound", "perhaps_fouled", "fouled", "heavy"),
    [
        (MAY_BE_FOULING, "inspect", "inspect", "clean_hull", "inspect"),
        (stepped("trade", 3.9, fouling_or_damage=0.2), "none", *["clean_hull"] * 2, "inspect"),
        (stepped("current", 9), "none", "clean_hull", "clean_hull", "inspect"),
        (idle_for(40, 2), "inspect", "inspect", "clean_hull", "inspect"),
        (stepped("damage"), "inspect", "inspect", "inspect", "inspect"),
        (NEW_PROPELLER, "none", "clean_hull", "clean_hull", "inspect"),
        (stepped("meter"), "check_sensors", "clean_hull", "clean_hull", "check_sensors"),
        (departing(offset_pct=5), "none", "clean_hull", "clean_hull", "check_sensors"),
        (departing(offset_pct=5) | SHORT, "check_sensors", *["clean_hull"] * 2, "check_sensors"),
    ],
)
def test_the_proof_needed_grows_with_the_cost_of_being_wrong(
    facts, sound, perhaps_fouled, fouled, heavy
):
    ships = [facts, facts | PERHAPS_FOULED, facts | FOULED, facts | HEAVY]
    assert [action(**ship) for ship in ships] == [sound, perhaps_fouled, fouled, heavy]
    for ship in ships:
        assert decided(**ship).findings[0] == made_up(**ship).failures[0].finding


def test_an_inspection_says_what_it_settles_and_what_is_at_stake():
    assert reason(**MAY_BE_FOULING).startswith(
        "Since about 23 Sep 2025 the ship has shown 4.0 % more power at the same rpm. The ship's "
        "reported wind changed at the same time. It may be fouling, or it may be swell"
    )
    assert "A diver's look would settle it, and 4 % of the fuel" in reason(**MAY_BE_FOULING)


def test_a_doubt_that_widens_a_heavy_ship_is_settled_before_a_cleaning():
    facts = FOULED | stepped("meter")
    assert action(docked=(-1, 4.9), **facts) == "check_sensors"
    assert action(docked=(-1, 5), **facts) == "clean_hull"


def test_figures_from_before_an_idle_spell_are_withheld():
    assert decided(**idle_for(40, 0)).in_doubt == {"margin_pct", "heaviness_pct", "added_power_pct"}


@pytest.mark.parametrize(
    ("jobs", "expected"),
    [
        ([("found_damaged", -9)], "dry_dock"),
        ([("found_damaged", 2)], "dry_dock"),
        ([("found_damaged", -9), ("propeller_repair", -5)], "none"),
        ([("found_damaged", -9), ("propeller_repair", -9)], "none"),
        ([("propeller_repair", -9), ("found_damaged", -9)], "none"),
        ([("found_damaged", -9), ("found_clean", -5)], "none"),
        ([("found_damaged", -9), ("dry_dock", 46)], "dry_dock"),
        ([("found_damaged", 46)], "none"),
        ([("found_damaged", -400)], "none"),
        ([("found_fouled", -5), ("hull_cleaning", -5)], "none"),
        ([("found_fouled", -6)], "clean_hull"),
        ([("found_fouled", 2)], "clean_hull"),
        ([("found_fouled", -7)], "none"),
        ([("found_fouled", -9), ("hull_cleaning", -8)], "none"),
    ],
)
def test_a_finding_is_acted_on_until_work_or_readings_answer_it(jobs, expected):
    assert action(jobs=[DOCKED, *jobs]) == expected


def test_damage_that_a_diver_confirms_is_repaired_and_not_inspected_again():
    facts = stepped("damage") | {"jobs": [DOCKED, ("found_damaged", -9)]}
    assert action(**facts) == "dry_dock"
    assert "diver" not in reason(**facts)


@pytest.mark.parametrize(
    ("jobs", "expected"),
    [
        ([], "insufficient_data"),
        ([("found_fouled", -92)], "insufficient_data"),
        ([("found_clean", -9)], "none"),
        ([("found_fouled", -50)], "clean_hull"),
    ],
)
def test_only_a_diver_gives_an_all_clear_when_the_worth_of_a_cleaning_is_unknown(jobs, expected):
    assert action(jobs=jobs, **NO_PLAN) == expected


@pytest.mark.parametrize(
    ("saving_pct", "found", "expected"),
    [(11.9, [], "none"), (12.1, [], "inspect"), (12.1, [("found_fouled", -20)], "clean_hull")],
)
def test_heavy_fouling_soon_after_a_cleaning_is_looked_at(saving_pct, found, expected):
    jobs = [DOCKED, ("hull_cleaning", -100), *found]
    assert action(outlook={"hull": saving_pct}, jobs=jobs) == expected
