from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme


def link(path: str) -> str:
    """A page's address for a mail or a calendar, or nothing where the installation does not know its own."""
    return f"{settings.BASE_URL}{path}" if settings.BASE_URL else ""


def next_path(request: HttpRequest) -> str:
    """Where `?next=` leads, or nothing unless that is a path of this site."""
    wanted = request.GET.get("next", "")
    is_ours = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, allowed_hosts=None)
    return wanted if is_ours else ""


def page_above(purpose: str, *args: object) -> str:
    """The address of a page in a higher package. `settings.PAGES_ABOVE` says which page serves a purpose."""
    return reverse(settings.PAGES_ABOVE[purpose], args=args)
