import csv

import numpy as np
import pytest

from coordination.radio.profile import relief
from tests.samples import shared


def itu_profile(name):
    text = shared(f"p1546/sg3-profiles/{name}.csv").read_text(encoding="latin-1")
    rows = text.split("Number of Points:")[1].split("{End of Profile}")[0].strip().splitlines()[1:]
    km, ground = np.array([row.split(",")[:2] for row in rows], dtype=float).T
    return (km[-1] - km[::-1], ground[::-1]) if "First Point TX or RX:,R" in text else (km - km[0], ground)


def test_heights_and_angles_from_itu_profiles_match_itu_cases():
    cases = list(csv.DictReader(shared("p1546/sg3-cases.csv").read_text().splitlines()))
    assert len(cases) == 52
    for case in cases:
        km, ground = itu_profile(case["profile"])
        found = relief(km[None], ground[None], float(case["tx_height_m"]), float(case["rx_height_m"]))
        for name, values in vars(found).items():
            assert values[0] == pytest.approx(float(case[name]), abs=1e-6), (case["profile"], name)


def test_a_short_row_padded_with_its_last_sample_gives_the_values_of_its_own_path():
    km = np.array([[0, 1, 2, 3, 4, 5], [0, 1, 2, 2, 2, 2]], dtype=float)
    ground = np.array([[100, 90, 80, 70, 60, 50], [100, 123, 110, 110, 110, 110]], dtype=float)
    found = relief(km, ground, 30, 3)
    assert found.h1_m == pytest.approx([130 - 70, 130 - 116.5])
    assert found.tca_deg == pytest.approx(np.degrees(np.arctan([47 / 5000, 10 / 1000])))
    assert found.tx_clearance_deg == pytest.approx(np.degrees(np.arctan([-80 / 5000, -7 / 1000])))
