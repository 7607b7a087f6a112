import csv

import numpy as np
import pytest

from coordination.radio.kernels import relief
from coordination.radio.profile import Relief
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
        found = Relief(
            *relief(km.copy(), ground.copy(), float(case["tx_height_m"]), float(case["rx_height_m"]))
        )
        for name, value in vars(found).items():
            assert value == pytest.approx(float(case[name]), abs=1e-6), (case["profile"], name)


def test_a_path_under_15_km_takes_h1_from_its_last_four_fifths():
    found = Relief(*relief(np.arange(6.0), np.array([100.0, 90, 80, 70, 60, 50]), 30.0, 3.0))
    assert found.h1_m == pytest.approx(130 - 70)
    assert found.tca_deg == pytest.approx(np.degrees(np.arctan(47 / 5000)))
    assert found.tx_clearance_deg == pytest.approx(np.degrees(np.arctan(-80 / 5000)))
