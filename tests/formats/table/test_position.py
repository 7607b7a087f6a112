import pytest
from pyproj import Geod

from coordination.formats.table.position import coordinate
from tests.formats.files import as_csv, cells, problems, read, valka_rows

# LKS-92 is a transverse Mercator on 24° E: there the northing is 0.9996 of the meridian's arc, less 6,000 km.
NORTHING_AT_57 = f"{0.9996 * Geod(ellps='GRS80').inv(24, 0, 24, 57)[2] - 6e6:.3f}"


def table(**position):
    return as_csv(valka_rows(without={"country", "latitude", "longitude"} - set(position), **position))


def position(**given):
    (cell,) = cells(table(**given))
    return cell.latitude, cell.longitude


@pytest.mark.parametrize(
    "text",
    [
        *("57°46'30.72\"N", "57° 46′ 30,72″", "N 57 46 30.72", "57:46:30.72", "57º46'30.72''", "57N4630.72"),
        *("574630.72N", "57°46.512'", "57.7752N", "57,7752°", "57-46-30.72", "57N46'30.72\""),
        *("+574630.72", "57d46m30.72s", "57°46'30.72\"Z", "57˚46’30.72”"),
    ],
)
def test_degrees_minutes_and_seconds_equal_decimal_degrees(text):
    assert coordinate(text, "NS") == pytest.approx(57.7752, abs=1e-9)


@pytest.mark.parametrize(
    ("text", "cause"), [("57°61'", "under 60"), ("57.5°30'", "decimals"), ("26°00'40\"E", "swapped")]
)
def test_impossible_angle_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        coordinate(text, "NS")


@pytest.mark.parametrize(
    "names", [("latitude", "longitude"), ("northing", "easting"), ("x", "y"), ("y", "x")]
)
def test_lks_92_is_converted(names):
    given = dict(zip(names, (NORTHING_AT_57, "500 000"), strict=True))
    assert position(**given) == pytest.approx((57, 24), abs=1e-7)


def test_l_est97_is_converted_and_doubted_in_latvia():
    origin = {"x": "6375000", "y": "500000"}  # by definition 57°31'03.19415" N, 24° E, off Latvia's coast
    assert position(**origin) == pytest.approx((57 + 31 / 60 + 3.19415 / 3600, 24), abs=1e-7)
    assert "read as L-EST97" in str(read(table(**origin)).entries[0].warnings[0].message)


def test_l_est97_in_estonia_earns_no_warning():
    (entry,) = read(table(**{"L-EST97 X": "6474000", "L-EST97 Y": "659000"})).entries
    assert (entry.cell.country, entry.warnings) == ("EST", ())


@pytest.mark.parametrize("pair", [("26.011", "57.7752"), ("500000", NORTHING_AT_57), ("659000", "6474000")])
def test_swapped_position_is_named_and_never_mended(pair):
    (problem,) = problems(table(latitude=pair[0], longitude=pair[1]))
    assert "swapped" in str(problem.message)


def test_x_and_y_that_fit_either_way_are_refused():
    (problem,) = problems(table(x="360000", y="380000"))
    assert "either way round" in str(problem.message)


def test_position_in_no_known_system_is_refused():
    (problem,) = problems(table(latitude="57775200", longitude="26011000"))
    assert "neither WGS 84" in str(problem.message)


def test_minutes_and_seconds_may_have_columns_of_their_own():
    parts = {"Lat min": "46", "Lat sec": "30,72", "Lon min": "0", "Lon sec": "39.6"}
    assert position(latitude="57", longitude="26", **parts) == pytest.approx((57.7752, 26.011), abs=1e-7)


def test_a_position_in_whole_degrees_earns_a_warning():
    assert "whole degrees" in str(read(table(latitude="57", longitude="26")).entries[0].warnings[0].message)


def test_the_other_rows_say_which_way_round_x_and_y_are():
    without = ("country", "latitude", "longitude")
    header, certain = valka_rows(without, x="404000", y="619600")
    _, either = valka_rows(without, ref="B", x="360000", y="380000")
    found = cells(as_csv([header, certain, either]))[1]
    assert (found.latitude, found.longitude) == position(northing="360000", easting="380000")
