"""Whether a cell's block lies within its operator's recorded rights of use."""

from datetime import date
from functools import cache

from coordination.formats.text import fold
from coordination.operators.in_force import holds, uncovered
from coordination.operators.models import Operator, Right, megahertz
from coordination.words import Statement, say


class Licences:
    """The rights of one country's operators. One with no recorded right is not judged."""

    def __init__(self, country: str) -> None:
        known = Operator.objects.filter(party_id=country).prefetch_related("rights")
        self._operators = {fold(name): each for each in known if each.rights.all() for name in each.names}
        self.warning = cache(self._warning)

    def _warning(self, name: str, low_mhz: float, high_mhz: float, day: date) -> Statement | None:
        if not (operator := self._operators.get(fold(name))):
            return None
        block = Right(low_mhz=round(low_mhz, 3), high_mhz=round(high_mhz, 3))
        gaps = uncovered(block, (right for right in operator.rights.all() if holds(right, day)))
        if not gaps:
            return None
        return say("licence.outside", operator=operator, ranges=[megahertz(*gap) for gap in gaps], day=day)
