"""A pattern that cannot be a base station's is refused, and one that contradicts its row is warned of."""

import random
from dataclasses import replace

import pytest

from coordination.arrangement.check import assess
from coordination.formats import itu
from coordination.formats.antennas.msi import read_pattern
from coordination.formats.problems import BadInput
from coordination.radio.pattern import Pattern
from coordination.site.cell_file import read_cell_file
from tests.formats.antennas.making import cuts, msi
from tests.formats.files import CONTEXT, VALKA_CELL, problems, request
from tests.samples import DATA, shared

H, V = cuts()


def gains(cut, peak):
    return tuple((angle, round(peak - db, 2)) for angle, db in cut)


def doubts(cell):
    return [
        text for text in map(str, assess(cell, CONTEXT).warnings) if "pattern" in text and "band" not in text
    ]


def listed(name):
    return read_cell_file(DATA / "patterns" / name, CONTEXT).entries[0].cell


def test_list_whose_pattern_holds_gains_is_refused():
    with pytest.raises(BadInput, match="seems to hold gains"):
        listed("pattern-gains.csv")
    assert doubts(listed("pattern-gains.clean.csv")) == []


def test_pattern_of_another_tilt_earns_a_warning_that_gives_both():
    (warning,) = doubts(listed("pattern-other-tilt.csv"))
    assert "tilt of 10°, and the cell states 0°" in warning
    assert doubts(listed("pattern-other-tilt.clean.csv")) == []


@pytest.mark.parametrize(
    ("horizontal", "vertical", "cause"),
    [
        (gains(H, 17), V, "horizontal cut seems to hold gains"),
        (H, gains(V, 17), "vertical cut seems to hold gains"),
        (H, cuts(tilt=90)[1], "90° below the horizon.*zenith"),
        (H, cuts(tilt=-40)[1], "40° above the horizon"),
    ],
)
def test_impossible_pattern_is_refused_with_the_likely_cause(horizontal, vertical, cause):
    with pytest.raises(BadInput, match=cause):
        read_pattern(msi(horizontal, vertical), "x")


def test_any_real_beam_is_read_as_attenuations_and_refused_as_gains():
    chance = random.Random(11)
    for _ in range(60):
        both = cuts(chance.randint(-10, 24), chance.randint(-45, 45), chance.choice([1, 2, 5]))
        assert read_pattern(msi(*both), "x").vertical == both[1]
        peak = chance.choice([0, 20, 25, chance.uniform(2, 30)])
        with pytest.raises(BadInput, match="gains"):
            read_pattern(msi(*(gains(cut, peak) for cut in both)), "x")


def test_pattern_of_gains_is_refused_in_a_request_too():
    pattern = Pattern(name="Gains", horizontal=gains(H, 24), vertical=gains(V, 24))
    assert "gains" in str(problems(itu.write_text(request(replace(VALKA_CELL, pattern=pattern))))[0].message)
    assert "may be too low" in doubts(replace(VALKA_CELL, pattern=pattern))[0]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"electrical_tilt_deg": 6, "h_beamwidth_deg": 90, "v_beamwidth_deg": 7}, ""),
        ({"electrical_tilt_deg": None, "h_beamwidth_deg": None}, ""),
        ({"electrical_tilt_deg": 6.5}, "tilt of 4°, and the cell states 6.5°"),
        ({"h_beamwidth_deg": 33}, "horizontal beamwidth of 65°, and the cell states 33°"),
        ({"v_beamwidth_deg": 20}, "vertical beamwidth of 10°, and the cell states 20°"),
        ({"pattern": read_pattern(msi(*cuts(turn=180)), "x")}, "toward 260°, and the cell's azimuth is 80°"),
        ({"pattern": read_pattern(msi(*cuts(turn=90)), "x")}, "toward 170°, and the cell's azimuth is 80°"),
        ({"pattern": read_pattern(msi(*cuts(turn=30)), "x")}, ""),
        (
            {"pattern": Pattern(name="x", horizontal=H, vertical=tuple(p for p in V if not 90 < p[0] < 270))},
            "",
        ),
        (
            {
                "pattern": Pattern(name="x", horizontal=tuple(p for p in H if p[0] <= 180), vertical=V),
                "h_beamwidth_deg": None,
            },
            "horizontal cut has no value between 180° and 360°",
        ),
    ],
)
def test_row_may_differ_by_two_degrees_of_tilt_and_less_than_half_a_beamwidth(changes, words):
    found = doubts(replace(VALKA_CELL, **{"pattern": read_pattern(msi(H, V), "x"), **changes}))
    assert [words in text for text in found] == ([True] if words else [])


@pytest.mark.parametrize("name", ["AMB4520R8v06_1845_P45_04T_y2.msi", "merged_04T.msi"])
def test_vendors_pattern_has_the_tilt_in_its_name(name):
    pattern = read_pattern(shared(f"samples/more-antennas/{name}").read_bytes(), name)
    cell = replace(VALKA_CELL, pattern=pattern, h_beamwidth_deg=None, v_beamwidth_deg=None)
    assert [len(doubts(replace(cell, electrical_tilt_deg=tilt))) for tilt in (4, 8)] == [0, 1]
