"""The tabulated curves of P.1546-6, interpolated in distance, height, frequency and time (Annex 5, §4-7)."""

import math
from functools import cache
from importlib.resources import files

import numpy as np

from coordination.radio.arrays import Floats, Values, log10, of_rows

HEIGHTS_M = np.array([10, 20, 37.5, 75, 150, 300, 600, 1200])
FREQUENCIES_MHZ = (100, 600, 2000)
TIMES_PERCENT = (1, 10, 50)
HIGHEST_H1_M = 3000
LONGEST_PATH_KM = 1000

_DIFFRACTION_FACTORS = np.array([[1.35], [3.31], [6.0]])  # §4.3, for each nominal frequency
_HEIGHT_UNIT_M = 2.5  # divides every nominal height, as 1 km does every nominal distance


def knife_edge_loss(v: Values) -> Floats:
    """J(v), eq. 12a."""
    shifted = np.maximum(v, -1) - 0.1
    return np.where(v > -0.7806, 6.9 + 20 * log10(np.sqrt(shifted * shifted + 1) + shifted), 0.0)


def fresnel_distance_km(frequency_mhz: Values, h1_m: Values, h2_m: Values) -> Floats:
    """D06, the length of a path that just keeps 0.6 of its first Fresnel zone clear (§18)."""
    h1_m = np.maximum(h1_m, 0)
    by_frequency = 0.0000389 * frequency_mhz * h1_m * h2_m
    to_horizon = 4.1 * (np.sqrt(h1_m) + np.sqrt(h2_m))
    return np.maximum(by_frequency * to_horizon / (by_frequency + to_horizon), 0.001)


def free_space(distance_km: Values) -> Floats:
    """Eq. 2."""
    return 106.9 - 20 * log10(distance_km)


def sea_enhancement(distance_km: Values, time_percent: float) -> Floats:
    """Eq. 3."""
    return 2.38 * math.log10(50 / time_percent) * (1 - np.exp(distance_km / -8.94))


def log_share(x: Values, x0: Values, x1: Values) -> Floats:
    """How far x lies from x0 toward x1, on a logarithmic scale."""
    return np.log(x / x0) / np.log(x1 / x0)


def between(x: Values, x0: Values, x1: Values, y0: Values, y1: Values) -> Floats:
    return y0 + (y1 - y0) * log_share(x, x0, x1)


def _inverse_normal(probability: float) -> float:
    """Eq. 39, for probabilities up to a half."""
    t = math.sqrt(-2 * math.log(probability))
    return t - ((0.010328 * t + 0.802853) * t + 2.515517) / (
        ((0.001308 * t + 0.189269) * t + 1.432788) * t + 1
    )


class _Tables:
    """Between two nominal distances and two nominal heights a curve is `a + b·x + (c + d·x)·y`,
    with x and y their logarithms. Holding a, b, c and d makes a look-up one gather and no search.
    """

    def __init__(self) -> None:
        text = files("coordination.radio").joinpath("data/p1546.csv").read_text(encoding="ascii")
        rows = np.loadtxt(text.splitlines(), delimiter=",").reshape(2, 3, 3, -1, 4 + len(HEIGHTS_M))
        distances, fields = rows[0, 0, 0, :, 3], rows[..., 4:]
        x, y = log10(distances)[:, None], log10(HEIGHTS_M)

        per_y = np.diff(fields) / np.diff(y)
        at_y0 = fields[..., :-1] - per_y * y[:-1]
        b, d = (np.diff(term, axis=-2) / np.diff(x, axis=0) for term in (at_y0, per_y))
        a, c = at_y0[..., :-1, :] - b * x[:-1], per_y[..., :-1, :] - d * x[:-1]
        # Indexed by sea, time, frequency, coefficient and patch.
        self.patches = np.stack([a, b, c, d], axis=3).reshape(2, 3, 3, 4, -1)

        whole_km = np.arange(LONGEST_PATH_KM + 1)
        self.row = np.searchsorted(distances[1:-1], whole_km, side="right") * (len(HEIGHTS_M) - 1)
        whole_units = np.arange(0, HIGHEST_H1_M + 1, _HEIGHT_UNIT_M)
        self.column = np.searchsorted(HEIGHTS_M[1:-1], whole_units, side="right")


_tables = cache(_Tables)


