"""One mast among the lines: the highest field on each, and the field all along them."""

import numpy as np

from coordination.radio.coast import Coast
from coordination.radio.lines import Kind, Lines, LinesView
from coordination.radio.paths import Link, Surroundings
from coordination.radio.search import Peak, search
from coordination.radio.terrain import Terrain


class Survey:
    def __init__(self, link: Link, lines: Lines, coast: Coast, terrain: Terrain | None) -> None:
        self.link, self.terrain = link, terrain
        self.around = Surroundings(link, coast)
        self.view = LinesView(lines, self.around.site)

    def peaks(self) -> dict[Kind, Peak]:
        return search(self.link, self.around, self.view)

    def position(self, bearing_deg: float, distance_km: float) -> tuple[float, float]:
        longitude, latitude = self.around.site.lon_lat(np.array([bearing_deg]), np.array([distance_km]))
        return latitude.item(), longitude.item()
