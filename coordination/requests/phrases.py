"""Lists of cells as the letters put them."""

from collections.abc import Iterable, Iterator, Sequence

from django.db.models import prefetch_related_objects
from django.utils.translation import gettext as _

from coordination.arrangement.assessment import PciUse
from coordination.batches import batches
from coordination.cases.phrases import NAMED_AT_MOST, named
from coordination.formats.exchange import Action
from coordination.register.models import RegisteredCell
from coordination.requests.models import RequestedCell
from coordination.words import Statement, in_english, say, some_of

_REMARKS_QUOTED = 3


def cell_lines(cells: Iterable[RequestedCell]) -> str:
    cells = list(cells)
    for batch in batches(cells):  # Django joins the keys with OR, of which SQLite takes under 1,000
        prefetch_related_objects(batch, "submitted", "round__request")
    return "\n".join(cell_line(cell) + pci_remark(cell) for cell in cells)


def summary(cells: Sequence[RequestedCell]) -> Iterator[Statement | str]:
    """A few lines, however many cells there are. The annex has the list."""
    stated = [each.cell for each in cells if each.cell]
    yield say("cover_letter.cells", count=len(cells), refs=named(cells))
    if sites := list(dict.fromkeys(cell.site for cell in stated if cell.site)):
        yield say("cover_letter.sites", count=len(sites), names=some_of(sites, NAMED_AT_MOST))
    if operators := list(dict.fromkeys(cell.operator for cell in stated if cell.operator)):
        yield say("cover_letter.operators", count=len(operators), names=some_of(operators, NAMED_AT_MOST))
    blocks = [f"{low:g}-{high:g}" for low, high in sorted({(c.low_mhz, c.high_mhz) for c in stated})]
    technologies = sorted({cell.technology.value for cell in stated})
    yield say("cover_letter.blocks", blocks=some_of(blocks, NAMED_AT_MOST), technologies=technologies)
    if changed := sum(cell.action == Action.MODIFY for cell in cells):
        yield say("cover_letter.changed", count=changed)
    yield from pci_summary(cells)


def pci_summary(cells: Iterable[RequestedCell]) -> Iterator[Statement | str]:
    remarked = [cell for cell in cells if pci_remark(cell)]
    if len(remarked) > _REMARKS_QUOTED:
        yield say("cover_letter.for_pci", count=len(remarked), refs=named(remarked))
    else:
        yield from (f"- {pci_remark(cell).strip()}" for cell in remarked)


def cell_line(cell: RequestedCell | RegisteredCell) -> str:
    return f"  {cell.ref} ({cell.site})" if cell.site else f"  {cell.ref}"


@in_english()
def pci_remark(cell: RequestedCell) -> str:
    """A further line under a cell in a letter, if its requester sent it with a PCI violation.

    Our own check of the neighbour's cell is private, and goes in no letter.
    """
    checked = cell.submitted
    if not checked or checked.pci != PciUse.VIOLATION or checked.party_id != cell.round.request.sender_id:
        return ""
    remark = _("{ref} is sent for its PCI: {verdict}.")
    return "\n    " + remark.format(ref=cell.ref, verdict=checked.assessment.pci.sentence)
