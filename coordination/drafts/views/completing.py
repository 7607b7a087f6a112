"""The page on which an officer completes the cells that came in notices."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from coordination.drafts import completing, files
from coordination.drafts.forms import EditionForm
from coordination.drafts.views.common import acting, back_to, own_draft, page_of
from coordination.formats.cell_table.columns import BY_NAME, choice_label
from coordination.pages.forms import errors_to, posted
from coordination.pages.responses import paged
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role

CELLS_ON_A_PAGE = 200  # they are checked while the page waits
STATED = ("technology", "synchronised", "aas")


class CompletionForm(EditionForm):
    overrule = forms.BooleanField(label=_("Also where a cell's notice says otherwise"), required=False)

    def __init__(self, *args: Any, offers: list[completing.Offer], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.offers = offers
        for name in STATED:
            choices = [
                ("", _("As suggested")),
                *((choice, choice_label(choice)) for choice in BY_NAME[name].choices),
            ]
            self.fields[name] = forms.ChoiceField(
                label=str(BY_NAME[name].term), choices=choices, required=False
            )
        for offer in offers:
            field = forms.BooleanField(label=offer.row.ref, required=False, initial=True)
            self.fields[f"cell_{offer.row.pk}"] = field

    def rows(self) -> list[tuple[completing.Offer, forms.BoundField]]:
        return [(offer, self[f"cell_{offer.row.pk}"]) for offer in self.offers]

    def for_all(self) -> list[forms.BoundField]:
        return [self[name] for name in STATED]

    def clean(self) -> None:
        given = self.cleaned_data
        self.stated = {name: given[name] for name in STATED if given.get(name)}
        self.chosen = [offer for offer, field in self.rows() if given.get(field.name)]
        if not self.chosen:
            raise forms.ValidationError(_("Tick the cells to complete."))
        for offer, tick in self.rows():
            if (
                given.get(tick.name)
                and not given.get("overrule")
                and (said := offer.contradicted_by(self.stated))
            ):
                text = gettext("Its notice says “{said}”. Untick the cell, or overrule its notice.")
                self.add_error(tick.name, text.format(said="; ".join(said)))


@allow(Role.OFFICER)
def complete(request: SignedIn, pk: int) -> HttpResponse:
    draft = own_draft(request, pk)
    remarks = files.remarks_of(draft)
    if not remarks or draft.submitted_at:
        return back_to(request, draft)
    page = paged(request, list(remarks), CELLS_ON_A_PAGE)
    offers = completing.offers(draft, {ref: remarks[ref] for ref in page})
    form = CompletionForm(*posted(request), offers=offers, initial={"edition": draft.edition})
    if form.is_valid():
        with errors_to(form):
            edition = form.cleaned_data["edition"]
            completing.complete(draft, form.chosen, form.stated, edition=edition, **acting(request))
            return back_to(request, draft, gettext("The cells were completed and checked again."))
    return render(request, "drafts/complete.html", page_of(request, draft, form, page=page))
