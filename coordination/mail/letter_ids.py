"""Finds a message of ours by any Message-ID that it has had, or by our own headers in a copy."""

from collections.abc import Iterable, Mapping

from coordination.formats import mime
from coordination.mail.models import OtherId, Outgoing

_AT_ONCE = 900  # as many as one query takes on any database


def with_ids(ids: Iterable[str]) -> dict[str, int]:
    """Those of the IDs that are ours, in lower case and in brackets, each with its message's key."""
    wanted = sorted({f"<{each.lower().strip('<>')}>" for each in ids})
    found: dict[str, int] = {}
    for start in range(0, len(wanted), _AT_ONCE):
        batch = wanted[start : start + _AT_ONCE]
        found.update(OtherId.objects.filter(value__in=batch).values_list("value", "message"))
        found.update(Outgoing.objects.filter(message_id__in=batch).values_list("message_id", "pk"))
    return found


def first_of(ids: Iterable[str]) -> Outgoing | None:
    ids = [each.lower() for each in ids]
    ours = with_ids(ids)
    return next((Outgoing.objects.defer("raw").get(pk=ours[each]) for each in ids if each in ours), None)


def with_headers(stated: Mapping[str, str]) -> Outgoing | None:
    """A letter that was sent by hand has lost its ID, and keeps these. They must fit only one."""
    if not (stated.get("kind") and stated.get("reference")):
        return None
    alike = Outgoing.objects.filter(
        kind=stated["kind"], subject__contains=stated["reference"], cancelled_at=None
    )
    fitting = [
        letter
        for letter in alike
        if stated.items() <= {**mime.read(bytes(letter.raw)).details, "kind": letter.kind}.items()
    ]
    return fitting[0] if len(fitting) == 1 else None


def remember(letter: Outgoing, ids: Iterable[str]) -> None:
    ids = {each.lower() for each in ids}
    new = sorted(ids - with_ids(ids).keys())
    OtherId.objects.bulk_create([OtherId(message=letter, value=each) for each in new], ignore_conflicts=True)
