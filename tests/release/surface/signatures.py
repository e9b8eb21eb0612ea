"""A call's parameters, and the changes to them that break a caller."""

import inspect

_BY_PLACE = ("positional_only", "positional_or_keyword")
_BY_NAME = ("positional_or_keyword", "keyword_only")


def describe(function):
    """Each is a name and a kind, and then the default if it has one."""
    return [
        [parameter.name, parameter.kind.name.lower(), *_default(parameter)]
        for parameter in inspect.signature(function).parameters.values()
    ]


def changes(released, today):
    unmatched = list(today)
    for place, (name, kind, *default) in enumerate(released):
        found = _counterpart(place, name, kind, today)
        if found is None:
            yield f"no longer takes {name} as it did"
            continue
        unmatched.remove(found)
        if default and (len(found) == 2 or default not in (found[2:], ["..."])):
            yield f"had the default {name}={default[0]}"
    for name, kind, *default in unmatched:
        if not default and not kind.startswith("var_"):
            yield f"now requires {name}"


def _counterpart(place, name, kind, today):
    for new_place, parameter in enumerate(today):
        new_name, new_kind, *_ = parameter
        by_place = kind not in _BY_PLACE or (new_kind in _BY_PLACE and new_place == place)
        by_name = kind not in _BY_NAME or (new_kind in _BY_NAME and new_name == name)
        if by_place and by_name and (new_kind == kind or not kind.startswith("var_")):
            return parameter
    return None


def _default(parameter):
    """One that is an object is noted as "...", since its class may be renamed or gain fields."""
    if parameter.default is parameter.empty:
        return []
    is_plain = type(parameter.default) in (bool, int, float, str, type(None))
    return [repr(parameter.default) if is_plain else "..."]
