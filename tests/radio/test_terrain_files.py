import gzip
import io
import shutil
import tarfile
import zipfile

import numpy as np
import platformdirs
import pytest
import rasterio
import rasterio.shutil
import shapely
from pyproj import CRS, Transformer
from rasterio.transform import Affine

from coordination.arrangement.check import Context, assess
from coordination.radio import tile_copy
from coordination.radio.terrain import Terrain, TerrainError
from tests.radio import brute_force
from tests.radio.awkward import hills, write_hgt, write_tile
from tests.radio.test_terrain import height_at, level, slope
from tests.samples import cell

LKS92 = Transformer.from_crs("EPSG:4326", "EPSG:3059", always_xy=True)
ROUND_VALKA = (600_000, 425_000, 50, (800, 800), "EPSG:3059")


@pytest.fixture(scope="module")
def hgt(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hgt")
    write_hgt(folder, hills, 57, 25)
    return folder / "N57E025.hgt"


def zipped(target, *files, inside=""):
    with zipfile.ZipFile(target, "w") as archive:
        for file in files:
            archive.write(file, inside + file.name)


def tarred(target, file):
    with tarfile.open(target, "w:gz") as archive:
        archive.add(file, f"DEM/{file.name}")


def nested(folder, hgt):
    zipped(inner := folder.parent / "N57E025.hgt.zip", hgt)
    zipped(folder / "download.zip", inner)


def packed_ascii_grid(folder, hgt):
    rasterio.shutil.copy(hgt, grid := folder / "a.asc", driver="AAIGrid")
    (folder / "a.asc.gz").write_bytes(gzip.compress(grid.read_bytes(), 1))
    grid.unlink()


FORMS = {
    "hgt.zip": lambda folder, hgt: zipped(folder / "N57E025.SRTMGL3.hgt.zip", hgt),
    "hgt.gz": lambda folder, hgt: (folder / "N57E025.hgt.gz").write_bytes(gzip.compress(hgt.read_bytes(), 1)),
    "zip of folders": lambda folder, hgt: zipped(folder / "O35.ZIP", hgt, inside="O35/"),
    "zip in a zip": nested,
    "tar.gz": lambda folder, hgt: tarred(folder / "tiles.tar.gz", hgt),
    "ASCII grid": lambda folder, hgt: rasterio.shutil.copy(hgt, folder / "a.asc", driver="AAIGrid"),
    "asc.gz": packed_ascii_grid,
    "BIL": lambda folder, hgt: rasterio.shutil.copy(hgt, folder / "a.bil", driver="EHdr"),
    "linked folder": lambda folder, hgt: (folder / "srtm").symlink_to(hgt.parent),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_tile_is_read_as_it_was_downloaded(tmp_path, hgt, form):
    (folder := tmp_path / "terrain").mkdir()
    FORMS[form](folder, hgt)
    before, terrain = sorted(folder.iterdir()), Terrain(folder)
    latitude, longitude = 57 + np.array([1, 600, 931]) / 1200, 25 + np.array([1, 1100, 13]) / 1200
    assert terrain.heights_m(latitude, longitude) == pytest.approx(
        hills(latitude, longitude).round(), abs=0.01
    )
    assert (terrain.passed_over, terrain.remarks, terrain.doubts) == ([], [], [])
    assert sorted(folder.iterdir()) == before


def test_dted_is_read(tmp_path):
    """At this latitude its columns are 6 arc seconds apart."""
    tif = tmp_path / "a.tif"
    longitude, latitude = np.meshgrid(np.linspace(25, 26, 601), np.linspace(58, 57, 1201))
    place = {"crs": "EPSG:4326", "transform": Affine(1 / 600, 0, 25 - 1 / 1200, 0, -1 / 1200, 58 + 1 / 2400)}
    with rasterio.open(tif, "w", "GTiff", 601, 1201, count=1, dtype="int16", **place) as tile:
        tile.write(hills(latitude, longitude).round().astype("int16"), 1)
    rasterio.shutil.copy(tif, tmp_path / "n57.dt1", driver="DTED")
    tif.unlink()
    assert height_at(Terrain(tmp_path), 57.5, 25.5) == pytest.approx(hills(57.5, 25.5).round(), abs=0.01)


def ascii_grid(path, x, y, rows="70 70 70\n" * 3):
    path.write_text(f"ncols 3\nnrows 3\nxllcorner {x - 150}\nyllcorner {y - 150}\ncellsize 100\n{rows}")


def test_an_ascii_grid_needs_no_projection_only_where_its_numbers_fit_just_one(tmp_path):
    ascii_grid(tmp_path / "latvia.asc", *LKS92.transform(26, 57.7))
    assert height_at(Terrain(tmp_path), 57.7, 26) == 70
    ascii_grid(tmp_path / "estonia-or-utm.asc", 620_000, 6_410_000)
    with pytest.raises(TerrainError, match=r"estonia-or-utm\.asc does not say .* \.prj file"):
        Terrain(tmp_path)


@pytest.mark.parametrize("row", ["70 void 70", "70 NA 70", "70 - 70", "70 70 70 70"])
def test_an_ascii_grid_holds_one_number_for_each_pixel(tmp_path, row):
    ascii_grid(tmp_path / "a.asc", *LKS92.transform(26, 57.7), rows=f"70 70 70\n{row}\n70 70 70\n")
    with pytest.raises(TerrainError, match=r"a\.asc cannot be read"):
        Terrain(tmp_path)


def tile_in(unit, path, value):
    write_tile(path, level(value), 25, 58, 0.1, (9, 9))
    with rasterio.open(path, "r+") as tile:
        tile.units = (unit,)


@pytest.mark.parametrize(
    ("unit", "value"),
    [("US survey foot", 250), ("ftUS", 250), ("Feet", 250), ("centimetre", 7620), ("m a.s.l.", 76.2)],
)
def test_heights_are_read_in_the_unit_that_the_tile_states(tmp_path, unit, value):
    tile_in(unit, tmp_path / "a.tif", value)
    assert height_at(Terrain(tmp_path), 57.5, 25.5) == pytest.approx(76.2, abs=0.01)


@pytest.mark.parametrize(
    "prj",
    [
        "Projection UTM\nZone 35\nDatum WGS84\nZunits FEET\nUnits METERS\nSpheroid WGS84\nParameters\n",
        CRS("EPSG:32635+8228").to_wkt("WKT1_ESRI"),
    ],
    ids=["Zunits", "vertical system"],
)
def test_heights_are_read_in_the_unit_that_the_prj_file_states(tmp_path, prj):
    utm = Transformer.from_crs("EPSG:4326", "EPSG:32635", always_xy=True)
    ascii_grid(tmp_path / "a.asc", *utm.transform(26, 57.7), rows="250 250 250\n" * 3)
    (tmp_path / "a.prj").write_text(prj)
    assert height_at(Terrain(tmp_path), 57.7, 26) == pytest.approx(76.2, abs=0.01)


def test_what_is_not_the_ground_never_takes_the_place_of_a_coarser_tile(tmp_path):
    write_hgt(tmp_path, level(25), 57, 25)
    fine = 25.49, 57.51, 0.0002, (100, 100)
    for name in ("62093_chm_1m.tif", "nDSM.tif", ".Trash-1000/files/old.tif", "$RECYCLE.BIN/old.tif"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        write_tile(tmp_path / name, level(9), *fine)
    tile_in("degree", tmp_path / "steepness.tif", 9)
    write_tile(tmp_path / "void.tif", level(-9999), *fine)
    terrain = Terrain(tmp_path)
    assert height_at(terrain, 57.5, 25.5) == 25
    assert {each.facts["name"]: each.kind.split(".")[1] for each in terrain.passed_over} == {
        "62093_chm_1m.tif": "derived",
        "nDSM.tif": "derived",
        ".Trash-1000": "hidden",
        "$RECYCLE.BIN": "hidden",
        "steepness.tif": "other_unit",
        "void.tif": "empty",
    }


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize("name", ["a.wld", "a.tifw", "A.Tfw"])
def test_a_corrected_world_file_moves_its_tile(tmp_path, name):
    with rasterio.open(tmp_path / "a.tif", "w", "GTiff", 9, 9, count=1, dtype="int16") as tile:
        tile.write(np.full((9, 9), 70, "int16"), 1)
    digests = set()
    for west in (23, 25):
        (tmp_path / name).write_text(f"0.1\n0\n0\n-0.1\n{west}\n58\n")
        terrain = Terrain(tmp_path)
        assert (height_at(terrain, 57.5, west + 0.5), terrain.passed_over) == (70, [])
        digests.add(terrain.digest)
    assert len(digests) == 2


def test_a_link_that_leads_back_is_followed_once_and_a_broken_one_is_named(tmp_path, hgt):
    shutil.copy(hgt, tmp_path)
    (tmp_path / "loop").symlink_to(tmp_path)
    assert len(Terrain(tmp_path).files) == 1
    (tmp_path / "national").symlink_to(tmp_path / "unmounted")
    with pytest.raises(TerrainError, match="national cannot be read"):
        Terrain(tmp_path)


def test_an_archive_writes_nothing_outside_the_cache(tmp_path, hgt):
    (folder := tmp_path / "terrain").mkdir()
    with tarfile.open(folder / "a.tar", "w") as archive:
        archive.add(hgt, hgt.name)
        for name in (f"{tmp_path}/absolute.txt", f"{'../' * 20}{tmp_path}/relative.txt"):
            archive.addfile(tarfile.TarInfo(name), io.BytesIO())
    assert len(Terrain(folder).passed_over) == 2
    assert list(tmp_path.iterdir()) == [folder]


def test_every_file_that_is_passed_over_is_named_with_the_reason(tmp_path, hgt):
    shutil.copy(hgt, tmp_path)
    alone = Terrain(tmp_path)
    place = {"crs": "EPSG:4326", "transform": Affine(0.0005, 0, 25.4, 0, -0.0005, 57.6)}
    for name, bands, kind in (
        ("hillshade.tif", 1, "uint8"),
        ("relief.tif", 1, "uint8"),
        ("photo.tif", 3, "uint16"),
    ):
        with rasterio.open(tmp_path / name, "w", "GTiff", 400, 400, count=bands, dtype=kind, **place) as tile:
            tile.write(np.full((bands, 400, 400), 180, kind))
    write_tile(tmp_path / "alps.tif", level(900), 10, 47, 0.1, (9, 9))
    for name in ("points.laz", "._N57E025.hgt", "orphan.prj"):
        (tmp_path / name).write_text("x")
    zipped(tmp_path / "papers.zip", tmp_path / "points.laz")
    terrain = Terrain(tmp_path)
    assert {each.facts["name"]: each.kind.split(".")[1] for each in terrain.passed_over} == {
        "hillshade.tif": "mask",
        "relief.tif": "picture",
        "photo.tif": "picture",
        "alps.tif": "far_away",
        "points.laz": "other_format",
        "orphan.prj": "other_format",
        "papers.zip/points.laz": "other_format",
        "._N57E025.hgt": "hidden",
    }
    assert (terrain.digest, height_at(terrain, 57.5, 25.5)) == (alone.digest, height_at(alone, 57.5, 25.5))


def only_latvia(height_m, abroad):
    def ground(latitude, longitude):
        inside = shapely.contains_xy(brute_force.shapes("countries")["LVA"], longitude, latitude)
        return np.where(inside, height_m, abroad)

    return ground


@pytest.mark.parametrize(
    ("height_m", "abroad"), [(100, 0), (100, -1), (100, -99), (8, 0), (100, 255), (100, 999)]
)
def test_an_undeclared_value_abroad_gives_way_to_a_coarser_tile(tmp_path, height_m, abroad):
    for west in (25, 26):
        write_hgt(tmp_path, level(height_m), 57, west)
    mast = cell(latitude=57.79, longitude=26.06, country="EST", azimuth_deg=240)
    expected = assess(mast, Context(terrain=Terrain(tmp_path)))
    write_tile(tmp_path / "latvia.tif", only_latvia(height_m, abroad), *ROUND_VALKA)
    result = assess(mast, Context(terrain=Terrain(tmp_path)))
    for line in ("border", "inner"):
        found, right = (getattr(each, line).worst.field_dbuv_m for each in (result, expected))
        assert found == pytest.approx(right, abs=0.1)


def test_an_undeclared_zero_abroad_is_a_gap_where_no_other_tile_has_heights(tmp_path):
    write_tile(tmp_path / "latvia.tif", only_latvia(100, 0), *ROUND_VALKA)
    terrain = Terrain(tmp_path)
    assert np.isnan(height_at(terrain, 57.8, 26.1))
    assert "In latvia.tif, the value 0 is taken for no data" in str(terrain.remarks[0])


def test_an_undeclared_zero_is_a_gap_although_resampling_has_softened_its_edge(tmp_path):
    def softened(latitude, longitude):
        return np.interp(longitude, [26.0495, 26.0505, 26.0515, 26.0525], [80, 40, 3, 0]).round()

    write_tile(tmp_path / "latvia.tif", softened, 26, 57.8, 0.001, (100, 100))
    terrain = Terrain(tmp_path)
    assert height_at(terrain, 57.75, 26.02) == 80
    assert np.isnan(height_at(terrain, 57.75, 26.08))


def test_water_at_sea_level_between_low_banks_keeps_its_height(tmp_path):
    def estuary(latitude, longitude):
        return np.maximum(abs(longitude - 24.1) - 0.01, 0) * 500

    write_tile(tmp_path / "riga.tif", estuary, 24, 57, 0.001, (200, 100))
    write_tile(tmp_path / "elsewhere.tif", level(50), 26, 58, 0.01, (9, 9))
    assert height_at(Terrain(tmp_path), 56.95, 24.1) == 0


def test_the_floor_of_the_sea_is_not_the_ground(tmp_path):
    write_hgt(tmp_path, level(-30), 57, 24)
    assert [height_at(Terrain(tmp_path), 57.6, east) for east in (24.1, 24.8)] == [0, -30]


def test_grids_that_disagree_widely_are_named_and_every_result_warns(tmp_path):
    for west in (25, 26):
        write_hgt(tmp_path, level(100), 57, west)
    write_tile(tmp_path / "woods.tif", level(120), *ROUND_VALKA)
    assert Terrain(tmp_path).doubts == []
    write_tile(tmp_path / "feet.tif", level(328), 26.5, 57.5, 0.0005, (100, 100))
    terrain = Terrain(tmp_path)
    [doubt] = terrain.doubts
    assert "feet.tif and N57E026.hgt disagree by 228 m" in str(doubt)
    assert "check.terrain_in_doubt" in [
        each.kind for each in assess(cell(), Context(terrain=terrain)).warnings
    ]


def test_heights_that_cannot_be_metres_are_named(tmp_path):
    write_tile(tmp_path / "cm.tif", level(6000), 26, 58, 0.01, (9, 9))
    assert "Half of cm.tif lies above 6,000 m" in str(Terrain(tmp_path).doubts[0])


def test_fine_sheets_are_averaged_to_20_m_and_stay_one_grid(tmp_path, monkeypatch):
    monkeypatch.setattr(tile_copy, "_PIXELS_AT_ONCE", 9000)
    for column, row in np.ndindex(2, 2):
        west, north = 618_005 + column * 1255, 398_010 - row * 1255
        write_tile(tmp_path / f"{column}{row}.tif", slope, west, north, 5, (251, 251), "EPSG:3059")
    terrain = Terrain(tmp_path)
    along = np.linspace(50, 2450, 500)
    longitude, latitude = LKS92.transform(618_005 + along, 398_010 - along, direction="INVERSE")
    assert [grid.pixel_m for grid in terrain.grids] == [20]
    assert terrain.heights_m(latitude, longitude) == pytest.approx(slope(latitude, longitude), abs=0.08)


def copies():
    return set(platformdirs.user_cache_path("coordination").rglob("*.heights"))


def test_a_file_is_copied_once_and_again_when_it_changes_or_its_copy_is_damaged(tmp_path):
    others = copies()
    write_tile(tmp_path / "a.tif", level(10), 25, 58, 0.1, (9, 9))
    terrain = Terrain(tmp_path)
    [copy] = copies() - others
    made = copy.stat().st_mtime_ns
    assert (Terrain(tmp_path).digest, copy.stat().st_mtime_ns) == (terrain.digest, made)
    copy.write_bytes(b"")
    assert not terrain.is_whole()
    assert height_at(Terrain(tmp_path), 57.5, 25.5) == 10
    write_tile(tmp_path / "a.tif", level(20), 25, 58, 0.1, (9, 9))
    assert height_at(Terrain(tmp_path), 57.5, 25.5) == 20
    assert not copy.exists()


def test_terrain_is_read_where_there_is_no_cache_folder(tmp_path, monkeypatch):
    write_tile(tmp_path / "a.tif", level(10), 25, 58, 0.1, (9, 9))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "a.tif"))
    assert height_at(Terrain(tmp_path), 57.5, 25.5) == 10
