"""Access tokens for Microsoft 365, by the client credentials flow, which needs no person to sign in."""

from functools import cache

import msal
from django.utils.translation import gettext as _

from coordination.mail.servers import Server

SCOPE = "https://outlook.office365.com/.default"


def token(server: Server) -> str:
    answer = _application(server).acquire_token_for_client([SCOPE])
    if "access_token" not in answer:
        cause = answer.get("error_description") or answer.get("error")
        raise PermissionError(_("Microsoft gave no token. {cause}").format(cause=cause))
    return answer["access_token"]


@cache  # the application keeps its token until shortly before it expires
def _application(server: Server) -> msal.ConfidentialClientApplication:
    return msal.ConfidentialClientApplication(
        server.client_id,
        client_credential=server.password,
        authority=f"https://login.microsoftonline.com/{server.tenant}",
        instance_discovery=False,
        timeout=server.timeout_s,
    )
