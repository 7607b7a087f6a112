"""Who is told of a step: each hosted Party's staff by a warning, and any other Party by a letter."""

from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.cases.letters import compose_without_case
from coordination.formats.mime import Attachment
from coordination.formats.mime.attachment import BINARY
from coordination.formats.pdf.document import Pdf, shown
from coordination.formats.pdf.letter import add_letter
from coordination.mail import outbox, staff
from coordination.mail.models import Outgoing
from coordination.mail.templating import Text
from coordination.parties import letterhead
from coordination.parties.models import Party
from coordination.revisions import letters, terms
from coordination.revisions.models import StepLetter
from coordination.treaty import versions
from coordination.treaty.consent import lock_treaty
from coordination.treaty.models import Proposal, ProposalEvent
from coordination.words import Statement, in_english, say

KIND = "proposal"

Act = ProposalEvent.Act
_OPENING = {
    Proposal.Kind.REVISION.value: letters.REVISION,
    Proposal.Kind.CANCELLATION.value: letters.CANCELLATION,
    Proposal.Kind.NOTICE.value: letters.NOTICE,
}
_CLOSING = {
    Act.CONSENTED.value: letters.CONSENT,
    Act.DECLINED.value: letters.REFUSAL,
    Act.WITHDRAWN.value: letters.WITHDRAWAL,
}


def summary(proposal: Proposal) -> Statement:
    if proposal.kind == Proposal.Kind.REVISION:
        return say("proposal.revision", party=proposal.party, day=proposal.day)
    if proposal.kind == Proposal.Kind.NOTICE:
        return say("proposal.notice", party=proposal.party, day=proposal.day)
    return say("proposal.cancellation", party=proposal.party, day=proposal.day)


def headline(event: ProposalEvent) -> Statement:
    return say(f"proposal.{event.act}", proposal=summary(event.proposal))


def tell(event: ProposalEvent, now: datetime) -> None:
    """In the step's transaction. A missing address does not stop the step: its page offers the letter."""
    proposal, subject = event.proposal, headline(event)
    body = [f"{subject}.", event.note or proposal.reason, _changes(proposal)]
    path = reverse("revisions:proposal", args=[proposal.pk])
    for hosted in Party.objects.filter(hosted=True):
        staff.warn(hosted, subject=subject, body=body, path=path, now=now)
    if _goes_by_mail(event) and event.party.addresses and event.party.neighbour().addresses:
        _write(event, now)


def letter_of(event: ProposalEvent) -> Outgoing | None:
    letter = event.letters.select_related("message").defer("message__raw").last()
    return letter.message if letter else None


def has_not_reached(event: ProposalEvent) -> bool:
    """Whether a step of ours needs a letter: it has none, or its letter reached nobody."""
    letter = letter_of(event)
    return _goes_by_mail(event) and (letter is None or bool(letter.bounced_at))


@transaction.atomic
def send_again(proposal: Proposal, now: datetime) -> Outgoing:
    """The letter of the latest step, to the other Party's present addresses."""
    lock_treaty()
    event = proposal.events.latest("pk")
    if not has_not_reached(event):
        raise ValidationError(_("No letter about this is left to send."))
    return _write(event, now)


def _goes_by_mail(event: ProposalEvent) -> bool:
    return event.party.hosted and not event.party.neighbour().hosted


def _changes(proposal: Proposal) -> str:
    if not proposal.base_version:
        return ""
    changes = terms.differences(versions.treaty_version(proposal.base_version), proposal.treaty)
    return "\n".join(f"- {each.label} ({each.item}): {each.before} → {each.after}" for each in changes)


@in_english()
def _write(event: ProposalEvent, now: datetime) -> Outgoing:
    proposal, party = event.proposal, event.party
    text = compose_without_case(
        _CLOSING.get(event.act) or _OPENING[proposal.kind],
        party,
        proposal=summary(proposal),
        day=proposal.day,
        changes=_changes(proposal),
        version=proposal.base_version,
        note=event.note if event.act in _CLOSING else proposal.reason,
    )
    files = [_as_pdf(party, text, now)]
    if event.paper:
        files.append(Attachment(event.paper.name, BINARY, bytes(event.paper.data)))
    ours = StepLetter.objects.filter(event__proposal=proposal).values("message")
    earlier = list(Outgoing.objects.filter(pk__in=ours).defer("raw").order_by("pk"))
    message = outbox.queue(
        party,
        to=party.neighbour().addresses,
        subject=text.subject,
        body=text.body,
        kind=KIND,
        now=now,
        attachments=files,
        thread=[letter.message_id for letter in earlier],
        follows=earlier,
    )
    StepLetter.objects.create(event=event, message=message)
    return message


def _as_pdf(party: Party, text: Text, now: datetime) -> Attachment:
    document, today = Pdf(text.subject), timezone.localdate(now)
    add_letter(
        document,
        letterhead.of(party),
        addressee=party.neighbour().administration,
        about=shown(today),
        subject=text.subject,
        text=text.body,
    )
    return Attachment(f"{party.code}-letter-{today}.pdf", "application/pdf", document.render())
