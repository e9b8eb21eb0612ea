"""Which columns of fuel to add up, so that none is left out and none counts twice."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from propwatch.readers.formats.sheet import Body, figures_of
from propwatch.readers.headings.glossary import Column
from propwatch.readers.headings.grades import FUEL_GRADES, RESIDUAL
from propwatch.readers.headings.vocabulary import CONSUMERS

_NUMBERS = frozenset({"1", "?2", "?3", "?4", "?5", "?6"})


def grades_of(column: Column) -> frozenset[str]:
    return column.meaning.terms & FUEL_GRADES


def of_the_main_engine(columns: Sequence[Column], body: Body) -> list[Column]:
    """Its grades, or else their total. Nothing if the headings leave that open."""
    graded = [column for column in columns if grades_of(column)]
    plain = [column for column in columns if not grades_of(column)]
    are_distinct = len(set(map(grades_of, graded))) == len(graded)
    if graded and are_distinct and all(_is_sum(column, graded, body) for column in plain):
        return graded
    if totals := [column for column in plain if "total" in column.meaning.terms]:
        return totals[:1]
    if are_distinct and graded and len(plain) == 1 and _is_fuel_oil(plain[0], graded):
        meaning = replace(plain[0].meaning, terms=plain[0].meaning.terms | {"hfo"})
        return [replace(plain[0], meaning=meaning), *graded]
    return []


def _is_sum(total: Column, parts: Sequence[Column], body: Body) -> bool:
    whole, *each = (np.nan_to_num(figures_of(body.cells[c.index])) for c in (total, *parts))
    return bool(whole.any()) and np.allclose(whole, np.sum(each, axis=0), rtol=0, atol=1e-6)


def _is_fuel_oil(column: Column, others: Sequence[Column]) -> bool:
    """Beside diesel or gas, and no residual grade, 'FO' is the heavy fuel and not the total."""
    return "fo" in column.meaning.terms and not any(grades_of(c) & RESIDUAL for c in others)


def each_counted_once(columns: Sequence[Column]) -> list[Column]:
    """Of other consumers' columns, those that are not a part of another, such as 'AE total'."""
    distinct = {_covered_by(column, columns): column for column in reversed(columns)}
    whole = [column for own, column in distinct.items() if not any(o < own for o in distinct)]
    return sorted(whole, key=lambda column: column.index)


def _consumer(column: Column) -> frozenset[str]:
    terms = column.meaning.terms
    return terms & (CONSUMERS | _NUMBERS) | ({"aux"} if "generator" in terms else set())


def _covered_by(column: Column, columns: Sequence[Column]) -> frozenset[str]:
    """The more words, the smaller a part of the fuel."""
    graded = [c for c in columns if grades_of(c) and _consumer(c) == _consumer(column)]
    is_heavy = graded and not grades_of(column) and _is_fuel_oil(column, graded)
    return _consumer(column) | ({"hfo"} if is_heavy else grades_of(column))
