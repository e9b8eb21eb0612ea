"""The folders that releases wrote. Never change one: record a new one."""

import gzip
import json
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).parent


@dataclass(frozen=True)
class Pin:
    """A name that ends in .gz is packed."""

    folder: Path

    def read(self, name):
        content = (self.folder / name).read_bytes()
        return gzip.decompress(content) if name.endswith(".gz") else content

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(gzip.compress(content, mtime=0) if name.endswith(".gz") else content)

    def load(self, name):
        return json.loads(self.read(name))

    def save(self, name, entries):
        """A line for each key, so that grep finds what a failing test names."""
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        self.write(name, ("{\n" + ",\n".join(lines) + "\n}\n").encode())


PINS = [Pin(story.parent) for story in sorted(HERE.glob("*/story.json.gz"))]
