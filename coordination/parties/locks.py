"""The first lock of every change to a case."""

from coordination.parties.models import Party


def lock_parties() -> list[Party]:
    """Until the transaction ends, nobody else changes a case, a received message or what is agreed.

    Such changes are short and rare, and each may touch many rows in any order. So they take turns on the
    only rows that always exist, as all writers do on SQLite.
    """
    return list(Party.objects.select_for_update(no_key=True).order_by("code"))
