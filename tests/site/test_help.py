from urllib.parse import urldefrag, urljoin

import lxml.html
import pytest
from django.urls import get_resolver

from coordination.site.manual import rendering, topics
from tests.site.test_structure import routes

ROUTES = {name for name, _ in routes(get_resolver().url_patterns)}


@pytest.fixture
def pages(client, db):
    names = (name for name in rendering.files() if not name.endswith(".png"))
    return {f"/help/{name}": lxml.html.fromstring(client.get(f"/help/{name}").text) for name in names}


def leads_somewhere(address, pages):
    path, anchor = urldefrag(address)
    return path in pages and (not anchor or anchor in pages[path].xpath("//@id"))


def test_help_opens_the_part_about_the_page(officer, as_user):
    page = lxml.html.fromstring(as_user(officer).get("/register/import/").text)
    assert page.xpath("//a[.='Help']/@href") == ["/help/officers/register#importing-earlier-coordinations"]


def test_every_page_has_a_topic_and_every_topic_exists(pages):
    assert {name for name in ROUTES if topics.of(name) == "index"} == {"help", "health", "dismiss-step"}
    named = {route for each in topics.TOPICS.values() for route in each.split() if not route.endswith(":")}
    assert named - ROUTES == set()
    assert [each for each in topics.TOPICS if not leads_somewhere(topics.address(each), pages)] == []


def test_every_link_and_picture_of_the_manual_is_served(pages, client):
    links = {urljoin(url, href) for url, page in pages.items() for href in page.xpath("//article//a/@href")}
    assert [each for each in links if each.startswith("/") and not leads_somewhere(each, pages)] == []
    pictures = {urljoin(url, src) for url, page in pages.items() for src in page.xpath("//article//@src")}
    assert {client.get(each)["Content-Type"] for each in pictures} == {"image/png"}


@pytest.mark.parametrize("name", ["../README", "..%2Fpyproject.toml", "officers", "index.md", "/etc/passwd"])
def test_nothing_but_the_manual_is_served(client, db, name):
    assert client.get(f"/help/{name}").status_code == 404
