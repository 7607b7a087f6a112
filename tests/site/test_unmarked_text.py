"""In a made-up language, nothing that staff read is English, and nothing that is kept or sent is not."""

import io
import re
from collections import defaultdict

import lxml.html
import openpyxl
import pypdf
from django.apps import apps
from django.utils import timezone, translation

from coordination.site import demo
from coordination.site.demo.cast import user
from tests.browser.tour import crawl, is_page
from tests.site import made_up_language

# The same in every language: units, standards, formats and proper names.
NEUTRAL = set(
    """
    dB dBW dBm dBi dBµV MHz kHz km µs MB NR LTE PCI GSCN ITU XML PDF CSV JSON GeoJSON xlsx csv json LVA EST
    English Latviešu Eesti
    """.split()
)
SHOWN = "//body//text()[not(ancestor::script | ancestor::*[@lang != 'lv'] | ancestor::code)] | //title/text()"
SPOKEN = "//@aria-label | //@title | //@alt | //@placeholder | //optgroup/@label"
FOR_MACHINES = "//@style | //svg//@* | //progress/@* | //meter/@* | //input[@type='number' or @type='hidden']/@*"
WORD = re.compile(r"[A-Za-zÀ-žµ]{2,}")


def texts_in(value):
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from texts_in(each)
    elif hasattr(value, "dump"):
        yield from texts_in(value.dump())


def stored():
    """Each column's texts."""
    found = defaultdict(set)
    for model in apps.get_models():
        if model.__module__.startswith("coordination."):
            for row in model.objects.values():
                for name, value in row.items():
                    found[f"{model._meta.label}.{name}"].update(texts_in(value))
    return found


class Data:
    """What people have typed or uploaded, which no page translates."""

    def __init__(self):
        self.lines = {" ".join(line.split()) for texts in stored().values() for text in texts for line in text.splitlines()}
        self.lines -= {"Latvia", "Estonia", "yes", "no"}
        self.by_word = defaultdict(list)
        for line in sorted(self.lines, key=len, reverse=True):
            for word in WORD.findall(line)[:1]:
                self.by_word[word].append(line)

    def english_in(self, text):
        text = " ".join(text.split())
        lines = {line for word in WORD.findall(text) for line in self.by_word[word] if line in text}
        for line in sorted(lines, key=len, reverse=True):
            text = re.sub(rf"(?<![A-Za-z]){re.escape(line)}(?![A-Za-z])", " ", text)
        return " ".join(word for word in WORD.findall(text) if word not in NEUTRAL)


def read_by_staff(response):
    """A page's texts, a PDF's lines or a workbook's headings."""
    if is_page(response):
        return lxml.html.fromstring(response.text).xpath(f"{SHOWN} | {SPOKEN}")
    content = b"" if response.streaming else response.content
    if content.startswith(b"%PDF"):
        return [line for page in pypdf.PdfReader(io.BytesIO(content)).pages for line in page.extract_text().splitlines()]
    if ".xlsx" in response.get("Content-Disposition", ""):
        sheets = openpyxl.load_workbook(io.BytesIO(content))
        return [str(each.value or "") for sheet in sheets for each in sheet[1]] + sheets.sheetnames
    return []


def test_no_page_has_unmarked_text_and_no_record_is_kept_in_its_writers_language(db, as_user, tmp_path):
    with made_up_language.installed(tmp_path):
        with translation.override(made_up_language.CODE):
            demo.populate(timezone.now())
        frozen = {
            column: text[:80]
            for column, texts in stored().items()
            for text in texts
            if made_up_language.ANY_LETTER.search(text)
        }
        data, unmarked, commas = Data(), {}, {}
        for login in ("lva-admin", "est-officer"):
            client = as_user(user(login))
            client.post("/language/", {"language": made_up_language.CODE})
            for url, _, response in crawl(client):
                for text in read_by_staff(response):
                    if english := data.english_in(text):
                        unmarked.setdefault(english, f"{url} {text.strip()[:100]}")
                for value in lxml.html.fromstring(response.text).xpath(FOR_MACHINES) if is_page(response) else ():
                    if re.search(r"\d,\d", value):
                        commas.setdefault(value.attrname, f"{url} {value[:50]}")
    import json; json.dump([frozen, commas, unmarked], open("/tmp/unmarked.json", "w"), indent=0, ensure_ascii=False)
    assert (frozen, commas, unmarked) == ({}, {}, {})
