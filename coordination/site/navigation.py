"""The two rows of links at the top of every page, and the links that lower packages' pages are handed."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from coordination.cases import references
from coordination.mail import outbox
from coordination.parties.models import Role, User
from coordination.site.manual import topics
from coordination.workbench.views.way_back import way_back

# Each section lists its pages: a label, a route, and the least role that sees it.
SECTIONS = [
    (_("Today"), [(_("Today"), "today", Role.VIEWER)]),
    (
        _("Check cells"),
        [
            (_("Drafts"), "drafts:list", Role.VIEWER),
            (_("Applications"), "applications:list", Role.VIEWER),
            (_("Antennas"), "workbench:antennas", Role.VIEWER),
        ],
    ),
    (
        _("Requests"),
        [(_("Requests"), "requests:list", Role.VIEWER), (_("Report"), "requests:report", Role.VIEWER)],
    ),
    (_("Mail"), [(_("Inbox"), "cases:inbox", Role.VIEWER), (_("Outbox"), "mail:outbox", Role.VIEWER)]),
    (_("Complaints"), [(_("Complaints"), "interference:list", Role.VIEWER)]),
    (_("Register"), [(_("Cells"), "register:list", Role.VIEWER), (_("Map"), "workbench:map", Role.VIEWER)]),
    (_("Operators"), [(_("Operators"), "operators:list", Role.VIEWER)]),
    (_("Arrangement"), [(_("Arrangement"), "revisions:current", Role.VIEWER)]),
    (
        _("Settings"),
        [
            (_("Parties"), "parties:settings", Role.ADMIN),
            (_("Users"), "parties:users", Role.ADMIN),
            (_("Mail"), "mail:settings", Role.ADMIN),
            (_("Letters"), "letters", Role.ADMIN),
            (_("Letterhead"), "parties:letterhead", Role.ADMIN),
            (_("Approval"), "parties:approval", Role.ADMIN),
            (_("Terrain and border"), "workbench:geography", Role.ADMIN),
            (_("Log"), "parties:log", Role.ADMIN),
        ],
    ),
]
# On the page of a user's own account.
PROGRAMS = [(_("Deadlines in your calendar"), "requests:calendar"), (_("API tokens"), "api:tokens")]


@dataclass(frozen=True)
class NavLink:
    label: object
    url: str
    current: bool = False


def navigation(request: HttpRequest) -> dict[str, Any]:
    links = {
        "nav_help": topics.address(topics.of(getattr(request.resolver_match, "view_name", ""))),
        "nav_home": _address("today"),
        "nav_forgotten_password": _address("forgotten-password") if outbox.configured() else "",
    }
    user = getattr(request, "user", None)
    return links | _for_user(request, user) if isinstance(user, User) else links


def _for_user(request: HttpRequest, user: User) -> dict[str, Any]:
    place = _place(request, user)
    sections, pages = [], []
    for title, entries in SECTIONS:
        urls = [(label, _address(route)) for label, route, role in entries if user.may(role)]
        links = [NavLink(label, url, _is_within(place, url)) for label, url in urls]
        if links:
            current = any(link.current for link in links)
            sections.append(NavLink(title, links[0].url, current))
            if current and len(links) > 1:
                pages = links
    programs = [NavLink(label, _address(route)) for label, route in PROGRAMS]
    return {"nav_sections": sections, "nav_pages": pages, "nav_programs": programs}


def _place(request: HttpRequest, user: User) -> str:
    """The path that decides which link is lit. A page that sections share counts where it leads back to."""
    match = request.resolver_match
    if match and match.view_name == "requests:calendar":
        return _address("today")
    if match and match.route.startswith("cells/"):
        return way_back(request, None).url
    if match and match.route.startswith("cases/") and (case := references.find(match.kwargs["reference"])):
        return case.get_absolute_url() if case.is_known_to(user.party) else request.path
    return request.path


@cache
def _address(route: str) -> str:
    return reverse(route)


def _is_within(path: str, url: str) -> bool:
    return path == url or (url != "/" and path.startswith(url))
