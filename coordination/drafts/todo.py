"""What this app puts on the first page."""

from datetime import datetime

from django.db.models import Exists, OuterRef
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from coordination.drafts.models import Chunk, Draft
from coordination.pages.todo_lines import Task
from coordination.parties.models import Party

SHOWN = 5


def tasks(party: Party, now: datetime) -> list[Task]:
    chunks = Chunk.objects.filter(draft=OuterRef("pk"))
    unsent = Draft.objects.filter(party=party, submitted_at=None).order_by("-changed_at", "-pk")
    drafts = list(unsent.annotate(checking=Exists(chunks), failing=Exists(chunks.exclude(error=""))))
    drafts.sort(key=lambda draft: not draft.failing)
    found = [_task(draft, draft.checking, draft.failing) for draft in drafts[:SHOWN]]
    if more := len(drafts[SHOWN:]):
        title = ngettext("%(count)d more draft is open", "%(count)d more drafts are open", more)
        found.append(Task(title=title % {"count": more}, url=reverse("drafts:list")))
    return found


def _task(draft: Draft, checking: bool, failing: bool) -> Task:
    if failing:
        detail = _("Its cells could not be checked.")
    elif checking:
        detail = _("Its cells are being checked.")
    else:
        day = date_format(timezone.localdate(draft.changed_at))
        detail = _("Not submitted yet. Last changed on %(day)s.") % {"day": day}
    title = _("Finish the draft “%(name)s”") % {"name": draft.name}
    return Task(title=title, url=draft.get_absolute_url(), detail=detail, urgent=failing)
