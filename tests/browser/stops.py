"""The records and forms that take a tour to the pages which no link in the demo leads to."""

from dataclasses import replace
from datetime import timedelta

from django.utils import timezone

from coordination.cases import filing
from coordination.cases.models import Setback
from coordination.interference.models import Complaint
from coordination.mail import inbox, outbox
from coordination.operators import arrangements, rights
from coordination.parties.models import Party
from coordination.register.models import CellInDoubt, ChangedVerdict, RegisteredCell
from coordination.requests import replies
from coordination.requests.models import Request
from coordination.revisions import services as revisions
from coordination.treaty.models import Proposal
from coordination.words import say
from tests.drafts.lists import LOUD, WRONG_PCI, draft_of
from tests.drafts.test_files import ours
from tests.formats.itu.test_other_writers import file
from tests.interference import complaints
from tests.operators import agreements
from tests.requests.office import decisions, letter
from tests.samples import DATA
from tests.workbench.making import border_moved


def arrive(raw):
    inbox.receive(raw, arrived_at=timezone.now(), now=timezone.now())
    filing.file_new(timezone.now())


def add_what_the_demo_lacks(admin):
    """Estonia is now reached by e-mail, and some records are at a stage that the demo leaves out."""
    Party.objects.filter(code="EST").update(hosted=False)
    today, acting = timezone.localdate(), {"by": admin, "now": timezone.now()}

    arrive(letter("Uued tugijaamad", files={"t12.txt": (DATA / "foreign-notice.txt").read_bytes()}))
    theirs = Request.objects.latest("pk")
    outbox.record_sent(theirs.letters.get().message, on=today, **acting)  # the acknowledgement
    replies.record(theirs, decisions(theirs, **{"EE-0413": "refused"}), received_on=today, **acting)
    arrive(letter(f"RE: {Complaint.objects.filter(sender=admin.party).latest('pk')}"))
    arrive(letter("Our cells", sender="new@operator.example", files={"cells.csv": b"ref"}))
    complaints.report(admin)
    complaints.draft(admin)

    operators = [rights.add_operator(party, "New Mobile", **acting) for party in Party.objects.all()]
    for operator in operators:
        agreements.give_right(operator, now=timezone.now())
    arrangements.enter(agreements.terms(operators), agreements.DOCUMENT, **acting)
    rights.add_operator(admin.party, "Entered by mistake", **acting)
    revisions.withdraw(Proposal.objects.get(), paper=agreements.paper(today.isoformat()), **acting)
    revisions.propose_cancellation(admin.party, day=today, reason="No longer needed.", **acting)


def send_forms(tour, page):
    """The pages that only a form leads to, and a form with errors."""
    page.goto("/drafts/")
    tour.upload("List of cells", "cells.csv", b"Nr,Mast\n1,Valka\n")
    tour.submit("Upload and check")
    page.goto("/drafts/")
    tour.upload("List of cells", "notices.txt", file(ours("LV-1", "NR, PCI 12"), ours("LV-2", old="=100M")))
    tour.submit("Upload and check")
    page.get_by_role("link", name=tour.words("Complete from the remarks")).click()
    tour.check()
    page.goto("/drafts/new/")
    tour.submit("Save and check")

    page.goto("/inbox/upload/")
    tour.upload("Message", "message.eml", letter())
    tour.submit("Continue")

    page.goto("/settings/geography/")
    tour.upload("Border in GeoJSON", "survey.geojson", border_moved(300))
    tour.submit("Check and preview")

    theirs = Request.objects.latest("pk").get_absolute_url()
    page.goto(theirs)
    page.get_by_text(tour.words("Add a note or a file")).click()
    tour.submit("Add note")

    page.goto(f"{theirs}answer/")
    page.get_by_label(tour.words("Answer"), exact=True).select_option("agreed")
    tour.submit("Preview the letter")

    page.goto("/account/tokens/")
    page.get_by_label(tour.words("What is it for?")).fill("Licensing")
    tour.submit("Make the token")


def act_on_rows(tour, page, party):
    """The pages of the actions on ticked rows."""
    draft = draft_of(party, replace(WRONG_PCI, ref="TICKED")).get_absolute_url()
    for start, action in ((draft, "set"), (draft, "keep_pcis"), (draft, "remove"), ("/register/", "retire")):
        page.goto(start)
        page.get_by_label(tour.words("Tick every cell on this page")).check()
        page.get_by_label(tour.words("Action on several cells")).select_option(action)
        tour.submit("Apply to the ticked")


def visit_rare_pages(tour, page, party):
    """Those of a clash of refs, an approval, an upgrade, new terrain and a wrong system clock."""
    now, registered = timezone.now(), RegisteredCell.objects.filter(party=party, country=party.code)
    agreed, conditional = registered.filter(standing="agreed").first(), registered.get(ref="LV-0103")
    elsewhere = replace(agreed.assessment.cell, latitude=57.2, longitude=25.5)
    quieter = replace(conditional.assessment.cell, eirp_dbw=conditional.assessment.cell.eirp_dbw - 1)
    draft = draft_of(party, elsewhere, quieter).get_absolute_url()

    Party.objects.filter(pk=party.pk).update(approval_required=True)
    page.goto(f"{draft_of(party, replace(LOUD, ref='ASKED')).get_absolute_url()}send/")
    tour.submit("Ask for approval")

    CellInDoubt.objects.create(cell=conditional, kind="conditions", references=[conditional.reference])
    results = {"before": conditional.assessment, "after": agreed.assessment}
    ChangedVerdict.objects.create(cell=agreed, **results, cause=say("recheck.method"), found_at=now)
    Setback.objects.create(noticed_at=now, had_shown=now + timedelta(days=9), last_event=0)
    for path in (
        f"{draft}clashes/",
        f"{draft}conditions/",
        "/drafts/review/",
        "/drafts/changed-verdicts/",
        "/confirm/",
    ):
        page.goto(path)
        tour.check()
