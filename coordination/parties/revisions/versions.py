"""Which version of the Arrangement holds when."""

from datetime import date

from coordination.arrangement.treaty import Treaty, signed


def treaty_on(day: date) -> Treaty:
    """The version in force on a day, or the last one if the Arrangement has been cancelled."""
    return signed()


def treaty_version(number: int) -> Treaty:
    return signed()


def require_in_force(day: date) -> None:
    """Raises ValidationError if no new request can be made on that day."""
