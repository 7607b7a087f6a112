"""The exchange with an OpenID Connect provider, which ends in who the provider says that somebody is."""

import logging
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from coordination.words import Refusal, say

logger = logging.getLogger(__name__)

CLOCK_SKEW_S = 60
TIMEOUT_S = 10


@dataclass(frozen=True)
class ProviderIdentity:
    issuer: str
    subject: str
    address: str  # an e-mail address that the provider vouches for, or nothing


def configured() -> bool:
    return bool(settings.OIDC_ISSUER)


def begin(request: HttpRequest, callback: str) -> HttpResponse:
    try:
        return _client().authorize_redirect(request, callback)
    except Exception as error:
        raise _refusal("sso.unreachable", error) from error


def finish(request: HttpRequest) -> ProviderIdentity:
    """Authlib checks the state, the signature, the nonce and the expiry, and the claims named here."""
    issuer = settings.OIDC_ISSUER.rstrip("/")
    required = {
        "iss": {"essential": True, "values": [issuer, f"{issuer}/"]},
        "aud": {"essential": True, "value": settings.OIDC_CLIENT_ID},
    }
    try:
        token = _client().authorize_access_token(request, claims_options=required, leeway=CLOCK_SKEW_S)
        # Without an ID token, `userinfo` would be whatever the token endpoint put under that name.
        claims = token["userinfo"] if token["id_token"] else {}
        return ProviderIdentity(issuer, str(claims["sub"]), _address(claims))
    except Exception as error:
        raise _refusal("sso.not_accepted", error) from error


def _address(claims: dict[str, Any]) -> str:
    """Keycloak says whether `email` is verified. Entra ID does not, but its tenant assigns the user name."""
    if "email_verified" in claims:
        return str(claims.get("email", "")) if claims["email_verified"] is True else ""
    # Only Entra ID's tokens name a tenant. Elsewhere a user name is whatever its user chose.
    return str(claims.get("preferred_username" if "tid" in claims else "email", ""))


def _refusal(kind: str, error: Exception) -> Refusal:
    logger.warning("Single sign-on failed: %r", error)
    return Refusal(say(kind))


def _client() -> Any:
    return _registered(settings.OIDC_ISSUER, settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET)


@cache
def _registered(issuer: str, client_id: str, secret: str) -> Any:
    from authlib.integrations.django_client import OAuth  # slow to import, and most starts need none

    return OAuth().register(
        "provider",
        client_id=client_id,
        client_secret=secret,
        server_metadata_url=f"{issuer.rstrip('/')}/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid email profile",
            "code_challenge_method": "S256",
            "default_timeout": TIMEOUT_S,
        },
    )
