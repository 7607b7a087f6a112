import hmac
import time

from django.test import Client

from coordination.parties.models import LogEntry
from tests.people import PASSWORD


def sign_in(name, password=PASSWORD, *, address="192.0.2.1", path="/login/"):
    """Gives the response, whose `client` holds the session."""
    return Client(REMOTE_ADDR=address).post(path, {"username": name, "password": password})


def is_signed_in(client):
    return client.get("/account/").status_code == 200


def code_now(key):
    """RFC 6238 with SHA-1, 30 seconds and six digits."""
    digest = hmac.digest(key, int(time.time() // 30).to_bytes(8), "sha1")
    start = digest[-1] & 15
    return f"{(int.from_bytes(digest[start : start + 4]) & 0x7FFFFFFF) % 10**6:06}"


def logged():
    return [str(entry.text) for entry in LogEntry.objects.order_by("pk")]
