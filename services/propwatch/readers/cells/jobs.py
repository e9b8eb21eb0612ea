"""Kinds of maintenance, from the words that people use for them."""

import re

from propwatch.readers.diagnostics import quoted, suggestion
from propwatch.readers.headings.words import spellings, translate, words_of
from propwatch_models.maintenance import INSPECTIONS, MaintenanceKind

_TERMS = spellings(
    {
        "dock": "dry dock, drydock, dry docking, drydocking, dry docked, drydocked, docking, "
        "docked, dock, undocking, undocked, dd, d d, dique, dique seco, varada, carena, slipping",
        "delivery": "delivery, delivered, newbuilding, new building, newbuild, entrega",
        "hull": "hull, bottom, vertical sides, casco, obra viva, fondos",
        "underwater": "uw, u w, underwater, under water, in water, diver, divers, submarina",
        "hull clean": "uwhc, hc, uwc",
        "propeller": "propeller, propellers, prop, props, blade, blades, helice, palas",
        "propeller polish": "pp, uwpp",
        "clean": "clean, cleaning, cleaned, scrub, scrubbing, scrubbed, brushing, grooming, "
        "limpieza",
        "polish": "polish, polishing, polished, superpolish, superpolishing, pulido, pulida",
        "modify": "modification, modified, mod, cut, cutting, trim, trimming, trimmed, crop, "
        "cropping, cropped, new, renewed, renewal, replaced, replacement, modificacion, recorte, "
        "nueva, cambio",
        "propeller modify": "repitch, repitching, repitched, re pitch, re pitching, trailing edge",
        "meter": "sensor, sensors, meter, torsiometer, torsionmeter, torquemeter, flowmeter, "
        "torque, log, speed log, torsiometro, medidor, corredera",
        "calibrate": "calibration, calibrated, calibrate, recalibration, recalibrated, zeroing, "
        "zeroed, zero, calibracion",
        "retrofit": "retrofit, retrofitted, duct, mewis, pbcf, boss cap fins, stator, new bulb, "
        "new bulbous bow, esd, energy saving device",
        "coating": "new coating, new paint, new antifouling, recoated, recoating, blasting, "
        "blasted, full blast, chorreado",
        "repair": "repair, repairs, repaired, straightened, straightening, reparacion",
        "fuel": "fuel change, change of fuel, fuel switch, cambio de combustible",
        "sound": "found clean, was clean, no fouling, not fouled, limpio",
        "fouled": "fouled, fouling found, found fouling, heavy fouling, sucio",
        "damaged": "found damaged, damaged, damage, bent, dañada",
        "not": "no, not, non, without, planned, scheduled, due, next, postponed, cancelled, "
        "canceled, deferred, quote, quotation, recommended, required, proposed, pending, before, "
        "pre, sin, previsto, prevista, cancelado, cancelada, pendiente, proximo, proxima",
        "entering": "entered, entering, entry, arrival, arrived, start, started, entrada",
        "look": "inspection, inspected, survey, uwild, iws, inspeccion",
        "other": "tank, hold, cooler, boiler, chest, pump, thruster, bunker, bunkers, cargo, "
        "charter, stores, spares, parts, seal, shaft seal, guard, turbocharger, bodega, tanque, "
        "charterer, charterers, berth, pier, terminal, alongside, rope, ropes, net, nets, rudder, "
        "anchor, fletador, muelle, timon",
        "yard": "from, by, of, the, ship, vessel, yard, shipyard, builder, builders, de, del, "
        "buque, astillero",
    }
)
_AND = re.compile(r"[+&,;]|\s/\s|\b(?:and|with|y|con)\b", re.IGNORECASE)


class UnclearJobError(Exception):
    """The row does not say for certain what was done."""


def read_job(text: str) -> list[MaintenanceKind]:
    """The jobs in a cell such as 'UW hull cleaning + prop polish'."""
    whole = set(translate(words_of(text), _TERMS))
    if "not" in whole:
        raise UnclearJobError(f"{quoted(text)} may not have been done; list only finished work")
    if "dock" in whole and ("entering" in whole or words_of(text)[-1] == "in"):
        raise UnclearJobError(f"{quoted(text)}: a docking is dated on leaving the dock")
    kinds: dict[MaintenanceKind, None] = {}
    clauses = [set(translate(words_of(clause), _TERMS)) for clause in _AND.split(text[:300])]
    for terms in clauses:
        if terms <= {"hull", "propeller", "underwater"}:  # as in 'hull and propeller cleaning'
            terms |= whole & {"clean", "polish"}
        if terms == {"clean"}:  # as in 'hull inspection and cleaning'
            terms |= clauses[0] & {"hull", "propeller", "other"}
        kinds |= dict.fromkeys(_kinds(terms))
    if not kinds:
        known = [kind.value for kind in MaintenanceKind]
        if "look" in whole and "other" not in whole:
            found = ", ".join(INSPECTIONS)
            raise UnclearJobError(f"{quoted(text)}: enter an inspection by its finding: {found}")
        raise UnclearJobError(f"{quoted(text)} is not a kind of job: {suggestion(text, known)}")
    # Work replaces the finding that led to it, as in 'hull fouled and cleaned'.
    work = [kind for kind in kinds if kind not in INSPECTIONS]
    return work or list(kinds)


def _kinds(terms: set[str]) -> list[MaintenanceKind]:
    if "other" in terms:
        return []
    is_cleaning = "clean" in terms and "propeller" not in terms
    found = {
        MaintenanceKind.DELIVERY: terms - {"yard"} == {"delivery"},
        MaintenanceKind.DRY_DOCK: "dock" in terms and not {"look", "underwater"} <= terms,
        MaintenanceKind.HULL_CLEANING: {"hull", "clean"} <= terms
        or (is_cleaning and "underwater" in terms),
        MaintenanceKind.PROPELLER_POLISH: {"propeller", "clean"} <= terms
        or ("polish" in terms and ("propeller" in terms or "hull" not in terms)),
        MaintenanceKind.PROPELLER_MODIFICATION: {"propeller", "modify"} <= terms,
        MaintenanceKind.SENSOR_CALIBRATION: terms - {"yard"} == {"calibrate"}
        or ("meter" in terms and bool(terms & {"calibrate", "modify"})),
        MaintenanceKind.RETROFIT: "retrofit" in terms and not terms & {"clean", "polish", "look"},
        MaintenanceKind.NEW_COATING: "coating" in terms and "propeller" not in terms,
        MaintenanceKind.PROPELLER_REPAIR: {"propeller", "repair"} <= terms,
        MaintenanceKind.FUEL_CHANGE: "fuel" in terms,
        MaintenanceKind.FOUND_CLEAN: "sound" in terms,
        MaintenanceKind.FOUND_FOULED: "fouled" in terms and "meter" not in terms,
        MaintenanceKind.FOUND_DAMAGED: "damaged" in terms
        and ("propeller" in terms or terms == {"damaged"}),
    }
    return [kind for kind, is_found in found.items() if is_found]
