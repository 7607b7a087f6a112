import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection

from waitress.server import create_server

from coordination.site import web_server
from tests.processes import wait_for


def test_page_under_way_is_answered_whole_after_the_server_is_told_to_stop():
    stopping, page = threading.Event(), b"x" * 5_000_000

    def application(environ, start_response):
        stopping.set()
        wait_for(lambda: not server.accepting)
        start_response("200 OK", [("Content-Length", str(len(page)))])
        return [page]

    with socket.create_server(("127.0.0.1", 0)) as listener, ThreadPoolExecutor() as pool:
        server = create_server(application, sockets=[listener], threads=1)
        running = pool.submit(web_server.run, server, stopping)
        client = HTTPConnection(*listener.getsockname(), timeout=60)
        client.request("GET", "/")
        assert client.getresponse().read() == page
        running.result(timeout=60)
        client.close()
