"""One notice never spoils a file, and nothing about an antenna is dropped in silence."""

import random
from dataclasses import replace

import pytest

from coordination.arrangement.check import assess
from coordination.formats import itu
from coordination.formats.exchange import Action, PartlyRead, Target
from coordination.formats.itu import syntax
from coordination.formats.problems import BadInput
from tests.formats.files import CONTEXT, cells, problems, read, request
from tests.samples import DATA

NOTICE = """<NOTICE>
t_notice_type=T12
t_action=ADD
t_adm_ref_id={ref}
t_freq_assgn=3600
t_bdwdth_cde=100M
t_stn_cls=FB
t_long=+0260300
t_lat=+574900
<ANTENNA>
t_pwr_dbw=40
t_pwr_eiv=I
t_ant_dir=D
t_azm_max_e=20
t_hgt_agl=40
</ANTENNA>
</NOTICE>
"""


def saved(name):
    return (DATA / "notices" / f"{name}.txt").read_bytes()


def notice(old="", new="", *, ref="EE-1", antenna=""):
    assert old in NOTICE
    return NOTICE.format(ref=ref).replace(old, new, 1).replace("</ANTENNA>", f"{antenna}\n</ANTENNA>")


def file(*notices):
    return "".join([*notices, f"<TAIL>\nt_num_notices={len(notices)}\n</TAIL>"]).encode()


def diagram(loss, name="ANT_DIAGR_H", azimuths=range(0, 360, 10)):
    return "\n".join([f"<{name}>", *(f"t_attn@azm{a}={loss(a)}" for a in azimuths), f"</{name}>"])


def toward(peak):
    return lambda azimuth: min(abs((azimuth - peak + 180) % 360 - 180) / 5, 25)


def said(data):
    return " ".join(map(str, read(data).entries[0].warnings))


def border_field(cell):
    return assess(cell, CONTEXT).border.worst.field_dbuv_m


def test_effective_height_raises_the_inner_field():
    (cell,) = cells(saved("effective-height"))
    assert assess(cell, CONTEXT).inner.worst.field_dbuv_m == pytest.approx(59.0, abs=0.1)


@pytest.mark.parametrize(
    ("key", "height"),
    [
        ("", 120),
        ("t_eff_hgtmax=130", 130),
        ("t_eff_hgtmax=40", 120),
        ("t_eff_hgtmax=40\nt_remarks=effective_height_m=40", 120),
    ],
)
def test_effective_height_is_the_highest_of_its_key_and_its_section(key, height):
    heights = "<ANT_HGT>\nt_eff_hgt@azm0=-5\nt_eff_hgt@azm10=120\nt_eff_hgt@azm20=90\n</ANT_HGT>"
    assert cells(file(notice(antenna=f"{key}\n{heights}")))[0].effective_height_m == height


def test_heights_that_cannot_be_read_may_be_higher_than_the_key_and_are_an_error():
    (problem,) = problems(file(notice(antenna="t_eff_hgtmax=40\n<ANT_HGT>\nt_eff_hgt@azm0=12O\n</ANT_HGT>")))
    assert problem.column == "<ANT_HGT>"


@pytest.mark.parametrize("radius", ["30", "0.5", "wide", "0\nt_radius=30"])
def test_station_that_may_stand_anywhere_in_a_circle_is_not_checked(radius):
    with pytest.raises(PartlyRead) as caught:
        read(file(notice(), notice("<ANTENNA>", f"t_radius={radius}\n<ANTENNA>", ref="EE-2")))
    (unread,) = caught.value.submission.unread
    assert (unread.ref, [each.message.kind for each in unread.problems]) == (
        "EE-2",
        ["itu.anywhere_in_circle"],
    )


def test_circle_without_a_radius_is_a_point():
    assert cells(file(notice("<ANTENNA>", "t_radius=0.0\n<ANTENNA>"))) == cells(file(notice()))


@pytest.mark.parametrize(("azimuth", "peak"), [(200, 20), (20, 200)])
@pytest.mark.parametrize("remarks", ["", "t_remarks=v_beamwidth_deg=5\nt_remarks=electrical_tilt_deg=10"])
def test_diagram_that_contradicts_the_azimuth_lowers_no_field(azimuth, peak, remarks):
    keys = f"t_azm_max_e={azimuth}\nt_bmwdth=65"
    data = file(notice("t_azm_max_e=20", keys, antenna=f"{remarks}\n{diagram(toward(peak))}"))
    (cell,), (omnidirectional,) = cells(data), cells(file(notice("t_ant_dir=D", "t_ant_dir=ND")))
    assert border_field(cell) == pytest.approx(border_field(omnidirectional), abs=0.01)
    assert f"toward {peak}°, which contradicts" in said(data)
    assert cells(itu.write_text(request(cell))) == [cell]


