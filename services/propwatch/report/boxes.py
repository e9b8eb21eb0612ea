"""A form made from a pydantic model's own fields, and the way between its text and their values.

What is typed has the shape of the model: a dict for a group, a list for rows, and text for the
rest. Blanks are left out of it. A box's name is its path, such as `trials.0.points.2.rpm`.
"""

import datetime
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import Enum
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

Kind = Literal[
    "group", "either", "rows", "pairs", "text", "number", "date", "choice", "choices", "lines",
    "figures", "points", "json",
]  # fmt: skip

_PLAIN: dict[Any, Kind] = {str: "text", float: "number", int: "number", datetime.date: "date"}
_BETWEEN_FIGURES = re.compile(r"[,;]?\s+|;")
_MAY_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}")
_REWORDED = {
    "Value error, ": "",
    "Field required": "This is needed",
    "Input should be a valid number.*": "Give a plain number such as 7860 or 5.35, with no comma",
    "Input should be a valid integer.*": "Give a whole number",
    "Input should be a valid date.*": "Give a date, such as 2025-06-02",
    "Input should be '.*": "Choose from the list",
    "(Input|Date) should be greater than or equal to": "It must be at least",
    "(Input|Date) should be less than or equal to": "It must be at most",
    "Input should|Date should|String should|Tuple should": "It must",
    " after validation": "",
}


@dataclass(frozen=True)
class Box:
    key: str
    """Its path without the numbers of rows."""
    kind: Kind
    parts: Mapping[str, "Box"] = field(default_factory=dict)
    """Of a group. Rows have one, `row`."""
    choices: tuple[str, ...] = ()
    required: bool = False
    default: Any = None
    """What a blank stands for."""


def box_for(annotation: Any, key: str = "") -> Box:
    """A type that no other kind of box suits is edited as JSON, so that no field is ever lost."""
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return box_for(inner[0], key)
    if origin in (Union, UnionType):
        return _one_of([box_for(one, key) for one in inner if one is not NoneType], key)
    if origin is tuple:
        return _several(inner, key)
    if origin is dict:
        pair = {"key": Box(f"{key}.key", "text"), "value": box_for(inner[1], f"{key}.value")}
        return Box(key, "pairs", {"row": Box(key, "group", pair)})
    if origin is Literal and all(isinstance(one, str) for one in inner):
        return Box(key, "choice", choices=inner)
    if annotation is bool:
        return Box(key, "choice", choices=("true", "false"))
    if isinstance(annotation, type) and issubclass(annotation, Enum):
        return Box(key, "choice", choices=tuple(one.value for one in annotation))
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        parts = {
            name: replace(
                box_for(own.annotation, within(key, name)),
                required=own.is_required(),
                default=None if own.is_required() else own.default,
            )
            for name, own in annotation.model_fields.items()
        }
        return Box(key, "group", parts)
    return Box(key, _PLAIN.get(annotation, "json"))


def _one_of(boxes: list[Box], key: str) -> Box:
    match [box.kind for box in boxes]:
        case [_] | ["text", "lines"]:
            return boxes[-1]
        case ["choice" | "number", "points"]:
            named = zip(("value", "curve"), boxes, strict=True)
            return Box(key, "either", {n: replace(box, key=f"{key}.{n}") for n, box in named})
    return Box(key, "json")


def _several(inner: tuple[Any, ...], key: str) -> Box:
    if set(inner) == {float}:
        return Box(key, "figures")
    item = box_for(inner[0], key)
    kinds: dict[Kind, Kind] = {
        "group": "rows",
        "choice": "choices",
        "text": "lines",
        "number": "lines",
        "figures": "points",
    }
    kind = kinds.get(item.kind, "json") if inner[1:] == (...,) else "json"
    return Box(key, kind, {"row": item} if kind == "rows" else {}, item.choices)


def within(name: str, part: object) -> str:
    return f"{name}.{part}" if name else str(part)


def as_typed(box: Box, value: Any) -> Any:
    """What the boxes show for a value, given as JSON would have it."""
    if value is None:
        return None
    match box.kind:
        case "group":
            return _filled({n: as_typed(part, value.get(n)) for n, part in box.parts.items()})
        case "either":
            name = "curve" if isinstance(value, list) else "value"
            return {name: as_typed(box.parts[name], value)}
        case "rows":
            return [as_typed(box.parts["row"], row) for row in value]
        case "pairs":
            return [as_typed(box.parts["row"], {"key": k, "value": v}) for k, v in value.items()]
        case "choices":
            return [one for one in box.choices if one in value] or None
        case "json":
            return json.dumps(value, ensure_ascii=False)
        case "lines" | "points" if isinstance(value, list):
            return _lines("\n".join(map(as_text, value)))
    return re.sub("[\r\n]", "", as_text(value)).strip() or None  # as a browser would


def as_text(value: Any) -> str:
    if isinstance(value, list):
        return " ".join(map(as_text, value))
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")


def typed_in(box: Box, form: Mapping[str, str], name: str = "") -> Any:
    """What a form that was sent holds. Rows close up over blank ones."""
    match box.kind:
        case "group" | "either":
            return _filled({n: typed_in(p, form, within(name, n)) for n, p in box.parts.items()})
        case "rows" | "pairs":
            rows: dict[int, dict[str, str]] = {}
            for own, text in form.items():
                if found := re.match(rf"{re.escape(name)}\.([0-9]{{1,4}})\.", own):
                    rows.setdefault(int(found[1]), {})[own] = text
            typed = [typed_in(box.parts["row"], rows[n], f"{name}.{n}") for n in sorted(rows)]
            return [row for row in typed if row] or ([] if form.get(f"{name}.none") else None)
        case "choices":
            return [one for one in box.choices if form.get(f"{name}.{one}")] or None
    return _lines(form.get(name, ""))


