"""A Party's office for tests: a clock that moves, the sweep, and mail in and out."""

import itertools
from contextlib import nullcontext
from datetime import datetime, time, timedelta
from email import message_from_bytes, policy
from email.message import EmailMessage
from zoneinfo import ZoneInfo

from django.utils import timezone

from coordination.cases import filing
from coordination.cases.models import Event
from coordination.formats import itu
from coordination.formats.exchange import Entry, Submission
from coordination.mail import inbox, outbox, smtp
from coordination.requests import replies
from coordination.requests.clock import deadlines, setbacks
from coordination.requests.decisions import Decision
from coordination.requests.incoming import opening, possible_requests
from coordination.requests.models import Request
from coordination.requests.outgoing import submission
from coordination.requests.summary import summary
from tests.samples import cell

RIGA = ZoneInfo("Europe/Riga")
DAY_0 = datetime(2027, 1, 11, 10, tzinfo=RIGA)
OURS, THEIRS = "coordination@lva.example", "coordination@est.example"
_ids = itertools.count()


def on_day(day, at="10:00"):
    return datetime.combine(DAY_0.date() + timedelta(day), time.fromisoformat(at), RIGA)


def estonian(ref, **changes):
    """A cell in Valga that needs Latvia's agreement."""
    place = {"country": "EST", "site": "Valga", "latitude": 57.7769, "longitude": 26.0473, "azimuth_deg": 250}
    return cell(ref=ref, **(place | {"pci": (170,)} | changes))


def notice(*entries, **heading):
    entries = tuple(each if isinstance(each, Entry) else Entry(ref=each.ref, cell=each) for each in entries)
    return itu.write_text(Submission(entries=entries, sender="EST", **heading))


def letter(
    subject="RE: your request", text="See below.", *, sender=THEIRS, answering=None, files=(), headers=None
):
    message = EmailMessage()
    message["From"], message["To"], message["Subject"] = sender, OURS, subject
    message["Message-ID"] = f"<{next(_ids)}@outlook.example>"
    if answering:
        message["In-Reply-To"] = message["References"] = answering.message_id
    for name, value in (headers or {}).items():
        message[name] = value
    message.set_content(text)
    for name, data in dict(files).items():
        message.add_attachment(data, "application", "octet-stream", filename=name)
    return message.as_bytes()


def failure_report(outgoing, recipient=THEIRS):
    return (
        f"From: MAILER-DAEMON@relay.example\nTo: {OURS}\nSubject: Undelivered Mail Returned to Sender\n"
        f"Message-ID: <{next(_ids)}@relay.example>\n"
        'Content-Type: multipart/report; report-type=delivery-status; boundary="b"\n\n'
        "--b\nContent-Type: text/plain\n\nIt could not be delivered.\n"
        "--b\nContent-Type: message/delivery-status\n\nReporting-MTA: dns; relay.example\n\n"
        f"Final-Recipient: rfc822; {recipient}\nAction: failed\nStatus: 5.1.1\n\n"
        f"--b\nContent-Type: text/rfc822-headers\n\nMessage-ID: {outgoing.message_id}\n\n--b--\n"
    ).encode()


class Office:
    def __init__(self, officer, settings, clock, monkeypatch):
        self.officer, self.party, self.clock = officer, officer.party, clock
        self.server_up = True
        self.left = []
        settings.EMAIL_URL = "smtp://127.0.0.1:1"  # never reached: the two functions below stand in for it
        monkeypatch.setattr(smtp, "connect", self._connect)
        monkeypatch.setattr(smtp, "send", self._send)

    def _connect(self, server):
        if not self.server_up:
            raise ConnectionRefusedError
        return nullcontext()

    def _send(self, session, sender, recipients, raw):
        self.left.append(message_from_bytes(raw, policy=policy.default))
        return smtp.SendResult(accepted=list(recipients))

    @property
    def acting(self):
        return {"by": self.officer, "now": timezone.now()}

    def go_to(self, day, at="10:00"):
        self.clock.move_to(on_day(day, at), tick=False)

    def sweep(self, day=None, at="10:00"):
        if day is not None:
            self.go_to(day, at)
        # A test's transaction never commits, so the last step does the work of the outbox's callback.
        for step in (
            setbacks.check,
            opening.try_again,
            filing.file_new,
            possible_requests.warn_due,
            deadlines.advance_due,
            outbox.deliver,
            deadlines.advance_due,
        ):
            step(timezone.now())

    def sent(self, kind):
        return [message for message in self.left if message["X-Coordination-Kind"] == kind]

    def submit(self, *cells, reason=""):
        cells = [cell(ref=each) if isinstance(each, str) else each for each in cells]
        listed = Submission(entries=tuple(Entry(ref=each.ref, cell=each) for each in cells))
        round = submission.submit_cells(self.party, listed, name="cells.csv", reason=reason, **self.acting)
        return round and round.request

    def receive(self, raw, arrived=None):
        message = inbox.receive(raw, arrived_at=arrived or timezone.now(), now=timezone.now())
        filing.file_new(timezone.now())
        message.refresh_from_db()
        return message

    def take_request(self, *refs, **heading):
        message = self.receive(
            letter("New cells", files={"t12.txt": notice(*map(estonian, refs), **heading)})
        )
        return Request.objects.get(filings__message=message)

    def record(self, case, received_on=None, message=None, **outcomes):
        on = received_on or timezone.localdate()
        replies.record(case, decisions(case, **outcomes), received_on=on, message=message, **self.acting)

    def answer(self, case, **outcomes):
        return replies.answer(case, decisions(case, **outcomes), **self.acting)


def keys(case, *refs):
    return [case.cells().get(ref=ref).pk for ref in refs]


def decisions(case, **outcomes):
    texts = {ref: "" if outcome == "agreed" else "Because." for ref, outcome in outcomes.items()}
    return {keys(case, ref)[0]: Decision(outcome, texts[ref]) for ref, outcome in outcomes.items()}


def shown(case):
    return summary(Request.objects.get(pk=case.pk))


def statuses(case):
    return {each["ref"]: each["status"] for each in shown(case)["cells"]}


def events(case, kind):
    return list(Event.objects.filter(case=case, kind=kind).order_by("pk"))


def body(message):
    return message.get_body(("plain",)).get_content()
