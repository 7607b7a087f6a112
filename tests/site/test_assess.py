import csv
import json
import subprocess
import sys

import numpy as np
import pytest
from django.core.management import CommandError, call_command

from coordination.site.management.commands import assess as command
from tests.installation import Installation
from tests.radio.awkward import write_tile
from tests.samples import DATA, shared

ONE_CELL = (
    "ref,latitude,longitude,frequency_mhz,bandwidth_mhz,technology,height_m,eirp_dbw,azimuth_deg,pattern\n"
)


@pytest.fixture
def assess(capsys):
    def run(*args):
        call_command("assess", *map(str, args))
        return capsys.readouterr()

    return run


def assert_as_expected(cells, path):
    expected = list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
    assert [cell["ref"] for cell in cells] == [row["ref"] for row in expected]
    for cell, row in zip(cells, expected, strict=True):
        if float(row["closest_margin_db"] or "inf") > 0.3:
            assert (cell["coordination"], cell["pci"]) == (row["coordination"], row["pci"])
        for name, line in cell["lines"].items():
            tolerance = 0.3 if float(row[f"{name}_sea_km"]) else 0.1
            assert line["field_dbuv_m"] == pytest.approx(float(row[f"{name}_dbuv_m"]), abs=tolerance)


def test_assess_needs_no_set_up_and_leaves_nothing_behind(tmp_path):
    installation = Installation(tmp_path)
    done = installation.run("assess", DATA / "towns.csv", "--json")
    cells = json.loads(done.stdout)["cells"]
    assert_as_expected(cells, DATA / "towns.expected.csv")
    limits = {cell["ref"]: [line["limit_dbuv_m"] for line in cell["lines"].values()] for cell in cells}
    assert [limits[ref] for ref in ("LV-VALKA-1", "LV-APE-1", "EE-VORU-1")] == [
        [92.01, 74.01],
        [38.02, None],
        [None, None],
    ]
    assert done.stderr.count("No effective height") == 1
    assert "No effective height" in cells[0]["warnings"][0]
    assert not installation.home.exists()


def test_assess_of_a_csv_file_loads_no_library_that_it_does_not_need():
    script = (
        "import sys; from coordination.site.cli import main; main(); print(*sys.modules, file=sys.stderr)"
    )
    command = [sys.executable, "-c", script, "assess", DATA / "towns.csv", "--json"]
    loaded = set(subprocess.run(command, capture_output=True, text=True, check=True).stderr.split())
    assert "numpy" in loaded
    assert not loaded & {"django.db.models", "numba", "openpyxl", "rasterio", "reportlab", "rich"}


def test_vendors_patterns_are_found_relative_to_the_table(assess):
    cells = json.loads(assess(shared("samples/patterns.csv"), "--json").out)["cells"]
    assert_as_expected(cells, shared("samples/patterns.expected.csv"))


def test_the_table_words_each_verdict_and_takes_no_ref_for_markup(assess, tmp_path):
    table = tmp_path / "cells.csv"
    table.write_bytes((DATA / "towns.csv").read_bytes().replace(b"LV-VALKA-1", b"[/red]"))
    out = assess(table).out
    assert (
        " ".join(out.splitlines()[1].split()) == "[/red] required 2.3 -9.2 101.2 92.0 62.1 74.0 preferential"
    )
    assert "Cells: 24 (17 not required, 6 required, 1 no allowance). PCI violations: 2." in out


def test_a_notice_file_is_assessed(assess):
    assert len(json.loads(assess(DATA / "foreign-notice.txt", "--json").out)["cells"]) == 3


def test_progress_goes_to_standard_error(assess, monkeypatch):
    monkeypatch.setattr(command, "CELLS_WORTH_PROGRESS", 20)
    out, err = assess(DATA / "towns.csv", "--json")
    assert "Checked 24 of 24 cells" in err
    assert json.loads(out)


