"""Whether this server has made a backup. A file says so, since a backup must not write to the database."""

from contextlib import suppress

from django.conf import settings

_NAME = "backed-up"


def note() -> None:
    with suppress(OSError):  # the backup is good all the same
        (settings.HOME / _NAME).touch(mode=0o600)


def is_noted() -> bool:
    return (settings.HOME / _NAME).exists()
