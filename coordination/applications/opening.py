"""Opening an application, and receiving its lists. `lists` reads them afterwards, under no lock."""

from collections.abc import Sequence
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from coordination.applications.letters import wordings
from coordination.applications.models import Application, Part, ReceivedList
from coordination.cases import correspondence, references, timeline
from coordination.cases.models import Filing
from coordination.drafts.holding import family
from coordination.drafts.models import Draft
from coordination.formats.mime import Attachment
from coordination.mail import outbox
from coordination.mail.models import Incoming
from coordination.operators import contacts
from coordination.operators.models import Operator
from coordination.parties.locks import lock_parties
from coordination.parties.models import User
from coordination.words import say

State = ReceivedList.State


def _open(operator: Operator, by: User | None, now: datetime) -> Application:
    party = operator.party
    application = Application.objects.create(
        kind=Application.KIND,
        reference=references.issue(Application.KIND, party, now),
        sender=party,
        recipient=party,
        operator=operator,
        created_at=now,
    )
    timeline.record(application, "opened", say("application.opened", operator=operator), now, by=by)
    timeline.adopt(application, by)
    return application


@transaction.atomic
def receive(
    to: Application | Operator,
    files: Sequence[Attachment],
    *,
    message: Incoming | None = None,
    by: User | None = None,
    now: datetime,
) -> Application:
    """Keeps and acknowledges an operator's files, in one of its applications or in a new one."""
    lock_parties()
    if message and by and ReceivedList.objects.filter(message=message).exists():
        raise ValidationError(_("The list in this message has already been taken."))
    application = to if isinstance(to, Application) else _open(to, by, now)
    timeline.begin_change(application, None)
    application.lists.filter(state=State.FAULTY).update(state=State.SET_ASIDE)
    arrived_at = message.arrived_at if message else now
    for file in files:
        application.lists.create(
            message=message, by=by, arrived_at=arrived_at, name=file.name, data=file.data
        )
        text = say("application.list_arrived", name=file.name)
        timeline.record(application, "list", text, now, at=arrived_at, incoming=message, by=by)
    if message:
        Filing.objects.update_or_create(
            case=application, message=message, defaults={"meaning": Filing.Meaning.REQUEST, "guessed": False}
        )
        Incoming.objects.filter(pk=message.pk).update(state=Incoming.State.FILED)
    _acknowledge(application, [file.name for file in files], message, now)
    return application


def _acknowledge(application: Application, names: list[str], message: Incoming | None, now: datetime) -> None:
    """To the operator's contacts alone, since a sender can be forged."""
    operator, party = application.operator, application.sender
    if not (operator.addresses and party.addresses):
        return
    with translation.override(operator.language):
        files = _("Files: %(names)s") % {"names": ", ".join(names)} if names else ""
    facts = {"reference": application.reference, "operator": operator.name, "files": files}
    text = wordings.write(party, "acknowledgement", operator.language, **facts)
    for earlier in outbox.unsent().filter(
        pk__in=application.letters.values("message"), kind="acknowledgement"
    ):
        outbox.cancel(earlier, now)
    letter = correspondence.send(application, party, "acknowledgement", text, now, after=message)
    said = say("application.acknowledged", addresses=operator.addresses)
    timeline.record(application, "acknowledged", said, now, outgoing=letter)


@transaction.atomic
def from_draft(draft: Draft, operator: Operator, *, by: User, now: datetime) -> Application:
    """An application for the operator's cells in a draft that came by another way."""
    lock_parties()
    if known := Application.objects.filter(operator=operator, parts__draft=draft).first():
        return known
    drafts = family(draft)
    names = {name for each in drafts for name in each.cells.values_list("operator", flat=True).distinct()}
    own = {name for name in names if contacts.is_called(operator, name)}
    if names <= own | {""}:
        Draft.objects.filter(pk__in=[each.pk for each in drafts], operator=None).update(operator=operator)
    if not (own or Draft.objects.filter(pk=draft.pk, operator=operator).exists()):
        raise ValidationError({"operator": _("No cell of this draft is under a name of this operator.")})
    application = _open(operator, by, now)
    Part.objects.bulk_create(Part(application=application, draft=each) for each in drafts)
    timeline.record(application, "draft", say("application.of_draft", name=draft.name), now, by=by)
    # The file may also have other operators' rows, so it is not named to this one.
    if not draft.submitted_at:
        _acknowledge(application, [], None, now)
    return application
