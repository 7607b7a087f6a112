"""Requests as a kind of case."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from coordination.arrangement.clock import Clock
from coordination.cases.kinds import CaseKind, File, Holds, Intake, Taken
from coordination.cases.models import Case, Filing
from coordination.formats.pdf.document import Pdf
from coordination.mail.models import Incoming, Outgoing
from coordination.parties.models import Party
from coordination.requests import evidence, overlaps
from coordination.requests.clock import holds, periods, proof, receipt, screening, status
from coordination.requests.incoming import cell_matching, opening, possible_requests
from coordination.requests.models import Consultation, Request, RequestedCell, Round, Status
from coordination.requests.review import consulting
from coordination.words import Statement


@dataclass(frozen=True)
class RequestIntake(Intake):
    message: Incoming
    found: opening.Found
    answers: list[Consultation]  # our letters to operators, if it is an operator's view

    def take(self, now: datetime) -> Taken:
        for consultation in self.answers:
            consulting.file_answer(consultation, self.message, now)
        opened, about = opening.take(self.found, self.message, now)
        return Taken(
            opened=bool(opened),
            about=[*about, *cell_matching.returned_requests(self.found.notices, self.message.party)],
            opens_later=bool(self.found.fault),
            exclusive=self.found.has_cells or bool(self.answers),
        )

    def queue_if_in_doubt(self, now: datetime, *, filed: bool) -> None:
        opening.queue_if_in_doubt(self.message, self.found, now, filed=filed or bool(self.answers))


class RequestKind(CaseKind):
    route = "requests:request"
    reference_mark = ""
    reference_digits = 4
    filed_template = "requests/filed_message.html"
    entry_template = "requests/enter_message.html"
    events_in_outcome = (proof.KIND,)
    events_in_confidence = ("consulted", "view", "approval")

    def read_mail(self, message: Incoming) -> Intake:
        return RequestIntake(message, opening.read(message), consulting.answered_by(message))

    def queue_after_fault(self, message: Incoming, reason: Statement, now: datetime) -> None:
        opening.queue_after_fault(message, reason, now)

    def keeps_in_queue(self, message: Incoming) -> bool:
        return opening.has_notices(message)

    def clock_if_opened(self, message: Incoming) -> Clock | None:
        return possible_requests.clock_of(message)

    def counts_silence(self, case: Case, party: Party) -> bool:
        return case.sender_id == party.pk

    def waiting_at(self, message: Incoming, now: datetime) -> list[Case]:
        return [round.request for round in periods.rounds_running_at(message, now)]

    def cell_refs(self, cases: Collection[int]) -> Iterable[tuple[int, str]]:
        cells = RequestedCell.objects.filter(round__request__in=cases)
        return cells.values_list("round__request", "ref").order_by().distinct()

    def addresses_asked(self, party: Party) -> set[str]:
        running = Round.objects.filter(request__recipient=party, request__stage__in=periods.RUNNING)
        recipients = running.exclude(letter=None).values_list("letter__recipients", flat=True)
        return {address.lower() for to in recipients for address in to}

    def holds(self, case: Case, party: Party, now: datetime) -> Holds:
        rounds = Round.objects.filter(request=case.pk, request__sender=party)
        inboxes: dict[int, str] = {}
        overdue = False
        for round in rounds.filter(cells__status=Status.WAITING, cells__current=True).distinct():
            held_by = dict(holds.holding_messages(round).values_list("pk", "message__party"))
            inboxes |= held_by
            overdue |= bool(held_by and round.clock and round.clock.has_run_out(now))
        return Holds(inboxes, overdue)

    def doubting_marks(self, case: Case) -> QuerySet[Filing]:
        return holds.doubting_marks(case if isinstance(case, Request) else _request(case))

    def reply_address(self, case: Case, party: Party) -> str:
        return reverse("requests:record_reply", args=[case.reference]) if case.sender_id == party.pk else ""

    def distrust_filing(self) -> None:
        screening.distrust(Request.objects.all())

    def review_filing(self, now: datetime) -> None:
        screening.judge_stale(now)

    def settle(self, case: Case, now: datetime) -> None:
        status.settle(_request(case), now)

    def acknowledged(self, case: Case, message: Incoming, now: datetime) -> None:
        receipt.acknowledged(_request(case), message, now)

    def arrived_earlier(self, message: Incoming, before: datetime, now: datetime) -> None:
        receipt.arrived_earlier(message, before, now)
        # It may now fall within a period, so no sweep may mark before it is judged.
        screening.distrust(Request.objects.filter(sender=message.party))
        transaction.on_commit(lambda: screening.judge_message_again(message, now), robust=True)

    def may_send_again(self, letter: Outgoing) -> bool:
        return overlaps.may_repeat(letter)

    def sent_again(self, case: Case, letter: Outgoing, copy: Outgoing, now: datetime) -> None:
        receipt.sent_again(_request(case), letter, copy, now)

    def record_title(self, case: Case) -> str:
        return _("Record of request {reference}").format(reference=case.reference)

    def particulars(self, case: Case) -> list[tuple[str, str]]:
        return [(_("Arrangement"), _("version {version}").format(version=_request(case).treaty_version))]

    def write_outcome(self, document: Pdf, case: Case, party: Party, now: datetime) -> None:
        evidence.write_outcome(document, _request(case), party, now)

    def evidence_files(self, case: Case, party: Party) -> Iterable[File]:
        return evidence.calculations(_request(case), party)


def _request(case: Case) -> Request:
    return Request.objects.get(pk=case.pk)


REQUESTS = RequestKind()
