"""The profile as a form: its boxes, and the profile or the mistakes in what was typed."""

import re
from dataclasses import replace
from itertools import islice
from typing import Any

from pydantic import ValidationError

from propwatch.errors import PropwatchError
from propwatch.readers import read_profile
from propwatch.report import boxes, profile_labels
from propwatch.report.boxes import Box
from propwatch.report.profile_labels import label
from propwatch.report.without_toml import key_named, without_toml
from propwatch_models.profile import VesselProfile

FORM = replace(boxes.box_for(VesselProfile), required=True)
FIRST = ("name", "type", "imo", "engine.mcr_kw", "engine.mcr_rpm")
_NEXT = ("trials", "engine", "propeller", "hull", "costs", "docking", "alerts")
_MOST_ASKED = 100  # each takes a check of the whole profile


def given(profile: VesselProfile | None) -> dict[str, Any]:
    return profile.model_dump(mode="json", exclude_defaults=True) if profile else {}


def shown(profile: VesselProfile | None) -> Any:
    return boxes.as_typed(FORM, given(profile))


def check(typed: Any, before: VesselProfile | None) -> tuple[VesselProfile | None, dict[str, str]]:
    """The profile, or else the mistakes by the names of their boxes."""
    profile, errors = _checked(typed, before)
    # Much of Europe writes 25.000 for 25000. Ask, unless the box could not hold the larger figure.
    for name, text, larger in islice(boxes.thousands(FORM, typed, shown(before)), _MOST_ASKED):
        others = _checked(larger, before)[1]
        if name not in others and others.keys() <= errors.keys():
            errors[name] = (
                f"If you mean {text.replace('.', '')}, leave out the point. "
                f"If it is a decimal point, write {text}0."
            )
    return None if errors else profile, errors


def _checked(
    typed: Any, before: VesselProfile | None
) -> tuple[VesselProfile | None, dict[str, str]]:
    errors = dict(boxes.contradictions(FORM, typed))
    try:
        profile = VesselProfile.model_validate(boxes.as_value(FORM, typed, given(before) or None))
        if not errors:
            read_profile(profile.model_dump_json().encode(), name="")  # knows headings and units
            return profile, {}
    except ValidationError as error:
        for name, why in boxes.mistakes(FORM, error):
            errors.setdefault(_blamed(name, why), without_toml(why, name))
    except PropwatchError as error:
        for line in str(error).splitlines():
            found = re.match(r": \[(\w+)\] (?:(\w+) = )?(.*)", line)
            table, key, why = found.groups() if found else ("", None, line.removeprefix(": "))
            name = boxes.find(FORM, [table, key or ""])[1]
            errors[name] = f"{errors.get(name, '')} {why}".strip()
    return None, errors


def _blamed(name: str, why: str) -> str:
    """A rule about several boxes stands by the first that it names."""
    if not name:
        return "trials" if "trial" in why else ""
    box = boxes.find(FORM, name.split("."))[0]
    named = (word for word in re.findall(r"\w+", why.lower()) if key_named(word, box.key))
    return next((f"{name}.{word}" for word in named if word in box.parts), name)


def title(name: str) -> str:
    """Of a box, for a list of mistakes: "Sea trials: Trial 1: Points: Point 2: Shaft rpm"."""
    steps, words = name.split("."), []
    for count, step in enumerate(steps, 1):
        key = boxes.find(FORM, steps[:count])[0].key
        words.append(f"{label(f'{key}.row')} {int(step) + 1}" if step.isdecimal() else label(key))
    return words[-1] if name in FIRST else ": ".join(words)


def form_context(typed: Any, errors: dict[str, str]) -> dict[str, Any]:
    parts = sorted(FORM.parts.values(), key=lambda box: (*_NEXT, box.key).index(box.key))
    tables = [box for box in parts if box.parts]

    def typed_at(box: Box) -> Any:
        found = typed
        for step in box.key.split("."):
            found = (found or {}).get(step)
        return found

    return {
        "first": [boxes.find(FORM, key.split("."))[0] for key in FIRST],
        "tables": tables,
        "others": [box for box in parts if not box.parts and box.key not in FIRST],
        "typed_at": typed_at,
        "errors": errors,
        "title_of": title,
        "words": profile_labels,
        "as_text": boxes.as_text,
    }
