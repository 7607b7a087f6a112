"""The demo's data: made on the first start, and made again if unfinished or of another release."""

import hashlib
import shutil
from datetime import datetime
from importlib import import_module

from django.conf import settings
from django.core.management import CommandError

from coordination.site import database


def is_ready() -> bool:
    stamp = settings.HOME / "complete"
    return stamp.is_file() and stamp.read_text() == _schema_digest() and database.is_initialised()


def build(now: datetime) -> None:
    if not settings.DEMO:
        raise CommandError("These are not the demo's settings. Start it with `coordination serve --demo`.")
    database.close()
    if settings.HOME.exists():
        shutil.rmtree(settings.HOME)
    database.upgrade()
    import_module("coordination.site.demo").populate(now)
    (settings.HOME / "complete").write_text(_schema_digest())


def _schema_digest() -> str:
    migrations = sorted(settings.PACKAGE.glob("*/migrations/*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in migrations)).hexdigest()
