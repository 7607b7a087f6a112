"""The demonstration: both Parties, and cases at every stage, all made through the real services."""

from datetime import datetime

from coordination.parties.accounts import add_user
from coordination.parties.administrations import set_up
from coordination.parties.models import Party, Role
from coordination.site.demo import (
    applications,
    complaints,
    consultations,
    drafts,
    operators,
    requests,
    revisions,
    workbench,
)

PASSWORD = "border-demo"
USERS = {
    "lva-officer": ("LVA", Role.OFFICER, "Latvian officer"),
    "est-officer": ("EST", Role.OFFICER, "Estonian officer"),
    "lva-admin": ("LVA", Role.ADMIN, "Latvian admin"),
    "est-admin": ("EST", Role.ADMIN, "Estonian admin"),
    "lva-viewer": ("LVA", Role.VIEWER, "Latvian viewer"),
}
LOGINS = list(USERS)
ADDRESSES = {"LVA": ["coordination@lva.example"], "EST": ["coordination@est.example"]}


def populate(now: datetime) -> None:
    set_up(list(ADDRESSES), ADDRESSES, now)
    for login, (party, role, name) in USERS.items():
        add_user(
            login,
            party=Party.objects.get(code=party),
            role=role,
            password=PASSWORD,
            name=name,
            by=None,
            now=now,
        )
    # Drafts come after the operators' arrangements, which would put their results out of date.
    for part in (requests, complaints, operators, consultations, drafts, applications, workbench, revisions):
        part.populate(now)
