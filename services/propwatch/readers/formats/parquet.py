"""Parquet, whose columns already have types."""

import io
from typing import Literal

import numpy as np
import polars as pl

from propwatch.readers import limits
from propwatch.readers.formats.isolation import isolated
from propwatch.readers.formats.sheet import Body, ColumnRequest, check_cell_length

_FEW_CELLS = 1_000_000


class Parquet:
    counted_in: Literal["row"] = "row"
    title = ""

    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        self._data = data
        self._height, self._is_flat = isolated(name, _shape, data)
        limits.check(name, len(self._is_flat), limits.COLUMNS, "columns")
        limits.check(name, self._height, limits.ROWS, "rows")
        self.top = [list(self._is_flat)]

    def body(self, wanted: ColumnRequest) -> Body:
        taken = {*wanted.used, *wanted.remarks}
        if self._height * wanted.width < _FEW_CELLS:
            taken |= {index for index, is_flat in enumerate(self._is_flat.values()) if is_flat}
        limits.check(self.name, self._height * len(taken), limits.PARQUET_CELLS, "cells to read")
        cells = isolated(self.name, _columns, self._data, sorted(taken))
        check_cell_length(self.name, cells.values())
        return Body(np.arange(1, len(cells[min(taken)]) + 1), cells)


def _shape(data: bytes) -> tuple[int, dict[str, bool]]:
    scan = pl.scan_parquet(io.BytesIO(data))
    is_flat = {heading: not dtype.is_nested() for heading, dtype in scan.collect_schema().items()}
    return scan.select(pl.len()).collect().item(), is_flat


def _columns(data: bytes, indexes: list[int]) -> dict[int, pl.Series]:
    frame = pl.scan_parquet(io.BytesIO(data)).select(pl.nth(indexes)).collect()
    return dict(zip(indexes, map(_plain, frame), strict=True))


def _plain(column: pl.Series) -> pl.Series:
    if column.dtype == pl.Float32:
        return column.cast(pl.String).cast(pl.Float64)  # 96.2, not 96.19999694824219
    if column.dtype.is_numeric():
        return column.cast(pl.Float64)
    if column.dtype == pl.Duration:
        return (column.dt.total_seconds() / 3600).cast(pl.String) + " h"
    if column.dtype == pl.Binary:
        return column.bin.encode("hex")
    return column if column.dtype == pl.Datetime else column.cast(pl.String)
