"""The propeller study: its options, their sizes and checks, and why one comes first."""

SENTENCES = {
    # Conclusions
    "too_little_to_size": "Too little is known to size a change to the propeller.",
    "needs_no_gain": "The propeller needs no more rpm.",
    "particulars_not_credible": "The propeller's particulars do not fit the engine, so no size "
    "can be trusted.",
    "no_feasible_option": "No option gives {gain_pct:g} % more rpm within the limits and checks.",
    "first_option": "{action:merit}. It gives {gain_pct:.1f} % more rpm, with {speed}. {short} "
    "{passed_over}",
    "speed_changes": "{speed_pct!m:.1f} % {speed_pct:more|less} speed",
    "speed_holds": "next to no change in speed",
    "short_of_aim": "That is short of the {aim_pct:g} % aimed for, but leaves a margin of "
    "{margin_pct:.1f} %.",
    "passed_over": "{action:option} is ruled out. {why}",
    "needs_a_gain": "the rpm gain wanted, or data that shows the margin after docking",
    "modified_before": "The propeller has been modified before, for about {gain_pct:.1f} % of "
    "rpm, but the profile does not say how. That gain counts against the limit of every cut. "
    "Describe the work as modifications under [propeller], or set modifications = [] if the "
    "propeller was replaced.",
    # Sizes, which can follow a colon
    "trim_size": "cut up to {cut_mm:,.0f} mm off the trailing edge, from 0.5R outwards, and fair "
    "the face",
    "repitch_size": "lower the mean pitch by {less_pct:.1f} %, from {old_m:millimetres} to "
    "{new_m:millimetres}",
    "crop_size": "crop the diameter by {less_m:millimetres}, to {new_m:millimetres}",
    "spare_size": "fit the spare, of {blade.diameter_m:millimetres} diameter and "
    "{blade.pitch_m:millimetres} pitch",
    "new_size": "order a propeller of {blade.diameter_m:millimetres} diameter, "
    "{blade.pitch_m:millimetres} pitch and area ratio {blade.area_ratio:.2f}",
    # Why an option is ruled out
    "no_crop_in_duct": "A propeller in a duct is never cropped: the gap at the tips would spoil "
    "its thrust.",
    "no_repitch_in_nozzle": "A propeller in a steering nozzle is not repitched.",
    "cannot_be_sized": "It cannot be sized. {error}",
    "check_fails": "{check.name} fails. {check.note}",
    "too_little_gain": "It gives {gain_pct:.1f} % more rpm where {needed_pct:g} % is needed: "
    "{limit}.",
    "too_much_gain": "It gives {gain_pct:.1f} % more rpm where {wanted_pct:g} % is wanted, which "
    "would leave the propeller too light.",
    "cut_limit": "a {action:cut} is limited to {most_pct:g} % of {action:cut_measure}"
    "{was_cut:, counting earlier work|}",
    "spare_limit": "the spare is as it was built",
    "series_limit": "the series covers no lower pitch",
    # Cautions
    "drawback": "{action:drawback}",
    "overspeeds_in_ballast": "Clean and in ballast, the engine reaches its speed limit at "
    "{load_pct:.0f} % of MCR, before full power.",
    # Checks of cavitation and strength
    "blade_area": "Blade area against cavitation (Keller)",
    "blade_thickness": "Blade thickness at {radius:g}R (RINA)",
    "tail_shaft": "Tail shaft diameter (RINA)",
    "root_stress": "Root stress",
    "blade_mass": "Mass of the blades",
    "blade_inertia": "Polar inertia of the blades",
    "depth_assumed": "The shaft's depth is assumed",
    "rule_for_open_propellers": "The criterion is for open propellers",
    "sections_assumed": "The sections are the series', not the drawing's",
    "no_limit_of_its_own": "This is a screen with no limit of its own",
    "already_short": "The propeller already falls short of this",
    "short_as_modelled": "{doubt}, and as modelled it already falls short",
    "change_is_judged": "{why}, so the change is judged.",
    "short_as_it_is": "The propeller falls short of this as it is.",
    "would_fall_short": "It meets this now, and would fall {short_pct:.1f} % short.",
    "change_accepted": "It gets {worse_pct!m:.1f} % {worse_pct:worse|better}.",
    "change_too_great": "It gets {worse_pct:.1f} % worse, where {allowed_pct:g} % is allowed.",
    "no_shaft_diameter": "Give diameter_mm under [propeller.shaft]. No option changes what is "
    "needed.",
    "inertia_changes": "The blades' inertia {change_pct:rises|falls} by {change_pct!m:.1f} %: "
    "have the torsional vibration and any barred range rechecked.",
}
TERMS = {
    "merit": {
        "fit_spare": "The spare comes first: it is paid for, nothing is cut, and it can be undone",
        "trim_trailing_edge": "The trim comes first: it is the simplest cut, and needs no heat",
        "repitch": "The repitch comes first: it keeps the diameter and the blade area",
        "crop": "The crop comes first: it costs speed, but keeps the propeller",
        "new_propeller": "A new propeller comes first: no work on this one will do",
    },
    "option": {
        "fit_spare": "The spare",
        "trim_trailing_edge": "A trim",
        "repitch": "A repitch",
        "crop": "A crop",
    },
    "cut": {"trim_trailing_edge": "trim", "repitch": "repitch", "crop": "crop"},
    "cut_measure": {"trim_trailing_edge": "rpm", "repitch": "the pitch", "crop": "the diameter"},
    "drawback": {
        "trim_trailing_edge": "The sections become relatively thicker, with more risk of bubble "
        "cavitation. The new edge needs an anti-singing finish.",
        "repitch": "A workshop job with heat. Blades may come out uneven, face cavitation may "
        "appear, and less water moves with the blades, which shifts torsional criticals.",
        "crop": "The tips are left blunt and more heavily loaded, so they cavitate more.",
        "fit_spare": "Check the spare's pitch and condition against its certificate.",
        "new_propeller": "The dearest option. A designer working from the ship's wake should "
        "better the series' efficiency.",
    },
}
