"""The manual's examples run, its links lead somewhere, and its list of public names is whole."""

import importlib
import pkgutil
import re
from pathlib import Path

import pytest

import propwatch
import propwatch_models
from propwatch.readers import read_table
from propwatch.simulator import write_demo_fleet

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def test_the_python_examples_run(tmp_path, monkeypatch, capsys):
    write_demo_fleet(tmp_path / "propwatch-demo" / "fleet")
    monkeypatch.chdir(tmp_path)
    for example in (block for page in PAGES for block in blocks(page, "python")):
        exec(example, {})
        assert capsys.readouterr().out


@pytest.mark.parametrize("example", blocks(ROOT / "docs" / "files.md", "text"))
def test_each_shape_reads_as_it_is_shown(example):
    first = read_table(example.encode(), name="example", kind="noon").readings
    assert (first.time_s[0], first["rpm"][0], first["power_kw"][0]) == (1_742_212_800, 107.9, 5427)


def test_the_public_names_are_those_listed():
    table = (
        (ROOT / "docs" / "python.md").read_text(encoding="utf-8").partition("## Public names")[2]
    )
    rows = [re.findall(r"`([\w.]+)`", line) for line in table.splitlines()]
    listed = {row[0]: set(row[1:]) for row in rows if row}
    packages = [
        found.name
        for root in (propwatch, propwatch_models)
        for found in pkgutil.walk_packages(root.__path__, f"{root.__name__}.")
        if found.ispkg
    ]
    modules = {name: importlib.import_module(name) for name in {*packages, *listed}}
    assert {name: set(m.__all__) for name, m in modules.items() if hasattr(m, "__all__")} == listed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
    ):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
