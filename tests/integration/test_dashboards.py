"""The dashboards against their generator and Grafana's schema, and drawn from a real InfluxDB."""

import copy
import json
import re
from collections import Counter
from datetime import UTC, datetime
from functools import cache
from itertools import combinations, product

import pytest

from dashboards.generator import FOLDER, generate
from propwatch.grafana import definitions
from propwatch_models.wording.phrases import day
from tests.drawing.fleet import stored
from tests.drawing.grafana import drawing_from
from tests.support.grafana_schema import field_configs, type_errors, unit_ids
from tests.support.influx import query
from tests.support.influx_fleet import dashboard_fleet

DASHBOARDS = {dashboard["uid"]: dashboard for dashboard in definitions.dashboards()}
RULES = {rule["uid"]: rule for rule in definitions.alert_group()["rules"]}
OUTAGE = "propwatch-influxdb-down"
FILLED_BY_ANOTHER_SHIP = {
    "The logger's longest faults": "twin",
    "Sensor faults, and cleanings that no log mentions": "faulty",
    "What the fit assumed or could not separate": "faulty",
}


def is_of_one_ship(uid):
    return bool(DASHBOARDS[uid]["templating"].get("list"))


def column_names(statement):
    return re.findall(r' AS "([^"]+)"', statement)


def test_the_files_are_what_the_generator_gives():
    on_disk = {
        path.relative_to(FOLDER).as_posix(): path.read_text(encoding="utf-8")
        for path in FOLDER.rglob("*.json")
    }
    generated = generate()
    differing = [name for name in on_disk | generated if on_disk.get(name) != generated.get(name)]
    assert not differing, "run python -m dashboards.generator"


def test_the_dashboards_fit_grafanas_schema_and_planted_mistakes_do_not(tmp_path):
    text = json.dumps(DASHBOARDS["propwatch-ship"])
    mistakes = {
        "misspelt-key": ('"gridPos"', '"gridPosition"'),
        "wrong-type": ('"refresh": "1m"', '"refresh": 60'),
        "unknown-option": ('"graphMode": "none"', '"graphMode": "off"'),
        "unknown-override": ("custom.fillBelowTo", "custom.fillBelow"),
        "wrong-override-value": ('"value": "lines"', '"value": "line"'),
    }
    planted = {name: json.loads(text.replace(*change)) for name, change in mistakes.items()}

    errors = type_errors(DASHBOARDS | planted, tmp_path)

    assert {name: said for name, said in errors.items() if name in DASHBOARDS} == {}
    assert errors.keys() == mistakes.keys()


def test_every_unit_is_one_that_grafana_knows():
    used = {
        config["unit"]
        for dashboard in DASHBOARDS.values()
        for panel in dashboard["panels"]
        for config in field_configs(panel)
        if "unit" in config
    }
    assert {"kwatt", "rotrpm", "percent"} <= used
    assert {unit for unit in used if not unit.startswith(("suffix:", "time:"))} <= unit_ids()


@pytest.mark.parametrize("uid", DASHBOARDS)
def test_a_dashboard_opens_with_an_answer_and_links_to_the_others(uid):
    dashboard = DASHBOARDS[uid]
    linked = set(re.findall(r'"/d/([\w-]+)', json.dumps(dashboard)))

    assert dashboard["panels"][0]["type"] in ("stat", "table")
    assert {link["url"] for link in dashboard["links"]} == {
        f"/d/{o}" for o in DASHBOARDS.keys() - {uid}
    }
    assert not any(link["asDropdown"] for link in dashboard["links"])
    assert linked <= DASHBOARDS.keys()
    assert all(panel["description"] for panel in dashboard["panels"])


