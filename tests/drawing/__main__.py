"""Draws dashboards from simulated ships.

python -m tests.drawing                redraws docs/images/dashboard.png
python -m tests.drawing FOLDER         saves every dashboard, for every ship
"""

import sys
import tempfile
from pathlib import Path

from propwatch.grafana import definitions
from tests.drawing.fleet import stored
from tests.drawing.grafana import WIDTH_PX, drawing_from
from tests.support.browser import running_chromium
from tests.support.influx_fleet import dashboard_fleet

PICTURE = Path(__file__).parents[2] / "docs" / "images" / "dashboard.png"
_AWKWARDLY_NAMED = ("silent", "empty")


def main(folder=None):
    ships = dashboard_fleet()
    if not folder:
        ships = {vessel: ships[vessel] for vessel in ships if vessel not in _AWKWARDLY_NAMED}
    with (
        tempfile.TemporaryDirectory() as scratch,
        stored(ships, Path(scratch)) as fleet,
        running_chromium() as browser,
        drawing_from(fleet.database, fleet.now_s, browser, Path(scratch)) as grafana,
    ):
        dashboards = {dashboard["uid"]: dashboard for dashboard in definitions.dashboards()}
        if not folder:
            grafana.draw(dashboards["propwatch-fleet"])
            top = {"x": 0, "y": 0, "width": WIDTH_PX, "height": 1074}
            grafana.page.screenshot(path=PICTURE, clip=top)
            return
        Path(folder).mkdir(parents=True, exist_ok=True)
        for uid, dashboard in dashboards.items():
            for vessel in ships if dashboard["templating"].get("list") else [None]:
                drawing = grafana.draw(dashboard, vessel)
                for fault in drawing.faults(may_be_empty=drawing.panels):
                    print(f"{uid}, {vessel}: {fault}")
                grafana.page.screenshot(path=Path(folder) / f"{uid}-{vessel or 'all'}.png")


main(*sys.argv[1:])
