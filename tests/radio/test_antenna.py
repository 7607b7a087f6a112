import numpy as np
import pytest

from coordination.radio.antenna import Antenna
from coordination.radio.pattern import Pattern

SECTOR = {"azimuth_deg": 350, "h_beamwidth_deg": 60, "v_beamwidth_deg": 10}
PANEL = Pattern(
    name="Panel",
    horizontal=((0, 2), (90, 12), (180, 32), (270, 22)),
    vertical=((0, 4), (10, 1), (90, 21), (180, 0), (270, 21), (350, 14)),
)


def loss(antenna, bearing, depression):
    return antenna.attenuation_db(
        *antenna.own_angles(np.array([bearing], float), np.array([depression], float))
    )[0]


@pytest.mark.parametrize(
    ("stated", "bearing", "depression", "expected"),
    [
        (SECTOR, 350, 0, 0),
        (SECTOR, 20, 0, 3),
        (SECTOR, 320, -5, 6),
        (SECTOR, 350, 60, 20),
        (SECTOR, 170, 60, 25),
        (SECTOR | {"electrical_tilt_deg": 5}, 350, 0, 3),
        (SECTOR | {"mechanical_tilt_deg": 5}, 350, 5, 0),
        ({"azimuth_deg": 0, "v_beamwidth_deg": 10, "mechanical_tilt_deg": 5}, 90, 0, 0),
        ({"azimuth_deg": 0, "v_beamwidth_deg": 10, "mechanical_tilt_deg": 5}, 180, 5, 12),
        ({"azimuth_deg": 0, "v_beamwidth_deg": 10, "electrical_tilt_deg": 5}, 180, 5, 0),
        ({"azimuth_deg": 0, "electrical_tilt_deg": 9}, 180, 40, 0),
        ({"h_beamwidth_deg": 60}, 180, 0, 0),
        ({"v_beamwidth_deg": 10, "mechanical_tilt_deg": 5}, 180, 0, 3),
    ],
)
def test_beamwidths_and_tilts_give_the_attenuation(stated, bearing, depression, expected):
    assert loss(Antenna(**stated), bearing, depression) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("bearing", "depression", "expected"), [(0, 10, 0), (45, 10, 5), (315, 10, 10), (0, -5, 8), (180, 90, 30)]
)
def test_a_pattern_is_lowered_to_its_forward_peak_interpolated_and_capped(bearing, depression, expected):
    antenna = Antenna(azimuth_deg=0, pattern=PANEL, electrical_tilt_deg=7, h_beamwidth_deg=10)
    assert loss(antenna, bearing, depression) == pytest.approx(expected)


def test_a_pattern_without_an_azimuth_earns_only_its_vertical_cut():
    assert loss(Antenna(pattern=PANEL), 180, 0) == pytest.approx(3)
