"""Latvia has asked its operator about Estonia's request for Valga, and has the operator's view."""

from datetime import datetime, timedelta
from email.message import EmailMessage
from email.utils import format_datetime, make_msgid

from django.utils import timezone

from coordination.cases import filing
from coordination.mail import inbox, outbox
from coordination.requests.models import Request
from coordination.requests.review import background, consulting
from coordination.site.demo.cast import user

ADDRESS = "planning@mobile-lv.example"


def populate(now: datetime) -> None:
    officer, case = user("lva-officer"), Request.objects.get(rounds__cells__ref="EE-0101")
    asked_at, answered_at = now - timedelta(12), now - timedelta(5)
    concerned = consulting.concerned(case, background.whole(case, now).rows())
    (consultation,) = consulting.ask(
        case,
        [each for each in concerned if each.name == "Example Mobile LV"],
        {"Example Mobile LV": [ADDRESS]},
        answer_by=timezone.localdate(now) + timedelta(2),
        note="",
        by=officer,
        now=asked_at,
    )
    outbox.record_sent(consultation.letter, on=timezone.localdate(asked_at), by=officer, now=asked_at)

    message = EmailMessage()
    message["From"], message["To"] = ADDRESS, officer.party.addresses[0]
    message["Subject"] = f"RE: {consultation.letter.subject}"
    message["Date"] = format_datetime(answered_at)
    message["Message-ID"] = make_msgid(domain="demo.example")
    message["In-Reply-To"] = consultation.letter.message_id
    message.set_content("EE-0101 would cover the centre of Valka. We can accept it only within the levels.")
    inbox.receive(message.as_bytes(), arrived_at=answered_at, now=answered_at)
    filing.file_new(answered_at)
