"""The table of priors is whole: the rest of the trend holds no number that someone chose."""

import ast
import re
from pathlib import Path

import pytest

from propwatch_models.trends.fit import priors

TABLE = Path(priors.__file__)
TRENDS = TABLE.parents[1]
MODULES = [path for path in sorted(TRENDS.rglob("*.py")) if path != TABLE]
SOURCES = {"ASSUMED", "SIMULATED", "NUMERICAL", "DEFINITION"}

# Arithmetic, per cent, hours in a day, and guards against dividing by zero.
ANYWHERE = {0, 1, 2, 100, 24, 1e-9, 1e-6, 1e9}
ALSO_IN = {
    "channels.py": {3},  # an index
    "cleanings.py": {600},  # keeps an exponential finite
    "condition.py": {1e-5, 3},  # a finite difference; an axis
    "curves.py": {3},  # the number of draws unpacked
    "growth.py": {30},  # keeps an exponential finite
    "solver.py": {0.5, 3},  # the normal density; an axis
    "voyages.py": {1.48, 1e-3, 1e-4},  # sd over MAD; stand-ins for zero
}


def parse(path):
    return ast.parse(path.read_text(encoding="utf-8"))


def entries():
    assigned = (node for node in parse(TABLE).body if isinstance(node, ast.Assign))
    named = {node.targets[0].id: node.value for node in assigned}
    return {name: call for name, call in named.items() if name not in {*SOURCES, "_Value"}}


@pytest.mark.parametrize("path", MODULES, ids=lambda path: str(path.relative_to(TRENDS)))
def test_no_number_is_chosen_outside_the_table(path):
    allowed = ANYWHERE | ALSO_IN.get(path.name, set())
    assert [
        f"line {node.lineno}: {node.value}"
        for node in ast.walk(parse(path))
        if isinstance(node, ast.Constant)
        and isinstance(node.value, int | float)
        and node.value not in allowed
    ] == []


def test_every_entry_has_a_unit_and_a_source():
    for name, call in entries().items():
        assert ast.unparse(call).startswith("entry("), name
        _, unit, source = call.args
        assert unit.value.strip(), name
        assert source.id in SOURCES, name


def test_every_entry_is_used():
    nodes = [node for path in MODULES for node in ast.walk(parse(path))]
    used = {getattr(node, "attr", None) or getattr(node, "id", None) for node in nodes}
    assert set(entries()) - used == set()


def test_the_manual_names_only_entries_that_exist():
    page = (Path(__file__).parents[3] / "docs" / "trend.md").read_text(encoding="utf-8")
    assert set(re.findall(r"`([A-Z][A-Z_0-9]+)`", page)) <= set(entries())
