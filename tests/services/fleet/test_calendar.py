"""The fleet's calendar and budget, and their files as other programs read them."""

import datetime
import io
import json
import re
import tomllib
from dataclasses import replace
from functools import cache

import numpy as np
import openpyxl
import pytest
import vobject
from python_calamine import CalamineWorkbook

from propwatch.fleet import FailedVessel, VesselAnalysis, analyze_vessel
from propwatch.fleet.budget import fleet_calendar
from propwatch.fleet.jobs import ShipJobs
from propwatch.fleet.summary import ShipSummary
from propwatch.report.calendar_page import render_calendar
from propwatch.report.ical import calendar_ics
from propwatch.report.workbook import calendar_workbook
from propwatch.simulator.demo import demo_ships
from propwatch_models.assessment import Maintenance, Readings, assess, observe_noon
from propwatch_models.profile import VesselProfile
from propwatch_models.units import DAY_S, to_time_s
from tests.support.folders import PROFILE, noon_csv, write_vessel
from tests.support.processes import Processes

TODAY = datetime.date(2026, 2, 10)
DUE = datetime.date(2026, 8, 20)
PRICES = {
    "fuel_per_t": 500,
    "hull_cleaning": 20_000,
    "propeller_polish": 4000,
    "dry_dock": 900_000,
    "off_hire_per_day": 10_000,
}


