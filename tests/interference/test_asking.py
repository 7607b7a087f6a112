"""An upload of readings asks about a column that it does not understand."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from coordination.interference.models import Draft
from coordination.register.models import HeldTable
from tests.drafts.test_columns import as_shown

TABLE = b"latitude,longitude,Level\n57.777,26.0245,80\n57.779,26.0225,82\n"
TYPED = {"frequency_mhz": "3600", "bandwidth_mhz": "100", "nature": "Noise"}


@pytest.fixture
def asked(office, as_user):
    client = as_user(office.officer)
    page = client.post(reverse("interference:start"), TYPED | {"table": SimpleUploadedFile("r.csv", TABLE)})
    form = page.context["form"]
    answers = as_shown(form.columns, {"Level": "field (dBµV/m)"}) | {"held": form.held.pk}
    return client, page, TYPED | answers


def test_the_form_comes_back_with_its_questions_and_keeps_the_file(asked):
    client, page, answers = asked
    assert "What do the columns of r.csv mean?" in page.text
    assert "no column height_m" in client.post(reverse("interference:start"), answers).text
    assert not Draft.objects.exists()
    client.post(reverse("interference:start"), answers | {"stated_height_m": "3"})
    readings = Draft.objects.get().report().judgement.readings
    assert [(each.height_m, each.field_dbuv_m) for each in readings] == [(3, 80), (3, 82)]


def test_a_file_that_is_not_kept_for_this_party_is_asked_for_again(asked, est):
    client, _page, answers = asked
    HeldTable.objects.update(party=est)
    assert "Choose it again" in client.post(reverse("interference:start"), answers).text
    assert not Draft.objects.exists()
