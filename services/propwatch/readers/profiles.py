"""The vessel profile, in TOML or JSON, with its mistakes put in plain words."""

import codecs
import json
import re
import tomllib
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomli_w
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from propwatch.errors import PropwatchError
from propwatch.readers import limits, sources
from propwatch.readers.cells.zones import find_zone
from propwatch.readers.diagnostics import printable, quoted, suggestion
from propwatch.readers.formats.json_rows import bad_json
from propwatch.readers.headings.glossary import COLUMN_KEYS
from propwatch.readers.headings.units import HORSEPOWER, UNITS, find_unit, unit_names
from propwatch.readers.headings.words import words_of
from propwatch_models.profile import VesselProfile

_MOST_MISTAKES_LISTED = 10
_AS_STORED = "# Exported as it was stored. Delete this line to have it checked and tidied."
_TABLES = frozenset(VesselProfile.model_fields) - {"name", "type"}
_EXPECTED = {
    "greater_than": "must be more than {gt:g}",
    "greater_than_equal": "must be at least {ge:g}",
    "less_than": "must be less than {lt:g}",
    "less_than_equal": "must be at most {le:g}",
    "float_parsing": "must be a plain number, with no unit and no thousands separator",
    "float_type": "must be a number",
    "finite_number": "must be a number",
    "int_parsing": "must be a whole number",
    "int_type": "must be a whole number",
    "int_from_float": "must be a whole number",
    "bool_parsing": "must be true or false",
    "bool_type": "must be true or false",
    "string_type": "must be text in quotes",
    "string_too_long": "must have at most {max_length} characters",
    "tuple_type": "must be a list in square brackets",
    "too_short": "must have at least {min_length} items",
    "too_long": "must have at most {max_length} items",
    "model_type": "must be a table of keys",
    "dict_type": "must be a table of keys",
}


def read_profile(source: Path | bytes, *, name: str) -> VesselProfile:
    """Read a profile, or raise PropwatchError with each mistake's table, key and remedy."""
    text = _text(source, name)
    is_as_stored = text.startswith(_AS_STORED)
    if not is_as_stored:
        text = unicodedata.normalize("NFC", text).replace("\N{NO-BREAK SPACE}", " ")
    document = _parse(text, name) if is_as_stored else _tidied(_parse(text, name), name, 1)
    try:
        profile = VesselProfile.model_validate(document)
    except ValidationError as error:
        mistakes = _explain_all(error.errors())
    else:
        mistakes = [*_column_mistakes(profile), *_unit_mistakes(profile), *_file_mistakes(profile)]
        if is_as_stored or not mistakes:
            return profile
    raise PropwatchError("\n".join(f"{name}: {m}" for m in mistakes[:_MOST_MISTAKES_LISTED]))


def exact_toml(profile: VesselProfile) -> str:
    """Text that reads back as this profile, even one that came as an event and was not checked."""
    text = tomli_w.dumps(profile.model_dump(mode="json", exclude_defaults=True))
    with suppress(PropwatchError):
        if read_profile(text.encode(), name="") == profile:
            return text
    return f"{_AS_STORED}\n{text}"


def _text(source: Path | bytes, name: str) -> str:
    data, code_page = sources.to_utf8(sources.load(source, name, limits.PROFILE_BYTES, []), name)
    if code_page not in (None, "utf-8", sources.WESTERN):
        raise PropwatchError(f"{name}: the text's encoding is not certain. Save the file as UTF-8.")
    return sources.without_fence(data).decode()


def _parse(text: str, name: str) -> Any:
    if not text.strip():
        raise PropwatchError(f"{name}: the file is empty; it needs [engine] mcr_kw and mcr_rpm")
    try:
        return json.loads(text) if text.lstrip().startswith("{") else tomllib.loads(text)
    except json.JSONDecodeError as error:
        raise bad_json(name, error) from None
    except RecursionError:
        raise limits.exceeded(name, limits.NESTING, "levels of nesting") from None
    except ValueError as error:
        raise _bad_toml(text, str(error), name) from None


def _bad_toml(text: str, complaint: str, name: str) -> PropwatchError:
    place = re.search(r" \(at line (\d+), column \d+\)", complaint)
    if place is None:
        return PropwatchError(f"{name}: this is not valid TOML: {printable(complaint, 120)}")
    line = text.split("\n")[int(place[1]) - 1]
    value = line.partition("=")[2].partition("#")[0].strip()
    if re.search("[“”‘’]", value):
        fix = 'use straight quotes, as in "text"'
    elif "twice" in complaint or "overwrite" in complaint:
        fix = "it is given twice; keep one"
    elif re.match(r"[\d.]+[, ]", value):
        fix = "write a number with a decimal point, no thousands separator and no unit"
    elif value[:1].isalpha():
        fix = "put text in quotes, and write true and false in small letters"
    else:
        fix = f"write key = value ({printable(complaint[: place.start()]).lower()})"
    return PropwatchError(f"{name}, line {place[1]}: {quoted(line)} is not valid TOML: {fix}")


