"""How a cell that an operator sends again differs from the one in the register."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from coordination.arrangement.assessment import PciUse
from coordination.arrangement.cell import Cell
from coordination.formats.cells import COLUMNS, cell_values
from coordination.register.assessments import StoredAssessment

_ROUNDING_DB = 1e-6  # the same path may differ by this much between two batches or two machines


@dataclass(frozen=True)
class Difference:
    label: str
    before: str
    after: str


def differences(before: Cell, after: Cell) -> list[Difference]:
    old, new = cell_values(before), cell_values(after)
    if before.pattern and after.pattern and before.pattern.digest != after.pattern.digest:
        new["pattern"] = _("%(name)s, with other values") % {"name": new["pattern"]}
    return [Difference(c.heading, old[c.name], new[c.name]) for c in COLUMNS if old[c.name] != new[c.name]]


def beyond_agreed(agreed: StoredAssessment, now: StoredAssessment) -> str:
    """Why an agreement does not cover a cell's new parameters, or nothing if it does."""
    if agreed.digest == now.digest:
        return ""
    old, new = agreed.assessment, now.assessment
    if (agreed.cell.low_mhz, agreed.cell.high_mhz) != (now.cell.low_mhz, now.cell.high_mhz):
        return _("Its block is not the agreed one")
    rises = (
        (new.border.worst.field_dbuv_m - old.border.worst.field_dbuv_m, _("at the border")),
        (new.inner.worst.field_dbuv_m - old.inner.worst.field_dbuv_m, _("on the inner line")),
    )
    rise_db, where = max(rises, key=lambda rise: round(rise[0], 9))
    if rise_db > _ROUNDING_DB:
        rise = f"{rise_db:.1f}" if rise_db >= 0.1 else f"{rise_db:.1g}"
        return _("Its field %(where)s is %(rise)s dB over the agreed one") % {"where": where, "rise": rise}
    if old.synchronised and not new.synchronised:
        return _("It was agreed as synchronised, and no longer is")
    agreed_pcis = agreed.cell.pci if old.pci.outcome == PciUse.VIOLATION else ()
    if new.pci.outcome == PciUse.VIOLATION and not set(now.cell.pci) <= set(agreed_pcis):
        return _("It has a PCI that is not preferential and was not agreed")
    return ""
