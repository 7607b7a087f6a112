"""Who may open a route. Every view declares its rule, and one that declares none is closed to all.

The rule covers the role. Which rows a user may read is in `visibility`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.utils.deprecation import MiddlewareMixin

from coordination.parties.models import Role, User

View = TypeVar("View", bound=Callable[..., Any])


class SignedIn(HttpRequest):
    """A request that has passed an `allow` rule."""

    user: User


@dataclass(frozen=True)
class Rule:
    """The least role that may read, and that may post. `None` asks for no login."""

    read: Role | None
    post: Role | None


def _declare(rule: Rule) -> Callable[[View], View]:
    def declare(view: View) -> View:
        view.rule = rule  # type: ignore[attr-defined]
        return view

    return declare


def allow(role: Role, *, post: Role | None = None) -> Callable[[View], View]:
    """Opens a view to a role. Posting needs an officer at least, unless `post` says otherwise."""
    return _declare(Rule(role, post or (Role.OFFICER if role == Role.VIEWER else role)))


def public(view: View) -> View:
    """Opens a view to all: it shows nothing private, or checks a secret of its own."""
    return _declare(Rule(None, None))(view)


class AccessMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Any, *_: object) -> HttpResponseBase | None:
        rule = getattr(view, "rule", None)
        if rule is None:
            raise PermissionDenied
        role = rule.read if request.method in ("GET", "HEAD") else rule.post
        if role is None:
            return None
        if not isinstance(request.user, User):
            return redirect_to_login(request.get_full_path())
        if not request.user.may(role):
            raise PermissionDenied
        return None
