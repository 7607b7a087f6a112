"""Complaints as a kind of case."""

from dataclasses import dataclass
from datetime import datetime

from django.utils.translation import gettext as _

from coordination.cases import correspondence
from coordination.cases.arrival import predates_installation
from coordination.cases.kinds import CaseKind, Intake, Taken
from coordination.cases.models import Case
from coordination.formats.pdf.document import Pdf
from coordination.interference import incoming, outcome
from coordination.mail.models import Incoming
from coordination.parties.models import Party


@dataclass(frozen=True)
class ComplaintIntake(Intake):
    message: Incoming

    def take(self, now: datetime) -> Taken:
        if predates_installation(self.message):
            return Taken()
        return Taken(opened=incoming.open_from_mail(self.message, now) is not None)


class ComplaintKind(CaseKind):
    route = "interference:complaint"
    reference_mark = "C"
    reference_digits = 3
    filed_template = "interference/filed_message.html"
    entry_template = "interference/enter_message.html"

    def read_mail(self, message: Incoming) -> Intake:
        return ComplaintIntake(message)

    def settle(self, case: Case, now: datetime) -> None:
        correspondence.note_news(case, now)

    def record_title(self, case: Case) -> str:
        return _("Record of complaint {reference}").format(reference=case.reference)

    def write_outcome(self, document: Pdf, case: Case, party: Party, now: datetime) -> None:
        outcome.write(document, case)


COMPLAINTS = ComplaintKind()
