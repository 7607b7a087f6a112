"""One reply may speak of several operators' cells. Its text reaches an operator without the others' names."""

import re
from collections.abc import Sequence

from coordination.arrangement.verdicts import name_key
from coordination.operators.models import Operator
from coordination.parties.models import Party
from coordination.register.models import RegisteredCell
from coordination.requests.models import RequestedCell

_FIGURE = re.compile(r"\d{0,4}([.,]\d*)?")  # a ref like this could be a condition's, which must stay
_SHORT = 3  # a name of up to this length may be a word or a unit in another case


def names_of_others(own: Sequence[RegisteredCell], party: Party) -> re.Pattern[str] | None:
    """Finds our other operators, and the refs of their cells in the same requests, in these cells' notes."""
    said = " ".join({str(cell.note) for cell in own}).casefold()
    if not said.strip():
        return None
    keys, names = {name_key(cell.operator) for cell in own}, set()
    for operator in Operator.objects.filter(party=party):
        if keys.isdisjoint(map(name_key, operator.names)):
            names.update(operator.names)
        else:
            keys.update(map(name_key, operator.names))
    asked = RequestedCell.objects.filter(
        round__request__sender=party, round__request__reference__in={c.reference for c in own if c.note}
    )
    for ref, stated in asked.values_list("ref", "submitted__inputs__operator"):
        if name_key(str(stated or "")) not in keys:
            names.update((ref, str(stated or "")))
    own_refs = {name.casefold() for cell in own for name in (cell.ref, cell.given_ref)}
    choices = [
        re.escape(name) if len(name) <= _SHORT else f"(?i:{re.escape(name)})"
        for name in sorted(names, key=len, reverse=True)
        if name.casefold() in said and name.casefold() not in own_refs and not _FIGURE.fullmatch(name)
    ]
    return re.compile(rf"(?<![\w-])(?:{'|'.join(choices)})(?![\w-])") if choices else None
