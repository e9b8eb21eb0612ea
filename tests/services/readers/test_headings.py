import pytest

from propwatch.readers.headings.vocabulary import parse_heading
from propwatch_models.readings import CHANNELS
from tests.support.tables import assert_same, column, read, refusal, ship, text

KNOWN = {
    "time": "Date | DATE/TIME (UTC) | Report date | Fecha y hora | timestamp | Date (dd/mm/yyyy) | "
    "Time (UTC+8) | DateTime | Noon Date | Hora | Local time | Time (Europe/Madrid) | time_utc",
    "hours": "Steaming time | Steaming Hrs | Hours run | M/E running hours | Horas de navegación | "
    "Hours underway | Steaming time (hh:mm) | Hrs | Time since last report (h) | Horas",
    "rpm": "RPM | M/E R.P.M. | Avg RPM | Shaft speed | Propeller speed [1/min] | ShaftRPM | "
    "Engine speed (rpm) | RPM motor | Revoluciones por minuto | ME1_RPM_SHAFT | Main Engine RPM | "
    "Revoluciones (rpm) | SHAFTRPM | merpm | Speed propeller | IMO0617 | RPM last 24 hours",
    "power_kw": "Shaft Power (kW) | ME power | Potencia (CV) | BHP | M/E kW | Power, MW | "
    "ME Load (% MCR) | Potencia al eje | shaftPowerKw | ME load % | Engine output | % MCR",
    "torque_knm": "Torque (kN·m) | Shaft torque kNm | Par (kNm) | Torque [Nm]",
    "shaft_generator_kw": "Shaft gen (kW) | PTO power | Shaft generator",
    "fuel_me_t": "M/E HFO CONS | ME FOC (MT) | Main engine fuel | Consumo MP (t) | ME VLSFO | "
    "Fuel consumed, by Main Engine | fuelConsumedByMainEngine | ME B24 | ME RMG 380 | "
    "ME pilot fuel | ME VLSFO 0.5% (t) | ME HVO100",
    "fuel_me_t_per_day": "ME FOC (t/day) | ME fuel flow kg/h | Consumo (t/día) | FOC MT/24h",
    "fuel_other_t": "D/G HFO CONS | Boiler consumption | AE2 MGO (t) | "
    "Fuel consumed, by Incinerator",
    "fuel_total_t": "Total consumption | Total fuel quantity consumed | Total VLSFO (MT) | IMO0669",
    "utc_offset": "UTC +/- | Time zone | ZD | GMT diff | Diff. to UTC (h)",
    "vessel": "Vsl | Ship IMO number | Call sign | MMSI | Buque",
    "stw_kn": "SpeedlogSpeed | speedthroughwater | "
    "STW | Log speed | Speed through water (knots) | Velocidad corredera | SPEED_LW",
    "sog_kn": "SOG (m/s) | GPS speed | Obs. speed | Speed over ground | Velocidad (nudos)",
    "distance_nm": "Distance | Obs dist | Miles | Distancia (millas) | Distance run (NM)",
    "draught_fore_m": "Draft F | Draught fwd (m) | Calado proa | Fwd draft (ft)",
    "draught_aft_m": "Draft A | Draft A (m) | Calado de popa | Aft draught",
    "draught_m": "Mean draft | Calado medio (m)",
    "wind_bft": "Wind force | Beaufort | BF | Viento (Bft) | Fuerza del viento | Wind (Bf)",
    "wind_speed_kn": "True wind speed (m/s) | Wind (kts) | Velocidad del viento | TWS",
    "rel_wind_speed_kn": "Apparent wind speed | REL_WIND_SPEED | Viento relativo (nudos)",
    "rel_wind_angle_deg": "Rel. wind dir | AWA | Relative wind angle (°)",
    "wave_height_m": "Wave height (m) | Hs | Altura de ola | Sig. wave ht",
    "sea_temp_c": "SW temp (°C) | Sea water temperature | Temperatura del mar | SST",
    "depth_m": "Water depth | Sonda (m) | Profundidad",
    "rudder_deg": "Rudder angle | Ángulo de timón",
}
OTHER = (
    "Aux engine power (kW) | A/E load | AE lube oil cons | Boiler water | HFO ROB | T/C RPM | "
    "Turbocharger speed | Ordered speed | CP speed | Engine distance | Engine speed (kn) | "
    "Current speed | Distance to go | Air temp | Max RPM | Cargo load (t) | Sea state | Slip % | "
    "Voyage total fuel | ETA | Fuel temp | Power factor | Load | Wind turbine | ME2 power | "
    "Power (furlongs) | Total distance | SFOC (g/kWh) | Pitch angle | Cyl oil cons | To"
)


