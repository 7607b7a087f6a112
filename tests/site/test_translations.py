"""The catalogues, the choice of language, and an administration's corrections."""

import gettext
from datetime import date

import polib
import pytest
from django.core.management import CommandError, call_command
from django.test import Client, override_settings
from django.utils import timezone, translation

from coordination.mail import staff
from coordination.mail.models import Outgoing
from coordination.pages.forms import NumberField
from coordination.site.translations import catalogues, checks, extraction
from coordination.words import Country, Statement, say

languages = pytest.mark.parametrize("language", ["lv", "et"])


@languages
def test_every_message_is_translated_with_the_places_of_its_english(language):
    catalogue = catalogues.renewed(language)
    assert {each.msgid: fault for each in catalogue if (fault := checks.fault(each, language))} == {}
    shipped = catalogues.read(catalogues.shipped(language))
    assert len(shipped) == len(catalogue), "run `python manage.py messages`"
    assert shipped.to_binary() == catalogues.shipped(language).with_suffix(".mo").read_bytes()


def test_messages_are_found_in_code_templates_and_sentences():
    found = extraction.messages("lv")
    assert "base.html" in found[extraction.Translatable("Sign out")]
    assert found[extraction.Translatable("in {days} day", "in {days} days")] == ["pages/templatetags/days.py"]
    assert found[extraction.Translatable("Waiting for {country}")] == ["today.waiting_for"]
    assert extraction.Translatable("Estonia", context="dative") in found


@pytest.mark.parametrize(
    ("english", "latvian", "used_in", "is_good"),
    [
        ("To {country}", "{country:dative}", "a.kind", True),
        ("To {country}", "{country:dative}", "views.py", False),
        ("To {country}", "{country:ablative}", "a.kind", False),
        ("To {country}", "{valsts}", "a.kind", False),
        ("By {margin:.1f} dB", "Par {margin} dB", "a.kind", False),
        ("By {margin}", "Par {margin} {", "a.kind", False),
        ("%(n)s days", "%(n)s % dienas", "a.html", False),
        ("%(a)s to %(b)s", "%(b)s no %(a)s", "a.html", True),
        ("<b>Now</b>", "<b>Tagad", "a.html", False),
        ("Now", "<script>", "a.html", False),
        ("Now", "", "a.html", False),
    ],
)
def test_a_translation_must_keep_its_places_and_markup(english, latvian, used_in, is_good):
    entry = polib.POEntry(msgid=english, msgstr=latvian, occurrences=[(used_in, "")])
    assert (checks.fault(entry, "lv") == "") == is_good


def test_a_latvian_singular_must_state_its_number_since_it_also_serves_21():
    forms = {0: "One", 1: "{count}", 2: "{count}"}
    entry = polib.POEntry(msgid="One cell", msgid_plural="{count} cells", msgstr_plural=forms)
    assert checks.fault(entry, "lv")
    assert not checks.fault(entry, "et")


@pytest.mark.parametrize(
    ("language", "expected"),
    [
        ("lv", ["1 šūna", "2 šūnas", "11 šūnas", "21 šūna"]),
        ("et", ["1 kärg", "2 kärge", "11 kärge", "21 kärge"]),
    ],
)
def test_plurals_follow_the_language(language, expected):
    with translation.override(language):
        forms = [
            translation.ngettext("{count} cell", "{count} cells", n).format(count=n) for n in (1, 2, 11, 21)
        ]
    assert forms == expected


@pytest.mark.parametrize(
    ("language", "case", "name"),
    [
        ("lv", "", "Igaunija"),
        ("lv", "locative", "Igaunijā"),
        ("et", "allative", "Eestile"),
        ("en", "", "Estonia"),
    ],
)
def test_a_countrys_name_inflects(language, case, name):
    with translation.override(language):
        assert format(Country("Estonia"), case) == name


@pytest.mark.parametrize(
    ("language", "text"),
    [("en", "9.25 and 25 Feb 2027"), ("lv", "9,25 un 25.02.2027"), ("et", "9,25 ja 25.02.2027")],
)
def test_a_stored_statement_is_worded_for_its_reader(language, text):
    stored = say("words.and", others=[9.25], last=date(2027, 2, 25)).dump()
    with translation.override(language):
        assert str(Statement.load(stored)) == text


@pytest.mark.parametrize("language", ["en", "lv", "et"])
def test_a_form_takes_a_decimal_comma_or_point(language):
    with translation.override(language):
        assert NumberField().clean("78,5") == NumberField().clean("78.5") == 78.5


def test_the_users_choice_outranks_the_browsers_and_follows_them(officer, as_user):
    client, browser = as_user(officer), {"Accept-Language": "et-EE,en;q=0.5"}
    assert '<html lang="et">' in client.get("/", headers=browser).text
    assert client.post("/language/", {"language": "lv", "next": "/register/"}).url == "/register/"
    assert '<html lang="lv">' in as_user(officer).get("/", headers=browser).text
    assert translation.get_language() == "en"


def test_a_language_is_chosen_before_signing_in_too(db):
    client = Client()
    assert '<html lang="en">' in client.get("/login/", headers={"Accept-Language": "de"}).text
    assert client.post("/language/", {"language": "et", "next": "https://elsewhere.example/"}).url == "/"
    assert '<html lang="et">' in client.get("/login/").text


def test_a_warning_is_in_its_officers_language_whoever_caused_it(officer, settings):
    settings.EMAIL_URL, officer.language = "smtp://mail.example", "lv"
    subject = say("words.and", others=["A"], last="B")
    with translation.override("et"):
        staff.warn(officer.party, subject=subject, body="", now=timezone.now(), officer=officer)
        staff.warn(officer.party, subject=subject, body="", now=timezone.now())
    subjects = [each.subject[-7:].strip() for each in Outgoing.objects.order_by("pk")]
    assert [subjects[0][-6:], subjects[1]] == ["A un B", "A and B"]


@pytest.fixture
def own_file(settings, tmp_path):
    settings.HOME = tmp_path
    call_command("translations", "lv", output=tmp_path / "lv.po")
    yield tmp_path / "lv.po"
    gettext._translations.clear()


def reword(file, english, latvian):
    catalogue = polib.pofile(str(file))
    catalogue.find(english).msgstr = latvian
    file.write_bytes(str(catalogue).replace("\n", "\r\n").encode("utf-8-sig"))  # as Notepad saves it


def test_an_administration_corrects_a_string_without_rebuilding(own_file, settings):
    reword(own_file, "Sign out", "Beigt darbu")
    call_command("translations", "lv", load=own_file)
    assert [each.msgid for each in catalogues.read(catalogues.corrected("lv"))] == ["Sign out"]
    assert catalogues.in_use("lv").find("Sign out").msgstr == "Beigt darbu"
    folders = [settings.HOME / "locale", *settings.LOCALE_PATHS]
    with override_settings(LOCALE_PATHS=folders), translation.override("lv"):
        assert (translation.gettext("Sign out"), translation.gettext("Latvia")) == ("Beigt darbu", "Latvija")


def test_a_correction_that_loses_a_place_is_refused_with_its_line(own_file):
    reword(own_file, "Waiting for {country}", "Gaida")
    with pytest.raises(CommandError, match=r"line \d+, “Waiting for {country}”: It must have {country}"):
        call_command("translations", "lv", load=own_file)
    with pytest.raises(CommandError, match="its language is lv, not et"):
        call_command("translations", "et", load=own_file)
    assert not catalogues.corrected("lv").exists()
