"""An officer asks, and a director approves."""

import pytest
from django.utils import timezone

from coordination.drafts import services as drafts
from coordination.formats.exchange import Entry
from coordination.parties.models import Role
from coordination.requests.models import Request
from tests.people import make_user
from tests.samples import cell

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]


def test_a_director_approves_a_request_from_the_first_page(lva, officer, sign_in):
    director = make_user(lva, Role.ADMIN)
    page = sign_in(director.username)
    page.goto("/settings/approval/")
    page.get_by_label("A second person must approve").check()
    page.get_by_role("button", name="Save").click()
    page.get_by_text("The setting is saved.").wait_for()
    draft = drafts.create(
        lva, [Entry(ref="A", cell=cell(ref="A"))], name="Valka", by=officer, now=timezone.now()
    )
    sign_in(officer.username).goto(f"/drafts/{draft.pk}/send/")
    page.get_by_role("button", name="Ask for approval").click()
    page.get_by_text("Another officer of your Party must decide this.").wait_for()
    assert not Request.objects.exists()
    sign_in(director.username).get_by_role("link", name="Approve: Request from the draft “Valka”").click()
    page.get_by_role("button", name="Approve and send").click()
    page.get_by_role("heading", name="LVA-").wait_for()
    assert Request.objects.count() == 1
