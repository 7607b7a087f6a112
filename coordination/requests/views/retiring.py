"""Taking one cell of the register out of service, or a selection of them."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from coordination.cases.correspondence import rehearsal
from coordination.formats import mime
from coordination.mail import outbox
from coordination.pages.forms import errors_to, posted
from coordination.pages.responses import form_page
from coordination.pages.selecting import with_query, without
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable_or_404
from coordination.register import listing
from coordination.register.forms import OutOfServiceForm
from coordination.register.models import UNDER_WAY, RegisteredCell, Standing
from coordination.requests.outgoing import retirement
from coordination.words import say, some_of

MOST_CELLS = 2000  # so that the lock is brief
REFS_NAMED = 20


@allow(Role.OFFICER)
def one(request: SignedIn, pk: int) -> HttpResponse:
    cell = readable_or_404(request.user, RegisteredCell, pk=pk)
    title = _("Take {ref} out of service").format(ref=cell.ref)
    return _ask(request, [cell], (cell.get_absolute_url(), cell.ref), title=title)


@allow(Role.OFFICER)
def many(request: SignedIn) -> HttpResponse:
    back = with_query(reverse("register:list"), without(request.GET, "ticked"))
    found = listing.selected(request.user.party, request.GET)
    cells = list(found.exclude(standing__in=[*UNDER_WAY, Standing.OUT_OF_SERVICE])[: MOST_CELLS + 1])
    selection = hashlib.sha256(repr([cell.pk for cell in cells]).encode()).hexdigest()
    if not cells:
        messages.error(request, _("Each of these cells is in an open request, or already out of service."))
        return redirect(back)
    if len(cells) > MOST_CELLS:
        messages.error(request, _("Choose at most {most} cells at a time.").format(most=MOST_CELLS))
        return redirect(back)
    if request.method == "POST" and request.POST.get("selection") != selection:
        messages.error(request, _("The register has changed since you opened the page. Look it over again."))
        return redirect(request.get_full_path())
    title = ngettext("Take {count} cell out of service", "Take {count} cells out of service", len(cells))
    return _ask(
        request,
        cells,
        (back, _("Register")),
        title=title.format(count=len(cells)),
        selection=selection,
        named=say("withdrawal_page.chosen", refs=some_of([cell.ref for cell in cells], REFS_NAMED)),
        passed_over=found.count() - len(cells),
    )


def _ask(
    request: SignedIn, cells: Sequence[RegisteredCell], parent: tuple[str, str], **more: object
) -> HttpResponse:
    """The letters hold nothing that the form asks for, so the form itself can show them."""
    form = OutOfServiceForm(*posted(request), initial={"on": timezone.localdate()})
    retire = partial(retirement.take_out_of_service, cells, by=request.user, now=timezone.now())
    if form.is_valid():
        with errors_to(form):
            by_hand = [letter for letter in retire(**form.cleaned_data) if outbox.may_go_by_hand(letter)]
            done = ngettext(
                "{count} cell is now out of service.", "{count} cells are now out of service.", len(cells)
            )
            messages.success(request, done.format(count=len(cells)))
            if len(by_hand) > 1:
                return redirect("mail:outbox")
            return redirect(by_hand[0] if by_hand else parent[0])
    letters = []
    with suppress(ValidationError), rehearsal():  # the refusal is shown when the form is sent
        letters = retire(on=timezone.localdate(), reason="")
    neighbour = request.user.party.neighbour()
    untold = ngettext(
        "Its history stays. Any agreement ends, so it is checked anew if it returns. No mail is sent.",
        "Their history stays. Any agreement ends, so each is checked anew if it returns. No mail is sent.",
        len(cells),
    )
    told = say("withdrawal_page.told" if len(cells) == 1 else "withdrawal_page.told_of_many", party=neighbour)
    return form_page(
        request,
        parent,
        "requests/out_of_service.html",
        form=form,
        lead=told if letters else untold,
        button=_("Take out of service and send") if letters else _("Take out of service"),
        neighbour=neighbour,
        letters=[(letter, mime.read(bytes(letter.raw))) for letter in letters],
        **more,
    )
