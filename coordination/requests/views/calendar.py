from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache

from coordination.pages.links import link
from coordination.pages.responses import download
from coordination.parties.access import SignedIn, allow, public
from coordination.parties.models import Role
from coordination.requests import subscriptions


@allow(Role.VIEWER, post=Role.VIEWER)
@never_cache
def page(request: SignedIn) -> HttpResponse:
    address = ""
    if "subscribe" in request.POST:
        path = reverse("requests:calendar_feed", args=[subscriptions.subscribe(request.user, timezone.now())])
        address = link(path) or request.build_absolute_uri(path)
    elif "revoke" in request.POST:
        subscriptions.revoke(request.user, timezone.now())
    current = subscriptions.live().filter(user=request.user).first()
    return render(request, "requests/calendar.html", {"link": current, "address": address})


@public
@never_cache
def feed(request: HttpRequest, secret: str) -> HttpResponse:
    calendar = subscriptions.feed(secret, timezone.now())
    if calendar is None:
        raise Http404
    return download(calendar, "deadlines.ics", "text/calendar; charset=utf-8")
