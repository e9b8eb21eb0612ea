"""JSON schemas as a table of fields, and the changes to a field that break a program."""

_LOWER = ("minimum", "exclusiveMinimum", "minLength", "minItems")
_UPPER = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")


def fields(schema, path, root=None, *, given=False, required=False):
    """`given` says that users write it, so that its defaults and bounds matter too."""
    root = root or schema
    choices = list(_choices(schema, root))
    field = {"types": sorted({_type(choice) for choice in choices})}
    values = [v for c in choices for v in c.get("enum", [c["const"]] if "const" in c else ())]
    if values:
        field["values"] = values
    if given:
        field |= {"given": True, "required": required}
        field |= {key: c[key] for c in choices for key in (*_LOWER, *_UPPER) if key in c}
        if "default" in schema and not isinstance(schema["default"], dict):
            field["default"] = schema["default"]
    table = {path: field}
    for choice in choices:
        for step, part, needed in _parts(choice):
            table |= fields(part, path + step, root, given=given, required=needed)
    return table


def breaks(released, today):
    for path, old in released.items():
        if path not in today:
            yield f"{path} is gone"
        else:
            yield from (f"{path} {change}" for change in _changes(old, today[path]))
    for path in today.keys() - released.keys():
        if today[path].get("required") and path.rpartition(".")[0] in released:
            yield f"{path} is new and required"


def _changes(old, new):
    was, now = set(old.get("types", ())), set(new.get("types", ()))
    # What users write may take more types. What they read may not bring them a new one.
    narrow, wide = (was, now) if old.get("given") else (now, was)
    if not narrow <= wide | ({"integer"} if "number" in wide else set()) and "any" not in wide:
        yield f"was {sorted(was)} and is {sorted(now)}"
    if "values" in new and (lost := [v for v in old.get("values", ()) if v not in new["values"]]):
        yield f"has lost {lost}"
    if old.get("given"):
        yield from _narrowings(old, new)


def _narrowings(old, new):
    if "values" in new and "values" not in old:
        yield f"now takes only {new['values']}"
    if new["required"] and not old["required"]:
        yield "is now required"
    if "default" in old and new.get("default") != old["default"]:
        yield f"had the default {old['default']!r} and has {new.get('default')!r}"
    for key in (*_LOWER, *_UPPER):
        sign = 1 if key in _LOWER else -1
        if key in new and (key not in old or sign * new[key] > sign * old[key]):
            yield f"has a tighter {key}"


def _choices(schema, root):
    if "$ref" in schema:
        target = root
        for step in schema["$ref"].split("/")[1:]:
            target = target[step]
        yield from _choices(target, root)
    elif options := schema.get("anyOf") or schema.get("oneOf"):
        bounds = {key: schema[key] for key in (*_LOWER, *_UPPER) if key in schema}
        for option in options:
            yield from (choice | bounds for choice in _choices(option, root))
    else:
        yield schema


def _type(choice):
    kind = choice.get("type", "any")
    return choice["format"] if choice.get("format") in ("date", "date-time") else kind


def _parts(choice):
    for name, part in choice.get("properties", {}).items():
        yield f".{name}", part, name in choice.get("required", ())
    for place, part in enumerate(choice.get("prefixItems", ())):
        yield f"[{place}]", part, False
    for key, step in (("items", "[]"), ("additionalProperties", ".*")):
        if isinstance(choice.get(key), dict):
            yield step, choice[key], False