@pytest.mark.parametrize("uid", DASHBOARDS)
def test_panels_fill_the_grid_and_do_not_overlap(uid):
    places = [panel["gridPos"] for panel in DASHBOARDS[uid]["panels"]]
    cells = [
        {(x, y) for x in range(p["x"], p["x"] + p["w"]) for y in range(p["y"], p["y"] + p["h"])}
        for p in places
    ]
    height = max(place["y"] + place["h"] for place in places)

    assert not any(one & other for one, other in combinations(cells, 2))
    assert set().union(*cells) == {(x, y) for x in range(24) for y in range(height)}


@pytest.mark.parametrize("uid", DASHBOARDS)
def test_overrides_sorts_and_links_name_columns_that_exist(uid):
    """Grafana passes over a wrong name without a word."""
    for panel in DASHBOARDS[uid]["panels"]:
        if any("alias" in target for target in panel["targets"]):
            continue  # these series are named after tags
        names = [column_names(target["query"]) for target in panel["targets"]]
        text = json.dumps(panel, ensure_ascii=False)
        named = {
            *re.findall(r'"id": "byName", "options": "([^"]+)"', text),
            *re.findall(r'"field": "([^"]+)"', text),
            *re.findall(r'fillBelowTo", "value": "([^"]+)"', text),
            *re.findall(r"__data\.fields\.(\w+)", text),
            *re.findall(r'"fieldName": "([^"]+)"', text),
        }
        tags = re.findall(r'GROUP BY (?:time\(\w+\), )?"(\w+)"', panel["targets"][0]["query"])
        assert named <= {"Time"}.union(*names, tags), panel["title"]
        assert all(len(set(own)) == len(own) for own in names), panel["title"]


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    with stored(dashboard_fleet(), tmp_path_factory.mktemp("influx")) as filled:
        yield filled


@pytest.fixture(scope="module")
def grafana(fleet, browser, tmp_path_factory):
    with drawing_from(fleet.database, fleet.now_s, browser, tmp_path_factory.mktemp("page")) as one:
        yield one


@pytest.fixture(scope="module")
def drawn(grafana):
    return cache(lambda name, vessel=None: grafana.draw(DASHBOARDS[f"propwatch-{name}"], vessel))


def rows_of(fleet, statement, vessel=""):
    filled = (
        statement.replace("${vessel:percentencode}", vessel)
        .replace("$timeFilter", "time > now() - 1100d AND time < now() + 2200d")
        .replace("$__interval", "6h")
        .replace("now()", f"{fleet.now_s}s")
    )
    return query(fleet.database, filled)


def column(panel, heading):
    return [row[heading] for row in panel.rows]


def by_ship(panel):
    return {row["Ship"]: row for row in panel.rows}


@pytest.mark.parametrize("uid", DASHBOARDS)
def test_a_dashboard_is_drawn_with_no_empty_panel_error_or_overflow(uid, drawn):
    name = uid.removeprefix("propwatch-")
    if not is_of_one_ship(uid):
        assert drawn(name).faults() == []
        return
    # The other ships lack one thing or another, which their panels must say in words that fit.
    assert drawn(name, "heavy").faults(may_be_empty=FILLED_BY_ANOTHER_SHIP) == []
    for vessel in ("overloaded", "faulty", "twin", "empty"):
        drawing = drawn(name, vessel)
        assert drawing.faults(may_be_empty=drawing.panels) == [], vessel
        assert all(panel.text not in ("", "No data") for panel in drawing.panels.values())
    for title in FILLED_BY_ANOTHER_SHIP.keys() & drawing.panels.keys():
        assert drawn(name, FILLED_BY_ANOTHER_SHIP[title]).panels[title].rows


