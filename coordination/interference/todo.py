"""What complaints put on the first page."""

from datetime import datetime

from django.db.models import Exists, OuterRef
from django.utils.translation import gettext as _

from coordination.cases.models import Filing
from coordination.cases.phrases import day
from coordination.interference.models import Complaint, Draft, Stage
from coordination.pages.todo_lines import AT_MOST, Task
from coordination.parties.models import Party
from coordination.words import say


def tasks(party: Party, now: datetime) -> list[Task]:
    acknowledgements = Filing.objects.filter(case=OuterRef("pk"), meaning=Filing.Meaning.ACKNOWLEDGEMENT)
    cases = (
        Complaint.of(party).defer("judged", "stated").annotate(heard=Exists(acknowledgements)).order_by("pk")
    )
    to_investigate = cases.filter(stage=Stage.ACKNOWLEDGED, recipient=party)
    to_check = cases.filter(stage=Stage.MEASURES_TAKEN, sender=party)
    drafts = Draft.objects.filter(sender=party, sent_as=None).defer("judged").order_by("pk")
    return [
        # However many there are, none leaves the page until it is acknowledged.
        *(_unacknowledged(case, party, heard=case.heard) for case in cases.filter(stage=Stage.REPORTED)),
        *(_about(case, _("Investigate {case} and report the measures")) for case in to_investigate[:AT_MOST]),
        *(
            _about(case, _("Measures were taken on {case}: check, then close it"))
            for case in to_check[:AT_MOST]
        ),
        *(
            Task(
                title=_("Send or delete a draft complaint"),
                detail=_("Started on {day}.").format(day=day(draft.created_at)),
                url=draft.get_absolute_url(),
            )
            for draft in drafts[:AT_MOST]
        ),
    ]


def _unacknowledged(case: Complaint, party: Party, *, heard: bool) -> Task:
    if case.recipient == party:
        return _about(case, _("Acknowledge the complaint {case}"), urgent=True)
    if heard and not case.recipient.hosted:
        return _about(case, _("Record the acknowledgement of {case}"))
    return _about(case, _("Our complaint {case} has not been acknowledged"))


def _about(case: Complaint, title: str, *, urgent: bool = False) -> Task:
    detail = say("complaint.reported", sender=case.sender, recipient=case.recipient, day=case.reported_on)
    return Task(
        title=title.format(case=case),
        detail=detail,
        url=case.get_absolute_url(),
        matter=case.reference,
        urgent=urgent,
    )
