"""Redraws docs/images/fleet-page.png: `python -m tests.support.fleet_picture`."""

import shutil
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

from propwatch.live.messages import to_messages
from propwatch.sender.demo import Replay
from propwatch.simulator.demo import demo_ships
from propwatch.simulator.telemetry import overload_period_s
from propwatch_models.units import DAY_S, HOUR_S
from tests.support.processes import Processes, wait_until

PICTURE = Path(__file__).parents[2] / "docs/images/fleet-page.png"
_SILENT, _SILENT_FOR_S, _OVERLOADED_FOR_S = "sim-fouled", 12 * DAY_S, 900


@contextmanager
def served_demo_fleet():
    """One ship is in the last overload of her scenario, and another has stopped reporting."""
    with tempfile.TemporaryDirectory() as folder, Processes(folder) as processes:
        server = processes.start("serve").ready()
        for vessel, ship in demo_ships().items():
            now_s = int(time.time())
            until_s = now_s - _SILENT_FOR_S * (vessel == _SILENT)
            replay = Replay.starting(vessel, ship, until_s)
            if vessel == "sim-overloaded":
                start_s = max(
                    overload_period_s(o, ship.scenario)[0] for o in ship.scenario.overloads
                )
                replay = Replay(vessel, ship, now_s - start_s - _OVERLOADED_FOR_S)
            elif vessel != _SILENT:  # some hours on, or each noon report would have just come
                replay = Replay.starting(vessel, ship, now_s - 5 * HOUR_S)
            for event in replay.history(until_s, time.time_ns() // 1000):
                for message in to_messages(event):
                    sent = server.http.post(f"/v1/vessels/{vessel}/events", content=message)
                    sent.raise_for_status()
        wait_until(server.is_idle, "the fits")
        yield server


def draw(server):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 1056, "height": 900})
        tab.goto(server.url)
        row = tab.locator("tbody tr").nth(3).bounding_box()
        shown = {"x": 0, "y": 0, "width": 1056, "height": row["y"] + row["height"]}
        tab.screenshot(path=PICTURE, clip=shown, full_page=True)


if __name__ == "__main__":
    with served_demo_fleet() as running:
        draw(running)
