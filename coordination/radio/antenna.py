"""How far below its peak an antenna radiates in a direction."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coordination.radio.arrays import Floats
from coordination.radio.pattern import Cut, Pattern

_FRONT_TO_BACK_DB = 25
_SIDE_LOBE_DB = 20


@dataclass(frozen=True, kw_only=True)
class Antenna:
    """Tilts are positive downward. What is not stated earns no attenuation."""

    azimuth_deg: float | None = None
    h_beamwidth_deg: float | None = None
    v_beamwidth_deg: float | None = None
    electrical_tilt_deg: float = 0.0
    mechanical_tilt_deg: float = 0.0
    pattern: Pattern | None = None

    def own_angles(self, bearing_deg: Floats, depression_deg: Floats) -> tuple[Floats, Floats]:
        """A direction as the tilted antenna sees it: clockwise from its azimuth, and below its horizon."""
        if self.azimuth_deg is None:  # it faces every way
            across = np.zeros_like(bearing_deg)
        else:
            across = bearing_deg - self.azimuth_deg
            across -= 360 * np.rint(across / 360)
        if not self.mechanical_tilt_deg:
            return across, depression_deg
        phi, theta, tilt = (
            np.radians(across),
            np.radians(depression_deg),
            math.radians(self.mechanical_tilt_deg),
        )
        level = np.cos(theta)
        x, y, z = level * np.cos(phi), level * np.sin(phi), np.sin(theta)
        across = np.arctan2(y, x * math.cos(tilt) + z * math.sin(tilt))
        down = np.arcsin(np.minimum(np.maximum(z * math.cos(tilt) - x * math.sin(tilt), -1), 1))
        return np.degrees(across), np.degrees(down)

    def attenuation_db(self, across_deg: Floats, down_deg: Floats) -> Floats:
        """The attenuation at the antenna's own angles."""
        if self.pattern:
            horizontal, vertical = self._cuts
            loss = np.interp(down_deg, *vertical)
            if self.azimuth_deg is not None:
                loss += np.interp(across_deg, *horizontal)
            return np.minimum(loss, max(horizontal[1].max(), vertical[1].max()))
        loss = np.zeros_like(down_deg)
        if self.h_beamwidth_deg and self.azimuth_deg is not None:
            loss += 12 * (across_deg / self.h_beamwidth_deg) ** 2
        if self.v_beamwidth_deg:
            off_beam = (down_deg - self.electrical_tilt_deg) / self.v_beamwidth_deg
            loss += np.minimum(12 * off_beam**2, _SIDE_LOBE_DB)
        return np.minimum(loss, _FRONT_TO_BACK_DB)

    @cached_property
    def _cuts(self) -> tuple[Floats, Floats]:
        """The stated power is the peak, so each cut is lowered until its best direction has no loss."""
        assert self.pattern
        horizontal, vertical = _unrolled(self.pattern.horizontal), _unrolled(self.pattern.vertical)
        horizontal[1] -= horizontal[1].min()
        vertical[1] -= np.interp(vertical[0].clip(-90, 90), *vertical).min()
        return horizontal, vertical


def _unrolled(cut: Cut) -> Floats:
    """A row of angles and a row of attenuations, over three turns, so that no angle needs wrapping."""
    angles, losses = zip(*cut, strict=True)
    turn = np.array([angles, losses], dtype=float)
    return np.concatenate([turn + np.array([[degrees], [0]]) for degrees in (-360, 0, 360)], axis=1)
