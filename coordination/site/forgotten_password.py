"""A link by e-mail. It goes straight to the mail server, since colleagues can read the outbox."""

import logging
import threading
from datetime import datetime, timedelta
from email.utils import make_msgid

from django import forms
from django.conf import settings
from django.contrib import messages
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.formats import mime
from coordination.mail import outbox, smtp
from coordination.mail.servers import parse_smtp
from coordination.mail.templating import fill
from coordination.parties import accounts, audit
from coordination.parties.access import public
from coordination.parties.models import User
from coordination.words import say

logger = logging.getLogger(__name__)

PAUSE = timedelta(minutes=10)  # between two links to one user, so that nobody can fill their mailbox


class WhoForm(forms.Form):
    who = forms.CharField(label=gettext_lazy("User name or e-mail address"), max_length=254)


@public
def page(request: HttpRequest) -> HttpResponse:
    if not outbox.configured():
        raise Http404
    form = WhoForm(request.POST or None)
    if form.is_valid():
        site = settings.BASE_URL or request.build_absolute_uri("/").rstrip("/")
        mail_links(form.cleaned_data["who"], site, timezone.now())
        messages.info(request, _("If that login has an e-mail address, a link is on its way to it."))
        return redirect("parties:login")
    return render(request, "site/forgotten.html", {"form": form})


def mail_links(who: str, site: str, now: datetime) -> None:
    users = User.objects.filter(
        Q(pk__in=[user.pk for user in accounts.named(who)]) | Q(email__iexact=who), is_active=True
    )
    not_lately_mailed = users.exclude(email="").exclude(link_mailed_at__range=(now - PAUSE, now + PAUSE))
    for user in not_lately_mailed.select_related("party"):
        if user.party.addresses and not_lately_mailed.filter(pk=user.pk).update(link_mailed_at=now):
            audit.record(None, say("account.link_asked_for", name=user.username), now, party=user.party)
            # In a thread, or the mail server's delay would tell a stranger that the name exists.
            threading.Thread(target=_send, args=(user, site, now), name="password link").start()


def _send(user: User, site: str, now: datetime) -> None:
    server, sender = parse_smtp(settings.EMAIL_URL), user.party.addresses[0]
    text = fill(
        "site/letters/password.txt",
        name=user.username,
        hours=settings.PASSWORD_RESET_TIMEOUT // 3600,
        link=site + accounts.password_link(user),
    )
    try:
        raw = mime.compose(
            sender=sender,
            sender_name=user.party.administration,
            to=[user.email],
            subject=text.subject,
            body=text.body,
            message_id=make_msgid(domain=sender.rpartition("@")[2]),
            date=timezone.localtime(now),
            automatic=True,
        )
        with smtp.connect(server) as session:
            # With no envelope sender, no bounce brings the link to the shared inbox. Some servers want one.
            outcome = smtp.send(session, "", [user.email], raw)
            if not outcome.accepted:
                outcome = smtp.send(session, sender, [user.email], raw)
        failure = outcome.error or outcome.refused.get(user.email)
    except (OSError, ValueError) as error:
        failure = server.explain(error)
    if failure:
        logger.warning("The password link for %s could not be sent: %s", user.username, failure)
