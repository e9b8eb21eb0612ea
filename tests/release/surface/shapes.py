"""The fields and types that real JSON documents have, whatever their values."""

_TYPES = {dict: "object", list: "array", str: "string", bool: "boolean"}
_KEYED_BY_DATA = ("left_out",)


def shape(document, path):
    """A null has no type, since which figures are known depends on the fit."""
    table = {}

    def visit(value, at):
        types = table.setdefault(at, {"types": []})["types"]
        if value is not None and (kind := _TYPES.get(type(value), "number")) not in types:
            types.append(kind)
        if isinstance(value, dict) and not at.endswith(_KEYED_BY_DATA):
            for key, part in value.items():
                visit(part, f"{at}.{key}")
        elif isinstance(value, list):
            for part in value:
                visit(part, f"{at}[]")

    visit(document, path)
    return table


def breaks(released, today):
    """A field inside a null or an empty list cannot be seen, and is left to the schemas."""
    for path, old in released.items():
        if path in today:
            new = today[path]
            if old["types"] and not set(new["types"]) <= set(old["types"]):
                yield f"{path} was {old['types']} and is {new['types']}"
        elif not path.endswith("[]"):
            holder = today.get(path.rpartition(".")[0], {"types": []})
            if "object" in holder["types"]:
                yield f"{path} is gone"