@pytest.mark.parametrize(("quantity", "headings"), KNOWN.items(), ids=KNOWN)
def test_shipboard_headings(quantity, headings):
    found = {heading: parse_heading(heading) for heading in headings.split(" | ")}
    assert {h: m and m.quantity for h, m in found.items()} == dict.fromkeys(found, quantity)


def test_headings_of_other_things_are_left_alone():
    assert [heading for heading in OTHER.split(" | ") if parse_heading(heading)] == []


@pytest.mark.parametrize("name", CHANNELS)
def test_canonical_names_in_any_case_or_spacing(name):
    for heading in (name, name.upper(), f" {name.replace('_', ' ').title()} "):
        assert parse_heading(heading).quantity == name


def test_spanish_headings():
    headings = "Fecha;Horas;RPM;Potencia (kW);Velocidad corredera;Calado a popa;Viento"
    assert_same(read(text(headings=[headings], separator=";")))


def test_metric_horsepower_with_decimal_commas_in_cp1252():
    content = "Fecha;Régimen;Potencia (CV)\n15/03/2024;115,5;7.480,5\n".encode("cp1252")
    assert read(content).readings["power_kw"] == pytest.approx([5501.9], abs=0.05)


@pytest.mark.parametrize(
    ("heading", "cell", "name", "expected"),
    [
        ("Power (MW)", 3.2, "power_kw", 3200),
        ("BHP", 4000, "power_kw", 2982.8),
        ("Power [PS]", 4000, "power_kw", 2942),
        ("ME load (% of MCR)", 40, "power_kw", 3144),
        ("ME load", 40, "power_kw", 3144),
        ("Torque (kN·m)", 300, "torque_knm", 300),
        ("Torque (Nm)", 300_000, "torque_knm", 300),
        ("STW (m/s)", 6, "stw_kn", 11.663),
        ("Draft (feet)", 36, "draught_m", 10.973),
        ("Draft", "36' 6\"", "draught_m", 11.125),
        ("Sea temp (°F)", 68, "sea_temp_c", 20),
        ("ME fuel (kg/h)", 550, "fuel_me_t_per_day", 13.2),
    ],
)
def test_units_in_headings(heading, cell, name, expected):
    table = read(f"Date,RPM,{heading}\n2024-03-11,96,{cell}\n", ship())
    assert table.readings[name] == pytest.approx([expected], rel=1e-4)


def test_plain_horsepower_needs_the_profile_to_say_which():
    content = "Date,RPM,Power (HP)\n2024-03-11,96,4000\n"
    assert '[units] power_kw = "metric_hp"' in refusal(content)
    assert column(read(content, ship(units={"power_kw": "metric_hp"})), "power_kw") == [2941.995]


def test_a_load_needs_the_rating():
    assert "mcr_kw" in refusal("Date,RPM,ME load %\n2024-03-11,96,40\n")


def test_fuel_by_volume_needs_a_density():
    content = "Date,RPM,ME fuel (l/h)\n2024-03-11,96,500\n"
    assert "fuel_density_kg_m3" in refusal(content, ship())
    table = read(content, ship(files={"fuel_density_kg_m3": 900}))
    assert column(table, "fuel_me_t_per_day") == [10.8]


def test_the_profile_names_headings_and_sums_a_list():
    profile = ship(columns={"time": "T", "rpm": "N_ME", "fuel_me_t": ["X1", "x2"]})
    table = read("T,N_ME,RPM,X1,X2\n2024-03-11,96,50,10,3\n2024-03-12,97,50,,14\n", profile)
    assert (column(table, "rpm"), column(table, "fuel_me_t")) == ([96, 97], [13, 14])


