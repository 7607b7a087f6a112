from dataclasses import replace

import pytest
from django.urls import reverse

from coordination.drafts import background, editing, holding
from coordination.register.models import Standing
from tests.drafts.lists import LOUD, NOW, QUIET, VALGA, WRONG_PCI, draft_of, enter, fates, submit

LATVIAN = {*range(168), *range(336, 420), *range(504, 672), *range(840, 924)}  # NR, from Annex 1
BOTH = replace(LOUD, ref="BOTH", pci=(203,))  # over the level, and on an Estonian PCI


@pytest.fixture
def client(as_user, officer):
    return as_user(officer)


def page(client, draft, **query):
    return client.get(reverse("drafts:mend", args=[draft.pk]), query)


def press(client, draft, query="", **button):
    draft.refresh_from_db()
    address = reverse("drafts:mend", args=[draft.pk]) + query
    return client.post(address, {"edition": draft.edition, **button}, follow=True)


def rows(draft):
    return {row.ref: row for row in draft.cells.all()}


def kinds(row):
    return [each.kind for each in row.proposed]


def test_the_page_offers_a_free_pci_for_each_violation_and_priced_changes_for_each_excess(client, lva):
    shown = page(client, draft_of(lva, LOUD, QUIET, WRONG_PCI))
    loud, wrong = shown.context["mends"]
    assert (loud.row.ref, loud.need.pcis, wrong.row.ref, wrong.options) == (LOUD.ref, None, WRONG_PCI.ref, ())
    assert wrong.need.pcis[0] in LATVIAN
    assert wrong.need.pcis[0] % 3 == 200 % 3
    prices = [option.price for option in loud.options]
    assert len(prices) > 1
    assert prices == sorted(prices)
    assert "Reduce the e.i.r.p. by 9.5 dB" in shown.text  # it is 9.2 dB over


def test_accepting_all_frees_every_cell_and_keeps_the_operators_values(client, lva):
    draft = draft_of(lva, BOTH, QUIET, WRONG_PCI)
    press(client, draft, every="accept")
    assert set(fates(draft).values()) == {"freed"}
    assert {ref: row.given_cell for ref, row in rows(draft).items()} == {
        BOTH.ref: BOTH,
        QUIET.ref: None,
        WRONG_PCI.ref: WRONG_PCI,
    }


def test_a_proposal_alters_nothing_and_clears_nothing(client, lva):
    draft = draft_of(lva, BOTH)
    assert "One cell has a proposal" in press(client, draft, every="propose").text
    row = draft.cells.get()
    assert (row.assessment.cell, row.given, fates(draft)) == (BOTH, None, {"BOTH": "blocked"})
    assert kinds(row)[:3] == ["mend.pcis", "mend.priced", "mend.or_else"]


def test_the_pcis_can_be_accepted_while_the_other_changes_are_proposed(client, lva):
    draft = draft_of(lva, BOTH)
    assert "Preview the request" in press(client, draft, every="accept_pcis").text
    row = draft.cells.get()
    assert (replace(row.assessment.cell, pci=BOTH.pci), fates(draft)) == (BOTH, {"BOTH": "carried"})
    assert kinds(row)[:2] == ["mend.priced", "mend.or_else"]


def test_only_the_chosen_changes_are_accepted(client, lva):
    draft = draft_of(lva, LOUD, BOTH, WRONG_PCI)
    keys = {ref: row.pk for ref, row in rows(draft).items()}
    press(client, draft, chosen="accept", pcis=[keys["BOTH"]], **{f"level_{keys[LOUD.ref]}": "power"})
    assert fates(draft) == {LOUD.ref: "freed", "BOTH": "carried", WRONG_PCI.ref: "blocked"}
    assert rows(draft)[LOUD.ref].assessment.cell == replace(LOUD, eirp_dbw=LOUD.eirp_dbw - 9.5)
    assert "Choose at least one change" in press(client, draft, chosen="accept").text


def test_all_means_all_that_the_filter_finds(client, lva):
    draft = draft_of(lva, BOTH, WRONG_PCI)
    press(client, draft, "?q=both", every="accept")
    assert fates(draft) == {"BOTH": "freed", WRONG_PCI.ref: "blocked"}


@pytest.mark.parametrize("button", ["accept", "accept_pcis", "propose"])
def test_a_list_of_several_pages_is_mended_in_the_background_to_the_same_end(
    client, lva, monkeypatch, button
):
    few, many = (draft_of(lva, LOUD, BOTH, QUIET, WRONG_PCI) for _ in range(2))
    press(client, few, every=button)
    monkeypatch.setattr(background, "PRICED_CELLS", 1)
    assert "are being checked" in press(client, many, every=button).text
    while background.work(NOW):
        pass
    first, second = (
        {ref: (row.assessment.cell, row.given_cell, row.proposed) for ref, row in rows(draft).items()}
        for draft in (few, many)
    )
    assert first == second


def test_a_page_that_another_officer_has_overtaken_changes_nothing(client, lva):
    draft = draft_of(lva, QUIET, WRONG_PCI)
    seen = draft.edition
    editing.include(draft, [QUIET.ref], by=None, now=NOW)
    assert "changed this draft" in press(client, draft, every="accept", edition=seen).text
    assert fates(draft)[WRONG_PCI.ref] == "blocked"


def test_a_cell_that_is_agreed_or_has_a_written_reason_is_left_alone(client, lva):
    enter(lva, LOUD, Standing.AGREED)
    draft = draft_of(lva, LOUD, WRONG_PCI)
    editing.keep_pcis(draft, [WRONG_PCI.ref], "Agreed between the operators", by=None, now=NOW)
    assert page(client, draft).context["mends"] == []


def test_one_pci_on_three_sectors_of_a_mast_is_warned_of_until_two_give_way(client, lva):
    draft = draft_of(lva, *(replace(QUIET, ref=f"S{n}", pci=(12,)) for n in range(3)))
    assert "3 cells have a PCI that collides" in client.get(draft.get_absolute_url()).text
    assert "collides with" not in press(client, draft, every="accept").text
    first, *others = (row.assessment.cell.pci[0] for row in draft.cells.order_by("position"))
    assert first == 12
    assert len({first, *others}) == 3


def test_a_cell_in_service_keeps_its_pci_against_a_newcomer_that_comes_before_it(client, lva):
    submit(draft_of(lva, QUIET))
    draft = draft_of(lva, replace(QUIET, ref="NEW"), QUIET)
    assert [mend.row.ref for mend in page(client, draft).context["mends"]] == ["NEW"]


def test_a_free_pci_avoids_the_registers_cells_of_both_countries(client, lva):
    draft = draft_of(lva, WRONG_PCI)
    (first,) = page(client, draft).context["mends"]
    enter(lva, replace(VALGA, pci=first.need.pcis), Standing.AGREED)
    (second,) = page(client, draft).context["mends"]
    assert second.need.pcis != first.need.pcis


def test_a_submitted_draft_cannot_be_mended(client, lva):
    submit(draft := draft_of(lva, QUIET))
    assert "can no longer be changed" in press(client, draft, every="accept").text


def test_a_free_pci_for_a_cell_that_is_held_back_avoids_the_rest_of_its_list(client, lva):
    (alone,) = page(client, draft_of(lva, WRONG_PCI)).context["mends"]
    draft = draft_of(lva, WRONG_PCI, replace(WRONG_PCI, ref="BESIDE", pci=alone.need.pcis))
    held = holding.hold_back(draft, [WRONG_PCI.ref], by=None, now=NOW)
    (mend,) = page(client, held).context["mends"]
    assert mend.need.pcis not in (None, alone.need.pcis)
