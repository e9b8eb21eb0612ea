import contextlib
import gzip
import io
import json
import os

import numpy as np
import openpyxl
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from propwatch.errors import PropwatchError
from propwatch.readers import limits, read_maintenance, read_profile, read_table
from propwatch.readers.canonical import write_csv
from propwatch.readers.formats.isolation import isolated
from tests.support.tables import (
    HEADINGS,
    REPORTS,
    assert_same,
    mail,
    read,
    refusal,
    ship,
    text,
    workbook,
)


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (lambda: gzip.compress(b"0" * 60_000_000, 3), "bytes when unpacked"),
        (lambda: "time,rpm" + ",x" * 3000, "columns"),
        (lambda: "time,rpm,note\n2024-03-11,96," + "x" * 40_000, "characters in a cell"),
        (lambda: "time,rpm\n" + "9" * 2_000_000, "bytes in a line"),
        (lambda: "[" * 100_000, "nesting"),
        (lambda: '{"a":' * 50 + "1" + "}" * 50, "nesting"),
        (lambda: json.dumps([{f"k{n}": 1} for n in range(3000)]), "columns"),
    ],
)
def test_past_a_limit_the_file_is_refused(content, says):
    assert says in refusal(content())


def test_a_file_too_large_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert "2,000,000,000 bytes" in refusal(tmp_path / "huge.csv")


def test_a_stray_cell_far_from_the_table_does_not_exhaust_memory():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["BXX1048576"] = "time", 1
    book.save(out := io.BytesIO())
    assert "over the limit" in refusal(out.getvalue())


def test_a_decoder_that_dies_costs_only_its_file():
    with pytest.raises(PropwatchError, match=r"log\.parquet.*damaged"):
        isolated("log.parquet", os._exit, 134)
    assert isolated("next.parquet", len, b"abc") == 3


def test_very_many_rejected_rows_are_counted_but_not_all_listed():
    rows = "".join(f"{1_710_000_000 + n},96\n" for n in range(3000))
    table = read("time,rpm\n" + rows + "31/02/2024,96\n" * 1500)
    assert (table.rows_read, table.rows_rejected) == (4500, 1500)
    assert len(table.rejected) == limits.REJECTED_ROWS_LISTED


PROFILE = 'name = "x"\n[engine]\nmcr_kw = 7860\nmcr_rpm = 129\n[units]\npower_kw = "MW"\n'
pl.read_csv(text().encode()).write_parquet(PARQUET := io.BytesIO())
SAMPLES = [
    PARQUET.getvalue(),
    text().encode(),
    gzip.compress(text().encode(), mtime=0),
    json.dumps([dict(zip(HEADINGS, row, strict=True)) for row in REPORTS]).encode(),
    workbook(Noon=[HEADINGS, *REPORTS]),
    b'Fecha;Hora;ZD;Revs;Potencia (CV)\n13/3/24;1200;-1;9;"7.480,5"\n14/3/24;1200;-1;99;-\n',
    b"date,kind,planned_gain_pct\n13/03/2024,DD,\n2024-04-01,repitch,2\n",
    PROFILE.encode(),
    b"Ship: A\nDate: 13/3/24 1200 LT / 0400 UTC\nRPM 96 Draft F/A: 9/10\n  HFO  MGO\nME  1  2\n",
    mail("Date: 2024-03-13\nRPM: 96\n", html="<table><tr><td>RPM<td>96", a_csv=text().encode()),
    b"Date,2024-03-13,2024-03-14\nShip,A,B\nRPM,96,97\nHours,23.30,0:00\n",
]
SPLICES = st.tuples(st.floats(0, 1), st.integers(0, 9), st.binary(max_size=4))
NAMES = [
    *HEADINGS,
    "Date",
    "Time",
    "Zone",
    "Rev counter",
    "kWh",
    "ME HFO",
    "Wind",
    "Vessel",
    "kind",
]
CELLS = st.one_of(
    st.text("0123456789.,:-/ TZ+e", max_size=12),
    st.text(max_size=5),
    st.floats().map(str),
    st.sampled_from(["2024-03-11", "13/03/2024 12:00", "2024-03-11T12:00Z", "96", "0", "DD", ""]),
)


def gives_rows_or_a_refusal(content, profile):
    with contextlib.suppress(PropwatchError):
        read_profile(content, name="file")
    with contextlib.suppress(PropwatchError):
        read_maintenance(content, name="file", profile=profile)
    with contextlib.suppress(PropwatchError):
        table = read_table(content, name="file", profile=profile)
        assert (np.diff(table.readings.time_s) > 0).all()
        assert len(table.readings) + table.rows_rejected <= table.rows_read
        assert not any(np.isinf(values).any() for values in table.readings.columns.values())
        assert all(str(said).isprintable() for said in table.rejected + table.notes + table.columns)


@settings(max_examples=150)
@given(st.sampled_from([b"", *SAMPLES]), st.lists(SPLICES, max_size=4), st.booleans())
def test_any_damage_gives_rows_or_a_refusal(content, splices, has_profile):
    for share, length, new in splices:
        at = int(share * len(content))
        content = content[:at] + new + content[at + length :]
    gives_rows_or_a_refusal(content, ship() if has_profile else None)


@settings(max_examples=150)
@given(st.lists(st.sampled_from(NAMES), max_size=4), st.data())
def test_any_cells_give_rows_or_a_refusal(names, data):
    headings = ["Date", "RPM", *names]
    rows = data.draw(st.lists(st.tuples(*[CELLS] * len(headings)), max_size=5))
    gives_rows_or_a_refusal(text(rows, headings, ";").encode(), ship())


@given(st.lists(st.tuples(st.integers(0, 10**6), st.integers(50_000, 130_000)), min_size=1))
def test_what_is_written_reads_back_the_same(samples):
    table = read(text([[1_700_000_000 + s, rpm / 1000] for s, rpm in samples], ["time", "rpm"]))
    write_csv(table.readings, out := io.StringIO())
    assert_same(read(out.getvalue()), table)
