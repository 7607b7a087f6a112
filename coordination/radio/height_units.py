"""The unit in which a raster gives its heights. GDAL reports it for only some formats."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

_METRE = "(meter|metre)s?"
# By the start of the unit's name. The US survey foot differs from the foot by under a millimetre here.
_METRES = {
    f"m|{_METRE}|m?asl|unknown|unspecified|none|no": 1,
    f"dm|deci{_METRE}": 0.1,
    f"cm|centi{_METRE}": 0.01,
    f"mm|milli{_METRE}": 0.001,
    "((us|survey|international)[ _-]*)*(ft|foot|feet)(us)?": 0.3048,
}
_IN_PRJ = re.compile(
    r'^Zunits\s+(\w+)|VERT_?CS\[.*?UNIT\["([^"]+)"', re.IGNORECASE | re.MULTILINE | re.DOTALL
)


def stated(raster: Any, sidecars: Iterable[Path]) -> str:
    """By the raster or by its .prj file. Empty if neither states one."""
    if unit := (raster.units[0] or "").strip():
        return unit
    for path in sidecars:
        if path.suffix.lower() == ".prj" and (found := _IN_PRJ.search(path.read_text("latin-1"))):
            return found[1] or found[2]
    return ""


def in_metres(unit: str) -> float | None:
    """None for what is no known length, such as the degrees of a slope."""
    if not unit:
        return 1
    fitting = (metres for name, metres in _METRES.items() if re.match(f"({name})(?![a-z/])", unit.lower()))
    return next(fitting, None)
