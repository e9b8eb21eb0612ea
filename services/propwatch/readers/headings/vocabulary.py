"""Shipboard headings in English and Spanish.

A heading is understood only if every word in it is accounted for. So 'Aux engine power' and
'Ordered speed' are left alone, where a search for a key word would misread them.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

from propwatch.readers.headings import grades, svd
from propwatch.readers.headings.units import PCT_OF_MCR, UNIT_WORDS, UNITS, Unit, find_unit, is_unit
from propwatch.readers.headings.words import Words, apart, spellings, translate, words_of

FUEL_AMOUNTS = ("fuel_me_t", "fuel_me_t_per_day", "fuel_counter_t")
FUEL_OF_THE_SHIP = ("fuel_other_t", "fuel_total_t")
_CONSUMERS = {
    "aux": "aux, auxiliary, auxiliaries, auxiliar, auxiliares, ae, aes, a e, dg, d g, ge, g e, "
    "generators, genset, gensets, diesel generator, diesel generators, aux engine, aux engines, "
    "aux eng, auxiliary engine, auxiliary engines, mmaa, motores auxiliares, generadores",
    "boiler": "boiler, boilers, boil, blr, aux boiler, auxiliary boiler, caldera, calderas",
    "igg": "igg, igs, inert gas, inert gas generator, inert gas generators, gcu, gcus",
    "incinerator": "incinerator, incin, incinerador",
    "heating": "heating, cargo heating, calefaccion",
    "chilling": "cargo cooling, reefer, reefers, reefer containers",
    "pumping": "cargo pump, cargo pumps, discharge pump, power packs, diesel power packs, framo",
    "misc": "other, others, misc, otros, other fuel consuming devices",
}
CONSUMERS = frozenset(_CONSUMERS)
"""Of fuel, besides the main engine."""
OTHER_THINGS = frozenset({"other", "aux", "boiler"})
"""What stands under a group or a section with one of these terms is not the main engine's."""
BESIDE_THE_POINT = OTHER_THINGS | CONSUMERS | {"aside"}
"""A heading with one of these is not about the main engine's running in the period."""

