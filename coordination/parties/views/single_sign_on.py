"""Signing in through the organisation's provider, and the admins' settings for it."""

from typing import Any

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.views import redirect_to_login
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from coordination.parties import audit, oidc, single_sign_on
from coordination.parties.access import SignedIn, allow, public
from coordination.parties.models import Role, User
from coordination.parties.views import login
from coordination.parties.visibility import readable_or_404
from coordination.words import Refusal, say

_DESTINATION = "after_single_sign_on"


@public
@never_cache
@require_GET  # the content security policy lets no form lead to another site
def begin(request: HttpRequest) -> HttpResponse:
    if not oidc.configured():
        raise Http404
    request.session[_DESTINATION] = login.destination(request)
    callback = request.build_absolute_uri(settings.BASE_URL + reverse("parties:sso-callback"))
    try:
        return oidc.begin(request, callback)
    except Refusal as refusal:
        return _turned_away(request, refusal)


@public
@never_cache
@require_GET
def finish(request: HttpRequest) -> HttpResponse:
    if not oidc.configured():
        raise Http404
    destination = request.session.pop(_DESTINATION, None)
    if destination is None:
        return _turned_away(request, Refusal(say("sso.not_begun")))
    now = timezone.now()
    try:
        user = single_sign_on.user_for(oidc.finish(request), now)
    except Refusal as refusal:
        address = request.META.get("REMOTE_ADDR")
        audit.record(None, say("sso.failed", address=address, cause=refusal.statement), now)
        return _turned_away(request, refusal)
    return login.proceed(request, user, destination, by_provider=True)


def _turned_away(request: HttpRequest, refusal: Refusal) -> HttpResponse:
    messages.error(request, str(refusal.statement))
    return redirect("parties:login")


@allow(Role.ADMIN)
@require_POST
def require(request: SignedIn) -> HttpResponse:
    required = request.POST.get("required") == "yes"
    if required and not request.session.get(login.BY_PROVIDER):
        messages.error(
            request, _("First sign in by single sign-on yourself, so that you know that it works.")
        )
    else:
        single_sign_on.require(request.user.party, required, by=request.user, now=timezone.now())
        messages.success(request, str(say("sso.made_compulsory" if required else "sso.made_optional")))
    return redirect("parties:users")


@allow(Role.ADMIN)
@require_POST
def unbind(request: SignedIn, pk: int) -> HttpResponse:
    single_sign_on.unbind(readable_or_404(request.user, User, pk=pk), by=request.user, now=timezone.now())
    messages.success(request, _("Their next single sign-on goes by their e-mail address again."))
    return redirect("parties:user", pk)


class ProviderRequiredMiddleware(MiddlewareMixin):
    """Making single sign-on compulsory ends the sessions that began with a password."""

    def process_view(self, request: HttpRequest, view: Any, *_args: object) -> HttpResponse | None:
        if view.rule.read is None or not oidc.configured() or request.session.get(login.BY_PROVIDER):
            return None
        if isinstance(request.user, User) and single_sign_on.is_compulsory(request.user.party):
            auth.logout(request)
            return redirect_to_login(request.get_full_path())
        return None
