"""A further kind of case needs only its object and a line in the setting."""

import io
import zipfile

import pytest
from django.urls import reverse
from django.utils import timezone
from pypdf import PdfReader

from coordination.cases import correspondence, evidence, kinds, references
from coordination.cases.models import Case
from coordination.parties.models import Role
from tests.people import make_user
from tests.requests.office import letter


class EnquiryIntake(kinds.Intake):
    def __init__(self, message):
        self.message = message

    def take(self, now):
        if self.message.subject != "Enquiry":
            return kinds.Taken()
        party = self.message.party
        reference = references.issue("enquiry", party, now)
        Case.objects.create(
            kind="enquiry", reference=reference, sender=party, recipient=party, created_at=now
        )
        return kinds.Taken(opened=True)


class EnquiryKind(kinds.CaseKind):
    """A case that only one Party has."""

    reference_mark, reference_digits = "Q", 3

    def address(self, case):
        return f"/enquiries/{case.reference}/"

    def read_mail(self, message):
        return EnquiryIntake(message)

    def settle(self, case, now):
        correspondence.note_news(case, now)

    def record_title(self, case):
        return f"Record of enquiry {case}"

    def write_outcome(self, document, case, party, now):
        document.paragraph("Answered by telephone.")


ENQUIRIES = EnquiryKind()


@pytest.fixture
def enquiry(office, settings):
    settings.CASE_KINDS = settings.CASE_KINDS | {"enquiry": f"{__name__}.ENQUIRIES"}
    message = office.receive(letter("Enquiry", sender="planner@operator.example"))
    assert message.state == "filed"
    return Case.objects.get(kind="enquiry")


def test_a_listed_kind_opens_from_mail_with_its_own_references_and_page(enquiry):
    assert enquiry.get_absolute_url() == "/enquiries/LVA-2027-Q001/"
    assert references.cited_in("About lva-2027-q001.", enquiry.sender) == [enquiry]


def test_a_listed_kind_writes_its_own_outcome_in_the_evidence(enquiry, lva):
    bundle = zipfile.ZipFile(io.BytesIO(evidence.bundle(enquiry, lva, timezone.now())))
    record = PdfReader(io.BytesIO(bundle.read("LVA-2027-Q001.pdf")))
    assert "Answered by telephone." in record.pages[0].extract_text()


def test_a_case_of_one_party_is_not_found_by_the_other(enquiry, office, hosted_est, as_user):
    address = reverse("cases:find", args=[enquiry.reference])
    assert as_user(office.officer).get(address).status_code == 302
    assert as_user(make_user(hosted_est, Role.OFFICER)).get(address).status_code == 404