_TERMS = spellings(
    {
        "": "of, the, in, at, and, by, de, del, la, el, en, al, y, sobre, actual, real, value, "
        "measured, main, position, respecto, recorded at, logged at, sample, coded, quantity, qty, "
        "today, hoy, this report",
        "avg": "avg, ave, av, average, mean, media, medio, medias, promedio, prom",
        "date": "date, dated, fecha",
        "time": "time, hora, hour",
        "date time": "datetime, timestamp, time stamp, ts, epoch, unix, marca de tiempo, time s, "
        "time ms, epoch s, epoch ms",
        "day": "day, dia",
        "month": "month, mes",
        "year": "year, ano",
        "utc": "utc, gmt, z, zulu, u t c",
        "local": "local, lt, l t, smt, ship s, ships, bordo",
        "report": "report, reported, reporting, noon, end, informe, parte, reporte, mediodia",
        "zone": "offset h, zone, tz, timezone, zona, zona horaria, huso, huso horario, offset, "
        "utc diff, gmt diff, utc difference, gmt difference, diff to utc, diff to gmt, "
        "difference to utc, difference to gmt, from utc, from gmt, diferencia horaria",
        "zone description": "zd, zone description",
        "ship": "ship, vessel, vsl, m v, mv, buque, barco, nave",
        "ship imo": "imo",
        "ship mmsi": "mmsi",
        "ship call_sign": "call sign, callsign, c s, indicativo",
        "name": "name, id, no, number, code, nombre",
        "engine": "me, m e, main engine, main eng, engine, eng, motor, motor principal, mp, m p, "
        "maquina, maquina principal, mmpp, propulsion, brake, freno",
        "shaft": "shaft, propeller, prop, eje, helice, delivered",
        "1": "1, no 1",
        "rpm": "rpm, r p m, rpms, revolutions minute, revoluciones minuto, rev min, revs min, "
        "r min, regimen",
        "revs": "rev, revs, revolution, revolutions, revoluciones, vueltas",
        "counter": "counter, count, cumulative, cum, accumulated, totaliser, totalizer, reading, "
        "contador, acumulado, acumulada, acumuladas, flowmeter, flow meter",
        "revs counter": "cuentarrevoluciones, cuentavueltas",
        "meter": "meter",
        "total": "total, totals, totales, all consumers, all fuels, all grades",
        "power": "power, pwr, output, potencia",
        "load": "load, carga",
        "energy": "energy, work, energia",
        "torque": "torque, par, torsion",
        "generator": "generator, gen, alternator, generador, alternador",
        "shaft generator": "pto, sg, s g, alternador de cola, generador de cola",
        "pitch": "pitch, paso, cpp",
        "fuel": "fuel, fuels, combustible",
        "fuel fo": "fuel oil, fo, f o",
        "kind": "type, grade, trade name, in use, tipo",
        "used": "consumption, cons, consum, consump, consumed, consumptions, "
        "used, burnt, burned, consumo, consumos",
        "lcv": "lcv, ncv, lhv, calorific value, lower calorific value, net calorific value, pci, "
        "lower heating value",
        "fuel used": "foc, f o c",
        "do used": "doc, d o c",
        "daily": "daily, diario, 24 h, 24 hrs, last 24 h, last 24 hrs, last 24 hours",
        "flow": "flow, rate, mass flow, caudal",
        "speed": "speed, spd, velocidad, veloc, vel",
        "water": "water, through water, thru water, through the water, lw, tw, agua",
        "log": "log, logged, doppler, corredera",
        "ground": "ground, over ground, over the ground, gps, obs, observed, made good, vg, og, "
        "fondo, observada",
        "speed water": "stw, s t w",
        "speed ground": "sog, s o g, smg",
        "distance": "distance, dist, distancia, miles, millas, singladura",
        "sailed": "steam, steaming, steamed, sailing, sailed, run, running, underway, under way, "
        "at sea, travelled, traveled, propelling, navegacion, navegadas, navegada, recorrida, "
        "marcha, funcionamiento",
        "hours": "hours, hrs, horas, duration, tiempo",
        "since": "since last report, since previous report, "
        "since last noon, since last, elapsed, period",
        "draught": "draught, draft, drafts, draughts, calado, calados",
        "fore": "fore, fwd, for, forward, f, fp, bow, proa, a proa, pr",
        "aft": "aft, after, a, ap, stern, popa, pp",
        "mid": "mid, midship, midships, amidships, centro",
        "wind": "wind, viento",
        "force": "force, fuerza, scale, escala",
        "true": "true, verdadero, verdadera, absolute",
        "rel": "rel, relative, apparent, app, relativo, relativa, aparente",
        "angle": "angle, angulo, off bow, off the bow",
        "direction": "direction, dir, direccion, direction estimated",
        "true speed": "speed t",
        "true direction": "dir t, direction t",
        "rel speed": "speed r",
        "rel direction": "dir r, direction r, angle r",
        "true wind speed": "tws",
        "true wind angle": "twa",
        "true wind direction": "twd",
        "rel wind speed": "aws, rws",
        "rel wind angle": "awa, rwa",
        "heading": "heading, hdg, gyro",
        "course": "course, cog, rumbo",
        "wave": "wave, waves, ola, olas, oleaje",
        "wave height": "hs, swh",
        "swell": "swell, mar de fondo",
        "height": "height, ht, hgt, altura, significant, sig",
        "sea": "sea, seawater, sw, s w, mar",
        "temp": "temp, temperature, temperatura",
        "sea temp": "sst",
        "depth": "depth, echosounder, echo sounder, profundidad, sonda",
        "rudder": "rudder, timon",
        "draught fore": "tf, t fwd, t fore",
        "draught aft": "t aft",
        "shaft rpm": "n shaft",
        "shaft power": "p shaft",
        **grades.SPELLINGS,
        **_CONSUMERS,
        "other": "rob, r o b, remaining, existencias, turbo, turbocharger, tc, t c, pump, "
        "thruster, charter, cp, c p, ordered, instructed, warranted, target, design, trial, "
        "expected, reference, max, min, maximum, minimum, limit, current, corriente, air, cargo, "
        "next, eta, cooling",
        "other bunkers": "bunker, bunkers",
        "other lube": "lube, lub, lubes, lubricating, lubricants, lo, l o, cyl, cylinder, clo, "
        "sump, system oil, sys oil, crankcase, urea, aceite, aceites, sludge, fw, fresh",
        "aside": "bunkered, received, stock, order, allowed, projected, to go, etd, etb, exhaust, "
        "exh, scavenge, scav, pressure, press, density, viscosity, sulphur, sulfur, index, rack, "
        "sfoc, specific, slip, co 2, price, cost, yesterday, previous, prev, voyage, "
        "since departure, to date, ytd, shore, electrical, trim, visc, mode, hotel, margin, "
        "epl, ncr, anchor, anchored, anchoring, drifting, in port, stoppage, stopped, off hire",
    }
)


@dataclass(frozen=True)
class Meaning:
    quantity: str
    unit: Unit | None = None
    """As the heading gives it."""
    rank: int = 0
    """Of several headings for one quantity, the lowest is used."""
    terms: frozenset[str] = frozenset()
    assumed: str = ""
    """What had to be taken for granted."""
    about: str | None = None
    """For a column of quality codes, the quantity that they judge; None is the whole row."""
    shaft: int | None = None
    """Which of two shafts it is of."""


@dataclass(frozen=True)
class _Rule:
    quantity: str
    needs: str
    allows: str = ""
    assumed: str = ""


