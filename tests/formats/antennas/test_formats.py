import random
from contextlib import suppress

import pytest

from coordination.formats.antennas import read_patterns
from coordination.formats.antennas.folder import patterns_beside
from coordination.formats.antennas.msi import read_pattern, write_pattern
from coordination.formats.problems import BadInput
from coordination.radio.pattern import Pattern
from tests.formats.antennas.making import atoll, atoll_rows, cuts, msi, pafx
from tests.formats.files import as_csv, saved, workbook

T4, T8 = ("Panel 4T", cuts(4)), ("Panel/8T", cuts(8))
PANEL = Pattern(name="Panel 4T", horizontal=T4[1][0], vertical=T4[1][1], frequency_mhz=3600, gain_dbi=17.15)


@pytest.mark.parametrize(
    "data",
    [
        pafx(T8, T4),
        atoll(T8, T4),
        atoll(T8, T4).decode().encode("utf-16"),
        as_csv(atoll_rows(T8, T4), ";").replace(b".", b","),
        as_csv([["Antennas"], *atoll_rows(T8, T4)]),
        saved(workbook(Notes=[["None"]], Antennas=atoll_rows(T8, T4))),
    ],
)
def test_every_format_gives_the_same_pattern(data):
    catalogue = read_patterns(data, "file")
    assert (catalogue.names, catalogue.pattern("panel 4t")) == (["Panel/8T", "Panel 4T"], PANEL)


def test_pattern_is_written_as_a_file_that_reads_back_the_same():
    assert read_pattern(write_pattern(PANEL, "From\nHORIZONTAL 1"), "") == PANEL


def test_table_names_one_pattern_of_a_file_after_a_hash(tmp_path):
    (tmp_path / "two.pafx").write_bytes(pafx(T8, T4))
    (tmp_path / "no#1.txt").write_bytes(atoll(T4))
    find = patterns_beside(tmp_path / "cells.csv")
    assert find("two.pafx#Panel 4T") == find("no#1.txt") == find("no#1.txt#Panel 4T") == PANEL
    with pytest.raises(BadInput, match=r"has 2 patterns.*“Panel/8T”, “Panel 4T”"):
        find("two.pafx")
    with pytest.raises(BadInput, match="no pattern “Panel 6T”"):
        find("two.pafx#Panel 6T")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (atoll(T4, ("Panel 4T", cuts(8))), "share this name"),
        (atoll(T4).replace(b" 1 0 180 ", b" 1 0 179 "), "cut short or damaged"),
        (atoll(T4)[:-300], "cut short or damaged"),
        (atoll(T4).replace(b"\t2 0 0 ", b"\t3 0 0 "), "one horizontal and one vertical"),
        (pafx(T4)[:-40], "cut short or damaged"),
        (pafx(T4, change=lambda text: text.replace(">178<", ">170<")), "do not reach"),
        (pafx(T4, change=lambda text: text.replace(">Co<", ">Cross<")), "cross-polar"),
        (pafx(T4, change=lambda text: text.replace(";-", ";").replace("s>-", "s>")), "gains"),
        (pafx(T4, change=lambda text: text.replace(">0.pap<", ">1.pap<")), "1.pap.*missing"),
        (b"REVNUM:,NSMA WG16.99.050\nANTMAN:,Example\n", "NSMA"),
        (b"'Panel', 17.0, 2\n0, 0\n", "EDX"),
        (b"-1.5\r\n" * 720, "Radio Mobile"),
        (b"Beamforming Model\tBeam Index\tBeam Pattern\n", "single beams"),
        (b"<AntennaPatterns/>", "part of a Planet"),
        (saved(workbook(Cells=[["ref"], ["A"]])), "holds no pattern"),
    ],
)
def test_file_that_cannot_be_used_is_refused_with_its_cause_or_its_format(data, cause):
    with pytest.raises(BadInput, match=cause):
        read_patterns(data, "file").pattern()


@pytest.mark.parametrize(
    "data", [atoll(("A", cuts(step=10))), pafx(("A", cuts(step=10))), msi(*cuts(step=10))]
)
def test_damaged_file_is_read_or_refused_and_never_crashes(data):
    chance, refused = random.Random(11), 100
    for _ in range(100):
        at = chance.randrange(len(data))
        with suppress(BadInput):
            read_patterns(data[:at] + chance.randbytes(1) + data[at + chance.choice([1, 9]) :], "x").pattern()
            refused -= 1
    assert refused > 50
