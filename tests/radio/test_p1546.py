import csv
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coordination.radio.p1546 import CLUTTER_M, field_strength, h1_without_terrain
from tests.samples import DATA, shared

PATH = {
    "frequency_mhz": 3600,
    "time_percent": 10,
    "h1_m": 40,
    "land_km": 5,
    "tx_height_m": 40,
    "rx_height_m": 3,
}


def cases(path):
    with path.open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            numbers = {k: float(v) for k, v in row.items() if v and k not in ("profile", "row", "rx_area")}
            yield numbers.pop("field_dbuv_m"), numbers | {"rx_area": row["rx_area"]}


def test_itu_validation_cases_match_to_a_thousandth_of_a_decibel():
    errors = [field_strength(**inputs) - field for field, inputs in cases(shared("p1546/sg3-cases.csv"))]
    assert errors == pytest.approx([0] * 52, abs=0.001)


def test_paths_in_the_band_match_to_a_thousandth_of_a_decibel():
    errors = [field_strength(**inputs) - field for field, inputs in cases(DATA / "band-cases.csv")]
    assert errors == pytest.approx([0] * 400, abs=0.001)


@pytest.mark.parametrize("area", CLUTTER_M)
@pytest.mark.parametrize(("frequency_mhz", "time_percent"), [(50, 1), (450, 30), (3600, 10)])
def test_arrays_broadcast_to_the_fields_of_single_paths(area, frequency_mhz, time_percent):
    fixed = PATH | {"rx_area": area, "frequency_mhz": frequency_mhz, "time_percent": time_percent}
    arrays = {
        "h1_m": np.array([-20, 0, 5, 10, 300, 3000])[:, None, None],
        "land_km": np.array([0, 0.015, 0.5, 30])[:, None],
        "sea_km": np.array([0, 2, 900]),
        "tca_deg": [-1, 0.6, 5],
        "rx_height_m": [3, 10, 25],
    }
    fields = field_strength(**fixed | arrays)
    assert fields.shape == (6, 4, 3)
    for index in np.ndindex(fields.shape):
        one = {name: np.broadcast_to(array, fields.shape)[index] for name, array in arrays.items()}
        assert fields[index] == pytest.approx(field_strength(**fixed | one), abs=1e-9)


def test_a_long_array_is_the_same_as_its_parts_and_an_empty_one_is_empty():
    land_km = np.linspace(0, 300, 20_000)
    whole = field_strength(**PATH | {"land_km": land_km})
    assert whole[::999] == pytest.approx(field_strength(**PATH | {"land_km": land_km[::999]}))
    assert field_strength(**PATH | {"land_km": []}).shape == (0,)


@pytest.mark.parametrize("area", CLUTTER_M)
@pytest.mark.parametrize("km", [0, 0.015, 0.04])
def test_within_40_m_the_field_is_that_of_free_space(area, km):
    expected = 106.9 - 20 * math.log10(math.hypot(km, 0.037))
    assert field_strength(**PATH | {"land_km": km, "rx_area": area}) == pytest.approx(expected)


@pytest.mark.filterwarnings("error")
@given(
    st.fixed_dictionaries(
        {
            "frequency_mhz": st.floats(30, 4000),
            "time_percent": st.floats(1, 50),
            "h1_m": st.floats(-500, 3000),
            "land_km": st.floats(0, 500),
            "sea_km": st.floats(0, 500),
            "tx_height_m": st.floats(0, 500),
            "rx_height_m": st.floats(3, 100),
            "rx_area": st.sampled_from(list(CLUTTER_M)),
            "tca_deg": st.none() | st.floats(-45, 45),
            "tx_clearance_deg": st.none() | st.floats(-45, 45),
        }
    )
)
def test_a_field_is_finite_and_never_above_free_space_over_sea(inputs):
    field = field_strength(**inputs)
    assert math.isfinite(field)
    assert field <= 106.9 - 20 * math.log10(max(inputs["land_km"] + inputs["sea_km"], 1e-6)) + 4.05


@pytest.mark.parametrize(
    "bad",
    [
        {"frequency_mhz": 29},
        {"frequency_mhz": 4001},
        {"frequency_mhz": [3500, 3600]},
        {"time_percent": 0.9},
        {"time_percent": 51},
        {"h1_m": 3001},
        {"h1_m": [10, math.nan]},
        {"land_km": -1},
        {"land_km": 600, "sea_km": 600},
        {"tx_height_m": -1},
        {"rx_height_m": 0.5},
        {"rx_height_m": 2, "rx_area": "sea"},
        {"rx_area": "forest"},
        {"tx_ground_m": math.inf},
    ],
)
def test_input_outside_the_method_is_refused_by_name(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        field_strength(**PATH | bad)


def test_h1_runs_from_the_mast_height_at_3_km_to_the_effective_height_at_15():
    assert h1_without_terrain(np.array([1, 3, 9, 15, 80]), 30, 70).tolist() == [30, 30, 50, 70, 70]
