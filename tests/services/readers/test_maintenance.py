import datetime

import pytest

from propwatch.errors import PropwatchError
from propwatch.readers import read_maintenance
from propwatch_models.maintenance import MaintenanceKind
from tests.support.tables import ship, workbook

CLEAN = "date,kind,note\n2022-03-24,dry_dock,Cádiz\n2023-01-05,hull_cleaning,\n"


def read(content, profile=None):
    data = content.encode() if isinstance(content, str) else content
    return read_maintenance(data, name="maintenance.csv", profile=profile)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-16"),
        "Obras\n\nFecha;Trabajo;Notas\n5/1/23;Limpieza de casco;\n24/3/22;Varada;Cádiz\n".encode(
            "cp1252"
        ),
        "From,To,Job,Remarks\n1 Mar 2022,24 Mar 2022,DD,Cádiz\n,5 Jan 2023,UW hull cleaning,\n",
        CLEAN + CLEAN + "\n,,\nChecked by the master\n",
        "date,kind,note\n2022-03-24,dry_dock,Cádiz\n2023-01-05,hull_cleaning\n",
        '[{"date": "2022-03-24", "kind": "dry_dock", "note": "Cádiz"},'
        '{"date": "2023-01-05T23:00:00-05:00", "kind": "hull_cleaning"}]',
        workbook(
            Jobs=[
                ["Date", "Event", "Note"],
                [datetime.date(2022, 3, 24), "Drydock", "Cádiz"],
                [44931, "Hull cleaning"],
            ]
        ),
    ],
    ids=range(7),
)
def test_forms_give_the_clean_list(content):
    found = read(content)
    assert (found.jobs, found.rejected) == (read(CLEAN).jobs, ())
    assert found.jobs[0].note == "Cádiz"


@pytest.mark.parametrize(
    ("words", "kinds"),
    [
        ("Drydock", "dry_dock"),
        ("DD", "dry_dock"),
        ("Dry-docking (special survey)", "dry_dock"),
        ("UW hull cleaning", "hull_cleaning"),
        ("Underwater cleaning at Fujairah", "hull_cleaning"),
        ("prop polish", "propeller_polish"),
        ("UW propeller cleaning", "propeller_polish"),
        ("Pulido de hélice", "propeller_polish"),
        ("Hull cleaning + prop polish", "hull_cleaning propeller_polish"),
        ("Hull and propeller cleaning", "hull_cleaning propeller_polish"),
        ("Hull inspection and propeller polishing", "propeller_polish"),
        ("Trailing edge cut", "propeller_modification"),
        ("Torque meter zeroed", "sensor_calibration"),
        ("sensor_calibration", "sensor_calibration"),
        ("Delivery", "delivery"),
        *((kind.value, kind.value) for kind in MaintenanceKind),
        ("new_meter", "sensor_calibration"),
        ("Torque meter replaced", "sensor_calibration"),
        ("Dry dock + Mewis duct + full blast", "dry_dock new_coating retrofit"),
        ("Bent blades straightened", "propeller_repair"),
        ("Diver's inspection: no fouling", "found_clean"),
        ("UW inspection: hull heavily fouled", "found_fouled"),
        ("Hull fouled and cleaned", "hull_cleaning"),
        ("Inspection: two blades bent", "found_damaged"),
    ],
)
def test_jobs_as_people_write_them(words, kinds):
    assert [job.kind for job in read(f"date,kind\n2022-03-24,{words}\n").jobs] == kinds.split()


@pytest.mark.parametrize(
    "row",
    [
        "2022-03-24,Tank cleaning,",
        "2022-03-24,Hull inspection,",
        "2022-03-24,Hull cleaning postponed,",
        "2022-03-24,Entered dry dock,",
        "2022-03-24,Spare parts delivery,",
        "2022-03-24,UW survey in lieu of drydock,",
        "2022-03-24,,",
        "2022-02-30,dry_dock,",
        "1822-02-03,dry_dock,",
        ",dry_dock,",
        "2022-03-24,repitch,45",
    ],
)
def test_a_doubtful_row_is_set_aside(row):
    found = read(f"date,kind,planned_gain_pct\n2020-01-01,delivery,\n{row}\n")
    assert ([row.line for row in found.rejected], len(found.jobs)) == ([3], 1)
    assert (found.rows_read, found.rows_rejected) == (2, 1)


def test_the_planned_gain():
    found = read("date;kind;planned_gain_pct\n2022-03-24;propeller_modification;2,5 %\n")
    assert found.jobs[0].planned_gain_pct == 2.5


def test_an_ambiguous_date_names_its_setting():
    content = "date,kind\n03/04/2022,DD\n"
    with pytest.raises(PropwatchError, match="date_order"):
        read(content)
    assert read(content, ship(files={"date_order": "day_first"})).jobs[0].date.month == 4


@pytest.mark.parametrize("content", ["date,kind,note\n", "[]"])
def test_an_empty_list(content):
    assert (read(content).jobs, read(content).rows_read) == ((), 0)


def test_other_headings_are_refused():
    with pytest.raises(PropwatchError, match="date and kind"):
        read("time,rpm\n2022-03-24,96\n")


def test_a_russian_note_in_its_windows_code_page():
    found = read("date,kind,note\n2022-03-24,DD,Док в Риге\n".encode("cp1251"))
    assert found.jobs[0].note == "Док в Риге"
