"""Commands, with their arguments and flags."""

from typer.main import get_command

from propwatch.cli import build_app
from tests.release.surface import schemas

_TYPES = {bool: "flag", int: "integer", float: "number"}

breaks = schemas.breaks


def describe(folder, released):
    return dict(_entries(get_command(build_app()), "propwatch"))


def _entries(command, path):
    yield path, {}
    arguments = [one for one in command.params if one.param_type_name == "argument"]
    for parameter in command.params:
        if parameter in arguments:  # known by its place, as users never write its name
            names = [f"argument {arguments.index(parameter) + 1}"]
        else:
            names = [*parameter.opts, *parameter.secondary_opts]
        yield from ((f"{path}.{name}", _entry(parameter)) for name in names)
    for name, inner in getattr(command, "commands", {}).items():
        yield from _entries(inner, f"{path} {name}")


def _entry(parameter):
    default, kind = parameter.default, parameter.type_descriptor.annotation
    entry = {
        "types": [_TYPES.get(kind, "string")],
        "given": True,
        "required": parameter.required,
    }
    if not parameter.required:
        entry["default"] = default if isinstance(default, int | float | None) else str(default)
    for key, name in (("minimum", "min"), ("maximum", "max")):
        if getattr(parameter, name, None) is not None:
            entry[key] = getattr(parameter, name)
    return entry