def test_keys_that_a_notice_states_for_all_its_antennas_are_read():
    (cell,) = cells(file(notice("<ANTENNA>", "t_eff_hgtmax=75\nt_polar=V\n<ANTENNA>")))
    assert (cell.effective_height_m, cell.polarisation) == (75, "V")


def test_diagram_beside_a_pattern_in_the_remarks_is_an_error():
    (drawn,) = cells(file(notice(antenna=diagram(toward(20)))))
    ours = itu.write_text(request(drawn))
    with pytest.raises(BadInput, match="may differ"):
        cells(ours.replace(b"</ANTENNA>", diagram(toward(200)).encode() + b"\n</ANTENNA>"))


def test_diagram_outranks_the_beamwidth():
    (cell,) = cells(saved("antenna-diagram"))
    omnidirectional = replace(cell, pattern=None, azimuth_deg=None)
    assert border_field(cell) == pytest.approx(border_field(omnidirectional), abs=0.01)


@pytest.mark.parametrize("key", ["t_azm_max_e=200", "t_azm_max_e=190", ""])
def test_azimuths_of_a_diagram_are_from_true_north_whatever_the_antennas_azimuth(key):
    (cell,) = cells(file(notice("t_azm_max_e=20", key, antenna=diagram(toward(200)))))
    by_bearing = {(angle + cell.azimuth_deg) % 360: db for angle, db in cell.pattern.horizontal}
    assert (by_bearing[200], by_bearing[230], by_bearing[20]) == (0, 6, 25)


def test_diagram_travels_on_in_our_own_notice_and_is_read_from_xml():
    data = file(notice(antenna=diagram(toward(20))))
    assert cells(itu.write_text(request(*cells(data)))) == cells(data)
    root, _ = syntax.from_text(data.replace(b"@azm", b"_azm"))
    assert cells(syntax.to_xml(root)) == cells(data)


def test_second_diagram_counts_where_it_is_the_stronger():
    data = file(notice(antenna=diagram(toward(20)) + "\n" + diagram(toward(200), "ANT_DIAGR_V")))
    assert dict(cells(data)[0].pattern.horizontal)[180] == 0
    assert "ANT_DIAGR_V" in said(data)


@pytest.mark.parametrize(
    ("section", "cause"),
    [
        (diagram(lambda a: 17 - toward(20)(a)), "gains"),
        (diagram(lambda a: -toward(20)(a)), "gains"),
        (diagram(toward(20), azimuths=range(100, 300, 10)), "leaves out 170°"),
        (diagram(lambda a: "high"), "not a number"),
    ],
)
def test_diagram_that_is_not_understood_is_an_error(section, cause):
    assert cause in str(problems(file(notice(antenna=section)))[0].message)


@pytest.mark.parametrize(("kind", "eirp"), [(b"I", 40), (b"D", 42.15)])
def test_power_into_the_antenna_is_raised_by_the_gain(kind, eirp):
    data = saved("power-to-antenna").replace(b"t_gain_type=I", b"t_gain_type=" + kind)
    assert cells(data)[0].eirp_dbw == eirp


@pytest.mark.parametrize("key", ["t_gain_max", "t_gain_type"])
def test_power_into_the_antenna_is_never_read_without_its_whole_gain(key):
    (problem,) = problems(saved("power-to-antenna").replace(key.encode(), b"t_other"))
    assert key in str(problem.message)


@pytest.mark.parametrize("kind", [b"T11", b"T14", b"G12"])
def test_fixed_and_typical_stations_are_read_as_base_stations(kind):
    assert [cell.eirp_dbw for cell in cells(saved("fixed-service").replace(b"T11", kind))] == [40]


@pytest.mark.parametrize(
    ("data", "ref"),
    [
        (saved("one-out-of-band"), "EE-2"),
        (saved("with-mobile-stations"), "EE-1R"),
        (file(notice("=FB", "=ML", ref="EE-M"), notice()), "EE-M"),
        (file(notice("=3600", "=3850", ref="EE-3"), notice()), "EE-3"),
    ],
)
def test_other_bands_and_mobile_stations_are_named_and_passed_over(data, ref):
    submission = read(data)
    assert ([e.ref for e in submission.entries], [p.ref for p in submission.passed_over]) == (["EE-1"], [ref])
    assert any(
        ref in str(warning) and "passed over" in str(warning.message) for warning in submission.warnings
    )


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("t_hgt_agl=40", ""),
        ("=3600", "=3790"),
        ("=3600", "=796\nt_freq_assgn=3600"),
        ("=T12", "=T02"),
        ("t_ant_dir=D", "t_ant_dir=omni"),
        ("</ANTENNA>", ""),
        ("</NOTICE>", ""),
        ("<ANTENNA>", "</COORD>\n<ANTENNA>"),
    ],
)
def test_bad_notice_leaves_the_others_usable(old, new):
    with pytest.raises(PartlyRead) as caught:
        read(file(notice(), notice(old, new, ref="EE-2"), notice(ref="EE-3")))
    submission = caught.value.submission
    assert [entry.ref for entry in submission.entries] == ["EE-1", "EE-3"]
    assert [(each.ref, each.problems) for each in submission.unread] == [("EE-2", caught.value.problems)]


