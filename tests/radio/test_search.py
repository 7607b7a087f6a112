import math
import random
from dataclasses import replace

import numpy as np
import pytest

from coordination.arrangement.check import Context, assess, assess_many, survey
from coordination.radio.antenna import Antenna, Antennas
from coordination.radio.masts import Masts
from coordination.radio.paths import Links, Paths, Surroundings, fields
from coordination.radio.pattern import Pattern
from coordination.radio.shortlist import bounds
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


def test_a_result_does_not_depend_on_the_other_cells_of_its_batch():
    masts, context = [awkward_cell(seed) for seed in range(10)], Context()
    cells = [*masts, *(replace(mast, azimuth_deg=200, h_beamwidth_deg=65, height_m=30) for mast in masts)]
    random.Random(1).shuffle(cells)
    assert list(assess_many(cells, context)) == [assess(one, context) for one in cells]


def test_a_narrow_beam_is_found_straight_below_a_tilted_antenna():
    """The border passes through the antenna's own nadir, where only the side lobes' 20 dB are left."""
    worst = assess(awkward_cell(160), Context()).border.worst
    assert worst.attenuation_db == pytest.approx(20, abs=0.01)


@pytest.mark.parametrize("seed", range(20, 35))
def test_no_field_on_a_stretch_is_above_its_bound_or_under_the_least_at_its_middle(seed):
    context, rng = Context(), np.random.default_rng(seed)
    site = survey(awkward_cell(seed), context)
    links, masts = Links.of([site.link]), Masts([site.link], site.lines, context.geography.coast)
    piece, link = rng.integers(len(site.lines.kind), size=150), np.zeros(150, dtype=int)
    start_m, whole_m = masts.track.start_m[piece], (masts.track.end_m - masts.track.start_m)[piece]
    length_m = np.minimum(10 ** rng.uniform(1, 4.5, 150), whole_m)
    start_m, at_sea = start_m + rng.random(150) * (whole_m - length_m), site.lines.at_sea[piece]

    around = Surroundings(site.link, context.geography.coast)

    def field(share):
        ends = masts.ends(link, start_m + share * length_m)
        sea_km, points = masts.sea_km(ends, at_sea), ends.north_m + 1j * ends.east_m
        assert sea_km == pytest.approx(around.to(points, at_sea).sea_km)
        return fields(site.link, Paths(ends.distance_km, ends.bearing_deg, sea_km, at_sea)).field_dbuv_m

    least, most = bounds(links[link], masts.ends(link, start_m + length_m / 2), at_sea, length_m / 2000)
    assert (least <= field(0.5)).all()
    assert all((field(share) <= most).all() for share in (0, 0.25, 0.5, 0.75, 1))


@pytest.mark.parametrize("seed", range(20))
def test_no_direction_within_the_spreads_loses_less_than_a_patterns_bound(seed):
    """The cuts have from one point to many, anywhere on the circle."""
    rng = np.random.default_rng(seed)
    horizontal, vertical = (
        tuple(zip(np.sort(rng.uniform(0, 360, size)), rng.uniform(0, 40, size), strict=True))
        for size in rng.choice([1, 2, 5, 40, 360], 2)
    )
    antenna = Antenna(
        azimuth_deg=None if seed % 5 == 0 else rng.uniform(0, 360),
        mechanical_tilt_deg=seed % 2 * rng.uniform(-10, 10),
        pattern=Pattern(name="Random", horizontal=horizontal, vertical=vertical),
    )
    bearing, depression = rng.uniform(-180, 180, 500), rng.uniform(-30, 70, 500)
    across, down = 180 * 10 ** rng.uniform(-3, 0, 500), 20 * 10 ** rng.uniform(-3, 0, 500)
    each = Antennas.of([antenna] * 500)
    least = each.least_attenuation_db(*each.own_angles(bearing, depression), across, down)
    for x, y in rng.uniform(-1, 1, (30, 2)):
        loss = antenna.attenuation_db(*antenna.own_angles(bearing + x * across, depression + y * down))
        assert (least <= loss + 1e-9).all()


def test_a_path_that_slips_between_islands_is_found():
    """The peak is narrower than the brute force's steps, so its field is calculated at the point found."""
    awkward = awkward_cell(1697)
    worst = assess(awkward, Context()).border.worst
    (there,) = brute_force.field(awkward, np.array([brute_force.PLANE(worst.longitude, worst.latitude)]))
    assert worst.field_dbuv_m == pytest.approx(there, abs=0.01)
    assert there > 7.75  # the brute force's own search finds 7.69
