"""In a made-up language, nothing that staff read is English, and nothing that is kept is translated."""

import io
import re
from collections import defaultdict

import lxml.html
import openpyxl
import pypdf
import pytest
from django.apps import apps
from django.conf import settings
from django.test import Client
from django.utils import timezone, translation

from coordination.formats.cell_table.columns import COLUMNS
from coordination.parties.models import User
from coordination.radio.places import places
from coordination.site import demo
from coordination.site.demo.cast import user
from tests.browser.stops import act_on_rows, add_what_the_demo_lacks, send_forms, visit_rare_pages
from tests.browser.tour import Tour, crawl, is_page
from tests.site import made_up_language

pytestmark = pytest.mark.browser

# The same in every language: units, standards, formats and proper names.
NEUTRAL = re.compile(
    r"dB(k?W|[mid])?|(dB)?µV|[GMk]?Hz|[km]W|[kc]m|ft|[mµn]s|rad|LKS|UTM"
    r"|MB|NR|LTE|PCI|GSCN|ITU|XML|PDF|CSV|(Geo)?JSON|Excel|xlsx|XLSX|log|LVA|EST"
    r"|EES?T|OpenStreetMap|ODbL|contributors|GeoNames|CC|BY|Message|ID|English|Latviešu|Eesti"
)
NAME_OF_FILE_OR_DIGEST = re.compile(r"\S+\.(txt|xml|xlsx|pdf|csv|(geo)?json|eml)\b|\b[0-9a-f]{12,}\b")
# A translated sentence names these as they are spelt in a file or in the wording of a letter.
KEY_IN_A_FILE = re.compile(rf"\$\w+|\bt_\w+|<HEAD>|\b({'|'.join(column.name for column in COLUMNS)})\b")
WORD = re.compile(r"[A-Za-zÀ-ÖØ-öø-žµ]{2,}")

LEFT_AS_WRITTEN = (
    "self::script or self::code or self::textarea or @class='letter' or @class='subject'"
    " or @lang!='lv' or @translate='no'"
)
SHOWN = (
    f"(//text() | //@aria-label | //@title | //@alt | //@placeholder)[not(ancestor::*[{LEFT_AS_WRITTEN}])]"
)
FOR_MACHINES = (
    "//@style | //svg//@*[name() != 'aria-label' and name() != 'points' and name() != 'd']"
    " | //progress/@value | //meter/@* | //@*[starts-with(name(), 'data-')] | //@href | //@action"
    " | //@min | //@max | //@step | //*[@type='hidden' or @type='number']/@value"
)
SENT_ON = "//textarea/text() | //input[@type != 'submit']/@value | //option/@value | //*[@lang='en']//text()"
# Files that pass between the Parties, that somebody uploaded, or that are for programs.
NOT_OURS_TO_TRANSLATE = re.compile(
    r"/files/|/documents?/|/letters/|/lists/|/letterhead/sample/|/reply-letters/|/(coordinated|results|cells)\.xlsx"
)
# Text that is written once, for a reader whose language is known, or that its writer may then change.
KEPT_AS_WRITTEN = {"drafts.Draft.name"}
OF_CELL_TABLE = {text for column in COLUMNS for text in (column.name, column.example)}


def texts_in(value):
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from texts_in(each)
    elif hasattr(value, "dump"):
        yield from texts_in(value.dump())


def stored():
    """Each text in the database, with its column."""
    for model in apps.get_models():
        for row in model.objects.values() if model.__module__.startswith("coordination.") else ():
            for name, value in row.items():
                yield from ((f"{model._meta.label}.{name}", text) for text in texts_in(value))


