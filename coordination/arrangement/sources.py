"""Which cells are likely to be the source of a measured field."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coordination.arrangement.cell import Cell
from coordination.arrangement.check import Context, survey
from coordination.arrangement.measurement import Judgement, Point
from coordination.radio import p1546
from coordination.radio.arrays import Floats, Mask
from coordination.radio.coast import CoastView
from coordination.radio.geodesy import Site, in_space, to_map
from coordination.radio.paths import REFERENCE_ERP_DBW, Paths

SHORTLIST = 150
REACH_DB = 40  # a cell predicted this far under the measurement is no source, whatever it shares

_FURTHEST_M = 100_000  # from the border; a reading beyond it has a mistyped position
_TOUCHING_MHZ = 1e-6  # blocks that only meet at an edge share nothing


@dataclass(frozen=True, kw_only=True)
class Emission:
    """What is known of the interfering signal."""

    frequency_mhz: float | None = None
    bandwidth_mhz: float | None = None
    pci: tuple[int, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Suspect:
    cell: Cell
    shared_mhz: float  # 0 also where the emission's frequency is not known
    shared_pcis: tuple[int, ...]
    distance_km: float  # to the nearest reading
    predicted_dbuv_m: dict[int, float]  # by the reading's number, in that reading's bandwidth
    median_dbuv_m: float
    measured_dbuv_m: float  # the median of the same readings

    @property
    def difference_db(self) -> float:
        return self.median_dbuv_m - self.measured_dbuv_m

    @property
    def too_weak(self) -> bool:
        return self.difference_db < -REACH_DB


class Scene:
    """The readings and the emission that a cell is held against.

    Where no reading counts under item 3.4, the others still say where to look.
    """

    def __init__(self, judgement: Judgement, emission: Emission, context: Context) -> None:
        self.emission, self._context = emission, context
        near = [point for point in judgement.points if point.distance_m <= _FURTHEST_M]
        self.points: list[Point] = sorted(judgement.counted or near, key=lambda point: point.along_m)
        readings = [point.reading for point in self.points]
        self._lon_lat = np.array([(each.longitude, each.latitude) for each in readings]).reshape(-1, 2)
        self._at_sea = ~context.geography.on_land(to_map(self._lon_lat))
        reference_mhz = context.treaty.reference_bandwidth_mhz
        self._bandwidths_mhz = np.array([each.bandwidth_mhz or reference_mhz for each in readings])
        self._measured_dbuv_m = float(np.median([each.field_dbuv_m for each in readings] or [0]))

    def rank(self, cells: Sequence[Cell]) -> list[Suspect]:
        """Those within reach first: by shared frequencies, then by PCI, then by the strongest field."""
        if not (self.points and cells):
            return []
        suspects = [self.examine(cell) for cell in self._shortlist(cells)]
        return sorted(suspects, key=lambda s: self._order(s.cell, s.median_dbuv_m))

    def examine(self, cell: Cell) -> Suspect:
        """The field of the full check at each reading, of which a receiver takes in its bandwidth's share."""
        paths = self._paths(Site(cell.latitude, cell.longitude), self._lon_lat, self._at_sea)
        whole_block = survey(cell, self._context).at(paths).field_dbuv_m
        shared_mhz = self._shared_mhz(cell)
        heard_mhz = np.minimum(self._bandwidths_mhz, shared_mhz or cell.bandwidth_mhz)
        predicted = whole_block + 10 * np.log10(heard_mhz / cell.bandwidth_mhz)
        return Suspect(
            cell=cell,
            shared_mhz=shared_mhz,
            shared_pcis=tuple(pci for pci in cell.pci if pci in self.emission.pci),
            distance_km=float(paths.distance_km.min()),
            predicted_dbuv_m={p.number: f for p, f in zip(self.points, predicted.tolist(), strict=True)},
            median_dbuv_m=float(np.median(predicted)),
            measured_dbuv_m=self._measured_dbuv_m,
        )

    def _order(self, cell: Cell, field_dbuv_m: float) -> tuple[bool, bool, bool, float, str]:
        too_weak = field_dbuv_m < self._measured_dbuv_m - REACH_DB
        decoded = any(pci in self.emission.pci for pci in cell.pci)
        return too_weak, not self._shared_mhz(cell), not decoded, -field_dbuv_m, cell.ref

    def _shared_mhz(self, cell: Cell) -> float:
        centre = self.emission.frequency_mhz
        if centre is None:
            return 0.0
        half = (self.emission.bandwidth_mhz or self._widest_mhz) / 2
        shared = min(cell.high_mhz, centre + half) - max(cell.low_mhz, centre - half)
        return shared if shared > _TOUCHING_MHZ else 0.0

    @cached_property
    def _widest_mhz(self) -> float:
        return float(self._bandwidths_mhz.max())

    def _shortlist(self, cells: Sequence[Cell]) -> list[Cell]:
        """Those that rank highest with every antenna pointed at the readings, on level ground."""
        if len(cells) <= SHORTLIST:
            return list(cells)
        treaty = self._context.treaty
        rows = np.array([_mast(cell) for cell in cells])
        erp_dbw, bandwidth_mhz, height_m, h1_m = rows[:, 2:].T
        share_db = 10 * np.log10(np.minimum(self._widest_mhz / bandwidth_mhz, 1))
        fields = []
        for index in {0, len(self.points) // 2, len(self.points) - 1}:
            # A path is the same from either end, so one view from the reading serves every mast.
            site = Site(*self.points[index].reading.position)
            paths = self._paths(site, rows[:, :2], np.zeros(len(cells), dtype=bool))
            fields.append(
                p1546.predict(
                    sum(treaty.band_mhz) / 2,
                    treaty.prediction.time_percent,
                    np.full(len(cells), self._at_sea[index]),
                    distance_km=paths.distance_km,
                    sea_km=paths.sea_km,
                    h1_m=h1_m,
                    tx_height_m=height_m,
                    rx_height_m=treaty.prediction.receiver_height_m,
                )
            )
        rough = np.median(fields, axis=0) + erp_dbw - REFERENCE_ERP_DBW + share_db
        ordered = sorted(zip(cells, rough.tolist(), strict=True), key=lambda pair: self._order(*pair))
        return [cell for cell, _ in ordered[:SHORTLIST]]

    def _paths(self, site: Site, lon_lat: Floats, at_sea: Mask) -> Paths:
        ends = site.place(in_space(lon_lat))
        distance_km = site.over_ground_km(np.abs(ends))
        sea_km = CoastView(self._context.geography.coast, site).sea_km(ends, distance_km, at_sea)
        return Paths(distance_km, np.angle(ends, deg=True), sea_km, at_sea)


def _mast(cell: Cell) -> tuple[float, ...]:
    highest_h1_m = min(max(cell.height_m, cell.effective_height_m or 0), p1546.HIGHEST_H1_M)
    return cell.longitude, cell.latitude, cell.erp_dbw, cell.bandwidth_mhz, cell.height_m, highest_h1_m