def _tidied(value: Any, name: str, depth: int) -> Any:
    """With text trimmed and made valid, since JSON can hold half a character."""
    limits.check(name, depth, limits.NESTING, "levels of nesting")
    if isinstance(value, dict):
        return {_tidied(k, name, 1): _tidied(v, name, depth + 1) for k, v in value.items()}
    if isinstance(value, list):
        return [_tidied(item, name, depth + 1) for item in value]
    return value.encode("utf-8", "replace").decode().strip() if isinstance(value, str) else value


def _explain_all(errors: list[ErrorDetails]) -> list[str]:
    """Pydantic also calls a list too short when its items are wrong, which is left unsaid."""
    return list(
        dict.fromkeys(
            _explain(error)
            for error in errors[:100]
            if error["type"] != "too_short" or len(error["input"]) < error["ctx"]["min_length"]
        )
    )


def _explain(error: ErrorDetails) -> str:
    path, kind, given = error["loc"], error["type"], error["input"]
    place = _place(path)
    if path[:1] == ("columns",) and len(path) > 1:
        return f"{_place(path[:2])} must be a heading in quotes, or a list of them"
    if kind == "missing":
        needs = ": it needs mcr_kw and mcr_rpm" if path == ("engine",) else ""
        return f"{place} is missing{needs}"
    if kind == "value_error":
        text = printable(error["msg"].removeprefix("Value error, "), 600)
        return f"{place}: {text}" if place else text
    if isinstance(given, str | int | float):
        place += f" = {quoted(given) if isinstance(given, str) else printable(str(given))}"
    if kind == "literal_error":
        known = re.findall(r"'(.*?)'", error["ctx"]["expected"])
        return f"{place} is not known: {suggestion(str(given), known)}"
    if path == ("trials",) and kind == "tuple_type":
        return "write [[trials]] with double brackets, once for each draught"
    expected = _EXPECTED.get(kind)
    return (
        f"{place} {expected.format(**error.get('ctx', {}))}"
        if expected
        else f"{place}: {error['msg']}"
    )


def _place(path: tuple[int | str, ...]) -> str:
    """As the file has it: ('trials', 1, 'draught_m') is [[trials]] no. 2 draught_m."""
    steps = [
        f"no. {step + 1}" if isinstance(step, int) else printable(step)
        for step in path
        if step not in ("value", "curve")  # the branches of a choice between types
    ]
    if steps and steps[0] in _TABLES:
        steps[0] = "[[trials]]" if steps[0] == "trials" else f"[{steps[0]}]"
    return " ".join(steps)


def _column_mistakes(profile: VesselProfile) -> Iterator[str]:
    owners: dict[str, str] = {}
    for key, named in profile.columns.items():
        headings = [named] if isinstance(named, str) else named
        if key not in COLUMN_KEYS:
            if headings and headings[0] in COLUMN_KEYS:
                yield f"[columns] is the wrong way round: write {headings[0]} = {quoted(key)}"
            else:
                yield f"[columns] {quoted(key)} is not a column: {suggestion(key, COLUMN_KEYS)}"
        elif not headings or not all(map(str.strip, headings)):
            yield f"[columns] {key} is empty: give the heading as the file has it"
        for heading in headings:
            if owners.setdefault(heading, key) != key:
                yield f"[columns] gives {quoted(heading)} to both {owners[heading]} and {key}"


def _unit_mistakes(profile: VesselProfile) -> Iterator[str]:
    for key, named in profile.units.items():
        if key not in UNITS:
            yield f"[units] {quoted(key)} is not a column: {suggestion(key, UNITS)}"
        elif (unit := find_unit(key, words_of(named))) is HORSEPOWER:
            yield f'[units] {key} = {quoted(named)} is ambiguous: use "metric_hp" or "imperial_hp"'
        elif unit is None:
            fix = suggestion(named, unit_names(key))
            yield f"[units] {key} cannot be in {quoted(named)}: {fix}"


def _file_mistakes(profile: VesselProfile) -> Iterator[str]:
    zone, encoding = profile.files.time_zone, profile.files.encoding
    if zone is not None and find_zone(zone) is None:
        from difflib import get_close_matches
        from zoneinfo import available_timezones

        nearest = get_close_matches(zone, sorted(z for z in available_timezones() if "/" in z), n=1)
        fix = f"did you mean '{nearest[0]}'?" if nearest else "write 'Europe/Madrid' or '+08:00'"
        yield f"[files] time_zone = {quoted(zone)} is not known: {fix}"
    if encoding is not None:
        try:
            b"a,\xe9".decode(codecs.lookup(encoding).name, "replace").encode()
        except (LookupError, ValueError):
            yield f"[files] encoding = {quoted(encoding)} is not known: write one such as 'cp1251'"
