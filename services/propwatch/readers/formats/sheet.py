"""A table of cells, whatever format it came in."""

import datetime
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Protocol, Self

import numpy as np
import polars as pl

from propwatch.readers import limits
from propwatch.readers.results import CountedIn
from propwatch_models.units import Floats, Ints, Mask

_EXCEL_DAY_ZERO = datetime.datetime.fromisoformat("1899-12-31")
_DAYS_FROM_1900_TO_1904 = 1462
_DAY_NUMBERS = (20_000, 72_000)


@dataclass(frozen=True)
class Body:
    """The rows below the headings. A column is text, or numbers or times where the file says so."""

    lines: Ints
    cells: Mapping[int, pl.Series]
    damaged: Mapping[str, Mask] = field(default_factory=dict)
    """Rows that cannot be split into these columns, by reason."""
    unterminated_tail: Sequence[str] = ()
    """If no line end closes the file: the text of the last column in the last rows."""
    merged: Mapping[int, Mask] = field(default_factory=dict)
    """By column, the rows that share their cell with another row."""

    def take(self, rows: Mask) -> Self:
        return replace(
            self,
            lines=self.lines[rows],
            cells={index: cells.filter(rows) for index, cells in self.cells.items()},
            damaged={reason: mask[rows] for reason, mask in self.damaged.items()},
            unterminated_tail=self.unterminated_tail if rows[-1:].any() else (),
            merged={index: mask[rows] for index, mask in self.merged.items()},
        )


@dataclass(frozen=True)
class ColumnRequest:
    """What to take from a sheet. It may give the other columns too, if that is cheap."""

    first_row: int
    """As an index of the sheet's top rows."""
    width: int
    used: Collection[int]
    numeric: Collection[int] = ()
    """Those of the used columns that should hold numbers."""
    remarks: Collection[int] = ()
    """Further columns, which a row may leave off its end."""
    dates: Collection[int] = ()

    @property
    def columns(self) -> list[int]:
        """With the first, which labels totals, and the last, which shows a short row."""
        return sorted({0, *self.used, *self.remarks, self.width - 1})


class Sheet(Protocol):
    @property
    def name(self) -> str:
        """The file, and the sheet if there are several, for messages."""

    @property
    def title(self) -> str:
        """A sheet's tab or an e-mail's subject, which may name the ship."""

    @property
    def counted_in(self) -> CountedIn: ...

    @property
    def top(self) -> Sequence[Sequence[str]]:
        """The first rows as text, among which are the headings."""

    def body(self, wanted: ColumnRequest) -> Body:
        """It may be asked for again, but not for other columns."""


class Merged(NamedTuple):
    """A merged cell. Its value is in its first row and column."""

    rows: range
    columns: range


@dataclass(frozen=True)
class Grid:
    """A sheet that is held in memory as rows of Python values."""

    name: str
    rows: Sequence[Sequence[object]]
    lines: Sequence[int]
    counted_in: CountedIn = "row"
    damaged: Mapping[int, str] = field(default_factory=dict)
    """Reasons, by line."""
    title: str = ""
    merged: Sequence[Merged] = ()
    counts_from_1904: bool = False
    form_titles: Sequence[str] = ()
    """Where each row was a form or an e-mail of its own: their titles."""

    @cached_property
    def top(self) -> list[list[str]]:
        return [[as_text(v) for v in row] for row in self.rows[: limits.ROWS_ABOVE_HEADINGS]]

    def body(self, wanted: ColumnRequest) -> Body:
        rows = self.rows[wanted.first_row :]
        lines = np.array(self.lines[wanted.first_row :], np.int64)
        values = [[row[i] if i < len(row) else None for row in rows] for i in range(wanted.width)]
        merged: dict[int, Mask] = {}
        for cell in self.merged:
            index, start = cell.columns.start, cell.rows.start - wanted.first_row
            if len(cell.rows) > 1 and index < wanted.width and 0 <= start < len(rows):
                stop = min(start + len(cell.rows), len(rows))
                values[index][start:stop] = [values[index][start]] * (stop - start)
                merged.setdefault(index, np.zeros(len(rows), np.bool_))[start:stop] = True
        for index in wanted.dates if self.counts_from_1904 else ():
            values[index] = list(map(_counted_from_1900, values[index]))
        cells = dict(enumerate(map(_series, values)))
        check_cell_length(self.name, cells.values())
        damaged = {
            reason: np.isin(lines, [line for line, why in self.damaged.items() if why == reason])
            for reason in sorted(set(self.damaged.values()))
        }
        return Body(lines, cells, damaged, merged=merged)


def _counted_from_1900(value: object) -> object:
    """A date that is stored as a plain number. One with a date's format is already right."""
    if isinstance(value, float) and _DAY_NUMBERS[0] < value < _DAY_NUMBERS[1]:
        return value + _DAYS_FROM_1900_TO_1904
    return value


def check_cell_length(name: str, columns: Collection[pl.Series]) -> None:
    for cells in columns:
        if cells.dtype == pl.String and (cells.str.len_bytes() > limits.CELL_CHARACTERS).any():
            longest = int(cells.str.len_chars().fill_null(0).to_numpy().max())
            limits.check(name, longest, limits.CELL_CHARACTERS, "characters in a cell")


def _series(values: list[object]) -> pl.Series:
    if {type(value) for value in values} <= {float, type(None)}:
        return pl.Series(values, dtype=pl.Float64)
    return pl.Series([as_text(value) or None for value in values], dtype=pl.String)


def as_text(value: object) -> str:
    """A stored value as text that can be read in only one way."""
    if isinstance(value, str):
        return value if value.isascii() else value.encode("utf-8", "replace").decode()
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return text + "0" if text[-4:-3] == "." and "e" not in text else text  # not thousands
    if isinstance(value, datetime.date) and value.year <= 1900:  # Excel's 24:00 and beyond
        value = datetime.datetime.fromisoformat(value.isoformat()) - _EXCEL_DAY_ZERO
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime.datetime) and 0 < value.microsecond >= 990_000:
        value += datetime.timedelta(milliseconds=10)  # a fraction of a day that fell just short
    return "" if value is None else as_text(str(value))


def text_of(cells: pl.Series) -> pl.Series:
    """A column as trimmed text, with null for an empty cell."""
    if cells.dtype == pl.Float64:
        return cells.cast(pl.String).str.strip_suffix(".0")
    return cells.cast(pl.String).str.strip_chars().replace("", None)


def figures_of(cells: pl.Series) -> Floats:
    """A rough reading, to judge a column by: NaN for all but plain numbers."""
    if cells.dtype != pl.Float64:
        cells = text_of(cells).str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    return cells.to_numpy()