def test_every_notice_of_a_damaged_file_is_accounted_for():
    chance = random.Random(11)
    for _ in range(150):
        lines = notice(ref="EE-2", antenna=diagram(toward(20), azimuths=range(0, 360, 90))).splitlines()
        at = chance.randrange(1, len(lines))
        lines[at] = chance.choice(["", lines[at][:-1], lines[at] + "9", chance.choice(lines[1:-1])])
        try:
            found = read(file(notice(), "\n".join(lines) + "\n", notice(ref="EE-3")))
        except PartlyRead as error:
            found = error.submission
        assert (found.entries[0].ref, found.entries[-1].ref) == ("EE-1", "EE-3")
        assert len(found.entries) + len(found.unread) + len(found.passed_over) == 3


def test_target_may_be_named_by_frequency_and_position():
    (entry,) = read(saved("suppress-by-position")).entries
    assert (entry.action, entry.cell, entry.target_ref) == (Action.SUPPRESS, None, "")
    assert entry.target == Target(frequency_mhz=3600, latitude=57.816666667, longitude=26.05)
    (cell,) = cells(file(notice()))
    assert entry.target.names(replace(cell, latitude=57.8168))
    assert not entry.target.names(replace(cell, latitude=57.8172))
    assert not entry.target.names(replace(cell, frequency_mhz=3610))


def test_half_a_target_is_an_error():
    assert problems(saved("suppress-by-position").replace(b"t_trg_lat", b"t_x"))[0].column == "t_trg_lat"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("t_pwr_dens=-30", "t_pwr_dens"),
        ("t_ant_ref=X", "t_ant_ref"),
        (diagram(toward(20), "ANT_DIAGR_V"), "<ANT_DIAGR_V>"),
        ("<RX_STATION>\nt_noise_temp=290\n</RX_STATION>", "t_noise_temp"),
        ("t_polar=QQ", "t_polar"),
        ("t_pwr_ant=40\nt_gain_max=17", "57 dBW"),
    ],
)
def test_what_is_not_used_of_an_antenna_is_named(text, name):
    assert name in said(file(notice(antenna=text)))


@pytest.mark.parametrize(
    "text", [notice("=D", "=ND"), notice(antenna="<ROTATIONAL>\nt_azm_fr=0\nt_azm_to=270\n</ROTATIONAL>")]
)
def test_antenna_that_does_not_keep_its_azimuth_is_omnidirectional_and_says_so(text):
    assert cells(file(text))[0].azimuth_deg is None
    assert "without t_azm_max_e" in said(file(text))


@pytest.mark.parametrize(("old", "new"), [("=D", "=ND"), ("t_azm_max_e=20", "")])
def test_remark_does_not_give_an_omnidirectional_antenna_its_azimuth_back(old, new):
    data = file(notice(old, new, antenna="t_remarks=azimuth_deg=20.04"))
    assert cells(data)[0].azimuth_deg is None
    assert "azimuth_deg=20.04" in said(data)


def test_repeated_remarks_add_up_their_pcis_and_must_otherwise_agree():
    remarks = "t_remarks=technology=NR\nt_remarks=pci=170\nt_remarks=pci=12\nt_remarks=synchronised=yes"
    assert set(cells(file(notice(antenna=remarks)))[0].pci) == {12, 170}
    (problem,) = problems(file(notice(antenna=f"{remarks}\nt_remarks=synchronised=no")))
    assert problem.value == "synchronised=no"


def test_remark_of_an_antenna_goes_before_its_notices():
    text = notice("<ANTENNA>", "t_remarks=technology=LTE\n<ANTENNA>", antenna="t_remarks=technology=NR")
    assert cells(file(text))[0].technology == "NR"


def test_second_diagram_that_is_not_understood_is_an_error():
    second = diagram(toward(200), "ANT_DIAGR_V", azimuths=range(100, 300, 10))
    assert problems(file(notice(antenna=f"{diagram(toward(20))}\n{second}")))[0].column == "<ANT_DIAGR_V>"
