import re
import threading

import pytest

from coordination.mail.models import Outgoing
from tests.mailservers import MailServers
from tests.parties.signing_in import is_signed_in, sign_in


@pytest.fixture
def smtp(tmp_path, settings):
    with MailServers(tmp_path) as mail:
        settings.EMAIL_URL, settings.BASE_URL = mail.smtp.url, "https://coordination.example"
        yield mail.smtp


def ask(client, who):
    page = client.post("/login/forgotten/", {"who": who}, follow=True)
    for thread in threading.enumerate():
        if thread.name == "password link":
            thread.join()
    return [str(message) for message in page.context["messages"]]


def test_link_goes_to_the_user_alone_and_is_kept_nowhere(smtp, officer, client):
    ask(client, "LVA-Officer@lva.example")
    (delivery,) = smtp.messages
    assert (delivery.sender, delivery.recipients) == ("<>", ["lva-officer@lva.example"])
    assert not Outgoing.objects.exists()
    link = re.search(r"https://coordination\.example(/\S+)", delivery.message.get_body().get_content())[1]
    client.post(link, {"password": "three new words", "again": "three new words"})
    assert is_signed_in(sign_in("lva-officer", "three new words").client)


def test_answer_is_the_same_for_every_name_and_repeats_send_nothing(smtp, officer, client):
    assert ask(client, "lva-officer") == ask(client, "nobody") == ask(client, "lva-officer") != []
    assert len(smtp.messages) == 1


def test_mail_server_that_is_down_is_logged(smtp, officer, client, caplog):
    smtp.stop()
    ask(client, "lva-officer")
    assert "link for lva-officer could not be sent" in caplog.text


def test_without_a_mail_server_the_login_page_points_to_the_admin(db, client):
    assert client.get("/login/forgotten/").status_code == 404
    assert "Forgotten" not in client.get("/login/").text
