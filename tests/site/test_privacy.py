"""Every address that one hosted Party's admin can reach in the demo, tried by every role of the other."""

import html
import re

from django.urls import resolve
from django.utils import timezone

from coordination.parties.models import Party, Role, User
from coordination.site import demo
from tests.people import make_user

# Records that both Parties share. Any other route that names a record must not exist for the other Party.
SHARED = {
    *(f"requests:{name}" for name in ("request", "cell", "file", "reply_file")),
    *(f"cases:{name}" for name in ("find", "letter", "letter_file", "evidence")),
    *(f"interference:{name}" for name in ("complaint", "file")),
    *(f"operators:{name}" for name in ("operator", "arrangement", "document", "end")),
    *(f"revisions:{name}" for name in ("proposal", "version")),
}
# Routes whose argument names no record.
NO_RECORD = {"register:export", "register:coordinated", "help", "drafts:template", "letter"}
EACH_ROUTE = 3


def addresses(client):
    """Follows links, and gives a few addresses of each route that takes an argument."""
    found, queue, seen = {}, ["/"], {"/"}
    while queue:
        response = client.get(queue.pop(0), follow=True)
        assert response.status_code == 200, response.request["PATH_INFO"]
        if not response["Content-Type"].startswith("text/html"):
            continue
        for link in map(html.unescape, re.findall(r'href="(/(?!static/)[^"#]*)', response.text)):
            others = found.setdefault(resolve(link.partition("?")[0]).view_name, [])
            if link not in seen and len(others) < EACH_ROUTE:
                seen.add(link)
                others.append(link)
                queue.append(link)
    return {
        name: links for name, links in found.items() if links and resolve(links[0].partition("?")[0]).kwargs
    }


def test_the_other_party_reaches_only_what_is_shared(as_user, statuses_only):
    demo.populate(timezone.now())
    reached = addresses(as_user(User.objects.get(username="lva-admin")))
    assert {"drafts:draft", "workbench:assessment", "register:cell", "cases:message"} <= set(reached)
    open_to_them = set()
    for role in Role:
        client = as_user(make_user(Party.objects.get(code="EST"), role, username=f"other-{role}"))
        for name, links in reached.items():
            statuses = {method(link).status_code for link in links for method in (client.get, client.post)}
            assert max(statuses) < 500, name
            if statuses - {403, 404, 405}:
                open_to_them.add(name)
    assert open_to_them == SHARED | NO_RECORD
