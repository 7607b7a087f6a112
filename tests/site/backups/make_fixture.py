"""Keeps the record of this release: `python -m tests.site.backups.make_fixture`.

That is a backup of its demo, its addresses and the digests of its migrations.
"""

import hashlib
import os
import tempfile
import tomllib

import django
from django.urls import get_resolver

from tests.installation import Installation
from tests.samples import DATA, ROOT


def back_up_the_demo(file):
    with tempfile.TemporaryDirectory() as folder, Installation(folder, COORDINATION_DEMO="1") as demo:
        demo.serve("--demo").wait_for("running at")
        demo.run("backup", file)


def addresses():
    from tests.site.test_routes import all_routes  # needs Django to be set up

    return "".join(f"/{route}\n" for route in sorted(set(all_routes(get_resolver().url_patterns))))


def migrations():
    lines = []
    for file in sorted(ROOT.glob("coordination/*/migrations/0*.py")):
        digest = hashlib.sha256(file.read_text("utf-8").encode()).hexdigest()
        lines.append(f"{digest}  {file.relative_to(ROOT).as_posix()}\n")
    return "".join(lines)


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    release = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    backup = DATA / "backups" / f"{release}.backup"
    if backup.exists():
        raise SystemExit(f"Release {release} has its record. Raise the version in pyproject.toml first.")
    back_up_the_demo(backup)
    (DATA / "releases" / f"{release}.addresses").write_text(addresses(), "utf-8")
    (DATA / "releases" / f"{release}.migrations").write_text(migrations(), "utf-8")
    print(f"{backup}: {backup.stat().st_size // 1024} kB")
