"""Rows of a CSV file that have more or fewer cells than its headings."""

import re
from collections.abc import Mapping
from enum import IntEnum

import numpy as np
import polars as pl

from propwatch.readers.formats.sheet import ColumnRequest, text_of
from propwatch_models.units import Ints, Mask
from propwatch_models.wording.phrases import counted

_NUMBER = re.compile(r"\s*-?[\d.]+\s*")


class _Excess(IntEnum):
    """What makes a row longer than the headings."""

    EMPTY = 1
    WORDS = 2
    """The rest of a closing remark."""
    FIGURES = 3


def ragged_rows(
    last: pl.Series, widths: Ints, excess: Ints, wanted: ColumnRequest, ends_line: bool
) -> Mapping[str, Mask]:
    """The rows whose figures may be cut short or under the wrong headings, by reason.

    Some programs leave empty cells off the end of a row, or add them. That is harmless where it
    is common in the file, or where no figure can have moved. `last` is the last column, and
    `ends_line` whether a line end closes the file.
    """
    damaged: dict[str, Mask] = {}
    regular = widths == wanted.width
    if regular.all():
        return damaged
    last = text_of(last.filter(regular).head(10_000))
    may_be_empty = last.has_nulls() or last.is_empty()
    holds_words = not last.str.contains(r"^-?[0-9.,]+$").all()
    for found in np.unique(widths[~regular]).tolist():
        rows = widths == found
        is_common = rows.sum() >= max(3, len(rows) / 5)
        ends_in_figure = found - 1 in wanted.numeric
        if found > wanted.width:
            may_hide_a_shift = not is_common and last.has_nulls()
            rows &= (excess == _Excess.FIGURES) | ((excess == _Excess.EMPTY) & may_hide_a_shift)
        elif is_common:
            continue
        elif found > max(wanted.used) and (may_be_empty or (holds_words and not ends_in_figure)):
            rows[:-1] = False
            rows[-1] &= ends_in_figure and not ends_line
        damaged[_miscount(found, wanted.width)] = rows
    return damaged


def excess_of(row: list[str], wanted: ColumnRequest) -> int:
    if not any(map(str.strip, row[wanted.width :])):
        return _Excess.EMPTY
    after_figures = row[max(wanted.used) + 1 :]
    if wanted.width - 1 in wanted.used or any(map(_NUMBER.fullmatch, after_figures)):
        return _Excess.FIGURES
    return _Excess.WORDS


def _miscount(found: int, width: int) -> str:
    cause = "it is cut off, or a cell is missing" if found < width else "look for a stray separator"
    return f"the row has {counted(found, 'cell')} and the headings {width}: {cause}"