def test_terrain_is_used_where_it_is_given(assess, tmp_path):
    for name in ("N57E025", "N57E026", "N58E025", "N58E026"):
        np.full((1201, 1201), 50, ">i2").tofile(tmp_path / f"{name}.hgt")
    table = tmp_path / "cells.csv"
    table.write_text(ONE_CELL + "A,57.7752,26.011,3450,100,NR,42,45,80,")
    (cell,) = json.loads(assess(table, "--json", "--terrain", tmp_path).out)["cells"]
    assert cell["basis"]["terrain"]
    assert not [warning for warning in cell["warnings"] if "effective height" in warning]


def test_terrain_that_is_passed_over_or_in_doubt_is_named(assess, tmp_path):
    (folder := tmp_path / "tiles").mkdir()
    for name, height_m, pixel in (("metres.tif", 100, 0.1), ("feet.tif", 328, 0.05)):
        write_tile(folder / name, lambda north, _, m=height_m: 0 * north + m, 25, 58, pixel, (20, 10))
    (folder / "points.laz").write_text("x")
    table = tmp_path / "one.csv"
    table.write_text("".join((DATA / "towns.csv").read_text().splitlines(keepends=True)[:2]))
    said = assess(table, "--terrain", folder).err
    assert "points.laz was passed over" in said
    assert "feet.tif and metres.tif disagree by 228 m" in said


def test_a_missing_file_pattern_or_terrain_is_named(assess, tmp_path):
    table = tmp_path / "cells.csv"
    with pytest.raises(CommandError, match=r"cells\.csv: No such file"):
        assess(table)
    table.write_text(ONE_CELL + "A,57.7752,26.011,3450,100,NR,42,45,80,antennas\\gone.msi")
    with pytest.raises(CommandError, match=r"row 2, column pattern.*no file .*gone\.msi"):
        assess(table)
    with pytest.raises(CommandError, match="tiles-gone"):
        assess(DATA / "towns.csv", "--terrain", tmp_path / "tiles-gone")


def test_a_converted_column_is_shown_with_an_example_and_the_json_is_that_of_the_clean_list(assess):
    told = assess(DATA / "tables/transmitter-power.csv", "--json")
    clean = assess(DATA / "tables/transmitter-power.clean.csv", "--json")
    assert "Tx power 53 dBm + gain 22 dBi = 45.0 dBW" in told.err
    assert (told.out, "How the file was read" in clean.err) == (clean.out, False)


def test_a_question_names_the_options_that_answer_it(assess):
    table = DATA / "tables/eirp-rs.csv"
    with pytest.raises(CommandError, match=r"(?s)per resource element.*--column"):
        assess(table)
    answered = assess(table, "--column", "EIRP (EPRE) (dBm)=eirp (dBm/RE)", "--set", "scs_khz=30")
    assert "3276 subcarriers = 45.0 dBW e.i.r.p." in answered.err


@pytest.mark.parametrize(
    ("name", "cause"), [("towns.csv", "no such header"), ("foreign-notice.txt", "tables only")]
)
def test_an_option_that_would_change_nothing_is_refused(assess, name, cause):
    with pytest.raises(CommandError, match=cause):
        assess(DATA / name, "--column", "eirp_dwb=eirp (dBm)")


def test_a_warning_for_every_row_is_shown_once(assess, tmp_path):
    table = tmp_path / "cells.csv"
    table.write_bytes((DATA / "towns.csv").read_bytes().replace(b",height_m", b",Mast height"))
    err = assess(table).err
    assert (err.count("the mast's was read"), "All 24 cells: column height_m" in err) == (1, True)


def test_the_good_notices_are_checked_beside_a_bad_one_and_the_status_says_so(capsys, tmp_path):
    notices = tmp_path / "notices.txt"
    notices.write_bytes((DATA / "foreign-notice.txt").read_bytes().replace(b"t_freq_assgn", b"t_other", 1))
    with pytest.raises(CommandError, match="notice 1"):
        call_command("assess", str(notices), "--json")
    assert json.loads(capsys.readouterr().out)["cells"]
