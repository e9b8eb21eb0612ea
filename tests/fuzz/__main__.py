"""Fuzzes the readers with atheris: python -m tests.fuzz [SECONDS [TARGET]].

Any input must give rows or a PropwatchError within 10 seconds. One that does not is saved in the
working folder.
"""

import subprocess
import sys
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["propwatch"]):
    from propwatch.errors import PropwatchError
    from propwatch.readers import read_maintenance, read_table
    from propwatch.readers.fleets import FleetJobs, FleetTable
    from propwatch.readers.formats.sheet import Grid, Merged
    from propwatch.readers.headings.glossary import Glossary
    from propwatch.readers.shapes.tidy import tidy
    from propwatch.readers.tables import Request, read_sheets

from tests.support.tables import mail, ship

SHIPS = {"a": ship(name="Alpha", imo=9000001), "b": ship(name="Bravo", propeller={"screws": 2})}
FORM = (
    b"NOON 13 MAR 2024\nVessel: Alpha\n1. Date/Time: 13/03/2024 1200 LT / 0400 UTC\n"
    b"Steaming time ... 23.54\nMAIN ENGINE\nRPM 96 Power: 3.1 MW\nDraft F/A: 9/10\n\n"
    b"   HFO  B30\nME  12  2\nAE  1  0\nWind: NE 4\n\nOn Monday he wrote:\n> RPM: 90\n"
)
SIDEWAYS = (
    b"Date,,2024-03-13,2024-03-14\nShip,,Alpha,\nME,RPM,96,97\n,kW,3100,3200\nHours,,24,0:00\n"
)
FLEET = b"Vsl,IMO,Date,Time,UTC +/-,Hours,RPM,Fuel type,ME fuel,ME Xyz (t),AE MGO\n" + b"".join(
    b"%s,2024-03-1%d,12:00,+8,24,%d,HFO,14,0,2\n" % (who, day, rpm + day)
    for day in range(3, 7)
    for who, rpm in ((b"Alpha,9000001", 96), (b"Bravo,", 80))
)
TAGS = b"Time,Tag,Value,Unit\n" + b"".join(
    b"2024-03-13 12:0%d,%s\n" % (minute, tag)
    for minute in range(3)
    for tag in (b"Shaft speed,96,rpm", b"Power,3.1,MW")
)
HTML = "<p>Vessel: Alpha<table><tr><td>Date<td>2024-03-13<tr><th>RPM</th><td>96&nbsp;</td></table>"
MAILS = [mail(FORM.decode(), a_csv=SIDEWAYS), mail(html=HTML, subject="Ría 13/03/2024")]


def one_ship(data):
    read_table(data, name="file", profile=SHIPS["a"] if len(data) % 2 else None)


def fleet(data):
    table = FleetTable(data, "file", SHIPS)
    for vessel in table.vessels:
        with suppress(PropwatchError):
            table.read(vessel, None)


def jobs(data):
    with suppress(PropwatchError):
        read_maintenance(data, name="fuzz", profile=SHIPS["a"])
    divided = FleetJobs(data, "fuzz", SHIPS)
    for vessel in divided.vessels:
        divided.read(vessel)


def sheets(data):
    """A workbook's cells: four bytes for a merged cell, then CSV with ~ between sheets."""
    top, left, height, width = (byte % 8 for byte in data[:4].ljust(4))
    merged = [Merged(range(top, top + height + 1), range(left, left + width + 1))]
    grids = []
    for number, text in enumerate(data[4:].decode(errors="replace").split("~")):
        rows = [list(map(_stored, line.split(","))) for line in text.split("\n")]
        lines, title = range(1, len(rows) + 1), ("Alpha", "Bravo")[number % 2]
        grids.append(Grid("file", rows, lines, "row", {}, title, merged, bool(top % 2)))
    read_sheets(
        tidy(grids, "file", Glossary(SHIPS["a"]), []), Request("file", None, SHIPS["a"]), []
    )


def _stored(text):
    try:
        return float(text)
    except ValueError:
        return text


TARGETS = {
    "form": (one_ship, [FORM, FORM.replace(b": ", b",")]),
    "mail": (one_ship, MAILS),
    "sideways": (one_ship, [SIDEWAYS, SIDEWAYS * 2]),
    "tags": (one_ship, [TAGS]),
    "ships": (one_ship, [FLEET, FLEET + b"\n"]),
    "fleet": (fleet, [FLEET, FORM, SIDEWAYS]),
    "jobs": (jobs, [b"Ship,Date,Job\nAlpha,13/03/2024,DD\n,1/4/24,polish\nb,2024-05-01,Recoat\n"]),
    "sheets": (sheets, [b"\1\0\1\0" + b"~".join([cells] * 2) for cells in (FLEET, SIDEWAYS, FORM)]),
}


def fuzz(target, seconds):
    read, samples = TARGETS[target]
    warnings.simplefilter("error", RuntimeWarning)

    def try_one(data):
        with suppress(PropwatchError):
            read(data)

    with tempfile.TemporaryDirectory() as corpus:
        for number, sample in enumerate(samples):
            Path(corpus, str(number)).write_bytes(sample)
        limits = [f"-max_total_time={seconds}", "-timeout=10", "-max_len=4096"]
        atheris.Setup([target, corpus, *limits, "-verbosity=0", "-print_final_stats=1"], try_one)
        atheris.Fuzz()


if __name__ == "__main__":
    seconds, *chosen = sys.argv[1:] or ["180"]
    if chosen:
        fuzz(chosen[0], seconds)
    else:  # atheris ends its process
        for name in TARGETS:
            print(name, flush=True)
            subprocess.run([sys.executable, "-m", "tests.fuzz", seconds, name], check=True)
