import pytest

from coordination.formats.antennas.msi import read_pattern
from coordination.formats.problems import BadInput
from tests.formats.files import MSI
from tests.samples import shared


def test_msi_file_gives_its_cuts_and_its_gain_in_dbi():
    pattern = read_pattern(MSI, "")
    assert (pattern.name, pattern.frequency_mhz, pattern.gain_dbi) == ("Sector", 3500, 17.15)
    assert pattern.horizontal == ((0, 0), (90, 12.5), (180, 25), (270, 11))
    assert pattern.vertical == ((0, 1), (5, 0), (180, 30), (355, 6))


@pytest.mark.parametrize(
    ("gain", "dbi"), [(b"15", 17.15), (b"15dBi", 15), (b"unknown", None), ("١".encode(), None)]
)
def test_gain_without_a_unit_is_in_dbd(gain, dbi):
    assert read_pattern(MSI.replace(b"15 dBd", gain), "x").gain_dbi == dbi


@pytest.mark.parametrize(
    "data",
    [
        MSI.replace(b" ", b"\t").replace(b"\n", b"\r\n\r\n"),
        MSI.replace(b"12.5", b"12,5").lower(),
        MSI.decode().encode("utf-16"),
        MSI.replace(b"355 6", b"-5 6"),
        MSI.replace(b"HORIZONTAL 4", b"HORIZONTAL 5").replace(b"270 11", b"270 11\n360 0.1"),
    ],
)
def test_pattern_as_vendors_save_it_equals_the_clean_one(data):
    assert read_pattern(data, "x") == read_pattern(MSI, "x")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (MSI[: MSI.index(b"VERTICAL")], "no VERTICAL"),
        (MSI[: MSI.index(b"355")], "line 9: The vertical cut announces 4 lines and has 3"),
        (MSI.replace(b"12.5", b"nan"), "line 6.*not a number"),
        (MSI.replace(b"180 25", b"90 25"), "given twice"),
        (MSI.replace(b" 12.5", b" -12.5").replace(b" 25", b" -25").replace(b" 11", b" -11"), "gains"),
        (MSI + MSI, "second horizontal"),
    ],
)
def test_bad_pattern_is_refused_with_its_cause(data, cause):
    with pytest.raises(BadInput, match=cause):
        read_pattern(data, "x")


@pytest.mark.parametrize(
    ("name", "gain_dbi", "last"),
    [
        ("AMB4520R8v06_1845_M45_04T_y1.msi", 19.02, 6.35),
        ("B800A065-18-4E.pln", 15.75, 1.4),
        ("LTE-L_1960MHz_P1.txt", 3.43, 3.066),
    ],
)
def test_vendors_files_are_read(name, gain_dbi, last):
    pattern = read_pattern(shared(f"samples/antennas/{name}").read_bytes(), name)
    assert (len(pattern.horizontal), pattern.vertical[-1], pattern.gain_dbi) == (360, (359, last), gain_dbi)