class Curves:
    """The curves for land or for sea at one percentage of time.

    Arguments are one-dimensional arrays of one length, with distances from 1 km. The frequency is one
    number, or such an array with nothing under 600 MHz.
    """

    def __init__(self, frequency_mhz: Values, time_percent: float, *, sea: bool) -> None:
        self.frequency_mhz, self.time_percent, self.sea = frequency_mhz, time_percent, sea
        self._lowest_mhz = (
            frequency_mhz.min(initial=np.inf) if isinstance(frequency_mhz, np.ndarray) else frequency_mhz
        )
        lower = 0 if self._lowest_mhz < FREQUENCIES_MHZ[1] else 1
        if lower == 0 and np.ndim(frequency_mhz):
            raise ValueError(f"Frequencies under {FREQUENCIES_MHZ[1]} MHz are taken one at a time")
        self._pair = slice(lower, lower + 2)
        low, high = FREQUENCIES_MHZ[lower], FREQUENCIES_MHZ[lower + 1]
        self._frequency_share = np.log(frequency_mhz / low) / math.log(high / low)

    def field(self, distance_km: Floats, h1_m: Floats, ceiling: Floats) -> Floats:
        """§7."""
        if self.sea:
            h1_m = np.maximum(h1_m, 3)
        if self.time_percent in TIMES_PERCENT:
            return self._at_time(TIMES_PERCENT.index(self.time_percent), distance_km, h1_m, ceiling)
        lower = 0 if self.time_percent < TIMES_PERCENT[1] else 1
        low, high = (self._at_time(time, distance_km, h1_m, ceiling) for time in (lower, lower + 1))
        q, q_low, q_high = (_inverse_normal(t / 100) for t in (self.time_percent, *TIMES_PERCENT[lower:][:2]))
        return low + (high - low) * (q_low - q) / (q_low - q_high)

    def _at_time(self, time: int, distance_km: Floats, h1_m: Floats, ceiling: Floats) -> Floats:
        field = self._at_frequency(time, distance_km, h1_m, ceiling)
        if not self.sea or self._lowest_mhz >= FREQUENCIES_MHZ[0]:
            return field
        # Eq. 15
        near, far = (fresnel_distance_km(f, h1_m, 10) for f in (self.frequency_mhz, 600))
        at_far = self._at_frequency(time, np.maximum(far, 1), h1_m, ceiling)
        rising = between(distance_km, near, far, self._open_sea(near), at_far)
        return np.where(distance_km >= far, field, np.where(distance_km <= near, ceiling, rising))

    def _at_frequency(self, time: int, distance_km: Floats, h1_m: Floats, ceiling: Floats) -> Floats:
        """§4.1 and §6."""
        pair = np.minimum(self._look_up(time, distance_km, np.maximum(h1_m, 10)), ceiling)
        low = (h1_m < 10).nonzero()[0]
        if len(low):
            curves = Curves(of_rows(self.frequency_mhz, low), self.time_percent, sea=self.sea)
            pair[:, low] = curves._below_10_m(time, distance_km[low], h1_m[low], ceiling[low])
        field = pair[0] + (pair[1] - pair[0]) * self._frequency_share
        return np.minimum(field, ceiling, out=field, where=self.frequency_mhz > FREQUENCIES_MHZ[-1])

    def _look_up(self, time: int, distance_km: Floats, h1_m: Floats) -> Floats:
        """§5: one row for each of the two nominal frequencies."""
        tables = _tables()
        patch = tables.row.take(distance_km.astype(np.intp))
        patch += tables.column.take((h1_m / _HEIGHT_UNIT_M).astype(np.intp))
        a, b, c, d = tables.patches[int(self.sea), time, self._pair].take(patch, axis=2).swapaxes(0, 1)
        x = log10(distance_km)
        return a + b * x + (c + d * x) * log10(h1_m)

    def _below_10_m(self, time: int, distance_km: Floats, h1_m: Floats, ceiling: Floats) -> Floats:
        """§4.2 and §4.3."""
        at_10, at_20 = (self._look_up(time, distance_km, np.full_like(h1_m, h)) for h in (10, 20))
        at_0 = at_10 + 0.5 * (at_10 - at_20 + self._below_ground(-10))
        over_land = at_0 + 0.1 * h1_m * (at_10 - at_0)  # eq. 9
        if not self.sea:
            return np.where(h1_m < 0, at_0 + self._below_ground(h1_m), over_land)

        # Eq. 11
        near = fresnel_distance_km(self.frequency_mhz, h1_m, 10)
        far = fresnel_distance_km(self.frequency_mhz, 20, 10)
        at_far = self._look_up(time, np.maximum(far, np.ones_like(h1_m)), h1_m)
        rising = between(distance_km, near, far, self._open_sea(near), at_far)
        share = (distance_km - far) / distance_km
        beyond = between(h1_m, 10, 20, at_10, at_20) * (1 - share) + over_land * share
        return np.where(distance_km <= near, ceiling, np.where(distance_km < far, rising, beyond))

    def _below_ground(self, h1_m: Values) -> Floats:
        """Eq. 12."""
        return 6.03 - knife_edge_loss(_DIFFRACTION_FACTORS[self._pair] * np.degrees(np.arctan(-h1_m / 9000)))

    def _open_sea(self, distance_km: Floats) -> Floats:
        return free_space(distance_km) + sea_enhancement(distance_km, self.time_percent)
