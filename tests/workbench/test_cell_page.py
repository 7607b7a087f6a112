from dataclasses import replace

import pytest
from lxml import html

from coordination.arrangement.assessment import Coordination, Deviation, PciUse
from coordination.arrangement.cell import Technology
from coordination.arrangement.check import Context
from coordination.arrangement.storage import dump
from coordination.assessments.templatetags.verdicts import db, verdict
from coordination.formats.antennas.msi import read_pattern
from coordination.radio import p1546
from coordination.workbench.reports import calculation_report
from tests.people import make_user
from tests.workbench.making import KOLKA, drafted_cell, msi, pdf_text, stored_cell


def text_of(response):
    assert response.status_code == 200
    return " ".join(html.fromstring(response.text).get_element_by_id("main").text_content().split())


def shapes_of(response, legend):
    features = response.context["features"]["features"]
    return [f["geometry"]["coordinates"] for f in features if f["properties"]["legend"] == legend]


def test_the_page_gives_both_verdicts_with_item_and_margin(web, lva):
    text = text_of(web.get(stored_cell(lva).get_absolute_url()))
    assert "Exceeds item 2.3 at the border by 9.2 dB" in text
    assert "preferential PCIs, as it must: the field at the border is 27.2 dB over item 2.4" in text
    assert "0–167, 336–419, 504–671, 840–923" in text
    assert "No effective height is given" in text
    assert "An active antenna is taken at its peak" in text
    assert "Changed since" not in text


def test_the_map_has_the_worst_points_and_only_the_stretches_that_exceed(web, lva):
    response = web.get(stored_cell(lva).get_absolute_url())
    border, inner = shapes_of(response, "Worst point")
    assert border == pytest.approx([26.02578, 57.77667], abs=3e-4)  # towns.expected.csv
    assert inner == pytest.approx([26.14733, 57.80742], abs=2e-3)
    assert shapes_of(response, "Over the limit")
    assert not shapes_of(web.get(stored_cell(lva, eirp_dbw=35).get_absolute_url()), "Over the limit")


def test_the_budget_adds_up_from_the_power_to_the_margin(web, lva):
    page = html.fromstring(web.get(stored_cell(lva).get_absolute_url()).text)
    values = [float(td.text.replace("−", "-")) for td in page.find_class("budget")[0].find_class("num")]
    *terms, field, level, correction, limit, margin = values
    assert terms[0] == 45
    assert sum(terms) == pytest.approx(field, abs=0.011)
    assert (level, correction, limit) == (79, 13.01, 92.01)
    assert margin == pytest.approx(-9.19, abs=0.02)


def test_a_worst_point_at_sea_comes_with_the_worst_on_land(web, lva):
    response = web.get(stored_cell(lva, **KOLKA).get_absolute_url())
    assert "The worst point is at sea" in text_of(response)
    assert len(shapes_of(response, "Worst on land")) == 1


def test_an_operators_arrangement_is_shown_with_what_the_item_alone_would_say(web, lva):
    deal = Deviation(
        name="Twin towns", country="LVA", operator="Example Mobile LV",
        low_mhz=3400, high_mhz=3500, border_dbuv_m=95, inner_dbuv_m=70,
    )  # fmt: skip
    stored = stored_cell(lva, Context(deviations=(deal,)))
    for text in (text_of(web.get(stored.get_absolute_url())), pdf_text(calculation_report(stored))):
        assert "Within the operators' arrangement “Twin towns”" in text
        assert "Exceeds item 2.3 at the border by 9.2 dB" in text
    assert web.get(stored.get_absolute_url()).context["changed_since"] == ["the operators' arrangements"]


@pytest.mark.parametrize(
    "changes",
    [
        {"country": "EST", "longitude": 26.0473, "technology": Technology.LTE},
        {"technology": Technology.OTHER, "pci": ()},
        {"azimuth_deg": None, "h_beamwidth_deg": None, "v_beamwidth_deg": None},
        {"latitude": 57.77667, "longitude": 26.02578, "height_m": 3},
        {"latitude": 55.87, "longitude": 26.52, "eirp_dbw": -20},
        {"pattern": read_pattern(msi(), "Panel")},
    ],
    ids=["no level", "no PCIs", "omnidirectional", "on the border", "far away", "pattern"],
)
def test_every_sort_of_cell_has_a_page_advice_and_a_report(web, lva, changes):
    stored = stored_cell(lva, **changes)
    url, sentence = stored.get_absolute_url(), str(stored.assessment.coordination.sentence)
    assert sentence in text_of(web.get(url))
    assert sentence in text_of(web.get(url + "try/"))
    assert sentence in pdf_text(web.get(url + "report.pdf").content)
    assert web.get(url + "advice/").status_code == 200