class Data:
    """What people have typed or uploaded, which no page translates. Keys and countries are not that."""

    def __init__(self):
        lines = {" ".join(line.split()) for _, text in stored() for line in text.splitlines()}
        self.lines = {line for line in lines if not re.fullmatch(r"[a-z_.]*|Latvia|Estonia", line)}
        self.lines |= {place.name for place in places()}
        self.by_word = defaultdict(list)
        for line in self.lines:
            for word in WORD.findall(line)[:1]:
                self.by_word[word].append(line)

    def english_in(self, text):
        text = " ".join(text.split())
        if text.endswith("…") and any(text[-12:-1] in line for line in self.lines):
            return ""
        lines = {line for word in WORD.findall(text) for line in self.by_word[word] if line in text}
        for line in sorted(lines, key=len, reverse=True):
            text = re.sub(rf"(?<![A-Za-z]){re.escape(line)}(?![A-Za-z])", " ", text)
        if made_up_language.ANY_LETTER.search(text):
            text = KEY_IN_A_FILE.sub("", text)
        words = WORD.findall(NAME_OF_FILE_OR_DIGEST.sub("", text))
        return " ".join(word for word in words if not NEUTRAL.fullmatch(word))


def texts_of_file(response):
    """A PDF's pages, or a workbook's texts. A cell table's keys and examples are left as they are."""
    content = b"" if response.streaming else response.content
    if content.startswith(b"%PDF"):
        return [page.extract_text() for page in pypdf.PdfReader(io.BytesIO(content)).pages]
    if ".xlsx" in response.get("Content-Disposition", ""):
        book = openpyxl.load_workbook(io.BytesIO(content))
        texts = [value for sheet in book for row in sheet.values for value in row if isinstance(value, str)]
        return [*book.sheetnames, *(text for text in texts if text not in OF_CELL_TABLE)]
    return []


def faults_of_page(html, data, *, for_operators=False):
    page = lxml.html.fromstring(html)
    yield from filter(None, map(data.english_in, page.xpath(SHOWN)))
    yield from (
        f"a decimal comma in {each}" for each in page.xpath(FOR_MACHINES) if re.search(r"\d,\d", each)
    )
    translated = filter(made_up_language.ANY_LETTER.search, [] if for_operators else page.xpath(SENT_ON))
    yield from (f"translated, and then stored or sent: {text}" for text in translated)


def faults_of(url, response, data):
    if is_page(response):
        return faults_of_page(response.text, data, for_operators=url.endswith(f"-{made_up_language.CODE}/"))
    texts = [] if NOT_OURS_TO_TRANSLATE.search(url) else texts_of_file(response)
    return filter(None, map(data.english_in, texts))


def test_no_page_has_unmarked_text_and_no_record_is_kept_in_its_writers_language(page, as_user, tmp_path):
    found = {}
    with made_up_language.installed(tmp_path):
        with translation.override(made_up_language.CODE):
            demo.populate(timezone.now())
        User.objects.update(language=made_up_language.CODE)
        admin, estonian = user("lva-admin"), user("est-officer")

        def follow_links(client, start="/"):
            data = Data()
            for url, _, response in crawl(client, start):
                found.update(dict.fromkeys(faults_of(url, response, data), url))

        follow_links(as_user(estonian))
        with translation.override(made_up_language.CODE):
            add_what_the_demo_lacks(admin)
        follow_links(client := as_user(admin))
        follow_links(Client(headers={"Accept-Language": made_up_language.CODE}), "/login/")

        page.goto("/login/")
        session = client.cookies[settings.SESSION_COOKIE_NAME]
        page.context.add_cookies(
            [{"name": session.key, "value": session.value, "url": page.url.removesuffix("login/")}]
        )
        tour = Tour(page, lambda page: faults_of_page(page.content(), Data()), made_up_language.translated)
        send_forms(tour, page)
        act_on_rows(tour, page, admin.party)
        visit_rare_pages(tour, page, admin.party)
    kept = [
        f"{column}: {text}"
        for column, text in stored()
        if made_up_language.ANY_LETTER.search(text) and column not in KEPT_AS_WRITTEN
    ]
    faults = [*(f"{url}: {text}" for text, url in found.items()), *tour.faults, *kept]
    assert not faults, "\n".join(fault[:200] for fault in dict.fromkeys(faults))
