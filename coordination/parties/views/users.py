"""An admin manages the users of their own Party."""

from django.conf import settings
from django.contrib import messages
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from coordination.pages.forms import errors_to
from coordination.pages.responses import form_page, paged
from coordination.parties import accounts, audit, codes, oidc
from coordination.parties.access import SignedIn, allow
from coordination.parties.forms import NewUserForm, UserForm
from coordination.parties.models import Role, User
from coordination.parties.visibility import readable, readable_or_404
from coordination.words import say


@allow(Role.ADMIN)
def users(request: SignedIn) -> HttpResponse:
    context = {
        "page": paged(
            request, readable(request.user, User).select_related("binding").order_by("-is_active", "username")
        ),
        "has_provider": oidc.configured(),
        "with_codes": codes.users_with_codes(),
        "locked": accounts.locked_names(timezone.now()),
    }
    return render(request, "parties/users.html", context)


@allow(Role.ADMIN)
@never_cache
def add(request: SignedIn) -> HttpResponse:
    form = NewUserForm(request.POST or None)
    if form.is_valid():
        with errors_to(form):
            admin = request.user
            added = accounts.add_user(**form.cleaned_data, party=admin.party, by=admin, now=timezone.now())
            return _link_page(request, added)
    return form_page(
        request,
        (reverse("parties:users"), _("Users")),
        form=form,
        title=_("Add a user"),
        lead=_("You then get a link with which they choose their own password."),
        button=_("Add the user"),
    )


@allow(Role.ADMIN)
def user(request: SignedIn, pk: int) -> HttpResponse:
    person, now = _colleague(request, pk), timezone.now()
    form = UserForm(request.POST or None, initial=model_to_dict(person, list(UserForm.base_fields)))
    if form.is_valid():
        with errors_to(form):
            accounts.change_user(person, **form.cleaned_data, by=request.user, now=now)
            messages.success(request, _("{name} is saved.").format(name=person.username))
            return redirect(settings.LOGIN_REDIRECT_URL if person == request.user else "parties:users")
    context = {
        "form": form,
        "person": person,
        "has_codes": codes.in_use(person),
        "is_locked": person.username in accounts.locked_names(now),
    }
    return render(request, "parties/user.html", context)


@allow(Role.ADMIN)
@require_POST
@never_cache
def link(request: SignedIn, pk: int) -> HttpResponse:
    person = _colleague(request, pk)
    audit.record(request.user, say("account.link_made", name=person.username), timezone.now())
    return _link_page(request, person)


@allow(Role.ADMIN)
@require_POST
def unlock(request: SignedIn, pk: int) -> HttpResponse:
    accounts.unlock(_colleague(request, pk), by=request.user, now=timezone.now())
    messages.success(request, _("They can try to sign in again."))
    return redirect("parties:user", pk)


@allow(Role.ADMIN)
@require_POST
def remove_codes(request: SignedIn, pk: int) -> HttpResponse:
    codes.remove(_colleague(request, pk), by=request.user, now=timezone.now())
    messages.success(request, _("They can sign in with their password, and then set up new codes."))
    return redirect("parties:user", pk)


@allow(Role.ADMIN)
@require_POST
def require_codes(request: SignedIn) -> HttpResponse:
    required = request.POST.get("required") == "yes"
    codes.require(request.user.party, required, by=request.user, now=timezone.now())
    messages.success(request, _("Codes are now compulsory.") if required else _("Codes are now optional."))
    return redirect("parties:users")


def _colleague(request: SignedIn, pk: int) -> User:
    return readable_or_404(request.user, User, pk=pk)


def _link_page(request: SignedIn, person: User) -> HttpResponse:
    context = {
        "person": person,
        "has_provider": oidc.configured(),
        "link": request.build_absolute_uri(settings.BASE_URL + accounts.password_link(person)),
        "hours": settings.PASSWORD_RESET_TIMEOUT // 3600,
    }
    return render(request, "parties/link.html", context)