_DRIVE = "engine shaft 1"
_FUEL = "fuel fo used daily since 1 total spec " + " ".join(grades.FUEL_GRADES)
_FLOW = f"{_FUEL} flow"
_ALL_FUEL = "taken as the main engine's alone"
_RULES = (  # the best heading for each quantity first
    _Rule("time", "date", "time utc local report log ship"),
    _Rule("time", "time", "utc local report log ship"),
    _Rule("time", "utc"),
    _Rule("time", "day", "report"),
    _Rule("month", "month"),
    _Rule("year", "year"),
    _Rule("utc_offset", "zone", "time utc local ship description hours ?h"),
    _Rule("vessel", "ship", "name imo mmsi call_sign"),
    _Rule("hours", "engine sailed", "hours time 1"),
    _Rule("hours", "sailed hours", "time since total"),
    _Rule("hours", "sailed", "time since"),
    _Rule("hours", "hours", "engine 1 time sea report since"),
    _Rule("hours", "since", "time report"),
    _Rule("rpm", "shaft rpm", f"{_DRIVE} speed revs"),
    _Rule("rpm", "shaft speed", _DRIVE),
    _Rule("rpm", "rpm", f"{_DRIVE} speed revs daily"),
    _Rule("rpm", "engine speed", "1"),
    _Rule("revolutions", "revs", f"{_DRIVE} counter total"),
    _Rule("revolutions", "rpm counter", _DRIVE),
    _Rule("revolutions", "engine counter", "1"),
    _Rule("shaft_generator_kw", "shaft generator", "power load"),
    _Rule("power_kw", "shaft power", f"{_DRIVE} meter"),
    _Rule("power_kw", "power", f"{_DRIVE} meter"),
    _Rule("power_kw", "load", f"{_DRIVE} power"),
    _Rule("energy_kwh", "energy", f"{_DRIVE} counter meter total power"),
    _Rule("torque_knm", "torque", _DRIVE),
    _Rule("pitch_pct", "pitch", "shaft"),
    _Rule("fuel_counter_t", "engine counter", _FUEL),
    _Rule("fuel_me_t", "engine", _FUEL),
    _Rule("fuel_me_t", "engine sailed", _FUEL),
    _Rule("fuel_me_t", "used", _FUEL.replace("total", ""), _ALL_FUEL),
    _Rule("fuel_me_t", "fuel", "daily fo", _ALL_FUEL),
    _Rule("fuel_me_t_per_day", "engine", _FLOW),
    _Rule("fuel_me_t_per_day", "used", _FLOW.replace("total", ""), _ALL_FUEL),
    _Rule("fuel_me_t_per_day", "fuel", "daily flow fo", _ALL_FUEL),
    _Rule("fuel_total_t", "total", f"{_FUEL} ship"),
    *(
        _Rule("fuel_other_t", consumer, f"{_FUEL} aux generator name ?2 ?3 ?4 ?5 ?6")
        for consumer in (*_CONSUMERS, "generator")
    ),
    _Rule("fuel_lcv_mj_kg", "lcv", "engine fuel fo"),
    _Rule("fuel_grade", "fuel kind", "engine fo used"),
    _Rule("stw_kn", "speed water", "ship log"),
    _Rule("stw_kn", "speed log", "ship"),
    _Rule("sog_kn", "speed ground", "ship"),
    _Rule("sog_kn", "speed", "ship", "taken as over the ground"),
    _Rule("distance_nm", "distance ground", "sailed since daily"),
    _Rule("distance_nm", "distance", "sailed since daily"),
    _Rule("water_distance_nm", "distance water", "sailed log"),
    _Rule("water_distance_nm", "distance log", "sailed"),
    _Rule("draught_fore_m", "draught fore"),
    _Rule("draught_aft_m", "draught aft"),
    _Rule("draught_m", "draught", "ship"),
    _Rule("draught_m", "draught mid"),
    _Rule("rel_wind_speed_kn", "rel wind", "speed force"),
    _Rule("rel_wind_angle_deg", "rel wind", "angle direction"),
    _Rule("wind_bft", "wind", "force true speed"),
    _Rule("wind_speed_kn", "wind", "speed true force"),
    _Rule("wind_angle_deg", "wind angle", "true"),
    _Rule("wind_direction_deg", "wind direction", "true"),
    _Rule("heading_deg", "heading", "ship true"),
    _Rule("heading_deg", "course", "ship true ground"),
    _Rule("wave_height_m", "wave", "height sea"),
    _Rule("wave_height_m", "sea height"),
    _Rule("wave_height_m", "swell", "height", "taken as the wave height"),
    _Rule("sea_temp_c", "sea temp", "water"),
    _Rule("sea_temp_c", "water temp"),
    _Rule("depth_m", "depth", "water sea"),
    _Rule("rudder_deg", "rudder", "angle"),
)
_MEANS = dict.fromkeys(("rpm", "power_kw", "torque_knm", "stw_kn", "sog_kn"), "daily since")
"""Figures that are the same thing whether or not a heading says what period they are a mean of."""
_RULE_TERMS = [
    (
        rule,
        frozenset(rule.needs.split()),
        frozenset(f"{rule.needs} {rule.allows} avg {_MEANS.get(rule.quantity, '')}".split()),
    )
    for rule in _RULES
]
_KNOWN_WORDS = frozenset(word for words in _TERMS for word in words) | UNIT_WORDS
_CANONICAL = {words_of(quantity): quantity for quantity in UNITS if quantity != "revolutions"}
_NAMED_BY_UNIT = {"power_kw": "power", "energy_kwh": "energy", "wind_bft": "wind"}
_DATE_PATTERN = re.compile(
    r"\b(?:(?:dd?|mm?m?|yy(?:yy)?|aa(?:aa)?)[-/. ]?){3}(?:T|\b)|\bhh:?mm(?::?ss)?\b"
    r"|\biso(?: ?8601)?\b|(?<=UTC|GMT)\s*[-+]\s*\d[\d:.]*",
    re.IGNORECASE,
)
ZONE_NAME = re.compile(
    r"(?:Africa|America|Antarctica|Asia|Atlantic|Australia|Europe|Indian|Pacific|Etc)/[\w/+-]+"
)


