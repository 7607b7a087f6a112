"""Signing in. A user with one-time codes has no session until the code has been given too."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib import auth, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from coordination.pages.forms import errors_to
from coordination.pages.links import next_path
from coordination.parties import accounts, audit, codes, oidc
from coordination.parties.access import public
from coordination.parties.forms import CodeForm, LoginForm, NewPasswordForm
from coordination.parties.models import User
from coordination.words import say

AWAITING_CODE = "awaiting_code"
BY_PROVIDER = "by_provider"
TIME_FOR_CODE = timedelta(minutes=10)


@public
@never_cache
def login(request: HttpRequest) -> HttpResponse:
    form = LoginForm(request, request.POST or None)
    if form.is_valid():
        return proceed(request, form.get_user(), destination(request), by_provider=False)
    if form.non_field_errors():
        _record_failure(request, form.cleaned_data["username"])
    return render(request, "parties/login.html", {"form": form, "has_provider": oidc.configured()})


def proceed(request: HttpRequest, user: User, destination: str, *, by_provider: bool) -> HttpResponse:
    """After the password or the provider: asks for a code if the user has codes, or else admits them."""
    request.session.flush()
    request.session[BY_PROVIDER] = by_provider
    if not codes.in_use(user):
        return _admit(request, user, destination)
    request.session[AWAITING_CODE] = [user.pk, user.get_session_auth_hash(), destination]
    request.session.set_expiry(timezone.now() + TIME_FOR_CODE)
    return redirect("parties:login-code")


@public
@never_cache
def login_code(request: HttpRequest) -> HttpResponse:
    pk, password_hash, destination = request.session.get(AWAITING_CODE, [None, "", ""])
    user = User.objects.filter(pk=pk, is_active=True).first()
    if not user or user.get_session_auth_hash() != password_hash or not codes.in_use(user):
        return redirect("parties:login")
    form = CodeForm(request.POST or None)
    if form.is_valid():
        with errors_to(form):
            codes.verify(user, form.cleaned_data["code"], timezone.now())
            return _admit(request, user, destination)
    return render(request, "parties/login_code.html", {"form": form})


@public
@require_POST
def logout(request: HttpRequest) -> HttpResponse:
    if isinstance(request.user, User):
        audit.record(request.user, say("login.signed_out"), timezone.now())
    auth.logout(request)
    return redirect("parties:login")


@public
@never_cache
def choose_password(request: HttpRequest, pk: int, token: str) -> HttpResponse:
    user = User.objects.filter(pk=pk).first()
    if not user or not accounts.link_is_good(user, token):
        return render(request, "parties/link_spent.html", status=410)
    form = NewPasswordForm(user, request.POST or None)
    if form.is_valid():
        accounts.set_password(user, form.cleaned_data["password"], timezone.now())
        messages.success(request, _("Your password is set. Sign in with it."))
        return redirect("parties:login")
    return render(request, "parties/choose_password.html", {"form": form, "username": user.username})


def locked_out(request: HttpRequest, *_args: Any) -> HttpResponse:
    minutes = settings.AXES_COOLOFF_TIME // timedelta(minutes=1)
    return render(request, "parties/locked.html", {"minutes": minutes}, status=429)


def destination(request: HttpRequest) -> str:
    return next_path(request) or settings.LOGIN_REDIRECT_URL


def _admit(request: HttpRequest, user: User, destination: str) -> HttpResponse:
    now = timezone.now()
    request.session.pop(AWAITING_CODE, None)
    auth.login(request, user, backend="django.contrib.auth.backends.ModelBackend")
    request.session.set_expiry(now + timedelta(seconds=settings.SESSION_COOKIE_AGE))
    request.session.clear_expired()
    kind = "sso.signed_in" if request.session.get(BY_PROVIDER) else "login.signed_in"
    audit.record(user, say(kind, address=request.META.get("REMOTE_ADDR")), now)
    return redirect(destination)


def _record_failure(request: HttpRequest, username: str) -> None:
    locked = getattr(request, "axes_locked_out", False)
    if locked and not getattr(request, "axes_failures_since_start", None):
        return  # it was locked already, and the log must not be flooded
    # An unknown name is left out: it is often a password typed in the wrong box.
    user = User.objects.filter(username=username).first()
    address = request.META.get("REMOTE_ADDR")
    if user:
        text = say("login.failed_and_locked" if locked else "login.failed", address=address)
    else:
        text = say("login.unknown_name_locked" if locked else "login.unknown_name", address=address)
    audit.record(user, text, timezone.now())
