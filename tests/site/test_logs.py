from django.test import Client

from coordination.parties import accounts
from coordination.site.logs import hide_secret_paths


def test_log_never_holds_a_password_link(officer, caplog):
    link = accounts.password_link(officer)
    Client(enforce_csrf_checks=True).post(link)
    (record,) = caplog.records
    hide_secret_paths(record)
    assert record.getMessage().endswith(": /login/password/<int:pk>/<slug:token>/")
