import csv
import random
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import shapely

from coordination.arrangement.assessment import Coordination
from coordination.arrangement.check import Context, assess, assess_many, survey
from coordination.formats.reader import read_cells
from coordination.radio.lines import Kind
from coordination.radio.pattern import Pattern
from coordination.radio.terrain import Terrain
from tests.radio import brute_force
from tests.radio.awkward import hills, write_hgt, write_tile
from tests.samples import ROOT, cell, shared

NEAR = [{}, {"latitude": 57.72, "longitude": 25.95, "height_m": 15}, {"longitude": 26.1, "country": "EST"}]
FAR_AND_LOW = [
    {"latitude": 57.42, "longitude": 25.55, "height_m": 6, "azimuth_deg": 30},
    {"latitude": 58.12, "longitude": 26.5, "height_m": 10, "azimuth_deg": 210, "country": "EST"},
]
RIPPLED = Pattern(
    name="Rippled",
    horizontal=tuple((a, min(abs((a + 180) % 360 - 180) / 4, 30) + 3 * (a % 2)) for a in range(360)),
    vertical=tuple((a / 2, min(abs((a / 2 + 177) % 360 - 180), 20) + a % 3) for a in range(720)),
)


@pytest.fixture(scope="module")
def hilly(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hills")
    for west in (25, 26):
        write_hgt(folder, hills, 57, west)
    return Terrain(folder)


@pytest.fixture(scope="module")
def rough(tmp_path_factory):
    """Invented hills with woods on them, under every path of the tests but those to the far west."""
    folder, rng = tmp_path_factory.mktemp("rough"), np.random.default_rng(1)

    def ground(latitude, longitude):
        woods = 12 * (rng.random((301, 301)) < 0.2).repeat(4, axis=0).repeat(4, axis=1)[:1201, :1201]
        return hills(latitude, longitude) + np.pad(woods[1:-1, 1:-1], 1)

    for south, west in np.ndindex(2, 4):
        write_hgt(folder, ground, 57 + south, 24 + west)
    return Terrain(folder)


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    """A real SRTM tile, laid over both countries."""
    shared("terrain/N52E008.hgt.zip")
    folder = tmp_path_factory.mktemp("real")
    subprocess.run([sys.executable, shared("terrain/make_tiles.py"), folder], check=True)
    return Terrain(folder / "hills")


def seeded(seed):
    rng, geography, country = random.Random(seed), Context().geography, None
    while not country:
        latitude, longitude = rng.uniform(57.3, 58.3), rng.uniform(24.3, 27.3)
        country = geography.country_at(latitude, longitude)
    return cell(
        latitude=latitude,
        longitude=longitude,
        country=country,
        height_m=rng.choice([5, 12, 30, 80]),
        azimuth_deg=rng.uniform(0, 360),
        h_beamwidth_deg=rng.choice([10, 33, 90]),
        v_beamwidth_deg=rng.choice([3, 10]),
        mechanical_tilt_deg=rng.choice([0, 8]),
        pattern=RIPPLED if seed % 3 == 0 else None,
    )


def test_a_hilltop_on_the_border_is_not_passed_over(real):
    table = read_cells(shared("terrain/hilltop.csv").read_bytes(), context=Context())
    [expected] = csv.DictReader(shared("terrain/hilltop.expected.csv").read_text().splitlines())
    result = assess(table.entries[0].cell, Context(terrain=real))
    assert result.coordination.outcome == Coordination.REQUIRED
    for line in ("border", "inner"):
        assert -0.2 <= getattr(result, line).worst.field_dbuv_m - float(expected[f"{line}_dbuv_m"]) <= 1


@pytest.mark.parametrize("relief", ["rough", "real"])
@pytest.mark.parametrize("changes", NEAR + FAR_AND_LOW)
def test_the_result_is_that_of_a_separate_calculation_every_25_m(request, relief, changes):
    terrain = request.getfixturevalue(relief)
    mast, context = cell(**changes), Context(terrain=terrain)
    result, ground = assess(mast, context), brute_force.srtm(terrain.folder)
    inner = brute_force.inner(context.treaty.neighbour(mast.country))
    for worst, line in ((result.border.worst, brute_force.border()), (result.inner.worst, inner)):
        expected = brute_force.worst_over_terrain(mast, line, ground, 1000 * worst.distance_km + 2000)
        assert worst.used_terrain
        assert -0.2 <= worst.field_dbuv_m - expected <= 1
    assert result.basis.terrain == terrain.digest


@pytest.mark.parametrize("changes", FAR_AND_LOW)
def test_troposcatter_sets_the_field_of_the_far_and_low_masts(rough, changes):
    """Only troposcatter depends on the transmitter's clearance angle."""
    worst = assess(cell(**changes), Context(terrain=rough)).inner.worst
    scatter_deg = np.degrees(worst.distance_km / 8493) + worst.tca_deg + worst.tx_clearance_deg
    assert worst.p1546_dbuv_m == pytest.approx(
        50.2 - 20 * np.log10(worst.distance_km) - 10 * max(scatter_deg, 0), abs=0.2
    )


@pytest.mark.parametrize("relief", ["rough", "real"])
@pytest.mark.parametrize("seed", range(3))
def test_no_point_of_the_lines_is_above_the_result_or_ruled_out_wrongly(request, relief, seed):
    site = survey(seeded(seed), Context(terrain=request.getfixturevalue(relief)))
    marks, (peaks, _) = site.lines.marks_every(25), site.peaks()
    field, kinds = site.at(site.paths_to(marks)).field_dbuv_m, site.lines.kind[site.lines.piece_at(marks)]
    for line in ([Kind.LAND_BORDER], [Kind.LAND_BORDER, Kind.SEA_BORDER], [Kind.INNER]):
        found = max(peaks[kind].values()["field_dbuv_m"] for kind in line)
        assert -0.2 <= found - field[np.isin(kinds, line)].max() <= 1
    for level in np.quantile(field, [0.2, 0.5, 0.8, 0.95, 0.99, 0.999]):
        assert site.may_exceed(marks, np.full(len(Kind), level))[field > level].all()


@pytest.mark.parametrize("shape", ["needle", "trench"])
def test_a_needle_under_the_receiver_or_a_trench_along_one_path_is_found(tmp_path, shape):
    """Each lifts the field on some 100 m of the border, far from where level ground has its worst point."""
    mast, points = cell(latitude=57.62, longitude=25.9, height_m=8, azimuth_deg=None), brute_force.border()
    points = brute_force.every(points, 25)
    origin = np.array(brute_force.PLANE(mast.longitude, mast.latitude))
    away_m = np.hypot(*(points - origin).T)
    spot = points[np.abs(away_m - 1.3 * away_m.min()).argmin()]

    def ground(latitude, longitude):
        places = np.stack(brute_force.PLANE(longitude, latitude), axis=-1)
        way = (spot - origin) / np.hypot(*(spot - origin))
        along_m, aside_m = (places - origin) @ way, (places - origin) @ [way[1], -way[0]]
        from_mast_m, from_spot_m = np.hypot(along_m, aside_m), np.linalg.norm(places - spot, axis=-1)
        if shape == "trench":
            return np.where((along_m > 3000) & (np.abs(aside_m) < 70) & (from_spot_m > 900), 20, 100)
        return np.where(from_spot_m < 70, 600, np.where(from_mast_m < 4000, 60, 100))

    write_tile(tmp_path / "a.tif", ground, 25.3, 58, 0.001, (1400, 600))
    mast = replace(mast, v_beamwidth_deg=None)
    site = survey(mast, Context(terrain=Terrain(tmp_path)))
    marks = site.lines.marks_every(25)
    paths = site.paths_to(marks[site.lines.kind[site.lines.piece_at(marks)] == Kind.LAND_BORDER])
    fields, found = site.at(paths), site.peaks()[0][Kind.LAND_BORDER].values()
    assert found["field_dbuv_m"] >= fields.field_dbuv_m.max() - 0.2
    assert found["distance_km"] == pytest.approx(np.hypot(*(spot - origin)) / 1000, abs=1)


def test_a_sector_gets_the_same_result_alone_as_with_the_others_of_its_site(rough):
    context = Context(terrain=rough)
    cells = [cell(latitude=57.7, azimuth_deg=turn, eirp_dbw=turn / 10) for turn in (10, 130, 250)]
    cells += [replace(cells[0], height_m=20), replace(cells[0], frequency_mhz=3750), cells[1]]
    assert list(assess_many(cells, context)) == [assess(each, context) for each in cells]


def test_fields_do_not_depend_on_the_projection_of_the_tiles(tmp_path):
    def slope(latitude, longitude):
        return 300 + 400 * (latitude - 57.7) - 150 * (longitude - 26)

    write_tile(tmp_path / "lks92.tif", slope, 520_000, 480_000, 200, (900, 900), "EPSG:3059")
    mast = cell(**FAR_AND_LOW[0])
    worst = assess(mast, Context(terrain=Terrain(tmp_path))).inner.worst
    point = np.array([brute_force.PLANE(worst.longitude, worst.latitude)])
    assert worst.field_dbuv_m == pytest.approx(brute_force.field(mast, point, ground=slope)[0], abs=0.01)


def test_a_void_in_the_middle_of_a_long_path_is_a_gap(tmp_path):
    def ground(latitude, longitude):
        return np.where(abs(latitude - 57.4) < 0.002, np.nan, 50)

    write_tile(tmp_path / "a.tif", ground, 24, 58.4, 0.002, (2000, 800))
    result = assess(cell(latitude=57.05, longitude=25.5, azimuth_deg=0), Context(terrain=Terrain(tmp_path)))
    assert not result.border.worst.used_terrain


def test_a_check_without_terrain_does_not_load_the_compiler():
    script = (
        "import sys; from coordination.arrangement.check import *; from tests.samples import VALKA;"
        "assess(VALKA, Context()); sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=False).returncode == 0


def test_a_cell_off_the_tiles_gets_the_result_without_terrain_and_says_so(hilly):
    far = cell(latitude=57.85, longitude=24.4, effective_height_m=60)
    result, without = assess(far, Context(terrain=hilly)), assess(far, Context())
    assert result.border.worst.field_dbuv_m == pytest.approx(without.border.worst.field_dbuv_m, abs=0.02)
    assert not result.border.worst.used_terrain
    assert "gap on the worst path at the border and at 6 km inside Estonia" in str(result.warnings[0])


def test_a_path_through_a_small_void_falls_back_even_where_a_ridge_shields_the_rest(tmp_path):
    def ground(latitude, longitude):
        void = (abs(latitude - 57.6) < 0.001) & (abs(longitude - 26.06) < 0.004)
        return np.where(void, np.nan, np.where(np.hypot(latitude - 57.4, longitude - 26) < 0.02, 20, 150))

    write_tile(tmp_path / "a.tif", ground, 25, 58.2, 0.001, (2400, 1000))
    hollow = cell(latitude=57.4, longitude=26, azimuth_deg=10, h_beamwidth_deg=33)
    worst = assess(hollow, Context(terrain=Terrain(tmp_path))).border.worst
    assert not worst.used_terrain
    assert worst.bearing_deg == pytest.approx(9.1, abs=1)


def test_a_gap_beside_the_worst_path_is_reported_too(tmp_path):
    """Paths over known ground start on a hill, and so outdo those that fall back to level ground."""

    def ground(latitude, longitude):
        hill = np.where(np.hypot(latitude - 57.6, longitude - 26) < 0.01, 200, 20)
        return np.where((longitude > 26.02) & (latitude > 57.65), np.nan, hill)

    write_tile(tmp_path / "a.tif", ground, 25, 58.2, 0.002, (1200, 500))
    result = assess(cell(latitude=57.6, longitude=26, azimuth_deg=0), Context(terrain=Terrain(tmp_path)))
    assert result.border.worst.used_terrain
    assert any("gap on other strong paths" in str(warning) for warning in result.warnings)


def test_the_sea_needs_no_data(tmp_path):
    def ashore(latitude, longitude):
        return np.where(
            shapely.contains_xy(brute_force.land(), *brute_force.PLANE(longitude, latitude)), 5, np.nan
        )

    write_tile(tmp_path / "kolka.tif", ashore, 22.5, 57.8, 0.0005, (300, 200))
    kolka = cell(latitude=57.745, longitude=22.585, azimuth_deg=340)
    result = assess(kolka, Context(terrain=Terrain(tmp_path)))
    assert (result.border.worst.tx_ground_m, result.border.worst.rx_ground_m) == (5, 0)
    assert result.border.worst.h1_m == pytest.approx(47)
