"""The first release, installed from its commit, to measure beside today's source."""

import os
import subprocess
import sys
from pathlib import Path

RELEASE = "57857fd"
ROOT = Path(__file__).parents[2]
_PACKAGES = ("models", "services")


def environment(source=ROOT):
    """In it, `python -m propwatch` runs that source, compiled, with today's libraries."""
    folders = [str(source / name) for name in _PACKAGES]
    subprocess.run([sys.executable, "-m", "compileall", "-q", *folders], check=True)
    return os.environ | {"PYTHONPATH": os.pathsep.join(folders)}


def install_release(scratch):
    """Put the release in a new folder under `scratch`, and give the environment that runs it."""
    folder = Path(scratch, f"release-{RELEASE}")
    folder.mkdir()
    archive = subprocess.run(["git", "archive", RELEASE, *_PACKAGES], cwd=ROOT, capture_output=True)
    if archive.returncode:
        sys.exit(f"Commit {RELEASE} is needed: use a full clone, or run 'git fetch --unshallow'.")
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return environment(folder)
