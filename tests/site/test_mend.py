import csv
import json
import shutil
from dataclasses import replace

import pytest
from django.core.management import CommandError, call_command

from coordination.arrangement.check import Context, assess
from coordination.formats.antennas.msi import write_pattern
from coordination.radio.pattern import Pattern
from coordination.site.cell_file import read_cell_file
from tests.drafts.lists import LOUD, QUIET, WRONG_PCI, table_of
from tests.installation import Installation
from tests.samples import DATA


@pytest.fixture
def run(capsys):
    def run(*args):
        call_command(*map(str, args))
        return capsys.readouterr()

    return run


def cells(path):
    return {entry.ref: entry.cell for entry in read_cell_file(path, Context()).entries}


def written(path, *listed):
    path.write_bytes(table_of(*listed))
    return path


def test_mend_needs_no_set_up_and_leaves_no_violation_collision_or_excess_unnamed(tmp_path, run):
    installation, output = Installation(tmp_path), tmp_path / "mended.csv"
    said = installation.run("mend", DATA / "towns.csv", "--output", output).stdout
    assert not installation.home.exists()
    checked = run("assess", output, "--json")
    assert "collides" not in checked.out
    expected = list(csv.DictReader((DATA / "towns.expected.csv").read_text().splitlines()))
    before, after = cells(DATA / "towns.csv"), cells(output)
    for row, result in zip(expected, json.loads(checked.out)["cells"], strict=True):
        ref = row["ref"]
        assert (result["ref"], result["pci"] == "violation") == (ref, False)
        assert result["coordination"] == (
            "no_allowance" if row["coordination"] == "no_allowance" else "not_required"
        )
        assert (f"{ref}: Not mended" in said) == (row["coordination"] == "no_allowance")
        lines = [
            line for line in said.splitlines() if line.startswith(f"{ref}: ") and "Not mended" not in line
        ]
        assert bool(lines) == (before[ref] != after[ref])


@pytest.mark.parametrize("name", ["mended.csv", "mended.xlsx"])
def test_only_pci_changes_nothing_else(tmp_path, run, name):
    source = written(tmp_path / "list.csv", LOUD, WRONG_PCI)
    said = run("mend", source, "--output", tmp_path / name, "--only", "pci").out
    loud, mended = cells(tmp_path / name).values()
    assert (loud, replace(mended, pci=(200,))) == (LOUD, WRONG_PCI)
    assert f"LV-VALKA-3: Change PCI 200 to {mended.pci[0]}." in said


def test_assess_warns_of_one_pci_on_three_sectors_and_mend_parts_them(tmp_path, run):
    source = written(tmp_path / "list.csv", *(replace(QUIET, ref=f"S{n}", pci=(12,)) for n in range(3)))
    checked = run("assess", source, "--json")
    assert "PCI 12 collides" in checked.err
    assert all("on the same mast" in " ".join(cell["warnings"]) for cell in json.loads(checked.out)["cells"])
    run("mend", source, "--output", tmp_path / "new.csv")
    pcis = [cell.pci[0] for cell in cells(tmp_path / "new.csv").values()]
    assert (pcis[0], len(set(pcis)), {pci % 3 for pci in pcis}) == (12, 3, {0})


def test_a_table_in_another_folder_still_finds_its_pattern(tmp_path, run):
    pattern = Pattern(
        name="files/a.msi",
        horizontal=((0, 0), (90, 20), (180, 20), (270, 20)),
        vertical=((0, 0), (90, 20), (180, 20), (270, 20)),
    )
    for folder in ("in/files", "out"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "in/files/a.msi").write_bytes(write_pattern(pattern, ""))
    source = written(tmp_path / "in/list.csv", replace(LOUD, pattern=pattern))
    run("mend", source, "--output", tmp_path / "out/new.csv")
    (mended,) = cells(tmp_path / "out/new.csv").values()
    assert mended.pattern.digest == pattern.digest
    assert assess(mended, Context()).coordination.outcome == "not_required"
    assert [file.name for file in (tmp_path / "out").iterdir()] == ["new.csv"]


def test_the_cells_of_a_notice_keep_their_fields_in_the_table(tmp_path, run):
    source = DATA / "foreign-notice.txt"
    run("mend", source, "--output", tmp_path / "new.csv", "--only", "pci")
    before, after = (
        [cell["lines"] for cell in json.loads(run("assess", each, "--json").out)["cells"]]
        for each in (source, tmp_path / "new.csv")
    )
    assert before == after


def test_the_list_itself_is_never_overwritten_and_bad_input_writes_nothing(tmp_path, run):
    source = shutil.copy(DATA / "towns.csv", tmp_path)
    with pytest.raises(CommandError, match="the list itself"):
        run("mend", source, "--output", source)
    with pytest.raises(CommandError, match="frequency_mhz"):
        run(
            "mend",
            written(tmp_path / "bad.csv", replace(LOUD, frequency_mhz=3.45)),
            "--output",
            tmp_path / "new.csv",
        )
    assert not (tmp_path / "new.csv").exists()