@pytest.mark.parametrize(
    ("title", "old", "new", "fault"),
    [
        ("ISO 19030 indicators", 'FROM \\"indicator', 'FROM \\"indicators', "empty"),
        ("Added power", "added_power_pct", "added_pct", "empty"),
        ("Added power by cause", "added_power_pct", "added_pct", "empty"),
        ("Load diagram", " WHERE ", " WHERE false AND ", "empty"),
        ("Engine power", "GROUP BY", "GROUP", "error in 'Engine power': InfluxDB"),
        ("This ship now", '"id": "groupBy"', '"id": "groupedBy"', 'error: "groupedBy" not found'),
        ("Added power", '"calcs": ["lastNotNull"]', '"calcs": null', "it was not drawn"),
        ("ISO 19030 indicators", '"value": 200', '"value": 900', "px wide"),
        ("ISO 19030 indicators", '"value": 120', '"value": 60', "is cut off"),
        ("What to do", '"h": 6', '"h": 3', "taller than the panel"),
        ("Added power", '"valueSize": 18', '"valueSize": 90', "is cut off"),
    ],
)
def test_a_planted_fault_is_caught(grafana, title, old, new, fault):
    dashboard = copy.copy(DASHBOARDS["propwatch-ship"])
    [text] = [json.dumps(panel) for panel in dashboard["panels"] if panel["title"] == title]
    dashboard["panels"] = [json.loads(text.replace(old, new))]

    faults = grafana.draw(dashboard, "heavy").faults()

    assert any(fault in found for found in faults), faults


@pytest.mark.parametrize("uid", DASHBOARDS)
def test_some_ship_fills_every_column(uid, fleet):
    """InfluxDB answers a misspelt field with an empty column, which is drawn as a dash."""
    dashboard = DASHBOARDS[uid]
    targets = [target for panel in dashboard["panels"] for target in panel["targets"]]
    targets += [note["target"] for note in dashboard["annotations"].get("list", ())]
    for statement in (target["query"] for target in targets):
        empty = set(column_names(statement))
        for vessel in fleet.vessels:
            if empty:
                empty -= {name for row in rows_of(fleet, statement, vessel) for name in row}
        assert not empty, statement


def test_no_cell_shows_a_stored_key_or_code(drawn):
    for uid, vessel in product(DASHBOARDS, ("heavy", "faulty", "twin")):
        name = uid.removeprefix("propwatch-")
        for panel in (drawn(name, vessel) if is_of_one_ship(uid) else drawn(name)).panels.values():
            for heading, cell in (item for row in panel.rows for item in row.items()):
                assert heading[0].isupper(), panel.title
                assert not re.fullmatch(r"[a-z_]+( [a-z]+_[a-z_]+)*", cell), (panel.title, cell)
                assert heading not in ("Engine", "Urgency") or cell[0].isalpha()


def test_the_overview_names_the_overloaded_ship_and_those_that_cannot_be_seen(drawn):
    overloaded, unseen, *_ = drawn("fleet").panels.values()

    assert overloaded.rows == [
        {"Ship": "Coral Trader", "Overload": "Critical", "Newest data": "10 minutes ago"}
    ]
    assert overloaded.links == ["/d/propwatch-overloads?var-vessel=overloaded"]
    assert {row["Ship"][:10]: (row["Engine"], row["Newest data"]) for row in unseen.rows} == {
        "Twin Sound": ("Lost sight of an overload", "2 hours ago"),
        "Polar Tern": ("No usable recent data", "2 hours ago"),
        "Ægir Bay": ("No usable recent data", "2 months ago"),
        'New "ship"': ("No usable recent data", "a month ago"),
        "MV Þórunn ": ("No usable recent data", "No data yet"),
    }


def test_a_fleet_that_has_fallen_silent_has_nothing_that_looks_current(grafana, fleet):
    overloaded, unseen, ships, *_ = grafana.draw(
        DASHBOARDS["propwatch-fleet"], days_later=4
    ).panels.values()

    assert column(overloaded, "Newest data") == ["4 days ago"]
    assert column(unseen, "Engine")[0] == "Critical when last seen"
    assert len(unseen.rows) == len(fleet.vessels)
    assert all(
        re.search(r"old data|Not assessed|Not known", cell) for cell in column(ships, "Urgency")
    )


