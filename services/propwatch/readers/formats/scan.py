"""Passes over a large CSV file that never touch a single row in Python."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from itertools import pairwise

import numpy as np
import polars as pl
from numpy.typing import NDArray

from propwatch.readers.formats.sheet import ColumnRequest
from propwatch_models.units import Ints

NOT_GIVEN = ("N/A", "NA", "n/a", "NaN", "nan", "-", "null", "NULL", "None", "#N/A")
_BYTES_AT_ONCE = 1 << 18  # stays in the processor's cache
_PIECE_BYTES = 1 << 22


def count(data: bytes, character: str, start: int = 0, stop: int | None = None) -> int:
    """As `bytes.count`, but several times faster."""
    codes = np.frombuffer(data, np.uint8)[start:stop]

    def count_in(part: NDArray[np.uint8]) -> int:
        return sum(
            int(np.count_nonzero(part[at : at + _BYTES_AT_ONCE] == ord(character)))
            for at in range(0, len(part), _BYTES_AT_ONCE)
        )

    if len(codes) < 4 * _PIECE_BYTES:
        return count_in(codes)
    with ThreadPoolExecutor(threads := pl.thread_pool_size()) as pool:
        return sum(pool.map(count_in, np.array_split(codes, threads)))


def read_csv(
    data: bytes,
    start: int,
    rows: int,
    separator: str,
    wanted: ColumnRequest,
    plain: Collection[int],
    is_ragged: bool,
) -> dict[int, pl.Series] | None:
    """The columns from `start` on, the `plain` ones as numbers where all their cells are.

    None if polars cannot split the text into so many rows.
    """
    pieces = _pieces(data, start)
    has_quotes = data.find(b'"', start) >= 0
    if has_quotes and any(count(data, '"', piece.start, piece.stop) % 2 for piece in pieces):
        pieces = [slice(start, None)]  # a cut may lie inside a cell
    # Polars takes the width, and even the compression, from how a text starts: start all alike.
    headings = separator.join(map(str, range(wanted.width))).encode() + b"\n"

    def parse(piece: slice, numeric: Collection[int]) -> pl.DataFrame:
        return pl.read_csv(
            b"".join((headings, memoryview(data)[piece])),
            separator=separator,
            quote_char='"' if has_quotes else None,
            schema={str(i): pl.Float64 if i in numeric else pl.String for i in range(wanted.width)},
            columns=wanted.columns if len(wanted.columns) < wanted.width else None,
            truncate_ragged_lines=is_ragged,
        )

    def read(numeric: Collection[int]) -> dict[int, pl.Series] | None:
        with ThreadPoolExecutor(pl.thread_pool_size()) as pool:
            frames = pool.map(partial(parse, numeric=numeric), pieces)
            return _joined(frames, rows, wanted.columns, numeric)

    with suppress(pl.exceptions.PolarsError):
        return read(plain)
    with suppress(pl.exceptions.PolarsError):
        cells = read(())
        return cells and cells | {index: _as_numbers(cells[index]) for index in plain}
    return None


def _pieces(data: bytes, start: int) -> list[slice]:
    """Chunks of whole lines, small enough for the parser to reuse its memory between them."""
    edges = [start]
    while edges[-1] < len(data):
        edges.append(data.find(b"\n", edges[-1] + _PIECE_BYTES) + 1 or len(data))
    return [slice(*ends) for ends in pairwise(edges)]


def _joined(
    frames: Iterable[pl.DataFrame], rows: int, columns: Sequence[int], numeric: Collection[int]
) -> dict[int, pl.Series] | None:
    """Each column whole. Numbers go into one array, which NumPy can later use with no copy."""
    numbers = {index: np.empty(rows) for index in numeric}
    blanks: dict[int, list[Ints]] = defaultdict(list)
    texts: dict[int, list[pl.Series]] = defaultdict(list)
    filled = 0
    for frame in frames:
        if filled + frame.height > rows:
            return None
        for index, cells in zip(columns, frame.get_columns(), strict=True):
            if index not in numbers:
                texts[index].append(cells)
                continue
            numbers[index][filled : filled + frame.height] = cells.to_numpy()
            if cells.has_nulls():
                blanks[index].append(filled + np.flatnonzero(cells.is_null().to_numpy()))
        filled += frame.height
    if filled < rows:
        return None
    whole = {i: pl.Series(numbers[i]) if i in numbers else pl.concat(texts[i]) for i in columns}
    return whole | {i: whole[i].scatter(np.concatenate(at), None) for i, at in blanks.items()}


def _as_numbers(text: pl.Series) -> pl.Series:
    numbers = text.cast(pl.Float64, strict=False)
    others = text.filter(numbers.is_null()).drop_nulls()
    return numbers if others.is_in(NOT_GIVEN).all() else text


def uneven_lines(codes: NDArray[np.uint8], separator: str, width: int) -> Iterator[tuple[int, str]]:
    """The index and text of each line that does not have one separator fewer than `width`."""
    row = start = 0
    size = _BYTES_AT_ONCE
    while start < len(codes):
        piece = codes[start : start + size]
        ends = np.flatnonzero(piece == ord("\n")) + 1
        if start + size >= len(codes) and piece[-1] != ord("\n"):
            ends = np.append(ends, len(piece))
        if not len(ends):
            size *= 2
            continue
        counts = np.diff(np.searchsorted(np.flatnonzero(piece == ord(separator)), ends), prepend=0)
        for index in np.flatnonzero(counts != width - 1).tolist():
            line = piece[ends[index - 1] if index else 0 : ends[index]]
            yield row + index, line.tobytes().decode().rstrip("\r\n")
        row, start = row + len(ends), start + int(ends[-1])
