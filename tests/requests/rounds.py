"""Short ways through several rounds of one cell, and what the register and the letters then say."""

import re
from dataclasses import replace

from coordination.drafts import services as drafts
from coordination.formats.exchange import Entry
from coordination.register.models import RegisteredCell
from coordination.requests.outgoing import submission
from tests.requests.office import keys
from tests.samples import cell


def lv(power=45, ref="A", **changes):
    return cell(ref=ref, eirp_dbw=power, **changes)


def draft_of(office, *cells):
    entries = [Entry(ref=each.ref, cell=each) for each in cells]
    return drafts.create(office.party, entries, name="List", **office.acting)


def send_anyway(office, *cells):
    draft = draft_of(office, *cells)
    draft.cells.update(added=True)
    return submission.submit(draft, **office.acting).request


def amend(office, case, ref="A", **changes):
    draft = submission.start_amendment(case, keys(case, ref), **office.acting)
    drafts.replace_cell(draft, ref, replace(draft.cells.get().assessment.cell, **changes), **office.acting)
    return submission.submit(draft, **office.acting)


def registered(ref="A", party="LVA"):
    """The cell's standing, its power, and the power that is agreed."""
    known = RegisteredCell.objects.get(party=party, ref=ref)
    return (
        known.standing,
        known.assessment.cell.eirp_dbw,
        known.agreed and known.agreed.assessment.cell.eirp_dbw,
    )


def actions(message):
    """Each action of the message's notices, with the ref that it acts on."""
    text = "".join(file.get_content() for file in message.iter_attachments())
    return re.findall(r"t_action=(\w+)\s+t_trg_adm_ref_id=(\S+)", text)


def kinds(office):
    """Of the letters that have left for the other Party, in their order."""
    return [kind for message in office.left if (kind := message["X-Coordination-Kind"]) != "warning"]