def test_the_overview_gives_each_ships_assessment_most_urgent_first(drawn, fleet):
    table = drawn("fleet").panels["Ships, most urgent first"]
    rows = by_ship(table)

    assert len(rows) == len(fleet.vessels)
    assert column(table, "Ship")[:3] == ["Coral Trader", "Twin Sound", "Baltic Heron"]
    assert rows["Ægir Bay"]["Urgency"] == "Sound (old data)"
    assert rows["Amber Isle"]["Urgency"] == "Not assessed"
    for ship in fleet.assessments.values():
        row = rows[" ".join(ship.name.split())]
        is_sure = ship.margin_pct and "margin_pct" not in ship.in_doubt
        assert row["Maintenance advice"] == ship.advice.action.label
        assert row["Margin"] == (f"{ship.margin_pct.value:.1f}%" if is_sure else "Not known")
    failed = [rows[name]["Failed checks"] for name in ("Nordic Petrel", "Ægir Bay", "Twin Sound")]
    assert failed == ["1", "0", "–"]  # none of the last one's could be made


def test_the_picker_gives_names(drawn, fleet):
    choices = drawn("ship", "heavy").choices

    assert choices.keys() == set(fleet.vessels)
    assert (choices["heavy"], choices["silent"]) == (
        "Baltic Heron",
        'New "ship" / with odd name \\',
    )


@pytest.mark.parametrize("asked", ["$__all", "All", ".*", "heavy' OR 'a' = 'a"])
def test_a_one_ship_dashboard_never_mixes_ships(grafana, asked):
    drawing = grafana.draw(DASHBOARDS["propwatch-overloads"], asked)

    assert drawing.faults(may_be_empty=drawing.panels) == []
    assert len(drawing.panels["This ship now"].rows) <= 1


def test_a_ship_with_no_assessment_is_given_no_advice(drawn):
    status, conclusion, *rest = drawn("propeller", "unassessed").panels.values()

    assert column(status, "Urgency") == ["Not assessed"]
    assert conclusion.text.startswith("Not known")
    assert not any("advised" in panel.text for panel in rest)


def test_the_stacked_chart_starts_at_zero(drawn):
    assert drawn("ship", "heavy").panels["Added power by cause"].axis_from == 0


def test_the_plan_and_the_options_are_the_assessments(drawn, fleet):
    ship = fleet.assessments["heavy"]
    jobs = drawn("planning", "heavy").panels["The plan, up to the next docking"]
    propeller = drawn("propeller", "heavy").panels

    assert column(jobs, "When") == [day(job.date) for job in ship.plan.jobs]
    assert column(propeller["The options, cheapest first"], "Option") == [
        option.action.label for option in ship.propeller_study.options
    ]
    assert column(propeller["The modification's dates"], "Order by") == [
        day(ship.plan.modification.order_by)
    ]


def test_the_budget_adds_up_each_currency_apart(drawn):
    def money(cell):
        figure, _, scale = cell.partition(" ")
        return float(figure) * {"": 1, "K": 1e3, "Mil": 1e6}[scale]

    budget, calendar = drawn("budget").panels.values()
    cash = Counter()
    for row in calendar.rows:
        date = datetime.strptime(row["From"], "%d %b %Y").replace(tzinfo=UTC)
        cash[f"{date.year} Q{(date.month + 2) // 3}", row["Currency"]] += money(row["To pay"])

    shown = {(row["Quarter"], row["Currency"]): money(row["To pay"]) for row in budget.rows}
    assert shown == pytest.approx(+cash, rel=0.01)
    assert {q for q, c in shown if c == "EUR"} & {q for q, c in shown if c == "USD"}
    assert column(budget, "Quarter") == sorted(column(budget, "Quarter"))


