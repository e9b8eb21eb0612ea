"""Forms, e-mails, a day to a column and merged cells give what the plain table gives."""

import datetime
import io

import pytest
import xlwt

from propwatch.readers import limits
from tests.support.tables import (
    HEADINGS,
    REPORTS,
    as_csv,
    assert_same,
    column,
    mail,
    noted,
    read,
    refusal,
    ship,
    text,
    times,
    workbook,
)

ONE = read("time,hours,rpm,power_kw,fuel_me_t\n2024-03-13T12:00Z,24,108.2,4120,17.8\n")
LINES = (
    "Date/Time (UTC): 2024-03-13 12:00\nSteaming time: 24 h\nME RPM: 108.2\n"
    "Shaft power: 4120 kW\nME fuel: 17.8 t\n"
)
NOON = datetime.datetime.fromisoformat("2024-03-13 12:00")
SIDEWAYS = list(map(list, zip(HEADINGS, *REPORTS, strict=True)))


@pytest.mark.parametrize(
    "content",
    [
        LINES,
        "Good day,\n\nPlease find our report.\n\n" + LINES + "\nBest regards\nTel: +44 20 1234\n",
        "1. Date ....... 13 March 2024\n2. Time ....... 1200 UTC\n3. Steaming time .... 24:00\n"
        "4. Avg RPM .... 108,2\n5. ME power (kW) .... 4120\n6. ME cons .... 17,8 MT\n",
        "A) DATE 13/03/2024 1200 UTC\nB) STEAMING TIME 24 HRS\nC) RPM 108.2 POWER 4120 KW\n"
        "D) ME CONS 17.8 MT\n",
        "Date: 13.03.2024  Time: 2000 LT / 1200 UTC\nHours run: 24 / RPM: 108.2 / Slip: 3 %\n"
        "Power = 4.12 MW; M/E FOC = 17.8\n",
        "Date: 2024-03-13 12:00 UTC\nHours/RPM: 24/108.2\nPower: 4,120 kW\nME fuel: 17.8\n",
        "NOON REPORT 13 MAR 2024 1200 UTC\n" + LINES.partition("\n")[2],
        LINES + "\nETA\nDate: 2024-03-20\n\nLUBE OIL\nME consumption: 250\n",
        "GENERATORS\nRPM: 720\nPower: 450 kW\n\nMAIN ENGINE\n" + LINES.replace("ME RPM", "RPM"),
        LINES.replace(": ", ",").replace("4120 kW", "4120,kW"),
        "Cargo: Coal\nNext port: Santos\n" + LINES.replace("ME RPM", "RPM").replace(": ", " :- "),
        LINES.replace("4120 kW", "4120 kW (52% MCR)") + "AE running hours: 24\nLoad: 45 %\n",
        "Departure\nDate: 1 Mar 2024\n\nVoyage totals\nME fuel: 212\n\nNoon\n"
        + LINES.replace("/Time (UTC)", ""),
        "Form 12\nDate: 2020-01-15\n" + LINES.replace("/Time (UTC)", ""),
        mail("Noon report 13 Mar 2024\n" + LINES.partition("\n")[2], "RE: Noon 12 Mar 2024"),
        mail(LINES),
        mail(LINES).replace(b"\n", b"\r\n"),
        mail(LINES.partition("\n")[2], subject="Noon 13/03/2024 12:00 UTC"),
        mail(LINES + "\nOn 12 March the master wrote:\n> Date: 2024-03-12\n> RPM: 90\n"),
        mail("FYI\n\nFrom: master@ship.example\nDate: 14 Mar 2024\nSubject: noon\n\n" + LINES),
        mail(
            "See HTML",
            html="<style>p{}</style><table>"
            + "".join(
                f"<tr><td>{a}</td><td><b>{b}</b></td></tr>"
                for a, b in (line.split(": ") for line in LINES.splitlines())
            )
            + "</table>",
        ),
        mail("Report attached.", noon_txt=LINES.encode(), photo_pdf=b"%PDF-1.4"),
        mail("Forwarded.", noon_eml=mail(LINES)),
        workbook(
            Noon=[
                ["Date (UTC)", NOON, None, "Steaming time", 24, "h"],
                ["Main engine", "RPM", 108.2, "Power", 4120, "kW"],
                [],
                ["Consumption (t)", "Today", "Voyage"],
                ["Main engine", 17.8, 312],
            ]
        ),
        workbook(
            Noon=[
                ["Date (UTC)", "Steaming time"],
                [NOON, 24],
                [],
                ["ME RPM", "Shaft power", "ME fuel"],
                [None, "kW", "t"],
                [108.2, 4120, 17.8],
            ]
        ),
        workbook(
            Deck=[["Date (UTC)", NOON], ["Steaming time", 24], ["ME fuel (t)", 17.8]],
            Engine=[["Date (UTC):", NOON], ["ME RPM:", 108.2], ["Shaft power: 4120 kW"]],
        ),
    ],
    ids=lambda _: "",
)
def test_a_form_gives_its_report(content):
    assert_same(read(content), ONE)


