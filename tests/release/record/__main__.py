"""Runs whichever propwatch Python imports, and keeps what it writes in tests/release/NAME."""

import argparse
import shutil
import tempfile
from pathlib import Path

import propwatch
from tests.release.pins import HERE, Pin
from tests.release.record.kafka import record_kafka
from tests.release.record.serve import record_serve
from tests.release.story import story
from tests.release.surface import SURFACES


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.release.record", description=__doc__)
    parser.add_argument("name", help="the release's short commit hash")
    folder = HERE / parser.parse_args().name
    if folder.exists():
        parser.error(f"{folder} exists, and a pin is never rewritten")
    print(f"Recording the propwatch in {Path(propwatch.__file__).parent}")
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        pin, told = Pin(scratch / "pin"), story()
        pin.save("story.json.gz", told)
        record_serve(pin, scratch / "serve", told)
        record_kafka(pin, scratch / "kafka", told)
        for name, surface in SURFACES.items():
            (scratch / name).mkdir()
            pin.save(f"surface/{name}.json", surface.describe(scratch / name, None))
        shutil.copytree(pin.folder, folder)
    print(f"Wrote {folder}")


main()
