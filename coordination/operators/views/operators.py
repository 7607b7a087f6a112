from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.operators import contacts, rights
from coordination.operators.forms import ContactsForm, NameForm, OperatorForm, OtherNamesForm, RightForm
from coordination.operators.in_force import arrangements, obstacles
from coordination.operators.models import Operator, Right
from coordination.pages.forms import errors_to, posted
from coordination.pages.panels import Panels
from coordination.pages.responses import form_page, paged
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable, readable_or_404
from coordination.treaty.consent import speaks_for


@allow(Role.VIEWER)
def overview(request: SignedIn) -> HttpResponse:
    today = timezone.localdate()
    page = paged(request, readable(request.user, arrangements()))
    context = {
        "today": today,
        "page": page,
        "arrangements": [(arrangement, obstacles(arrangement, today)) for arrangement in page],
        "operators": readable(request.user, Operator).select_related("party").prefetch_related("rights"),
    }
    return render(request, "operators/list.html", context)


@allow(Role.VIEWER)
def operator(request: SignedIn, pk: int, panels: Panels) -> HttpResponse:
    operator = readable_or_404(request.user, Operator, pk=pk)
    kept = speaks_for(request.user, operator.party)
    context = {
        "operator": operator,
        "today": timezone.localdate(),
        "kept": kept,
        "may_edit": kept and request.user.is_officer,
        "events": readable(request.user, operator.events.select_related("by__party")),
        "shares": operator.participations.select_related("arrangement"),
        "panels": [panel(request, operator) for panel in panels],
    }
    return render(request, "operators/operator.html", context)


@allow(Role.OFFICER)
def add(request: SignedIn) -> HttpResponse:
    form = OperatorForm(*posted(request), own=request.user.party)
    if form.is_valid():
        with errors_to(form):
            party, name = form.cleaned_data.get("party", request.user.party), form.cleaned_data["name"]
            return redirect(rights.add_operator(party, name, by=request.user, now=timezone.now()))
    return form_page(
        request,
        (reverse("operators:list"), _("Operators")),
        form=form,
        title=_("Add an operator"),
        button=_("Add"),
    )


@allow(Role.OFFICER)
def rename(request: SignedIn, pk: int) -> HttpResponse:
    operator = _kept(request, pk)
    form = NameForm(*posted(request), initial={"name": operator.name})
    if form.is_valid():
        with errors_to(form):
            rights.rename_operator(operator, form.cleaned_data["name"], by=request.user, now=timezone.now())
            return redirect(operator)
    return form_page(request, operator, form=form, title=_("Rename the operator"), button=_("Rename"))


@allow(Role.OFFICER)
def other_names(request: SignedIn, pk: int) -> HttpResponse:
    operator = _kept(request, pk)
    form = OtherNamesForm(*posted(request), initial={"other_names": operator.other_names})
    if form.is_valid():
        with errors_to(form):
            names = form.cleaned_data["other_names"].splitlines()
            rights.set_other_names(operator, names, by=request.user, now=timezone.now())
            return redirect(operator)
    lead = _("The register takes a cell under any of these names for this operator's.")
    return form_page(request, operator, form=form, title=_("Other names"), lead=lead, button=_("Save"))


@allow(Role.OFFICER)
def edit_contacts(request: SignedIn, pk: int) -> HttpResponse:
    operator = _kept(request, pk)
    lines = (f"{name} <{address}>" if name else address for name, address in operator.contacts)
    form = ContactsForm(*posted(request), initial=vars(operator) | {"contacts": "\n".join(lines)})
    if form.is_valid():
        with errors_to(form):
            contacts.save(operator, **form.cleaned_data, by=request.user, now=timezone.now())
            return redirect(operator)
    return form_page(request, operator, form=form, title=_("Contacts and address"), button=_("Save"))


@allow(Role.OFFICER)
def remove(request: SignedIn, pk: int) -> HttpResponse:
    operator = _kept(request, pk)
    form = forms.Form(*posted(request))
    if form.is_valid():
        with errors_to(form):
            rights.remove_operator(operator, by=request.user, now=timezone.now())
            return redirect("operators:list")
    lead = _("Its rights and their history go with it. Its cells stay in the register.")
    return form_page(
        request, operator, form=form, title=_("Remove the operator"), button=_("Remove"), lead=lead
    )


@allow(Role.OFFICER)
def right(request: SignedIn, pk: int, right_pk: int | None = None) -> HttpResponse:
    operator = _kept(request, pk)
    old = readable_or_404(request.user, Right, operator=operator, pk=right_pk) if right_pk else None
    form = RightForm(*posted(request), initial=vars(old) | {"seen": rights.as_seen(old)} if old else None)
    if form.is_valid():
        with errors_to(form):
            rights.save_right(
                operator, **form.cleaned_data, replaces=old, by=request.user, now=timezone.now()
            )
            return redirect(operator)
    title = _("Change a right of use") if old else _("Add a right of use")
    return form_page(request, operator, form=form, title=title, button=_("Save"))


@allow(Role.OFFICER)
def remove_right(request: SignedIn, pk: int, right_pk: int) -> HttpResponse:
    operator = _kept(request, pk)
    right = readable_or_404(request.user, Right, operator=operator, pk=right_pk)
    form = forms.Form(*posted(request))
    if form.is_valid():
        rights.remove_right(right, by=request.user, now=timezone.now())
        return redirect(operator)
    lead = _("%s. Remove a right only if it was entered by mistake. If it has ended, give it a last day.")
    return form_page(
        request,
        operator,
        form=form,
        title=_("Remove a right of use"),
        button=_("Remove"),
        lead=lead % rights.describe(right),
    )


def _kept(request: SignedIn, pk: int) -> Operator:
    operator = readable_or_404(request.user, Operator, pk=pk)
    if not speaks_for(request.user, operator.party):
        raise Http404
    return operator
