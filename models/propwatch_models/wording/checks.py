"""What each check found, whether it passed, failed or could not be made."""

_THEN_CALIBRATION = "Afterwards, enter a sensor_calibration in the maintenance list."
_THEN_FINDING = "Enter found_clean, found_fouled or found_damaged in the maintenance list."
_EITHER = "The margin's interval holds whether the earlier or the later readings are right. "
_CHECK_IT = "Have it checked. " + _THEN_CALIBRATION

SENTENCES = {
    # The records
    "pitch_undeclared": "Power changes widely at the same rpm, as it does with controllable "
    "pitch, so no margin can be given. If the pitch is controllable, set kind = "
    '"controllable" under [propeller] and add a pitch_pct column. If not, check the rpm and '
    "power columns{twin:, and give each shaft's, since one may be trailing|}.",
    "calculated": "Since {since:month}, power has followed {basis:basis} too closely to have been "
    "measured, so {has_fuel:the figures rest on the fuel, which is rougher|it says nothing of the "
    'propeller}. Measure it with a torque meter, or set power_from = "{basis}" under [engine].',
    "declared_calculated": "Power is worked out from rpm, so it says nothing of the propeller. "
    "Measure it with a torque meter, or add the main engine's fuel to the reports.",
    "too_little_metered": "{on_fuel:There is no meter: power is worked out from fuel|There are "
    "too few readings to tell}.",
    "measured": "Power varies as a meter's readings do.",
    "measured_now": "Power is measured now. For a time from {since:month} it was calculated, and "
    "those figures are left out.",
    "sensor_fault": "{faults} " + _THEN_CALIBRATION,
    "no_fuel_to_compare": "It takes about three months of both metered power and fuel.",
    "meter_steady": "The meter shows no lasting drift or step against the fuel burned.",
    "no_speed_to_compare": "It takes about three months of both speeds.",
    "log_steady": "The log shows no lasting drift or step against speed over the ground.",
    "logger_agrees": "On the same days, they differ by {excess_pct!m:figure} % in power.",
    "logger_disagrees": "On the same days and at the same rpm, the logger shows "
    "{excess_pct!m:figure} % {excess_pct:more|less} power than the noon reports, which is worth "
    "{points!m:figure} points of margin. Find out which is right.",
    # The fit
    "margin_credible": "It is within what wear and fouling can do.",
    "margin_not_credible": "The margin is {margin:percent}, which wear and fouling cannot "
    "explain. {on_fuel:Measure power with a torque meter|Check the meter}. Check too the files' "
    "units, and mcr_kw, mcr_rpm and gear_ratio in the profile.",
    "blades_credible": "What is put down to the blades is within what roughness can cost.",
    "blades_not_credible": "Power is higher than the loss of speed explains, by more than "
    "rough blades usually cost: a polish would have to save {saving.value!m:figure} %. Either the "
    "propeller is badly fouled or damaged, or the power reads high. {found_clean:It was found "
    "clean, so check|Have a diver look at it. If it is clean, check} the power's unit, the meter's "
    "constant, and whether a shaft generator's take-off is included.",
    "too_few_recent_readings": "There are too few days at sea since the last job or change.",
    "readings_agree": "The latest days at sea are close to the fitted line.",
    "readings_disagree": "The latest days at sea do not agree with the fitted figures: at the "
    "same rpm they show {how:both}. A calm-water run would settle whether the ship or its "
    "readings have changed.",
    "power_off": "{power_pct!m:figure} % {power_pct:more|less} power",
    "speed_off": "{speed_pct!m:figure} % {speed_pct:less|more} speed",
    "seems_fouled_but_found_clean": "The readings say that the hull is fouled, but it was found "
    "clean on {date:day}. Check the speed log and the power meter, and look for a change of "
    "waters or of trim.",
    "inspection_used": "The figures do not conflict with the inspection of {date:day}.",
    "stepped": "Since about {step.date:day}{step.at_docking:, when it docked,|} the ship has "
    "shown {how:both} at the same rpm.",
    "meter_drifts": "Since about {step.date:month}, the power read has crept away from the fuel "
    "and the speed, to {how:both} at the same rpm.",
    "may_be_damage": "{change} Wear does not step like that: bent blades, a rope or a net are "
    "likelier, and cost {step.cost_pct:.0f} % more fuel. A diver's look at the propeller would "
    "settle it. " + _THEN_FINDING,
    "seems_refitted": "{change} That is the mark of another propeller, a cut or a duct, and the "
    "figures allow for it. If such work was done, enter the propeller_modification or retrofit in "
    "the maintenance list. If not, check the rpm and power figures.",
    "sensor_changed": "{change} {cause:sensor_change}",
    "came_with": "The ship's {signs:trade_sign} changed at the same time.",
    "not_the_hull": "{change} {signs} That is put down to {cause:outside}, and not to the hull.",
    "fouling_or_trade": "{change} {signs} It may be fouling, or it may be swell, shallow water or "
    "another way of running the ship: the intervals cover both. A diver's look would settle it, "
    "and {step.cost_pct:.0f} % of the fuel is at stake. " + _THEN_FINDING,
    "no_step_at_sea": "No sudden change points to damage or another fuel.",
    "same_trade": "No rise in power came with new waters, weather, speed or draught.",
    "not_idle": "It has not lain idle over {limit_days:g} days since the hull was last seen.",
    "idle": "The ship {spell.reported:was idle|reported no passage} for {spell.days:.0f} days "
    "from {spell.start:day}.",
    "idle_cost_unknown": "{idle} Weeks in warm water can add 40 % to the power, and there are too "
    "few days at sea since to show it. A diver's look would settle it; under a BIMCO fouling "
    "clause, the charterers may have to pay. " + _THEN_FINDING,
    "idle_before_work": "{idle} A {job.kind:job} is entered for {job.date:day}.",
    "idle_cost_known": "{idle} The figures include whatever that cost.",
    "no_docking_in_data": "No docking has days at sea on both sides of it.",
    "no_step_at_docking": "No docking left the mark of a new propeller or a duct.",
    "no_designed_curve": "The profile has no sea trials or design margin.",
    "on_designed_curve": "Apart from wear, power is {offset_pct!m:figure} % off {source:curve}.",
    "off_designed_curve": "Apart from wear, power reads {offset_pct!m:figure} % "
    "{offset_pct:above|below} {source:curve}, which is worth {points!m:figure} points of margin. "
    "{seen_new:That is put down to measuring, so the margin leaves it out and its interval covers "
    "it|The margin follows the readings, and its interval covers the other case}. Look for "
    "{offset_pct:a shaft generator's take-off, brake power given as shaft power, manoeuvring in "
    "the day's mean|a change of propeller that is not in the maintenance list}, a wrong meter "
    "constant or unit, or an error in the profile.",
    "no_speed_to_check": "The data gives no speed.",
    "power_matches_speed": "Power has risen no more than the loss of speed explains.",
    "unexplained_power": "The shaft takes about {power_pct:.0f} % more power than the loss of "
    "speed and ordinary blade roughness explain. That may be a fouled or damaged propeller, or an "
    "error in the power figures: have both checked before acting on the margin.",
    # Before a cut
    "modification_tried": "What the {job.kind:job} of {job.date:day} gave has been measured.",
    "modification_untried": "A {job.kind:job} is entered for {job.date:day}. It takes {needed} "
    "days at sea after that to tell what it gave.",
    "docking_on_record": "The hull was clean at the {job.kind:job} of {job.date:day}.",
    "no_docking_on_record": "With no docking on record, fouling could pass for ageing: enter the "
    "dockings in the maintenance list before any work on the propeller.",
    "meter_may_read_high": "Against the fuel, the power meter may read {error_pct:figure} % high, "
    "which is more than the margin lacks. Have it calibrated before any work on the propeller.",
    "too_few_days_to_compare": "It takes {needed} days at sea with the same propeller and meter.",
    "margin_lost_slowly": "The margin went no faster than ageing takes it.",
    "margin_lost_too_fast": "The ship ran with a margin of {margin_pct:figure} % in {date:month}, "
    "and ageing is not quick enough to have taken it. Check the power meter, the dates in the "
    "maintenance list and the blades for damage before any cut.",
}
TERMS = {
    "check": {
        "pitch_is_as_declared": "Pitch is as the profile says",
        "power_is_measured": "Power is measured",
        "meter_is_sound": "Power meter is sound",
        "log_is_sound": "Speed log is sound",
        "logger_agrees_with_reports": "Logger agrees with reports",
        "margin_is_credible": "Margin is credible",
        "fit_agrees_with_readings": "Figures agree with the latest readings",
        "fit_agrees_with_inspection": "Figures agree with the inspection",
        "no_step_at_sea": "No step at sea",
        "trade_is_unchanged": "Trade is unchanged",
        "no_long_idle_spell": "No idle spell of unknown cost",
        "no_step_at_docking": "No step at a docking",
        "matches_trials_when_clean": "Clean ship matches its trials",
        "power_agrees_with_speed": "Power agrees with speed",
        "blade_roughness_is_credible": "Blade roughness is credible",
        "last_modification_was_tried": "Last modification was tried",
        "last_docking_was_tried": "Last docking was tried",
        "docking_is_on_record": "A docking is on record",
        "logger_cannot_explain_shortfall": "Logger cannot explain the shortfall",
        "meter_drift_cannot_explain_shortfall": "Meter drift cannot explain the shortfall",
        "ageing_can_explain_the_loss": "Ageing can explain the loss",
    },
    "curve": {
        "trials": "the sea trials",
        "design_margin": "the design margin",
        "own_data": "that of a new ship with the usual margin",
    },
    "basis": {"rpm": "the rpm", "fuel": "the fuel"},
    "trade_sign": {
        "wind": "reported wind",
        "rpm": "rpm",
        "draught": "draught",
        "sea_temp": "sea temperature",
    },
    "outside": {"trade": "the trade", "current": "a current", "fouling": "the trade"},
    "sensor_change": {
        "meter": "The torque meter is the likeliest cause. " + _EITHER + _CHECK_IT,
        "meter_drift": "The torque meter seems to be drifting. " + _EITHER + _CHECK_IT,
        "rpm": "The rpm counter is the likeliest cause, unless the propeller was changed afloat. "
        + _EITHER
        + _CHECK_IT,
        "take_off": "The likeliest cause is that power has come to include a shaft generator's "
        "take-off. " + _EITHER + "Add a shaft_generator_kw column, or have the meter checked.",
        "log": "The speed log is the likeliest cause, and the figures allow for it. " + _CHECK_IT,
        "fuel": "Another fuel, or another way of measuring it, is the likeliest cause. "
        + _EITHER
        + "Give the grade in the reports, or enter a fuel_change in the maintenance list.",
    },
}
