"""The demo's data: made on the first start, and made again if unfinished or of another release."""

import hashlib
from datetime import datetime
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.http import HttpRequest

from coordination.site import database, demo


def is_ready() -> bool:
    return _stamp().is_file() and _stamp().read_text() == _schema_digest() and database.is_initialised()


def build(now: datetime) -> None:
    if not settings.DEMO:
        raise CommandError("These are not the demo's settings. Start it with `coordination serve --demo`.")
    database.close()
    settings.HOME.parent.mkdir(0o700, parents=True, exist_ok=True)
    for file in (_stamp(), *settings.HOME.glob("coordination.sqlite3*")):
        file.unlink(missing_ok=True)
    database.upgrade()
    demo.populate(now)
    _stamp().write_text(_schema_digest())


def logins(request: HttpRequest) -> dict[str, Any]:
    """For the login page."""
    return {"demo": demo} if settings.DEMO else {}


def _stamp() -> Path:
    return settings.HOME / "complete"


def _schema_digest() -> str:
    migrations = sorted(settings.PACKAGE.glob("*/migrations/*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in migrations)).hexdigest()
