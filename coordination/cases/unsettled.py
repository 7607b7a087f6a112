"""The mail of a case that waits for an officer's word, as its page and the first page show it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from coordination.cases import attaching, concerns, correspondence
from coordination.cases.models import Case, Filing
from coordination.formats.mime import Attachment
from coordination.mail import inbox
from coordination.mail.models import Incoming, Outgoing
from coordination.pages.tasks import Task
from coordination.parties.models import Party
from coordination.requests.clock import holds
from coordination.requests.models import Request, Status

AT_MOST = 30  # on one page; the next appear as these are cleared


@dataclass(frozen=True)
class Unread:
    filed: Filing
    attachments: list[Attachment]
    holds: bool
    doubts_mark: bool  # it would have held a mark that has been made
    letters: list[Outgoing]  # of a report: those of ours that may have bounced, the likeliest first


@dataclass(frozen=True)
class Unsettled:
    unread: list[Unread]
    more: int
    elsewhere: int  # those that hold from the inbox of the other hosted Party
    delays: QuerySet[Filing]
    overdue: bool  # a round that they hold is past its last day

    @property
    def holds(self) -> bool:
        return any(each.holds for each in self.unread)

    @property
    def clearable(self) -> list[int]:
        """The keys of the messages. Nobody has read what a stand-in stands for."""
        messages = (each.filed.message for each in self.unread)
        return [message.pk for message in messages if message.nature != Incoming.Nature.STAND_IN]

    @property
    def has_guesses(self) -> bool:
        return any(each.filed.guessed and each.filed.message_id in self.clearable for each in self.unread)


def of_case(case: Case, party: Party, now: datetime) -> Unsettled:
    holding: dict[int, str] = {}
    doubting, overdue = set(), False
    if isinstance(case, Request) and case.sender == party:
        for round in case.rounds.filter(cells__status=Status.WAITING, cells__current=True).distinct():
            held_by = dict(holds.holding_messages(round).values_list("pk", "message__party"))
            holding |= held_by
            overdue |= bool(held_by and round.clock and round.clock.has_run_out(now))
        doubting = set(attaching.doubting_marks(case).values_list("pk", flat=True))
    filings = case.filings.filter(meaning=Filing.Meaning.UNCLASSIFIED, message__party=party)
    shown = filings.select_related("message").defer("message__raw").order_by("message__arrived_at", "pk")
    unread = [
        Unread(f, inbox.attachments(f.message), f.pk in holding, f.pk in doubting, may_have_bounced(f))
        for f in shown[:AT_MOST]
    ]
    elsewhere = sum(owner != party.code for owner in holding.values())
    delays = _delays(party).filter(case=case)
    return Unsettled(unread, filings.count() - len(unread), elsewhere, delays, overdue)


def may_have_bounced(filed: Filing) -> list[Outgoing]:
    message = filed.message
    is_report = message.nature in (Incoming.Nature.BOUNCE, Incoming.Nature.REPORT)
    if not (is_report and filed.meaning == Filing.Meaning.UNCLASSIFIED):
        return []
    letters = [
        letter
        for letter in correspondence.letters(filed.case)
        if letter.party_id == message.party_id
        and letter.sent_at
        and not (letter.internal or letter.bounced_at)
    ]
    return sorted(letters, key=lambda letter: (letter.pk != message.answers_id, -letter.pk))


def _delays(party: Party) -> QuerySet[Filing]:
    running = Request.objects.filter(sender=party, recipient__hosted=False, stage__in=concerns.RUNNING)
    delays = Filing.objects.filter(case__in=running, message__nature=Incoming.Nature.DELAY, released=False)
    return delays.select_related("case", "message").defer("message__raw")


def tasks(party: Party, now: datetime) -> Iterator[Task]:
    for case in dict.fromkeys(filed.case for filed in _delays(party).order_by("case")):
        title = _("Check day 0 of {case}").format(case=case)
        detail = _("A mail server reported that our letter was delayed.")
        yield _task(case, title, detail)
    reports = Filing.objects.filter(meaning=Filing.Meaning.UNCLASSIFIED, ground=Filing.Ground.RECIPIENT)
    for case in Case.objects.filter(
        filings__in=reports.filter(message__party=party), recipient=party
    ).distinct():
        title = _("Check that our letter about {case} arrived").format(case=case)
        detail = _("A mail system may be reporting that it failed.")
        yield _task(case, title, detail)
    for case in marks_in_doubt(party):
        title = _("Check the coordination by silence of {case}").format(case=case)
        detail = _(
            "A message that nobody has read would have held it. The mark stands until a reply is recorded."
        )
        yield _task(case, title, detail)


def _task(case: Case, title: str, detail: str) -> Task:
    url = case.get_absolute_url()
    return Task(title=title, detail=detail, aside=detail, url=url, matter=case.reference, urgent=True)


def marks_in_doubt(party: Party) -> list[Request]:
    unread = Filing.objects.filter(meaning=Filing.Meaning.UNCLASSIFIED, released=False).values("case")
    marked = Request.objects.filter(
        pk__in=unread, sender=party, counts__has_key=Status.COORDINATED_BY_SILENCE
    )
    return [case for case in marked.order_by("pk") if attaching.doubting_marks(case).exists()]
