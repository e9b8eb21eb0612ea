"""In one ship's file, another ship's rows are never pooled with hers."""

import pytest

from propwatch.errors import PropwatchError
from propwatch.readers import read_maintenance
from propwatch.readers.ships.register import NO_SHIP, Register
from tests.support.tables import as_csv, column, mail, noted, read, refusal, ship, workbook

ALPHA = ship(name="Test Alpha", imo="IMO 9000001", mmsi=111111111, call_sign="AAAA")
RPM = [108.2, 109.0, 107.6, 108.8]
HEADINGS = ["Date (UTC)", "Hours", "RPM", "Power (kW)"]


def own(first_day=11):
    return [[f"2024-03-{first_day + n} 12:00", 24, rpm, 4100 + 30 * n] for n, rpm in enumerate(RPM)]


def other(first_day=11, hour="04"):
    return [[f"2024-03-{first_day + n} {hour}:00", 24, 92 + n / 2, 3300 + 50 * n] for n in range(4)]


def table(heading, *ships):
    rows = [[heading, *HEADINGS], *([name, *row] for name, rows in ships for row in rows)]
    return as_csv(rows)


@pytest.mark.parametrize(
    "content",
    [
        table("Vessel", ("M/V TEST-ALPHA", own()), ("Test Alpha II", other())),
        table("IMO", (9000002, other(hour="12")), (9000001, own())),
        table("MMSI", (111111111, own()), (222222222, other())),
        table("Rufzeichen", ("BBBB", other()), ("AAAA", own())),
        table(
            "Ship",
            ("Bravo", other()[:1]),
            ("", other()[1:]),
            ("Test Alpha", own()[:1]),
            ("", own()[1:]),
        ),
        workbook(Noon=[HEADINGS, ["Bravo"], *other(), ["Test Alpha"], *own()]),
        workbook(
            A=[["Vessel: Bravo"], HEADINGS, *other()], B=[["Test Alpha 2024"], HEADINGS, *own()]
        ),
    ],
    ids=range(7),
)
def test_only_her_own_rows_are_read(content):
    found = read(content, ALPHA)
    assert (column(found, "rpm"), found.rows_read) == (RPM, 4)
    assert "4 rows of other ships left out" in noted(found)


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (table("Schiff", ("X", own()), ("Y", other())), "'Schiff'"),
        (table("Vessel", ("X", own()), ("Y", other(21))), "'Vessel'"),
        (workbook(One=[HEADINGS, *own()], Two=[HEADINGS, *other()]), "'One', 'Two'"),
        (table("Port", ("Vigo", own() + other())), "two propeller curves"),
        (table("IMO", (9000002, own())), "this ship's imo is '9000001'"),
        ("Vessel: Bravo\nDate: 2024-03-13\nRPM: 96\n", 'other_names = ["Bravo"]'),
        (mail("Date: 2024-03-13\nRPM: 96\n", "MV BRAVO - Noon report"), "'MV BRAVO'"),
    ],
    ids=range(7),
)
def test_ships_that_cannot_be_told_apart_are_refused(content, named):
    assert named in refusal(content, ALPHA)


@pytest.mark.parametrize(
    "content",
    [
        workbook(**{"Test Alpha": [HEADINGS, *own()[:1]], "Bravo": [HEADINGS, *own(21)]}),
        "MV TEST ALPHA\nDate: 2024-03-13\nRPM: 108.2\n\nMV BRAVO\nDate: 2024-03-13\nRPM: 92\n",
        "Date: 2024-03-13\nVessel: Bravo\nRPM: 92\nVessel: Test Alpha\nRPM: 108.2\n",
    ],
    ids=range(3),
)
def test_a_title_or_a_single_report_is_enough_to_tell_ships_apart(content):
    assert column(read(content, ALPHA), "rpm") == RPM[:1]


def test_another_ship_in_another_period_is_set_aside_until_it_is_said_to_be_her():
    content = table("Vessel", ("Test Alpha", own()), ("Bravo", other(21)))
    found = read(content, ALPHA)
    assert (column(found, "rpm"), found.rows_rejected) == (RPM, 4)
    assert len(read(content, ALPHA.model_copy(update={"other_names": ("Bravo",)})).readings) == 8


@pytest.mark.parametrize(
    "content",
    [
        table("Vessel", ("Old Name", own()), ("Test Alpha", own(21))),
        table("Vessel", ("Test Alpha", own() + own(21)[1:]), ("Test Alhpa", own(21)[:1])),
        table("Vessel", ("Hull 123", own() + own(21))),
        table("To", ("Test Alpha", own()), ("Vigo", own(21))),
        table("Watch", ("A", own()[::2] + own(21)[::2]), ("B", own()[1::2] + own(21)[1::2])),
        workbook(March=[["Test Alpha"], HEADINGS, *own()], Later=[HEADINGS, *own(21)]),
        table(
            "To", ("Test Alpha", own()[::2] + own(21)[::2]), ("Vigo", own()[1::2] + own(21)[1::2])
        ),
        workbook(Noon=[HEADINGS, *other(hour="12"), *own(21)], Corrections=[HEADINGS, *own()]),
    ],
    ids=range(8),
)
def test_one_ship_is_not_taken_for_two(content):
    assert column(read(content, ALPHA), "rpm") == RPM * 2


@pytest.mark.parametrize(
    ("text", "names_her"),
    [
        ("mt test alpha", True),
        ("RE: Test Alpha noon report 13 March 2024", True),
        ("Test Alpha / V.12 (laden)", True),
        ("IMO9000001", True),
        ("alpha-1", True),
        ("Test Alpha 2", False),
        ("Test Alpha 2000", False),
        ("Test Alpha Star", False),
        ("Alpha", False),
    ],
)
def test_what_names_a_ship(text, names_her):
    assert (Register({"alpha-1": ALPHA}).find(text) != NO_SHIP) == names_her


def test_a_name_that_two_ships_share_is_neithers():
    assert Register({"a": ALPHA, "b": ship(name="Test Alpha")}).find("Test Alpha") == NO_SHIP


def test_a_sheet_of_jobs_that_is_named_for_its_work_is_hers():
    sheets = {
        title: [["Date", "Kind"], [f"2024-0{month}-01", "hull cleaning"]]
        for month, title in enumerate(("Test Alpha", "Cleanings", "Bravo"), 1)
    }
    jobs = read_maintenance(workbook(**sheets), name="m", profile=ALPHA).jobs
    assert [job.date.month for job in jobs] == [1, 2]


def test_a_fleets_maintenance_list_gives_only_her_jobs():
    content = b"Vessel,Date,Kind\nTest Alpha,2024-03-01,dry dock\nBravo,2024-04-01,hull cleaning\n"
    assert [job.kind for job in read_maintenance(content, name="m", profile=ALPHA).jobs] == [
        "dry_dock"
    ]
    with pytest.raises(PropwatchError, match="several ships"):
        read_maintenance(content, name="m", profile=ship())
