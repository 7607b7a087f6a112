import math

import pytest

from coordination.arrangement.check import Context, assess
from tests.radio import brute_force
from tests.radio.awkward import awkward_cell
from tests.samples import cell


@pytest.mark.parametrize("seed", [0, 1, 3, 5, 6, 7, 8, 10, 13])
def test_the_worst_points_are_those_of_a_brute_force_search(seed):
    awkward, context = awkward_cell(seed), Context()
    result = assess(awkward, context)
    inner = brute_force.inner(context.treaty.neighbour(awkward.country))
    assert result.border.worst.field_dbuv_m == pytest.approx(
        brute_force.worst(awkward, brute_force.border()), abs=0.05
    )
    assert result.inner.worst.field_dbuv_m == pytest.approx(brute_force.worst(awkward, inner), abs=0.05)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("vertex", [0, 1234, -1])
def test_a_mast_on_the_border_gives_the_free_space_field_at_its_foot(vertex):
    longitude, latitude = brute_force.shapes("border")["land"].coords[vertex]
    bare = cell(latitude=latitude, longitude=longitude, azimuth_deg=None, v_beamwidth_deg=None)
    expected = 106.9 - 20 * math.log10(0.039) + 45 - 2.15 - 30
    assert assess(bare, Context()).border.worst.field_dbuv_m == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(("latitude", "longitude"), [(26.011, 57.7752), (-57.7, -154), (math.nan, 26)])
def test_a_mast_beyond_the_reach_of_the_method_is_refused(latitude, longitude):
    with pytest.raises(ValueError, match="too far from the border"):
        assess(cell(latitude=latitude, longitude=longitude), Context())
