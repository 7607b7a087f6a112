import pytest

from coordination.arrangement.cell import Technology
from coordination.arrangement.likeness import alike
from tests.samples import VALKA, cell


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"site": "Walk", "gain_dbi": 3}, True),
        ({"eirp_dbw": 45.1}, True),
        ({"eirp_dbw": 45.2}, False),
        ({"latitude": 57.7757}, True),  # 56 m
        ({"latitude": 57.7758}, False),  # 67 m
        ({"electrical_tilt_deg": None, "mechanical_tilt_deg": 3}, True),
        ({"mechanical_tilt_deg": 1}, False),
        ({"technology": Technology.OTHER, "synchronised": False, "pci": (), "v_beamwidth_deg": None}, True),
        ({"synchronised": False}, False),
        ({"pci": (13,)}, False),
    ],
)
def test_cells_are_alike_within_rounding_in_what_both_state(changes, expected):
    assert alike(VALKA, cell(**changes)) == alike(cell(**changes), VALKA) == expected
