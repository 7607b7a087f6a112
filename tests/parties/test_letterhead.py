"""The letterhead, and the reader of its logo."""

import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image
from pypdf import PdfReader

from coordination.formats.pdf.logo import read_logo
from coordination.parties import letterhead
from coordination.parties.models import Role
from coordination.words import Refusal
from tests.people import make_user

TYPED = {
    "heading": "Elektronisko sakaru pārvalde\n<b>Frequency planning</b>",
    "address": "Eksporta iela 5\r\nRīga",
    "signatory": "Līga Bērziņa",
    "signatory_title": "Director",
}
RED, WHITE = (255, 0, 0), (255, 255, 255)


def saved(picture, form="PNG", **options):
    output = io.BytesIO()
    picture.save(output, form, **options)
    return output.getvalue()


def logo_of(data):
    return Image.open(io.BytesIO(read_logo(data)))


@pytest.fixture
def save(lva, as_user):
    client = as_user(make_user(lva, Role.ADMIN))

    def post(picture=None, **more):
        files = {"picture": SimpleUploadedFile("logo.png", picture)} if picture else {}
        return client.post(reverse("parties:letterhead"), TYPED | files | more)

    return post


def test_a_letter_has_the_letterhead_as_typed_with_its_logo_and_signatory(save):
    client = save(saved(Image.new("RGB", (300, 100), RED))).client
    (page,) = PdfReader(io.BytesIO(client.get(reverse("parties:sample-letter")).content)).pages
    for words in (
        "sakaru pārvalde",
        "<b>Frequency planning</b>",
        "Eksporta iela 5",
        "Līga Bērziņa\nDirector",
    ):
        assert words in page.extract_text()
    assert len(page.images) == 1


def test_the_logo_stays_until_it_is_removed(lva, save):
    save(saved(Image.new("RGB", (30, 10), RED)))
    save()
    assert letterhead.of(lva).logo
    save(remove_logo="on")
    assert not letterhead.of(lva).logo


def test_only_an_admin_sets_it_and_only_for_their_party(lva, hosted_est, officer, as_user, save):
    assert as_user(officer).post(reverse("parties:letterhead"), TYPED).status_code == 403
    save()
    assert [letterhead.of(party).signatory for party in (lva, hosted_est)] == ["Līga Bērziņa", ""]


@pytest.mark.parametrize("data", [b"<svg/>", b"%PDF-1.7", saved(Image.effect_noise((80, 80), 50))[:200]])
def test_what_is_no_whole_picture_is_refused_and_nothing_is_saved(lva, save, data):
    assert "PNG or JPEG" in save(data).context["form"].errors["picture"][0]
    assert not letterhead.is_set(lva)


def test_a_huge_picture_is_refused():
    with pytest.raises(Refusal, match="megapixels"):
        read_logo(saved(Image.new("1", (6000, 6000))))


@pytest.mark.parametrize(
    ("data", "colour"),
    [
        (saved(Image.new("RGBA", (8, 8), (0, 0, 0, 0))), WHITE),
        (saved(Image.new("P", (8, 8), 0), transparency=0), WHITE),
        (saved(Image.new("CMYK", (8, 8), (0, 255, 255, 0)), "JPEG"), RED),
        (saved(Image.new("I;16", (8, 8), 0x4040)), (64, 64, 64)),
    ],
    ids=["alpha", "palette", "print", "16 bits"],
)
def test_a_logo_keeps_its_colour_on_white_paper(data, colour):
    assert logo_of(data).getpixel((4, 4)) == pytest.approx(colour, abs=2)


def test_a_photograph_is_turned_upright_and_made_small():
    exif = Image.Exif()
    exif[0x0112] = 6  # stored on its side
    assert logo_of(saved(Image.new("RGB", (1000, 4000)), "JPEG", exif=exif)).size == (660, 165)
