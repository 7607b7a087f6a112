"""What is done to single cells of a draft."""

from collections.abc import Callable

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from coordination.arrangement.assessment import Coordination, PciUse
from coordination.arrangement.cell import Technology
from coordination.arrangement.treaty import ranges_text
from coordination.assessments.models import StoredAssessment
from coordination.drafts import editing, services
from coordination.drafts.fates import lines_of
from coordination.drafts.forms import DraftCellForm, EditionForm, LeaveOutForm, LeaveOutManyForm, PciForm
from coordination.drafts.lines import Line
from coordination.drafts.listing import details
from coordination.drafts.models import Draft, Fate
from coordination.drafts.views.common import acting, back_to, own_draft, page_of, selected
from coordination.pages.forms import errors_to, refusal_as_message
from coordination.pages.responses import paged
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.register.inputs.cell_form import CellForm
from coordination.treaty.versions import treaty_on

DECISIONS: dict[str, Callable[..., None]] = {
    "include": editing.include,
    "undo": editing.undo,
    "remove": editing.remove,
    "moved": editing.say_moved,
}


@allow(Role.OFFICER)
def new(request: SignedIn) -> HttpResponse:
    party = request.user.party
    form = CellForm(request.POST or None, party=party)
    if form.is_valid():
        with errors_to(form):
            name = form.cell.site or form.cell.ref
            return redirect(services.create(party, [form.entry], name=name, **acting(request)))
    return render(request, "drafts/cell.html", {"form": form, "title": _("Type in a cell")})


@allow(Role.OFFICER)
def add(request: SignedIn, pk: int) -> HttpResponse:
    draft = own_draft(request, pk)
    last = draft.cells.select_related("assessment").order_by("position").last()
    # The next cell is most often another sector of the same site.
    like = last.assessment.cell if last and "like" in request.GET else None
    form = CellForm(request.POST or None, party=draft.party, cell=like, initial={"ref": "", "pci": ""})
    if form.is_valid():
        with errors_to(form):
            editing.add_cell(draft, form.entry, **acting(request))
            return back_to(request, draft, _verdict_of(services.row_of(draft, form.cell.ref).assessment))
    context = page_of(request, draft, form, title=_("Add a cell"), last=None if like else last)
    return render(request, "drafts/cell.html", context)


@allow(Role.OFFICER)
def correct(request: SignedIn, pk: int, cell: int) -> HttpResponse:
    draft = own_draft(request, pk)
    row = get_object_or_404(draft.cells, pk=cell)
    initial = {"edition": draft.edition}
    form = DraftCellForm(request.POST or None, party=draft.party, cell=row.assessment.cell, initial=initial)
    if form.is_valid():
        with errors_to(form):
            given = {"warnings": form.entry.warnings, "edition": form.cleaned_data["edition"]}
            stored = services.replace_cell(draft, row.ref, form.cell, **given, **acting(request))
            return back_to(request, draft, _verdict_of(stored))
    title = _("Correct %(ref)s") % {"ref": row.ref}
    return render(request, "drafts/cell.html", page_of(request, draft, form, title=title, row=row))


def _verdict_of(stored: StoredAssessment) -> str:
    words = {"ref": stored.cell.ref, "verdict": stored.assessment.coordination.sentence}
    return _("%(ref)s was saved and checked. %(verdict)s.") % words


@allow(Role.OFFICER)
@require_POST
def decide(request: SignedIn, pk: int, cell: int) -> HttpResponse:
    draft = own_draft(request, pk)
    form, row = EditionForm(request.POST), draft.cells.filter(pk=cell).first()
    decision = request.POST.get("decision", "")
    if not form.is_valid() or decision not in DECISIONS:
        raise Http404
    if row is None:
        return back_to(request, draft)  # a second click on "Remove"
    with refusal_as_message(request):
        DECISIONS[decision](draft, [row.ref], edition=form.cleaned_data["edition"], **acting(request))
        done = {
            "include": _("%(ref)s was added to the request."),
            "undo": _("%(ref)s now follows its verdicts."),
            "moved": _("%(ref)s is now taken for the registered cell."),
            "remove": _("%(ref)s was removed from the draft."),
        }
        return back_to(request, draft, done[decision] % {"ref": row.ref})
    return back_to(request, draft)


def _lines(request: SignedIn, draft: Draft, cell: int | None) -> list[Line]:
    return selected(request, draft) if cell is None else lines_of(draft, timezone.now(), only=[cell])


@allow(Role.OFFICER)
def leave_out(request: SignedIn, pk: int, cell: int | None = None) -> HttpResponse:
    draft = own_draft(request, pk)
    lines = [
        line
        for line in _lines(request, draft, cell)
        if line.coordination == Coordination.NO_ALLOWANCE and line.fate == Fate.CARRIED
    ]
    if not lines:
        return back_to(request, draft)
    kind = LeaveOutForm if len(lines) == 1 else LeaveOutManyForm
    form = kind(request.POST or None, initial={"edition": draft.edition})
    if form.is_valid():
        with errors_to(form):
            given = form.cleaned_data
            up_to = given.get("up_to")
            refs = [line.ref for line in lines if up_to is None or line.border_dbuv_m <= up_to]
            editing.leave_out(draft, refs, given["reason"], edition=given["edition"], **acting(request))
            done = ngettext("%(count)d cell is left out.", "%(count)d cells are left out.", len(refs))
            return back_to(request, draft, done % {"count": len(refs)})
    title = _("Leave out %(ref)s") if len(lines) == 1 else _("Leave out up to %(count)d cells")
    words = {
        "title": title % {"ref": lines[0].ref, "count": len(lines)},
        "lead": _("The Arrangement gives no level for such a cell, so it is sent unless you give a reason."),
        "button": _("Leave out of the request"),
    }
    return render(request, "pages/form.html", page_of(request, draft, form, **words))


@allow(Role.OFFICER)
def pcis(request: SignedIn, pk: int, cell: int | None = None) -> HttpResponse:
    draft = own_draft(request, pk)
    lines = _lines(request, draft, cell)
    lines = [line for line in lines if line.pci == PciUse.VIOLATION and (cell or line.fate == Fate.BLOCKED)]
    if not lines:
        return back_to(request, draft)
    treaty = treaty_on(timezone.localdate())
    page = paged(request, lines, 100)
    initial = {"edition": draft.edition}
    form = PciForm(request.POST or None, details=details(list(page)), treaty=treaty, initial=initial)
    if form.is_valid():
        with errors_to(form):
            edition = form.cleaned_data["edition"]
            editing.mend_pcis(draft, form.pcis, form.reasons, edition=edition, **acting(request))
            return back_to(request, draft, _("The PCIs and reasons were saved."))
    ranges = [
        (name, ranges_text(treaty.preferential_pcis(draft.party_id, name)))
        for name in (Technology.NR, Technology.LTE)
    ]
    return render(request, "drafts/pcis.html", page_of(request, draft, form, page=page, ranges=ranges))
