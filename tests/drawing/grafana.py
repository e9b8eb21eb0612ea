"""Draws a dashboard in Chromium with Grafana's own libraries, from a real InfluxDB."""

import json
import subprocess
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from propwatch_models.units import DAY_S
from tests.support.grafana_schema import MODULES, node
from tests.support.influx import raw_query
from tests.support.loopback import serving

WIDTH_PX = 1366
_ROW_PX, _HEAD_PX = 38, 110

_PAGE = b"""<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">
<link rel="stylesheet" href="/page.css"><body style="margin: 0"><div id="root"></div>
<script>window.grafanaBootData = {settings: {featureToggles: {}}, user: {}, navTree: []}</script>
<script src="/page.js"></script>"""
_FONT = "@fontsource/inter/files/inter-latin-{}-normal.woff2"
_FONTS = {"Inter-Regular.woff2": _FONT.format(400), "Inter-Medium.woff2": _FONT.format(500)}


@dataclass(frozen=True)
class Panel:
    title: str
    errors: list
    shows: str = "nothing"
    """Or `table`, `figures`, `chart`, or `undrawn` for a kind that is not on npm."""
    text: str = ""
    rows: list = field(default_factory=list)
    """Of a table: each cell's text by its heading."""
    axis_from: float | None = None
    """Of a chart: the value at the foot of its axis."""
    links: list = field(default_factory=list)
    overflows: list = field(default_factory=list)


@dataclass(frozen=True)
class Drawing:
    panels: dict
    """By title."""
    choices: dict
    """The ship picker's names, by id."""
    page_errors: list

    def faults(self, may_be_empty=()):
        found = [f"error: {error}" for error in self.page_errors]
        for title, panel in self.panels.items():
            found += [f"error in '{title}': {error}" for error in panel.errors]
            found += [f"overflow in '{title}': {what}" for what in panel.overflows]
            if panel.shows == "nothing" and title not in may_be_empty:
                found.append(f"empty: '{title}'")
        return found


class Grafana:
    def __init__(self, page, now_s):
        self.page, self.now_s, self._start_s, self._errors = page, now_s, now_s, []
        page.on("console", lambda said: said.type == "error" and self._errors.append(said.text))
        page.on("pageerror", lambda error: self._errors.append(str(error)))

    def draw(self, dashboard, vessel=None, *, days_later=0):
        """As if opened with `?var-vessel=`."""
        self.now_s = self._start_s + days_later * DAY_S
        rows = max(p["gridPos"]["y"] + p["gridPos"]["h"] for p in dashboard["panels"])
        # A table draws its rows only once it is in view.
        self.page.set_viewport_size({"width": WIDTH_PX, "height": _ROW_PX * rows + _HEAD_PX})
        asked = {"dashboard": dashboard, "vessel": vessel, "nowMs": 1000 * self.now_s}
        drawn = self.page.evaluate("asked => draw(JSON.parse(asked))", json.dumps(asked))
        errors, self._errors = self._errors, []
        panels = {panel["title"]: Panel(**panel) for panel in drawn["panels"]}
        return Drawing(panels, drawn["choices"], errors)


@contextmanager
def drawing_from(database, now_s, browser, scratch):
    """The clocks of the page and of InfluxQL's `now()` both stand at `now_s`."""
    bundle = Path(__file__).parent / "page" / "bundle.cjs"
    subprocess.run([node(), bundle, MODULES, scratch / "page.js"], check=True, timeout=600)

    def answer(request):
        name = request.path.rpartition("/")[2]
        if name == "query":
            statement = request.body.decode().replace("now()", f"{grafana.now_s}s")
            return 200, raw_query(database, statement, epoch="ms").data
        if name.endswith(".svg"):
            icon = request.path.removeprefix("/public/build/")
            return 200, (MODULES / "@grafana/ui/dist/public" / icon).read_bytes()
        if name in _FONTS:
            return 200, (MODULES / _FONTS[name]).read_bytes()
        if name in ("page.js", "page.css"):
            return 200, (scratch / name).read_bytes()
        return (404, b"") if name else (200, _PAGE)

    with serving(answer) as url, browser.new_context(locale="en-GB") as context:
        grafana = Grafana(context.new_page(), now_s)
        grafana.page.goto(url)
        yield grafana
