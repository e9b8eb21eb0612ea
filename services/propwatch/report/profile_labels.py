"""What the pages call each key of the profile."""

from collections.abc import Mapping

# Each line is a key, its label with the unit, and perhaps a hint.
_WORDS = """
name | Name
type | Type | With her deadweight, it gives the carbon rating.
imo | IMO number | It finds her rows in a file of several ships.
mmsi | MMSI
call_sign | Call sign
other_names | Other names | Whatever else files call her, one on each line.
ship_class | Class of sister ships | Ships with the same class are compared.
engine | Engine | Speeds here are the crankshaft's.
engine.mcr_kw | Engine rating (MCR), kW | From the nameplate; the total of all main engines.
engine.mcr_rpm | Engine speed at MCR, rpm
engine.limits | Load diagram | Choose the maker's, or give this engine's own curve.
engine.limits.value | Maker's limits
engine.limits.curve | Own continuous limit | On each line, rpm and power in % of MCR: 60 36
engine.overload_limits | Own overload limit | On each line, rpm and power in % of MCR: 60 40
engine.speed_limit_pct | Overspeed above, % of rated rpm | If blank, the maker's.
engine.barred_rpm | Barred speed range, rpm | The lowest and the highest: 58 70
engine.power_limit_kw | Certified power limitation, kW
engine.power_limit_from | Limitation holds from | If blank, it always has.
engine.power_limit_on | Limitation is on
engine.gear_ratio | Gear ratio | Engine rpm over shaft rpm.
engine.drive_efficiency | Drive efficiency | From the engine to the torque meter.
engine.sfoc_g_kwh | Specific fuel consumption (SFOC) | For power from fuel. Give one or the other.
engine.sfoc_g_kwh.value | One figure, g/kWh
engine.sfoc_g_kwh.curve | Shop test curve | On each line, load in % and g/kWh: 75 172
engine.sfoc_lcv_mj_kg | Calorific value for that SFOC, MJ/kg
engine.power_accuracy_pct | Accuracy of power, % | If blank, 1 with a meter and 6 from fuel.
engine.power_from | Power in her files comes from | If not given, it is judged from the data.
propeller | Propeller | As it was at the sea trials.
propeller.kind | Kind of pitch
propeller.ducted | In a nozzle
propeller.steering_nozzle | The nozzle steers
propeller.screws | Number of propellers
propeller.diameter_m | Diameter, m
propeller.pitch_m | Pitch, m
propeller.blades | Number of blades
propeller.area_ratio | Blade area ratio | Expanded blade area over disc area.
propeller.rake_deg | Rake, degrees
propeller.design_margin_pct | Light running margin when new, % | Used where there are no trials.
propeller.open_water | Open-water table | On each line, J, KT and KQ: 0.5 0.17 0.025
propeller.sections | Blade sections | From the table on the propeller's drawing.
propeller.sections.row | Section
propeller.sections.radius_ratio | Radius, r/R
propeller.sections.chord_mm | Chord, mm
propeller.sections.thickness_mm | Thickness, mm
propeller.sections.pitch_mm | Pitch, mm
propeller.sections.camber_mm | Camber, mm
propeller.material | Material | Nickel-aluminium bronze is assumed.
propeller.material.tensile_strength_mpa | Tensile strength, MPa
propeller.material.density_kg_m3 | Density, kg/m³
propeller.material.rule_factor | Material factor of the class rule
propeller.shaft | Tail shaft
propeller.shaft.diameter_mm | Diameter, mm
propeller.shaft.tensile_strength_mpa | Tensile strength, MPa
propeller.shaft.immersion_m | Depth of its centre line, m | At design draught.
propeller.spare | Spare propeller | Give its pitch, and whatever else differs from the working one.
propeller.spare.pitch_m | Pitch, m
propeller.spare.diameter_m | Diameter, m
propeller.spare.blades | Number of blades
propeller.spare.area_ratio | Blade area ratio
propeller.modifications | Modifications since the trials | If blank, her jobs say.
propeller.modifications.row | Modification
propeller.modifications.none | This propeller is uncut, whatever her jobs say
propeller.modifications.action | Work
propeller.modifications.gain_pct | Gain in rpm, %
propeller.limits | Limits of the study | The usual figures are judgement, and not class rules.
propeller.limits.trim_gain_pct | Most rpm from a trim, %
propeller.limits.repitch_pct | Largest change of pitch, %
propeller.limits.crop_pct | Largest crop, % of diameter
propeller.limits.blunt_tip_loss | Thrust lost to a blunt tip, % for each % cropped
propeller.limits.largest_diameter_m | Largest diameter that fits, m | If blank, the present one.
propeller.limits.target_margin_pct | Margin to aim for, %
propeller.limits.cavitation_load_pct | Load for the cavitation check, % of MCR
propeller.limits.worsening_pct | Most that a check may worsen, %
propeller.limits.inertia_change_pct | Largest change of inertia, %
propeller.zone | Operating zone | For a controllable-pitch propeller.
propeller.zone.least_rpm_pct | Least rpm, % of rated
propeller.zone.least_torque_pct | Least torque, % of rated
hull | Hull
hull.length_m | Length, m
hull.beam_m | Beam, m
hull.design_draught_m | Design draught, m | Her figures are stated at this draught.
hull.block_coefficient | Block coefficient
hull.wake | Wake fraction | If blank, it is estimated.
hull.thrust_deduction | Thrust deduction | If blank, it is estimated.
hull.frontal_area_m2 | Frontal area, m² | What a head wind meets. If blank, it is estimated.
hull.deadweight_t | Summer deadweight, t | For the carbon rating.
hull.gross_tonnage | Gross tonnage
trials | Sea trials | One trial for each draught, with a clean hull in calm water.
trials.row | Trial
trials.draught_m | Draught, m
trials.points | Points | Average any double runs.
trials.points.row | Point
trials.points.speed_kn | Speed, kn
trials.points.rpm | Shaft rpm
trials.points.power_kw | Shaft power, kW
overload | What counts as an overload
overload.counts_after_minutes | Counts after, minutes
overload.ends_after_minutes | Ends after, minutes | Of running inside the limit.
overload.allowed_hours | Allowance, hours | Once it is spent, an overload is critical.
overload.in_any_hours | Allowed in any period of, hours
signals | Her logger
signals.logged_on_change | Writes a value only when it changes | If not given, the samples decide.
signals.longest_hold_minutes | Longest that such a value stands, minutes
signals.fill_values | Figures that mean no reading | One on each line, beside the usual ones.
signals.snapshots | Rows are single readings, and not means
advice | When work is advised
advice.least_margin_pct | Margin wanted, % | A cut is considered only if docking leaves less.
advice.planned_floor_pct | Lowest margin that a plan may allow, %
advice.least_power_saving_pct | Least saving for a cleaning, % of power
advice.idle_limit_days | Idle time that may foul her, days
costs | Prices | A price that is left blank is assumed, and the plan says so.
costs.currency | Currency
costs.per_usd | Rate of exchange | How much of the currency one US dollar buys.
costs.fuel | Usual fuel | Where her reports name no grade.
costs.fuel_per_t | Fuel, a tonne
costs.carbon_per_t_co2 | Carbon, a tonne of CO2
costs.eu_within_pct | Fuel burned within the EEA, % | Between its ports, and in them.
costs.eu_in_and_out_pct | Fuel burned into or out of the EEA, %
costs.eu_allowance_per_t | EU allowance, a tonne of CO2
costs.hull_cleaning | Hull cleaning, price
costs.propeller_polish | Propeller polish, price
costs.dry_dock | Dry dock, price
costs.off_hire_per_day | Off hire, a day
costs.hull_cleaning_days | Hull cleaning, days off hire
costs.propeller_polish_days | Propeller polish, days off hire
costs.dry_dock_days | Dry dock, days off hire
costs.full_blast | Full blast, price
costs.full_blast_days | Full blast, extra days in dock
costs.fit_spare | Fitting the spare, price
costs.fit_spare_days | Fitting the spare, extra days in dock
costs.trim_trailing_edge | Trailing-edge trim, price
costs.trim_trailing_edge_days | Trailing-edge trim, extra days in dock
costs.repitch | Repitch, price
costs.repitch_days | Repitch, extra days in dock
costs.crop | Crop, price
costs.crop_days | Crop, extra days in dock
costs.new_propeller | New propeller, price
costs.new_propeller_days | New propeller, extra days in dock
costs.discount_pct | Discount rate, % a year
costs.remaining_years | Her remaining life, years
docking | Next docking | Without dates, it is counted from the last docking.
docking.interval_months | Between dockings, months
docking.due | Due by
docking.earliest | Earliest date
alerts | Alerts
alerts.enabled | Send her alerts
alerts.mute | Never send alerts of
alerts.every_episode | A message for each episode | Otherwise, for each incident.
alerts.incident_ends_after_hours | An incident ends after, hours
alerts.remind_every_hours | Remind every, hours
alerts.history_after_hours | No alert for data older than, hours
alerts.logger_silent_hours | Her logger is silent after, hours
alerts.reports_silent_hours | Her reports are overdue after, hours
files | How her files are read | Needed only where a file leaves a doubt.
files.time_zone | Time zone | Of times that give none: Europe/Madrid or +08:00. If blank, UTC.
files.date_order | Order of dates
files.decimal_mark | Decimal mark
files.encoding | Code page | Of files that are not Unicode, such as cp1251.
files.sheets | Sheets to read | One on each line. If blank, all that hold a table.
files.ignore | Headings to leave out | One on each line.
files.good_quality | Marks of good quality | Her logger's words for it, one on each line.
files.power_at | Power is measured at
files.fuel_density_kg_m3 | Fuel density, kg/m³ | For fuel given by volume.
columns | Headings in her files | For a heading that is not recognised.
columns.row | Column
columns.key | Figure
columns.value | Its heading | Several, one on each line, are summed.
units | Units in her files | For a heading that does not give its unit.
units.row | Unit
units.key | Figure
units.value | Its unit | Such as metric_hp or m/s.
coating | Coating
coating.type | Kind of paint
coating.most_cleanings | Most cleanings between dockings | As the paint's maker allows.
coating.full_blast_removes_pct | Ageing that a full blast removes, %
charter | Charter party
charter.laden | Warranted when laden
charter.laden.row | Warranty
charter.laden.speed_kn | Speed, kn
charter.laden.fuel_t_per_day | Fuel, t a day
charter.laden.draught_m | Draught, m
charter.ballast | Warranted in ballast
charter.ballast.row | Warranty
charter.ballast.speed_kn | Speed, kn
charter.ballast.fuel_t_per_day | Fuel, t a day
charter.ballast.draught_m | Draught, m
charter.wind_bft | Good weather up to, Beaufort
charter.speed_allowance_kn | Allowance on speed, kn
charter.fuel_allowance_pct | Allowance on fuel, %
charter.fuel_covers | The warranted fuel covers
charter.other_fuel_t_per_day | Auxiliaries and boilers at sea, t a day | If her reports lack it.
"""
_CELLS = [[*line.split(" | "), ""] for line in _WORDS.strip().splitlines()]
LABELS: Mapping[str, str] = {cells[0]: cells[1] for cells in _CELLS}
HINTS: Mapping[str, str] = {cells[0]: cells[2] for cells in _CELLS}

_CHOICES = {
    "true": "Yes",
    "false": "No",
    "man": "MAN two-stroke",
    "wingd": "WinGD two-stroke",
    "four_stroke": "Four-stroke",
    "hfo": "Heavy fuel oil",
    "lfo": "Light fuel oil",
    "lng": "LNG",
    "lng_carrier": "LNG carrier",
    ".": "Point",
    ",": "Comma",
}


def label(key: str) -> str:
    """A key that has no label yet is shown as it is spelt."""
    return LABELS.get(key) or choice(key.rpartition(".")[2])


def full_label(key: str) -> str:
    """With the tables that it is in, such as "Hull: Beam, m"."""
    steps = key.split(".")
    return ": ".join(label(".".join(steps[: count + 1])) for count in range(len(steps)))


def choice(stored: str) -> str:
    return _CHOICES.get(stored) or stored.replace("ro_ro", "ro-ro").replace("_", " ").capitalize()