def ship(vessel="a", as_of=TODAY, due=DUE, name=None, jobs=(), **costs):
    """With one report, so that she has dockings but no plan."""
    given = {"name": name, "costs": costs, "docking": {"due": due}}
    profile = VesselProfile.model_validate(tomllib.loads(PROFILE) | given)
    time_s = np.array([to_time_s(as_of) + DAY_S // 2] if as_of else [], np.int64)
    rows = observe_noon(Readings(time_s, {"rpm": np.full(len(time_s), 90.0)}), profile)
    jobs = [Maintenance(date=date, kind=kind) for date, kind in jobs]
    return ShipSummary.of(VesselAnalysis(assess(vessel, profile, rows, jobs)))


@cache
def planned():
    """A ship whose plan trims her propeller."""
    made = demo_ships()["sim-aged-heavy"]
    return assess("a", made.profile, observe_noon(made.noon, made.profile), made.maintenance)


def calendar_of(*ships, failed=()):
    return fleet_calendar(ships, failed)


def reasons(calendar):
    return {gap.vessel: gap.reason for gap in calendar.gaps}


def events(calendar):
    return vobject.readOne(calendar_ics(calendar).decode(), validate=True).vevent_list


def test_the_budget_is_the_plans_work_in_full_with_cash_and_off_hire_apart():
    plan, calendar = (
        planned().assessment.plan,
        calendar_of(ShipSummary.of(VesselAnalysis(planned()))),
    )
    works = [job.work for job in (*plan.jobs, *plan.later_jobs)]
    works += [plan.full_blast.work] * plan.full_blast.advised
    quarters = calendar.quarters.values()
    assert sum(q.cash for q in quarters) == calendar.total.cash == sum(w.price for w in works)
    assert sum(q.off_hire for q in quarters) == sum(w.off_hire for w in works)
    assert sum(q.off_hire_days for q in quarters) == sum(w.off_hire_days for w in works)
    assert calendar.gaps == ()
    entries = {entry.kind: entry for entry in calendar.entries}
    for step in ("confirm_by", "class_approval_by", "order_by"):
        assert (entries[step].date, entries[step].cash) == (getattr(plan.modification, step), None)
    assert entries["propeller_modification"].title == plan.modification.action.label


@pytest.mark.parametrize("advised", [True, False])
def test_a_full_blast_is_counted_if_it_is_advised(advised):
    ship, plan = planned().assessment, planned().assessment.plan
    blast = plan.full_blast.model_copy(update={"advised": advised})
    ship = ship.model_copy(update={"plan": plan.model_copy(update={"full_blast": blast})})
    calendar = calendar_of(ShipSummary.of(VesselAnalysis(replace(planned(), assessment=ship))))
    found = [(e.date, e.cash) for e in calendar.entries if e.title == "Full blast"]
    assert found == [(plan.jobs[-1].date, blast.work.price)] * advised


def test_a_plan_in_doubt_leaves_only_the_dockings_and_says_so():
    doubted = replace(planned(), in_doubt=frozenset({"plan"}))
    calendar = calendar_of(ShipSummary.of(VesselAnalysis(doubted)))
    assert {entry.kind for entry in calendar.entries} == {"dry_dock"}
    assert calendar.entries[0].date == doubted.assessment.plan.window.due
    assert "in doubt" in reasons(calendar)["a"]


def test_each_job_falls_in_its_quarter():
    booked = [
        (datetime.date(2026, 3, 31), "hull_cleaning"),
        (datetime.date(2026, 4, 1), "propeller_polish"),
    ]
    calendar = calendar_of(ship(jobs=booked, **PRICES))
    assert {name: (q.cash, q.off_hire) for name, q in calendar.quarters.items() if q.cash} == {
        "2026 Q1": (20_000, 5000),
        "2026 Q2": (4000, 0),
        "2026 Q3": (900_000, 140_000),
        "2029 Q3": (900_000, 140_000),
    }
    assert (calendar.next_12_months.cash, calendar.total.cash_assumed) == (924_000, 0)


def test_assumed_dates_and_prices_look_assumed():
    calendar = calendar_of(ship("a", **PRICES), ship("b", due=None))
    given, assumed = calendar.entries[:2]
    assert (given.date, given.date_basis, given.price_assumed) == (DUE, "given", False)
    assert (assumed.vessel, assumed.date_basis, assumed.price_assumed) == ("b", "assumed", True)
    assert calendar.quarters[assumed.quarter].cash_assumed == assumed.cash
    given, assumed = events(calendar)[:2]
    assert (given.status.value, assumed.status.value) == ("CONFIRMED", "TENTATIVE")
    assert "assumed" not in given.summary.value + given.description.value
    assert "date assumed" in assumed.summary.value
    assert "USD, assumed" in assumed.description.value


def test_no_ship_vanishes_from_any_of_the_three():
    ships = ship("unplanned"), ship("empty", None, None), ship("undated", None)
    calendar = calendar_of(*ships, failed=[FailedVessel("broken", "no engine")])
    assert reasons(calendar).keys() == {"unplanned", "empty", "undated", "broken"}
    assert {e.vessel for e in calendar.entries if e.date == DUE} == {"unplanned", "undated"}
    book = openpyxl.load_workbook(io.BytesIO(calendar_workbook(calendar)))
    for name in reasons(calendar):
        assert f"<b>{name}.</b>" in render_calendar(calendar, fleet_url="")
        assert any(event.summary.value.startswith(name) for event in events(calendar))
        assert all(name in [row[0] for row in book[s].values] for s in ("Notes", "Cash by ship"))


def test_a_fleet_with_no_data_still_has_its_files():
    for calendar in (
        calendar_of(),
        calendar_of(ship("a", None, None)),
        calendar_of(ship("a", None)),
    ):
        assert "No work can be budgeted" in render_calendar(calendar, fleet_url="")
        assert openpyxl.load_workbook(io.BytesIO(calendar_workbook(calendar))).sheetnames
        assert vobject.readOne(calendar_ics(calendar).decode()).name == "VCALENDAR"


def test_work_lately_due_is_still_counted_and_work_long_past_is_named():
    lately, long_ago = datetime.date(2025, 12, 20), datetime.date(2024, 5, 1)
    calendar = calendar_of(
        ship("a"), ship("b", lately, lately, **PRICES), ship("c", long_ago, long_ago, **PRICES)
    )
    assert [(e.vessel, e.quarter) for e in calendar.entries[:2]] == [("c", None), ("b", "2026 Q1")]
    assert calendar.quarters["2026 Q1"].cash == 900_000
    assert "Her data ends on 1 May 2024" in reasons(calendar)["c"]
    assert "leaves out 1 job" in reasons(calendar)["c"]
    assert "Her data ends" not in reasons(calendar)["b"]
    assert "Not known to have been done" in events(calendar)[1].description.value


def test_money_is_in_the_commonest_currency_and_unlike_ones_are_never_added():
    calendar = calendar_of(
        ship("a", currency="EUR", per_usd=0.8, **PRICES),
        ship("b", currency="eur", **PRICES),
        ship("c", currency="NOK", per_usd=10, **PRICES),
        ship("d", **PRICES),
        ship("e", currency="JPY", **PRICES),
    )
    assert (calendar.currency, calendar.per_usd) == ("EUR", {"EUR": 0.8, "NOK": 10})
    assert [e.cash for e in calendar.entries[:5]] == [900_000, 900_000, 72_000, 720_000, None]
    third = calendar.quarters["2026 Q3"]
    assert (third.cash, third.off_hire, third.off_hire_days) == (2_592_000, 403_200, 70)
    assert "1,800,000 JPY" in reasons(calendar)["e"]
    assert reasons(calendar)["e"].endswith(
        "per_usd under [costs] for a ship whose prices are in JPY."
    )


def test_the_missing_rate_may_be_that_of_the_fleets_own_currency():
    calendar = calendar_of(*(ship(v, currency="EUR", **PRICES) for v in "ab"), ship("c", **PRICES))
    assert calendar.quarters["2026 Q3"].cash == 1_800_000
    assert reasons(calendar)["c"].endswith("prices are in EUR.")


def test_an_event_keeps_its_uid_when_its_date_moves_or_an_earlier_job_is_done():
    def uids(**changes):
        return {e.uid.value: e.dtstart.value for e in events(calendar_of(ship(**changes)))}

    before, moved = uids(), uids(due=datetime.date(2027, 1, 5))
    first, second, _ = before
    assert (before.keys(), before[first], moved[first].year) == (moved.keys(), DUE, 2027)
    done = uids(as_of=datetime.date(2026, 9, 1), jobs=[(DUE, "dry_dock")])
    assert (first in done, done[second].year) == (False, 2029)


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ('=HYPERLINK("x","y")', None),
        ("{=1+1}", None),
        ("+1", None),
        ("@SUM(A1)", None),
        ("1e5", None),
        ("mailto:a@example.invalid", None),
        ("<r><t>x</t> & </r>", None),
        ('a, b; c\\d: "e"', None),
        ("海" * 100 + "🚢" * 100, None),
        ("a\r\nEND:VEVENT\nBEGIN:VEVENT", "a  END:VEVENT BEGIN:VEVENT"),
        ("a\x00b\x1bc\u2028d\uffffe", "a b c d e"),
    ],
)
def test_users_text_stays_text(name, shown):
    calendar = calendar_of(ship(name=name, currency="=A1", **PRICES))
    file, shown = calendar_workbook(calendar), shown or name
    book = openpyxl.load_workbook(io.BytesIO(file))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    by_calamine = CalamineWorkbook.from_filelike(io.BytesIO(file)).get_sheet_by_name("Calendar")
    for row in (list(book["Calendar"].values)[1], by_calamine.to_python()[1]):
        assert (str(row[0])[:10], row[2], row[5], row[10]) == (str(DUE), shown, 900_000, "=A1")
    found = events(calendar)
    assert (len(found), found[0].summary.value) == (3, f"{shown}: Dry dock")
    assert max(map(len, calendar_ics(calendar).split(b"\r\n"))) <= 75


