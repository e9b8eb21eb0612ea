import json

import pytest

from propwatch.errors import PropwatchError
from propwatch.readers import read_profile

ENGINE = "[engine]\nmcr_kw = 7860\nmcr_rpm = 129\n"
NAMED = f'name = "Peñón"\n{ENGINE}'


@pytest.mark.parametrize(
    "content",
    [
        NAMED.encode("utf-8-sig"),
        NAMED.encode("utf-16"),
        NAMED.encode("cp1252"),
        NAMED.replace("\n", "\r").encode(),
        NAMED.replace(" = ", "\xa0= ").encode(),
        NAMED.replace("7860", '"7860"').encode(),
        json.dumps({"name": "Peñón", "engine": {"mcr_kw": 7860, "mcr_rpm": 129}}).encode(),
    ],
)
def test_forms_give_the_clean_profile(content):
    assert read_profile(content, name="p") == read_profile(NAMED.encode(), name="p")


@pytest.mark.parametrize(
    ("content", "says"),
    [
        ("", "empty"),
        ('name = "x"', "[engine] is missing: it needs mcr_kw and mcr_rpm"),
        ("[engine]\nmcr_kw = 7860", "[engine] mcr_rpm is missing"),
        (ENGINE + "mcr_kW = 1", "did you mean 'mcr_kw'?"),
        ("mcr_kw = 7860", "belongs under [engine]"),
        (ENGINE.replace("7860", "7.86"), "[engine] mcr_kw = 7.86 must be at least 50"),
        (ENGINE.replace("7860", "7,860"), "line 2: 'mcr_kw = 7,860' is not valid TOML: write a"),
        (ENGINE.replace("7860", '"7860 kW"'), "must be a plain number"),
        (
            ENGINE + 'limits = "WinDG"',
            "[engine] limits = 'WinDG' is not known: did you mean 'wingd'",
        ),
        (ENGINE + "limits = man", "put text in quotes"),
        (ENGINE + "limits = “man”", "straight quotes"),
        (ENGINE + "mcr_kw = 1\n", "twice"),
        (ENGINE + "[trials]\npoints = []", "double brackets"),
        (ENGINE + "[[trials]]\npoints = [{ rpm = 99 }]", "no. 1 points no. 1 power_kw is missing"),
        (ENGINE + '[columns]\npower = "P"', "did you mean 'power_kw'?"),
        (ENGINE + '[columns]\nN_ME = "rpm"', "wrong way round"),
        (ENGINE + "[columns]\nrpm = 3", "[columns] rpm must be a heading in quotes"),
        (ENGINE + '[columns]\nrpm = "A"\nhours = "A"', "to both"),
        (ENGINE + '[units]\npower_kw = "hp"', "ambiguous"),
        (ENGINE + '[units]\npower_kw = "metrik_hp"', "did you mean 'metric_hp'?"),
        (ENGINE + '[units]\ndraft_m = "ft"', "did you mean 'draught_m'?"),
        (ENGINE + '[files]\ntime_zone = "Europe/Madird"', "did you mean 'Europe/Madrid'?"),
        (ENGINE + '[files]\nencoding = "zip"', "encoding = 'zip' is not known"),
        ('{"engine": {"mcr_kw": 7860,}}', "not valid JSON"),
        ("a = " + "[" * 5000 + "]" * 5000, "nesting"),
    ],
    ids=lambda value: value[-40:],
)
def test_mistakes_are_told_in_plain_words(content, says):
    with pytest.raises(PropwatchError, match=r"^vessel\.toml") as caught:
        read_profile(content.encode(), name="vessel.toml")
    assert says in str(caught.value)
    assert "\n" not in str(caught.value)
