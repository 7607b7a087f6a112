"""What approvals put on the first page. It depends on who reads it."""

from django.utils.translation import gettext as _

from coordination.pages.todo_lines import Task
from coordination.parties.models import User
from coordination.parties.visibility import readable
from coordination.requests import approvals
from coordination.requests.models import Approval


def tasks(user: User) -> list[Task]:
    rows = readable(user, approvals.open_approvals()).select_related("draft", "request", "asked_by")
    return [_task(approval, user) for approval in rows]


def _task(approval: Approval, user: User) -> Task:
    if approval.state == Approval.State.RETURNED:
        title, detail = _("Sent back: {what}"), approval.remark
        urgent = approval.asked_by in (user, None)
    elif urgent := approval.may_be_decided_by(user):
        title, detail = _("Approve: {what}"), _("It does not leave until you or a colleague approve it.")
    else:
        title, detail = (
            _("Waits for approval: {what}"),
            _("It does not leave until another officer approves it."),
        )
    return Task(
        title=title.format(what=approvals.title(approval)),
        detail=detail,
        url=approval.get_absolute_url(),
        urgent=urgent,
        matter=approval.request.reference if approval.request else approval.subject.get_absolute_url(),
    )