def test_the_ratings_are_the_assessments(drawn, fleet):
    ship, carbon = fleet.assessments["heavy"], drawn("carbon", "heavy").panels
    ahead = carbon["The rating to 2030, with the plan and without"]

    assert column(carbon["The rating of each year, as reported"], "Attained") == [
        f"{year.attained:.2f}" for year in reversed(ship.cii)
    ]
    for row, year in zip(ahead.rows, ship.carbon.years, strict=True):
        for title, given in (("with the plan", year.with_plan), ("without", year.without_plan)):
            assert float(row[f"Intensity {title}"]) == pytest.approx(given.attained.value, abs=0.01)
            assert row[f"Rating {title}"].split(" or ") == [given.rating, *given.could_be]
    ratings = by_ship(drawn("fleet").panels["Carbon ratings, worst first"])
    assert ratings[ship.name]["Heading for"] == ship.carbon.this_year.with_plan.rating


def test_the_checks_the_signals_and_the_track_record_are_the_assessments(drawn, fleet):
    faulty, twin = fleet.assessments["faulty"], fleet.assessments["twin"]
    shown, logger = (drawn("data-health", vessel).panels for vessel in ("faulty", "twin"))
    checks = shown["The checks behind the advice, failed ones first"]

    assert column(checks, "Check") == [check.label for check in faulty.checks]
    assert column(checks, "Outcome")[0] == "Failed"
    assert column(shown["Track record"], "Days") == [str(q.days) for q in faulty.track_record][::-1]
    assert f"{twin.signals.watched_pct:.1f}%" in logger["Running time that the logger watched"].text
    assert column(logger["The logger's longest faults"], "Fault") == ["Blank or zero"]


def test_no_panel_states_a_figure_that_the_advice_doubts(drawn, fleet):
    assert fleet.assessments["faulty"].speed_and_fuel.warranties
    for name, titles in {
        "ship": ["Propeller margin", "Margin after a docking", "Added power"],
        "planning": [
            "The next docking",
            "The plan, up to the next docking",
            "When the margin runs out",
        ],
        "propeller": ["What to do to the propeller: for the maker and class to confirm"],
        "carbon": ["Against the charter party", "What each speed takes"],
    }.items():
        assert {drawn(name, "faulty").panels[title].shows for title in titles} == {"nothing"}
    assert (
        "With the plan"
        not in drawn("planning", "faulty").panels["Propeller margin under the plan"].text
    )
    sisters = drawn("fleet").panels["Sister ships, at the same age of coating"]
    assert set(column(sisters, "Ship")) == {"Baltic Heron", "Coral Trader"}
    assert (
        by_ship(drawn("budget").panels["Calendar"])["Nordic Petrel"]["Rests on"] == "No sure plan"
    )


def test_only_one_rule_fires_when_influxdb_fails_and_only_if_that_lasts(fleet):
    [outage] = [rule for rule in RULES.values() if rule["execErrState"] != "KeepLast"]

    assert (outage["uid"], outage["execErrState"], outage["for"]) == (OUTAGE, "Alerting", "5m")
    assert firing(outage, fleet) == set()


def firing(rule, fleet):
    asked, _, compared = (step["model"] for step in rule["data"])
    test = compared["conditions"][0]["evaluator"]
    sign = {"gt": 1, "lt": -1}[test["type"]]
    rows = [row for row in rows_of(fleet, asked["query"]) if "value" in row]
    return {row["vessel"] for row in rows if sign * (row["value"] - test["params"][0]) > 0}


@pytest.mark.parametrize("uid", [uid for uid in RULES if uid != OUTAGE])
def test_an_alert_rule_fires_for_the_right_ships(uid, fleet):
    ships = fleet.assessments

    def margin_below(level_pct):
        low = {v for v, s in ships.items() if s.margin_pct and s.margin_pct.high < level_pct}
        assert "misread" in low
        return low - {"misread"}

    expected = {
        "propwatch-overload": {"overloaded"},
        "propwatch-overload-critical": {"overloaded"},
        "propwatch-margin-low": margin_below(2),
        "propwatch-margin-gone": margin_below(0),
        "propwatch-sensor-fault": {"faulty"},
        "propwatch-stale": {"silent", "quiet"},
    }[uid]

    assert firing(RULES[uid], fleet) == expected
    assert set() < expected < ships.keys()
