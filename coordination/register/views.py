from functools import partial
from itertools import zip_longest
from typing import Any

from django.contrib import messages
from django.db.models import Exists, F, OuterRef
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from coordination.arrangement.treaty import signed
from coordination.assessments.antennas import resolver
from coordination.assessments.context import context_on
from coordination.assessments.downloads import CONTENT_TYPES, LABELS
from coordination.formats.calculation.layout import parameters
from coordination.formats.cell_table.cells import COLUMNS
from coordination.formats.limits import content_of
from coordination.formats.problems import BadInput
from coordination.pages.forms import errors_to, refusal_as_message
from coordination.pages.links import page_above
from coordination.pages.responses import download, paged
from coordination.pages.selecting import posted_selection, with_query
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable_or_404
from coordination.register import listing
from coordination.register.comparison import differences
from coordination.register.earlier import importing
from coordination.register.earlier.file import most_cells, read_earlier
from coordination.register.forms import ImportForm
from coordination.register.inputs.cell_files import refusal
from coordination.register.models import UNDER_WAY, HistoryEntry, RegisteredCell, Standing

COUNTED = 5000
WARNINGS_SHOWN = 5


@allow(Role.VIEWER)
def register(request: SignedIn) -> HttpResponse:
    found = listing.CellFilter(request.GET, listing.register_of(request.user.party))
    same = {name: OuterRef(name) for name in ("party", "country", "ref", "reference")}
    imported = Exists(HistoryEntry.objects.filter(imported=True, **same))
    cells = found.qs.annotate(pci_use=F("assessment__pci"), imported=imported)
    shown = paged(request, cells, count_up_to=COUNTED)
    actions = list(LABELS.items())
    if request.user.is_officer:
        actions.append(("retire", gettext_lazy("Take out of service…")))
    return render(request, "register/list.html", {"form": found.form, "page": shown, "actions": actions})


@allow(Role.VIEWER)
@require_POST
def act(request: SignedIn) -> HttpResponse:
    """Leads to an action's own page, which says who may use it."""
    pages = {form: reverse("register:export", args=[form]) for form in LABELS}
    pages["retire"] = page_above("take_many_out_of_service")
    if not (address := pages.get(request.POST.get("action", ""))):
        raise Http404
    with refusal_as_message(request):
        return redirect(with_query(address, posted_selection(request)))
    return redirect(with_query(reverse("register:list"), request.GET))


@allow(Role.VIEWER)
def export(request: SignedIn, form: str) -> HttpResponse:
    if form not in CONTENT_TYPES:
        raise Http404
    name = f"register-{timezone.localdate()}.{form}"
    cells = listing.selected(request.user.party, request.GET)
    return download(listing.export(cells, form), name, CONTENT_TYPES[form])


@allow(Role.VIEWER)
def page(request: SignedIn, pk: int) -> HttpResponse:
    cell = readable_or_404(request.user, RegisteredCell, pk=pk)
    entries = list(cell.history().select_related("assessment", "by"))
    history = [
        (entry, differences(before.assessment.cell, entry.assessment.cell) if before else [])
        for entry, before in zip_longest(entries, entries[1:])
    ]
    context = {
        "cell": cell,
        "result": cell.assessment.assessment,
        "history": history,
        "namesakes": listing.register_of(cell.party)
        .filter(country=cell.country, given_ref=cell.given_ref)
        .exclude(pk=cell.pk),
        "imported": any(entry.imported and entry.reference == cell.reference for entry in entries),
        "differs": cell.agreed and cell.agreed.assessment.digest != cell.assessment.digest,
        "parameters": _parameters(cell),
        "may_retire": cell.standing not in {*UNDER_WAY, Standing.OUT_OF_SERVICE},
    }
    return render(request, "register/cell.html", context)


def _parameters(cell: RegisteredCell) -> list[tuple[str, str, str]]:
    """Each stated parameter's label, its present value and its agreed one."""
    present = parameters(cell.assessment.cell, signed())
    agreed = parameters(cell.agreed.assessment.cell, signed()) if cell.agreed else present
    return [
        (str(c.term), present[c.name], agreed[c.name]) for c in COLUMNS if present[c.name] or agreed[c.name]
    ]


@allow(Role.OFFICER)
def import_earlier(request: SignedIn) -> HttpResponse:
    form = ImportForm(request.POST or None, request.FILES or None, holder=request.user.party)
    lead = _(
        "Up to %(most)d cells of either country, coordinated before this system was used. No mail is sent."
    )
    context: dict[str, Any] = {
        "form": form,
        "title": _("Import coordinated cells"),
        "lead": lead % {"most": most_cells()},
        "button": _("Import"),
        "back": reverse("register:list"),
        "back_label": _("Register"),
    }
    if form.is_valid():
        with errors_to(form):
            try:
                return _import(request, form, **form.cleaned_data)
            except BadInput as bad:
                context |= {"refusal": refusal(bad), "file_name": form.cleaned_data["file"].name}
    return render(request, "register/import.html", context)


def _import(request: SignedIn, form: ImportForm, file: Any, **terms: Any) -> HttpResponse:
    party, now = request.user.party, timezone.now()
    context = context_on(timezone.localdate(now))
    reader = partial(read_earlier, context=context, patterns=resolver(party), **terms)
    cells, warnings = form.read(file.name, content_of(file), reader)
    entered = importing.import_coordinated(party, cells, by=request.user, now=now)
    done = _("Cells imported: %(new)d. Already in the register: %(known)d.")
    messages.success(request, done % {"new": entered, "known": len(cells) - entered})
    for warning in warnings[:WARNINGS_SHOWN]:
        messages.warning(request, str(warning))
    return redirect(f"{reverse('register:list')}?standing=coordinated")
