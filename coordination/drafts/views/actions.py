"""What is done to a draft's ticked rows, or to all that its filters find."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext, ngettext, ngettext_lazy
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from coordination.arrangement.assessment import Coordination
from coordination.assessments import downloads
from coordination.drafts import altering, editing, holding
from coordination.drafts.forms import EditionForm, KeepPcisForm, ValueForm
from coordination.drafts.lines import Line
from coordination.drafts.listing import Selection, marked
from coordination.drafts.locking import require_edition
from coordination.drafts.models import Draft, Fate
from coordination.drafts.network import lines_with_faults
from coordination.drafts.views.common import acting, back_to, own_draft, page_of, selected
from coordination.pages.forms import errors_to, posted, refusal_as_message
from coordination.pages.selecting import posted_selection, with_query
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.words import say, some_of

REFS_NAMED = 10


@dataclass(frozen=True)
class RowAction:
    """It has either a page of its own, or a service that takes refs and the words for when that is done."""

    label: Any
    suits: Callable[[Line], object] = lambda line: True
    mark: str = ""  # of the only rows that it suits
    page: tuple[str, ...] = ()  # a route, and its arguments after the draft
    service: Callable[..., object] | None = None
    done: Any = ""

    def among(self, draft: Draft, lines: list[Line]) -> list[Line]:
        if self.mark:
            found = set(marked(draft, self.mark).values_list("pk", flat=True))
            return [line for line in lines if line.pk in found]
        return [line for line in lines if self.suits(line)]


def _blocked(line: Line) -> bool:
    return line.fate == Fate.BLOCKED


ACTIONS = {
    "mend": RowAction(_("Mend…"), lambda line: line.mendable, page=("drafts:mend",)),
    "set": RowAction(_("Correct a value…"), page=("drafts:set_value",)),
    "keep_pcis": RowAction(_("Keep the PCIs, with a reason…"), _blocked, page=("drafts:keep_pcis",)),
    "hold_back": RowAction(
        _("Hold back"),
        service=holding.hold_back,
        done=ngettext_lazy("%(count)d cell is held back.", "%(count)d cells are held back.", "count"),
    ),
    "include": RowAction(
        _("Send anyway"),
        lambda line: line.fate in (Fate.FREED, Fate.UNCHANGED, Fate.LEFT_OUT),
        service=editing.include,
        done=ngettext_lazy(
            "%(count)d cell was added to the request.", "%(count)d cells were added to the request.", "count"
        ),
    ),
    "leave_out": RowAction(
        _("Leave out, with a reason…"),
        lambda line: line.coordination == Coordination.NO_ALLOWANCE and line.fate == Fate.CARRIED,
        page=("drafts:leave_out",),
    ),
    "moved": RowAction(_("Moved or changed hands…"), lambda line: line.clashes, page=("drafts:clashes",)),
    "conditions": RowAction(
        _("Check the conditions…"), lambda line: line.awaits_word, page=("drafts:conditions",)
    ),
    "undo": RowAction(
        _("Undo the decisions"),
        lambda line: line.decided,
        service=editing.undo,
        done=ngettext_lazy(
            "%(count)d cell now follows its verdicts.", "%(count)d cells now follow their verdicts.", "count"
        ),
    ),
    "restore": RowAction(
        _("Restore the operator’s values"),
        mark="altered",
        service=altering.restore,
        done=ngettext_lazy(
            "%(count)d cell has its operator’s values again.",
            "%(count)d cells have their operator’s values again.",
            "count",
        ),
    ),
    "drop_proposals": RowAction(
        _("Drop the proposals"),
        mark="proposed",
        service=editing.drop_proposals,
        done=ngettext_lazy(
            "The proposals for %(count)d cell were dropped.",
            "The proposals for %(count)d cells were dropped.",
            "count",
        ),
    ),
    **{form: RowAction(label, page=("drafts:results", form)) for form, label in downloads.LABELS.items()},
    "remove": RowAction(_("Remove from the draft…"), page=("drafts:remove",)),
}


def offered(draft: Draft, lines: list[Line]) -> list[tuple[str, Any]]:
    """The names and labels of the actions that suit any of these lines."""
    return [(name, action.label) for name, action in ACTIONS.items() if action.among(draft, lines)]


@allow(Role.OFFICER)
@require_POST
def act(request: SignedIn, pk: int) -> HttpResponse:
    draft, form = own_draft(request, pk), EditionForm(request.POST)
    if not (form.is_valid() and (action := ACTIONS.get(request.POST.get("action", "")))):
        raise Http404
    with refusal_as_message(request):
        query = posted_selection(request)
        require_edition(draft, form.cleaned_data["edition"])  # or its rows are not those that were shown
        lines = Selection(query, draft).apply(lines_with_faults(draft, timezone.now()))
        if not (refs := [line.ref for line in action.among(draft, lines)]):
            raise ValidationError(gettext("That action suits none of these cells."))
        if action.service is None:
            route, *more = action.page
            return redirect(with_query(reverse(route, args=[pk, *more]), query))
        action.service(draft, refs, edition=form.cleaned_data["edition"], **acting(request))
        messages.success(request, action.done % {"count": len(refs)})
        if others := len(lines) - len(refs):
            note = ngettext(
                "It does not suit %(count)d other cell.", "It does not suit %(count)d other cells.", others
            )
            messages.info(request, note % {"count": others})
    return back_to(request, draft)


@allow(Role.OFFICER)
@require_POST
def hold_blocked(request: SignedIn, pk: int) -> HttpResponse:
    draft, form = own_draft(request, pk), EditionForm(request.POST)
    refs = [line.ref for line in selected(request, draft) if _blocked(line)]
    if refs and form.is_valid():
        with refusal_as_message(request):
            holding.hold_back(draft, refs, edition=form.cleaned_data["edition"], **acting(request))
    return back_to(request, draft)


@allow(Role.OFFICER)
@require_POST
def put_back(request: SignedIn, pk: int) -> HttpResponse:
    draft = own_draft(request, pk)
    with refusal_as_message(request):
        return redirect(holding.put_back(draft, **acting(request)))
    return back_to(request, draft)


@allow(Role.OFFICER)
def set_value(request: SignedIn, pk: int) -> HttpResponse:
    title = ngettext_lazy("Correct a value of %(count)d cell", "Correct a value of %(count)d cells", "count")
    return _ask(request, pk, ValueForm, altering.set_value, title, _("Save and check"))


@allow(Role.OFFICER)
def keep_pcis(request: SignedIn, pk: int) -> HttpResponse:
    title = ngettext_lazy("Keep the PCIs of %(count)d cell", "Keep the PCIs of %(count)d cells", "count")
    return _ask(request, pk, KeepPcisForm, editing.keep_pcis, title, _("Save the reason"), _blocked)


@allow(Role.OFFICER)
def remove(request: SignedIn, pk: int) -> HttpResponse:
    title = ngettext_lazy(
        "Remove %(count)d cell from the draft?", "Remove %(count)d cells from the draft?", "count"
    )
    return _ask(request, pk, EditionForm, editing.remove, title, _("Remove"))


def _ask(
    request: SignedIn,
    pk: int,
    kind: type[EditionForm],
    service: Callable[..., None],
    title: Any,
    button: Any,
    suits: Callable[[Line], bool] = lambda line: True,
) -> HttpResponse:
    """A form whose fields are the service's arguments, for the cells that the address selects."""
    draft = own_draft(request, pk)
    if not (refs := [line.ref for line in selected(request, draft) if suits(line)]):
        return back_to(request, draft)
    form = kind(*posted(request), initial={"edition": draft.edition})
    if form.is_valid():
        with errors_to(form):
            service(draft, refs, **form.cleaned_data, **acting(request))
            done = ngettext(
                "That is done for %(count)d cell.", "That is done for %(count)d cells.", len(refs)
            )
            return back_to(request, draft, done % {"count": len(refs)})
    lead = say("draft_page.chosen", refs=some_of(refs, REFS_NAMED))
    words = {"title": title % {"count": len(refs)}, "lead": lead, "button": button}
    return render(request, "pages/form.html", page_of(request, draft, form, **words))
