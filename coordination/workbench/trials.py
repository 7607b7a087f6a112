"""Trying changes to a cell without storing them, and applying them to its draft."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from coordination.arrangement.cell import Cell
from coordination.arrangement.check import Context
from coordination.assessments.antennas import resolver
from coordination.assessments.models import StoredAssessment
from coordination.drafts.services import open_draft_of, replace_cell
from coordination.formats.calculation.layout import stated
from coordination.formats.cell_table.cells import cell_values, parse_cell
from coordination.formats.cell_table.columns import BY_NAME
from coordination.formats.problems import Problem
from coordination.parties.models import User
from coordination.radio.pattern import Pattern

CHANGEABLE = (
    *("eirp_dbw", "azimuth_deg", "electrical_tilt_deg", "mechanical_tilt_deg"),
    *("height_m", "effective_height_m", "pci", "synchronised", "pattern"),
)


def changed(
    stored: StoredAssessment, texts: Mapping[str, str], context: Context
) -> tuple[Cell, Sequence[Problem]]:
    """The cell with other texts in some columns, and its warnings, by the rules of the cell table."""
    cell, library = stored.cell, resolver(stored.party)

    def patterns(name: str) -> Pattern:
        # Its own pattern may have come with a request, or have left the library since.
        return cell.pattern if cell.pattern and name == cell.pattern.name else library(name)

    # A ref from a notice may be longer than a table's.
    entry = parse_cell({**cell_values(cell), **texts, "ref": "trial"}, context=context, patterns=patterns)
    values = {name: getattr(entry.cell, name) for name in CHANGEABLE}
    return replace(cell, **values), entry.warnings


def differences(before: Cell, after: Cell) -> dict[str, str]:
    """The texts that `changed` needs to turn one cell into the other."""
    old, new = cell_values(before), cell_values(after)
    return {name: new[name] for name in CHANGEABLE if new[name] != old[name]}


def in_words(before: Cell, after: Cell) -> list[str]:
    old = cell_values(before)
    return [
        _("%(label)s from %(old)s to %(new)s")
        % {
            "label": BY_NAME[name].term,
            "old": stated(name, old[name]) or _("none"),
            "new": stated(name, text) or _("none"),
        }
        for name, text in differences(before, after).items()
    ]


def apply(
    stored: StoredAssessment, cell: Cell, warnings: Sequence[Problem], *, by: User | None, now: datetime
) -> StoredAssessment:
    """Puts the changed cell in its draft, unless the draft no longer holds the cell as it was stored."""
    draft = open_draft_of(stored)
    if draft is None:
        raise ValidationError(
            _("Nothing was changed: the draft has changed or been submitted. Open the cell from it again.")
        )
    return replace_cell(draft, cell.ref, cell, by=by, now=now, warnings=warnings, edition=draft.edition)