def _lines(text: str) -> str | None:
    return "\n".join(filter(None, map(str.strip, re.split("[\r\n]", text)))) or None


def _filled(parts: Mapping[str, Any]) -> dict[str, Any] | None:
    return {name: part for name, part in parts.items() if part is not None} or None


def as_value(box: Box, typed: Any, before: Any = None) -> Any:
    """For the model to check. A box that was left as it was keeps exactly its value `before`."""
    if before is not None and typed == as_typed(box, before):
        return before
    if box.kind == "group" and (typed or box.required):
        typed, before = typed or {}, before or {}
        values = {n: as_value(p, typed.get(n), before.get(n)) for n, p in box.parts.items()}
        return _filled(values) or {}
    if typed is None:
        return None
    match box.kind:
        case "either":
            name = "curve" if "curve" in typed else "value"
            return as_value(box.parts[name], typed[name])
        case "rows":
            return [as_value(box.parts["row"], row) for row in typed]
        case "pairs":
            rows = [as_value(box.parts["row"], row) for row in typed]
            named = [row.get("value", "") for row in rows]
            singly = [one[0] if isinstance(one, list) and len(one) == 1 else one for one in named]
            return dict(zip((row.get("key", "") for row in rows), singly, strict=True))
    return _parsed(box.kind, typed)


def _parsed(kind: Kind, text: Any) -> Any:
    match kind:
        case "lines":
            return text.split("\n")
        case "figures":
            return _BETWEEN_FIGURES.split(text)
        case "points":
            return [_BETWEEN_FIGURES.split(line) for line in text.split("\n")]
        case "json":
            with suppress(ValueError, RecursionError):
                return json.loads(text)
    return text


def contradictions(box: Box, typed: Any, name: str = "") -> Iterator[tuple[str, str]]:
    """Where `as_value` would have to drop something that was typed."""
    if box.kind == "either" and len(typed) > 1:
        yield name, "Fill in only one of these two."
    elif box.kind == "pairs":
        keys = [row.get("key") for row in typed]
        for number, row in enumerate(typed):
            if len(row) < 2:
                yield f"{name}.{number}", "Fill in both boxes, or neither."
            elif keys.index(row["key"]) < number:
                yield f"{name}.{number}.key", "This is already given above."
    elif box.kind == "group":
        for part, own in (typed or {}).items():
            yield from contradictions(box.parts[part], own, within(name, part))


def thousands(box: Box, typed: Any, before: Any, name: str = "") -> Iterator[tuple[str, str, Any]]:
    """Each newly typed figure like 25.000: its box's name, its text, and all with it as 25000."""
    if box.kind == "number" and typed != before and _MAY_BE_THOUSANDS.fullmatch(typed or ""):
        yield name, typed, typed.replace(".", "")
    elif box.kind in ("group", "either"):
        for part, own in (typed or {}).items():
            inner = thousands(box.parts[part], own, (before or {}).get(part), within(name, part))
            yield from ((where, text, typed | {part: other}) for where, text, other in inner)
    elif box.kind == "rows":
        for at, row in enumerate(typed):
            was = row if row in (before or ()) else None
            for where, text, other in thousands(box.parts["row"], row, was, f"{name}.{at}"):
                yield where, text, [*typed[:at], other, *typed[at + 1 :]]


def merged(before: Any, mine: Any, theirs: Any) -> Any:
    """Two people's changes to what was typed. Where both changed a box or a list, mine stands."""
    if mine == before:
        return theirs
    if all(isinstance(one or {}, dict) and one != [] for one in (before, mine, theirs)):
        before, mine, theirs = before or {}, mine or {}, theirs or {}
        return _filled(
            {n: merged(before.get(n), mine.get(n), theirs.get(n)) for n in theirs | mine}
        )
    return mine


def mistakes(box: Box, error: ValidationError) -> Iterator[tuple[str, str]]:
    """The name of each box that is wrong, and why."""
    for fault in error.errors():
        if fault["type"] != "too_short" or len(fault["input"]) < fault["ctx"]["min_length"]:
            yield _mistake(box, fault)


def _mistake(box: Box, fault: ErrorDetails) -> tuple[str, str]:
    box, name, beyond = find(box, fault["loc"])
    why = fault["msg"]
    for pattern, words in _REWORDED.items():
        why = re.sub(pattern, words, why)
    if box.kind in ("figures", "points") and fault["type"] in ("missing", "too_long"):
        why = "Give as many figures as in the example, with a space between them"
    if beyond and box.kind in ("lines", "points") and isinstance(beyond[0], int):
        why = f"Line {beyond[0] + 1}: {why}"
    return name, f"{why[:1].upper()}{why[1:]}."


def find(box: Box, path: Iterable[int | str]) -> tuple[Box, str, list[int | str]]:
    """The innermost box on a path, its name, and the rest of the path."""
    name, beyond = "", list(path)
    while beyond and (part := box.parts.get("row" if _is_row(beyond[0]) else str(beyond[0]))):
        box, name = part, within(name, beyond.pop(0))
    return box, name, beyond


def _is_row(step: int | str) -> bool:
    return str(step).isdecimal()
