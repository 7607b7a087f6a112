"""A draft's cells as a page or a download shows them: filtered, sorted and with their details."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from coordination.arrangement.assessment import Coordination, PciUse
from coordination.arrangement.identity import apart_m
from coordination.assessments import downloads
from coordination.assessments.models import StoredAssessment
from coordination.assessments.templatetags.verdicts import BADGES
from coordination.batches import batches
from coordination.drafts.cautions import cautions
from coordination.drafts.lines import Line, Novelty
from coordination.drafts.models import Draft, DraftCell, Fate
from coordination.formats.cell_table.results import Result
from coordination.formats.text import fold
from coordination.pages.selecting import ticked
from coordination.register.comparison import Difference, differences
from coordination.register.models import Standing, searchable
from coordination.words import Statement

_URGENCY = {fate: rank for rank, fate in enumerate(Fate.values)}
_ORDERS: dict[str, tuple[object, Callable[[Line], Any]]] = {
    "": (_("What needs attention first"), lambda line: 0 if line.uncleared else _URGENCY[line.fate]),
    "file": (_("As in the file"), lambda line: 0),
    "ref": (_("Ref"), lambda line: line.ref.casefold()),
    "site": (_("Site"), lambda line: fold(line.site)),
    "margin": (
        _("Smallest margin first"),
        lambda line: math.inf if line.margin_db is None else line.margin_db,
    ),
    "field": (_("Highest field at the border first"), lambda line: -line.border_dbuv_m),
}
_FINDINGS = {  # by the property of a line
    "clashes": _("Ref taken by another cell"),
    "renamed_operator": _("Operator under another name"),
    "uncleared": _("Not sent again, and not cleared"),
}
_FAULTS = {"collides": _("PCI collides"), "unlicensed": _("Outside its operator’s rights of use")}
_MARKS = {  # with the rows that each finds
    "warned": (_("Missing or doubtful values"), ~Q(warnings=[])),
    "altered": (_("Altered by an officer"), Q(given__isnull=False)),
    "proposed": (_("With a proposal to the operator"), ~Q(proposed=[])),
}
_ALL = [("", _("All"))]


def marked(draft: Draft, mark: str) -> QuerySet[DraftCell]:
    return draft.cells.filter(_MARKS[mark][1])


class Selection(forms.Form):
    """Which cells to show or act on, and in what order."""

    q = forms.CharField(label=_("Ref, site or operator"), required=False)
    fate = forms.ChoiceField(choices=_ALL + Fate.choices, required=False, widget=forms.HiddenInput)
    verdict = forms.ChoiceField(
        label=_("Verdict"),
        choices=[
            *_ALL,
            *((v, BADGES[v][1]) for v in (*Coordination, *PciUse)),
            *_FAULTS.items(),
            *((mark, label) for mark, (label, _rows) in _MARKS.items()),
        ],
        required=False,
    )
    novelty = forms.ChoiceField(
        label=_("Against the register"), choices=[*_ALL, *Novelty.choices, *_FINDINGS.items()], required=False
    )
    sort = forms.ChoiceField(
        label=_("Order"), choices=[(k, v[0]) for k, v in _ORDERS.items()], required=False
    )

    def __init__(self, data: Any, draft: Draft) -> None:
        super().__init__(data)
        self.draft, self.ticked = draft, ticked(data)
        if draft.submitted_at:
            del self.fields["novelty"]  # the register has moved on since

    def apply(self, lines: list[Line]) -> list[Line]:
        self.is_valid()
        wanted = self.cleaned_data
        if words := searchable(*wanted.get("q", "").split()).split():
            texts = (searchable(line.ref, line.site, line.operator) for line in lines)
            lines = [line for line, text in zip(lines, texts, strict=True) if all(w in text for w in words)]
        if (verdict := wanted.get("verdict")) in _MARKS:
            found = set(marked(self.draft, verdict).values_list("pk", flat=True))
            lines = [line for line in lines if line.pk in found]
        elif verdict in _FAULTS:
            lines = [line for line in lines if getattr(line, verdict)]
        elif verdict:
            lines = [line for line in lines if verdict in (line.coordination, line.pci)]
        for name in ("fate", "novelty"):
            if (value := wanted.get(name)) in _FINDINGS:
                lines = [line for line in lines if getattr(line, value)]
            elif value:
                lines = [line for line in lines if getattr(line, name) == value]
        if self.ticked is not None:
            lines = [line for line in lines if line.pk in self.ticked]
        return sorted(lines, key=_ORDERS[wanted.get("sort", "")][1])


@dataclass(frozen=True)
class Detail:
    line: Line
    stored: StoredAssessment
    warnings: list[Statement]
    changes: list[Difference]  # against the register
    alterations: list[Difference]  # against the operator's own values
    proposed: list[Statement]

    @property
    def cautions(self) -> list[Statement]:
        return cautions(self.line)

    @property
    def apart_km(self) -> float | None:
        return apart_m(self.line, self.line.namesake) / 1000 if self.line.namesake else None

    @property
    def fate_label(self) -> str:
        return str(Fate(self.line.fate).label)

    @property
    def standing_label(self) -> str:
        return str(Standing(self.line.known.standing).label) if self.line.known else ""


def details(lines: Sequence[Line]) -> list[Detail]:
    """In two queries, for a page of lines."""
    rows = DraftCell.objects.select_related("assessment", "given").in_bulk([line.pk for line in lines])
    changed = [line.known for line in lines if line.known and line.novelty == Novelty.CHANGED]
    earlier = StoredAssessment.objects.in_bulk([known.assessment_id for known in changed])
    found = []
    for line in (line for line in lines if line.pk in rows):
        row = rows[line.pk]
        stored, changes = row.assessment, []
        if line.known and line.novelty == Novelty.CHANGED:
            before = replace(earlier[line.known.assessment_id].cell, ref=stored.cell.ref)
            changes = differences(before, stored.cell)
        warnings = [*row.warnings, *stored.assessment.warnings]
        alterations = differences(row.given_cell, stored.cell) if row.given_cell else []
        found.append(Detail(line, stored, warnings, changes, alterations, row.proposed))
    return found


def export(draft: Draft, lines: Sequence[Line], form: str) -> bytes:
    against_register = {"against_register": _("Against the register"), "changes": _("Changes")}
    columns = {
        "in_request": _("Request"),
        "reason": _("Reason"),
        **({} if draft.submitted_at else against_register),
        "altered_by_officer": _("Altered by an officer"),
        "proposed_to_operator": _("Our proposal"),
        "warnings": _("Warnings"),
    }
    return downloads.write(form, _results(lines), columns, _("Results"))


def _results(lines: Sequence[Line]) -> Iterator[Result]:
    for batch in batches(lines, 400):
        for detail in details(batch):
            line, assessment = detail.line, detail.stored.assessment
            faults = line.faults.warnings if line.faults else []
            own = {
                "in_request": Fate(line.fate),
                "reason": line.reason,
                "against_register": line.novelty,
                "changes": _listed(detail.changes),
                "altered_by_officer": _listed(detail.alterations),
                "proposed_to_operator": "; ".join(map(str, detail.proposed)),
                "warnings": " ".join(map(str, [*detail.cautions, *faults, *detail.warnings])),
            }
            yield detail.stored.cell, assessment, own


def _listed(changes: Sequence[Difference]) -> str:
    return "; ".join(f"{each.label}: {each.before} → {each.after}" for each in changes)
