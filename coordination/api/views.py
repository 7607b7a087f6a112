"""The page on which users make and revoke their tokens. An admin can revoke any of their Party's."""

from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from coordination.api import tokens
from coordination.api.models import Token
from coordination.api.operations import openapi
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role, User
from coordination.parties.visibility import readable


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What is it for?"), max_length=100)


def _managed_by(user: User) -> QuerySet[Token]:
    return readable(user, tokens.live()).select_related("user").order_by("pk")


@allow(Role.VIEWER, post=Role.VIEWER)
@never_cache
def token_page(request: SignedIn) -> HttpResponse:
    form, secret = TokenForm(request.POST or None), ""
    if form.is_valid():
        secret, form = tokens.issue(request.user, form.cleaned_data["name"], timezone.now()), TokenForm()
    return render(
        request, "api/tokens.html", {"form": form, "secret": secret, "tokens": _managed_by(request.user)}
    )


@allow(Role.VIEWER, post=Role.VIEWER)
@require_POST
def revoke(request: SignedIn, pk: int) -> HttpResponse:
    tokens.revoke(get_object_or_404(_managed_by(request.user), pk=pk), by=request.user, now=timezone.now())
    return redirect("api:tokens")


@allow(Role.VIEWER)
def description(request: SignedIn) -> HttpResponse:
    return JsonResponse(openapi(), json_dumps_params={"indent": 2})
