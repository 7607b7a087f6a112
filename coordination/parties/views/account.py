"""A user's own details, password and one-time codes."""

from base64 import b32encode
from textwrap import wrap
from typing import Any

import segno
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from coordination.pages.forms import errors_to
from coordination.pages.responses import form_page
from coordination.parties import accounts, codes
from coordination.parties.access import SignedIn, allow
from coordination.parties.forms import ChangePasswordForm, CodeForm, CurrentPasswordForm, OwnDetailsForm
from coordination.parties.models import Role, User

any_user = allow(Role.VIEWER, post=Role.VIEWER)


@any_user
def account(request: SignedIn) -> HttpResponse:
    return render(request, "parties/account.html", {"has_codes": codes.in_use(request.user)})


@any_user
def details(request: SignedIn) -> HttpResponse:
    user = request.user
    form = OwnDetailsForm(user, request.POST or None, initial={"name": user.name, "email": user.email})
    if form.is_valid():
        name, email = form.cleaned_data["name"], form.cleaned_data["email"]
        accounts.change_user(user, name=name, email=email, by=user, now=timezone.now())
        return _done(request, _("Your details are saved."))
    return _form_page(request, form, _("Change your details"), _("Save"))


@any_user
def password(request: SignedIn) -> HttpResponse:
    form = ChangePasswordForm(request.user, request.POST or None)
    if form.is_valid():
        accounts.set_password(request.user, form.cleaned_data["password"], timezone.now())
        update_session_auth_hash(request, request.user)
        return _done(request, _("Your password is changed, and you are signed out everywhere else."))
    return _form_page(request, form, _("Change your password"), _("Change the password"))


@any_user
@never_cache
def codes_on(request: SignedIn) -> HttpResponse:
    device = codes.begin(request.user)
    if device.confirmed:
        return redirect("parties:account")
    form = CodeForm(request.POST or None)
    if form.is_valid():
        with errors_to(form):
            codes.verify(request.user, form.cleaned_data["code"], timezone.now())
            return _done(request, _("From now on you sign in with your password and a one-time code."))
    context = {
        "form": form,
        "picture": segno.make(device.config_url).svg_data_uri(scale=4, light="#fff"),
        "key": " ".join(wrap(b32encode(device.bin_key).decode(), 4)),
    }
    return render(request, "parties/codes_on.html", context)


@any_user
def codes_off(request: SignedIn) -> HttpResponse:
    form = CurrentPasswordForm(request.user, request.POST or None)
    if form.is_valid():
        codes.remove(request.user, by=request.user, now=timezone.now())
        return _done(request, _("The codes of your old app no longer count."))
    return _form_page(request, form, _("Remove your one-time codes"), _("Remove the codes"))


class CodesRequiredMiddleware(MiddlewareMixin):
    """Where codes are compulsory, a user who has none sees only the page that sets them up."""

    def process_view(self, request: HttpRequest, view: Any, *_args: object) -> HttpResponse | None:
        if view.rule.read is None or view is codes_on:
            return None
        user = request.user
        if isinstance(user, User) and user.party.codes_required and not codes.in_use(user):
            return redirect("parties:codes-on")
        return None


def _form_page(request: SignedIn, form: object, title: str, button: str) -> HttpResponse:
    back = reverse("parties:account"), _("Your account")
    return form_page(request, back, form=form, title=title, button=button)


def _done(request: SignedIn, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("parties:account")
