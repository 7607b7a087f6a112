from dataclasses import replace

import pytest
from lxml import etree

from coordination.formats import itu
from coordination.formats.itu.keys import angle_code, bandwidth_code, read_bandwidth_code
from tests.formats.files import PATTERN, VALKA_CELL, request


def lines(*cells):
    return itu.write_text(request(*cells)).decode("iso-8859-1").split("\r\n")


@pytest.mark.parametrize(
    ("mhz", "code"),
    [
        (5, "5M00"),
        (20, "20M0"),
        (100, "100M"),
        (1.4, "1M40"),
        (0.2, "200K"),
        (12.25, "12M3"),
        (99.95, "100M"),
        (0.9995, "1M00"),
    ],
)
def test_bandwidth_has_three_digits_and_halves_round_up(mhz, code):
    assert bandwidth_code(mhz) == code
    assert read_bandwidth_code(code) == pytest.approx(mhz, rel=0.005)


def test_rounding_of_seconds_carries():
    assert angle_code(57.99999, 2) == "+580000"
    assert angle_code(26 + 59.6 / 3600, 3) == "+0260100"
    assert angle_code(-1.5, 3) == "-0013000"


def test_text_form_has_the_sections_and_keys_of_t12():
    written = lines(replace(VALKA_CELL, mechanical_tilt_deg=2))
    tags = "<HEAD> </HEAD> <NOTICE> <ANTENNA> <RX_STATION> </RX_STATION> </ANTENNA> </NOTICE> <TAIL> </TAIL>"
    assert [line for line in written if line.startswith("<")] == tags.split()
    expected = """t_char_set=ISO-8859-1 t_adm=LVA t_d_sent=2027-01-11 t_notice_type=T12 t_fragment=NTFD_RR
        t_prov=RR11.2 t_action=ADD t_adm_ref_id=LV-VALKA-1 t_site_name=Valka t_ctry=LVA t_long=+0260040
        t_lat=+574631 t_freq_assgn=3450 t_bdwdth_cde=100M t_emi_cls=W7D t_stn_cls=FB t_nat_srv=CP
        t_d_inuse=2027-06-01 t_op_hh_fr=00:00 t_op_hh_to=24:00 t_addr_code=A t_op_agcy=001 t_pwr_xyz=Y
        t_pwr_dbw=45 t_pwr_eiv=I t_pwr_ant=21 t_ant_dir=D t_azm_max_e=80 t_bmwdth=65 t_gain_max=24
        t_gain_type=I t_elev=-5 t_hgt_agl=42 t_geo_type=CIRCLE t_radius=5 t_num_notices=1 t_remarks=pci=12
        t_remarks=latitude=57.7752 t_remarks=mechanical_tilt_deg=2 t_remarks=technology=NR"""
    assert set(expected.split()) <= set(written)


def test_cell_without_an_azimuth_is_not_directional():
    written = lines(replace(VALKA_CELL, azimuth_deg=None))
    assert "t_ant_dir=ND" in written
    assert not any(line.startswith(("t_azm_max_e", "t_bmwdth")) for line in written)


@pytest.mark.parametrize(
    ("site", "name"),
    [
        ("Rūjiena, Ķēči", "Rujiena, Keci"),
        ("Mõisaküla", "Mõisaküla"),
        ("Печоры", "Pechory"),
        ("x" * 31, "x" * 30),
    ],
)
def test_site_name_keeps_what_the_key_can_hold(site, name):
    assert f"t_site_name={name}" in lines(replace(VALKA_CELL, site=site))


def test_no_value_can_start_a_line_or_a_section():
    written = lines(replace(VALKA_CELL, site="a\r\n</NOTICE>\n<TAIL>\x85", operator="b\u2028t_pwr_dbw=1"))
    assert "".join(written).count("<TAIL>") == 1
    assert len("\n".join(written).splitlines()) == len(written) - 1
    assert [line for line in written if line.startswith("t_pwr_dbw")] == ["t_pwr_dbw=45"]


def test_xml_form_has_its_root_and_keeps_every_letter():
    root = etree.fromstring(itu.write_xml(request(replace(VALKA_CELL, site="Rūjiena <&>"))))
    assert [root.tag, *(section.tag for section in root)] == ["ENOTICE", "HEAD", "NOTICE", "TAIL"]
    assert root.find("HEAD/t_char_set") is None
    assert root.findtext("NOTICE/t_site_name") == "Rūjiena <&>"
    assert root.findtext("NOTICE/ANTENNA/RX_STATION/t_radius") == "5"


def test_pattern_that_cells_share_is_written_once():
    written = lines(*(replace(VALKA_CELL, ref=ref, pattern=PATTERN) for ref in "AB"))
    assert written.count("t_remarks=pattern_vertical=0:1.5 4.5:0 90:30 270:30") == 1
