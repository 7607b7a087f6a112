"""The decision letter as a file, for any request of ours or application. Nothing is recorded as told."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from django.core.exceptions import ValidationError
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from coordination.applications import cells, outcomes
from coordination.applications.letters import pdf
from coordination.applications.letters.content import Content
from coordination.applications.models import Application, LetterKind
from coordination.applications.outcomes import Outcome
from coordination.cases.models import Case
from coordination.drafts.models import Draft
from coordination.operators import contacts
from coordination.operators.models import Language, Operator
from coordination.requests.models import Request, RequestedCell, Round


def decision(case: Case, name: str, *, language: str | None = None, now: datetime) -> bytes:
    """`name` need not be that of a recorded operator. The language is by default the operator's."""
    party, today = case.sender, timezone.localdate(now)
    if case.kind not in (Request.KIND, Application.KIND) or not party.hosted:
        raise ValidationError(_("{case} is no request or application of ours.").format(case=case))
    operator = contacts.named(party, name) or Operator(party=party, name=name, language=Language.ENGLISH)
    if application := Application.objects.filter(pk=case.pk, operator=operator.pk).first():
        found = cells.of_application(application, now)
    else:
        # The first round's draft comes last, because it has the operator's own values.
        drafts = Draft.objects.filter(pk__in=Round.objects.filter(request=case.pk).values("draft"))
        found = cells.in_drafts(drafts.order_by("-submitted_at", "-pk"), operator.names, now)
    if not (found.cells and name.strip()):
        known = ", ".join(sorted(filter(None, found.others))) or "–"
        message = _("{case} has no cell of “{name}”. Its other operators: {names}.")
        raise ValidationError(message.format(case=case, name=name, names=known))
    with translation.override(language or operator.language):
        letter = Content(
            kind=LetterKind.DECISION,
            reference=case.reference,
            party=party,
            operator=operator.name if operator.pk else found.cells[0].row.operator,
            address=operator.postal_address,
            language=language or operator.language,
            on=today,
            outcomes=_with_replacements(outcomes.of(found.cells, party), case),
        )
        return pdf.write(letter)


def _with_replacements(found: Sequence[Outcome], case: Case) -> list[Outcome]:
    """The register gives the outcome of the later request, so the letter says that there is one."""
    rows = RequestedCell.objects.filter(round__request=case.pk, current=True, replaced_by__isnull=False)
    later = dict(rows.values_list("ref", "replaced_by__reference"))
    text = _("Withdrawn from {case}, and replaced by {later}.")
    return [
        replace(each, ground=f"{text.format(case=case, later=later[cell.ref])} {each.ground}")
        if (cell := each.applied.registered) and cell.ref in later
        else each
        for each in found
    ]
