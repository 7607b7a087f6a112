import json

import pytest
from django.core.management import CommandError, call_command

from tests.readings import reading, table
from tests.samples import DATA


@pytest.fixture
def measure(tmp_path, capsys):
    """No test here may touch the database, so none asks for it."""

    def run(data, *flags):
        (tmp_path / "readings.csv").write_bytes(data)
        call_command("measure", str(tmp_path / "readings.csv"), *flags)
        return capsys.readouterr().out

    return run


def test_an_admissible_table_gives_its_median_and_span(measure):
    result = json.loads(measure(table([reading(0, field=82), reading(240, field=85)]), "--json"))
    span = pytest.approx(240, abs=0.02)
    assert result == {
        "admissible": True,
        "median_dbuv_m": 83.5,
        "span_m": span,
        "reasons": [],
        "left_out": [],
    }


def test_a_table_that_falls_short_is_a_result_which_says_exactly_why(measure):
    data = table([reading(0), reading(240, height_m=10)])
    result = json.loads(measure(data, "--json"))
    assert not result["admissible"]
    assert "from 1 point" in result["reasons"][0]
    assert "Reading 2 does not count: its height of 10 m" in result["reasons"][1]
    assert measure(data).splitlines()[:3] == ["Not admissible under item 3.4.", *result["reasons"]]


def test_a_bad_table_names_the_row(measure):
    with pytest.raises(CommandError, match="row 2, column field_dbuv_m"):
        measure(table([reading(field="high")]))


def test_a_receivers_levels_are_judged_once_the_antenna_factor_is_stated(measure):
    data = (DATA / "tables/readings-dbuv.csv").read_bytes()
    with pytest.raises(CommandError, match="--column"):
        measure(data)
    options = ("--column", "Level (see the note)=field (dBuV)", "--set", "antenna_factor=30")
    assert json.loads(measure(data, "--json", *options))["median_dbuv_m"] == 81
