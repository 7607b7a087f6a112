"""Lists of cells as the letters put them."""

from collections.abc import Iterable

from django.db.models import prefetch_related_objects
from django.utils.translation import gettext as _

from coordination.arrangement.assessment import PciUse
from coordination.register.models import RegisteredCell
from coordination.requests.models import RequestedCell
from coordination.words import in_english


def cell_lines(cells: Iterable[RequestedCell]) -> str:
    cells = list(cells)
    prefetch_related_objects(cells, "submitted", "round__request")
    return "\n".join(cell_line(cell) + pci_remark(cell) for cell in cells)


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
