"""Small tables to read, and ways to compare what comes of them."""

import io
from email.message import EmailMessage

import numpy as np
import pytest

from propwatch.errors import PropwatchError
from propwatch.readers import read_table
from propwatch_models.profile import VesselProfile
from propwatch_models.units import to_datetime

HEADINGS = ["time", "hours", "rpm", "power_kw", "stw_kn", "draught_aft_m", "wind_bft"]
REPORTS = [
    ["2024-03-11T12:00:00Z", 24, 96.2, 3016.5, 11.1, 11.3, 4],
    ["2024-03-12T12:00:00Z", 23.5, 97.4, 3184, 11.4, 11.3, 3],
    ["2024-03-13T12:00:00Z", 24, 110.3, 4721.5, 12.9, 11.25, 5],
    ["2024-03-14T12:00:00Z", 25, 109.8, 4650, 12.7, 11.25, 6],
]


def ship(engine=None, **tables):
    rating = {"mcr_kw": 7860, "mcr_rpm": 129} | (engine or {})
    return VesselProfile.model_validate({"engine": rating, **tables})


def text(rows=REPORTS, headings=HEADINGS, separator=",", cell=str):
    lines = [headings, *([row[0], *map(cell, row[1:])] for row in rows)]
    return "".join(separator.join(map(str, line)) + "\n" for line in lines)


def as_csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def workbook(merge=(), **sheets):
    """`merge` are ranges such as A2:A4, on every sheet."""
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cells in merge:
            sheet.merge_cells(cells)
    book.save(out := io.BytesIO())
    return out.getvalue()


def mail(body="", subject="Noon report", html=None, **attachments):
    """An attachment's name has _ for its dot."""
    message = EmailMessage()
    message["From"], message["Subject"] = "master@ship.example", subject
    message["Date"] = "Mon, 1 Apr 2024 12:40:00 +0000"
    message.set_content(body)
    if html:
        message.add_alternative(html, subtype="html")
    for name, content in attachments.items():
        message.add_attachment(
            content, "application", "octet-stream", filename=name.replace("_", ".")
        )
    for number, part in enumerate(filter(EmailMessage.is_multipart, message.walk())):
        part.set_boundary(f"part-{number}")
    return message.as_bytes()


def read(content, profile=None, kind=None):
    data = content.encode() if isinstance(content, str) else content
    return read_table(data, name="ship.csv", profile=profile, kind=kind)


def refusal(content, profile=None, kind=None):
    with pytest.raises(PropwatchError, match=r"^ship\.csv") as caught:
        read(content, profile, kind)
    return str(caught.value)


def noted(table):
    return " | ".join(table.notes)


def times(table):
    return [f"{to_datetime(time_s):%Y-%m-%d %H:%M:%S}" for time_s in table.readings.time_s]


def column(table, name):
    return [None if np.isnan(value) else round(value, 4) for value in table.readings[name].tolist()]


def assert_same(table, twin=None):
    """The same readings as its clean twin, with nothing refused."""
    twin = twin or read(text())
    assert table.rejected == ()
    assert table.kind == twin.kind
    assert times(table) == times(twin)
    assert set(table.readings.columns) == set(twin.readings.columns)
    for name, expected in twin.readings.columns.items():
        np.testing.assert_allclose(table.readings[name], expected, rtol=1e-6, err_msg=name)
