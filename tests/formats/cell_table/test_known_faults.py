"""Lists that release 1.0.0 misread or refused. Each has its clean form beside it."""

from dataclasses import asdict

import pytest

from coordination.formats.problems import BadInput
from coordination.formats.readings.reader import read_readings
from tests.formats.files import CONTEXT, cells, problems
from tests.samples import DATA


def given(name):
    return next(
        path for path in (DATA / "tables").glob(f"{name}.*") if ".clean" not in path.name
    ).read_bytes()


def assert_clean(name, **options):
    clean = cells((DATA / "tables" / f"{name}.clean.csv").read_bytes())
    for found, expected in zip(cells(given(name), **options), clean, strict=True):
        assert (found.latitude, found.longitude) == pytest.approx(
            (expected.latitude, expected.longitude), abs=2e-5
        )
        assert asdict(found) | {"pci": 0} == pytest.approx(asdict(expected) | {"pci": 0}, abs=0.005)


@pytest.mark.parametrize(
    "name",
    [
        *("erp-dbkw", "unit-row-density", "utm35", "frequency-from", "height-wrong-column", "second-sheet"),
        *("merged-down", "arfcn", "watts", "both-powers", "lks2020", "mixed-bands", "usual-words"),
        *("transmitter-power", "tilt-tenths"),
    ],
)
def test_list_is_read_as_it_was_meant(name):
    assert_clean(name)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("eirp-rs", "per resource element"),
        ("bandwidth-prb", "resource blocks"),
        ("height-msl", "above sea level"),
        ("formula-zero", "without being calculated"),
        ("pci-grouped", "one PCI with a space"),
    ],
)
def test_list_that_would_take_a_guess_is_refused_with_the_cause(name, cause):
    (problem,) = problems(given(name))
    assert cause in str(problem.message)


@pytest.mark.parametrize(
    ("name", "mapping", "stated"),
    [
        ("eirp-rs", {"EIRP (EPRE) (dBm)": "eirp (dBm/RE)"}, {"scs_khz": "30"}),
        ("bandwidth-prb", {"Bandwidth (PRB)": "bandwidth (PRB)"}, {}),
        ("height-msl", {"Height (m MSL)": "height (m a.s.l.)"}, {"ground_altitude_m": "60"}),
    ],
)
def test_list_is_read_once_the_question_is_answered(name, mapping, stated):
    (found,) = cells(given(name), mapping=mapping, stated=stated)
    (clean,) = cells((DATA / "tables" / f"{name}.clean.csv").read_bytes())
    for figure in ("eirp_dbw", "bandwidth_mhz", "height_m"):
        assert getattr(found, figure) == pytest.approx(getattr(clean, figure), abs=0.005)


def test_power_flux_density_is_read_as_its_field():
    clean = read_readings((DATA / "tables/readings-flux.clean.csv").read_bytes(), CONTEXT).readings
    found = read_readings(given("readings-flux"), CONTEXT).readings
    assert [r.field_dbuv_m for r in found] == pytest.approx([r.field_dbuv_m for r in clean], abs=0.01)


def test_readings_whose_preamble_says_dbuv_are_refused():
    with pytest.raises(BadInput, match="Unit dBuV"):
        read_readings(given("readings-dbuv"), CONTEXT)
