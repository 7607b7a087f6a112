import pickle
import shutil
from dataclasses import replace

import numpy as np
import pytest
import shapely
from pyproj import Transformer

from coordination.arrangement.check import Context, assess
from coordination.radio import tiles
from coordination.radio.geography import shipped
from coordination.radio.terrain import Terrain, TerrainError
from tests.radio import brute_force
from tests.radio.awkward import hills, write_hgt, write_tile
from tests.samples import cell


def slope(latitude, longitude):
    return 100 + 400 * (latitude - 57.7) + 300 * (longitude - 26)


def level(height_m):
    return lambda latitude, longitude: np.full_like(latitude, height_m)


def height_at(terrain, latitude, longitude):
    return terrain.heights_m(np.array([latitude]), np.array([longitude]))[0]


@pytest.fixture(scope="module")
def hilly(tmp_path_factory):
    """Valka lies near the seam of these two tiles."""
    folder = tmp_path_factory.mktemp("hills")
    for west in (25, 26):
        write_hgt(folder, hills, 57, west)
    return Terrain(folder)


@pytest.mark.parametrize(("crs", "pixel"), [("EPSG:4326", 1 / 1200), ("EPSG:3059", 50), ("EPSG:3301", 50)])
def test_heights_are_bilinear_across_seams_in_any_projection(tmp_path, crs, pixel):
    x, y = Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform(26, 57.7)
    for column, row in np.ndindex(2, 2):
        west, north = x + (column - 1) * 300 * pixel, y + row * 300 * pixel
        write_tile(tmp_path / f"{column}{row}.TIF", slope, west, north, pixel, (300, 300), crs)
    latitude, longitude = np.linspace(57.6, 57.8, 5000), np.linspace(25.85, 26.2, 5000)
    assert Terrain(tmp_path).heights_m(latitude, longitude) == pytest.approx(
        slope(latitude, longitude), abs=0.002
    )


def test_srtm_heights_lie_on_whole_steps_from_the_corner(hilly):
    latitude, longitude = (
        57 + np.array([0, 600, 931, 1200]) / 1200,
        25 + np.array([1, 1200, 1213, 2400]) / 1200,
    )
    assert hilly.heights_m(latitude, longitude) == pytest.approx(
        hills(latitude, longitude).round(), abs=0.001
    )


def test_tiles_whose_pixels_do_not_line_up_leave_no_gap_between_them(tmp_path):
    write_tile(tmp_path / "west.tif", level(10), 25.9, 57.8, 0.001, (100, 100))
    write_tile(tmp_path / "east.tif", level(10), 26.0, 57.8, 0.0025, (40, 40))
    assert (Terrain(tmp_path).heights_m(np.full(999, 57.75), np.linspace(25.99, 26.01, 999)) == 10).all()


def test_the_finest_tile_that_has_a_height_gives_it(tmp_path):
    write_tile(tmp_path / "a.tif", level(10), 25, 58, 0.01, (200, 100))
    write_tile(
        tmp_path / "b.tif", lambda _, east: np.where(east < 26, 20, np.nan), 25.9, 57.8, 0.001, (200, 100)
    )
    assert [height_at(Terrain(tmp_path), 57.75, east) for east in (25.5, 25.95, 26.05)] == [10, 20, 10]


def test_an_undeclared_no_data_value_is_not_a_height(tmp_path):
    write_tile(
        tmp_path / "a.tif", lambda _, longitude: np.where(longitude < 25.2, 50, -32767), 25, 58, 0.1, (9, 9)
    )
    assert np.isnan(height_at(Terrain(tmp_path), 57.5, 25.5))


def test_masks_that_come_with_copernicus_tiles_are_not_heights(tmp_path):
    (tmp_path / "AUXFILES").mkdir()
    write_tile(tmp_path / "AUXFILES" / "Copernicus_N57_E025_WBM.tif", level(1), 25, 58, 0.1, (9, 9))
    write_tile(tmp_path / "Copernicus_N57_E025_DEM.tif", level(70), 25, 58, 0.1, (9, 9))
    assert height_at(Terrain(tmp_path), 57.5, 25.5) == 70


def test_heights_do_not_depend_on_how_many_blocks_are_kept(hilly, monkeypatch):
    monkeypatch.setattr(tiles, "_BLOCKS_KEPT", 3)
    places = np.linspace(57.01, 57.99, 300), np.linspace(25.01, 26.99, 300)
    assert (Terrain(hilly.folder).heights_m(*places) == hilly.heights_m(*places)).all()


def test_the_digest_follows_the_contents_and_not_the_folder(tmp_path, hilly):
    shutil.copytree(hilly.folder, tmp_path / "copy")
    assert Terrain(tmp_path).digest == hilly.digest == pickle.loads(pickle.dumps(hilly)).digest
    write_hgt(tmp_path / "copy", level(1), 57, 25)
    assert Terrain(tmp_path).digest != hilly.digest


def test_coverage_gives_the_share_of_the_land_border_and_names_the_missing_tiles(hilly):
    border = brute_force.shapes("border")["land"]
    covered, whole = (brute_force.projected(line) for line in (border & shapely.box(25, 57, 27, 58), border))
    coverage = hilly.coverage(shipped())
    assert coverage.border == pytest.approx(covered.length / whole.length, abs=0.01)
    assert {"N57E024", "N58E025", "N57E027"} <= set(coverage.missing)
    assert not {"N57E025", "N57E026"} & set(coverage.missing)
    assert not shapely.contains_xy(shapely.box(57, 25, 58, 27), np.concatenate(coverage.gaps)).any()


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("N57E025.hgt", "N57E025.hgt cannot be read: an SRTM"),
        ("a.tif", "not a GeoTIFF"),
        ("a.asc", "a.asc cannot be read: it is damaged"),
        ("a.zip", "archive a.zip cannot be read"),
        ("a.hgt.gz", "archive a.hgt.gz cannot be read"),
        ("a.html", "holds no heights. a.html was passed over"),
    ],
)
def test_a_folder_of_unusable_files_is_refused_with_the_cause(tmp_path, name, cause):
    (tmp_path / name).write_bytes(b"<html>Please sign in</html>")
    with pytest.raises(TerrainError, match=cause):
        Terrain(tmp_path)


def test_a_missing_folder_is_refused(tmp_path):
    with pytest.raises(TerrainError, match="does not exist"):
        Terrain(tmp_path / "tiles")


def test_a_tile_cut_short_is_named_when_it_is_read(tmp_path):
    write_tile(tmp_path / "cut.tif", hills, 25.9, 57.9, 0.001, (300, 300))
    (tmp_path / "cut.tif").write_bytes((tmp_path / "cut.tif").read_bytes()[:20_000])
    with pytest.raises(TerrainError, match=r"cut\.tif cannot be read"):
        assess(cell(), replace(Context(), terrain=Terrain(tmp_path)))
