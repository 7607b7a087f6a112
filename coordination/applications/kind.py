"""Applications as a kind of case."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.applications import cells, letters_due, lists, mailed, outcomes, sending
from coordination.applications.models import Application
from coordination.cases import correspondence
from coordination.cases.evidence import safe_name
from coordination.cases.kinds import CaseKind, Correspondent, File, Intake
from coordination.cases.models import Case
from coordination.cases.phrases import day
from coordination.formats.pdf.document import Pdf
from coordination.mail.models import Incoming, Outgoing
from coordination.operators import contacts
from coordination.parties.models import Party


@dataclass(frozen=True)
class Contacts:
    addresses: list[str]
    hosted: bool = False


class ApplicationKind(CaseKind):
    route = "applications:application"
    reference_mark = "A"
    reference_digits = 3
    filed_template = "applications/filed_message.html"
    entry_template = "applications/enter_message.html"

    def read_mail(self, message: Incoming) -> Intake:
        return mailed.read(message)

    def corresponds_with(self, party: Party, address: str) -> bool:
        return contacts.writing_from(party, address) is not None

    def review_filing(self, now: datetime) -> None:
        lists.take_pending(now)
        sending.stop_outdated(now)

    def settle(self, case: Case, now: datetime) -> None:
        correspondence.note_news(case, now)

    def correspondent(self, case: Case, party: Party) -> Correspondent:
        return Contacts(_application(case).operator.addresses)

    def may_send_again(self, letter: Outgoing) -> bool:
        """Only the last word, and only while it is true."""
        application = Application.objects.filter(letter=letter).first()
        return bool(application and not letters_due.letter_due(application, timezone.now()))

    def sent_again(self, case: Case, letter: Outgoing, copy: Outgoing, now: datetime) -> None:
        Application.objects.filter(pk=case.pk).update(letter=copy)

    def record_title(self, case: Case) -> str:
        return _("Record of application {reference}").format(reference=case.reference)

    def particulars(self, case: Case) -> list[tuple[str, str]]:
        return [(_("Operator"), _application(case).operator.name)]

    def write_outcome(self, document: Pdf, case: Case, party: Party, now: datetime) -> None:
        found = outcomes.of(cells.of_application(_application(case), now).cells, party)
        rows = [
            (
                each.ref,
                each.label,
                day(each.on) if each.on else "",
                f"{each.ground} {each.conditions}".strip(),
            )
            for each in found
        ]
        document.heading(_("Outcome"))
        header = (_("Cell"), _("Outcome"), _("Date"), _("Ground and conditions"))
        document.table(header, rows, widths=(2, 3, 1.5, 5))

    def evidence_files(self, case: Case, party: Party) -> Iterable[File]:
        for number, received in enumerate(_application(case).lists.all(), 1):
            yield f"lists/{number:03}-{safe_name(received.name)}", bytes(received.data)


def _application(case: Case) -> Application:
    return Application.objects.select_related("operator").get(pk=case.pk)


APPLICATIONS = ApplicationKind()
