"""The list of drafts, with the form that uploads a new one."""

from typing import Any

from django.db.models import Count, Exists, F, OuterRef
from django.http import HttpResponse
from django.shortcuts import render

from coordination.drafts.forms import UploadForm
from coordination.drafts.models import Chunk, Draft, DraftCell
from coordination.drafts.views.files import take_upload
from coordination.pages.forms import posted
from coordination.pages.responses import paged
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable


@allow(Role.VIEWER)
def draft_list(request: SignedIn) -> HttpResponse:
    party = request.user.party
    form = UploadForm(*posted(request), party=party)
    context: dict[str, Any] = {"form": form}
    if form.is_valid() and (taken := take_upload(request, form, None, context)):
        return taken
    drafts = readable(request.user, Draft).select_related("changed_by")
    drafts = drafts.annotate(checking=Exists(Chunk.objects.filter(draft=OuterRef("pk"))))
    page = paged(request, drafts.order_by(F("submitted_at").desc(nulls_first=True), "-changed_at", "-pk"), 25)
    cells = DraftCell.objects.filter(draft__in=[draft.pk for draft in page])
    sizes = dict(cells.values_list("draft").annotate(Count("pk")))
    context |= {"page": page, "drafts": [(draft, sizes.get(draft.pk, 0)) for draft in page]}
    return render(request, "drafts/list.html", context)