def test_a_reason_too_long_for_a_cell_or_with_broken_characters_is_still_given():
    calendar = calendar_of(ship(), failed=[FailedVessel("b\udcff", "x" * 40_000)])
    notes = openpyxl.load_workbook(io.BytesIO(calendar_workbook(calendar)))["Notes"]
    assert "xxxx" in notes["B3"].value
    assert "xxxx" in events(calendar)[-1].description.value
    assert json.dumps(calendar.model_dump(mode="json"))


def test_serve_gives_the_same_calendar_to_a_reader_of_the_whole_fleet(tmp_path):
    token, tug = "all-" + "a" * 16, "tug-" + "b" * 16
    expected = calendar_of(ShipSummary.of(analyze_vessel(write_vessel(tmp_path / "a"))))
    with Processes(tmp_path) as processes:
        http = (
            processes.start("serve", {"PROPWATCH_TOKENS": f"{token},{tug}:read:tug"}).ready().http
        )
        http.headers["Authorization"] = f"Bearer {token}"
        http.put("/v1/vessels/a", content=PROFILE).raise_for_status()
        http.post("/v1/vessels/a/noon?name=a.csv", content=noon_csv()).raise_for_status()
        assert http.get("/v1/vessels").json()["calendar"] == expected.model_dump(mode="json")
        assert 'href="./calendar.html"' in http.get("/").text
        written = render_calendar(expected, fleet_url="./")
        served = http.get("/calendar.html").text
        figures = re.compile(r'<td class="number.*')
        assert figures.findall(served) == figures.findall(written) != []
        assert "under [" in written
        assert "under [" not in served
        assert http.get("/calendar.xlsx").content == calendar_workbook(expected)
        assert http.get("/calendar.ics").content == calendar_ics(expected)
        http.headers["Authorization"] = f"Bearer {tug}"
        assert {http.get(f"/calendar.{end}").status_code for end in ("html", "xlsx", "ics")} == {
            403
        }


def jobs_of(jobs=(), **tables):
    made = planned()
    profile = VesselProfile.model_validate(made.profile.model_dump(exclude_defaults=True) | tables)
    today = made.assessment.as_of.date()
    booked = [Maintenance(date=today + datetime.timedelta(days), kind=kind) for kind, days in jobs]
    found = ShipJobs.of(assess("a", profile, made.observations, [*made.maintenance, *booked]))
    return {(job.kind, (job.date - today).days): job for job in found.jobs}


def test_all_booked_work_is_listed_once():
    docking = [("dry_dock", 100), ("propeller_modification", 100), ("new_coating", 100)]
    jobs = jobs_of([*docking, ("dry_dock", 1100), ("hull_cleaning", 1450)])
    assert [jobs[job].date_basis for job in docking] == ["given"] * 3
    assert [days for kind, days in jobs if kind == "dry_dock"] == [100, 1100]
    assert [days for kind, days in jobs if kind == "hull_cleaning" and abs(days - 1450) < 180] == [
        1450
    ]
    assert jobs["new_coating", 100].work.price > 0
    assert "not in the budget" in jobs["propeller_modification", 100].note


def test_work_that_is_still_to_be_decided_is_not_firm_at_a_booked_docking():
    jobs = jobs_of([("dry_dock", 200)])
    kinds = ("dry_dock", "propeller_modification", "new_coating")
    assert [jobs[kind, 200].date_basis for kind in kinds] == ["given", "advised", "advised"]


def test_no_work_is_listed_after_the_ships_last_day():
    assert max(days for _, days in jobs_of(costs={"remaining_years": 0.5})) <= 183