def test_stored_figures_stand_and_the_drawings_say_what_differs(web, lva):
    stored = stored_cell(lva)
    result = stored.assessment
    border = replace(result.border, worst=replace(result.border.worst, field_dbuv_m=111.1))
    basis = replace(result.basis, method="an earlier method", geography="0" * 64, terrain="1" * 64)
    stored.result = dump(replace(result, border=border, basis=basis))
    stored.save()
    url = stored.get_absolute_url()
    for text in (text_of(web.get(url)), pdf_text(web.get(url + "report.pdf").content)):
        assert "111.1" in text
        for note in ("Drawn on today's geography", "Drawn without terrain", "Drawn by today's method"):
            assert text.count(note) == 3  # at the map and at each line


def test_a_result_is_drawn_without_terrain_that_came_later(web, lva, terrain):
    text = text_of(web.get(stored_cell(lva, Context()).get_absolute_url()))
    assert ": the terrain data." in text
    assert "(no terrain)" in text
    assert "Drawn " not in text


def test_a_result_over_terrain_shows_its_ground_and_outlives_the_tiles(web, lva, terrain):
    url = stored_cell(lva).get_absolute_url()
    assert "Height above sea level" in text_of(web.get(url))
    next(terrain.iterdir()).write_bytes(b"damaged")
    assert "Drawn without terrain" in text_of(web.get(url))
    assert "until the terrain data is mended" in text_of(web.get(url + "try/"))


def test_the_report_holds_what_reproduces_the_field(lva):
    text = pdf_text(calculation_report(stored_cell(lva), "LVA-2027-0001"))

    def border(label):
        return float(text.split(label)[-1].split()[0])

    predicted = p1546.field_strength(
        frequency_mhz=border("Frequency, MHz"),
        time_percent=border("Time, %"),
        h1_m=border("height h1, m"),
        land_km=border("Path over land, km"),
        sea_km=border("Path over sea, km"),
        tx_height_m=border("ground ha, m"),
        rx_height_m=border("ground h2, m"),
        rx_area="rural",
    )
    assert predicted + 45 - 2.15 - 30 - border("Antenna attenuation, dB") == pytest.approx(101.20, abs=0.02)
    assert "LVA-2027-0001" in text


def test_the_report_is_the_same_each_time_and_carries_the_pattern(lva):
    stored = stored_cell(lva, pattern=read_pattern(msi(), "Panel"))
    report = calculation_report(stored)
    assert report == calculation_report(stored)
    assert "0:0; 90:15; 180:30; 270:15" in pdf_text(report)


def test_markup_in_a_cell_stays_text(web, lva):
    mark = "<i>Ķ</script>"
    stored = stored_cell(lva, ref=mark, site=mark, pattern=read_pattern(msi(), mark))
    response = web.get(stored.get_absolute_url())
    page = html.fromstring(response.text)
    assert mark in text_of(response)
    assert not page.xpath("//i | //*[@style]")
    assert mark in pdf_text(calculation_report(stored))


@pytest.mark.parametrize("part", ["", "report.pdf", "layers.json", "advice/", "try/"])
def test_the_other_party_cannot_open_an_assessment(as_user, lva, hosted_est, part):
    theirs = as_user(make_user(hosted_est, "admin"))
    assert theirs.get(stored_cell(lva).get_absolute_url() + part).status_code == 404


@pytest.mark.parametrize(
    ("referer", "back"),
    [
        ("http://testserver/register/?q=valka&page=2", "/register/?q=valka&page=2"),
        ("https://elsewhere.example/register/?q=x", "/register/"),
        ("http://testserver/login/", "/register/"),
        ("http://[", "/register/"),
    ],
)
def test_the_way_back_leads_to_our_own_page_that_was_left(web, lva, referer, back):
    response = web.get(stored_cell(lva).get_absolute_url(), headers={"Referer": referer})
    assert response.context["back"].url == back


def test_the_way_back_from_a_draft_cell_is_its_draft_and_not_its_form(web, lva):
    draft, stored = drafted_cell(lva)
    form = f"http://testserver{draft.get_absolute_url()}cells/add/"
    assert web.get(stored.get_absolute_url(), headers={"Referer": form}).context["back"].url == (
        draft.get_absolute_url()
    )


def test_every_outcome_has_its_own_words():
    outcomes = [*Coordination, *PciUse]
    assert len({html.fromstring(verdict(outcome.value)).text for outcome in outcomes}) == len(outcomes)


def test_a_slight_excess_keeps_its_minus():
    assert [db(-0.04), db(-0.0), db(4.08, "+"), db(None), db("")] == ["−0.0", "0.0", "+4.1", "–", "–"]
