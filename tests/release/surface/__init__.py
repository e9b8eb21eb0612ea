"""What a program can depend on, as flat tables that are kept for each release.

Each module has `describe(folder, released)`, which gives the table for the propwatch that Python
imports, and `breaks(released, today)`, which names what a program would miss. `folder` is empty and
may be written to; `released` is the pinned table, or None while one is being recorded.
"""

from tests.release.surface import commands, influxdb, output, profile, python, routes, settings

SURFACES = {
    "commands": commands,
    "settings": settings,
    "profile": profile,
    "routes": routes,
    "output": output,
    "influxdb": influxdb,
    "python": python,
}
