"""An officer adds to the neighbour's cells what their notices left out, and they are checked again."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.arrangement.cell import MAX_REF, Cell
from coordination.arrangement.check import Context, assess_many
from coordination.assessments.context import context_on
from coordination.assessments.storing import store
from coordination.cases import timeline
from coordination.formats.cell_table.cells import cell_values, parse_cell
from coordination.parties.models import User
from coordination.register.identity import names_of, remember
from coordination.requests import rounds, standing
from coordination.requests.models import Request, RequestedCell
from coordination.words import say


def values_of(requested: RequestedCell) -> dict[str, str]:
    """The text of each column as we have it so far, with a ref that a form takes."""
    values = cell_values(requested.review.cell) if requested.review else requested.given
    return {**values, "ref": requested.ref[:MAX_REF]}


def suggestions(requested: RequestedCell) -> dict[str, str]:
    """What the remarks seem to say, by column, until an officer has completed the cell."""
    if requested.is_completed:
        return {}
    values = values_of(requested)
    return {name: text for name, text in requested.suggested.items() if text != values.get(name)}


def with_values(requested: RequestedCell, changes: Mapping[str, str], context: Context) -> Cell:
    """The cell with some columns changed, under the cell table's rules. Raises BadInput."""
    country = requested.round.request.sender_id
    values = values_of(requested) | dict(changes) | {"country": country, "pattern": ""}
    cell = parse_cell(values, context=context).cell
    assert cell
    if requested.review:
        return replace(requested.review.cell, **{name: getattr(cell, name) for name in changes})
    return cell


def complete(
    case: Request, cells: Mapping[int, Cell], *, by: User, now: datetime, seen: int | None = None
) -> None:
    """Checks requested cells, given by their keys, with these parameters. What was sent stays."""
    if case.sender.hosted or by.party != case.recipient:
        raise ValidationError(_("Only cells that came by mail or on paper can be completed."))
    if any(cell.country != case.sender_id for cell in cells.values()):
        raise ValidationError(_("A cell's country cannot be changed."))
    named = [replace(cells[each.pk], ref=each.ref) for each in rounds.chosen(case, list(cells))]
    results = list(assess_many(named, context_on(timezone.localdate(now))))
    with transaction.atomic():
        timeline.begin_change(case, seen)
        chosen = rounds.chosen(case, list(cells))
        stored = store(case.recipient, zip(named, results, strict=True), now)
        names = names_of([each.review for each in chosen if each.review])
        pairs = list(zip(chosen, stored, strict=True))
        remember((new, names[each.review_id]) for each, new in pairs if each.review_id in names)
        for each, new in pairs:
            each.submitted, each.review, each.site = each.submitted or new, new, each.site or new.cell.site
        RequestedCell.objects.bulk_update(chosen, ["submitted", "review", "site"], batch_size=200)
        standing.enter(case, chosen, now)
        lines = (
            say("completing.checked_again", ref=cell.ref, verdict=result.coordination.sentence)
            for cell, result in zip(named, results, strict=True)
        )
        timeline.record(
            case, "completed", say("completing.all", lines=list(lines)), now, by=by, private_to=case.recipient
        )
