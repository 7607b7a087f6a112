"""Which cells only one Party holds as coordinated, and which they hold on different terms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from django.db import models
from django.utils.translation import gettext_lazy as _

from coordination.batches import batches
from coordination.formats.table.spreadsheet import write_xlsx
from coordination.parties.models import Party
from coordination.register.identity import identify
from coordination.register.models import COORDINATED, RegisteredCell
from coordination.register.reconciliation.file import Listed, TheirList, held_by
from coordination.register.reconciliation.terms import TERMS, ComparedTerm

Key = tuple[str, str]  # a country, and a ref in our register


class Kind(models.TextChoices):
    ONLY_THEIRS = "only_theirs", _("Coordinated only in their list")
    ONLY_OURS = "only_ours", _("Coordinated only in our register")
    DIFFERS = "differs", _("Differs")


@dataclass(frozen=True)
class TermDifference:
    label: str
    ours: str
    theirs: str


@dataclass(frozen=True)
class Finding:
    kind: Kind
    listed: Listed  # our record of the agreement if we have one, and else theirs
    registered: RegisteredCell | None
    differences: list[TermDifference]


@dataclass
class Comparison:
    findings: list[Finding] = field(default_factory=list)
    alike: int = 0
    # Terms that we hold, and for which their list has no column.
    not_compared: list[str] = field(default_factory=list)

    def counts(self) -> list[tuple[str, int]]:
        return [(str(kind.label), sum(each.kind == kind for each in self.findings)) for kind in Kind]


def compare(party: Party, theirs: TheirList) -> Comparison:
    ours = {
        (registered.country, registered.ref): (registered, listed) for registered, listed in held_by(party)
    }
    stated = [term for term in TERMS if not term.columns or theirs.columns.intersection(term.columns)]
    unstated = (
        t for t in TERMS if t not in stated and any(t.shown(listed) for _cell, listed in ours.values())
    )
    result = Comparison(not_compared=[str(term.label) for term in unstated])
    rows = list(_identified(party, theirs.cells))
    unagreed = _registered(party, [key for key, _row in rows if key and key not in ours])
    for key, row in rows:
        coordinated = row.standing is None or row.standing in COORDINATED
        if key and key in ours:
            registered, listed = ours.pop(key)
            if not coordinated:
                result.findings.append(_one_sided(Kind.ONLY_OURS, listed, registered, _standing(row)))
            elif differences := _differences(stated, listed, row):
                result.findings.append(Finding(Kind.DIFFERS, listed, registered, differences))
            else:
                result.alike += 1
        elif coordinated:
            result.findings.append(_one_sided(Kind.ONLY_THEIRS, row, unagreed.get(key) if key else None))
    result.findings += [_one_sided(Kind.ONLY_OURS, listed, cell) for cell, listed in ours.values()]
    result.findings.sort(key=lambda f: (list(Kind).index(f.kind), f.listed.cell.country, f.listed.ref))
    return result


def _identified(party: Party, rows: Sequence[Listed]) -> Iterator[tuple[Key | None, Listed]]:
    """A row far from the only cell with its ref is that cell, so that a wrong position shows as one."""
    for country in sorted({row.cell.country for row in rows}):
        own = [row for row in rows if row.cell.country == country]
        identities = identify(party, country, [row.cell for row in own], moved={row.ref for row in own})
        for row, identity in zip(own, identities, strict=True):
            yield (country, identity.ref) if identity.registered else None, row


def _registered(party: Party, keys: Sequence[Key]) -> dict[Key, RegisteredCell]:
    return {
        (cell.country, cell.ref): cell
        for batch in batches([ref for _country, ref in keys])
        for cell in RegisteredCell.objects.filter(party=party, ref__in=batch)
    }


def _differences(terms: Sequence[ComparedTerm], ours: Listed, theirs: Listed) -> list[TermDifference]:
    return [
        TermDifference(str(t.label), t.shown(ours), t.shown(theirs))
        for t in terms
        if not t.same(ours, theirs)
    ]


def _standing(listed: Listed) -> str:
    return str(listed.standing.label if listed.standing else _("Coordinated"))


def _one_sided(kind: Kind, listed: Listed, registered: RegisteredCell | None, theirs: str = "") -> Finding:
    if kind == Kind.ONLY_OURS:
        sides = _standing(listed), theirs or str(_("Not in the list"))
    else:
        sides = (
            registered.get_standing_display() if registered else str(_("Not in the register")),
            _standing(listed),
        )
    return Finding(kind, listed, registered, [TermDifference(str(_("Standing")), *sides)])


def as_workbook(comparison: Comparison) -> bytes:
    """One row for each difference, and one for each term that could not be compared."""
    titles = (
        _("Cell"),
        _("Country"),
        _("Site"),
        _("Request"),
        _("Finding"),
        _("Term"),
        _("Ours"),
        _("Theirs"),
    )
    rows = []
    for finding in comparison.findings:
        listed = finding.listed
        about = [listed.ref, listed.cell.country, listed.cell.site, listed.reference, str(finding.kind.label)]
        rows += [[*about, each.label, each.ours, each.theirs] for each in finding.differences]
    rows += [["", "", "", "", str(_("Not compared")), label] for label in comparison.not_compared]
    return write_xlsx([str(title) for title in titles], rows, str(_("Comparison")))
