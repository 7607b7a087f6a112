"""A user of a running `serve`, without a browser."""

from urllib.parse import urljoin

import requests

from tests.people import PASSWORD


class Visitor:
    """With `public`, each request looks as a TLS proxy for that host would pass it on."""

    def __init__(self, url, *, public=None, address="192.0.2.1"):
        self.url, self.cookies, self.headers = url, {}, {}
        if public:
            self.headers = {
                "Host": public,
                "Origin": f"https://{public}",
                "X-Forwarded-Proto": "https",
                "X-Forwarded-For": address,
            }

    def get(self, path, **headers):
        return self._send("GET", path, headers)

    def post(self, path, files=None, **fields):
        token = {"csrfmiddlewaretoken": self.cookies["csrftoken"]}
        return self._send("POST", path, {}, data=fields | token, files=files)

    def sign_in(self, name, password=PASSWORD):
        self.get("/login/")
        return self.post("/login/", username=name, password=password)

    def health(self):
        return self.get("/health/").json()

    def _send(self, method, path, headers, **body):
        with requests.Session() as session:
            session.trust_env = False  # the machine's proxy settings are not for the loopback
            response = session.request(
                method,
                urljoin(self.url, path),
                headers=self.headers | headers,
                cookies=self.cookies,
                allow_redirects=False,
                timeout=60,
                **body,
            )
        self.cookies |= response.cookies.get_dict()
        return response
