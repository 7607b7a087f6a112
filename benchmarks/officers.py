"""Officers who work at once against a running server."""

import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPResponse
from http.cookiejar import CookieJar
from urllib.error import URLError
from urllib.parse import urlencode, urljoin
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

TABLE = (
    "ref,latitude,longitude,frequency_mhz,bandwidth_mhz,technology,synchronised,pci,height_m,eirp_dbw\n"
    "{ref},57.7752,26.0110,3450,100,NR,yes,12,42,45\n"
)


class Officer:
    """Just enough of a browser. Any status from 400 up raises."""

    def __init__(self, server: str) -> None:
        self.url, self.page, self.pages = server, "", 0
        self.opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()))

    def open(self, path: str, body: bytes | None = None, headers: dict[str, str] | None = None) -> None:
        response: HTTPResponse
        with self.opener.open(Request(urljoin(self.url, path), body, headers or {}), timeout=300) as response:
            self.url, self.page = response.url, response.read().decode()
        self.pages += 1

    def hidden(self) -> dict[str, str]:
        return dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', self.page))

    def post(self, path: str, **fields: str) -> None:
        self.open(path, urlencode(self.hidden() | fields).encode())

    def upload(self, path: str, text: str) -> None:
        part = '--x\r\nContent-Disposition: form-data; name="file"; filename="cells.csv"\r\n\r\n'
        headers = {
            "Content-Type": "multipart/form-data; boundary=x",
            "X-CSRFToken": self.hidden()["csrfmiddlewaretoken"],
        }
        self.open(path, f"{part}{text}\r\n--x--\r\n".encode(), headers)

    def sign_in(self, login: str, password: str) -> None:
        self.open("/login/")
        self.post("", username=login, password=password)

    def work(self, ref: str, shared_case: str) -> None:
        for path in ("/", "/requests/", "/register/", shared_case):
            self.open(path)
        self.post(shared_case.replace("/requests/", "/cases/") + "note/", text="Seen.")
        self.send_one(ref)

    def send_one(self, ref: str) -> str:
        """Gives the request's address."""
        self.open("/drafts/")
        self.upload("/drafts/", TABLE.format(ref=ref))
        self.open("send/")
        self.post("", send="")
        if "/requests/" not in self.url:
            raise URLError(f"{ref} was not sent")
        return self.url


def work_at_once(
    server: str,
    logins: list[str],
    password: str,
    shared_case: str,
    rounds: int,
    until: Callable[[], bool] = lambda: True,
) -> tuple[int, list[str]]:
    """Each reads, adds a note to one case, uploads and sends. Gives the pages served, and the errors.

    Each does so `rounds` times, and goes on `until` that is true.
    """

    def session(login: str) -> tuple[int, str]:
        officer = Officer(server)
        try:
            officer.sign_in(login, password)
            number = 0
            while number < rounds or not until():
                officer.work(f"{login}-{number}", shared_case)
                number += 1
        except OSError as error:
            return officer.pages, f"{login} after {officer.url}: {error}"
        return officer.pages, ""

    with ThreadPoolExecutor(len(logins)) as pool:
        done = list(pool.map(session, logins))
    return sum(pages for pages, _error in done), [error for _pages, error in done if error]
