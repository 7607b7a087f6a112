import pytest

from coordination.formats.itu.suggestions import suggest


def suggested(*remarks):
    return {each.column: each.value for each in suggest(remarks)}


@pytest.mark.parametrize(
    ("remark", "values"),
    [
        ("NR TDD, frame A", {"technology": "NR"}),
        ("TD-LTE", {"technology": "LTE"}),
        ("PCI 170, 171", {"pci": "170 171"}),
        ("PCI=170,171", {"pci": "170 171"}),
        ("PCIs: 3-5 and 9", {"pci": "3 4 5 9"}),
        ("PCI 12, 100 MHz", {"pci": "12"}),
        ("PCI 170, 5G", {"pci": "170", "technology": "NR"}),
        ("5G, synchronized, AAS", {"technology": "NR", "synchronised": "yes", "aas": "yes"}),
        ("not synchronised; non-AAS", {"synchronised": "no", "aas": "no"}),
        ("Synchronised: yes", {"synchronised": "yes"}),
        ("sector 1 PCI 12, sector 2 PCI 13", {"pci": "12 13"}),
        ("PCI 12, SCS 30, GSCN 7811", {"pci": "12", "scs_khz": "30", "gscn": "7811"}),
        ("Synchronised: no", {"synchronised": "no"}),
        ("DDDSU, special slot 10:2:2", {"frame_pattern": "DDDSU", "special_slot": "10:2:2"}),
        ("SCS 30kHz GSCN 7811", {"scs_khz": "30", "gscn": "7811"}),
    ],
)
def test_plain_remark_is_suggested(remark, values):
    assert suggested(remark) == values


@pytest.mark.parametrize(
    "remark",
    [
        "Letter Nr. 12",
        "Licence nr 4411",
        "LTE or NR",
        "will not be synchronised",
        "to be synchronised later",
        "semi-synchronised",
        "PCI 0-251",
        "PCI 5000",
        "PCI to be decided",
        "isn't synchronised",
        "de-synchronised",
        "Synchronised: 0",
        "synchronised - unknown",
        "synchronised only within our own network",
        "AAS: ei",
        "PCI 12 or 200",
        "PCI 12 (sector 1), 200 (sector 2)",
        "PCI 12; later PCI 200",
        "PCI 12 to 14",
    ],
)
def test_remark_that_is_not_plain_suggests_nothing(remark):
    assert suggested(remark) == {}


def test_pcis_of_several_remarks_add_up_and_other_columns_must_agree():
    assert suggested("NR, PCI 1", "LTE, PCI 2") == {"pci": "1 2"}
