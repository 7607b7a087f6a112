"""Keeps this release's backup of the demo: `python -m tests.site.backups.make_fixture`."""

import tempfile
import tomllib

from tests.installation import Installation
from tests.samples import DATA, ROOT

if __name__ == "__main__":
    release = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    file = DATA / "backups" / f"{release}.backup"
    file.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, Installation(folder, COORDINATION_DEMO="1") as demo:
        demo.serve("--demo").wait_for("running at")
        demo.run("backup", file)
    print(f"{file}: {file.stat().st_size // 1024} kB")
