"""The data folder, with the SQLite file and the generated secret key, readable by its owner alone."""

import secrets
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from django.core.exceptions import ImproperlyConfigured


def prepare(home: Path, database: Mapping[str, Any]) -> None:
    """Makes the SQLite file private from the start. SQLite gives its journals the same mode."""
    if database["ENGINE"].endswith("sqlite3"):
        file = Path(database["NAME"])
        if file.parent == home:
            _create(home)
        if not file.exists():
            file.touch(0o600)
        if not file.stat().st_size:  # one of Django's own commands may have left an empty one
            file.chmod(0o600)


@cache
def secret_key(home: Path) -> str:
    file = home / "secret-key"
    try:
        if not file.exists():
            _create(home)
            # Linking a finished file into place lets processes that start together agree on one key.
            with tempfile.NamedTemporaryFile("w", dir=home) as draft, suppress(FileExistsError):
                print(secrets.token_urlsafe(50), file=draft, flush=True)
                file.hardlink_to(draft.name)
        key = file.read_text().strip()
    except OSError as error:
        raise _unusable(home, error) from error
    if not key:
        raise ImproperlyConfigured(f"{file} is empty. Delete it to have a new key made, or set SECRET_KEY.")
    return key


def _create(home: Path) -> None:
    try:
        home.mkdir(0o700, parents=True, exist_ok=True)
        if not any(home.iterdir()):  # a folder that holds other things is not ours to close
            with suppress(PermissionError):
                home.chmod(0o700)
    except OSError as error:
        raise _unusable(home, error) from error


def _unusable(home: Path, error: OSError) -> ImproperlyConfigured:
    return ImproperlyConfigured(f"COORDINATION_HOME: the folder {home} cannot be used: {error.strerror}.")
