"""Every action works on the ticked rows, or on all that a filter finds."""

from dataclasses import replace

import pytest
from django.urls import reverse

from coordination.drafts import background
from coordination.drafts.models import Draft
from coordination.register.models import RegisteredCell
from tests.drafts.lists import LOUD, NOW, QUIET, WRONG_PCI, as_file, draft_of, fates, submit, table_of

OTHER = replace(QUIET, ref="OTHER", site="Elsewhere", pci=(16,))


@pytest.fixture
def client(as_user, officer):
    return as_user(officer)


@pytest.fixture
def draft(lva):
    return draft_of(lva, LOUD, QUIET, OTHER, WRONG_PCI)


def post(client, draft, name, query="", **fields):
    draft.refresh_from_db()
    address = reverse(f"drafts:{name}", args=[draft.pk]) + query
    return client.post(address, {"edition": draft.edition, **fields}, follow=True)


def act(client, draft, action, *ticked, query="", answers=None):
    """With no ticked cells, on all that the filter finds."""
    keys = list(draft.cells.filter(ref__in=[each.ref for each in ticked]).values_list("pk", flat=True))
    page = post(
        client, draft, "act", query, action=action, **({"ticked": keys} if ticked else {"every": "on"})
    )
    if answers is None:
        return page
    return client.post(page.redirect_chain[-1][0], {"edition": draft.edition, **answers}, follow=True)


def cells(draft):
    return {row.ref: row.assessment.cell for row in draft.cells.order_by("position")}


def test_an_action_takes_the_ticked_rows_and_says_which_it_does_not_suit(client, draft):
    assert "does not suit 1 other cell" in act(client, draft, "include", QUIET, WRONG_PCI).text
    assert [fates(draft)[each.ref] for each in (QUIET, OTHER, WRONG_PCI)] == ["carried", "freed", "blocked"]
    act(client, draft, "undo")
    assert fates(draft)[QUIET.ref] == "freed"


def test_an_action_on_all_takes_what_the_filter_finds_on_every_page(client, lva):
    draft = draft_of(lva, OTHER, *(replace(QUIET, ref=f"Q{n}") for n in range(60)))
    act(client, draft, "remove", query="?q=valka&page=2", answers={})
    assert list(cells(draft)) == ["OTHER"]


@pytest.mark.parametrize("ticks", [{}, {"ticked": "x"}, {"ticked": "999999"}])
def test_no_valid_tick_never_means_all(client, draft, ticks):
    page = post(client, draft, "act", action="remove", **ticks)
    assert page.redirect_chain[-1][0] == draft.get_absolute_url()


def test_a_download_has_only_the_ticked_rows(client, draft):
    text = act(client, draft, "csv", OTHER).text
    assert [line.split(",")[0] for line in text.splitlines()[1:]] == ["OTHER"]


def test_one_reason_keeps_many_pcis(client, lva):
    draft = draft_of(lva, *(replace(WRONG_PCI, ref=ref) for ref in "AB"), QUIET)
    act(client, draft, "keep_pcis", answers={"reason": "Shared site"})
    assert dict(draft.cells.values_list("ref", "pci_reason")) == {
        "A": "Shared site",
        "B": "Shared site",
        QUIET.ref: "",
    }


@pytest.mark.parametrize("chunk", [250, 1])
def test_a_value_is_corrected_in_many_cells_and_the_operators_own_can_be_restored(
    client, draft, monkeypatch, chunk
):
    monkeypatch.setattr(background, "CHUNK_CELLS", chunk)
    before = cells(draft)
    act(client, draft, "set", LOUD, OTHER, answers={"column": "eirp_dbw", "text": "20,5"})
    while background.work(NOW):
        pass
    assert cells(draft) == before | {each.ref: replace(each, eirp_dbw=20.5) for each in (LOUD, OTHER)}
    assert fates(draft)[LOUD.ref] == "freed"
    act(client, draft, "restore")
    while background.work(NOW):
        pass
    assert (cells(draft), draft.cells.exclude(given=None).count()) == (before, 0)


def test_a_value_that_the_table_would_refuse_changes_no_cell(client, draft):
    before = cells(draft)
    assert "dBm" in act(client, draft, "set", answers={"column": "eirp_dbw", "text": "75"}).text
    assert cells(draft) == before


def test_blocked_cells_are_held_back_while_the_rest_are_sent(client, draft):
    page = post(client, draft, "hold_blocked")
    assert "One more cell was held back" in page.text
    assert "Preview the request" in page.text
    draft.refresh_from_db()
    submit(draft)
    assert not RegisteredCell.objects.filter(ref=WRONG_PCI.ref).exists()
    assert fates(draft.held_back.get()) == {WRONG_PCI.ref: "blocked"}


def test_cells_that_were_held_back_wait_together_and_can_be_put_back(client, draft):
    before = list(cells(draft))
    act(client, draft, "hold_back", QUIET)
    act(client, draft, "hold_back", LOUD)
    post(client, draft.held_back.get(), "put_back")
    assert (list(cells(draft)), Draft.objects.count()) == (before, 1)


def test_not_every_cell_can_be_held_back(client, draft):
    assert "nothing to send" in act(client, draft, "hold_back").text
    assert (draft.cells.count(), Draft.objects.count()) == (4, 1)


def test_a_corrected_file_takes_the_place_of_a_cell_that_was_held_back(client, draft):
    post(client, draft, "hold_blocked")
    post(client, draft, "upload", file=as_file(table_of(LOUD, replace(WRONG_PCI, pci=(14,)))))
    assert (Draft.objects.count(), fates(draft)[WRONG_PCI.ref]) == (1, "freed")


def test_the_counts_add_up_and_the_lead_says_how_it_differs_from_them(client, lva):
    draft = draft_of(lva, LOUD, replace(LOUD, ref="BOTH", pci=(200,)), QUIET, OTHER, WRONG_PCI)
    page = act(client, draft, "include", OTHER)
    assert {fate: number for fate, number, _ in page.context["fates"]} == {
        "blocked": 2,
        "carried": 2,
        "freed": 1,
    }
    for sentence in (
        "2 cells need the agreement",
        "That includes one blocked cell",
        "One cell needs no agreement",
    ):
        assert sentence in page.text


def test_an_action_with_a_page_is_refused_if_the_rows_changed_since_they_were_shown(client, draft):
    stale = {"edition": draft.edition, "action": "remove", "every": "on"}
    Draft.objects.update(edition=draft.edition + 1)
    shown = client.post(reverse("drafts:act", args=[draft.pk]), stale, follow=True)
    assert "changed this draft after you opened the page" in shown.text