def test_a_small_table_in_a_form_gives_each_consumers_grades():
    table = read(
        LINES.replace("ME fuel: 17.8 t", "Draft F/A: 11.1/11.4")
        + "\n        VLSFO   MGO\nME      17.3    0.5\nAE      0       2.1\nROB     812     96\n"
    )
    found = {
        name: column(table, name)[0] for name in ("fuel_me_t", "fuel_total_t", "draught_aft_m")
    }
    assert found == {"fuel_me_t": 17.8, "fuel_total_t": 19.9, "draught_aft_m": 11.4}


@pytest.mark.parametrize(
    "fuel",
    [
        "ME cons: 14.8 mt VLSFO / MGO 3.0 mt",
        "ME cons: 14.8 mt VLSFO\n3.0 mt MGO",
        "ME cons\nVLSFO: 14.8\nULSFO:\nMGO: 3\nROB\nVLSFO: 812",
        "VLSFO cons: 20.3 (ME 17.8, AE 2.1, BLR 0.4)",
        "In port | Manoeuvring | At sea\nME cons | 0.4 | 0.6 | 17.8",
        "7  ME VLSFO  17.8\n8  ME MGO: -",
    ],
)
def test_the_main_engines_fuel_however_it_is_set_out(fuel):
    assert column(read(LINES.replace("ME fuel: 17.8 t", fuel)), "fuel_me_t") == [17.8]


def test_an_items_number_is_not_the_value_of_a_blank_label():
    rows = [[1, "Date", NOON, 3, "ME HFO", 17.8], [2, "ME MGO", None, 4, "ME RPM", 108.2]]
    assert column(read(workbook(Noon=rows)), "fuel_me_t") == [17.8]


def test_a_correction_above_a_quoted_report_is_not_passed_over():
    quoted = "Pls note ME cons: 18.8 t\n\nFrom: m@ship.example\nSubject: Noon\n\n" + LINES
    assert "may be correcting it" in refusal(mail(quoted))


@pytest.mark.parametrize(
    "other",
    [
        [["Date", NOON], ["ME power (kW)", 7860], ["ME RPM", 129]],
        [["Month", "2024-01-01", "2024-02-01"], ["RPM", 99, 98]],
    ],
)
def test_beside_a_table_a_cover_or_a_summary_is_no_report(other):
    assert_same(read(workbook(Other=other, Noon=[HEADINGS, *REPORTS])))


def test_a_table_with_remarks_that_look_like_labels_is_still_a_table():
    rows = [[f"Mar {day} 2024", 96, "Speed: reduced"] for day in (11, 12, 13)]
    assert len(read(text(rows, ["Date", "RPM", "Remarks"])).readings) == 3


def test_reports_pasted_one_after_another_are_all_read():
    second = LINES.replace("03-13", "03-14").replace("4120 kW", "4.2 MW")
    table = read(LINES + "\n" + second + "\n" + LINES.replace("03-13", "03-15"))
    assert column(table, "power_kw") == [4120, 4200, 4120]


def test_a_report_from_port_needs_no_rpm():
    table = read("Date: 2024-03-13 12:00\nSteaming time: 0\nAE cons: 2.1 t\nDraft: 9.8 m\n")
    assert column(table, "fuel_total_t") == [2.1]
    assert "no rpm column" in refusal("Date: 2024-03-13\nSteaming time: 24\nDistance: 300\n")


