"""Completes many cells of a draft at once, where its notices had no key for something."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.arrangement.cell import Technology
from coordination.assessments.context import context_on
from coordination.drafts import files
from coordination.drafts.checking import Item, check, save
from coordination.drafts.locking import changing
from coordination.drafts.models import Draft, DraftCell
from coordination.formats.cell_table.cells import CellReader, cell_values
from coordination.formats.cell_table.columns import BY_NAME, choice_label
from coordination.formats.itu.antenna import NO_TECHNOLOGY
from coordination.formats.itu.suggestions import contradictions, suggest
from coordination.formats.problems import BadInput, Problem
from coordination.parties.models import User

_NOT_STATED = ("", "no", Technology.OTHER)


@dataclass(frozen=True)
class Offer:
    """A cell with its notice's remarks, and what they suggest for the columns that it lacks."""

    row: DraftCell
    remarks: list[str]
    values: dict[str, str]

    @property
    def labelled(self) -> list[tuple[str, str]]:
        return [(BY_NAME[column].heading, choice_label(value)) for column, value in self.values.items()]

    def contradicted_by(self, stated: Mapping[str, str]) -> list[str]:
        technology = self.row.assessment.cell.technology
        own = {} if technology == Technology.OTHER else {"technology": str(technology)}
        return contradictions(own | self.values, stated)


def offers(draft: Draft, remarks: Mapping[str, list[str]]) -> list[Offer]:
    rows = draft.cells.filter(ref__in=remarks).select_related("assessment").defer("assessment__result")
    found = []
    for row in rows.order_by("position"):
        has = cell_values(row.assessment.cell)
        values = {
            each.column: each.value for each in suggest(remarks[row.ref]) if has[each.column] in _NOT_STATED
        }
        found.append(Offer(row, remarks[row.ref], values))
    return found


def complete(
    draft: Draft,
    chosen: Sequence[Offer],
    stated: Mapping[str, str],
    *,
    by: User | None,
    now: datetime,
    edition: int,
) -> None:
    """Gives each cell its suggestions and the `stated` values, which outrank them. All change, or none."""
    reader = CellReader(context_on(timezone.localdate(now)))
    items: list[Item] = []
    problems: list[Problem] = []
    for offer in (offer for offer in chosen if offer.values or stated):
        row, values = offer.row, {**offer.values, **stated}
        old = row.assessment.cell
        try:
            cell = reader.read({**cell_values(old), **values, "pattern": ""}, row.ref).cell
        except BadInput as bad:
            problems += bad.problems
            continue
        warnings = [each for each in row.warnings if each != NO_TECHNOLOGY or "technology" not in values]
        changes = {column: getattr(cell, column) for column in values}
        items.append(Item(row.position, replace(old, **changes), warnings, altered=True))
    if problems or not items:
        raise BadInput(problems or _("The ticked cells have no suggestions. State a value for them."))
    checked = check(items, now)
    with changing(draft, by=by, now=now, edition=edition):
        save(draft, checked, now)
        files.forget_remarks(draft, (item.cell.ref for item in items if NO_TECHNOLOGY not in item.warnings))
