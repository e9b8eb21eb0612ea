"""What each indicator compares, or why it cannot be given."""

SENTENCES = {
    "indicator_title": "{key:indicator}",
    "no_trial_speeds": "The expected speed needs [[trials]] that give speed_kn.",
    "no_reference_values": "No reading with a speed through the water meets the reference "
    "conditions: light wind, deep water and a draught within 5 % of a trial's.",
    "no_docking_listed": "The date of delivery or of the last docking is not in the maintenance "
    "list.",
    "no_earlier_docking": "There is no earlier docking or delivery to compare with.",
    "under_a_year_out": "The ship has been out of dock for less than a year.",
    "under_six_months_out": "The ship has been out of dock for less than six months.",
    "no_job_listed": "No cleaning, polish or docking is listed.",
    "compared": "{periods}.",
    "too_few_values": "{periods}: the {has_reference:evaluation|reference} period has too few "
    "values in reference conditions. It needs {days} days, spread over {passages} fortnights.",
    "first_years": "The first year after the latest docking against the same after earlier ones",
    "first_days": "The first {days} days after the latest docking against the same after earlier "
    "ones",
    "since_first_year": "The time since the first year out of dock against that year",
    "latest_quarter": "The latest three months against the first three out of dock",
    "around_job": "Up to three months after the {kinds:job} of {date:long_day} against those "
    "before",
    "with_other_job": "{periods}, with the {kind:job} of {date:long_day} among them",
}
TERMS = {
    "indicator": {
        "dry_docking_performance": "Dry-docking performance",
        "in_service_performance": "In-service performance",
        "maintenance_trigger": "Maintenance trigger",
        "maintenance_effect": "Maintenance effect",
    },
    "job": {
        "delivery": "delivery",
        "dry_dock": "docking",
        "hull_cleaning": "hull cleaning",
        "propeller_polish": "propeller polish",
        "propeller_modification": "propeller modification",
        "retrofit": "retrofit",
        "new_coating": "new coating",
        "propeller_repair": "propeller repair",
    },
}
