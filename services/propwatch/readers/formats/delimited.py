"""CSV and TSV. Polars reads a large file; a small or an irregular one is split line by line."""

import csv
import io
import re
from collections import Counter, deque
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Literal

import numpy as np
import polars as pl

from propwatch.readers import limits
from propwatch.readers.formats import scan
from propwatch.readers.formats.ragged import excess_of, ragged_rows
from propwatch.readers.formats.sheet import Body, ColumnRequest, Grid, check_cell_length
from propwatch_models.units import Mask

LARGE_BYTES = 500_000
_SEPARATORS = "\t;|,"
_LINE_BYTES = 1_000_000
_LINES_IN_A_CELL = 200
_CELLS_AT_ONCE = 20_000
_LAST_ROWS = 50
_PLAIN_NUMBER = re.compile(r"(-?\d+(\.\d+)?([eE][-+]?\d+)?)?")
_POINT_OR_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")

_Record = tuple[int, list[str]]


class Delimited:
    counted_in: Literal["line"] = "line"

    def __init__(self, data: bytes, name: str, title: str = "") -> None:
        self.name, self.title = name, title
        self._data = data
        self._ends_line = data.endswith(b"\n")
        self._line_count = scan.count(data, "\n") + (not self._ends_line)
        limits.check(name, self._line_count, limits.ROWS, "rows")
        self._separator = _find_separator(data[:100_000].decode(errors="ignore"))
        self._top = list(islice(self._records(0), limits.ROWS_ABOVE_HEADINGS))
        self.top = [cells for _, cells in self._top]
        self._body: Body | None = None

    def body(self, wanted: ColumnRequest) -> Body:
        if self._body is None:
            self._body = self._parse(wanted)
            self._data = b""  # the text is as large as the columns, and the checks need the room
        return self._body

    def as_grid(self) -> Grid:
        """Every cell, for a text that is not a table. The caller bounds its size."""
        records = list(self._records(0))
        rows, lines = [cells for _, cells in records], [number for number, _ in records]
        return Grid(self.name, rows, lines, "line", title=self.title)

    @property
    def text(self) -> bytes:
        return self._data

    def _parse(self, wanted: ColumnRequest) -> Body:
        if len(self._data) < LARGE_BYTES or wanted.first_row >= len(self._top):
            return self._split(wanted, range(wanted.width))
        return self._read_columns(wanted) or self._split(wanted, wanted.columns)

    def _read_columns(self, wanted: ColumnRequest) -> Body | None:
        """None unless every line is one row."""
        skipped, width = self._top[wanted.first_row][0] - 1, wanted.width
        start = sum(map(len, islice(io.BytesIO(self._data), skipped)))
        lines = np.arange(skipped + 1, self._line_count + 1)
        adds_up = scan.count(self._data, self._separator, start) == len(lines) * (width - 1)
        sample = self.top[wanted.first_row :]
        # If no cell shows a decimal point, only a comma as separator implies one.
        has_points = self._separator == "," or any(
            _PLAIN_NUMBER.fullmatch(cell) and "." in cell for row in sample for cell in row
        )
        plain = [index for index in wanted.numeric if has_points and _looks_plain(sample, index)]
        cells = scan.read_csv(
            self._data, start, len(lines), self._separator, wanted, plain, not adds_up
        )
        if cells is None:
            return None
        check_cell_length(self.name, cells.values())
        damaged: Mapping[str, Mask] = {}
        # Polars pads a short row with nulls, and overlooks a long one when it skips columns.
        if not adds_up or (len(cells) < width and cells[width - 1].null_count()):
            widths, excess = np.full(len(lines), width), np.zeros(len(lines), np.int64)
            codes = np.frombuffer(self._data, np.uint8, offset=start)
            for row, line in scan.uneven_lines(codes, self._separator, width):
                found = self._cells(line)
                widths[row] = len(found) if any(map(str.strip, found)) else width
                excess[row] = len(found) > width and excess_of(found, wanted)
            damaged = ragged_rows(cells[width - 1], widths, excess, wanted, self._ends_line)
        tail = [self._cells(line) for line in self._last_lines()]
        return Body(lines, cells, damaged, self._unterminated_tail(tail, width))

    def _split(self, wanted: ColumnRequest, columns: Sequence[int]) -> Body:
        width = wanted.width
        records = islice(self._records(width), wanted.first_row, None)
        pieces = {index: [pl.Series(dtype=pl.String)] for index in columns}
        shapes = [np.empty((0, 3), np.int64)]
        tail: deque[list[str]] = deque(maxlen=_LAST_ROWS)
        while batch := list(islice(records, _CELLS_AT_ONCE // width)):
            batch = [r for r in batch if len(r[1]) == width or any(map(str.strip, r[1]))]
            rows = [cells for _, cells in batch]
            tail.extend(rows[-_LAST_ROWS:])
            shape = [(n, len(row), len(row) > width and excess_of(row, wanted)) for n, row in batch]
            shapes.append(np.array(shape, np.int64).reshape(-1, 3))
            rows = [row if len(row) >= width else row + [""] * (width - len(row)) for row in rows]
            for index in columns:
                pieces[index].append(pl.Series([row[index] for row in rows], dtype=pl.String))
        cells = {index: pl.concat(parts) for index, parts in pieces.items()}
        check_cell_length(self.name, cells.values())
        lines, widths, excess = np.concatenate(shapes).T
        damaged = ragged_rows(cells[width - 1], widths, excess, wanted, self._ends_line)
        return Body(lines, cells, damaged, self._unterminated_tail(tail, width))

    def _unterminated_tail(self, tail: Collection[list[str]], width: int) -> list[str]:
        if self._ends_line or not tail or len(list(tail)[-1]) != width:
            return []
        return [row[-1].strip() for row in tail if len(row) == width]

    def _last_lines(self) -> list[str]:
        end = self._data[-_LINE_BYTES:].decode(errors="ignore").removesuffix("\n")
        return end.rsplit("\n", _LAST_ROWS)[-_LAST_ROWS:]

    def _records(self, width: int) -> Iterator[_Record]:
        """Each row with the number of its first line. An open quote never swallows other rows."""
        lines = self._lines()
        ahead: deque[str] = deque()
        number = 1
        while (line := ahead.popleft() if ahead else next(lines, None)) is not None:
            cells, taken = None, 1
            if '"' in line:
                ahead.extend(islice(lines, _LINES_IN_A_CELL - len(ahead)))
                cells, taken = self._quoted(line, ahead, width)
            if cells is None:
                cells = line.rstrip("\r\n").split(self._separator)
            limits.check(self.name, len(cells), limits.COLUMNS, "columns")
            yield number, cells
            number += taken
            for _ in range(taken - 1):
                ahead.popleft()

    def _lines(self) -> Iterator[str]:
        file = io.BytesIO(self._data)
        while line := file.readline(_LINE_BYTES + 1):
            limits.check(self.name, len(line), _LINE_BYTES, "bytes in a line")
            yield line.decode()

    def _quoted(self, line: str, ahead: deque[str], width: int) -> tuple[list[str] | None, int]:
        for strict, following in ((True, ahead), (False, ())):
            reader = csv.reader(
                chain([line], following),
                delimiter=self._separator,
                skipinitialspace=True,
                strict=strict,
            )
            try:
                cells = next(reader)
            except csv.Error:
                continue
            spanned = islice(chain([line], ahead), reader.line_num)
            least = max(width or len(cells), 2) - 1
            whole_rows = sum(text.count(self._separator) >= least for text in spanned)
            if whole_rows <= 1 and (strict or line.count('"') % 2 == 0):
                return cells, reader.line_num
        return None, 1

    def _cells(self, line: str) -> list[str]:
        return self._quoted(line, deque(), 0)[0] or line.split(self._separator)


def _looks_plain(rows: Sequence[Sequence[str]], index: int) -> bool:
    """Whether a column starts with numbers that polars and a person would read alike."""
    cells = [row[index] for row in rows if index < len(row) and row[index] not in scan.NOT_GIVEN]
    pointed = [cell for cell in cells if "." in cell]
    ambiguous = pointed and all(map(_POINT_OR_THOUSANDS.fullmatch, pointed))
    return not ambiguous and all(map(_PLAIN_NUMBER.fullmatch, cells))


def _find_separator(start: str) -> str:
    """The one that splits most lines alike. A comma loses a tie, as it may be a decimal mark."""
    if declared := re.match(r'"?sep=([\t;|,])', start, re.IGNORECASE):
        return declared[1]
    lines = re.sub(r'"[^"\n]*"', "", start).split("\n")[: 2 * limits.ROWS_ABOVE_HEADINGS]

    def lines_alike(separator: str) -> int:
        counts = Counter(line.count(separator) for line in lines if separator in line)
        return max(counts.values(), default=0)

    return max(_SEPARATORS, key=lines_alike)
