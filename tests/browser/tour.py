"""Finds pages by following links, and notes what is wrong with each."""

import re
from collections import Counter, deque
from urllib.parse import urldefrag, urljoin, urlsplit

import lxml.html
from django.urls import get_resolver, resolve

from tests.browser.accessibility import faults
from tests.site.test_routes import API, all_routes

RECORDS = 25  # how many records of one route are searched for further links


class Tour:
    """Checks each route once for each template that it shows. `words` translates the names of controls."""

    def __init__(self, page, faults_of=faults, words=str):
        self.page = page
        self.faults_of = faults_of
        self.words = words
        self.routes = set()
        self.checked = set()
        self.faults = []

    def check(self):
        path = urlsplit(self.page.url).path
        self.routes.add(resolve(path).route)
        self.faults += [f"{path}: {fault}" for fault in self.faults_of(self.page)]

    def upload(self, label, name, data):
        self.page.get_by_label(self.words(label)).set_input_files(
            {"name": name, "mimeType": "text/plain", "buffer": data}
        )

    def submit(self, button):
        with self.page.expect_navigation():
            self.page.get_by_role("button", name=self.words(button), exact=True).click()
        self.check()

    def follow_links(self, client, start="/"):
        """Django's client finds the pages, which is quicker, and the browser opens each new one."""
        for url, route, response in crawl(client, start):
            self.routes.add(route)
            if response.status_code >= 400:
                self.faults.append(f"{url}: a link leads to status {response.status_code}")
            elif is_page(response) and (kind := (route, response.templates[0].name)) not in self.checked:
                self.checked.add(kind)
                self.page.goto(url)
                self.check()


def is_page(response):
    return response.status_code == 200 and response["Content-Type"].startswith("text/html")


def crawl(client, start="/"):
    """Follows the links that stay under `start`."""
    waiting, known, visits = deque([start]), {start}, Counter()
    while waiting:
        url = waiting.popleft()
        match = resolve(urlsplit(url).path)
        if visits[match.route] >= RECORDS:
            continue
        response = client.get(url)
        yield url, match.route, response
        # One file of a kind is enough, and so is one calculation: they are slow, and all link alike.
        visits[match.route] += 1 if is_page(response) and match.namespace != "workbench" else RECORDS
        for href in lxml.html.fromstring(response.text).xpath("//a/@href") if is_page(response) else ():
            link = urldefrag(urljoin(url, href)).url
            if link.startswith(start) and (path := urlsplit(link).path) not in known:
                known.add(path)
                waiting.append(link)


def get_routes(client):
    """Every route outside the API that does not refuse a GET."""
    for route in all_routes(get_resolver().url_patterns):
        path = "/" + re.sub(r"<.+?>", "0", route)
        if resolve(path).namespace != API and client.get(path).status_code != 405:
            yield route
