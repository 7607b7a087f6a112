"""Requests at every stage, in both directions, and mail for an officer to deal with."""

from dataclasses import replace
from datetime import datetime, timedelta
from email.message import EmailMessage
from email.utils import format_datetime, make_msgid

from django.utils import timezone

from coordination.cases import filing, timeline
from coordination.drafts import services as drafts
from coordination.formats.exchange import Submission
from coordination.mail import inbox
from coordination.requests import replies
from coordination.requests.clock import deadlines
from coordination.requests.decisions import Decision
from coordination.requests.models import Request, Status
from coordination.requests.outgoing import submission, withdrawal
from coordination.site.demo.cast import cells, user

LATVIAN, ESTONIAN = "lva-officer", "est-officer"


def populate(now: datetime) -> None:
    def ago(days: int) -> datetime:
        return timezone.localtime(now).replace(hour=10, minute=days % 60) - timedelta(days)

    silent = _send(LATVIAN, ago(120), "LV-0301", "LV-0302", *(f"LV-080{n}" for n in range(1, 7)))
    deadlines.advance(silent, ago(75))
    deadlines.advance(silent, ago(54))

    agreed = _send(ESTONIAN, ago(110), "EE-0201", *(f"EE-050{n}" for n in range(1, 5)))
    _answer(agreed, ago(98), {"EE-0201": Decision(Status.AGREED)})

    held = _send(LATVIAN, ago(68), "LV-0601")
    deadlines.advance(held, ago(23))
    _mail(held, ago(21), "Automatic reply: {case}", "I am out of the office until Monday.", automatic=True)
    _mail(
        held, ago(5), "RE: Coordination request {case}", "We have a concern about Ipiķi. Details will follow."
    )

    _amended(ago(60), ago(41), ago(30))

    reminded = _send(LATVIAN, ago(52), "LV-0101", "LV-0102", "LV-0103")
    conditions = Decision(Status.AGREED_WITH_CONDITIONS, "Provided that the downtilt stays at 3° or more.")
    _answer(reminded, ago(20), {"LV-0103": conditions})
    deadlines.advance(reminded, ago(7))
    timeline.add_note(
        reminded, "The operator hopes to switch LV-0101 on in spring.", by=user(LATVIAN), now=ago(4)
    )

    due = _send(ESTONIAN, ago(39), "EE-0101", "EE-0102", "EE-0103")
    deadlines.advance(due, ago(8))

    asked = _send(LATVIAN, ago(24), "LV-0501", "LV-0502")
    question = Decision(Status.QUESTION, "Could this sector be synchronised, or turned away from Misso?")
    _answer(asked, ago(9), {"LV-0501": Decision(Status.AGREED), "LV-0502": question})

    withdrawn = _send(LATVIAN, ago(18), "LV-0701")
    chosen = [cell.pk for cell in withdrawn.cells()]
    withdrawal.withdraw(withdrawn, chosen, note="The site will not be built.", by=user(LATVIAN), now=ago(11))

    _send(ESTONIAN, ago(6), "EE-0301", "EE-0401")
    fresh = _send(LATVIAN, ago(3), "LV-0401")
    _mail(
        fresh,
        ago(1),
        "About {case}",
        "Writing from home: we will reply next week.",
        sender="home@post.example",
    )
    deadlines.advance_due(now)


def _amended(sent: datetime, answered: datetime, again: datetime) -> None:
    case = _send(LATVIAN, sent, "LV-0201", "LV-0202", "LV-0203")
    refusal = Decision(Status.REFUSED, "It points at Ikla. Please lower the power by 6 dB.")
    _answer(
        case,
        answered,
        {"LV-0201": refusal, "LV-0202": Decision(Status.AGREED), "LV-0203": Decision(Status.AGREED)},
    )
    refused, officer = case.cells().get(ref="LV-0201"), user(LATVIAN)
    draft = submission.start_amendment(case, [refused.pk], by=officer, now=again)
    quieter = replace(refused.checked.cell, eirp_dbw=refused.checked.cell.eirp_dbw - 6)
    drafts.replace_cell(draft, refused.ref, quieter, by=officer, now=again)
    submission.submit(draft, note="The power is 6 dB lower, as you asked.", by=officer, now=again)


def _send(login: str, when: datetime, *refs: str) -> Request:
    officer = user(login)
    listed = Submission(entries=cells(*refs))
    round = submission.submit_cells(officer.party, listed, name=f"{refs[0]}.xlsx", by=officer, now=when)
    assert round
    return round.request


def _answer(case: Request, when: datetime, decisions: dict[str, Decision]) -> None:
    keys = dict(case.cells().values_list("ref", "pk"))
    officer = user(f"{case.recipient_id.lower()}-officer")
    replies.answer(case, {keys[ref]: decision for ref, decision in decisions.items()}, by=officer, now=when)


def _mail(
    case: Request, when: datetime, subject: str, text: str, *, sender: str = "", automatic: bool = False
) -> None:
    message = EmailMessage()
    message["From"] = sender or case.recipient.addresses[0]
    message["To"] = case.sender.addresses[0]
    message["Subject"] = subject.format(case=case)
    message["Date"] = format_datetime(when)
    message["Message-ID"] = make_msgid(domain="demo.example")
    if automatic:
        message["Auto-Submitted"] = "auto-replied"
    message.set_content(text)
    inbox.receive(message.as_bytes(), arrived_at=when, now=when)
    filing.file_new(when)
