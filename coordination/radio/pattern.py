"""A measured antenna pattern: two cuts of attenuation."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

Cut = tuple[tuple[float, float], ...]
"""Pairs of an angle in degrees, ascending within [0, 360), and its attenuation in dB."""


@dataclass(frozen=True, kw_only=True)
class Pattern:
    """Horizontal angles run clockwise from the azimuth, vertical ones downward from the horizon."""

    name: str
    horizontal: Cut
    vertical: Cut
    frequency_mhz: float | None = None
    gain_dbi: float | None = None

    def __hash__(self) -> int:
        return hash(self.digest)  # worked out once, where the cuts would be hashed at every look-up

    @cached_property
    def digest(self) -> str:
        """Identifies the two cuts, whatever the file was called."""
        cuts = [[(float(a), float(db)) for a, db in cut] for cut in (self.horizontal, self.vertical)]
        return hashlib.sha256(repr(cuts).encode()).hexdigest()
