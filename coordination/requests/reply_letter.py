"""Our reply as it will leave: its words, its PDF and the file for another installation."""

import hashlib
from collections.abc import Iterator, Mapping
from datetime import datetime
from functools import cached_property

from django.utils import timezone

from coordination.cases import correspondence
from coordination.cases.letters import compose
from coordination.cases.phrases import named
from coordination.formats.mime import Attachment
from coordination.formats.reply.pdf import AnswerRow, write_pdf
from coordination.formats.text import one_line, printable
from coordination.parties import letterhead
from coordination.requests import letters
from coordination.requests.decisions import Decision, attachment
from coordination.requests.models import OUTCOMES, Reply, Request, RequestedCell, Status
from coordination.requests.phrases import pci_remark, pci_summary
from coordination.words import Statement, in_english, say

PDF_SUFFIX = "-reply.pdf"
_ANSWERS_QUOTED = 4
_QUOTED_UP_TO = 1000  # characters in all, so that the letter keeps to one page


class ReplyLetter:
    """Making one stores nothing. Its files are written when they are first needed."""

    @in_english()
    def __init__(
        self, case: Request, decided: Mapping[RequestedCell, Decision], note: str, now: datetime
    ) -> None:
        self.case, self.decided, self.note, self.on = case, decided, note, timezone.localdate(now)
        self.sender = case.recipient
        latest = max((cell.round for cell in decided), key=lambda round: round.number)
        self.after = latest.message or latest.letter
        self.recipients = correspondence.addresses(case, self.sender, self.after)
        self.letterhead = letterhead.of(self.sender)
        self.rows = [_row(cell, decision) for cell, decision in decided.items()]
        self.text = compose(
            letters.REPLY,
            case,
            self.sender,
            summary=[*_summary(decided), *pci_summary(decided)],
            cells=[f"  {cell.ref}: {d.sentence}{pci_remark(cell)}" for cell, d in decided.items()],
            count=say("letter_text.cell_count", count=len(decided)),
            note=note,
        )
        earlier = Reply.objects.filter(cell__round__request=case).order_by("pk").values_list("cell", "pk")
        answers = {cell.pk: decision for cell, decision in decided.items()}
        replaced = [pk for cell, pk in earlier if cell in answers]
        checks = [cell.review_id for cell in decided]
        shown = (self.recipients, self.text, self.letterhead, self.rows, answers, replaced, checks)
        # Stands for all that is sent but its date, the replies that it would replace, and our checks.
        self.digest = hashlib.sha256(repr(shown).encode()).hexdigest()

    @property
    def late(self) -> list[str]:
        """The refs of the cells whose period has run out, so that this reply would undo nothing."""
        stopped = (Status.QUESTION, Status.REFUSED)
        return [
            cell.ref
            for cell in self.decided
            if cell.status not in stopped and (clock := cell.round.clock) and self.on > clock.last_day
        ]

    @cached_property
    def attachments(self) -> list[Attachment]:
        case = self.case
        data = write_pdf(
            self.rows,
            letterhead=self.letterhead,
            addressee=case.sender.administration,
            reference=case.reference,
            their_reference=case.requesters_reference,
            on=self.on,
            subject=self.text.subject,
            letter=self.text.body,
        )
        pdf = Attachment(case.reference + PDF_SUFFIX, "application/pdf", data)
        return [attachment(case, self.decided), pdf]


def _row(cell: RequestedCell, decision: Decision) -> AnswerRow:
    terms = printable(decision.conditions.wording + pci_remark(cell)).strip()
    return AnswerRow(cell.ref, cell.site, cell.round.number, str(Status(decision.outcome).label), terms)


def _summary(decided: Mapping[RequestedCell, Decision]) -> Iterator[Statement]:
    """Each answer with its cells, if the answers are few and short. Otherwise only the outcomes."""
    sentences = {cell: one_line(str(decision.sentence)) for cell, decision in decided.items()}
    answers = list(dict.fromkeys(sentences.values()))
    if len(answers) <= _ANSWERS_QUOTED and sum(map(len, answers)) <= _QUOTED_UP_TO:
        for answer in answers:
            cells = [cell for cell, sentence in sentences.items() if sentence == answer]
            yield say("cover_letter.answer", refs=named(cells), answer=answer)
        return
    for outcome in OUTCOMES:
        if cells := [cell for cell, decision in decided.items() if decision.outcome == outcome]:
            yield say("cover_letter.outcome", outcome=str(outcome.label), count=len(cells), refs=named(cells))
