"""A cell's page is reached from many others, and leads back to the one that the officer came from."""

from dataclasses import dataclass
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest
from django.urls import Resolver404, resolve, reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _

from coordination.drafts.models import Draft


@dataclass(frozen=True)
class WayBack:
    url: str
    label: object


def way_back(request: HttpRequest, draft: Draft | None) -> WayBack:
    """`?back=` carries it through trials. The page that was left keeps its filters and its page number."""
    asked = request.GET.get("back") or request.headers.get("Referer", "")
    if url_has_allowed_host_and_scheme(asked, {request.get_host()}):
        path, query = urlsplit(asked)[2:4]
        # An officer who saved a draft's form wants the draft, not that form again.
        if (label := settings.BACK_LINKS.get(_namespace(path))) and (
            not draft or path == draft.get_absolute_url()
        ):
            return WayBack(f"{path}?{query}".removesuffix("?"), label)
    if draft:
        return WayBack(draft.get_absolute_url(), settings.BACK_LINKS["drafts"])
    return WayBack(reverse("register:list"), _("Register"))


def _namespace(path: str) -> str:
    try:
        return resolve(path).namespace
    except Resolver404:
        return ""
