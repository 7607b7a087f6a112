import json
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coordination.arrangement.check import Context, assess
from coordination.radio.geography import shipped
from tests.radio.brute_force import GEOD, shapes
from tests.samples import cell

SEA, LAND = (np.array(shapes("border")[part].simplify(0.0005).coords) for part in ("sea", "land"))


def geojson(*lines):
    features = [
        {
            "type": "Feature",
            "properties": {"part": part} if part else None,
            "geometry": {"type": "LineString", "coordinates": np.asarray(points).tolist()},
        }
        for part, points in lines
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


@pytest.mark.parametrize("north_deg", [0.02, 0.0001, -0.02])
def test_the_countries_and_the_inner_line_follow_a_replaced_border(north_deg):
    shift = np.array([0, north_deg])
    moved = shipped().with_border(geojson(("sea", SEA + shift), ("land", LAND + shift)))
    heading, _, length_m = GEOD.inv(*(LAND + shift)[:-1].T, *(LAND + shift)[1:].T)
    middles = GEOD.fwd(*(LAND + shift)[:-1].T, heading, length_m / 2)[:2]
    for turn, country in ((-90, "EST"), (90, "LVA")):
        longitude, latitude, _ = GEOD.fwd(*middles, heading + turn, np.full_like(heading, 2))
        assert set(map(moved.country_at, latitude[:-5], longitude[:-5])) == {
            country
        }  # the last are beside Russia
    assert (moved.country_at(56.95, 24.1), moved.country_at(59.43, 24.75)) == ("LVA", "EST")

    result = assess(cell(latitude=57.6), Context(geography=moved))
    border, inner = result.border.worst, result.inner.worst
    assert moved.project_on_border(border.latitude, border.longitude)[1] < 0.1
    assert moved.project_on_border(inner.latitude, inner.longitude)[1] == pytest.approx(6000, abs=5)
    assert moved.country_at(inner.latitude, inner.longitude) == "EST"
    assert result.basis.geography == pickle.loads(pickle.dumps(moved)).digest != shipped().digest


CLEAN = geojson(("sea", SEA), ("land", LAND))


@pytest.mark.parametrize(
    "saved",
    [
        b"\xef\xbb\xbf" + CLEAN,
        CLEAN.decode().encode("utf-16"),
        geojson(("Land ", LAND[::-1]), ("SEA", SEA[::-1])),
        geojson(("land", LAND[100:]), ("sea", SEA), ("land", LAND[100::-1])),
        geojson(("sea", SEA), ("land", np.column_stack([LAND, LAND[:, 0] * 0]))),
        geojson((None, np.concatenate([SEA, LAND]))),
    ],
    ids=["mark", "utf-16", "reversed", "in pieces", "with heights", "unlabelled"],
)
def test_the_same_border_saved_another_way_is_the_same_geography(saved):
    assert shipped().with_border(saved).digest == shipped().with_border(CLEAN).digest


def test_a_file_with_only_the_land_border_keeps_the_shipped_sea_part():
    assert shipped().with_border(geojson((None, LAND))).border["sea"].length == pytest.approx(
        213_700, abs=100
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not GeoJSON"),
        (b"[" * 100_000, "not GeoJSON"),
        (b" " * 10_000_001, "larger than 10 MB"),
        (geojson(), "no line"),
        (b'{"type": "Polygon", "coordinates": []}', "an area"),
        (geojson(("land", LAND[:1])), "at least two points"),
        (geojson(("land", LAND[:1].repeat(2, axis=0))), "misses part"),
        (geojson(("river", LAND)), '"sea" or "land"'),
        (geojson(("land", LAND[:, ::-1])), "swapped"),
        (geojson(("land", LAND * 10_000)), "EPSG:4326"),
        (geojson(("land", LAND - 20)), "nowhere near"),
        (geojson(("land", LAND[:100]), ("land", LAND[110:])), "breaks off at"),
        (geojson(("land", LAND[:100])), "misses part"),
        (geojson(("land", LAND[300:])), "misses part"),
        (geojson(("sea", SEA)), "followed by a land part"),
        (
            geojson(("land", [*LAND[:50], (25, 59), *LAND[50:]])),
            "strays more than 20 km .* at 59.00000, 25.00000",
        ),
        (geojson(("land", [*LAND[:60], *LAND[50:]])), "crosses or doubles back"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_border_is_refused_with_its_cause(content, cause):
    with pytest.raises(ValueError, match=cause):
        shipped().with_border(content)


@given(
    st.recursive(
        st.none()
        | st.floats()
        | st.integers()
        | st.sampled_from(["Feature", "LineString", "MultiLineString"]),
        lambda inner: (
            st.lists(inner)
            | st.dictionaries(st.sampled_from(["type", "geometry", "coordinates", "properties"]), inner)
        ),
    ),
    st.sampled_from(["Feature", "FeatureCollection", "LineString", "MultiLineString"]),
)
def test_any_other_json_is_refused_with_a_sentence(content, kind):
    node = {"type": kind} | dict.fromkeys(["geometry", "features", "coordinates", "properties"], content)
    with pytest.raises(ValueError, match=r"^(The|A) .*\.$"):
        shipped().with_border(json.dumps(node).encode())
