"""The names in docs/python.md, and all that a program can reach through them.

A class that is not listed is known by the way to it, such as `Assessment.advice`, so it may be
moved or renamed. A field may become a property.
"""

import dataclasses
import datetime
import enum
import functools
import importlib
import inspect
import re
import sys
import typing
from pathlib import Path

import numpy as np
from pydantic import BaseModel

from tests.release.surface import signatures

_MANUAL = Path(__file__).parents[3] / "docs" / "python.md"
_PLAIN = (bool, int, float, str, bytes, datetime.date, datetime.datetime, Path, np.ndarray)
_BASES = (BaseModel, Exception, ValueError, str, tuple)
_OPERATORS = ("__call__", "__len__", "__iter__", "__getitem__", "__setitem__")


def describe(folder, released):
    """Of the release's names, so that making a class public does not change the ways to it."""
    names = (
        [path for path, entry in released.items() if "listed" in entry] if released else _listed()
    )
    public = {}
    for name in names:
        module, _, attribute = name.rpartition(".")
        if hasattr(importlib.import_module(module), attribute):
            public[name] = getattr(sys.modules[module], attribute)
    return _Walk(public).table


def breaks(released, today):
    for path, old in released.items():
        new = today.get(path)
        if new is None:
            yield f"{path} is gone"
            continue
        if ("call" in old) != ("call" in new):
            yield f"{path} {'can no longer' if 'call' in old else 'must now'} be called"
        elif "call" in old:
            yield from (
                f"{path} {change}" for change in signatures.changes(old["call"], new["call"])
            )
        for key in ("is", "gives"):
            if lost := [kind for kind in old.get(key, ()) if kind not in new.get(key, ())]:
                yield f"{path} no longer {key} {lost}"


def _listed():
    table = _MANUAL.read_text(encoding="utf-8").partition("## Public names")[2]
    rows = [re.findall(r"`([\w.]+)`", line) for line in table.splitlines()]
    return [f"{row[0]}.{name}" for row in rows for name in row[1:]]


class _Walk:
    def __init__(self, public):
        self._names = {v: n.rpartition(".")[2] for n, v in public.items() if inspect.isclass(v)}
        self.table = {}
        for path, value in public.items():
            short = path.rpartition(".")[2]
            if inspect.isclass(value):
                bases = [b for b in value.__mro__[1:] if b in _BASES or b in self._names]
                self.table[path] = {"is": [self._names.get(b, b.__name__) for b in bases]}
                if (
                    not issubclass(value, enum.Enum | Exception)
                    and typing.Protocol not in value.__bases__
                ):
                    self.table[path]["call"] = signatures.describe(value)
                self._members(value, short, ())
            elif callable(value) and not typing.get_args(value):
                self.table[path] = self._function(value, short, ())
            else:
                self.table[path] = self._value(value, short, ())
            self.table[path]["listed"] = True

    def _members(self, kind, path, within):
        within = (*within, kind)
        for name, annotation in _fields(kind).items():
            self.table[f"{path}.{name}"] = self._value(annotation, f"{path}.{name}", within)
        for name, member in _defined(kind).items():
            at = f"{path}.{name}"
            if isinstance(member, property | functools.cached_property):
                getter = member.fget if isinstance(member, property) else member.func
                self.table[at] = self._value(_hints(getter).get("return"), at, within)
            elif isinstance(member, classmethod | staticmethod):
                self.table[at] = self._function(getattr(kind, name), at, within)
            elif inspect.isfunction(member):
                self.table[at] = self._function(member, at, within, unbound=True)
            else:
                self.table.setdefault(at, {})
        if issubclass(kind, enum.Enum):
            for name, member in kind.__members__.items():
                self.table[f"{path}.{name}"] = {"is": [member.value]}

    def _function(self, function, path, within, *, unbound=False):
        gives = self._value(_hints(function).get("return"), f"{path}()", within)
        return {"call": signatures.describe(function)[unbound:]} | gives

    def _value(self, annotation, path, within):
        gives = set()
        for leaf in _leaves(annotation):
            if isinstance(leaf, str):
                gives.add(repr(leaf))
            elif leaf in self._names or leaf in _PLAIN:
                gives.add(self._names.get(leaf, leaf.__name__))
            elif _is_ours(leaf) and leaf not in within:
                self._members(leaf, path, within)
        return {"gives": sorted(gives)} if gives else {}


def _leaves(annotation):
    """The classes and literal texts in a type, through its unions and containers."""
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is np.ndarray:
        yield origin
    elif origin is typing.Annotated:
        yield from _leaves(arguments[0])
    elif origin:
        for argument in arguments:
            yield from _leaves(argument)
    elif inspect.isclass(annotation) or isinstance(annotation, str):
        yield annotation


def _fields(kind):
    if issubclass(kind, BaseModel):
        found = {name: field.annotation for name, field in kind.model_fields.items()}
    elif dataclasses.is_dataclass(kind) or issubclass(kind, tuple):
        found = _hints(kind)
    else:
        found = {}
    return {name: annotation for name, annotation in found.items() if not name.startswith("_")}


def _defined(kind):
    """Without what pydantic, enum and the like bring."""
    return {
        name: member
        for base in reversed(kind.__mro__)
        if _is_ours(base)
        for name, member in vars(base).items()
        if name in _OPERATORS or not name.startswith(("_", "model_"))
    }


def _hints(owner):
    """A name that is imported only for type checking is looked for among all of our classes."""
    try:
        return typing.get_type_hints(owner)
    except NameError:
        modules = [m for name, m in list(sys.modules.items()) if name.startswith("propwatch")]
        classes = {n: v for m in modules for n, v in vars(m).items() if _is_ours(v)}
        return typing.get_type_hints(owner, localns=classes | vars(sys.modules[owner.__module__]))


def _is_ours(kind):
    return inspect.isclass(kind) and kind.__module__.startswith("propwatch")