@lru_cache(maxsize=4096)
def parse_heading(heading: str) -> Meaning | None:
    """What a heading means, or None if that is not certain."""
    if quantity := _CANONICAL.get(words_of(heading)):
        return Meaning(quantity, UNITS[quantity][0], rank=-1)
    heading = svd.without_code(heading[:300])
    words = _words(heading)
    if len(words) > 12:
        return None
    when = _match(_words(_DATE_PATTERN.sub(" ", ZONE_NAME.sub(" ", heading))), ())
    if when and when.quantity == "time":
        return when
    for length in range(min(4, len(words)), 0, -1):
        for at in range(len(words) - length, -1, -1):
            unit = words[at : at + length]
            if is_unit(unit) and (meaning := _match(words[:at] + words[at + length :], unit)):
                return meaning
    return _match(words, ())


def terms_of(heading: str) -> frozenset[str]:
    return frozenset(translate(_words(heading), _TERMS))


def _words(heading: str) -> Words:
    return tuple(part for word in words_of(heading) for part in apart(word, _KNOWN_WORDS))


def unit_in(heading: str, quantity: str) -> Unit | None:
    """The unit that ends a heading which only the profile explains."""
    words = words_of(heading)
    units = (find_unit(quantity, words[at:]) for at in range(len(words)))
    unit = next((unit for unit in units if unit), None)
    bracketed = heading.rstrip().endswith((")", "]"))
    return unit if bracketed or (words and len(words[-1]) > 1) else None  # not the W of 'PWR_W'


def _match(words: Words, unit_words: Words) -> Meaning | None:
    given = frozenset(translate(words, _TERMS))
    for rank, (rule, needs, allows) in enumerate(_RULE_TERMS):
        if not given <= allows:
            continue
        unit, terms = find_unit(rule.quantity, unit_words), given
        if unit_words and unit is None:
            continue
        named = unit_words[-1:] not in ((), ("w",), ("b",), ("pct",), ("percent",))
        if named and rule.quantity in _NAMED_BY_UNIT:
            terms |= {_NAMED_BY_UNIT[rule.quantity]}
        if needs <= terms <= allows and _is_specific(rule.quantity, terms, unit):
            rank = 4 * rank + 2 * (unit is PCT_OF_MCR) + ("avg" not in terms)
            return Meaning(rule.quantity, unit, rank, terms, rule.assumed)
    return None


def _is_specific(quantity: str, terms: frozenset[str], unit: Unit | None) -> bool:
    """Whether a heading that fits a rule also says enough to be sure."""
    if quantity in (*FUEL_AMOUNTS, *FUEL_OF_THE_SHIP):
        is_fuel = bool(terms & {"fuel", "used"} or terms & grades.FUEL_GRADES)
        is_fuel |= bool(unit and unit.name in ("t", "t/day") and terms - {"total", "daily", "avg"})
        return is_fuel and (bool(unit) or quantity != "fuel_me_t_per_day")
    if quantity == "wind_bft":
        return bool(unit) or "speed" not in terms
    if quantity == "rel_wind_speed_kn":
        return bool(unit) or "speed" in terms
    if quantity == "rel_wind_angle_deg":
        return bool(unit or terms & {"angle", "direction"})
    if quantity == "power_kw" and "power" not in terms:  # a bare 'Load' may be cargo
        return bool(unit or terms & {"engine", "shaft"})
    return True
