"""Kinds that the code puts together from parts, and results that release 1.0.0 stored."""

from dataclasses import replace
from datetime import date

import pytest
from django.utils import translation

from coordination.arrangement import verdicts
from coordination.arrangement.assessment import Assessment, Deviation
from coordination.arrangement.check import Context, assess
from coordination.arrangement.storage import dump, load, worded
from coordination.arrangement.treaty import signed
from coordination.formats.cell_table.results import result_json
from coordination.words import in_english, language, sentences
from tests.samples import cell

PLACES = {"border": "at the border", "inner": "at 6 km inside Estonia"}


def kinds_of(table):
    return {kind for kind in sentences.by_kind() if kind.startswith(table)}


def test_every_verdict_on_a_level_names_its_line():
    one = cell(operator="Tele")
    agreed = Deviation(
        name="Twins",
        country="LVA",
        operator="Tele",
        low_mhz=3400,
        high_mhz=3800,
        border_dbuv_m=85,
        inner_dbuv_m=65,
    )
    found = [
        verdicts.coordination(one, {"border": -50, "inner": -50, line: field}, signed(), deviation)
        for line in PLACES
        for field in (30, 120)
        for deviation in (None, agreed)
    ]
    assert {each.sentence.kind for each in found} == kinds_of(("verdict.exceeds", "verdict.within"))
    assert all(PLACES[each.line] in str(each.sentence) for each in found)


@pytest.mark.parametrize("line", PLACES)
@pytest.mark.parametrize(
    ("field", "pcis", "beginning"),
    [
        (0, (200,), "Within"),
        (120, (12,), "Uses only Latvia's"),
        (120, (), "Exceeds"),
        (120, (200, 201), "Exceeds"),
    ],
)
def test_only_a_pci_verdict_that_is_not_fine_begins_with_exceeds(line, field, pcis, beginning):
    treaty = replace(signed(), pci_levels=tuple(replace(each, line=line) for each in signed().pci_levels))
    sentence = str(verdicts.pci(cell(pci=pcis), {line: field}, treaty).sentence)
    assert sentence.startswith(beginning)
    assert PLACES[line] in sentence


def test_result_is_stored_as_kinds_and_facts_and_still_loads_from_sentences():
    result = assess(cell(), Context())
    stored = dump(result)
    assert stored["coordination"]["sentence"]["kind"] == "verdict.exceeds_border"
    assert stored["readings"] == ["open_ground", "aas_envelope", "beamwidth_pattern"]
    assert load(Assessment, stored) == result

    released = worded(stored)
    assert released["coordination"]["sentence"] == "Exceeds item 2.3 at the border by 9.2 dB"
    assert result_json(cell(), load(Assessment, released)) == result_json(cell(), result)


def test_checking_a_cell_words_nothing(monkeypatch):
    monkeypatch.setattr(sentences, "by_kind", dict)
    assert assess(cell(effective_height_m=None), Context()).warnings[0].kind == "check.no_effective_height"


def test_what_goes_to_the_other_party_is_english_whoever_sends_it():
    with translation.override("lv"):
        with in_english():
            assert language.current().day(date(2027, 5, 3)) == "3 May 2027"
        assert "May" not in language.current().day(date(2027, 5, 3))