def test_a_bad_figure_is_named_by_its_sheet_or_column():
    forms = {f"Day {n}": list(zip(HEADINGS, row, strict=True)) for n, row in enumerate(REPORTS)}
    forms["Day 2"][2] = ("rpm", 9000)
    assert str(read(workbook(**forms)).rejected[0]).startswith("ship.csv, sheet 3: rpm")
    assert str(read(as_csv(SIDEWAYS).replace("110.3", "9000")).rejected[0]).startswith(
        "ship.csv, column 4:"
    )


def test_the_day_that_a_mail_was_sent_is_not_its_reports_date():
    assert "no date or time" in refusal(mail(LINES.partition("\n")[2]))


def test_an_attachment_that_is_not_read_is_named():
    assert "attachment 'photo.pdf'" in noted(read(mail(LINES, photo_pdf=b"%PDF-1.4")))


@pytest.mark.parametrize(
    "content",
    [
        as_csv(SIDEWAYS),
        as_csv([["Noon log, March"], [], ["", *SIDEWAYS[0][1:]], *SIDEWAYS[1:]]),
        as_csv([*row, "Total" if row[0] == "time" else 99] for row in SIDEWAYS),
        as_csv([row[0], "kW" * (row[0] == "power_kw"), *row[1:]] for row in SIDEWAYS).replace(
            "power_kw", "Power"
        ),
        as_csv([*(row[:3] for row in SIDEWAYS), [], *([row[0], *row[3:]] for row in SIDEWAYS)]),
        as_csv([*SIDEWAYS, ["Generators"], ["RPM", 720, 720, 720, 720]]),
        workbook(Noon=SIDEWAYS),
        mail("Attached.", log_xlsx=workbook(Noon=SIDEWAYS)),
    ],
    ids=range(8),
)
def test_a_day_to_a_column(content):
    assert_same(read(content))


def test_a_merged_cell_goes_for_each_of_its_rows_unless_it_is_an_amount():
    rows = [["Date", "Time", "Hours", "RPM", "Draft", "ME fuel"]]
    rows += [["2024-03-13", "06:00", 12, 96, 11.2, 20], [None, "18:00", 12, 97]]
    table = read(workbook(["A2:A3", "E2:E3", "F2:F3"], Noon=rows))
    assert (column(table, "draught_m"), column(table, "fuel_me_t")) == ([11.2] * 2, [None] * 2)
    assert "one cell spans several reports" in noted(table)


def test_a_blank_date_is_the_one_above_only_while_the_day_goes_on():
    table = read("Date,Time,RPM\n2024-03-13,06:00,96\n,18:00,97\n,06:00,98\n2024-03-15,06:00,99\n")
    assert column(table, "rpm") == [96, 97, 99]
    assert [row.line for row in table.rejected] == [4]


def test_an_xls_workbook_that_counts_from_1904():
    book = xlwt.Workbook()
    book.dates_1904 = True
    sheet = book.add_sheet("Noon")
    for row, cells in enumerate([["Date", "RPM"], [43902.5, 96]]):
        for index, value in enumerate(cells):
            sheet.write(row, index, value)
    book.save(out := io.BytesIO())
    assert times(read(out.getvalue())) == ["2024-03-13 12:00:00"]


def nested(depth):
    return mail(LINES) if depth == 0 else mail("Fw", a_eml=nested(depth - 1))


@pytest.mark.parametrize(
    ("limit", "most", "content"),
    [
        ("MAIL_BYTES", 100, mail(LINES)),
        ("MAIL_PARTS", 2, mail(LINES, a_txt=b"a", b_txt=b"b")),
        ("MAIL_DEPTH", 1, nested(2)),
        ("FORM_BYTES", 50, LINES),
        ("FORM_BYTES", 50, as_csv(SIDEWAYS)),
        ("FORM_CELLS", 9, LINES),
        ("FORM_LABELS", 4, LINES),
        ("FORM_BLOCKS", 1, as_csv(SIDEWAYS * 2)),
        (
            "SHIPS",
            1,
            text([["a", "2024-03-13", 96], ["b", "2024-03-13", 97]], ["Ship", "Date", "RPM"]),
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isupper() else "",
)
def test_each_limit_refuses(monkeypatch, limit, most, content):
    monkeypatch.setattr(limits, limit, most)
    assert f"over the limit of {most} " in refusal(content, ship())