def test_a_unit_set_for_the_reports_does_not_spoil_a_log_that_gives_its_own():
    assert_same(read(text(), ship(units={"power_kw": "metric_hp"})))


def test_fuel_grades_are_summed_but_not_with_their_total():
    content = "Date,RPM,ME HFO,ME MGO{}\n2024-03-11,96,12,1{}\n"
    assert column(read(content.format("", "")), "fuel_me_t") == [13]
    assert column(read(content.format(",ME total cons", ",13")), "fuel_me_t") == [13]


def test_two_equal_claims_to_power_are_not_guessed_between():
    assert "[columns] power_kw" in refusal("Date,RPM,Power,Power\n2024-03-11,96,3000,450\n")


def test_an_empty_column_gives_way():
    assert column(read("Date,Shaft RPM,RPM\n2024-03-11,,96\n"), "rpm") == [96]


@pytest.mark.parametrize("cell", [600, 150])
def test_engine_rpm_is_brought_to_the_shaft(cell):
    profile = ship({"mcr_rpm": 750, "gear_ratio": 4})
    assert column(read(f"Date,ME RPM\n2024-03-11,{cell}\n", profile), "rpm") == [150]


def test_engine_power_loses_the_take_off_and_the_drive():
    profile = ship({"drive_efficiency": 0.98}, files={"power_at": "engine"})
    table = read("Date,RPM,ME power,Shaft gen\n2024-03-11,96,3500,500\n", profile)
    assert column(table, "power_kw") == [2940]


def test_each_heading_is_accounted_for_and_assumed_units_are_stated():
    table = read("Time,RPM,Rel wind speed,Colour\x1b[2J\n2024-03-11 12:00,96,12,red\n")
    assert list(map(str, table.columns))[2:] == [
        "Rel wind speed -> rel_wind_speed_kn (kn, assumed)",
        "Colour [2J -> ignored",
    ]
    assert any("Rel wind speed in kn" in note for note in table.notes)


def test_wind_is_a_force_or_a_speed_by_its_figures():
    content = "Date,RPM,Wind\n2024-03-11,96,{}\n2024-03-12,96,{}\n"
    assert column(read(content.format("NE 4", "5-6")), "wind_bft") == [4, 5.5]
    assert column(read(content.format(18, 25)), "wind_speed_kn") == [18, 25]


def test_a_compass_wind_direction_is_used_only_with_the_heading():
    assert not read("Date,RPM,Wind dir\n2024-03-11,96,45\n").readings.has("wind_angle_deg")
    table = read("Date,RPM,Wind dir,Course\n2024-03-11,96,NE,90\n")
    assert column(table, "wind_angle_deg") == [-45]


def test_two_ships_in_one_file_are_refused():
    rows = "".join(f"{name},2024-03-1{day},96\n" for day in range(3) for name in ("Alfa", "Bravo"))
    assert "several ships" in refusal("Vessel,Date,RPM\n" + rows)


@pytest.mark.parametrize(
    ("headings", "cells", "lcv_mj_kg"),
    [
        ("ME HFO (t),ME LNG (t),ME MGO (t)", "0,18.3,0.4", 47.887),
        ("ME VLSFO (t),ME B30 (t)", "10,10", 39.72),
        ("ME Methanol (t)", "40", 19.9),
        ("ME HFO (t),LCV (kJ/kg)", "20,40900", 40.9),
        ("ME fuel (t),Fuel LCV", "20,41.5", 41.5),
        ("ME fuel (t)", "20", None),
    ],
)
def test_the_fuels_grade_gives_its_calorific_value(headings, cells, lcv_mj_kg):
    table = read(f"Date,Hours,RPM,{headings}\n2024-03-13,24,115,{cells}\n")
    assert table.readings.columns.get("fuel_lcv_mj_kg", [None])[0] == pytest.approx(lcv_mj_kg)
