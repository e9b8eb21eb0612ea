"""The profile's form, made from the model's own fields."""

import tomllib
from contextlib import suppress

import pytest
from pydantic import BaseModel

from propwatch.errors import PropwatchError
from propwatch.readers import read_profile
from propwatch.report import boxes, profile_form
from propwatch.report.page import render
from propwatch.report.profile_form import FORM, given, shown
from propwatch.report.profile_labels import LABELS
from propwatch.report.without_toml import without_toml
from propwatch.simulator.demo import demo_ships
from propwatch_models.profile import VesselProfile
from tests.support.forms import form_of

RATING = {"engine.mcr_kw": "10000", "engine.mcr_rpm": "100"}
EVERY_KIND = """
name = "A <b>\\"name\\" & more"
other_names = ["Old, name", "Older"]
[engine]
mcr_kw = 10000.123456789
mcr_rpm = 100
limits = [[60, 36], [100, 100]]
barred_rpm = [58, 70]
power_limit_kw = 9000
power_limit_from = 2023-06-01
sfoc_g_kwh = 175
[propeller]
modifications = []
open_water = [[0.5, 0.17, 0.025], [0.6, 0.13, 0.021]]
spare = { pitch_m = 4 }
[signals]
logged_on_change = false
fill_values = [-1, 1e-7]
[alerts]
enabled = false
mute = ["torque", "idle"]
[columns]
rpm = "N, ME"
fuel_me_t = ["A", "B"]
[units]
power_kw = "metric_hp"
[files]
decimal_mark = ","
[[trials]]
points = [{ rpm = 90, power_kw = 6000 }, { speed_kn = 14, rpm = 100, power_kw = 8500 }]
"""


def untouched(profile):
    served = {"root": "", "here": "", "vessel": None, "charts": {}, "done": None, "own_ships": []}
    served |= dict.fromkeys(("may_write", "may_write_fleet", "may_read_fleet"), True)
    served |= dict.fromkeys(("name", "before", "from_file", "new_id", "more"), "")
    context = profile_form.form_context(shown(profile), {})
    page = render("served/profile.html", figures={}, **served, **context)
    return boxes.typed_in(FORM, form_of(page))


def check(typed):
    return profile_form.check(boxes.typed_in(FORM, RATING | typed), None)


def every_box(box):
    yield box
    for part in box.parts.values():
        yield from every_box(part)


def test_every_kind_of_field_comes_back_from_its_text_alone():
    profile = read_profile(EVERY_KIND.encode(), name="vessel.toml")
    assert given(profile_form.check(untouched(profile), None)[0]) == given(profile)


def test_what_boxes_cannot_show_is_kept_while_they_are_left_alone():
    awkward = {
        "name": "two\nlines ",
        "call_sign": "",
        "other_names": ["", "a\nb"],
        "alerts": {"mute": ["idle", "torque", "idle"]},
        "columns": {"rpm": ["N"]},
    }
    profile = VesselProfile.model_validate(tomllib.loads(EVERY_KIND) | awkward)
    saved, _ = profile_form.check(untouched(profile) | {"imo": "9000001"}, profile)
    assert given(saved) == given(profile) | {"imo": "9000001"}


def test_real_practice_and_demo_profiles_come_back_the_same(outside_data):
    profiles = [ship.profile for ship in demo_ships().values()]
    for text in {path.read_bytes() for path in outside_data.rglob("*.toml")}:
        with suppress(PropwatchError):  # some are wrong on purpose
            profiles.append(read_profile(text, name="vessel.toml"))
    assert len(profiles) > 20
    for profile in profiles:
        assert given(profile_form.check(untouched(profile), None)[0]) == given(profile)


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ("Set due under [docking].", "Set “Due by” under “Next docking” in her profile."),
        ("enter a fuel_change in the maintenance list", "enter a “Change of fuel” among her jobs"),
        (
            'set [units] power_kw = "metric_hp"',
            'set “Shaft power” (under “Units in her files” in her profile) to "metric_hp"',
        ),
        ("'mcr_kw [kw]' and power_kw differ", "'mcr_kw [kw]' and power_kw differ"),
    ],
)
def test_advice_about_vessel_toml_names_the_forms_boxes(written, said):
    assert without_toml(written) == said


def test_each_field_has_a_label_and_a_box_of_its_own_kind():
    known = list(every_box(FORM))[1:]
    assert [box.key for box in known if box.key not in LABELS or box.kind == "json"] == []


def test_a_field_of_a_new_type_is_edited_as_json():
    class Later(BaseModel):
        odd: list[dict[str, int]] = []

    form, value = boxes.box_for(Later), {"odd": [{"a": 1}]}
    assert boxes.as_value(form, boxes.typed_in(form, boxes.as_typed(form, value))) == value


@pytest.mark.parametrize(
    ("typed", "name", "words"),
    [
        ({"engine.mcr_kw": "7,860"}, "engine.mcr_kw", "with no comma"),
        ({"engine.mcr_kw": "", "engine.mcr_rpm": ""}, "engine.mcr_rpm", "needed"),
        ({"hull.beam_m": "900"}, "hull.beam_m", "at most 90."),
        ({"engine.power_limit_kw": "20000"}, "engine.power_limit_kw", "“Engine rating (MCR), kW”"),
        ({"engine.barred_rpm": "58"}, "engine.barred_rpm", "as in the example"),
        ({"engine.limits.curve": "60 36\n100 x"}, "engine.limits.curve", "Line 2"),
        (
            {"engine.sfoc_g_kwh.value": "170", "engine.sfoc_g_kwh.curve": "75 172"},
            "engine.sfoc_g_kwh",
            "only one",
        ),
        ({"trials.3.points.7.rpm": "90"}, "trials.0.points.0.power_kw", "needed"),
        ({"trials.0.points.0.rpm": "9", "trials.0.points.0.power_kw": "6000"}, "trials", "not fit"),
        ({"columns.0.value": "N"}, "columns.0", "both boxes"),
        (
            {
                "units.0.key": "rpm",
                "units.0.value": "a",
                "units.1.key": "rpm",
                "units.1.value": "b",
            },
            "units.1.key",
            "already",
        ),
        ({"units.0.key": "power_kw", "units.0.value": "hp"}, "units", "ambiguous"),
        ({"files.time_zone": "Europe/Madird"}, "files.time_zone", "Europe/Madrid"),
    ],
)
def test_a_mistake_stands_by_its_box(typed, name, words):
    profile, errors = check(typed)
    assert profile is None
    assert words in errors[name]


def test_a_point_that_may_mark_thousands_is_asked_about_once():
    def check(more, before=None):
        return profile_form.check(boxes.typed_in(FORM, RATING | more), before)

    point = {"trials.0.points.0.rpm": "90", "trials.0.points.0.power_kw": "6.500"}
    for typed in ({"costs.hull_cleaning": "25.000"}, {"engine.mcr_kw": "7.860"}, point):
        profile, errors = check(typed)
        assert profile is None
        assert "leave out the point" in errors[list(typed)[-1]]
    profile, _ = check({"propeller.diameter_m": "5.350", "costs.fuel_per_t": "612.1250"})
    assert (profile.propeller.diameter_m, profile.costs.fuel_per_t) == (5.35, 612.125)
    assert profile_form.check(shown(profile), profile) == (profile, {})
