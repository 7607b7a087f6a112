"""An admin's tests of the mail settings. Each says what worked, or raises ValidationError with the cause."""

from datetime import datetime

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from coordination.mail import imap, mailbox, outbox
from coordination.mail.servers import parse_imap
from coordination.mail.templating import fill
from coordination.parties import audit
from coordination.parties.models import User
from coordination.words import say


def try_sending(*, by: User, now: datetime) -> str:
    """The message goes through the outbox like any other, but is tried only once."""
    if not outbox.configured():
        raise ValidationError(_("No mail server is set."))
    audit.record(by, say("outbox.tested"), now)
    text = fill("mail/letters/test.txt", name=by)
    message = outbox.queue(
        by.party,
        to=[by.email] if by.email else by.party.addresses,
        subject=text.subject,
        body=text.body,
        kind="test",
        now=now,
        automatic=True,
        internal=True,
    )
    outbox.deliver(now)
    message.refresh_from_db()
    if causes := [*filter(None, [message.last_error]), *message.failed.values()]:
        outbox.cancel(message, now)
        raise ValidationError(_("The test message was not sent. {cause}").format(cause=" ".join(causes)))
    if not message.sent_at:
        return _("The test message is on its way. The outbox shows what becomes of it.")
    return _("The mail server accepted a test message for {to}.").format(to=", ".join(message.recipients))


def try_reading(*, by: User, now: datetime) -> str:
    if not mailbox.configured():
        raise ValidationError(_("No mailbox is set."))
    audit.record(by, say("mailbox.tested"), now)
    server = parse_imap(settings.IMAP_URL)
    try:
        with imap.connect(server) as client:
            names = [server.folder, *imap.other_folders(client, server)[0]]
            count = sum(imap.status(client, name).messages for name in names)
    except Exception as error:
        raise ValidationError(
            _("The mailbox cannot be read. {cause}").format(cause=server.explain(error))
        ) from error
    return _("The mailbox can be read. Folders: {folders}. Messages in them: {count}.").format(
        folders=len(names), count=count
    )
